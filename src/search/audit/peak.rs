//! Guessing where a quotient peaks. Where the guess is too low the kernel says so, and that is a hint.

use crate::numeric::plain::{Plain, frequencies, top_near};
use crate::search::rough::{digits, within};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::{PeakProof, size_at, stays_below};
use crate::trusted::kernel::axis::{Curve, refine};
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work};
use crate::trusted::model::Transfer;

struct Hill<R> {
    curves: [Curve<R>; 2],
}

impl<R: Real> Hill<R> {
    fn height(&self, omega: &R) -> R {
        let [[above], [below]] = self.curves.each_ref().map(|curve| curve.at(&Interval::point(omega)));
        (above.size() / below.size()).low
    }

    /// The first two derivatives of the logarithm of the size.
    fn slope_and_bend(&self, omega: &Interval<R>) -> [Interval<R>; 2] {
        let [above, below] = self.curves.each_ref().map(|curve| {
            let [value, first, second] = curve.at(omega);
            let rate = first / &value;
            [rate.re.clone(), (second / value - &rate * &rate).re]
        });
        [0, 1].map(|order| &above[order] - &below[order])
    }

    /// Walks uphill in growing steps until the slope turns, and closes in on the top.
    fn climb(&self, start: R, first_step: f64, work: &mut Work) -> Checked<R> {
        let slope = |omega: &R| self.slope_and_bend(&Interval::point(omega))[0].sign();
        let (Some(uphill), mut foot, mut step) = (slope(&start), start.clone(), first_step) else {
            return Ok(start);
        };
        for _ in 0..200 {
            if step > 1e3 {
                break;
            }
            work.spend(6 * self.curves[1].cost)?;
            let next = if uphill > 0 {
                foot.mul_down(&R::exactly(1.0 + step))
            } else {
                foot.div_down(&R::exactly(1.0 + step))
            };
            if slope(&next) != Some(uphill) {
                let bracket = Interval::point(&foot).hull(&Interval::point(&next));
                let top = refine(
                    |omega| self.slope_and_bend(omega),
                    bracket,
                    1,
                    None,
                    6 * self.curves[1].cost,
                    work,
                )?
                .middle();
                return Ok(self.higher(top, start));
            }
            // Ending up lower on a rising slope means that the step cleared a top and the valley behind it.
            (foot, step) = if self.height(&next) < self.height(&foot) && step > 1e-9 {
                (foot, step / 16.0)
            } else {
                (next, step * 2.0)
            };
        }
        Ok(self.higher(foot, start))
    }

    fn higher(&self, a: R, b: R) -> R {
        if self.height(&a) >= self.height(&b) { a } else { b }
    }

    /// A delay makes a lobe in each turn of its phase. This hops along them while they rise.
    fn highest_lobe(&self, mut top: R, period: f64, work: &mut Work) -> Checked<R> {
        let mut hop = 1.0;
        for _ in 0..if period.is_finite() { 100 } else { 0 } {
            let mut best = top.clone();
            for start in [hop, -hop]
                .map(|hop| top.add_down(&R::exactly(hop * period)))
                .into_iter()
                .filter(R::is_positive)
            {
                let step = (0.02 * period / start.roughly()).min(0.02);
                best = self.higher(best, self.climb(start, step, work)?);
            }
            match best == top {
                true if hop == 1.0 => break,
                true => hop = (hop / 4.0).max(1.0),
                false => (top, hop) = (best, hop * 2.0),
            }
        }
        Ok(top)
    }
}

/// The top of the highest sample that is above both its neighbours, and the longest delay.
fn sampled_top(quotient: &Transfer) -> (Option<f64>, f64) {
    let (above, below) = (Plain::new(&quotient.numerator), Plain::new(&quotient.denominator));
    let size = |omega: f64| above.on_axis(omega).norm_sqr() / below.on_axis(omega).norm_sqr();
    let samples: Vec<_> = frequencies(&below, 2).into_iter().map(|omega| (size(omega), omega)).collect();
    let highest = samples.iter().map(|sample| sample.0).fold(0.0, f64::max);
    let tops = samples.windows(3).filter(|three| three[1].0 > three[0].0 && three[1].0 >= three[2].0);
    let tops = tops
        .filter(|three| three[1].0 > 0.7 * highest)
        .take(4)
        .map(|three| top_near(size, [three[0], three[1], three[2]]));
    (tops.max_by(|a, b| a.0.total_cmp(&b.0)).map(|top| top.1), below.longest_delay())
}

/// The best frequency that climbing from the sampled one and from the hints reaches.
fn climbed<R: Real>(
    quotient: &Transfer,
    (sampled, delay): (Option<f64>, f64),
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Option<R>> {
    let hill =
        Hill::<R> { curves: [&quotient.numerator, &quotient.denominator].map(|part| Curve::new(part, work)) };
    let mut top = sampled.map(|omega| hill.climb(work.real(omega), 1e-4, work)).transpose()?;
    let dips =
        hints.iter().filter_map(|hint| if let Failure::Dips(at) = hint { at.to_rational() } else { None });
    for hint in dips.filter(|hint| *hint > 0) {
        let found = hill.climb(R::enclose(&hint, work.bits).low, 1e-6, work)?;
        top = Some(top.map_or(found.clone(), |top| hill.higher(top, found)));
    }
    top.map(|top| {
        if hints.is_empty() { Ok(top) } else { hill.highest_lobe(top, std::f64::consts::TAU / delay, work) }
    })
    .transpose()
}

/// A frequency and a bound just above the size there. It keeps the bound below `rival` if it can.
pub(crate) fn peak<R: Real>(
    quotient: &Transfer,
    hints: &[Failure],
    rival: Option<&Number>,
    work: &mut Work,
) -> Checked<PeakProof> {
    let sampled = sampled_top(quotient);
    let is_first_try = hints.is_empty() && work.bits == PRECISIONS[0];
    let top =
        if is_first_try { sampled.0.map(R::exactly) } else { climbed::<R>(quotient, sampled, hints, work)? };
    let top = top
        .map(|top| digits(&Interval::point(&top), if is_first_try { 6 } else { work.bits / 4 }))
        .transpose()?;
    let places = [Some(Decimal::default()), None].into_iter().chain(top.map(Some));
    let sizes =
        places.filter_map(|place| Some((size_at::<R>(quotient, place.as_ref(), work).ok()?.0, place)));
    let (size, frequency) = sizes
        .reduce(|best, next| if next.0.low > best.0.high { next } else { best })
        .unwrap_or((Interval::whole(0), None));
    if let Some(bound) = exact_peak::<R>(quotient, frequency.as_ref(), work) {
        return Ok(PeakProof { frequency, bound });
    }
    let mut room = &size * Interval::exactly(work.tolerance / 3.0);
    if let Some(gap) = rival.map(|rival| work.number::<R>(rival) - &size).filter(Interval::is_positive) {
        room = room.min(&(gap * Interval::exactly(0.5)));
    }
    Ok(PeakProof { frequency, bound: within(&(size + &room), &(room * Interval::exactly(0.4)))? })
}

/// The size at 0 or in the limit, if it is a decimal that the quotient never exceeds. A peak of exactly 1 is common.
fn exact_peak<R: Real>(quotient: &Transfer, frequency: Option<&Decimal>, work: &mut Work) -> Option<Decimal> {
    let is_exact = quotient.denominator.numbers().all(Number::is_exact);
    if !is_exact || frequency.is_some_and(|omega| *omega.rational() != 0) {
        return None;
    }
    let size = size_at::<R>(quotient, frequency, work).ok()?.1?;
    let bound = Decimal::exactly(&size.rational()?)?;
    work.lend(1000, |work| stays_below::<R>(quotient, &size, frequency, work)).is_ok().then_some(bound)
}
