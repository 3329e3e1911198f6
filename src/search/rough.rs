//! Between intervals and decimals, with no promise: search may be wrong.

use rug::Rational;

use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work, doubling};

pub(super) const OVERFLOW: Failure = Failure::Precision("a number of extreme size");

pub(super) fn rational<R: Real>(value: &R) -> Checked<Rational> {
    value.to_float().to_rational().ok_or(OVERFLOW)
}

/// The value as a whole number of units of 10^place, and the error of that, where `f64` can tell.
fn in_units(value: f64, place: i32) -> Option<(i64, f64)> {
    let scale = 10u64.checked_pow(place.unsigned_abs())? as f64;
    let units = if place < 0 { value * scale } else { value / scale };
    let error = (units - units.round()).abs();
    (units.abs() < 1e13)
        .then(|| (units.round() as i64, if place < 0 { error / scale } else { error * scale }))
}

fn top_place(value: f64) -> Option<i32> {
    value.is_normal().then(|| libm::log10(value.abs()).floor() as i32)
}

pub(super) fn digits<R: Real>(value: &Interval<R>, digits: u32) -> Checked<Decimal> {
    let value = value.middle();
    let place = top_place(value.roughly()).map(|top| top + 1 - digits as i32);
    match place.and_then(|place| Some((in_units(value.roughly(), place)?.0, place))) {
        Some((units, place)) => Ok(Decimal::of_units(units, place)),
        None => Ok(Decimal::significant(&rational(&value)?, digits, Rounding::Nearest)),
    }
}

/// The shortest decimal within `slack` of the value.
pub(super) fn within<R: Real>(value: &Interval<R>, slack: &Interval<R>) -> Checked<Decimal> {
    let (value, slack) = (value.middle(), slack.abs().middle());
    let (near, room) = (value.roughly(), slack.roughly());
    let places = top_place(near)
        .filter(|_| room > near.abs() * 1e-12 && room < near.abs())
        .into_iter()
        .flat_map(|top| (top - 13..=top + 1).rev());
    let mut candidates = places.map_while(|place| Some((in_units(near, place)?, place)));
    if let Some(((units, _), place)) = candidates.find(|((_, error), _)| *error <= room) {
        return Ok(Decimal::of_units(units, place));
    }
    let (value, slack) = (rational(&value)?, rational(&slack)?);
    Ok(Decimal::between(&Rational::from(&value - &slack), &(value + slack)))
}

/// A short decimal from which on a bound for the tail holds.
pub(super) fn tail<R: Real>(
    guess: R,
    work: &mut Work,
    holds: impl Fn(&R, &mut Work) -> Checked<()>,
) -> Checked<Decimal> {
    Ok(Decimal::significant(&rational(&doubling(guess, work, holds)?)?, 3, Rounding::Up))
}

pub(super) fn is_above_zero<R: Real>(value: &Interval<R>) -> bool {
    value.middle().is_positive()
}

/// Treats a failure as "no", unless the search cannot go on.
pub(super) fn attempt<T>(outcome: Checked<T>) -> Checked<Option<T>> {
    match outcome {
        Err(Failure::Budget) => Err(Failure::Budget),
        outcome => Ok(outcome.ok()),
    }
}
