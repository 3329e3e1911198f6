//! How many roots lie right of the imaginary axis.

mod chain;
mod crossings;
mod winding;

pub(crate) use chain::{by_delay, chain, size};
pub(crate) use crossings::{Crossing, crossings, gained, on_axis, routh};
pub(crate) use winding::winding;

use super::{Checked, Failure, Work};
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::model::Transfer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    /// So many roots lie right of the axis, with multiplicity, and none on it.
    Right(i64),
    /// So many lie right of the axis, and some on it.
    RightAndOnAxis(i64),
    /// Zero is a root, and the rest are not counted.
    RootAtOrigin,
    Infinite,
    /// A chain of roots approaches the axis. With several delays, that may take arbitrarily small changes of them.
    ChainOnAxis,
    /// Arbitrarily small changes of the delays give infinitely many unstable roots.
    Fragile,
    /// The loop gain tends to −1.
    IllPosed,
}

impl Count {
    pub(crate) fn is_stable(self) -> bool {
        self == Count::Right(0)
    }

    /// The roots strictly right of the axis, if they are finitely many and counted.
    pub(crate) fn right(self) -> Option<i64> {
        match self {
            Count::Right(roots) | Count::RightAndOnAxis(roots) => Some(roots),
            _ => None,
        }
    }
}

/// Whether closing the loop loses the leading term, which is when the loop gain tends to −1.
pub(crate) fn is_ill_posed(gain: &Transfer, delta: &Quasi) -> bool {
    let degree =
        |f: &Quasi| f.terms().iter().find(|term| term.delay.is_zero()).map(|term| term.poly.degree());
    degree(delta) < degree(&gain.denominator)
}

/// The count for the closed loop with this loop gain.
pub(crate) fn count_closed<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<Count> {
    let delta = gain.closed();
    if is_ill_posed(gain, &delta) { Ok(Count::IllPosed) } else { count::<R>(&delta, work) }
}

pub(crate) fn count<R: Real>(function: &Quasi, work: &mut Work) -> Checked<Count> {
    let function = by_delay(function)?;
    if let Some(settled) = chain(&function)? {
        return Ok(settled);
    }
    if function.numbers().all(Number::is_exact) {
        work.spend(100 * function.numbers().count())?;
        let mirror = Quasi::common_factor([&function]).mirror_factor();
        if let Some(rest) = function.quotient(&mirror).filter(|_| mirror.degree() > 0) {
            // The roots of an even or odd polynomial that are off the axis lie half on either side.
            let on_axis = roots_on_axis::<R>(&mirror, work)?;
            let right = (mirror.degree() - on_axis) as i64 / 2;
            return Ok(match count::<R>(&rest, work)? {
                Count::Right(more) if on_axis == 0 => Count::Right(right + more),
                Count::Right(more) | Count::RightAndOnAxis(more) => Count::RightAndOnAxis(right + more),
                uncounted => uncounted,
            });
        }
    }
    if function.at_zero().is_zero() {
        return Ok(Count::RootAtOrigin);
    }
    off_axis::<R>(&function, work).map(Count::Right)
}

/// By Routh's table and the crossings where they are regular, and by winding elsewhere.
fn off_axis<R: Real>(function: &Quasi, work: &mut Work) -> Checked<i64> {
    work.spend(4 * (function.degree() + 3).pow(2))?;
    let regular = match function.terms() {
        [only] => routh(&work.poly::<R>(&only.poly)).map(Ok),
        [first, second] => {
            let (p, q) = (work.poly::<R>(&first.poly), work.poly(&second.poly));
            let undelayed =
                routh(&(&p + &q)).or_else(|| winding::<R>(&(&first.poly + &second.poly).into(), work).ok());
            let found = undelayed.and_then(|undelayed| Some((undelayed, crossings(&p, &q, work).ok()?)));
            found.map(|(undelayed, list)| Ok(undelayed + gained(&list, &work.number(&second.delay), work)?))
        }
        _ => None,
    };
    regular.unwrap_or_else(|| winding::<R>(function, work))
}

/// The roots of an even or odd polynomial that lie on the axis, with multiplicity.
pub(crate) fn roots_on_axis<R: Real>(mirror: &Poly, work: &mut Work) -> Checked<usize> {
    let mut roots = mirror.order_at_zero();
    let (mut rest, _) = mirror.lowered(roots).on_axis();
    while rest.degree() > 0 {
        let repeated = rest.common_divisor(&rest.derivative());
        let simple =
            rest.quotient(&repeated).ok_or(Failure::Precision("the multiplicity of a root on the axis"))?;
        roots += 2 * super::axis::simple_zeros(&work.poly::<R>(&simple), work)?.1.len();
        rest = repeated;
    }
    Ok(roots)
}
