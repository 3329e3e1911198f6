//! The positive zeros of a polynomial, by Descartes' rule of signs.

use super::choices::{first_balance, polynomial_cuts};
use super::refine::refine;
use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};

const UNDECIDED: Failure = Failure::Precision("where a polynomial changes sign");

/// The zeros of a polynomial above a point.
struct Isolated<R> {
    /// The sign at that point.
    first_sign: i32,
    /// Ascending, each with one simple zero. There is none elsewhere.
    brackets: Vec<Interval<R>>,
}

/// The changes of sign along the coefficients, if each is exactly zero or has a sign.
fn variations<R: Real>(p: &Poly<Interval<R>>) -> Option<usize> {
    let mut coefficients = p.coefficients().iter().filter(|c| !c.is_zero());
    let mut last_sign = coefficients.next()?.sign()?;
    let mut changes = 0;
    for coefficient in coefficients {
        let sign = coefficient.sign()?;
        if sign != last_sign {
            changes += 1;
        }
        last_sign = sign;
    }
    Some(changes)
}

/// A polynomial whose positive zeros answer to those of `p` strictly inside the range (a, b).
fn onto_positive_axis<R: Real>(p: &Poly<Interval<R>>, range: &Interval<R>) -> Poly<Interval<R>> {
    // p(a + x)
    let low = Interval::point(&range.low);
    let shifted = if low.is_zero() { p.clone() } else { p.shifted(&low) };
    if !range.high.is_finite() {
        return shifted;
    }
    // (1 + x)ⁿ·p(a + (b − a)/(1 + x))
    let width = Interval::point(&range.high) - low;
    shifted.stretched(&width).reversed(p.degree()).shifted(&Interval::whole(1))
}

/// Isolates every zero of `p` above `from`, which must not be a zero. It gives up at more than `most_zeros`.
fn isolate<R: Real>(
    p: &Poly<Interval<R>>,
    from: R,
    most_zeros: usize,
    work: &mut Work,
) -> Checked<Isolated<R>> {
    let sign_at = |x: &R| p.at(&Interval::point(x)).sign();
    let first_sign = sign_at(&from).ok_or(UNDECIDED)?;
    p.lead().sign().ok_or(UNDECIDED)?;

    let mut brackets = Vec::new();
    // The lowest range is last, so that the brackets ascend.
    let mut pending = vec![Interval::new(from, work.real(f64::INFINITY))];
    while let Some(range) = pending.pop() {
        work.spend(2 * (p.degree() + 3).pow(2))?;
        // No change of sign means no zero, and one means one simple zero.
        match variations(&onto_positive_axis(p, &range)) {
            Some(0) => {}
            Some(1) if brackets.len() == most_zeros => return Err(Failure::Tail),
            Some(1) => brackets.push(range),
            Some(_) | None => {
                // The ranges are open, so a cut must not be a zero.
                let cut = polynomial_cuts(p, &range, work).find(|cut| sign_at(cut).is_some());
                let cut = cut.ok_or(UNDECIDED)?;
                pending.push(Interval::new(cut.clone(), range.high));
                pending.push(Interval::new(range.low, cut));
            }
        }
    }
    Ok(Isolated { first_sign, brackets })
}

/// The sign of `p` just above 0, and tight enclosures of its positive zeros, which are all simple.
///
/// Proof: docs/theory/zeros.md#zeros-of-polynomials.
pub(crate) fn simple_zeros<R: Real>(
    p: &Poly<Interval<R>>,
    work: &mut Work,
) -> Checked<(i32, Vec<Interval<R>>)> {
    let p = p.lowered(p.order_at_zero());
    let Isolated { first_sign, brackets } = isolate(&p, work.real(0.0), usize::MAX, work)?;

    let slope = p.derivative();
    let guess = first_balance(&p, work);
    let cost = 4 * p.degree() + 8;
    let mut places = Vec::with_capacity(brackets.len());
    let mut before = first_sign;
    for bracket in brackets {
        places.push(refine(|x| [p.at(x), slope.at(x)], bracket, before, guess.clone(), cost, work)?);
        before = -before;
    }
    Ok((first_sign, places))
}

/// Proves that `p` is positive from `from` on.
///
/// Proof: docs/theory/zeros.md#zeros-of-polynomials.
pub(crate) fn positive_beyond<R: Real>(p: &Poly<Interval<R>>, from: &R, work: &mut Work) -> Checked<()> {
    if p.is_zero() || p.lead().is_negative() || p.at(&Interval::point(from)).is_negative() {
        return Err(Failure::Tail);
    }
    // This proves that `p` has a sign at `from`, which can now only be +, and no zero beyond.
    isolate(p, from.clone(), 0, work)?;
    Ok(())
}
