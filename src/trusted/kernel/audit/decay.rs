//! The decay rate, between two root counts.

use super::shifted;
use crate::trusted::algebra::{Decimal, Number, Quasi};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::count::{Count, by_delay, count, size};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};

/// The decay rate if it is infinite: with no roots at all, or with roots arbitrarily far right.
pub(crate) fn infinite_decay(delta: &Quasi) -> Checked<Option<Value>> {
    let sorted = by_delay(delta)?;
    let Some((principal, delayed)) = sorted.terms().split_first() else {
        return Ok(Some(Value::infinite(-1)));
    };
    size(&principal.poly.lead())?;
    if let Some(term) = delayed.iter().find(|term| term.poly.degree() > principal.poly.degree()) {
        return size(&term.poly.lead()).map(|_| Some(Value::infinite(-1)));
    }
    Ok((delayed.is_empty() && principal.poly.degree() == 0).then(|| Value::infinite(1)))
}

/// Every root lies left of −low, and not every root left of −high.
pub(crate) fn decay_rate<R: Real>(
    delta: &Quasi,
    bounds: Option<&[Decimal; 2]>,
    work: &mut Work,
) -> Checked<Value> {
    if let Some(infinite) = infinite_decay(delta)? {
        return Ok(infinite);
    }
    let [low, high] = bounds.ok_or(Failure::Hypothesis("the bounds on the decay rate are missing"))?;
    let mut is_below =
        |rate: &Decimal| count::<R>(&shifted(delta, &-rate.number(), work)?, work).map(Count::is_stable);
    require(is_below(low)? && !is_below(high)?, "the decay rate is not between its bounds")?;
    Value::between(low, high, work).tight(work)
}

/// Whether the decay rate is at least a bound, or at most, by the count on that very line.
pub(crate) fn decay_meets<R: Real>(
    delta: &Quasi,
    bound: &Number,
    at_least: bool,
    work: &mut Work,
) -> Checked<bool> {
    match count::<R>(&delta.shifted(&-bound), work)? {
        Count::Right(0) => Ok(at_least),
        Count::RightAndOnAxis(0) => Ok(true),
        Count::RootAtOrigin | Count::ChainOnAxis if at_least => {
            Err(Failure::Hypothesis("a root or a chain lies exactly at the required decay rate"))
        }
        _ => Ok(!at_least),
    }
}
