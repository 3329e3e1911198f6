//! Characteristic functions that are linear in some gains.

use crate::trusted::algebra::{Number, Poly, Quasi, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Dominance, Wave};
use crate::trusted::kernel::count::{by_delay, count, size};
use crate::trusted::kernel::{Checked, Failure, Work, require};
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

/// What algebra alone says of a family.
pub(crate) enum Outlook {
    /// No gains are stabilizing, for this reason.
    Hopeless(&'static str),
    /// Only gains whose last one is zero can be stabilizing.
    LastGainZero,
    /// The same gains stabilize this family, whose terms share no factor.
    Regular(Family),
}

impl Family {
    /// The loop with its free gains: one of any kind, or several of a PID without a filter.
    /// With a decay rate σ it is δ(s − σ), and then several gains are those of the shifted controller.
    pub(crate) fn of(feedback: &Loop, decay_rate: Option<&Number>) -> Self {
        let (gain, free) = (feedback.gain(), feedback.controller.free());
        let shape = |gain: &Gain| feedback.controller.per_gain(*gain);
        let (carrier, shapes) = match &free[..] {
            [only] => (feedback.per_gain(*only), vec![Poly::whole(1)]),
            several => (feedback.plant.numerator.clone(), several.iter().map(shape).collect()),
        };
        let family = Self { base: gain.closed(), carrier, shapes, degree: gain.denominator.degree() };
        decay_rate.map_or_else(|| family.clone(), |rate| family.shifted(&-rate))
    }

    pub(crate) fn shifted(&self, by: &Number) -> Self {
        Self { base: self.base.shifted(by), carrier: self.carrier.shifted(by), ..self.clone() }
    }

    pub(crate) fn direction(&self, index: usize) -> Quasi {
        Quasi::from(self.shapes[index].clone()) * &self.carrier
    }

    pub(crate) fn directions(&self) -> Vec<Quasi> {
        (0..self.shapes.len()).map(|index| self.direction(index)).collect()
    }

    pub(crate) fn at(&self, gains: &[Number]) -> Quasi {
        self.directions()
            .iter()
            .zip(gains)
            .fold(self.base.clone(), |sum, (direction, gain)| sum + direction.scaled(gain))
    }

    /// Whether the first gain moves the other part of δ(jω) than the last one does, as kp does.
    pub(crate) fn leads_with_kp(&self) -> bool {
        let parity = |shape: &Poly| shape.degree() % 2;
        self.shapes.first().map(parity) != self.shapes.last().map(parity)
    }

    pub(crate) fn with_shapes(&self, shapes: &[Poly]) -> Self {
        Self { shapes: shapes.to_vec(), ..self.clone() }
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

    pub(crate) fn outlook<R: Real>(&self, work: &mut Work) -> Checked<Outlook> {
        let (delay, directions) = (self.delay(), self.directions());
        let known = |term: &crate::trusted::algebra::Term| {
            term.delay.is_zero() || crate::trusted::algebra::same(&term.delay, &delay)
        };
        require(
            self.carrier.terms().len() == 1 && self.base.terms().iter().all(known),
            "the plant does not have just one delay",
        )?;
        require(sign_of(&delay).is_some_and(|sign| sign >= 0), "the delay is not known to be positive")?;
        let all = || directions.iter().chain([&self.base]);
        if all().all(|f| f.at_zero().is_zero()) {
            return Ok(Outlook::Hopeless("a root stays at 0 whatever the gains"));
        }
        let shared = Quasi::common_factor(all());
        let shared = if self.carrier.quotient(&shared).is_some() { shared } else { Poly::whole(1) };
        if !count::<R>(&shared.clone().into(), work)?.is_stable() {
            return Ok(Outlook::Hopeless("a root that no gain moves is not stable"));
        }
        let top = directions.iter().map(Quasi::degree).max().unwrap_or(0);
        if delay.is_zero() && top.max(self.base.degree()) < self.degree {
            return Ok(Outlook::Hopeless("the loop gain tends to −1 whatever the gains"));
        }
        if !delay.is_zero() {
            if top < self.base.degree()
                && crate::trusted::kernel::count::chain(&by_delay(&self.base)?)?.is_some()
            {
                return Ok(Outlook::Hopeless("a chain of roots is unstable whatever the gains"));
            }
            if top > self.degree {
                let [others @ .., last] = &directions[..] else {
                    return Err(Failure::Hypothesis("no gain is free"));
                };
                require(
                    others.iter().chain([&self.base]).all(|f| f.degree() < top),
                    "the loop gain grows with frequency",
                )?;
                size(&last.part(&delay).lead())?;
                return Ok(Outlook::LastGainZero);
            }
        }
        let reduced = self.base.quotient(&shared).zip(self.carrier.quotient(&shared));
        let (base, carrier) = reduced.ok_or(Failure::Hypothesis("a common factor does not divide"))?;
        let degree = self.degree.saturating_sub(shared.degree());
        Ok(Outlook::Regular(Self { base, carrier, shapes: self.shapes.clone(), degree }))
    }

    /// The factor that δ is multiplied by on the axis: the conjugate of the carrier, less the carrier's
    /// zeros there. What is divided out is real or imaginary on the axis, and is returned too.
    pub(crate) fn multiplier(&self) -> (Quasi, Poly) {
        let mirror = Quasi::common_factor([&self.carrier]).mirror_factor();
        self.carrier
            .quotient(&mirror)
            .map_or((self.carrier.mirrored(), Poly::whole(1)), |rest| (rest.mirrored(), mirror))
    }

    /// Proves for given gains and frequency that from there on δ's undelayed term outweighs the rest.
    pub(crate) fn inner_bound<R: Real>(
        &self,
        work: &Work,
    ) -> impl Fn(&[Interval<R>], &R, &mut Work) -> Checked<()> + use<R> {
        let delay = self.delay();
        let (principal, fixed) =
            (work.poly::<R>(&self.base.part(&Number::ZERO)), work.poly::<R>(&self.base.part(&delay)));
        let per_gain: Vec<_> =
            self.directions().iter().map(|direction| work.poly::<R>(&direction.part(&delay))).collect();
        move |gains, from, work| {
            if delay.is_zero() {
                return Ok(());
            }
            let delayed =
                per_gain.iter().zip(gains).fold(fixed.clone(), |sum, (poly, gain)| sum + poly.scaled(gain));
            work.spend(2 * (principal.degree() + 1).pow(2))?;
            Dominance::new(&principal, [&delayed]).beyond(from, work)
        }
    }

    /// Proves from a frequency on that δ at these gains, times the multiplier, only turns left.
    pub(crate) fn outer_bound<R: Real>(
        &self,
        gains: &[Number],
        work: &Work,
    ) -> impl Fn(&R, &mut Work) -> Checked<()> + use<R> {
        let delayed = !self.delay().is_zero();
        let tail =
            delayed.then(|| Wave::turning(&(self.at(gains) * self.multiplier().0)).positive_tail(work));
        move |from, work| tail.as_ref().map_or(Ok(()), |tail| tail(from, work))
    }
}
