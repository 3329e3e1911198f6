//! A spec as it is written. Words and numbers are spans of its text.

use super::fault::Span;
use super::units::Unit;

#[derive(Clone, Debug)]
pub(super) struct Spec {
    /// The text with comments and line ends blanked out.
    pub(super) flat: String,
    pub(super) title: Option<String>,
    pub(super) time_unit: Option<Unit>,
    pub(super) tolerance: Option<Expr>,
    pub(super) definitions: Vec<Definition>,
    pub(super) subject: Subject,
    pub(super) questions: Vec<Question>,
    /// Whether `nominal(…)` stands in it.
    pub(super) uses_nominal: bool,
    /// Whether an uncertain name that is set leaves the box's structure behind, as it did in the first release.
    pub(super) sets_plain_numbers: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) line: usize,
    pub(super) body: Body,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Input,
    Exact(Expr),
    /// A value and how far it may be off.
    Spread(Box<[Expr; 2]>),
    Range(Box<[Expr; 2]>),
}

impl Body {
    pub(super) fn is_uncertain(&self) -> bool {
        matches!(self, Body::Spread(_) | Body::Range(_))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Loop { plant: Expr, controller: Control },
    Characteristic(Expr),
}

impl Subject {
    /// Where the controller stands, or the characteristic function.
    pub(super) fn span(&self) -> Span {
        match self {
            Subject::Loop { controller, .. } => controller.span(),
            Subject::Characteristic(delta) => delta.span.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Control {
    Form(Call),
    General(Expr),
}

/// A `require` or `find` line.
#[derive(Clone, Debug)]
pub(super) struct Question {
    pub(super) line: usize,
    pub(super) span: Span,
    pub(super) asks: Asks,
}

#[derive(Clone, Debug)]
pub(super) enum Asks {
    /// The bound comes with whether it is a lower one.
    Require {
        word: Span,
        bound: Option<(bool, Expr)>,
    },
    Find(Call),
}

/// A function, a controller form or an objective, with what stands in its brackets.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub(super) word: Span,
    pub(super) arguments: Vec<Argument>,
}

#[derive(Clone, Debug)]
pub(super) struct Argument {
    pub(super) key: Option<Span>,
    pub(super) value: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) span: Span,
    pub(super) kind: Kind,
}

impl Expr {
    /// The expression without a minus in front.
    pub(super) fn unsigned(&self) -> &Expr {
        if let Kind::Negated(inner) = &self.kind { inner } else { self }
    }
}

/// Chains of operators are lists, so a tree is only a few times as deep as its brackets.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// Only decibels keep their sign here, because −6 dB is not the negative of 6 dB.
    Literal {
        digits: Span,
        unit: Option<Unit>,
        negative: bool,
    },
    Superscript(i32),
    Name,
    Group(Box<Expr>),
    Negated(Box<Expr>),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Expr)>),
    Product(Vec<(Link, Expr)>),
    /// a^−b^c, from the base up, each with whether a minus stands before it.
    Tower(Vec<(bool, Expr)>),
    Call(Box<Call>),
    /// The value at the middle of the box.
    Nominal(Box<Expr>),
    Row(Vec<Expr>),
}

/// How a factor joins the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Times,
    Over,
    Adjacent,
}
