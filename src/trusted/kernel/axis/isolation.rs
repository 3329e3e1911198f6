//! Every zero of a polynomial or of a wave.

use super::bisection::{Wanted, by_bisection};
use super::choices::doubling;
use super::descartes::simple_zeros;
use super::wave::Wave;
use super::zeros::{UNDECIDED, Zeros};
use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The distinct positive zeros of a polynomial, repeated ones too where algebra can divide them out.
///
/// Proof: docs/theory/zeros.md#zeros-of-polynomials.
pub(crate) fn polynomial_zeros<R: Real>(p: &Poly, work: &mut Work) -> Checked<Zeros<R>> {
    let p = p.lowered(p.order_at_zero());
    let enclosed = work.poly::<R>(&p);
    let failure = match simple_zeros(&enclosed, work) {
        Ok((first, places)) => return Ok(Zeros::alternating(first, places)),
        Err(failure) => failure,
    };

    let simple = p.without_repeats();
    if simple.degree() == p.degree() {
        return Err(failure);
    }
    let (_, places) = simple_zeros(&work.poly::<R>(&simple), work)?;
    with_signs(&enclosed, &places).ok_or(UNDECIDED)
}

/// Reads the signs of `p` between all its positive zeros, since a repeated one need not change the sign.
fn with_signs<R: Real>(p: &Poly<Interval<R>>, places: &[Interval<R>]) -> Option<Zeros<R>> {
    let first = p.coefficient(0).sign()?;
    let mut list = Vec::new();
    for (index, place) in places.iter().enumerate() {
        let after = match places.get(index + 1) {
            Some(next) => {
                let between = Interval::new(place.high.clone(), next.low.clone());
                p.at(&between.centre()).sign()?
            }
            None => p.lead().sign()?,
        };
        list.push((place.clone(), after));
    }
    Some(Zeros { first, list })
}

/// The squares of the positive frequencies at which an even or odd polynomial vanishes on the axis.
pub(crate) fn squared_frequencies<R: Real>(mirror: &Poly, work: &mut Work) -> Checked<Vec<Interval<R>>> {
    let (in_squares, _) = mirror.lowered(mirror.order_at_zero()).on_axis();
    Ok(polynomial_zeros(&in_squares, work)?.into_places())
}

/// Every zero in (0, `up_to`]; for a wave without a delay, every positive zero.
///
/// Proof: docs/theory/zeros.md#zeros-of-waves.
pub(crate) fn zeros<R: Real>(wave: &Wave, up_to: &R, work: &mut Work) -> Checked<Zeros<R>> {
    let Some(in_squares) = wave.polynomial() else {
        return by_bisection(wave, up_to, Wanted::Zeros, work);
    };
    let squares = polynomial_zeros::<R>(&in_squares, work)?;
    let list = squares.list.into_iter().map(|(square, after)| (square.root(2), after)).collect();
    Ok(Zeros { first: squares.first, list })
}

/// A frequency from which on the wave is proved positive.
fn start_of_positive_tail<R: Real>(wave: &Wave, work: &mut Work) -> Checked<R> {
    let guess = Wave::pace(wave.function(), work);
    doubling(guess, work, wave.positive_tail(work))
}

/// Every positive zero of a wave that ends up positive.
///
/// Proof: docs/theory/zeros.md#zeros-of-waves.
pub(crate) fn all_zeros<R: Real>(wave: &Wave, work: &mut Work) -> Checked<Zeros<R>> {
    let end = match wave.function().polynomial() {
        // Without a delay, any end gives every zero.
        Some(_) => work.real(1.0),
        None => start_of_positive_tail(wave, work)?,
    };
    zeros(wave, &end, work)
}

/// Proves that the wave is nowhere negative. That is quickest if it comes nearest to zero at the `focus`.
///
/// Proof: docs/theory/zeros.md#zeros-of-waves.
pub(crate) fn never_negative<R: Real>(wave: &Wave, focus: Option<&R>, work: &mut Work) -> Checked<()> {
    if wave.is_zero() {
        return Ok(());
    }
    if wave.function().polynomial().is_none() {
        let end = start_of_positive_tail::<R>(wave, work)?;
        by_bisection(wave, &end, Wanted::Positive { focus }, work)?;
        return Ok(());
    }

    let zeros = all_zeros::<R>(wave, work)?;
    for (place, after) in &zeros.list {
        if *after < 0 {
            return Err(Failure::Dips(place.high.to_float()));
        }
    }
    if zeros.first < 0 {
        return Err(Failure::Dips(0.0.to_float()));
    }
    Ok(())
}
