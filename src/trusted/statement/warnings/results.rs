//! Which warnings apply, by whether the nominal loop is stable.

use super::counting::is_stable_when_closed;
use super::offset::of_a_lasting_offset;
use super::unstable::of_an_unstable_loop;
use crate::trusted::algebra::sign_of;
use crate::trusted::error::Warning;
use crate::trusted::kernel::Answer;
use crate::trusted::model::{Measure, Problem};
use crate::trusted::statement::asked::Asked;
use crate::trusted::statement::checked::Statement;
use crate::trusted::statement::status::Status;

/// The warnings about the nominal loop. `source` is the spec's text.
pub(crate) fn of_results<'a>(
    source: &str,
    problem: &Problem,
    statements: impl Iterator<Item = Statement<'a>>,
    verdict: Status,
) -> Vec<Warning> {
    if is_known_unstable(problem, statements) {
        of_an_unstable_loop(source, problem, verdict)
    } else {
        of_a_lasting_offset(source, problem)
    }
}

fn is_known_unstable<'a>(problem: &Problem, mut statements: impl Iterator<Item = Statement<'a>>) -> bool {
    let has_free_gains = !problem.system.unknowns().is_empty();
    if has_free_gains || !problem.doubts.is_empty() {
        return false;
    }
    if let Some(is_stable) = statements.find_map(stability_in) {
        return !is_stable;
    }
    let Some(system) = problem.system.as_continuous() else { return false };
    is_stable_when_closed(&system.loop_gain()) == Some(false)
}

/// Whether the nominal loop is stable, if a result says so. This saves a count.
fn stability_in(statement: Statement) -> Option<bool> {
    let answer: &Answer = statement.answer;
    match answer {
        Answer::Stable(count) => Some(count.is_stable()),
        Answer::Margins(margins) => Some(margins.is_ok()),
        Answer::RobustStable(found) => {
            // A counterexample need not be the nominal plant.
            if found.counterexample.is_none() { Some(true) } else { None }
        }
        Answer::Requirement(found) => {
            let Asked::Requirement(requirement) = Asked::by(&statement.objective.goal) else { return None };
            match requirement.measure {
                Measure::Margin(_)
                | Measure::Peak(_)
                | Measure::DiskMargin
                | Measure::Frequency(_)
                | Measure::DecayRate
                | Measure::Step(_) => Some(found.measured.is_ok()),
                // A gain has its value whether the loop is stable or not.
                Measure::Gain(_) => None,
            }
        }
        Answer::DecayRate(rate) => rate.range.sign().map(|sign| sign > 0),
        Answer::Roots { right_of, roots } => {
            let covers_right_half_plane = sign_of(right_of) == Some(-1);
            let are_all_stable = roots.iter().all(|root| root.re.range.is_negative());
            if covers_right_half_plane && are_all_stable { Some(true) } else { None }
        }
        Answer::Derivation(_)
        | Answer::Interlacing(_)
        | Answer::RootsOutside { .. }
        | Answer::Set(_)
        | Answer::Measure(..)
        | Answer::Region(_)
        | Answer::StableDelays { .. }
        | Answer::RobustRequirement(_)
        | Answer::Placement(_)
        | Answer::Mid(_)
        | Answer::RealRoots(_)
        | Answer::Sensitivity(_)
        | Answer::Unstable(_)
        | Answer::Tunings(_)
        | Answer::Optimum(_)
        | Answer::Tuned(..) => None,
    }
}
