//! Numbers with a finite decimal expansion: what reports and proofs are written in.

use std::fmt;
use std::str::FromStr;

use rug::ops::Pow;
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};

use super::number::Number;

/// A certificate is untrusted, so a number in it cannot be longer than this or have a larger exponent.
const MOST_DIGITS: usize = 5000;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Decimal(Rational);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Nearest,
    Up,
}

pub(crate) fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The e with 10^e ≤ |value| < 10^(e + 1), or 0 for zero.
pub(crate) fn decimal_exponent(value: &Rational) -> i32 {
    let bits = i64::from(value.numer().significant_bits()) - i64::from(value.denom().significant_bits());
    let above = (bits * 30_103 / 100_000) as i32 + 2;
    let size = value.clone().abs();
    (above - 5..above).rev().find(|e| power_of_ten(*e) <= size).unwrap_or(0)
}

impl Decimal {
    /// The value itself, if its expansion ends.
    pub(crate) fn exactly(value: &Rational) -> Option<Self> {
        let (rest, _) = value.denom().clone().remove_factor(&Integer::from(5));
        rest.is_power_of_two().then(|| Self(value.clone()))
    }

    /// units·10^place.
    pub(crate) fn of_units(units: i64, place: i32) -> Self {
        let divisor = u32::try_from(-i64::from(place)).ok().and_then(|places| 10u64.checked_pow(places));
        Self(divisor.map_or_else(|| power_of_ten(place) * units, |divisor| Rational::from((units, divisor))))
    }

    /// The value rounded to a multiple of 10^place.
    pub(crate) fn at_place(value: &Rational, place: i32, rounding: Rounding) -> Self {
        let unit = power_of_ten(place);
        let units = Rational::from(value / &unit);
        let whole = match rounding {
            Rounding::Down => units.floor(),
            Rounding::Nearest => units.round(),
            Rounding::Up => units.ceil(),
        };
        Self(whole * unit)
    }

    pub(crate) fn significant(value: &Rational, digits: u32, rounding: Rounding) -> Self {
        Self::at_place(value, decimal_exponent(value) + 1 - digits as i32, rounding)
    }

    /// A decimal from `low` to `high` that has as few digits as any, and is near their middle.
    pub(crate) fn between(low: &Rational, high: &Rational) -> Self {
        if *low <= 0 && *high >= 0 {
            return Self::default();
        }
        let middle = Rational::from(low + high) / 2;
        let top = decimal_exponent(&middle) + 1;
        let mut candidates =
            (top - 200..=top).rev().map(|place| Self::at_place(&middle, place, Rounding::Nearest));
        let found = candidates.find(|candidate| *low <= candidate.0 && candidate.0 <= *high);
        found.unwrap_or_else(|| Self::significant(&middle, 200, Rounding::Nearest))
    }

    /// The digits and how many of them are decimal places, if machine words can tell.
    fn short_digits(&self) -> Option<(String, i32)> {
        const PLACES: u32 = 18;
        let (above, below, scale) = (self.0.numer().to_i64()?, self.0.denom().to_u64()?, 10u64.pow(PLACES));
        let units = u128::from(above.unsigned_abs()) * u128::from(scale / below);
        scale.is_multiple_of(below).then(|| (units.to_string(), PLACES as i32))
    }

    pub(crate) fn rational(&self) -> &Rational {
        &self.0
    }

    pub(crate) fn number(&self) -> Number {
        self.0.clone().into()
    }
}

impl From<i32> for Decimal {
    fn from(whole: i32) -> Self {
        Self(whole.into())
    }
}

/// Writes ±0.`digits`·10^`exponent` without needless zeros, and plainly unless it is very large or small.
pub(crate) fn spell(negative: bool, digits: &str, exponent: i32) -> String {
    let digits = digits.trim_end_matches('0');
    if digits.is_empty() {
        return "0".into();
    }
    let mut text = String::with_capacity(digits.len() + 12);
    text.extend(negative.then_some('-'));
    let plain = (-4..=12).contains(&exponent);
    let point = if plain { exponent } else { 1 };
    let (whole, fraction) = digits.split_at((point.max(0) as usize).min(digits.len()));
    text.push_str(whole);
    text.extend(std::iter::repeat_n('0', point.max(1) as usize - whole.len()));
    if !fraction.is_empty() {
        text.push('.');
        text.extend(std::iter::repeat_n('0', (-point).max(0) as usize));
        text.push_str(fraction);
    }
    if !plain {
        text.push('e');
        text.push_str(&(exponent - 1).to_string());
    }
    text
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, places) = self.short_digits().unwrap_or_else(|| {
            let places = self.0.denom().significant_bits() as i32;
            ((self.0.clone().abs() * power_of_ten(places)).numer().to_string(), places)
        });
        out.pad(&spell(self.0 < 0, &digits, digits.len() as i32 - places))
    }
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let exponent =
                exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() as usize <= MOST_DIGITS)?;
            let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
            let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
            let digits = [whole, fraction].concat();
            if digits.len() > MOST_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
            let size = digits.parse::<Integer>().ok()? * power_of_ten(exponent - fraction.len() as i32);
            Some(Self(if mantissa.starts_with('-') { -size } else { size }))
        };
        read().ok_or_else(|| {
            format!("{text:.40} is not a decimal with at most {MOST_DIGITS} digits and places")
        })
    }
}

impl TryFrom<String> for Decimal {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Decimal> for String {
    fn from(decimal: Decimal) -> Self {
        decimal.to_string()
    }
}
