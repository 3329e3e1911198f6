//! Claims about every sampled loop of a box.

use std::sync::atomic::{AtomicU64, Ordering};

use super::arc::Arc;
use super::count::outside;
use super::function::{Curve, Stretch};
use super::symbolic::{Branch, Side, Spread, Symbolic};
use crate::trusted::algebra::{Number, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::boxes::{
    Condition, Cut, Jet, Ranges, Space, Verdict, gain_within, least_cut, sweep,
};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Margin, Measure, Peak, Requirement, SampledLoop};

/// What one cell of plants may spend, and what it is charged in advance.
const CELL_BUDGET: u64 = 300_000_000;
const CELL_COST: usize = 2000;
/// Duals cost about so many times what their work is counted as.
const DUAL_COST: u64 = 2;

/// A [`Spread`] on one circle.
struct Curves {
    at_the_centre: Curve<f64>,
    throughout: Curve<f64>,
    slopes: Vec<Curve<f64>>,
}

impl Curves {
    fn new(spread: &Spread, radius: &Interval<f64>) -> Self {
        Self {
            at_the_centre: spread.at_the_centre.on_circle(radius),
            throughout: spread.throughout.on_circle(radius),
            slopes: spread.slopes.iter().map(|slope| slope.on_circle(radius)).collect(),
        }
    }

    /// The angle is the jet's last coordinate.
    fn jet(&self, stretch: &Stretch<f64>, work: &mut Work) -> Checked<Jet> {
        work.spend(self.throughout.cost * (2 + self.slopes.len()) / 4)?;
        let mut slopes: Vec<_> = self.slopes.iter().map(|slope| slope.at(&stretch.all)).collect();
        let [_, along_the_arc] = self.throughout.derivatives(&stretch.all);
        slopes.push(along_the_arc.scaled(&Interval::exactly(stretch.step.abs().high)));
        Ok(Jet { centre: self.at_the_centre.at(&stretch.middle), slopes })
    }
}

/// Tests the condition all around the circle, for every plant of a cell.
///
/// Proof: docs/theory/sampled.md#boxes.
fn around(
    functions: &[Spread],
    condition: &Condition,
    radius: &Interval<f64>,
    work: &mut Work,
) -> Checked<Verdict> {
    let curves: Vec<Curves> = functions.iter().map(|function| Curves::new(function, radius)).collect();
    let mut pending = vec![Arc::<f64>::all(work)];
    while let Some(arc) = pending.pop() {
        let stretch = Stretch::on_unit_circle(&arc, work);
        let mut jets = Vec::new();
        for curve in &curves {
            jets.push(curve.jet(&stretch, work)?);
        }
        match condition.test(&jets) {
            Verdict::Passes => {}
            Verdict::Open(Cut::Along(axis)) if axis == functions[0].slopes.len() => {
                pending.extend(arc.halves("a claim about a cell", work)?);
            }
            open @ Verdict::Open(_) => return Ok(open),
        }
    }
    Ok(Verdict::Passes)
}

/// The roots outside the circle, if they are as many for every plant of the cell, or else how to cut it.
pub(super) fn count_over(
    branch: &Branch,
    radius: &Interval<f64>,
    work: &mut Work,
) -> Checked<Result<i64, Cut>> {
    let [numerator, denominator] = branch.sides();
    let delta = [numerator.mixed(1.0, &denominator, 1.0)];
    // One power of z must be the top one for every plant.
    let top = denominator.at_the_centre.top();
    let has_one_top = delta[0].at_the_centre.top() == top && delta[0].throughout.top() == top;
    let keeps_its_order =
        denominator.throughout.top() == top && denominator.throughout.lead().sign().is_some();
    require(has_one_top && keeps_its_order, "the loop gain needs a future sample, or is ill posed")?;
    Ok(match around(&delta, &Condition::NotZero, radius, work)? {
        Verdict::Passes => Ok(outside(&delta[0].at_the_centre, radius, work)?),
        Verdict::Open(cut) => Err(cut),
    })
}

/// Proves that the test passes on every branch of every cell of some subdivision.
fn on_every_branch(
    space: &Space,
    symbolic: &Symbolic,
    test: impl Fn(&Branch, &mut Work) -> Checked<Verdict> + Sync,
    work: &mut Work,
) -> Checked<()> {
    let of_cell = |cell: &Ranges, work: &mut Work| {
        let choices = match symbolic.lags(cell)? {
            Ok(choices) => choices,
            Err(axis) => return Ok(Verdict::Open(Cut::Along(axis))),
        };
        for (lags, part) in choices {
            if let open @ Verdict::Open(_) = test(&symbolic.branch(&part, &lags, work)?, work)? {
                return Ok(open);
            }
        }
        Ok(Verdict::Passes)
    };
    // Cells differ in their cost by the length of the delay, so each is charged what it took.
    let spent = AtomicU64::new(0);
    let metered = |cell: &Ranges| {
        let mut own = Work::rough(1.0, CELL_BUDGET);
        let outcome = of_cell(cell, &mut own);
        spent.fetch_add(DUAL_COST * (CELL_BUDGET - own.budget), Ordering::Relaxed);
        match outcome {
            Ok(verdict) => verdict,
            Err(Failure::Budget) => Verdict::Open(Cut::GiveUp),
            // The enclosures may just be too wide.
            Err(_) => Verdict::Open(least_cut(space, cell, |_| true).map_or(Cut::GiveUp, Cut::Along)),
        }
    };
    sweep(
        space,
        &[Vec::new()],
        |cells| (cells * CELL_COST) as u64 + spent.swap(0, Ordering::Relaxed),
        metered,
        work,
    )
}

/// Proves that every root of D + factor·N is inside the circle, for every plant.
fn inside_throughout(
    space: &Space,
    structure: &SampledLoop,
    factor: &Number,
    radius: &Interval<f64>,
    work: &mut Work,
) -> Checked<()> {
    let test = |branch: &Branch, work: &mut Work| {
        Ok(match count_over(branch, radius, work)? {
            Ok(0) => Verdict::Passes,
            // Beyond its own delays, a branch may be unstable where no plant is.
            Ok(_) => return Err(Failure::Unstable),
            Err(cut) => Verdict::Open(cut),
        })
    };
    on_every_branch(space, &Symbolic::new(structure, factor, &space.names)?, test, work)
}

/// Proof: docs/theory/sampled.md#boxes.
pub(crate) fn stable_throughout(space: &Space, structure: &SampledLoop, work: &mut Work) -> Checked<()> {
    inside_throughout(space, structure, &Number::ONE, &Interval::whole(1), work)
}

/// Proves that every plant's measure is at its bound or on the safe side of it.
///
/// Proof: docs/theory/sampled.md#boxes.
pub(crate) fn holds_throughout(
    space: &Space,
    structure: &SampledLoop,
    requirement: &Requirement,
    work: &mut Work,
) -> Checked<()> {
    // An unstable loop has gains and a decay rate, but no margins and no peaks.
    if !matches!(requirement.measure, Measure::Gain(_) | Measure::DecayRate) {
        stable_throughout(space, structure, work)?;
    }
    holds_if_stable(space, structure, requirement, work)
}

/// The same, where every plant is known to be stable.
pub(crate) fn holds_if_stable(
    space: &Space,
    structure: &SampledLoop,
    requirement: &Requirement,
    work: &mut Work,
) -> Checked<()> {
    const NO_RULE: Failure = Failure::Hypothesis("no rule proves this over a box of sampled loops");
    let Requirement { measure, bound, at_least, .. } = requirement;
    if !structure.has_a_rule_over_a_box(*measure, *at_least) {
        return Err(NO_RULE);
    }
    let condition = match measure {
        Measure::Gain(gain) => {
            return gain_within(space, Some(&structure.controller), *gain, *at_least, bound, work);
        }
        Measure::DecayRate => {
            let radius = enclose_f64(&-(bound * &structure.period)).exp();
            return inside_throughout(space, structure, &Number::ONE, &radius, work);
        }
        Measure::Margin(Margin::GainUp | Margin::GainDown) => {
            // Stability alone meets a bound on the near side of 1.
            let side = sign_of(&(bound - Number::ONE)).ok_or(NO_RULE)?;
            if side == 0 || (side > 0) != *at_least {
                return Ok(());
            }
            let (space, factor) = space.extended(&Number::ONE, bound);
            return inside_throughout(&space, structure, &factor, &Interval::whole(1), work);
        }
        Measure::Margin(Margin::Phase) => Condition::phase_margin_above(bound),
        // No disk margin is negative.
        Measure::DiskMargin if sign_of(bound).is_some_and(|sign| sign <= 0) => return Ok(()),
        Measure::DiskMargin => Condition::peak_below(&bound.inverse().ok_or(NO_RULE)?)?,
        Measure::Peak(_) => Condition::peak_below(bound)?,
        Measure::Margin(Margin::Delay) | Measure::Frequency(_) | Measure::Step(_) => {
            return Err(NO_RULE);
        }
    };
    let test = |branch: &Branch, work: &mut Work| {
        around(&functions_of(branch, *measure), &condition, &Interval::whole(1), work)
    };
    on_every_branch(space, &Symbolic::new(structure, &Number::ONE, &space.names)?, test, work)
}

/// What the measure's condition takes: D and N, or for a peak its numerator A and δ − A.
fn functions_of(branch: &Branch, measure: Measure) -> [Spread; 2] {
    let [numerator, denominator] = branch.sides();
    let with_the_rest = |output: Spread| {
        let rest = numerator.mixed(1.0, &denominator, 1.0).mixed(1.0, &output, -1.0);
        [output, rest]
    };
    match measure {
        Measure::Peak(Peak::Complementary) => [numerator, denominator],
        Measure::Peak(Peak::Control) => with_the_rest(branch.product(Side::Numerator, Side::Denominator)),
        Measure::Peak(Peak::Load) => with_the_rest(branch.product(Side::Denominator, Side::Numerator)),
        // S − ½ = (D − N)/(2δ)
        Measure::DiskMargin => {
            [denominator.mixed(0.5, &numerator, -0.5), denominator.mixed(0.5, &numerator, 1.5)]
        }
        Measure::Peak(Peak::Sensitivity)
        | Measure::Margin(_)
        | Measure::Frequency(_)
        | Measure::DecayRate
        | Measure::Gain(_)
        | Measure::Step(_) => [denominator, numerator],
    }
}
