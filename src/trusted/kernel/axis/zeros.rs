//! Every zero of a wave, with the signs between them.

use super::bisection::{Wanted, by_bisection};
use super::descartes::simple_zeros;
use super::tail::doubling;
use super::wave::Wave;
use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

pub(super) const UNDECIDED: Failure = Failure::Precision("where a function of frequency changes sign");

pub(crate) struct Zeros<R> {
    /// The sign just above ω = 0.
    pub(crate) first: i32,
    /// The positive zeros, ascending, each with the sign just above it.
    pub(crate) list: Vec<(Interval<R>, i32)>,
}

impl<R: Real> Zeros<R> {
    pub(crate) fn last(&self) -> i32 {
        self.list.last().map_or(self.first, |(_, after)| *after)
    }

    pub(super) fn alternating(first: i32, places: Vec<Interval<R>>) -> Self {
        Self { first, list: places.into_iter().zip([-first, first].into_iter().cycle()).collect() }
    }
}

/// The distinct positive zeros of a polynomial, repeated ones too where algebra can divide them out.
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
    let after = |k: usize| match places.get(k + 1) {
        Some(next) => enclosed.at(&Interval::new(places[k].high.clone(), next.low.clone()).centre()).sign(),
        None => enclosed.lead().sign(),
    };
    let list =
        places.iter().enumerate().map(|(k, place)| Some((place.clone(), after(k)?))).collect::<Option<_>>();
    Ok(Zeros { first: enclosed.coefficient(0).sign().ok_or(UNDECIDED)?, list: list.ok_or(UNDECIDED)? })
}

/// The squares of the positive frequencies at which an even or odd polynomial vanishes on the axis.
pub(crate) fn squared_frequencies<R: Real>(mirror: &Poly, work: &mut Work) -> Checked<Vec<Interval<R>>> {
    let (in_squares, _) = mirror.lowered(mirror.order_at_zero()).on_axis();
    Ok(polynomial_zeros(&in_squares, work)?.list.into_iter().map(|(square, _)| square).collect())
}

/// Every zero in (0, `up_to`]; for a wave without a delay, every positive zero.
pub(crate) fn zeros<R: Real>(wave: &Wave, up_to: &R, work: &mut Work) -> Checked<Zeros<R>> {
    let Some(polynomial) = wave.polynomial() else { return by_bisection(wave, up_to, Wanted::Zeros, work) };
    let Zeros { first, list } = polynomial_zeros::<R>(&polynomial, work)?;
    Ok(Zeros { first, list: list.into_iter().map(|(square, after)| (square.root(2), after)).collect() })
}

/// Every positive zero of a wave that ends up positive.
pub(crate) fn all_zeros<R: Real>(wave: &Wave, work: &mut Work) -> Checked<Zeros<R>> {
    let end = match wave.function().polynomial() {
        Some(_) => work.real(1.0),
        None => doubling(Wave::pace(wave.function(), work), work, wave.positive_tail(work))?,
    };
    zeros(wave, &end, work)
}

/// Proves that the wave is nowhere negative. That is quickest if it comes nearest to zero at the `focus`.
pub(crate) fn never_negative<R: Real>(wave: &Wave, focus: Option<&R>, work: &mut Work) -> Checked<()> {
    if wave.is_zero() {
        return Ok(());
    }
    if wave.function().polynomial().is_none() {
        let end = doubling(Wave::pace::<R>(wave.function(), work), work, wave.positive_tail(work))?;
        return by_bisection(wave, &end, Wanted::Positive { focus }, work).map(drop);
    }
    let Zeros { first, list } = all_zeros::<R>(wave, work)?;
    let negative = list.iter().find(|(_, after)| *after < 0).map(|(place, _)| place.high.to_float());
    negative.or_else(|| (first < 0).then(|| 0.0.to_float())).map_or(Ok(()), |at| Err(Failure::Dips(at)))
}
