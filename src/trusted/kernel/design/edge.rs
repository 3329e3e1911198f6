//! Small margins of gains that straddle the edge of stability, where no margin can be enclosed.

use crate::trusted::algebra::{Number, Poly, Quasi, enclose_f64};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::boxes::Shortfall;
use crate::trusted::kernel::count::count;
use crate::trusted::model::{Loop, Margin, Measure, Transfer};

/// What one try may spend.
const BUDGET: u64 = 20_000;

impl Shortfall {
    /// Whether the claim about a gain or phase margin holds for every loop gain that the enclosed numbers
    /// allow. A crossover is looked for around the `frequencies`.
    pub(crate) fn holds_at_the_edge(&self, gain: &Transfer, frequencies: &[Interval<f64>]) -> bool {
        let (bound, work) = (enclose_f64(&self.bound), &mut Work::rough(1e-3, BUDGET));
        match self.measure {
            Measure::Margin(Margin::GainUp) if bound.low > 1.0 => fails_halfway(gain, &self.bound, work),
            Measure::Margin(Margin::GainDown) if 0.0 < bound.low && bound.high < 1.0 => {
                fails_halfway(gain, &self.bound, work)
            }
            Measure::Margin(Margin::Phase) => {
                self.least_distance().is_some_and(|chord| crosses_within(gain, &chord, frequencies, work))
            }
            _ => false,
        }
    }

    /// The claim holds of a loop that has a crossover nearer to −1 than this.
    pub(crate) fn least_distance(&self) -> Option<Interval<f64>> {
        let bound = enclose_f64(&self.bound);
        match self.measure {
            // The chord of the angle.
            Measure::Margin(Margin::Phase) if 0.0 < bound.low && bound.high <= 180.0 => {
                Some((bound * f64::pi(0) / Interval::whole(360)).sin_cos().0 * Interval::whole(2))
            }
            // At a crossover both sensitivities are the inverse of the distance.
            Measure::Peak(_) if bound.is_positive() && self.weight.is_none() => {
                Some(Interval::whole(1) / bound)
            }
            _ => None,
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

/// A loop gain k·N/D whose D vanishes at 0 to some order, and whose N does not.
pub(crate) struct Integrating {
    numerator: Quasi,
    denominator: Quasi,
    order: usize,
}

impl Integrating {
    /// For a loop whose one free gain multiplies the whole controller.
    pub(crate) fn of(feedback: &Loop) -> Option<Self> {
        let [gain] = feedback.controller.free()[..] else { return None };
        let Transfer { numerator: fixed, denominator } = feedback.gain();
        let numerator = feedback.per_gain(gain);
        let order = denominator.terms().iter().map(|term| term.poly.order_at_zero()).min()?;
        let passes_zero = enclose_f64(&numerator.at_zero()).sign().is_some();
        (fixed.is_zero() && order > 0 && passes_zero).then_some(Self { numerator, denominator, order })
    }

    /// Whether each gain of the cell is 0, and so not stable, or has a crossover nearer to −1 than `distance`.
    ///
    /// The loop gain falls from infinity to below 1 between 0 and one of the `frequencies`, and on all
    /// of that stretch its direction is within the distance of −1.
    pub(crate) fn crosses_within(
        &self,
        cell: &Interval<f64>,
        distance: &Interval<f64>,
        frequencies: &[Interval<f64>],
    ) -> bool {
        let sign = match (cell.low >= 0.0, cell.high <= 0.0) {
            (true, _) => 1,
            (false, true) => -1,
            (false, false) => return false,
        };
        let work = Work::rough(1e-3, BUDGET);
        let lowered = self.denominator.quotient(&Poly::monomial(self.order));
        let Some(lowered) = lowered else { return false };
        let [above, below, rest] =
            [&self.numerator, &self.denominator, &lowered].map(|it| Response::<f64>::new(it, &work));
        let quarter_turns = Complex::new(Interval::whole(0), Interval::whole(1)).power(self.order as u32);
        // Two directions are nearer than d if the cosine between them is above 1 − d²/2.
        let least_cosine = Interval::whole(1) - distance.square() * Interval::exactly(0.5);
        frequencies.iter().filter(|omega| omega.is_positive()).any(|omega| {
            let band = omega.hull(&Interval::whole(0));
            let (top, bottom) = (above.on_axis(&band), rest.on_axis(&band) * &quarter_turns);
            let cosine = top.along(&bottom).signed(-sign) / (top.size() * bottom.size());
            let has_crossed =
                (above.on_axis(omega).size() * cell.abs()).is_below(&below.on_axis(omega).size());
            has_crossed && least_cosine.is_below(&cosine)
        })
    }
}

/// A loop gain k·N/D without a delay that tends to 0. Its inverse at 1/s integrates, with the gain 1/k.
pub(crate) struct RollingOff(Integrating);

impl RollingOff {
    /// For a loop whose one free gain multiplies the whole controller.
    pub(crate) fn of(feedback: &Loop) -> Option<Self> {
        let [gain] = feedback.controller.free()[..] else { return None };
        let Transfer { numerator: fixed, denominator } = feedback.gain();
        let numerator = feedback.per_gain(gain).polynomial()?;
        let denominator = denominator.polynomial()?;
        let degree = denominator.degree();
        let keeps_degree = enclose_f64(&denominator.lead()).sign().is_some();
        (fixed.is_zero() && numerator.degree() < degree && keeps_degree).then(|| {
            Self(Integrating {
                numerator: denominator.reversed(degree).into(),
                denominator: numerator.reversed(degree).into(),
                order: degree - numerator.degree(),
            })
        })
    }

    /// Whether each gain of the cell, which may be unbounded, has a crossover nearer to −1 than `distance`.
    pub(crate) fn crosses_within(
        &self,
        cell: &Interval<f64>,
        distance: &Interval<f64>,
        frequencies: &[Interval<f64>],
    ) -> bool {
        let inverse = |value: &Interval<f64>| Interval::whole(1) / value;
        let Some(sign) = cell.sign() else { return false };
        let nearest = Interval::exactly(cell.abs().low);
        let inverses = inverse(&nearest).hull(&Interval::whole(0)).signed(sign);
        let frequencies: Vec<_> = frequencies.iter().map(inverse).collect();
        self.0.crosses_within(&inverses, distance, &frequencies)
    }
}
