//! Quick values of the measures, to steer a search by.

use super::roots::decay_bounds;
use crate::numeric::plain::{Plain, RESOLVED_PHASE, frequencies, top_near};
use crate::trusted::algebra::{Number, Quasi, Term, enclose_f64};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::{crossovers, frequency, infinite_decay, limit, margin};
use crate::trusted::kernel::count::count_closed;
use crate::trusted::model::{Channel, Measure, Transfer};

/// What one estimate may spend.
const BUDGET: u64 = 20_000_000;
const TOLERANCE: f64 = 1e-4;

pub(crate) struct Estimator {
    pub(crate) channel: Channel,
}

/// Runs an estimate in `f64`, at a loose tolerance and on a small part of the budget.
fn roughly<T>(work: &mut Work, estimate: impl FnOnce(&mut Work) -> T) -> T {
    work.lend_at_most(BUDGET, |work| work.in_doubles_to(TOLERANCE, estimate))
}

impl Estimator {
    pub(crate) fn of_gain(gain: Transfer) -> Self {
        Self { channel: Channel::of_gain(gain) }
    }

    pub(crate) fn is_stable(&self, work: &mut Work) -> bool {
        roughly(work, |work| count_closed::<f64>(&self.channel.gain, work))
            .is_ok_and(|counted| counted.is_stable())
    }

    /// The height of a peak and its frequency.
    pub(crate) fn peak(&self, weight: Option<&Transfer>, work: &mut Work) -> (f64, f64) {
        let quotient = self.channel.quotient().weighted(weight);
        let (above, below) = (Plain::new(&quotient.numerator), Plain::new(&quotient.denominator));
        let size = |omega: f64| (above.on_axis(omega).norm_sqr() / below.on_axis(omega).norm_sqr()).sqrt();
        let mut grid = frequencies(&below, 6);
        grid.extend(highest_ripple(&above, &below, &grid));
        // A sharp peak lies at a crossover, where the grid could step over it.
        grid.extend(
            roughly(work, |work| crossovers::<f64>(&self.channel.gain, work))
                .unwrap_or_default()
                .iter()
                .map(|it| it.frequency.middle()),
        );
        grid.sort_by(f64::total_cmp);
        let cost = 20 + 2 * quotient.denominator.numbers().count() as u64;
        work.charge(cost * (grid.len() as u64 + 60));
        let samples: Vec<_> = grid.into_iter().map(|omega| (size(omega), omega)).collect();
        let highest = samples.iter().map(|sample| sample.0).fold(0.0, f64::max);
        let is_top = |three: &&[(f64, f64)]| three[1].0 >= three[0].0.max(three[2].0).max(0.7 * highest);
        let mut tops: Vec<_> = samples.windows(3).filter(is_top).collect();
        tops.sort_by(|a, b| b[1].0.total_cmp(&a[1].0));
        let tops = tops.into_iter().take(8).map(|three| top_near(size, [three[0], three[1], three[2]]));
        let ends = [
            (size(0.0), 0.0),
            (limit(&quotient).map_or(highest, |limit| enclose_f64(&limit).middle()), f64::INFINITY),
        ];
        ends.into_iter().chain(tops).fold((0.0, 0.0), |best, next| if next.0 > best.0 { next } else { best })
    }

    /// The value of a measure. Margins and peaks make sense only for a stable loop.
    pub(crate) fn measure(
        &self,
        measure: Measure,
        weight: Option<&Transfer>,
        work: &mut Work,
    ) -> Option<f64> {
        let gain = &self.channel.gain;
        match measure {
            Measure::Peak(_) => Some(self.peak(weight, work).0),
            Measure::DiskMargin => Some(1.0 / self.peak(None, work).0),
            Measure::Frequency(which) => Some(
                roughly(work, |work| frequency::<f64>(&self.channel, which, work))
                    .ok()?
                    .value
                    .range
                    .low
                    .to_f64(),
            ),
            Measure::DecayRate => {
                let delta = in_intervals(&gain.closed());
                let infinite = infinite_decay(&delta).ok()?.map(|rate| rate.range.low.to_f64());
                infinite.or_else(|| {
                    roughly(work, |work| decay_bounds::<f64>(&delta, work))
                        .ok()
                        .map(|[low, _]| low.rational().to_f64())
                })
            }
            Measure::Margin(which) => {
                Some(roughly(work, |work| margin::<f64>(gain, which, work)).ok()?.value.range.low.to_f64())
            }
            // The loop gain does not tell the controller's part in it.
            Measure::Gain(_) | Measure::Step(_) => None,
        }
    }
}

/// Frequencies over two turns of the delay, where the ripple that the grid steps over can be highest.
fn highest_ripple(above: &Plain, below: &Plain, grid: &[f64]) -> Vec<f64> {
    let delay = below.longest_delay();
    let ceiling = |omega: f64| above.envelope(omega).1 / below.envelope(omega).0;
    let unresolved = grid.iter().filter(|omega| *omega * delay > 0.8 * RESOLVED_PHASE);
    let Some((_, centre)) =
        unresolved.map(|omega| (ceiling(*omega), *omega)).max_by(|a, b| a.0.total_cmp(&b.0))
    else {
        return Vec::new();
    };
    (-16..=16).map(|step| centre + 0.43 * f64::from(step) / delay).collect()
}

/// The function with intervals for its fractions and formulas, which are far slower to work with.
pub(crate) fn in_intervals(function: &Quasi) -> Quasi {
    let enclosed =
        |c: &Number| if let Number::Whole(_) = c { c.clone() } else { Number::within(enclose_f64(c), 0) };
    Quasi::new(
        function.terms().iter().map(|term| Term { delay: term.delay.clone(), poly: term.poly.map(enclosed) }),
    )
}
