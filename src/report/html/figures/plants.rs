//! The plants of a box that pictures show beside the nominal one.

use crate::report::Finding;
use crate::trusted::algebra::Number;
use crate::trusted::kernel::Answer;
use crate::trusted::model::Problem;

/// The corners are those of so many names, with the others at their middles.
const MOST_NAMES: usize = 5;

pub(super) const SPREAD: &str = "the box's corners";
pub(super) const FAILING: &str = "the plant that fails";

/// The problem about one plant of its box.
fn at(problem: &Problem, values: &[(String, Number)]) -> Option<Problem> {
    Some(Problem { system: problem.structure.as_ref()?.substituted(values)?, ..problem.clone() })
}

/// There are none without a box.
pub(super) fn corners(problem: &Problem) -> Vec<Problem> {
    let mut corners = vec![Vec::new()];
    for (place, range) in problem.uncertain.iter().filter(|it| it.is_ranging()).enumerate() {
        let middle = (&range.low + &range.high) * Number::fraction(1, 2);
        let choices =
            if place < MOST_NAMES { vec![range.low.clone(), range.high.clone()] } else { vec![middle] };
        let mut longer = Vec::new();
        for so_far in &corners {
            longer.extend(
                choices.iter().map(|value| [&so_far[..], &[(range.name.clone(), value.clone())]].concat()),
            );
        }
        corners = longer;
    }
    corners.iter().filter(|corner| !corner.is_empty()).filter_map(|corner| at(problem, corner)).collect()
}

/// The first plant that one of these results proves to fail.
pub(super) fn failing<'a>(
    problem: &Problem,
    mut findings: impl Iterator<Item = &'a Finding>,
) -> Option<Problem> {
    let plant = findings.find_map(|finding| match finding.answer()? {
        Answer::RobustRequirement(found) if !found.at_plant.holds => Some(&found.plant),
        Answer::RobustStable(found) => found.counterexample.as_ref().map(|(plant, _)| plant),
        _ => None,
    })?;
    at(problem, &plant.iter().map(|(name, value)| (name.clone(), value.number())).collect::<Vec<_>>())
}
