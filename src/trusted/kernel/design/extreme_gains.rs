//! Crossovers near −1, for a single gain that is arbitrarily small or arbitrarily large.

use super::edge::one_try;
use crate::trusted::algebra::{Poly, Quasi, enclose_f64};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::model::{Loop, Transfer};

/// N/D, if the loop gain is k·N/D: the one free gain k multiplies the whole controller.
fn per_unit_gain(feedback: &Loop) -> Option<Transfer> {
    let [gain] = feedback.controller.free()[..] else { return None };
    let Transfer { numerator: fixed, denominator } = feedback.gain();
    if !fixed.is_zero() {
        return None;
    }
    Some(Transfer { numerator: feedback.per_gain(gain), denominator })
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
        let Transfer { numerator, denominator } = per_unit_gain(feedback)?;
        let order = denominator.terms().iter().map(|term| term.poly.order_at_zero()).min()?;
        let may_cancel = enclose_f64(&numerator.at_zero()).sign().is_none();
        if order == 0 || may_cancel {
            return None;
        }
        Some(Self { numerator, denominator, order })
    }

    /// Whether each gain of the cell is 0, and so not stable, or has a crossover nearer to −1 than `distance`.
    ///
    /// The loop gain falls from infinity to below 1 between 0 and one of the `frequencies`, and on all
    /// of that stretch its direction is within the distance of −1.
    ///
    /// Proof: docs/theory/design.md#optima.
    pub(crate) fn crosses_within(
        &self,
        cell: &Interval<f64>,
        distance: &Interval<f64>,
        frequencies: &[Interval<f64>],
    ) -> bool {
        let sign = if cell.low >= 0.0 {
            1
        } else if cell.high <= 0.0 {
            -1
        } else {
            return false;
        };
        let work = one_try();
        let numerator = Response::<f64>::new(&self.numerator, &work);
        let denominator = Response::<f64>::new(&self.denominator, &work);

        // D = sᵐ·E, so D(jω) points the way of jᵐ·E(jω), which keeps a direction down to ω = 0.
        let Some(lowered) = self.denominator.quotient(&Poly::monomial(self.order)) else { return false };
        let lowered = Response::<f64>::new(&lowered, &work);
        let quarter_turns = Complex::new(Interval::whole(0), Interval::whole(1)).power(self.order as u32);

        // Two directions are nearer than d if the cosine between them is above 1 − d²/2.
        let least_cosine = Interval::whole(1) - distance.square() * Interval::exactly(0.5);
        for omega in frequencies.iter().filter(|omega| omega.is_positive()) {
            // The cosine between k·N/D and −1 is −sign(k)·Re(N·conj D)/(|N|·|D|).
            let band = omega.hull(&Interval::whole(0));
            let above = numerator.on_axis(&band);
            let below = lowered.on_axis(&band) * &quarter_turns;
            let cosine = above.along(&below).signed(-sign) / (above.size() * below.size());

            // |k·N| < |D| at the end of the band.
            let size = numerator.on_axis(omega).size() * cell.abs();
            let has_crossed = size.is_below(&denominator.on_axis(omega).size());
            if has_crossed && least_cosine.is_below(&cosine) {
                return true;
            }
        }
        false
    }
}

/// A loop gain k·N/D without a delay that tends to 0.
pub(crate) struct RollingOff {
    /// Its inverse at 1/s, which has the gain 1/k.
    inverse: Integrating,
}

impl RollingOff {
    /// For a loop whose one free gain multiplies the whole controller.
    pub(crate) fn of(feedback: &Loop) -> Option<Self> {
        let gain = per_unit_gain(feedback)?;
        let numerator = gain.numerator.polynomial()?;
        let denominator = gain.denominator.polynomial()?;
        let degree = denominator.degree();
        let may_lose_degree = enclose_f64(&denominator.lead()).sign().is_none();
        if numerator.degree() >= degree || may_lose_degree {
            return None;
        }
        let inverse = Integrating {
            numerator: denominator.reversed(degree).into(),
            denominator: numerator.reversed(degree).into(),
            order: degree - numerator.degree(),
        };
        Some(Self { inverse })
    }

    /// Whether each gain of the cell, which may be unbounded, has a crossover nearer to −1 than `distance`.
    ///
    /// Proof: docs/theory/design.md#optima.
    pub(crate) fn crosses_within(
        &self,
        cell: &Interval<f64>,
        distance: &Interval<f64>,
        frequencies: &[Interval<f64>],
    ) -> bool {
        let Some(sign) = cell.sign() else { return false };
        let reciprocal = |value: &Interval<f64>| Interval::whole(1) / value;

        // 1/k lies between 0 and its value at the gain that is nearest to 0.
        let least_size = Interval::exactly(cell.abs().low);
        let gains = reciprocal(&least_size).hull(&Interval::whole(0)).signed(sign);
        let frequencies: Vec<_> = frequencies.iter().map(reciprocal).collect();
        self.inverse.crosses_within(&gains, distance, &frequencies)
    }
}
