//! Enclosures as decimals.

use rug::Float;
use rug::float::Round;

use crate::trusted::algebra::{Decimal, Number, Rounding, sign_of, spell};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::Value;
use crate::trusted::model::{Measure, Problem, Requirement};

/// The significant digits that keep rounding to a tenth of the tolerance.
pub(crate) fn for_problem(problem: &Problem) -> usize {
    problem
        .tolerance
        .as_ref()
        .map_or(8, |tolerance| (2 - crate::trusted::algebra::decimal_exponent(tolerance)) as usize)
}

/// The same digits as MPFR would give, for the ordinary `f64` that is not next to a rounding boundary.
fn rounded_quickly(value: &Float, digits: usize, round: Round) -> Option<String> {
    let double = Some(value.to_f64()).filter(|double| {
        double.is_normal() && value.prec() == 53 && round != Round::Nearest && digits <= 12
    })?;
    let place = libm::log10(double.abs()).floor() as i32 + 1 - digits as i32;
    let (size, scale) = (
        Interval::<f64>::exactly(double.abs()),
        Interval::exactly(10u64.checked_pow(place.unsigned_abs())? as f64),
    );
    let above = if place < 0 { size * scale } else { size / scale }.ceiling()?;
    let units = (above - i64::from((round == Round::Up) == (double < 0.0))).to_string();
    (units.len() == digits).then(|| spell(double < 0.0, &units, place + digits as i32))
}

fn rounded(value: &Float, digits: usize, round: Round) -> String {
    if value.is_infinite() {
        return if value.is_sign_negative() { "-inf" } else { "inf" }.into();
    }
    if let Some(text) = rounded_quickly(value, digits, round) {
        return text;
    }
    let (negative, digits, exponent) = value.to_sign_string_exp_round(10, Some(digits.max(1)), round);
    spell(negative, &digits, exponent.unwrap_or(0))
}

fn exact_decimal(value: &Value, longest: usize) -> Option<String> {
    let decimal = Decimal::exactly(&value.exact.as_ref()?.rational()?)?.to_string();
    (decimal.len() <= longest).then_some(decimal)
}

/// The ends rounded outward, to no more digits than the width makes worthwhile.
pub(crate) fn outward(value: &Value, digits: usize) -> [String; 2] {
    if let Some(exact) = exact_decimal(value, digits + 8) {
        return [exact.clone(), exact];
    }
    let (range, mut digits) = (&value.range, digits);
    if range.is_bounded() && range.low != range.high {
        let size = range.low.exponent().max(range.high.exponent());
        digits = digits.min((size - range.width().exponent()).max(0) as usize * 3 / 10 + 3);
    }
    [rounded(&range.low, digits, Round::Down), rounded(&range.high, digits, Round::Up)]
}

/// The value for a reader: only digits on which both ends agree, or else both ends.
pub(crate) fn shown(value: &Value, digits: usize) -> String {
    shown_towards(value, digits, Rounding::Nearest)
}

/// The same, but never above the value if it is rounded down, and never below if up.
pub(crate) fn shown_towards(value: &Value, digits: usize, rounding: Rounding) -> String {
    let Interval { low, high } = &value.range;
    let agree =
        |digits: &usize| rounded(low, *digits, Round::Nearest) == rounded(high, *digits, Round::Nearest);
    let agreed = [digits, digits + 1].into_iter().chain((3..digits).rev()).find(agree);
    let text = match (exact_decimal(value, digits + 4), agreed, rounding) {
        (Some(exact), ..) => exact,
        (None, Some(agreed), Rounding::Nearest) => rounded(low, agreed, Round::Nearest),
        (None, Some(agreed), Rounding::Down) => rounded(low, agreed.min(digits), Round::Down),
        (None, Some(agreed), Rounding::Up) => rounded(high, agreed.min(digits), Round::Up),
        (None, None, _) if value.range.sign().is_none() && value.range.abs().high < 1e-9 => "≈0".into(),
        (None, None, _) => outward(value, 3).join("…"),
    };
    signed(&text)
}

/// The way to round a measure so that it looks no safer than it is.
pub(crate) fn safe_side(measure: Measure) -> Rounding {
    if measure.is_better_large() { Rounding::Down } else { Rounding::Up }
}

/// A value beside a requirement on it, rounded towards failing. One that passes gets the digits to show that.
pub(crate) fn shown_against(value: &Value, digits: usize, requirement: &Requirement, holds: bool) -> String {
    let rounding = if requirement.at_least { Rounding::Down } else { Rounding::Up };
    let side = if requirement.at_least { 1 } else { -1 };
    let looks_right = |text: &String| {
        let Ok(decimal) = text.replace('−', "-").parse::<Decimal>() else { return true };
        !holds || sign_of(&(decimal.number() - &requirement.bound)) != Some(-side)
    };
    let mut texts = (digits..digits + 4).map(|digits| shown_towards(value, digits, rounding));
    // What is left is a tie, where the proof shows more than the enclosure does.
    texts.find(looks_right).unwrap_or_else(|| shown_towards(&Value::of(&requirement.bound), digits, rounding))
}

/// A number for a reader, exact if that is short.
pub(crate) fn shown_number(number: &Number, digits: usize) -> String {
    shown(&Value::of(number), digits)
}

/// With a true minus sign and the sign for infinity.
pub(crate) fn signed(text: &str) -> String {
    text.replace("inf", "∞").replace('-', "−").replace("e−", "e-")
}
