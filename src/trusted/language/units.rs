//! Written numbers, their units, and which units suit which quantity.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::evaluate::{Scope, Value};
use super::fault::{Fault, Outcome, Span, brief, quoted};
use super::limits::{self, DIGITS, EXPONENT};
use super::tree::{Expr, Kind, Link};
use crate::trusted::algebra::Number;
use crate::trusted::model::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Msec,
    Sec,
    Min,
    Hour,
    Degree,
    Decibel,
    Percent,
}

impl Unit {
    const ALL: [Unit; 7] =
        [Unit::Msec, Unit::Sec, Unit::Min, Unit::Hour, Unit::Degree, Unit::Decibel, Unit::Percent];

    pub(super) fn name(self) -> &'static str {
        match self {
            Unit::Msec => "msec",
            Unit::Sec => "sec",
            Unit::Min => "min",
            Unit::Hour => "hour",
            Unit::Degree => "deg",
            Unit::Decibel => "dB",
            Unit::Percent => "%",
        }
    }

    pub(super) fn named(word: &str) -> Option<Self> {
        let word = if word == "°" { "deg" } else { word };
        Self::ALL.into_iter().find(|unit| unit.name().eq_ignore_ascii_case(word))
    }

    /// The unit that a word is another spelling of.
    pub(super) fn meant_by(word: &str) -> Option<Self> {
        match word.to_lowercase().as_str() {
            "ms" | "millisecond" | "milliseconds" => Some(Unit::Msec),
            "s" | "secs" | "second" | "seconds" => Some(Unit::Sec),
            "mins" | "minute" | "minutes" => Some(Unit::Min),
            "h" | "hr" | "hrs" | "hours" => Some(Unit::Hour),
            "degree" | "degrees" => Some(Unit::Degree),
            other => Self::named(other),
        }
    }

    pub(super) fn of_time(word: &str, span: &Span) -> Outcome<Self> {
        let is_time = |unit: &Unit| unit.milliseconds().is_some();
        Self::named(word).filter(is_time).ok_or_else(|| {
            let meant = Self::meant_by(word).filter(is_time).map_or("msec, sec, min or hour", Unit::name);
            Fault::at(span, format!("{} is no time unit", quoted(word))).help(format!("write {meant}"))
        })
    }

    fn milliseconds(self) -> Option<i32> {
        match self {
            Unit::Msec => Some(1),
            Unit::Sec => Some(1000),
            Unit::Min => Some(60_000),
            Unit::Hour => Some(3_600_000),
            Unit::Degree | Unit::Decibel | Unit::Percent => None,
        }
    }

    fn suits(self, quantity: Quantity) -> bool {
        match self {
            Unit::Degree => quantity == Quantity::Angle,
            Unit::Decibel | Unit::Percent => matches!(quantity, Quantity::Ratio | Quantity::Gain),
            _ => matches!(quantity, Quantity::Time | Quantity::Gain),
        }
    }
}

/// The language's spelling of a unit, such as `sec` for `seconds`.
pub(crate) fn unit_meant_by(word: &str) -> Option<&'static str> {
    Unit::meant_by(word).map(Unit::name)
}

/// The exact value of a decimal that the grammar took.
fn decimal(written: &str) -> Outcome<Rational> {
    let (mantissa, exponent) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.trim_start_matches('0').len() + decimals.len() > DIGITS {
        return Err(limits::too_many_digits());
    }
    let size = exponent.trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<u32>().ok();
    let size = size.filter(|size| *size <= EXPONENT).ok_or_else(limits::out_of_range)? as i32;
    let shift = if exponent.starts_with(|c: char| c == '+' || c.is_ascii_digit()) { size } else { -size };
    let digits = whole.bytes().chain(decimals.bytes());
    let digits = digits.fold(Integer::new(), |number, digit| number * 10u8 + (digit - b'0'));
    Ok(Rational::from(10).pow(shift - decimals.len() as i32) * digits)
}

impl Scope<'_> {
    pub(super) fn literal(
        &mut self,
        digits: &Span,
        unit: Option<Unit>,
        negative: bool,
        end: usize,
    ) -> Outcome<Value> {
        let spelled = self.flat[digits.end..end].trim_start();
        if self.definitions.contains_key(spelled) {
            return Err(Fault::new(format!("`{spelled}` is both a unit and a name of yours")).help(format!(
                "write {}*{spelled} for the product, or choose another name",
                self.text(digits)
            )));
        }
        let written = decimal(&self.flat[digits.clone()])?;
        let number = match (unit, unit.and_then(Unit::milliseconds)) {
            (Some(Unit::Percent), _) => (written / 100u8).into(),
            (Some(Unit::Decibel), _) => {
                self.work.power(&Number::Whole(10), &(written / if negative { -20 } else { 20 }))?
            }
            (Some(unit), Some(length)) => {
                let base = self.time_unit.and_then(Unit::milliseconds).ok_or_else(|| {
                    Fault::new("a time with a unit needs the spec's `time_unit`").help(format!(
                        "add a line such as `time_unit {}`, which says what s is measured in",
                        unit.name()
                    ))
                })?;
                (written * length / base).into()
            }
            _ => written.into(),
        };
        let mut value = Value::number(number);
        value.unit = unit;
        value.percent = unit == Some(Unit::Percent);
        value.is_plain_percentage = value.percent;
        value.origin.percentage = value.percent;
        Ok(value)
    }

    /// The value of an expression that must be a number of this kind. `what` names it in messages.
    pub(super) fn quantity(&mut self, expr: &Expr, what: &str, quantity: Quantity) -> Outcome<Value> {
        let value = self.evaluate(expr)?;
        if value.dynamic {
            return Err(self.not_a_number(expr, what));
        }
        if let Some(unit) = value.unit.filter(|unit| !unit.suits(quantity)) {
            let help = match quantity {
                Quantity::Time => "write a plain number, or one with msec, sec, min or hour",
                Quantity::Angle => "write an angle, such as 45 deg",
                Quantity::Ratio => "write a ratio, such as 2 or 6 dB",
                Quantity::Gain | Quantity::Plain => "write a plain number",
            };
            return Err(
                Fault::at(&expr.span, format!("{what} is not measured in {}", unit.name())).help(help)
            );
        }
        if let Kind::Product(factors) = &expr.kind
            && let [(_, above), (Link::Over, below)] = &factors[..]
            && let Kind::Literal { unit: None, .. } = &above.kind
            && let Kind::Literal { unit: Some(unit), digits, .. } = &below.kind
            && quantity == Quantity::Time
            && unit.milliseconds().is_some()
        {
            let (above, below) = (self.text(&above.span), self.text(digits));
            return Err(Fault::at(&expr.span, format!("{what} is a time, but this divides by one"))
                .help(format!("write {above} {}/{below}", unit.name())));
        }
        Ok(value)
    }

    pub(super) fn not_a_number(&self, expr: &Expr, what: &str) -> Fault {
        let fault = Fault::at(&expr.span, format!("{what} must be a number, but this depends on s"));
        match self.flat[expr.span.clone()].strip_suffix(['s', 'S']).map(str::trim_end) {
            Some(digits) if digits.parse::<f64>().is_ok() => {
                let setup = if self.time_unit.is_some() { "" } else { " and give the spec a `time_unit`" };
                fault.help(format!(
                    "s is the Laplace variable; for seconds write {} sec{setup}",
                    brief(digits)
                ))
            }
            _ => fault,
        }
    }
}
