//! Small margins of gains that straddle the edge of stability, where no margin can be enclosed.

use crate::kernel::audit::Response;
use crate::kernel::boxes::Shortfall;
use crate::kernel::count::count;
use crate::kernel::{Interval, Real, Work, near};
use crate::model::{Measure, Number, Ring, Transfer};

/// What one try may spend.
const BUDGET: u64 = 20_000;

impl Shortfall {
    /// Whether the claim about a gain or phase margin holds for every loop gain that the enclosed numbers
    /// allow. A crossover is looked for around the `frequencies`.
    pub(crate) fn holds_at_the_edge(&self, gain: &Transfer, frequencies: &[Interval<f64>]) -> bool {
        let (bound, work) = (near(&self.bound), &mut Work::rough(1e-3, BUDGET));
        match self.measure {
            Measure::GainMargin if bound.low > 1.0 => fails_halfway(gain, &self.bound, work),
            Measure::GainMarginDown if 0.0 < bound.low && bound.high < 1.0 => {
                fails_halfway(gain, &self.bound, work)
            }
            Measure::PhaseMargin if 0.0 < bound.low && bound.high <= 180.0 => {
                let chord = (bound * f64::pi(0) / Interval::whole(360)).sin_cos().0 * Interval::whole(2);
                crosses_within(gain, &chord, frequencies, work)
            }
            _ => false,
        }
    }
}

/// Whether the loop is not stable with its gain times the mean of 1 and `factor`.
fn fails_halfway(gain: &Transfer, factor: &Number, work: &mut Work) -> bool {
    let mean = (factor + Number::ONE) * Number::fraction(1, 2);
    count::<f64>(&(&gain.denominator + gain.numerator.scaled(&mean)), work).is_ok_and(|it| !it.is_stable())
}

/// Whether the loop gain passes size 1 at less than `distance` from −1.
fn crosses_within(
    gain: &Transfer,
    distance: &Interval<f64>,
    frequencies: &[Interval<f64>],
    work: &Work,
) -> bool {
    let [above, below, closed] =
        [&gain.numerator, &gain.denominator, &gain.closed()].map(|part| Response::<f64>::new(part, work));
    let side = |omega: &Interval<f64>| (above.on_axis(omega).size() - below.on_axis(omega).size()).sign();
    let is_close = |omega: &Interval<f64>, share: f64| {
        let [from, to] = [1.0 - share, 1.0 + share].map(|factor| omega * Interval::exactly(factor));
        let band = from.hull(&to);
        band.is_positive()
            && side(&from).zip(side(&to)).is_some_and(|(before, after)| before * after < 0)
            && closed.on_axis(&band).size().is_below(&(below.on_axis(&band).size() * distance))
    };
    frequencies.iter().any(|omega| is_close(omega, 1e-2) || is_close(omega, 1e-3))
}
