//! Enclosures as decimals.

use rug::Float;
use rug::float::Round;

use crate::trusted::algebra::{Decimal, Number, Rounding, decimal_exponent, sign_of, spell};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::Value;
use crate::trusted::model::{Measure, Problem, Requirement};

/// The digits for the default tolerance of 1e-6.
const DEFAULT_DIGITS: usize = 8;
/// With fewer digits on which both ends agree, a reader is shown both ends, to this many digits.
const FEWEST_DIGITS: usize = 3;
/// Beyond this, an `f64` has too few bits left after the last digit to tell how that is rounded.
const MOST_QUICK_DIGITS: usize = 12;
/// An exact number is written out in JSON if it takes at most so many characters more than the digits asked for.
const EXTRA_CHARACTERS_IN_JSON: usize = 8;
/// The same in text, where columns are narrow.
const EXTRA_CHARACTERS_IN_TEXT: usize = 4;
/// An enclosure of 0 whose ends are smaller than this shows as `≈0`.
const NEARLY_ZERO: f64 = 1e-9;
/// How many lengths to try for a value that is close to its required bound.
const LENGTHS_TO_TRY: usize = 4;

/// The significant digits that keep rounding to a tenth of the tolerance.
pub(crate) fn for_problem(problem: &Problem) -> usize {
    match &problem.tolerance {
        Some(tolerance) => (2 - decimal_exponent(tolerance)) as usize,
        None => DEFAULT_DIGITS,
    }
}

/// The same digits as MPFR would give, for the ordinary `f64` that is not next to a rounding boundary.
fn rounded_quickly(value: &Float, digits: usize, rounding: Rounding) -> Option<String> {
    let double = value.to_f64();
    if !double.is_normal() || value.prec() != f64::MANTISSA_DIGITS || digits > MOST_QUICK_DIGITS {
        return None;
    }
    let is_negative = double < 0.0;
    let is_towards_zero = match rounding {
        Rounding::Nearest => return None,
        Rounding::Down => !is_negative,
        Rounding::Up => is_negative,
    };

    // A guess at the place of the last digit. If it is wrong, the count of digits below is too.
    let place = libm::log10(double.abs()).floor() as i32 + 1 - digits as i32;

    // above − 1 < |value| / 10^place < above. Every power of ten that fits a u64 is exact in an f64.
    let size = Interval::<f64>::exactly(double.abs());
    let scale = Interval::exactly(10u64.checked_pow(place.unsigned_abs())? as f64);
    let scaled = if place < 0 { size * scale } else { size / scale };
    let above = scaled.ceiling()?;

    let units = if is_towards_zero { above - 1 } else { above };
    let units = units.to_string();
    if units.len() != digits {
        return None;
    }
    Some(spell(is_negative, &units, place + digits as i32))
}

/// The value, correctly rounded to so many significant digits.
fn rounded(value: &Float, digits: usize, rounding: Rounding) -> String {
    if value.is_infinite() {
        let infinity = if value.is_sign_negative() { "-inf" } else { "inf" };
        return infinity.into();
    }
    if let Some(text) = rounded_quickly(value, digits, rounding) {
        return text;
    }
    let round = match rounding {
        Rounding::Down => Round::Down,
        Rounding::Nearest => Round::Nearest,
        Rounding::Up => Round::Up,
    };
    let (is_negative, digits, exponent) = value.to_sign_string_exp_round(10, Some(digits.max(1)), round);
    spell(is_negative, &digits, exponent.unwrap_or(0))
}

/// The value itself, if it is a decimal of at most so many characters.
fn exact_decimal(value: &Value, longest: usize) -> Option<String> {
    let rational = value.exact.as_ref()?.rational()?;
    let text = Decimal::exactly(&rational)?.to_string();
    if text.len() <= longest { Some(text) } else { None }
}

/// Decimals `[low, high]` with low ≤ value ≤ high, to no more digits than the width makes worthwhile.
///
/// Format: docs/commands.md#the-json-report.
pub(crate) fn outward(value: &Value, digits: usize) -> [String; 2] {
    if let Some(exact) = exact_decimal(value, digits + EXTRA_CHARACTERS_IN_JSON) {
        return [exact.clone(), exact];
    }
    let range = &value.range;
    let digits = worthwhile_digits(range, digits);
    [rounded(&range.low, digits, Rounding::Down), rounded(&range.high, digits, Rounding::Up)]
}

/// A heuristic: outward rounding is right for any count of digits.
fn worthwhile_digits(range: &Interval<Float>, most: usize) -> usize {
    if !range.is_bounded() || range.low == range.high {
        return most;
    }
    // The ends share about log₂(size / width) bits, and a bit is about 3/10 of a digit.
    let size = range.low.exponent().max(range.high.exponent());
    let shared_bits = (size - range.width().exponent()).max(0) as usize;
    most.min(shared_bits * 3 / 10 + FEWEST_DIGITS)
}

/// The value for a reader: only digits on which both ends agree, or else both ends.
pub(crate) fn shown(value: &Value, digits: usize) -> String {
    shown_towards(value, digits, Rounding::Nearest)
}

/// The same, but never above the value if it is rounded down, and never below if up.
///
/// Format: docs/commands.md#digits.
pub(crate) fn shown_towards(value: &Value, digits: usize, rounding: Rounding) -> String {
    if let Some(exact) = exact_decimal(value, digits + EXTRA_CHARACTERS_IN_TEXT) {
        return signed(&exact);
    }
    let range = &value.range;
    let Some(agreed) = agreed_digits(range, digits) else {
        if range.sign().is_none() && range.abs().high < NEARLY_ZERO {
            return "≈0".into();
        }
        return signed(&outward(value, FEWEST_DIGITS).join("…"));
    };
    let text = match rounding {
        Rounding::Nearest => rounded(&range.low, agreed, rounding),
        Rounding::Down => rounded(&range.low, agreed.min(digits), rounding),
        Rounding::Up => rounded(&range.high, agreed.min(digits), rounding),
    };
    signed(&text)
}

/// A count of digits, near the one wanted, at which both ends round to the same decimal.
fn agreed_digits(range: &Interval<Float>, wanted: usize) -> Option<usize> {
    // Ends on both sides of a rounding boundary can agree on one digit more.
    let fewer = (FEWEST_DIGITS..wanted).rev();
    let mut counts = [wanted, wanted + 1].into_iter().chain(fewer);
    counts.find(|&digits| {
        rounded(&range.low, digits, Rounding::Nearest) == rounded(&range.high, digits, Rounding::Nearest)
    })
}

/// The way to round a measure so that it looks no safer than it is.
pub(crate) fn safe_side(measure: Measure) -> Rounding {
    if measure.is_better_large() { Rounding::Down } else { Rounding::Up }
}

/// A value beside a requirement on it, rounded towards failing. One that passes gets the digits to show that.
///
/// Format: docs/commands.md#digits.
pub(crate) fn shown_against(value: &Value, digits: usize, requirement: &Requirement, holds: bool) -> String {
    let towards_failing = if requirement.at_least { Rounding::Down } else { Rounding::Up };
    for length in digits..digits + LENGTHS_TO_TRY {
        let text = shown_towards(value, length, towards_failing);
        if !holds || !seems_to_fail(&text, requirement) {
            return text;
        }
    }
    // What is left is a tie, where the proof shows more than the enclosure does.
    shown_towards(&Value::of(&requirement.bound), digits, towards_failing)
}

/// Whether the text is one decimal, and that lies on the wrong side of the bound.
fn seems_to_fail(text: &str, requirement: &Requirement) -> bool {
    let Some(decimal) = read_back(text) else { return false };
    let excess = decimal.number() - &requirement.bound;
    let failing_sign = if requirement.at_least { -1 } else { 1 };
    sign_of(&excess) == Some(failing_sign)
}

/// The decimal that a reader sees in a shown value, if it is one.
pub(crate) fn read_back(text: &str) -> Option<Decimal> {
    text.replace('−', "-").parse().ok()
}

/// A number for a reader, exact if that is short.
pub(crate) fn shown_number(number: &Number, digits: usize) -> String {
    shown(&Value::of(number), digits)
}

/// With a true minus sign and the sign for infinity.
pub(crate) fn signed(text: &str) -> String {
    text.replace("inf", "∞").replace('-', "−").replace("e−", "e-")
}
