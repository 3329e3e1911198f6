//! Between intervals and decimals, with no promise: search may be wrong.

use rug::Rational;

use crate::kernel::{Checked, Failure, Interval, Real, Work, doubling};
use crate::model::{Decimal, Rounding};

pub(super) const OVERFLOW: Failure = Failure::Precision("a number of extreme size");

pub(super) fn rational<R: Real>(value: &R) -> Checked<Rational> {
    value.to_float().to_rational().ok_or(OVERFLOW)
}

pub(super) fn digits<R: Real>(value: &Interval<R>, digits: u32) -> Checked<Decimal> {
    Ok(Decimal::significant(&rational(&value.middle())?, digits, Rounding::Nearest))
}

/// The shortest decimal within `slack` of the value.
pub(super) fn within<R: Real>(value: &Interval<R>, slack: &Interval<R>) -> Checked<Decimal> {
    let (value, slack) = (rational(&value.middle())?, rational(&slack.abs().middle())?);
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
