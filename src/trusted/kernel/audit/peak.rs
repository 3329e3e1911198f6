//! The supremum over frequency of the size of a quotient.

use rug::Float;
use serde::{Deserialize, Serialize};

use super::measurement::Measurement;
use super::response::Response;
use crate::trusted::algebra::{Decimal, Number, Quasi, sign_of};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::axis::{Dominance, Wave, doubling, never_negative, zeros};
use crate::trusted::kernel::count::{by_delay, size};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::Transfer;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PeakProof {
    /// Where the size comes near the bound, unless it does so in the limit.
    pub(crate) frequency: Option<Decimal>,
    pub(crate) bound: Decimal,
}

/// The upper limit of the size at high frequency, where at most one delay takes part in it.
/// The denominator's undelayed term outweighs its others there.
///
/// Proof: docs/theory/margins.md#peaks.
pub(crate) fn limit(quotient: &Transfer) -> Option<Number> {
    let degree = quotient.denominator.degree();
    if quotient.numerator.degree() > degree {
        return None;
    }
    let above = leading_sizes(&quotient.numerator, degree)?;
    let below = leading_sizes(&quotient.denominator, degree)?;
    match (&above[..], &below[..]) {
        ([], _) => Some(Number::ZERO),
        ([a], [b]) => a.over(b),
        // |a|/||b| − |c||, since the two terms keep coming to point in opposite directions.
        ([a], [b, c]) => a.over(&size(&(b - c)).ok()?),
        _ => None,
    }
}

/// The sizes of the leading coefficients of the terms that reach this degree.
fn leading_sizes(function: &Quasi, degree: usize) -> Option<Vec<Number>> {
    let leading = function.terms().iter().filter(|term| term.poly.degree() >= degree);
    leading.map(|term| size(&term.poly.lead()).ok()).collect()
}

/// Proves that the size is nowhere above the bound. That is quickest if it is highest near the `top`.
///
/// Proof: docs/theory/margins.md#peaks.
pub(crate) fn stays_below<R: Real>(
    quotient: &Transfer,
    bound: &Number,
    top: Option<&Decimal>,
    work: &mut Work,
) -> Checked<()> {
    require(sign_of(bound).is_some_and(|sign| sign >= 0), "a peak's bound is negative")?;
    let above = &quotient.numerator;
    let below = quotient.denominator.scaled(bound);

    // Squaring multiplies each pair of numbers, and the proof chooses how long the bound is.
    let numbers = below.numbers().count() + above.numbers().count();
    let words = bound.size() as usize / 64;
    work.spend((10 + words.pow(2)).saturating_mul(numbers.pow(2)))?;

    // room = M²·|δ|² − |A|².
    let room = Wave::excess(&below, above);
    if below.terms().len() <= 2 {
        let focus = top.map(|top| work.decimal::<R>(top).low).filter(R::is_positive);
        return never_negative(&room, focus.as_ref(), work);
    }

    // With several delays, the triangle inequality is sharper before squaring.
    let sorted = by_delay(&below)?;
    let principal = &sorted.terms()[0].poly;
    let others: Vec<_> = sorted.terms()[1..].iter().chain(above.terms()).map(|term| &term.poly).collect();
    let dominance = Dominance::<R>::exact(principal, &others, work);
    let guess = Wave::pace::<R>(&sorted, work);
    let tail = doubling(guess, work, |from, work| dominance.beyond(from, work))?;
    let found = zeros(&room, &tail, work)?;
    if found.first == 1 && found.list.is_empty() {
        return Ok(());
    }

    // Heuristic: where the search should look for a higher value.
    let dip = match &found.list[..] {
        [(from, _), (to, _), ..] if found.first == 1 => from.hull(to).middle().to_float(),
        _ => 0.0.to_float(),
    };
    Err(Failure::Dips(dip))
}

/// The size at this frequency, or its upper limit, with the number itself where algebra gives it.
pub(crate) fn size_at<R: Real>(
    quotient: &Transfer,
    frequency: Option<&Decimal>,
    work: &Work,
) -> Checked<(Interval<R>, Option<Number>)> {
    let exact = match frequency {
        None => limit(quotient),
        Some(omega) if *omega.rational() == 0 => size_at_zero(quotient),
        Some(omega) => {
            let omega = work.decimal(omega);
            let above = Response::<R>::new(&quotient.numerator, work).on_axis(&omega);
            let below = Response::<R>::new(&quotient.denominator, work).on_axis(&omega);
            return Ok((above.size() / below.size(), None));
        }
    };
    let exact = exact.ok_or(Failure::Precision("the size at zero or at infinity"))?;
    Ok((work.number(&exact), Some(exact)))
}

fn size_at_zero(quotient: &Transfer) -> Option<Number> {
    let ratio = quotient.numerator.at_zero().over(&quotient.denominator.at_zero())?;
    size(&ratio).ok()
}

/// A value that the size reaches at this frequency, or in the limit.
pub(crate) fn reached<R: Real>(
    quotient: &Transfer,
    frequency: Option<&Decimal>,
    work: &Work,
) -> Checked<Value> {
    let (size, exact) = size_at::<R>(quotient, frequency, work)?;
    Ok(match exact {
        Some(exact) => Value::exactly(&exact, work),
        None => Value::within(&size),
    })
}

/// Encloses the supremum between a value that is reached and the proof's bound. The denominator is stable.
///
/// Proof: docs/theory/margins.md#peaks.
pub(crate) fn peak<R: Real>(quotient: &Transfer, proof: &PeakProof, work: &mut Work) -> Checked<Measurement> {
    let top = proof.frequency.as_ref();
    require(top.is_none_or(|omega| *omega.rational() >= 0), "a peak's frequency is negative")?;

    let degree = quotient.denominator.degree();
    if let Some(improper) = quotient.numerator.terms().iter().find(|term| term.poly.degree() > degree) {
        // Nothing cancels the term if the delays can be told apart and its leading coefficient has a sign.
        by_delay(&quotient.numerator)?;
        size(&improper.poly.lead())?;
        return Ok(Measurement::at(Value::infinite(1), Some(Value::infinite(1))));
    }

    stays_below::<R>(quotient, &proof.bound.number(), top, work)?;
    let low = reached::<R>(quotient, top, work)?.range.low;
    let high = work.decimal::<Float>(&proof.bound).high;
    let frequency = match top {
        Some(omega) => Value::exactly(&omega.number(), work),
        None => Value::infinite(1),
    };
    Ok(Measurement::at(Value { range: Interval::new(low, high), exact: None }, Some(frequency)))
}
