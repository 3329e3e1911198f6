//! The crossover frequencies of a stable loop, and its phase and delay margins.

use super::Measurement;
use super::response::Response;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, all_zeros, polynomial_zeros};
use crate::trusted::kernel::count::{by_delay, chain};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::Transfer;

/// A frequency at which the loop gain has size 1.
pub(crate) struct Crossover<R> {
    pub(crate) frequency: Interval<R>,
    /// The argument of the loop gain, strictly between −π and π.
    phase: Interval<R>,
}

impl<R: Real> Crossover<R> {
    pub(crate) fn phase_margin(&self, work: &Work) -> Interval<R> {
        (Interval::whole(1) - self.phase.abs() / R::pi(work.bits)) * Interval::whole(180)
    }

    /// The extra delay that turns the loop gain onto −1.
    pub(crate) fn delay_margin(&self, work: &Work) -> Interval<R> {
        (&self.phase + R::pi(work.bits)) / &self.frequency
    }
}

fn excess(gain: &Transfer) -> Wave {
    Wave::excess(&gain.denominator, &gain.numerator)
}

/// Every crossover, ascending.
pub(crate) fn crossovers<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<Vec<Crossover<R>>> {
    let excess = excess(gain);
    require(!excess.is_zero(), "the loop gain has size 1 at every frequency")?;
    let zeros = match all_zeros::<R>(&excess, work) {
        Err(Failure::Tail) => all_zeros(&excess.negated(), work),
        zeros => zeros,
    };
    let [above, below] = [&gain.numerator, &gain.denominator].map(|part| Response::<R>::new(part, work));
    let crossover = |(frequency, _): (Interval<R>, i32)| {
        let phase = (above.on_axis(&frequency) * below.on_axis(&frequency).conjugate()).argument();
        Ok(Crossover { phase: phase.ok_or(Failure::Precision("the phase at a crossover"))?, frequency })
    };
    zeros?.list.into_iter().map(crossover).collect()
}

fn least<R: Real>(crossovers: &[Crossover<R>], margin: impl Fn(&Crossover<R>) -> Interval<R>) -> Measurement {
    let margins: Vec<_> = crossovers.iter().map(margin).collect();
    let Some(least) = margins.iter().cloned().reduce(|a, b| a.min(&b)) else {
        return Measurement::at(Value::infinite(1), None);
    };
    let places = crossovers.iter().zip(&margins).filter(|(_, margin)| margin.meets(&least));
    let place = places.map(|(crossover, _)| crossover.frequency.clone()).reduce(|a, b| a.hull(&b));
    Measurement::at(Value::within(&least), place.as_ref().map(Value::within))
}

pub(crate) fn phase_margin<R: Real>(crossovers: &[Crossover<R>], work: &Work) -> Measurement {
    least(crossovers, |crossover| crossover.phase_margin(work))
}

/// Whether the gain at high frequency is 1 or more, so that any extra delay ends stability.
pub(super) fn has_no_delay_margin(gain: &Transfer) -> Checked<bool> {
    if gain.numerator.degree() < gain.denominator.degree() {
        return Ok(false);
    }
    let beyond = gain.denominator.terms().iter().fold(Number::ONE, |sum, term| sum + &term.delay);
    Ok(chain(&by_delay(&(&gain.denominator + gain.numerator.delayed(&beyond)))?)?.is_some())
}

pub(crate) fn delay_margin<R: Real>(
    gain: &Transfer,
    crossovers: &[Crossover<R>],
    work: &Work,
) -> Checked<Measurement> {
    Ok(match has_no_delay_margin(gain)? {
        true => Measurement::at(Value::exactly(&Number::ZERO, work), Some(Value::infinite(1))),
        false => least(crossovers, |crossover| crossover.delay_margin(work)),
    })
}

/// Whether each crossover's phase margin is exactly `degrees` or plainly another. Algebra settles that
/// without a delay, for the angles whose squared cosine is rational.
pub(crate) fn phase_margin_is<R: Real>(
    gain: &Transfer,
    crossovers: &[Crossover<R>],
    degrees: &Number,
    work: &mut Work,
) -> Option<()> {
    let &Number::Whole(whole) = degrees else { return None };
    let quarters = [(0, 4), (30, 3), (45, 2), (60, 1), (90, 0)]
        .into_iter()
        .find(|(angle, _)| [*angle, 180 - angle].contains(&whole))?
        .1;
    let real = Wave::real(&(&gain.numerator * gain.denominator.mirrored())).polynomial()?;
    let size = Wave::excess(&gain.denominator, &Quasi::default()).polynomial()?;
    let at_the_angle = real.power(2) - size.power(2).scaled(&Number::fraction(quarters, 4));
    let squares =
        polynomial_zeros::<R>(&at_the_angle.common_divisor(&excess(gain).polynomial()?), work).ok()?.list;
    let meeting =
        |square: &Interval<R>| crossovers.iter().filter(|it| it.frequency.square().meets(square)).count();
    let is_shared = |it: &Crossover<R>| {
        squares.iter().any(|(square, _)| it.frequency.square().meets(square) && meeting(square) == 1)
    };
    let mut near = crossovers.iter().filter(|it| it.phase_margin(work).meets(&Interval::whole(whole)));
    near.all(|it| is_shared(it) && it.phase_margin(work).width() < R::exactly(1.0)).then_some(())
}
