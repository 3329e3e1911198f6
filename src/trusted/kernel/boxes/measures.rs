//! Bounds on a measure that hold for every plant of a box (`docs/theory/boxes.md#requirements`).

use super::exclusion::{peak_below, phase_margin_above, stable_throughout};
use super::shortfall::{Shortfall, cell_by_cell, enclosed_gain};
use super::space::Space;
use crate::trusted::algebra::{Decimal, Number, Recipe, enclose_f64, sign_of};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::audit::shifted;
use crate::trusted::kernel::count::is_ill_posed;
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Gain, Margin, Measure, Peak, Requirement, System, Transfer};

/// Proves that the loop with this loop gain is stable for every plant.
pub(crate) fn closes_stable(space: &Space, gain: &Transfer, work: &mut Work) -> Checked<()> {
    let delta = gain.closed();
    let is_open = gain.numerator.is_zero();
    require(is_open || !is_ill_posed(gain, &delta), "the loop gain tends to −1")?;
    let rolls_off = is_open || gain.numerator.degree() < gain.denominator.degree();
    stable_throughout(space, &delta, rolls_off, work)
}

/// Proves that every plant's measure is on the required side of `bound`. A peak that must be high is
/// looked for at the `frequencies`.
pub(crate) fn holds_throughout(
    space: &Space,
    system: &System,
    requirement: &Requirement,
    bound: &Number,
    frequencies: &[Decimal],
    work: &mut Work,
) -> Checked<()> {
    let measure = requirement.measure;
    if let Measure::Gain(gain) = measure {
        return gain_within(space, system, gain, requirement.at_least, bound, work);
    }
    let gain = system.loop_gain();
    // An unstable loop has a decay rate, but no margins.
    if measure != Measure::DecayRate {
        closes_stable(space, &gain, work)?;
    }
    if requirement.at_least == measure.is_better_large() {
        return no_worse_than(space, &gain, measure, bound, work);
    }
    let claim = Shortfall { measure, bound: bound.clone(), weight: None };
    let over = enclosed_gain(&gain, &space.names);
    let frequencies: Vec<_> = frequencies.iter().map(|omega| enclose_f64(&omega.number())).collect();
    let cost = 30_000 + 500 * frequencies.len();
    cell_by_cell(space, cost, |ranges| claim.holds(&over(ranges), &frequencies), work)
}

/// Proves that a measure is at `bound` or on its safe side. Every plant is known to be stable, unless
/// the measure is the decay rate.
pub(crate) fn no_worse_than(
    space: &Space,
    gain: &Transfer,
    measure: Measure,
    bound: &Number,
    work: &mut Work,
) -> Checked<()> {
    let side_of = |edge: &Number| {
        sign_of(&(bound - edge))
            .ok_or(Failure::Hypothesis("the bound cannot be told from the edge of stability"))
    };
    let denominator = gain.denominator.clone();
    match measure {
        // Any stable loop meets these.
        Measure::Margin(Margin::GainUp) if side_of(&Number::ONE)? <= 0 => Ok(()),
        Measure::Margin(Margin::GainDown) if side_of(&Number::ONE)? >= 0 => Ok(()),
        Measure::Margin(Margin::Delay) if side_of(&Number::ZERO)? <= 0 => Ok(()),
        // D + k·N is stable for every k from 1 to the bound.
        Measure::Margin(Margin::GainUp | Margin::GainDown) => {
            let (space, factor) = space.extended(&Number::ONE, bound);
            closes_stable(&space, &Transfer { numerator: gain.numerator.scaled(&factor), denominator }, work)
        }
        // D + N·e^(−τs) is stable for every τ from 0 to the bound.
        Measure::Margin(Margin::Delay) => {
            let (space, delay) = space.extended(&Number::ZERO, bound);
            closes_stable(&space, &Transfer { numerator: gain.numerator.delayed(&delay), denominator }, work)
        }
        // δ(s − bound) is stable.
        Measure::DecayRate => {
            let numerator = shifted(&gain.numerator, &-bound, work)?;
            let denominator = shifted(&denominator, &-bound, work)?;
            closes_stable(space, &Transfer { numerator, denominator }, work)
        }
        Measure::Margin(Margin::Phase) => phase_margin_above(space, gain, bound, work),
        Measure::Peak(Peak::Sensitivity) => peak_below(space, gain, true, bound, work),
        Measure::Peak(Peak::Complementary) => peak_below(space, gain, false, bound, work),
        Measure::Gain(_) => Err(Failure::Hypothesis("a gain has no safe side")),
    }
}

/// Proves that a gain of the parallel form is at least `bound` for every plant, or at most.
fn gain_within(
    space: &Space,
    system: &System,
    gain: Gain,
    at_least: bool,
    bound: &Number,
    work: &mut Work,
) -> Checked<()> {
    let value = system.as_loop().and_then(|feedback| feedback.controller.parallel().value(gain).cloned());
    let value = value.unwrap_or(Number::ZERO);
    let room = if at_least { value - bound } else { bound - value };

    // A gain that is linear in one name is worst at an end of its range, where algebra settles a tie.
    for name in &space.context.problem.uncertain {
        let slope = room.derivative(&name.name);
        let rest = &room - &slope * Number::symbol(&name.name);
        if sign_of(&slope).is_some() && !rest.mentions(&|_| true) {
            let holds_at = |end: &Number| sign_of(&(&rest + &slope * end)) >= Some(0);
            return require(holds_at(&name.low) && holds_at(&name.high), "a gain is past its bound");
        }
    }
    let room = Recipe::<f64>::new(&room, &space.names, f64::MANTISSA_DIGITS);
    cell_by_cell(space, 200, |ranges| room.at(ranges).low >= 0.0, work)
}
