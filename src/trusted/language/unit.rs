//! The units that a number may be written in, and the quantities that each suits.

use super::fault::{ByteRange, Fault, Outcome, quoted};
use crate::trusted::model::Quantity;

pub(super) const MICROSECONDS_PER_SECOND: i64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Usec,
    Msec,
    Sec,
    Min,
    Hour,
    Hertz,
    Kilohertz,
    Degree,
    Decibel,
    Percent,
}

impl Unit {
    pub(super) fn name(self) -> &'static str {
        match self {
            Unit::Usec => "usec",
            Unit::Msec => "msec",
            Unit::Sec => "sec",
            Unit::Min => "min",
            Unit::Hour => "hour",
            Unit::Hertz => "Hz",
            Unit::Kilohertz => "kHz",
            Unit::Degree => "deg",
            Unit::Decibel => "dB",
            Unit::Percent => "%",
        }
    }

    pub(super) fn named(word: &str) -> Option<Self> {
        // With a capital, Ms is the peak sensitivity.
        match word {
            "us" | "µs" | "μs" => return Some(Unit::Usec),
            "ms" => return Some(Unit::Msec),
            _ => {}
        }
        match word.to_ascii_lowercase().as_str() {
            "usec" | "microsecond" | "microseconds" => Some(Unit::Usec),
            "msec" | "millisecond" | "milliseconds" => Some(Unit::Msec),
            "sec" | "secs" | "second" | "seconds" => Some(Unit::Sec),
            "min" | "mins" | "minute" | "minutes" => Some(Unit::Min),
            "hour" | "hours" => Some(Unit::Hour),
            "hz" => Some(Unit::Hertz),
            "khz" => Some(Unit::Kilohertz),
            "deg" | "°" => Some(Unit::Degree),
            "db" => Some(Unit::Decibel),
            "%" => Some(Unit::Percent),
            _ => None,
        }
    }

    /// The unit that a word is another spelling of.
    pub(super) fn meant_by(word: &str) -> Option<Self> {
        match word.to_lowercase().as_str() {
            "s" => Some(Unit::Sec),
            "h" | "hr" | "hrs" => Some(Unit::Hour),
            "hertz" => Some(Unit::Hertz),
            "degree" | "degrees" => Some(Unit::Degree),
            other => Self::named(other),
        }
    }

    /// The unit of time that a word names.
    pub(super) fn of_time(word: &str, span: &ByteRange) -> Outcome<Self> {
        match Self::meant_by(word) {
            Some(unit) if unit.is_time() => Ok(unit),
            Some(_) | None => {
                let fault = Fault::at(span, format!("{} is no time unit", quoted(word)));
                Err(fault.help("write usec, msec, sec, min or hour"))
            }
        }
    }

    /// The unit of frequency that a word names, or `None` for radians.
    pub(super) fn of_frequency(word: &str, span: &ByteRange) -> Outcome<Option<Self>> {
        match Self::meant_by(word) {
            Some(unit) if unit.hertz().is_some() => Ok(Some(unit)),
            _ if word.eq_ignore_ascii_case("rad") => Ok(None),
            Some(_) | None => Err(Fault::at(span, format!("{} is no frequency unit", quoted(word)))
                .help("write Hz, kHz or rad")),
        }
    }

    pub(super) fn is_time(self) -> bool {
        self.microseconds().is_some()
    }

    pub(super) fn microseconds(self) -> Option<i64> {
        match self {
            Unit::Usec => Some(1),
            Unit::Msec => Some(1000),
            Unit::Sec => Some(MICROSECONDS_PER_SECOND),
            Unit::Min => Some(60 * MICROSECONDS_PER_SECOND),
            Unit::Hour => Some(3600 * MICROSECONDS_PER_SECOND),
            Unit::Hertz | Unit::Kilohertz | Unit::Degree | Unit::Decibel | Unit::Percent => None,
        }
    }

    pub(super) fn hertz(self) -> Option<i64> {
        match self {
            Unit::Hertz => Some(1),
            Unit::Kilohertz => Some(1000),
            Unit::Usec | Unit::Msec | Unit::Sec | Unit::Min | Unit::Hour => None,
            Unit::Degree | Unit::Decibel | Unit::Percent => None,
        }
    }

    pub(super) fn suits(self, quantity: Quantity) -> bool {
        let is_ratio = self == Unit::Decibel || self == Unit::Percent;
        match quantity {
            Quantity::Time => self.is_time(),
            Quantity::Frequency => self.hertz().is_some(),
            Quantity::Angle => self == Unit::Degree,
            Quantity::Ratio => is_ratio,
            Quantity::Gain => is_ratio || self.is_time(),
            Quantity::Percentage => self == Unit::Percent,
            Quantity::Plain => false,
        }
    }
}

/// The language's spelling of a unit, such as `sec` for `seconds`.
pub(crate) fn unit_meant_by(word: &str) -> Option<&'static str> {
    Unit::meant_by(word).map(Unit::name)
}
