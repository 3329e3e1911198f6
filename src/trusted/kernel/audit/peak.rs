//! The supremum over frequency of the size of a quotient.

use rug::Float;
use serde::{Deserialize, Serialize};

use super::Measurement;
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
pub(crate) fn limit(quotient: &Transfer) -> Option<Number> {
    let degree = quotient.denominator.degree();
    let leads = |f: &Quasi| {
        f.terms()
            .iter()
            .filter(|term| term.poly.degree() >= degree)
            .map(|term| size(&term.poly.lead()).ok())
            .collect::<Option<Vec<_>>>()
    };
    match (&leads(&quotient.numerator)?[..], &leads(&quotient.denominator)?[..]) {
        _ if quotient.numerator.degree() > degree => None,
        ([], _) => Some(Number::ZERO),
        ([above], [below]) => above.over(below),
        ([above], [first, second]) => above.over(&size(&(first - second)).ok()?),
        _ => None,
    }
}

/// Proves that the size is nowhere above the bound. That is quickest if it is highest near the `top`.
pub(crate) fn stays_below<R: Real>(
    quotient: &Transfer,
    bound: &Number,
    top: Option<&Decimal>,
    work: &mut Work,
) -> Checked<()> {
    require(sign_of(bound).is_some_and(|sign| sign >= 0), "a peak's bound is negative")?;
    let (above, below) = (&quotient.numerator, quotient.denominator.scaled(bound));
    let (numbers, words) = (below.numbers().count() + above.numbers().count(), bound.size() as usize / 64);
    work.spend((10 + words.pow(2)).saturating_mul(numbers.pow(2)))?;
    let room = Wave::excess(&below, above);
    if below.terms().len() <= 2 {
        let focus = top.map(|top| work.decimal::<R>(top).low).filter(R::is_positive);
        return never_negative(&room, focus.as_ref(), work);
    }
    // With several delays, the triangle inequality is sharper before squaring.
    let sorted = by_delay(&below)?;
    let others: Vec<_> = sorted.terms()[1..].iter().chain(above.terms()).map(|term| &term.poly).collect();
    let dominance = Dominance::<R>::exact(&sorted.terms()[0].poly, &others, work);
    let end = doubling(Wave::pace::<R>(&sorted, work), work, |from, work| dominance.beyond(from, work))?;
    let found = zeros(&room, &end, work)?;
    match (found.first, &found.list[..]) {
        (1, []) => Ok(()),
        (1, [(from, _), (to, _), ..]) => Err(Failure::Dips(from.hull(to).middle().to_float())),
        _ => Err(Failure::Dips(0.0.to_float())),
    }
}

/// The size at this frequency, or its upper limit, with the number itself where algebra gives it.
pub(crate) fn size_at<R: Real>(
    quotient: &Transfer,
    frequency: Option<&Decimal>,
    work: &Work,
) -> Checked<(Interval<R>, Option<Number>)> {
    let Transfer { numerator, denominator } = quotient;
    let exact = match frequency {
        None => limit(quotient),
        Some(omega) if *omega.rational() == 0 => {
            numerator.at_zero().over(&denominator.at_zero()).and_then(|ratio| size(&ratio).ok())
        }
        Some(omega) => {
            let omega = work.decimal(omega);
            let [above, below] =
                [numerator, denominator].map(|part| Response::<R>::new(part, work).on_axis(&omega));
            return Ok((above.size() / below.size(), None));
        }
    };
    let exact = exact.ok_or(Failure::Precision("the size at zero or at infinity"))?;
    Ok((work.number(&exact), Some(exact)))
}

/// A value that the size reaches at this frequency, or in the limit.
pub(crate) fn reached<R: Real>(
    quotient: &Transfer,
    frequency: Option<&Decimal>,
    work: &Work,
) -> Checked<Value> {
    let (size, exact) = size_at::<R>(quotient, frequency, work)?;
    Ok(exact.map_or_else(|| Value::within(&size), |exact| Value::exactly(&exact, work)))
}

/// For a denominator that is stable.
pub(crate) fn peak<R: Real>(quotient: &Transfer, proof: &PeakProof, work: &mut Work) -> Checked<Measurement> {
    require(proof.frequency.iter().all(|omega| *omega.rational() >= 0), "a peak's frequency is negative")?;
    let (degree, at_infinity) = (quotient.denominator.degree(), Some(Value::infinite(1)));
    if let Some(term) = quotient.numerator.terms().iter().find(|term| term.poly.degree() > degree) {
        by_delay(&quotient.numerator).and_then(|_| size(&term.poly.lead()))?;
        return Ok(Measurement::at(Value::infinite(1), at_infinity));
    }
    stays_below::<R>(quotient, &proof.bound.number(), proof.frequency.as_ref(), work)?;
    let low = reached::<R>(quotient, proof.frequency.as_ref(), work)?.range.low;
    let range = Interval::new(low, work.decimal::<Float>(&proof.bound).high);
    let place = proof.frequency.as_ref().map(|omega| Value::exactly(&omega.number(), work)).or(at_infinity);
    Ok(Measurement::at(Value { range, exact: None }, place))
}
