//! The decay rate, between two root counts.

use super::shift::shifted;
use crate::trusted::algebra::{Decimal, Number, Quasi};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::count::{Count, by_delay, count, size};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};

/// The decay rate if it is infinite: with no roots at all, or with roots arbitrarily far right.
///
/// Proof: docs/theory/roots.md#decay-rate.
pub(crate) fn infinite_decay(delta: &Quasi) -> Checked<Option<Value>> {
    let sorted = by_delay(delta)?;
    let Some((principal, delayed)) = sorted.terms().split_first() else {
        return Ok(Some(Value::infinite(-1)));
    };
    // A degree counts only if its leading coefficient has a sign, which `size` requires.
    size(&principal.poly.lead())?;
    if let Some(advanced) = delayed.iter().find(|term| term.poly.degree() > principal.poly.degree()) {
        size(&advanced.poly.lead())?;
        return Ok(Some(Value::infinite(-1)));
    }
    if delayed.is_empty() && principal.poly.degree() == 0 {
        return Ok(Some(Value::infinite(1)));
    }
    Ok(None)
}

/// Encloses the decay rate: every root lies left of −low, and not every root left of −high.
///
/// Proof: docs/theory/roots.md#decay-rate.
pub(crate) fn decay_rate<R: Real>(
    delta: &Quasi,
    bounds: Option<&[Decimal; 2]>,
    work: &mut Work,
) -> Checked<Value> {
    if let Some(infinite) = infinite_decay(delta)? {
        return Ok(infinite);
    }
    let [low, high] = bounds.ok_or(Failure::Hypothesis("the bounds on the decay rate are missing"))?;
    let is_between = decays_faster::<R>(delta, low, work)? && !decays_faster::<R>(delta, high, work)?;
    require(is_between, "the decay rate is not between its bounds")?;
    Value::between(low, high, work).tight(work)
}

/// Whether δ(s − rate) is stable.
fn decays_faster<R: Real>(delta: &Quasi, rate: &Decimal, work: &mut Work) -> Checked<bool> {
    let moved = shifted(delta, &-rate.number(), work)?;
    Ok(count::<R>(&moved, work)?.is_stable())
}

/// Whether the decay rate is at least a bound, or at most, by the count on that very line.
///
/// Proof: docs/theory/roots.md#decay-rate.
pub(crate) fn decay_meets<R: Real>(
    delta: &Quasi,
    bound: &Number,
    at_least: bool,
    work: &mut Work,
) -> Checked<bool> {
    match count::<R>(&delta.shifted(&-bound), work)? {
        // The rate is above the bound.
        Count::Right(0) => Ok(at_least),
        // It is the bound.
        Count::RightAndOnAxis(0) => Ok(true),
        // It is the bound or below.
        Count::RootAtOrigin | Count::ChainOnAxis if at_least => {
            Err(Failure::Hypothesis("a root or a chain lies exactly at the required decay rate"))
        }
        Count::RootAtOrigin | Count::ChainOnAxis => Ok(true),
        Count::SomeOutside => Err(Failure::Hypothesis("the count is that of a sampled loop")),
        // It is below.
        Count::Right(_) | Count::RightAndOnAxis(_) | Count::Infinite | Count::Fragile | Count::IllPosed => {
            Ok(!at_least)
        }
    }
}
