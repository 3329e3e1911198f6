//! Small margins of gains that straddle the edge of stability, where no margin can be enclosed.

use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::boxes::Shortfall;
use crate::trusted::kernel::count::count;
use crate::trusted::model::{Margin, Measure, Peak, Transfer};

/// What one try may spend.
const BUDGET: u64 = 20_000;
/// A cell's own width makes a finer tolerance useless.
const TOLERANCE: f64 = 1e-3;
/// The relative half-widths of the bands in which a crossover is looked for. Any would be sound.
const BANDS: [f64; 2] = [1e-2, 1e-3];

/// The work for one try on one cell.
pub(super) fn one_try() -> Work {
    Work::rough(TOLERANCE, BUDGET)
}

impl Shortfall {
    /// Whether the claim about a gain or phase margin holds for every loop gain that the enclosed numbers
    /// allow. A crossover is looked for around the `frequencies`.
    ///
    /// Proof: docs/theory/design.md#optima.
    pub(crate) fn holds_at_the_edge(&self, gain: &Transfer, frequencies: &[Interval<f64>]) -> bool {
        let bound = enclose_f64(&self.bound);
        let work = &mut one_try();
        match self.measure {
            Measure::Margin(Margin::GainUp) => bound.low > 1.0 && fails_halfway(gain, &self.bound, work),
            Measure::Margin(Margin::GainDown) => {
                0.0 < bound.low && bound.high < 1.0 && fails_halfway(gain, &self.bound, work)
            }
            Measure::Margin(Margin::Phase) => {
                self.least_distance().is_some_and(|chord| crosses_within(gain, &chord, frequencies, work))
            }
            Measure::Margin(Margin::Delay)
            | Measure::Peak(_)
            | Measure::DiskMargin
            | Measure::Frequency(_)
            | Measure::DecayRate
            | Measure::Gain(_)
            | Measure::Step(_) => false,
        }
    }

    /// The claim holds of a loop that has a crossover nearer to −1 than this.
    ///
    /// Proof: docs/theory/design.md#optima.
    pub(crate) fn least_distance(&self) -> Option<Interval<f64>> {
        let bound = enclose_f64(&self.bound);
        match self.measure {
            Measure::Margin(Margin::Phase) if 0.0 < bound.low && bound.high <= 180.0 => {
                // The chord of the angle θ is 2·sin(θ/2).
                let half_angle = bound * f64::pi(0) / Interval::whole(360);
                let (sine, _) = half_angle.sin_cos();
                Some(sine * Interval::whole(2))
            }
            // At a crossover both sensitivities are the inverse of the distance.
            Measure::Peak(Peak::Sensitivity | Peak::Complementary)
                if bound.is_positive() && self.weight.is_none() =>
            {
                Some(Interval::whole(1) / bound)
            }
            Measure::Margin(_)
            | Measure::Peak(_)
            | Measure::DiskMargin
            | Measure::Frequency(_)
            | Measure::DecayRate
            | Measure::Gain(_)
            | Measure::Step(_) => None,
        }
    }
}

/// Whether the loop is not stable with its gain times the mean of 1 and `factor`.
fn fails_halfway(gain: &Transfer, factor: &Number, work: &mut Work) -> bool {
    let mean = (factor + Number::ONE) * Number::fraction(1, 2);
    let delta = &gain.denominator + gain.numerator.scaled(&mean);
    count::<f64>(&delta, work).is_ok_and(|counted| !counted.is_stable())
}

/// Whether the loop gain passes size 1 at less than `distance` from −1.
fn crosses_within(
    gain: &Transfer,
    distance: &Interval<f64>,
    frequencies: &[Interval<f64>],
    work: &Work,
) -> bool {
    let numerator = Response::<f64>::new(&gain.numerator, work);
    let denominator = Response::<f64>::new(&gain.denominator, work);
    let delta = Response::<f64>::new(&gain.closed(), work);
    let excess = |omega: &Interval<f64>| numerator.on_axis(omega).size() - denominator.on_axis(omega).size();
    for omega in frequencies {
        for half_width in BANDS {
            let from = omega * Interval::exactly(1.0 - half_width);
            let to = omega * Interval::exactly(1.0 + half_width);
            let band = from.hull(&to);
            if !band.is_positive() {
                continue;
            }

            // |N| − |D| changes sign, so the band holds a crossover.
            let Some(before) = excess(&from).sign() else { continue };
            if excess(&to).sign() != Some(-before) {
                continue;
            }

            // |1 + N/D| = |δ|/|D| is below the distance on all of the band.
            let allowed = denominator.on_axis(&band).size() * distance;
            if delta.on_axis(&band).size().is_below(&allowed) {
                return true;
            }
        }
    }
    false
}
