//! The functions and controller forms, by every name that they have.

use crate::trusted::model::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Exp,
    Sqrt,
    Delay,
    Pade,
    Tf,
    Zpk,
    Ss,
    Feedback,
    Minreal,
    Conv,
    Poly,
    /// NumPy's wrapper of a list.
    Array,
    C2d(Method),
    /// `tf('z', h)`, with the argument h.
    Shift,
    /// A model with a sample time, with those two as its arguments.
    InZ,
}

/// How `c2d` converts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Hold,
    Rule(Rule),
}

pub(super) const RULES: [&str; 3] = ["backward", "forward", "tustin"];
pub(super) const METHODS: [&str; 4] = ["zoh", "tustin", "backward", "forward"];

impl Method {
    /// With python-control's names too.
    pub(super) fn named(word: &str) -> Option<Self> {
        match word.to_ascii_lowercase().as_str() {
            "zoh" => Some(Method::Hold),
            "backward" | "backward_diff" => Some(Method::Rule(Rule::Backward)),
            "forward" | "euler" => Some(Method::Rule(Rule::Forward)),
            "tustin" | "bilinear" => Some(Method::Rule(Rule::Tustin)),
            _ => None,
        }
    }
}

/// A function's own name comes first, and then those that Python's libraries give it.
const FUNCTIONS: [(&str, Function); 20] = [
    ("exp", Function::Exp),
    ("sqrt", Function::Sqrt),
    ("delay", Function::Delay),
    ("pade", Function::Pade),
    ("tf", Function::Tf),
    ("zpk", Function::Zpk),
    ("ss", Function::Ss),
    ("feedback", Function::Feedback),
    ("minreal", Function::Minreal),
    ("conv", Function::Conv),
    ("poly", Function::Poly),
    ("c2d", Function::C2d(Method::Hold)),
    ("array", Function::Array),
    ("sample_system", Function::C2d(Method::Hold)),
    ("TransferFunction", Function::Tf),
    ("ss2tf", Function::Tf),
    ("StateSpace", Function::Ss),
    ("convolve", Function::Conv),
    ("polymul", Function::Conv),
    ("matrix", Function::Array),
];
/// So many of them are offered in messages.
const OFFERED: usize = 12;

pub(super) const FORMS: [&str; 6] = ["p", "pi", "pd", "pid", "ideal", "series"];

impl Function {
    pub(super) fn named(word: &str) -> Option<Self> {
        // Tf is the usual name of a filter's time constant.
        if word == "Tf" {
            return None;
        }
        let (_, function) = FUNCTIONS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
        Some(function)
    }

    pub(super) fn names() -> Vec<&'static str> {
        FUNCTIONS[..OFFERED].iter().map(|(name, _)| *name).collect()
    }

    pub(super) fn example(self) -> &'static str {
        match self {
            Function::Exp => "exp(-2*s)",
            Function::Sqrt => "sqrt(2)",
            Function::Delay => "delay(2)",
            Function::Pade => "pade(2, 3), for a delay of 2 and order 3",
            Function::Tf => "tf([1, 2], [1, 3, 2])",
            Function::Zpk => "zpk([-1], [-2, -3], 5)",
            Function::Ss => "ss([0 1; -2 -3], [0; 1], [1 0], 0)",
            Function::Feedback => "feedback(G), feedback(G, H), or feedback(G, H, +1) for positive feedback",
            Function::Minreal => "minreal(G); it takes no tolerance, since only exact factors cancel",
            Function::Conv => "conv([5 1], [2 1])",
            Function::Poly => "poly([-1, -2])",
            Function::Array => "array([1, 2])",
            Function::C2d(_) => "c2d(G, 0.1) for a hold, or c2d(C, tustin)",
            Function::Shift => "tf('z', 0.1)",
            Function::InZ => "tf([1], [1, -0.5], 0.1)",
        }
    }
}

pub(super) fn is_a_form(word: &str) -> bool {
    FORMS.iter().any(|form| form.eq_ignore_ascii_case(word))
}
