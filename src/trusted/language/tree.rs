//! A spec as it is written. Words and numbers are spans of its text.

use super::fault::ByteRange;
use super::unit::Unit;
use super::words::Function;

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// The text with comments and line ends blanked out.
    pub(super) flat: String,
    pub(super) title: Option<String>,
    pub(super) time_unit: Option<Unit>,
    /// `Hz` or `kHz`, if frequencies are not shown in radians.
    pub(super) frequency_unit: Option<Unit>,
    /// That of its statement, or else of the first model that has one.
    pub(super) sample_time: Option<SampleTime>,
    /// Where `sample_time = …` or `sample_rate = …` defines a name that nothing uses.
    pub(super) idle_sampling: Vec<ByteRange>,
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
pub(super) enum SampleTime {
    Time(Expr),
    Rate(Expr),
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) span: ByteRange,
    pub(super) line: usize,
    pub(super) body: Body,
    /// Where the default of an input stands. Its body is then that expression, or for `none` that of any input.
    pub(super) default: Option<ByteRange>,
}

impl Definition {
    /// Whether it stands on an `input` line.
    pub(super) fn is_input(&self) -> bool {
        self.body.is_input() || self.default.is_some()
    }

    /// Whether it is an input whose default is `none`.
    pub(super) fn may_be_absent(&self) -> bool {
        self.body.is_input() && self.default.is_some()
    }
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Input,
    Exact(Expr),
    Uncertain(Box<Uncertainty>),
    /// A name to solve for, within a range.
    Tuned(Box<Uncertainty>),
}

impl Body {
    pub(super) fn expressions(&self) -> Vec<&Expr> {
        match self {
            Body::Input => Vec::new(),
            Body::Exact(expr) => vec![expr],
            Body::Uncertain(uncertainty) | Body::Tuned(uncertainty) => match &**uncertainty {
                Uncertainty::Spread { middle, spread } => vec![middle, spread],
                Uncertainty::Range { low, high } => vec![low, high],
            },
        }
    }

    pub(super) fn is_input(&self) -> bool {
        match self {
            Body::Input => true,
            Body::Exact(_) | Body::Uncertain(_) | Body::Tuned(_) => false,
        }
    }

    pub(super) fn is_uncertain(&self) -> bool {
        match self {
            Body::Uncertain(_) => true,
            Body::Input | Body::Exact(_) | Body::Tuned(_) => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Uncertainty {
    /// `2 +- 10%`.
    Spread { middle: Expr, spread: Expr },
    /// `[1, 3]`.
    Range { low: Expr, high: Expr },
}

impl Uncertainty {
    pub(super) fn span(&self) -> ByteRange {
        match self {
            Uncertainty::Spread { middle, spread } => middle.span.start..spread.span.end,
            Uncertainty::Range { low, high } => low.span.start..high.span.end,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Loop { plant: Expr, sensor: Option<Expr>, controller: Control },
    LoopGain(Expr),
    ClosedLoop(Expr),
    Characteristic(Expr),
}

impl Subject {
    pub(super) fn expressions(&self) -> Vec<&Expr> {
        match self {
            Subject::Loop { plant, sensor, controller } => {
                [plant].into_iter().chain(sensor).chain(controller.expressions()).collect()
            }
            Subject::LoopGain(expr) | Subject::ClosedLoop(expr) | Subject::Characteristic(expr) => vec![expr],
        }
    }

    /// Where the controller stands, or the one expression that stands for the whole loop.
    pub(super) fn span(&self) -> ByteRange {
        match self {
            Subject::Loop { controller, .. } => controller.span(),
            Subject::LoopGain(expr) | Subject::ClosedLoop(expr) | Subject::Characteristic(expr) => {
                expr.span.clone()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Control {
    /// A form, and the transfer function that it is multiplied by.
    Form {
        call: Call,
        factor: Option<Expr>,
    },
    General(Expr),
}

impl Control {
    pub(super) fn expressions(&self) -> Vec<&Expr> {
        match self {
            Control::Form { call, factor } => {
                call.arguments.iter().map(|it| &it.value).chain(factor).collect()
            }
            Control::General(expr) => vec![expr],
        }
    }

    pub(super) fn span(&self) -> ByteRange {
        match self {
            Control::Form { call, .. } => call.word.clone(),
            Control::General(expr) => expr.span.clone(),
        }
    }
}

/// A `require` or `find` line.
#[derive(Clone, Debug)]
pub(super) struct Question {
    pub(super) line: usize,
    pub(super) span: ByteRange,
    pub(super) asks: Asks,
}

#[derive(Clone, Debug)]
pub(super) enum Asks {
    Require { word: ByteRange, bound: Option<Bound> },
    Find(Call),
}

#[derive(Clone, Debug)]
pub(super) struct Bound {
    /// `>=`, and otherwise `<=`.
    pub(super) at_least: bool,
    pub(super) value: Expr,
}

/// A function, a controller form or an objective, with what stands in its brackets.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub(super) word: ByteRange,
    pub(super) arguments: Vec<Argument>,
}

#[derive(Clone, Debug)]
pub(super) struct Argument {
    pub(super) key: Option<ByteRange>,
    pub(super) value: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) span: ByteRange,
    pub(super) kind: Kind,
}

impl Expr {
    /// The expression without a minus in front.
    pub(super) fn unsigned(&self) -> &Expr {
        if let Kind::Negated(inner) = &self.kind { inner } else { self }
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Name)
    }

    pub(super) fn as_literal(&self) -> Option<&Literal> {
        if let Kind::Literal(literal) = &self.kind { Some(literal) } else { None }
    }

    pub(super) fn is_literal_without_unit(&self) -> bool {
        self.as_literal().is_some_and(|literal| literal.unit.is_none())
    }

    /// Whether the expression, or any part of it, is of the wanted kind.
    pub(super) fn holds(&self, wanted: &impl Fn(&Expr) -> bool) -> bool {
        if wanted(self) {
            return true;
        }
        match &self.kind {
            Kind::Literal(_) | Kind::Whole(_) | Kind::Name | Kind::Unit(_) | Kind::Imaginary | Kind::Word => {
                false
            }
            Kind::Group(inner) | Kind::Negated(inner) | Kind::Nominal(inner) => inner.holds(wanted),
            Kind::Sum(parts) | Kind::Tower(parts) => parts.iter().any(|part| part.expr.holds(wanted)),
            Kind::Product(factors) => factors.iter().any(|factor| factor.expr.holds(wanted)),
            Kind::Call(_, call) | Kind::Form(call) => call.arguments.iter().any(|it| it.value.holds(wanted)),
            Kind::List(list) => list.rows.iter().flatten().any(|entry| entry.holds(wanted)),
        }
    }
}

/// Chains of operators are lists, so a tree is only a few times as deep as its brackets.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    Literal(Literal),
    /// A superscript, or the 1 that is left where a form was taken out of a product.
    Whole(i32),
    Name,
    /// A unit of time without a number, as in `0.5/min`.
    Unit(Unit),
    /// `j` or `i`.
    Imaginary,
    /// An argument in quotes, without them.
    Word,
    Group(Box<Expr>),
    Negated(Box<Expr>),
    Sum(Vec<Signed>),
    Product(Vec<Factor>),
    /// a^−b^c, from the base up.
    Tower(Vec<Signed>),
    Call(Function, Box<Call>),
    /// A controller form.
    Form(Box<Call>),
    /// The value at the middle of the box.
    Nominal(Box<Expr>),
    List(Box<List<Expr>>),
}

/// What stands in square brackets.
#[derive(Clone, Debug)]
pub(super) struct List<T> {
    /// None is empty.
    pub(super) rows: Vec<Vec<T>>,
    pub(super) layout: Layout,
}

/// How a list was written, which decides where it may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    /// `[1, 2]`, which as in Python may be a row or a column.
    Commas,
    /// `[1 2]`. As in MATLAB each line is a row of a matrix, but coefficients run on from line to line.
    Spaces,
    /// `[1; 2]`, `[[1], [2]]` or `[1 2]'`.
    Rows,
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) digits: ByteRange,
    pub(super) unit: Option<Unit>,
    /// Only decibels keep their sign here, because −6 dB is not the negative of 6 dB.
    pub(super) negative: bool,
}

/// A term of a sum or a level of a tower.
#[derive(Clone, Debug)]
pub(super) struct Signed {
    /// Whether a minus stands before it.
    pub(super) negative: bool,
    pub(super) expr: Expr,
}

impl Signed {
    pub(super) fn plus(expr: Expr) -> Self {
        Self { negative: false, expr }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub(super) link: Link,
    pub(super) expr: Expr,
}

/// How a factor joins the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Times,
    Over,
    Adjacent,
}
