//! That no gains which meet the requirements do better than a bound, or that there are none.

use serde::{Deserialize, Serialize};

use super::aim::Aim;
use super::cell_test::{CellTest, Side};
use super::known_set::spans;
use super::robust_set::common;
use super::set_proof::SetProof;
use super::system::loop_of;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::boxes::{Plant, Shortfall, Space};
use crate::trusted::kernel::{Checked, Failure, Span, Work, require};
use crate::trusted::model::{Loop, Problem, Target};

/// What one test of one cell is charged, since the tests have no share of the budget themselves.
const TEST_COST: usize = 20_000;
/// What each frequency adds to that.
const FREQUENCY_COST: usize = 200;

const SEVERAL_GAINS: &str = "only one free gain can be bounded";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Limit {
    /// None if the claim is that no gains meet the requirements.
    pub(crate) bound: Option<Decimal>,
    /// The nominal plant, which has no values, and then plants of the box, each with its stabilizing set.
    pub(crate) plants: Vec<(Option<Plant>, SetProof)>,
    /// Where to look for peaks.
    pub(crate) frequencies: Vec<Decimal>,
}

/// Proves a [`Limit`]: each stabilizing gain breaks a requirement or does no better than the bound.
///
/// Proof: docs/theory/design.md#optima.
pub(crate) fn limit<R: Real>(space: &Space, aim: Aim, proof: &Limit, work: &mut Work) -> Checked<()> {
    let problem = space.context.problem;
    require(loop_of(problem.system.continuous()?)?.tuned.is_empty(), SEVERAL_GAINS)?;
    let has_one_gain = loop_of(problem.system.continuous()?)?.controller.free().len() == 1;
    require(has_one_gain || proof.bound.is_none(), SEVERAL_GAINS)?;

    // For each plant: the values of the first gain that could do, and its controller's filter.
    let mut candidates = Vec::new();
    let mut filters = Vec::new();
    let mut tests = Vec::new();
    for (plant, set) in &proof.plants {
        // The bound is on the nominal value, whereas the requirements are on every plant.
        let (system, to_beat) = match plant {
            None => (problem.system.continuous()?.clone(), proof.bound.as_ref()),
            Some(plant) => (space.system_at(plant, work)?, None),
        };
        let feedback = loop_of(&system)?;
        let family = aim.candidates(problem, feedback, to_beat);
        candidates.push(spans::<R>(&family, set.known_spans(), work)?.found);
        filters.push(feedback.controller.filter());
        if let Some(bound) = to_beat {
            tests.extend(does_worse(aim, feedback, bound, &proof.frequencies));
        }
        tests.extend(breaks_a_requirement(problem, feedback, &proof.frequencies));
    }

    // `common` drops overlaps without width, so it would lose a set that is one point.
    let have_width = candidates.iter().flatten().all(|span| span.from.range.low < span.to.range.high);
    require(have_width, "a single gain is stabilizing")?;
    if !has_one_gain {
        return require(some_share_nothing(&candidates, &filters), SEVERAL_GAINS);
    }
    let cells = common(&candidates).iter().map(Interval::to_double).collect();
    all_ruled_out(cells, &tests, proof.frequencies.len(), work)
}

/// The test that gains do worse than the bound.
fn does_worse(aim: Aim, feedback: &Loop, bound: &Decimal, frequencies: &[Decimal]) -> Option<CellTest> {
    // A figure of the step response is only estimated.
    let Target::Measure(measure) = aim.target else { return None };
    let claim = Shortfall { measure, bound: bound.number(), weight: aim.weight.cloned() };
    let worse = if aim.maximize { Side::Below } else { Side::Above };
    CellTest::new(feedback, claim, worse, frequencies)
}

/// For each requirement that has one, the test that gains break it.
fn breaks_a_requirement(problem: &Problem, feedback: &Loop, frequencies: &[Decimal]) -> Vec<CellTest> {
    let mut tests = Vec::new();
    for requirement in problem.requirements() {
        let claim =
            Shortfall { measure: requirement.measure, bound: requirement.bound.clone(), weight: None };
        let broken = if requirement.at_least { Side::Below } else { Side::Above };
        tests.extend(CellTest::new(feedback, claim, broken, frequencies));
    }
    tests
}

/// Whether the plants that have one filter F share no value of their first coordinate. That coordinate
/// is kp + F·ki, so the ranges of plants with different filters cannot be compared.
fn some_share_nothing(candidates: &[Vec<Span>], filters: &[Number]) -> bool {
    for filter in filters {
        let mut alike = Vec::new();
        for (spans, other) in candidates.iter().zip(filters) {
            if other == filter {
                alike.push(spans.clone());
            }
        }
        if common(&alike).is_empty() {
            return true;
        }
    }
    false
}

/// Proves that the cells can be cut into parts that some test each rules out.
fn all_ruled_out(
    mut pending: Vec<Interval<f64>>,
    tests: &[CellTest],
    frequencies: usize,
    work: &mut Work,
) -> Checked<()> {
    let is_ruled_out = |cell: &Interval<f64>| tests.iter().any(|test| test.rules_out(cell));
    let cell_cost = (1 + tests.len()) * (TEST_COST + FREQUENCY_COST * frequencies);
    while let Some(cell) = pending.pop() {
        work.spend(cell_cost)?;
        if is_ruled_out(&cell) {
            continue;
        }
        let cut = where_to_cut(&cell);
        let is_inside = cell.low < cut && cut < cell.high;
        // If not even the one gain at the cut is ruled out, more cuts are of no use.
        if !is_inside || !is_ruled_out(&Interval::exactly(cut)) {
            return Err(Failure::Near(vec![cut]));
        }
        pending.push(Interval::new(cut, cell.high));
        pending.push(Interval::new(cell.low, cut));
    }
    Ok(())
}

/// A heuristic: the middle of a cell, or a growing step away from its only end.
fn where_to_cut(cell: &Interval<f64>) -> f64 {
    match (cell.low.is_finite(), cell.high.is_finite()) {
        (true, false) => cell.low + cell.low.abs() + 1.0,
        (false, true) => cell.high - cell.high.abs() - 1.0,
        (true, true) | (false, false) => cell.middle(),
    }
}
