//! Every zero of a wave, with the signs between them.

use super::descartes::simple_zeros;
use super::refine::{cuts, refine};
use super::tail::doubling;
use super::wave::Wave;
use crate::kernel::{Checked, Failure, Interval, Real, Work};
use crate::model::{Poly, Ring};

const UNDECIDED: Failure = Failure::Precision("where a function of frequency changes sign");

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

    fn alternating(first: i32, places: Vec<Interval<R>>) -> Self {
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

/// Every zero in (0, `up_to`]; for a wave without a delay, every positive zero.
pub(crate) fn zeros<R: Real>(wave: &Wave, up_to: &R, work: &mut Work) -> Checked<Zeros<R>> {
    let Some(polynomial) = wave.polynomial() else { return by_bisection(wave, up_to, false, work) };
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

/// Proves that the wave is nowhere negative.
pub(crate) fn never_negative<R: Real>(wave: &Wave, work: &mut Work) -> Checked<()> {
    if wave.is_zero() {
        return Ok(());
    }
    if wave.function().polynomial().is_none() {
        let end = doubling(Wave::pace::<R>(wave.function(), work), work, wave.positive_tail(work))?;
        return by_bisection(wave, &end, true, work).map(drop);
    }
    let Zeros { first, list } = all_zeros::<R>(wave, work)?;
    let negative = list.iter().find(|(_, after)| *after < 0).map(|(place, _)| place.high.to_float());
    negative.or_else(|| (first < 0).then(|| 0.0.to_float())).map_or(Ok(()), |at| Err(Failure::Dips(at)))
}

/// Cuts (0, `up_to`] into ranges on which the wave keeps its sign or is monotonic.
fn by_bisection<R: Real>(
    wave: &Wave,
    up_to: &R,
    must_be_positive: bool,
    work: &mut Work,
) -> Checked<Zeros<R>> {
    let enclosed = wave.enclosed::<R>(work);
    // Near 0 the wave has the sign of its first derivative that does not vanish there.
    let deflated = wave.at_zero().is_zero().then(|| Wave::deflated(std::slice::from_ref(wave)).remove(0));
    let start = deflated.as_ref().unwrap_or(wave).at_zero();
    let deflated = deflated.map(|wave| wave.enclosed::<R>(work));
    let signed = |value: &Interval<R>, at: &R| match value.sign() {
        Some(-1) if must_be_positive => Err(Failure::Dips(at.to_float())),
        sign => Ok(sign),
    };
    let mut low = work.real::<R>(0.0);
    let first = signed(&work.number(&start), &low)?.ok_or(UNDECIDED)?;
    let last = signed(&enclosed.value(&Interval::point(up_to)), up_to)?.ok_or(UNDECIDED)?;
    let (mut before, mut places, mut ends) = (first, Vec::new(), vec![(up_to.clone(), last)]);
    while let Some((high, after)) = ends.last().cloned() {
        work.spend(enclosed.curve.expansion_cost())?;
        let range = Interval::new(low.clone(), high.clone());
        let expansion = enclosed.curve.expand(&range);
        let keeps_sign = |order| expansion.enclosure(wave.odd, order).sign().is_some();
        let settled = match &deflated {
            Some(deflated) if !low.is_positive() => deflated.over(&range).sign().is_some(),
            _ => (before == after && keeps_sign(0)) || keeps_sign(1),
        };
        if settled {
            if before != after {
                places.push(refine(
                    |omega| enclosed.at(omega),
                    range,
                    before,
                    2 * enclosed.curve.cost,
                    work,
                )?);
            }
            (low, before) = (high, after);
            ends.pop();
            continue;
        }
        let middle = expansion.at_the_middle();
        let middle = (range.middle(), if wave.odd { &middle.im } else { &middle.re }.clone());
        let others = cuts(&low, &high).map(|cut| (cut.clone(), enclosed.value(&Interval::point(&cut))));
        let mut candidates = std::iter::once(middle).chain(others);
        let (cut, value) = candidates
            .find(|(cut, value)| low < *cut && *cut < high && value.sign().is_some())
            .ok_or(UNDECIDED)?;
        ends.push((cut.clone(), signed(&value, &cut)?.ok_or(UNDECIDED)?));
    }
    Ok(Zeros::alternating(first, places))
}
