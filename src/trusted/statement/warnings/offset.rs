//! The warning that the integral of the error does not converge.

use crate::trusted::algebra::sign_of;
use crate::trusted::error::Warning;
use crate::trusted::model::{Goal, Problem, Target};

pub(super) fn of_a_lasting_offset(source: &str, problem: &Problem) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for objective in &problem.objectives {
        if integrates_the_error(&objective.goal) && has_offset(problem) {
            warnings.push(Warning::at(
                source,
                objective.span.clone(),
                "the loop has a lasting offset, so the integral of its error grows with the time simulated",
                "add integral action, or judge the loop by another figure",
            ));
        }
    }
    warnings
}

/// The error tends to D(0)/δ(0) for the loop gain's denominator D, and no gain is part of D.
fn has_offset(problem: &Problem) -> bool {
    let at_zero = problem.system.loop_gain().denominator.at_zero();
    sign_of(&at_zero).is_some_and(|sign| sign != 0)
}

fn integrates_the_error(goal: &Goal) -> bool {
    match goal {
        Goal::StepResponse { .. } => true,
        Goal::Optimum { target, .. } => match target {
            Target::Iae => true,
            Target::Measure(_)
            | Target::Overshoot
            | Target::Undershoot
            | Target::RiseTime
            | Target::SettlingTime => false,
        },
        Goal::Stable
        | Goal::Require(_)
        | Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::StabilizingSet(_)
        | Goal::Margins
        | Goal::StableDelays { .. }
        | Goal::Roots { .. }
        | Goal::DecayRate
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Sensitivity { .. }
        | Goal::Tunings { .. } => false,
    }
}
