//! Bounds on a measure that hold for every plant of a box.

use super::enclosure::{enclosed_channel, recipe};
use super::linear::Linear;
use super::margins::{peak_below, phase_margin_above};
use super::shortfall::Shortfall;
use super::space::{Space, is_not_negative};
use super::stability::closes_stable;
use super::sweep::cell_by_cell;
use crate::trusted::algebra::{Decimal, Number, enclose_f64, sign_of};
use crate::trusted::kernel::audit::shifted;
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{
    Channel, Controller, Frequency, Gain, Margin, Measure, Requirement, System, Transfer,
};

/// Roughly the operations in a rule for one loop on one cell,
const SHORTFALL_COST: usize = 30_000;
/// and in each frequency at which it looks for a peak.
const FREQUENCY_COST: usize = 500;
/// Roughly the operations in enclosing a gain on one cell.
const GAIN_COST: usize = 200;

/// Proves that every plant's measure is on the required side of `bound`. A peak that must be high is
/// looked for at the `frequencies`.
///
/// Proof: docs/theory/boxes.md#requirements.
pub(crate) fn holds_throughout(
    space: &Space,
    system: &System,
    requirement: &Requirement,
    bound: &Number,
    frequencies: &[Decimal],
    work: &mut Work,
) -> Checked<()> {
    let needs_stability = match requirement.measure {
        // An unstable loop has gains and a decay rate, but no margins and no peaks.
        Measure::Gain(_) | Measure::DecayRate => false,
        Measure::Margin(_)
        | Measure::Peak(_)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::Step(_) => true,
    };
    if needs_stability {
        closes_stable(space, &system.loop_gain(), work)?;
    }
    holds_if_stable(space, system, requirement, bound, frequencies, work)
}

/// The same, where every plant is known to be stable.
pub(crate) fn holds_if_stable(
    space: &Space,
    system: &System,
    requirement: &Requirement,
    bound: &Number,
    frequencies: &[Decimal],
    work: &mut Work,
) -> Checked<()> {
    let measure = requirement.measure;
    if let Measure::Gain(gain) = measure {
        return gain_within(
            space,
            system.as_loop().map(|feedback| &feedback.controller),
            gain,
            requirement.at_least,
            bound,
            work,
        );
    }
    let channel =
        system.channel(measure).ok_or(Failure::Hypothesis("the loop does not have this measure"))?;
    if measure == Measure::Frequency(Frequency::Bandwidth)
        && let Some(feedback) = system.as_loop()
    {
        // The channel is divided by this, which may cancel where it is 0.
        let at_zero = recipe(&feedback.setpoint_path().at_zero(), &space.names);
        cell_by_cell(space, GAIN_COST, |cell| at_zero.at(cell).abs().is_positive(), work)?;
    }
    let asks_for_the_safe_side = requirement.at_least == measure.is_better_large();
    if asks_for_the_safe_side {
        no_worse_than(space, &channel, measure, bound, work)
    } else {
        no_better_than(space, &channel, measure, bound, frequencies, work)
    }
}

/// Proves that a measure is at `bound` or on its safe side. Every plant is known to be stable, unless
/// the measure is the decay rate.
///
/// Proof: docs/theory/boxes.md#requirements.
pub(crate) fn no_worse_than(
    space: &Space,
    channel: &Channel,
    measure: Measure,
    bound: &Number,
    work: &mut Work,
) -> Checked<()> {
    let gain = &channel.gain;
    match measure {
        Measure::Margin(margin) => margin_no_worse_than(space, gain, margin, bound, work),
        Measure::Peak(_) => peak_below(space, channel, bound, work),
        Measure::DiskMargin => match bound.inverse() {
            Some(peak) if sign_of(bound) != Some(-1) => peak_below(space, channel, &peak, work),
            // No disk margin is negative.
            Some(_) | None => Ok(()),
        },
        Measure::Frequency(_) => {
            let claim = Shortfall { measure, bound: bound.clone(), weight: None };
            let over = enclosed_channel(channel, &space.names);
            cell_by_cell(space, SHORTFALL_COST, |cell| claim.is_exceeded(&over(cell)), work)
        }
        Measure::DecayRate => {
            // δ(s − bound) is stable.
            let numerator = shifted(&gain.numerator, &-bound, work)?;
            let denominator = shifted(&gain.denominator, &-bound, work)?;
            closes_stable(space, &Transfer { numerator, denominator }, work)
        }
        Measure::Gain(_) => Err(Failure::Hypothesis("a gain has no safe side")),
        Measure::Step(_) => Err(Failure::Hypothesis("a step response has a rule of its own")),
    }
}

/// Every plant is known to be stable, which already meets a bound that asks for no change of the loop.
fn margin_no_worse_than(
    space: &Space,
    gain: &Transfer,
    margin: Margin,
    bound: &Number,
    work: &mut Work,
) -> Checked<()> {
    let side_of = |edge: &Number| {
        sign_of(&(bound - edge))
            .ok_or(Failure::Hypothesis("the bound cannot be told from the edge of stability"))
    };
    match margin {
        Margin::GainUp => {
            if side_of(&Number::ONE)? > 0 {
                stable_for_factors(space, gain, bound, work)?;
            }
        }
        Margin::GainDown => {
            if side_of(&Number::ONE)? < 0 {
                stable_for_factors(space, gain, bound, work)?;
            }
        }
        Margin::Delay => {
            if side_of(&Number::ZERO)? > 0 {
                stable_for_delays(space, gain, bound, work)?;
            }
        }
        Margin::Phase => phase_margin_above(space, gain, bound, work)?,
    }
    Ok(())
}

/// Proves that D + k·N is stable for every k from 1 to the bound.
fn stable_for_factors(space: &Space, gain: &Transfer, bound: &Number, work: &mut Work) -> Checked<()> {
    let (space, factor) = space.extended(&Number::ONE, bound);
    let scaled =
        Transfer { numerator: gain.numerator.scaled(&factor), denominator: gain.denominator.clone() };
    closes_stable(&space, &scaled, work)
}

/// Proves that D + N·e^(−τs) is stable for every τ from 0 to the bound.
fn stable_for_delays(space: &Space, gain: &Transfer, bound: &Number, work: &mut Work) -> Checked<()> {
    let (space, delay) = space.extended(&Number::ZERO, bound);
    let delayed =
        Transfer { numerator: gain.numerator.delayed(&delay), denominator: gain.denominator.clone() };
    closes_stable(&space, &delayed, work)
}

/// Proves that a measure is at `bound` or on its unsafe side, by a rule for one loop on each cell.
fn no_better_than(
    space: &Space,
    channel: &Channel,
    measure: Measure,
    bound: &Number,
    frequencies: &[Decimal],
    work: &mut Work,
) -> Checked<()> {
    let claim = Shortfall { measure, bound: bound.clone(), weight: None };
    let over = enclosed_channel(channel, &space.names);
    let frequencies: Vec<_> = frequencies.iter().map(|omega| enclose_f64(&omega.number())).collect();
    let cost = SHORTFALL_COST + FREQUENCY_COST * frequencies.len();
    cell_by_cell(space, cost, |cell| claim.holds(&over(cell), &frequencies), work)
}

/// Proves that a gain of the parallel form is at least `bound` for every plant, or at most.
pub(crate) fn gain_within(
    space: &Space,
    controller: Option<&Controller>,
    gain: Gain,
    at_least: bool,
    bound: &Number,
    work: &mut Work,
) -> Checked<()> {
    let value = controller.and_then(|controller| controller.parallel().value(gain).cloned());
    let value = value.unwrap_or(Number::ZERO);
    let room = if at_least { value - bound } else { bound - value };

    // A gain that is linear in one name is worst at an end of its range, where algebra settles a tie.
    for uncertain in &space.context.problem.uncertain {
        if let Some(room) = Linear::in_name(&room, &uncertain.name) {
            let holds =
                is_not_negative(&room.at(&uncertain.low)) && is_not_negative(&room.at(&uncertain.high));
            return require(holds, "a gain is past its bound");
        }
    }
    let room = recipe(&room, &space.names);
    cell_by_cell(space, GAIN_COST, |cell| room.at(cell).low >= 0.0, work)
}
