//! The exact values of written numbers.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome};
use super::limits::{self, DIGITS, EXPONENT};
use super::scope::Scope;
use super::tree::Literal;
use super::unit::{MICROSECONDS_PER_SECOND, Unit};
use crate::trusted::algebra::Number;

/// A level of x dB is the ratio 10^(x/20).
const DECIBELS_PER_DECADE: i32 = 20;

impl Scope<'_> {
    /// `end` is the byte after the literal's unit.
    #[inline(never)]
    pub(super) fn literal(&mut self, literal: &Literal, end: usize) -> Outcome<Evaluated> {
        let Literal { digits, unit, negative } = literal;
        let suffix = self.flat[digits.end..end].trim_start();
        if self.definitions.contains_key(suffix) {
            let digits = self.excerpt(digits);
            return Err(Fault::new(format!("`{suffix}` is both a unit and a name of yours"))
                .help(format!("write {digits}*{suffix} for the product, or choose another name")));
        }
        let amount = decimal(self.written(digits))?;
        let number = match *unit {
            None | Some(Unit::Degree) => amount.into(),
            Some(Unit::Percent) => (amount / 100u8).into(),
            Some(Unit::Decibel) => {
                let level = if *negative { -amount } else { amount };
                self.meter.power(&Number::Whole(10), &(level / DECIBELS_PER_DECADE))?
            }
            Some(
                unit @ (Unit::Usec
                | Unit::Msec
                | Unit::Sec
                | Unit::Min
                | Unit::Hour
                | Unit::Hertz
                | Unit::Kilohertz),
            ) => Number::from(amount) * self.size_of(unit)?,
        };
        let is_percentage = *unit == Some(Unit::Percent);
        let mut value = Evaluated::number(number);
        value.unit = *unit;
        value.is_percentage = is_percentage;
        value.is_plain_percentage = is_percentage;
        value.origin.percentage = is_percentage;
        if unit.is_some_and(|unit| unit.hertz().is_some()) {
            value.powers.hertz = 1;
            value.origin.hertz = true;
        }
        Ok(value)
    }

    /// One of this unit of time or of frequency, in the spec's `time_unit`. A hertz is 2π radians a second.
    pub(super) fn size_of(&self, unit: Unit) -> Outcome<Number> {
        let Some(spec_length) = self.time_unit.and_then(Unit::microseconds) else {
            let (what, name) = if unit.is_time() { ("a time", unit.name()) } else { ("a frequency", "sec") };
            return Err(Fault::new(format!("{what} with a unit needs the spec's `time_unit`"))
                .help(format!("add a line such as `time_unit {name}`, which says what s is measured in")));
        };
        match (unit.microseconds(), unit.hertz()) {
            (Some(length), _) => Ok(Rational::from((length, spec_length)).into()),
            (None, Some(hertz)) => {
                let half_turns = Rational::from((2 * hertz * spec_length, MICROSECONDS_PER_SECOND));
                Ok(Number::pi() * Number::from(half_turns))
            }
            (None, None) => Ok(Number::ONE),
        }
    }
}

/// The exact value of a decimal that the grammar took.
fn decimal(written: &str) -> Outcome<Rational> {
    let (mantissa, exponent) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.trim_start_matches('0').len() + decimals.len() > DIGITS {
        return Err(limits::too_many_digits());
    }
    // The value is (the digits without their point)·10^(exponent − number of decimals).
    let shift = decimal_exponent(exponent)? - decimals.len() as i32;
    let mut digits = Integer::new();
    for digit in whole.bytes().chain(decimals.bytes()) {
        digits = digits * 10u8 + (digit - b'0');
    }
    Ok(Rational::from(10).pow(shift) * digits)
}

/// What follows the `e`: digits, after a plus, one of several dashes, or nothing.
fn decimal_exponent(written: &str) -> Outcome<i32> {
    let digits = written.trim_start_matches(|c: char| !c.is_ascii_digit());
    let Ok(size @ 0..=EXPONENT) = digits.parse::<u32>() else { return Err(limits::out_of_range()) };
    let is_positive = written.starts_with(|c: char| c == '+' || c.is_ascii_digit());
    Ok(if is_positive { size as i32 } else { -(size as i32) })
}
