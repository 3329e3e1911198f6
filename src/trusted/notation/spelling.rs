//! How sums, products and powers are spelt in each notation.

use rug::ops::Pow;
use rug::{Integer, Rational};

use Notation::{Infix, Latex, Pretty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// For SymPy, and for Python once `^` is `**`.
    Infix,
    Latex,
    /// For people at a terminal.
    Pretty,
}

pub(crate) const GREEK: &str =
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega";
pub(crate) const GREEK_LETTERS: &str = "αβγδεζηθκλμνξρστφχψω";

/// One term of a sum: a rational times the factors above, over those below.
pub(super) struct Summand {
    pub(super) factor: Rational,
    pub(super) above: Vec<String>,
    pub(super) below: Vec<String>,
}

impl Notation {
    pub(super) fn pick<T>(self, infix: T, latex: T, pretty: T) -> T {
        match self {
            Infix => infix,
            Latex => latex,
            Pretty => pretty,
        }
    }

    pub(super) fn sum(self, summands: &[Summand]) -> String {
        let minus = self.pick("-", "-", "−");
        let mut text = String::new();
        for summand in summands {
            match (text.is_empty(), summand.factor < 0) {
                (true, false) => {}
                (true, true) => text += minus,
                (false, negative) => text += &format!(" {} ", if negative { minus } else { "+" }),
            }
            text += &self.unsigned(summand);
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn unsigned(self, Summand { factor, above, below }: &Summand) -> String {
        let size = factor.clone().abs();
        let (top, bottom) = match self.decimal(&size) {
            Some(decimal) => (decimal, "1".into()),
            None => (size.numer().to_string(), size.denom().to_string()),
        };
        let several_below = below.len() + usize::from(bottom != "1") > 1;
        let (top, bottom) = (self.product(top, above), self.product(bottom, below));
        match self {
            _ if bottom == "1" => top,
            Latex => format!("\\frac{{{top}}}{{{bottom}}}"),
            _ if several_below => format!("{top}/({bottom})"),
            _ => format!("{top}/{bottom}"),
        }
    }

    fn product(self, numeral: String, factors: &[String]) -> String {
        let mut text = if numeral == "1" && !factors.is_empty() { String::new() } else { numeral };
        for (place, factor) in factors.iter().enumerate() {
            let hugs = factor.starts_with(['s', 'ω', 'π', '('])
                && !factor.chars().nth(1).is_some_and(|c| c.is_ascii_alphabetic());
            text += match self {
                _ if text.is_empty() => "",
                Infix => "*",
                Latex if factor.starts_with(|c: char| c.is_ascii_digit()) => " \\cdot ",
                Latex => " ",
                Pretty if hugs && place == 0 && !text.contains('×') => "",
                Pretty if hugs && text.ends_with(')') && factors[place - 1].starts_with('(') => "",
                Pretty => "·",
            };
            text += factor;
        }
        text
    }

    /// All the digits of a positive number, if they end. A long run of zeros becomes an exponent.
    fn decimal(self, size: &Rational) -> Option<String> {
        let (odd, twos) = size.denom().clone().remove_factor(&Integer::from(2));
        let (rest, fives) = odd.remove_factor(&Integer::from(5));
        if rest != 1 {
            return None;
        }
        let places = twos.max(fives) as usize;
        let digits = (Integer::from(10).pow(twos.max(fives)) * size.numer() / size.denom()).to_string();
        let significant = digits.trim_end_matches('0');
        let exponent = digits.len() as i64 - 1 - places as i64;
        if exponent < -6 || digits.len() - significant.len() > 9 {
            let (first, others) = significant.split_at(1);
            let mantissa = if others.is_empty() { first.into() } else { format!("{first}.{others}") };
            return Some(match self {
                Infix => format!("{mantissa}e{exponent}"),
                _ => format!("{mantissa}{}{}", self.pick("", " \\cdot ", "×"), self.raised("10", exponent)),
            });
        }
        let padded = format!("{}{digits}", "0".repeat((places + 1).saturating_sub(digits.len())));
        let (whole, decimals) = padded.split_at(padded.len() - places);
        Some(if decimals.is_empty() { whole.into() } else { format!("{whole}.{decimals}") })
    }

    pub(super) fn raised(self, base: &str, power: i64) -> String {
        let lifted = |c: char| {
            c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
        };
        match self {
            _ if power == 1 => base.into(),
            Infix => format!("{base}^{power}"),
            Latex => format!("{base}^{{{power}}}"),
            Pretty => base.chars().chain(power.to_string().chars().map(lifted)).collect(),
        }
    }

    pub(super) fn exponential(self, exponent: &str) -> String {
        let (open, close) = self.pick(("exp(", ")"), ("e^{", "}"), ("e^(", ")"));
        format!("{open}{exponent}{close}")
    }

    pub(super) fn applied(self, function: &str, argument: &str) -> String {
        format!("{}{function}{}", self.pick("", "\\", ""), self.bracket(argument))
    }

    pub(super) fn bracket(self, text: &str) -> String {
        if self == Latex { format!("\\left({text}\\right)") } else { format!("({text})") }
    }
}

/// `tau`, `T1`, `kp` and `K_m` as a textbook sets them.
pub(super) fn latex_name(name: &str) -> String {
    let word = |word: &str| {
        let mut greek = GREEK.split(' ').zip(GREEK_LETTERS.chars());
        match greek.find(|(spelled, letter)| word == *spelled || word.chars().eq([*letter])) {
            Some((spelled, _)) => format!("\\{spelled}"),
            None if word.chars().count() == 1 && word != "_" || word.bytes().all(|c| c.is_ascii_digit()) => {
                word.into()
            }
            None => format!("\\mathrm{{{}}}", word.replace('_', "\\_")),
        }
    };
    let (stem, index) = match name {
        "kp" | "ki" | "kd" | "kc" => name.split_at(1),
        _ => name
            .split_once('_')
            .unwrap_or_else(|| name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())),
    };
    if stem.is_empty() || index.is_empty() {
        word(name)
    } else {
        format!("{}_{{{}}}", word(stem), word(index))
    }
}
