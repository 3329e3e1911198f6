//! The units that a number may be written in, and the quantities that each suits.

use super::fault::{ByteRange, Fault, Outcome, quoted};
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

    /// The unit of time that a word names.
    pub(super) fn of_time(word: &str, span: &ByteRange) -> Outcome<Self> {
        if let Some(unit) = Self::named(word)
            && unit.is_time()
        {
            return Ok(unit);
        }
        let meant = match Self::meant_by(word) {
            Some(unit) if unit.is_time() => unit.name(),
            Some(_) | None => "msec, sec, min or hour",
        };
        Err(Fault::at(span, format!("{} is no time unit", quoted(word))).help(format!("write {meant}")))
    }

    pub(super) fn is_time(self) -> bool {
        self.milliseconds().is_some()
    }

    pub(super) fn milliseconds(self) -> Option<i32> {
        match self {
            Unit::Msec => Some(1),
            Unit::Sec => Some(1000),
            Unit::Min => Some(60_000),
            Unit::Hour => Some(3_600_000),
            Unit::Degree | Unit::Decibel | Unit::Percent => None,
        }
    }

    pub(super) fn suits(self, quantity: Quantity) -> bool {
        let is_ratio = self == Unit::Decibel || self == Unit::Percent;
        match quantity {
            Quantity::Time => self.is_time(),
            Quantity::Angle => self == Unit::Degree,
            Quantity::Ratio => is_ratio,
            Quantity::Gain => is_ratio || self.is_time(),
            Quantity::Plain => false,
        }
    }
}

/// The language's spelling of a unit, such as `sec` for `seconds`.
pub(crate) fn unit_meant_by(word: &str) -> Option<&'static str> {
    Unit::meant_by(word).map(Unit::name)
}
