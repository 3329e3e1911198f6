//! Numbers with a finite decimal expansion: what reports and proofs are written in.

use std::fmt;
use std::str::FromStr;

use rug::ops::Pow;
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};

use super::number::Number;
use super::spelling::spell;

/// A certificate is untrusted, so a number in it cannot be longer than this or have a larger exponent.
const MOST_DIGITS: usize = 5000;
/// The search for a short decimal between two numbers ends at about this many digits.
const MOST_DIGITS_BETWEEN: i32 = 200;
/// 10¹⁸ fits a `u64`, and its product with an `i64` fits a `u128`.
const SHORT_PLACES: u32 = 18;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Decimal(Rational);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Nearest,
    Up,
}

/// The size digits·10^(−places).
struct Digits {
    digits: String,
    places: i32,
}

pub(crate) fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The e with 10^e ≤ |value| < 10^(e + 1), or 0 for zero.
pub(crate) fn decimal_exponent(value: &Rational) -> i32 {
    let bits = i64::from(value.numer().significant_bits()) - i64::from(value.denom().significant_bits());
    // log₂|value| is within 1 of `bits`, and log₁₀ 2 ≈ 0.30103. So e is among the few around this estimate.
    let estimate = (bits * 30_103 / 100_000) as i32;
    let size = value.clone().abs();
    for exponent in (estimate - 3..=estimate + 1).rev() {
        if power_of_ten(exponent) <= size {
            return exponent;
        }
    }
    0
}

impl Decimal {
    /// The value itself, if its expansion ends.
    pub(crate) fn exactly(value: &Rational) -> Option<Self> {
        // It ends if the denominator has no prime factors but 2 and 5.
        let (without_fives, _) = value.denom().clone().remove_factor(&Integer::from(5));
        if without_fives.is_power_of_two() { Some(Self(value.clone())) } else { None }
    }

    /// units·10^place.
    pub(crate) fn of_units(units: i64, place: i32) -> Self {
        // A divisor that fits a machine word saves the power of a big number.
        if place <= 0
            && let Some(divisor) = 10u64.checked_pow(place.unsigned_abs())
        {
            return Self(Rational::from((units, divisor)));
        }
        Self(power_of_ten(place) * units)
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

    /// The value rounded to this many significant digits.
    pub(crate) fn significant(value: &Rational, digits: u32, rounding: Rounding) -> Self {
        let last_place = decimal_exponent(value) + 1 - digits as i32;
        Self::at_place(value, last_place, rounding)
    }

    /// A decimal from `low` to `high` that has as few digits as any, and is near their middle.
    pub(crate) fn between(low: &Rational, high: &Rational) -> Self {
        if *low <= 0 && *high >= 0 {
            return Self::default();
        }
        let middle = Rational::from(low + high) / 2;
        let coarsest = decimal_exponent(&middle) + 1;
        for place in (coarsest - MOST_DIGITS_BETWEEN..=coarsest).rev() {
            let candidate = Self::at_place(&middle, place, Rounding::Nearest);
            if *low <= candidate.0 && candidate.0 <= *high {
                return candidate;
            }
        }
        // The ends are too close: this is near them, but may lie outside.
        Self::significant(&middle, MOST_DIGITS_BETWEEN as u32, Rounding::Nearest)
    }

    /// The digits, if machine words can tell.
    fn short_digits(&self) -> Option<Digits> {
        let numerator = self.0.numer().to_i64()?;
        let denominator = self.0.denom().to_u64()?;
        let scale = 10u64.pow(SHORT_PLACES);
        if !scale.is_multiple_of(denominator) {
            return None;
        }
        let units = u128::from(numerator.unsigned_abs()) * u128::from(scale / denominator);
        Some(Digits { digits: units.to_string(), places: SHORT_PLACES as i32 })
    }

    fn long_digits(&self) -> Digits {
        // The denominator 2ᵃ·5ᵇ has more bits than a and than b, so it divides 10 to that power.
        let places = self.0.denom().significant_bits() as i32;
        let units = self.0.clone().abs() * power_of_ten(places);
        Digits { digits: units.numer().to_string(), places }
    }

    /// Reads `[±]whole[.fraction][e[±]exponent]`, within [`MOST_DIGITS`].
    fn read(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse::<i32>().ok()?;
        if exponent.unsigned_abs() as usize > MOST_DIGITS {
            return None;
        }
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if digits.len() > MOST_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let units = digits.parse::<Integer>().ok()?;
        let size = units * power_of_ten(exponent - fraction.len() as i32);
        let value = if mantissa.starts_with('-') { -size } else { size };
        Some(Self(value))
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

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Digits { digits, places } = self.short_digits().unwrap_or_else(|| self.long_digits());
        let exponent = digits.len() as i32 - places;
        out.pad(&spell(self.0 < 0, &digits, exponent))
    }
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::read(text).ok_or_else(|| {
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
