//! Claims that a measure is no better than a bound, for loops whose numbers are only enclosed.

use crate::trusted::algebra::{Number, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::{Response, is_faster, is_slower, limit, margin, stays_below};
use crate::trusted::kernel::count::{Count, count, count_closed, winding};
use crate::trusted::model::{Channel, Margin, Measure, Transfer};

/// What one try on one cell may spend.
const CELL_BUDGET: u64 = 300_000;
/// A cell's own width makes a finer tolerance useless.
const CELL_TOLERANCE: f64 = 1e-3;
/// The decay rates that are tried lie below the bound by these shares of its size. Where a root lies on
/// the bound's own line, a line to its right can still be counted.
const SHARES_BELOW: [f64; 4] = [0.0, 2e-3, 0.3, 0.6];

/// The claim that a measure is on the unsafe side of its bound, if the loop is stable at all.
/// A decay rate may also be at the bound.
pub(crate) struct Shortfall {
    pub(crate) measure: Measure,
    pub(crate) bound: Number,
    /// What a peak is weighted by.
    pub(crate) weight: Option<Transfer>,
}

impl Shortfall {
    /// Whether the claim holds for every loop gain that the enclosed numbers allow. A peak is looked for
    /// at the `frequencies` and in the limit.
    ///
    /// Proof: docs/theory/boxes.md#requirements.
    pub(crate) fn holds(&self, channel: &Channel, frequencies: &[Interval<f64>]) -> bool {
        let gain = &channel.gain;
        let bound = enclose_f64(&self.bound);
        let work = &mut Work::rough(CELL_TOLERANCE, CELL_BUDGET);
        match self.measure {
            Measure::DecayRate => self.decays_no_faster(gain, work),
            Measure::Peak(_) => self.peak_is_higher(channel, &bound, frequencies, work),
            Measure::DiskMargin => {
                bound.is_positive()
                    && self.peak_is_higher(channel, &(Interval::whole(1) / bound), frequencies, work)
            }
            Measure::Frequency(which) => is_slower(channel, which, &bound, work),
            Measure::Margin(which) => self.margin_is_worse(gain, which, work),
            Measure::Gain(_) | Measure::Step(_) => false,
        }
    }

    /// Whether the measure is strictly on the safe side of the bound, for each stable loop that the enclosed
    /// numbers allow.
    ///
    /// Proof: docs/theory/boxes.md#requirements.
    pub(crate) fn is_exceeded(&self, channel: &Channel) -> bool {
        let work = &mut Work::rough(CELL_TOLERANCE, CELL_BUDGET);
        let bound = enclose_f64(&self.bound);
        let stays_under = |peak: Interval<f64>, work: &mut Work| {
            let just_under = Number::Within(Interval::exactly(peak.low.next_down()), 0);
            let quotient = channel.quotient().weighted(self.weight.as_ref());
            stays_below::<f64>(&quotient, &just_under, None, work).is_ok()
        };
        match self.measure {
            Measure::DecayRate => {
                let moved = channel.gain.shifted(&Number::Within(-bound, 0));
                count_closed::<f64>(&moved, work).is_ok_and(Count::is_stable)
            }
            Measure::Peak(_) => stays_under(bound, work),
            Measure::DiskMargin => bound.is_positive() && stays_under(Interval::whole(1) / bound, work),
            Measure::Frequency(which) => is_faster(channel, which, &bound, work),
            Measure::Margin(which) => {
                let Ok(found) = margin::<f64>(&channel.gain, which, work) else { return false };
                let range = found.value.range;
                if self.measure.is_better_large() { range.low > bound.high } else { range.high < bound.low }
            }
            Measure::Gain(_) | Measure::Step(_) => false,
        }
    }

    /// Whether δ(s − σ) is not stable for some σ up to the bound.
    fn decays_no_faster(&self, gain: &Transfer, work: &mut Work) -> bool {
        let bound = enclose_f64(&self.bound);
        let delta = gain.closed();
        for share in SHARES_BELOW {
            let rate = Number::Within(&bound - bound.abs() * Interval::exactly(share), 0);
            if is_not_stable(&delta.shifted(&-&rate), work) {
                return true;
            }
        }
        false
    }

    fn peak_is_higher(
        &self,
        channel: &Channel,
        bound: &Interval<f64>,
        frequencies: &[Interval<f64>],
        work: &Work,
    ) -> bool {
        let quotient = channel.quotient().weighted(self.weight.as_ref());
        let numerator = Response::<f64>::new(&quotient.numerator, work);
        let denominator = Response::<f64>::new(&quotient.denominator, work);
        for omega in frequencies {
            // |A| − M·|δ| > 0.
            let excess = numerator.on_axis(omega).size() - denominator.on_axis(omega).size() * bound;
            if excess.is_positive() {
                return true;
            }
        }
        limit(&quotient).is_some_and(|limit| bound.is_below(&enclose_f64(&limit)))
    }

    fn margin_is_worse(&self, gain: &Transfer, which: Margin, work: &mut Work) -> bool {
        let bound = enclose_f64(&self.bound);
        let Ok(found) = margin::<f64>(gain, which, work) else { return false };
        let range = found.value.range;
        if self.measure.is_better_large() { range.high < bound.low } else { range.low > bound.high }
    }
}

/// Whether no function that the enclosed numbers allow is stable.
fn is_not_stable(function: &Quasi, work: &mut Work) -> bool {
    if let Ok(counted) = count::<f64>(function, work) {
        return !counted.is_stable();
    }

    // A delay or a gain that reaches 0 leaves the terms without an order or a sign. Winding needs neither,
    // but only one undelayed term, which comes first, and no delay that may be negative.
    let (undelayed, delayed): (Vec<Term>, Vec<Term>) =
        function.terms().iter().cloned().partition(|term| term.delay.is_zero());
    let is_causal = delayed.iter().all(|term| enclose_f64(&term.delay).low >= 0.0);
    if undelayed.len() != 1 || !is_causal {
        return false;
    }
    let reordered = Quasi::new(undelayed.into_iter().chain(delayed));
    winding::<f64>(&reordered, work).is_ok_and(|roots| roots > 0)
}
