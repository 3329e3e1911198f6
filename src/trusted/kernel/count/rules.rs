//! The order in which the rules for counting apply.

use super::chain::{by_delay, chain};
use super::crossings::{crossings, gained};
use super::mirror::roots_on_axis;
use super::outcome::Count;
use super::routh::routh;
use super::winding::winding;
use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::Transfer;

/// What the exact search for a mirror factor costs, for each number of the function.
const MIRROR_COST: usize = 100;

/// Whether closing the loop loses the leading term, which is when the loop gain tends to −1.
pub(crate) fn is_ill_posed(gain: &Transfer, delta: &Quasi) -> bool {
    undelayed_degree(delta) < undelayed_degree(&gain.denominator)
}

/// `None`, which is below every degree, if there is no undelayed term.
fn undelayed_degree(function: &Quasi) -> Option<usize> {
    let undelayed = function.terms().iter().find(|term| term.delay.is_zero())?;
    Some(undelayed.poly.degree())
}

/// The count for the closed loop with this loop gain.
pub(crate) fn count_closed<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<Count> {
    let delta = gain.closed();
    if is_ill_posed(gain, &delta) {
        return Ok(Count::IllPosed);
    }
    count::<R>(&delta, work)
}

/// A count that holds for every function that the numbers allow.
///
/// Proof: docs/theory/counting.md#counting-unstable-roots.
pub(crate) fn count<R: Real>(function: &Quasi, work: &mut Work) -> Checked<Count> {
    let function = by_delay(function)?;
    if let Some(settled) = chain(&function)? {
        return Ok(settled);
    }
    if let Some(counted) = by_mirror_factor::<R>(&function, work)? {
        return Ok(counted);
    }
    if function.at_zero().is_zero() {
        return Ok(Count::RootAtOrigin);
    }
    Ok(Count::Right(off_axis::<R>(&function, work)?))
}

/// The count, if algebra finds an even or odd polynomial that divides every term.
///
/// Proof: docs/theory/counting.md#mirror-factor.
fn by_mirror_factor<R: Real>(function: &Quasi, work: &mut Work) -> Checked<Option<Count>> {
    if !function.numbers().all(Number::is_exact) {
        return Ok(None);
    }
    work.spend(MIRROR_COST * function.numbers().count())?;
    let mirror: Poly = Quasi::common_factor([function]).mirror_factor();
    if mirror.degree() == 0 {
        return Ok(None);
    }
    let Some(rest) = function.quotient(&mirror) else { return Ok(None) };

    // The roots of an even or odd polynomial that are off the axis lie half on either side.
    let on_axis = roots_on_axis::<R>(&mirror, work)?;
    let right = (mirror.degree() - on_axis) as i64 / 2;
    let of_the_rest = count::<R>(&rest, work)?;
    Ok(Some(match of_the_rest {
        Count::Right(more) if on_axis == 0 => Count::Right(right + more),
        Count::Right(more) | Count::RightAndOnAxis(more) => Count::RightAndOnAxis(right + more),
        Count::RootAtOrigin
        | Count::Infinite
        | Count::ChainOnAxis
        | Count::Fragile
        | Count::IllPosed
        | Count::SomeOutside => of_the_rest,
    }))
}

/// The unstable roots of a function that passes the chain rule, and a proof that none is on the axis.
/// Routh's table and the crossings are quicker where they are regular, and winding does the rest.
fn off_axis<R: Real>(function: &Quasi, work: &mut Work) -> Checked<i64> {
    work.spend(4 * (function.degree() + 3).pow(2))?;
    let regular = match function.terms() {
        [only] => routh(&work.poly::<R>(&only.poly)),
        [principal, delayed] => by_crossings::<R>(&principal.poly, delayed, work)?,
        _ => None,
    };
    match regular {
        Some(roots) => Ok(roots),
        None => winding::<R>(function, work),
    }
}

/// The unstable roots of P + Q·e^(−Ls), unless P + Q or the crossings are not regular.
///
/// Proof: docs/theory/counting.md#crossings.
fn by_crossings<R: Real>(principal: &Poly, delayed: &Term, work: &mut Work) -> Checked<Option<i64>> {
    let p = work.poly::<R>(principal);
    let q = work.poly::<R>(&delayed.poly);
    let mut without_delay = routh(&(&p + &q));
    if without_delay.is_none() {
        let sum = Quasi::from(principal + &delayed.poly);
        without_delay = winding::<R>(&sum, work).ok();
    }
    let Some(without_delay) = without_delay else { return Ok(None) };
    let Ok(crossings) = crossings(&p, &q, work) else { return Ok(None) };
    let delay = work.number(&delayed.delay);
    Ok(Some(without_delay + gained(&crossings, &delay, work)?))
}
