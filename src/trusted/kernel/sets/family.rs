//! Characteristic functions that are linear in some gains.

use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Dominance, Part, Wave};
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::{Gain, Loop};

/// δ = base + Σ gainᵢ·shapeᵢ·carrier.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub(crate) base: Quasi,
    pub(crate) carrier: Quasi,
    pub(crate) shapes: Vec<Poly>,
    /// The degree of the loop gain's denominator. A δ of lower degree is ill-posed.
    pub(crate) degree: usize,
}

impl Family {
    /// The loop with its free gains: one of any kind, or several of a PID without a filter.
    /// With a decay rate σ it is δ(s − σ), and then several gains are those of the shifted controller.
    pub(crate) fn of(feedback: &Loop, decay_rate: Option<&Number>) -> Self {
        let gain = feedback.gain();
        let free = feedback.controller.free();
        let shape = |gain: &Gain| feedback.controller.per_gain(*gain);
        let (carrier, shapes) = match &free[..] {
            [only] => (feedback.per_gain(*only), vec![Poly::whole(1)]),
            several => (feedback.plant.numerator.clone(), several.iter().map(shape).collect()),
        };
        let family = Self { base: gain.closed(), carrier, shapes, degree: gain.denominator.degree() };
        match decay_rate {
            Some(rate) => family.shifted(&-rate),
            None => family,
        }
    }

    pub(crate) fn shifted(&self, by: &Number) -> Self {
        Self { base: self.base.shifted(by), carrier: self.carrier.shifted(by), ..self.clone() }
    }

    /// What the gain with this index multiplies.
    pub(crate) fn direction(&self, index: usize) -> Quasi {
        Quasi::from(self.shapes[index].clone()) * &self.carrier
    }

    pub(crate) fn directions(&self) -> Vec<Quasi> {
        (0..self.shapes.len()).map(|index| self.direction(index)).collect()
    }

    /// δ at these gains. Missing ones are zero.
    pub(crate) fn at(&self, gains: &[Number]) -> Quasi {
        let mut delta = self.base.clone();
        for (direction, gain) in self.directions().iter().zip(gains) {
            delta = delta + direction.scaled(gain);
        }
        delta
    }

    /// Whether the first gain moves the other part of δ(jω) than the last one does, as kp does.
    pub(crate) fn leads_with_kp(&self) -> bool {
        let part = |shape: &Poly| Part::of_power(shape.degree());
        self.shapes.first().map(part) != self.shapes.last().map(part)
    }

    pub(crate) fn with_shapes(&self, shapes: &[Poly]) -> Self {
        Self { shapes: shapes.to_vec(), ..self.clone() }
    }

    pub(super) fn without_first_gain(&self) -> Self {
        self.with_shapes(&self.shapes[1..])
    }

    pub(crate) fn without_last_gain(&self) -> Self {
        self.with_shapes(&self.shapes[..self.shapes.len().saturating_sub(1)])
    }

    /// The family of one gain that is at `from` for 0 and moves by `step` per unit.
    pub(crate) fn along(&self, from: &[Number], step: &[Number]) -> Self {
        // The base is left out, not subtracted: an inexact one would not cancel, and would hide the delay.
        let carrier = Self { base: Quasi::default(), ..self.clone() }.at(step);
        Self { base: self.at(from), carrier, shapes: vec![Poly::whole(1)], degree: self.degree }
    }

    /// The delay of the plant, which is zero if it has none.
    pub(crate) fn delay(&self) -> Number {
        self.carrier.terms().first().map_or(Number::ZERO, |term| term.delay.clone())
    }

    /// The factor that δ is multiplied by on the axis: the conjugate of the carrier, less the carrier's
    /// zeros there. What is divided out is real or imaginary on the axis, and is returned too.
    pub(crate) fn multiplier(&self) -> (Quasi, Poly) {
        let mirror = Quasi::common_factor([&self.carrier]).mirror_factor();
        match self.carrier.quotient(&mirror) {
            Some(rest) => (rest.mirrored(), mirror),
            None => (self.carrier.mirrored(), Poly::whole(1)),
        }
    }

    /// Proves for given gains and frequency that from there on δ's undelayed term outweighs the rest.
    ///
    /// Proof: docs/theory/sets.md#the-signature-formula.
    pub(crate) fn inner_bound<R: Real>(
        &self,
        work: &Work,
    ) -> impl Fn(&[Interval<R>], &R, &mut Work) -> Checked<()> + use<R> {
        let delay = self.delay();
        let undelayed = work.poly::<R>(&self.base.part(&Number::ZERO));
        let fixed = work.poly::<R>(&self.base.part(&delay));
        let per_gain: Vec<_> =
            self.directions().iter().map(|direction| work.poly::<R>(&direction.part(&delay))).collect();
        move |gains, from, work| {
            if delay.is_zero() {
                return Ok(());
            }
            let mut delayed = fixed.clone();
            for (poly, gain) in per_gain.iter().zip(gains) {
                delayed = delayed + poly.scaled(gain);
            }
            work.spend(2 * (undelayed.degree() + 1).pow(2))?;
            Dominance::new(&undelayed, [&delayed]).beyond(from, work)
        }
    }

    /// With a delay: proves from a frequency on that δ at these gains, times the multiplier, only turns left.
    ///
    /// Proof: docs/theory/sets.md#the-signature-formula.
    pub(crate) fn outer_bound<R: Real>(
        &self,
        gains: &[Number],
        work: &Work,
    ) -> impl Fn(&R, &mut Work) -> Checked<()> + use<R> {
        let turns_left = if self.delay().is_zero() {
            None
        } else {
            let (multiplier, _) = self.multiplier();
            Some(Wave::turning(&(self.at(gains) * multiplier)).positive_tail(work))
        };
        move |from, work| match &turns_left {
            Some(turns_left) => turns_left(from, work),
            None => Ok(()),
        }
    }
}
