//! Cuts a box into cells, until a requirement on the step response holds on each.

use std::collections::BTreeMap;

use super::one_loop::respond;
use crate::search::boxes::{lattice, plant_at};
use crate::search::estimate::Estimator;
use crate::search::rough::digits;
use crate::trusted::algebra::enclose_f64;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::{Space, closes_stable};
use crate::trusted::kernel::objective::loop_of;
use crate::trusted::kernel::step::{
    CellsProof, Corner, Family, Shares, StepResponse, Stray, WHOLE_RANGE, halves,
};
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Measure, Requirement, Step};

/// The error of the response at a corner, as a share of its size.
const ACCURACY: f64 = 3e-5;
/// The shares of the least decay rate that was seen, which are tried in turn for the rate of the whole box.
const SHARES_OF_THE_DECAY: [f64; 3] = [0.5, 0.15, 0.02];
/// More would make a certificate of many megabytes.
const MOST_NUMBERS: usize = 600_000;
/// What the stray of one cell may spend. A cell that needs more is better cut.
const STRAY_BUDGET: u64 = 20_000_000;

pub(crate) const BOX_OF_SAMPLED: &str =
    "no plant was found to fail, but no rule covers the step responses of a box of sampled loops";
pub(crate) const BOX_OF_JUMPS: &str =
    "no plant was found to fail, but no rule covers a box of responses that jump";

struct Cutter<'a> {
    family: Family<'a>,
    which: Step,
    requirement: &'a Requirement,
    corners: Vec<Corner>,
    /// At each corner, with its own figure.
    responses: BTreeMap<Vec<i32>, (StepResponse, Interval<f64>)>,
    numbers: usize,
}

impl Cutter<'_> {
    fn verdict(&self, value: &Interval<f64>, work: &Work) -> Option<bool> {
        self.requirement.judge(&Value::within(value), work)
    }

    /// Works out the response at a corner, which must itself meet the requirement.
    fn visit(&mut self, at: Vec<i32>, work: &mut Work) -> Checked<()> {
        if self.responses.contains_key(&at) {
            return Ok(());
        }
        let equation = self.family.equation_at(&at, work)?;
        let (approximation, response) = respond(&equation, self.which.entry(), ACCURACY, work)?;
        let point: Shares = at.iter().map(|share| [*share; 2]).collect();
        let value = self.family.figure(&point, &Stray::none(), vec![&response], work)?;
        if self.verdict(&value, work) != Some(true) {
            return Err(self.near(&at));
        }
        self.numbers += approximation.states.iter().flatten().map(Vec::len).sum::<usize>();
        self.corners.push(Corner { at: at.clone(), response: approximation });
        self.responses.insert(at, (response, value));
        Ok(())
    }

    fn near(&self, corner: &[i32]) -> Failure {
        Failure::Near(
            self.family.values(corner).iter().map(|(_, value)| enclose_f64(value).middle()).collect(),
        )
    }

    /// The name along which to cut a cell, unless it passes.
    fn cut_of(&mut self, cell: &Shares, work: &mut Work) -> Checked<Option<usize>> {
        let largest =
            |score: &dyn Fn(usize) -> f64| (0..cell.len()).max_by(|a, b| score(*a).total_cmp(&score(*b)));
        let width = |axis: usize| f64::from(cell[axis][1] - cell[axis][0]);
        let Ok(stray) = work.lend_at_most(STRAY_BUDGET, |work| self.family.stray(cell, work)) else {
            work.spend(1)?;
            return Ok(largest(&width));
        };
        let corners = Family::corners(cell);
        for corner in &corners {
            self.visit(corner.clone(), work)?;
        }
        let responses: Vec<&StepResponse> = corners.iter().map(|corner| &self.responses[corner].0).collect();
        let passes = |stray, work: &mut Work| {
            let value = self.family.figure(cell, stray, responses.clone(), work);
            value.is_ok_and(|value| self.verdict(&value, work) == Some(true))
        };
        if passes(&stray, work) {
            return Ok(None);
        }
        let none = Stray::none();
        let is_a_time = matches!(self.which, Step::RiseTime | Step::SettlingTime);
        if is_a_time && !passes(&none, work) {
            // The corners' times are too far apart.
            return Ok(largest(&width));
        }
        Ok(largest(&|axis| stray.fading[axis].high))
    }
}

/// The least decay rate among some plants of the box.
fn least_decay(space: &Space, work: &mut Work) -> Checked<f64> {
    let mut least = f64::INFINITY;
    for place in lattice(space.names.len(), 1 << space.names.len().min(5)) {
        let system = space.system_at(&plant_at(space, &place, 1e-4), work)?;
        let rate = Estimator::of_gain(system.loop_gain()).measure(Measure::DecayRate, None, work);
        least = least.min(rate.unwrap_or(f64::INFINITY));
    }
    if least.is_normal() && least > 0.0 {
        Ok(least)
    } else {
        Err(Failure::Hypothesis("the loop has no decay rate"))
    }
}

pub(super) fn cells(
    space: &Space,
    which: Step,
    requirement: &Requirement,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<CellsProof> {
    if let Some(unfinished) = hints.iter().find(|hint| matches!(hint, Failure::Unfinished(_))) {
        return Err(unfinished.clone());
    }
    let structure = space.symbolic().map_err(|_| Failure::Hypothesis(BOX_OF_SAMPLED))?;
    let feedback = loop_of(&structure)?;
    // Where that fails, it says near which plant.
    closes_stable(space, &feedback.gain(), work)?;
    if feedback
        .step_response(which.entry())
        .is_some_and(|it| it.numerator.degree() >= it.denominator.degree())
    {
        return Err(Failure::Hypothesis(BOX_OF_JUMPS));
    }

    let least = least_decay(space, work)?;
    let mut outcome = Err(Failure::Budget);
    for share in SHARES_OF_THE_DECAY {
        let decay = digits(&Interval::<f64>::exactly(share * least), 2)?;
        outcome = work
            .lend(4, |work| Family::new(space, feedback, which, &decay, work))
            .map(|family| (family, decay));
        if outcome.is_ok() {
            break;
        }
    }
    let (family, decay) = outcome?;

    let mut pending = vec![family.whole_box()];
    let mut cutter =
        Cutter { family, which, requirement, corners: Vec::new(), responses: BTreeMap::new(), numbers: 0 };
    let mut cuts = Vec::new();
    let mut done = 0.0;
    while let Some(cell) = pending.pop() {
        (space.context.progress)(done);
        let cut = match cutter.cut_of(&cell, work) {
            Ok(cut) if cutter.numbers <= MOST_NUMBERS => cut,
            Ok(_) | Err(Failure::Budget) => return Err(Failure::Unfinished(done)),
            Err(failure) => return Err(failure),
        };
        cuts.push(cut);
        match cut {
            Some(axis) => {
                let [lower, upper] =
                    halves(&cell, axis).map_err(|_| cutter.near(&Family::corners(&cell)[0]))?;
                pending.extend([upper, lower]);
            }
            None => {
                done += cell
                    .iter()
                    .map(|[from, to]| f64::from(to - from) / f64::from(WHOLE_RANGE))
                    .product::<f64>()
            }
        }
    }
    Ok(CellsProof { decay, cuts, corners: cutter.corners })
}
