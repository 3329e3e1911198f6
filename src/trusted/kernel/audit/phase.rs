//! The crossover frequencies of a stable loop, and its phase and delay margins.

use super::measurement::Measurement;
use super::response::Response;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, Zeros, all_zeros, polynomial_zeros};
use crate::trusted::kernel::count::{by_delay, chain};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::Transfer;

/// A margin of θ is told from one of 180° − θ if its enclosure is narrower than so many degrees.
const WIDEST_TIE: f64 = 1.0;

/// A frequency at which the loop gain has size 1.
pub(crate) struct Crossover<R> {
    pub(crate) frequency: Interval<R>,
    /// The argument of the loop gain, strictly between −π and π.
    pub(crate) phase: Interval<R>,
}

impl<R: Real> Crossover<R> {
    /// 180°·(1 − |φ|/π).
    pub(crate) fn phase_margin(&self, work: &Work) -> Interval<R> {
        (Interval::whole(1) - self.phase.abs() / R::pi(work.bits)) * Interval::whole(180)
    }

    /// (φ + π)/ω, the extra delay that turns the loop gain onto −1.
    pub(crate) fn delay_margin(&self, work: &Work) -> Interval<R> {
        (&self.phase + R::pi(work.bits)) / &self.frequency
    }
}

/// |D|² − |N|², whose zeros are the crossovers.
fn excess(gain: &Transfer) -> Wave {
    Wave::excess(&gain.denominator, &gain.numerator)
}

/// Every positive zero of |D|² − |N|², with its signs.
pub(super) fn sizes_of_one<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<Zeros<R>> {
    let excess = excess(gain);
    require(!excess.is_zero(), "the loop gain has size 1 at every frequency")?;
    match all_zeros::<R>(&excess, work) {
        // The loop gain may end up above 1.
        Err(Failure::Tail) => Ok(all_zeros(&excess.negated(), work)?.negated()),
        outcome => outcome,
    }
}

/// Every crossover, ascending.
///
/// Proof: docs/theory/margins.md#phase-and-delay-margins.
pub(crate) fn crossovers<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<Vec<Crossover<R>>> {
    let zeros = sizes_of_one::<R>(gain, work)?;
    let numerator = Response::<R>::new(&gain.numerator, work);
    let denominator = Response::<R>::new(&gain.denominator, work);
    let mut found = Vec::with_capacity(zeros.list.len());
    for (frequency, _) in zeros.list {
        // arg(N/D) = arg(N·conj D).
        let product = numerator.on_axis(&frequency) * denominator.on_axis(&frequency).conjugate();
        let phase = product.argument().ok_or(Failure::Precision("the phase at a crossover"))?;
        found.push(Crossover { frequency, phase });
    }
    Ok(found)
}

/// The least of the crossovers' margins. Its frequency holds every crossover that may have it.
fn least<R: Real>(crossovers: &[Crossover<R>], margin: impl Fn(&Crossover<R>) -> Interval<R>) -> Measurement {
    let margins: Vec<_> = crossovers.iter().map(margin).collect();
    let Some(least) = margins.iter().cloned().reduce(|a, b| a.min(&b)) else {
        return Measurement::unlimited();
    };
    let candidates = crossovers.iter().zip(&margins).filter(|(_, margin)| margin.meets(&least));
    let frequency = candidates.map(|(crossover, _)| crossover.frequency.clone()).reduce(|a, b| a.hull(&b));
    Measurement::at(Value::within(&least), frequency.as_ref().map(Value::within))
}

/// Encloses the phase margin, given every crossover.
///
/// Proof: docs/theory/margins.md#phase-and-delay-margins.
pub(crate) fn phase_margin<R: Real>(crossovers: &[Crossover<R>], work: &Work) -> Measurement {
    least(crossovers, |crossover| crossover.phase_margin(work))
}

/// Whether the gain at high frequency is 1 or more, so that any extra delay ends stability.
pub(super) fn has_no_delay_margin(gain: &Transfer) -> Checked<bool> {
    if gain.numerator.degree() < gain.denominator.degree() {
        return Ok(false);
    }
    // An extra delay longer than all of D's keeps the terms of N apart from those of D.
    let extra = gain.denominator.terms().iter().fold(Number::ONE, |sum, term| sum + &term.delay);
    let delta = by_delay(&(&gain.denominator + gain.numerator.delayed(&extra)))?;
    Ok(chain(&delta)?.is_some())
}

/// Encloses the delay margin, given every crossover.
///
/// Proof: docs/theory/margins.md#phase-and-delay-margins.
pub(crate) fn delay_margin<R: Real>(
    gain: &Transfer,
    crossovers: &[Crossover<R>],
    work: &Work,
) -> Checked<Measurement> {
    if has_no_delay_margin(gain)? {
        return Ok(Measurement::at(Value::exactly(&Number::ZERO, work), Some(Value::infinite(1))));
    }
    Ok(least_extra_delay(crossovers, work))
}

/// The least extra delay that turns one of the crossovers onto −1.
pub(crate) fn least_extra_delay<R: Real>(crossovers: &[Crossover<R>], work: &Work) -> Measurement {
    least(crossovers, |crossover| crossover.delay_margin(work))
}

/// cos²θ, for the angles up to 180° at which it is rational.
fn squared_cosine(degrees: i32) -> Option<Number> {
    let quarters = match degrees {
        0 | 180 => 4,
        30 | 150 => 3,
        45 | 135 => 2,
        60 | 120 => 1,
        90 => 0,
        _ => return None,
    };
    Some(Number::fraction(quarters, 4))
}

/// Whether each crossover's phase margin is exactly `degrees` or plainly another. Algebra settles that
/// without a delay, for the angles whose squared cosine is rational.
///
/// Proof: docs/theory/margins.md#requirements-and-ties.
pub(crate) fn phase_margin_is<R: Real>(
    gain: &Transfer,
    crossovers: &[Crossover<R>],
    degrees: &Number,
    work: &mut Work,
) -> Option<()> {
    let &Number::Whole(degrees) = degrees else { return None };
    let squared_cosine = squared_cosine(degrees)?;

    // At a crossover, Re(N·conj D)² − |D|⁴·cos²θ vanishes if the margin is θ or 180° − θ.
    let real = Wave::real(&(&gain.numerator * gain.denominator.mirrored())).polynomial()?;
    let squared_size = Wave::excess(&gain.denominator, &Quasi::default()).polynomial()?;
    let at_the_angle = real.power(2) - squared_size.power(2).scaled(&squared_cosine);
    let shared = at_the_angle.common_divisor(&excess(gain).polynomial()?);
    let squares = polynomial_zeros::<R>(&shared, work).ok()?.list;

    // Each of those zeros is some crossover, so it is this one if it meets no other.
    let meets = |crossover: &Crossover<R>, square: &Interval<R>| crossover.frequency.square().meets(square);
    let meets_just_one =
        |square: &Interval<R>| crossovers.iter().filter(|other| meets(other, square)).count() == 1;
    for crossover in crossovers {
        let margin = crossover.phase_margin(work);
        if !margin.meets(&Interval::whole(degrees)) {
            continue;
        }
        let is_at_the_angle =
            squares.iter().any(|(square, _)| meets(crossover, square) && meets_just_one(square));
        let is_narrow = margin.width() < R::exactly(WIDEST_TIE);
        if !(is_at_the_angle && is_narrow) {
            return None;
        }
    }
    Some(())
}
