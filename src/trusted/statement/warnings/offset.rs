//! The warning that the integral of the error does not converge.

use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::error::Warning;
use crate::trusted::model::{Goal, Problem, Target, Wiring};

pub(super) fn of_a_lasting_offset(source: &str, problem: &Problem) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for objective in &problem.objectives {
        if integrates_the_error(&objective.goal) && has_offset(problem) {
            warnings.push(Warning::at(
                source,
                objective.span.clone(),
                "the loop has a lasting offset, so the integral of its error grows with the time simulated",
                "add integral action, give a sensor the static gain 1, or judge the loop by another figure",
            ));
        }
    }
    warnings
}

/// The error tends to D(0)/δ(0) for the loop gain's denominator D, and no gain is part of D. With integral action
/// it is the measurement that reaches the setpoint, so a sensor must not scale it.
fn has_offset(problem: &Problem) -> bool {
    let is_not_zero = |number: Number| sign_of(&number).is_some_and(|sign| sign != 0);
    let Some(feedback) = problem.system.as_loop() else { return false };
    let is_scaled = match &feedback.wiring {
        // Its final value is the spec's own choice.
        Wiring::ClosedLoop => return false,
        Wiring::InParts(parts) => {
            is_not_zero(parts.sensor.numerator.at_zero() - parts.sensor.denominator.at_zero())
        }
        Wiring::Direct | Wiring::LoopGain => false,
    };
    is_scaled || is_not_zero(feedback.gain().denominator.at_zero())
}

fn integrates_the_error(goal: &Goal) -> bool {
    match goal {
        Goal::StepResponse { .. } => true,
        Goal::Optimum { target, .. } => match target {
            Target::Iae => true,
            Target::Measure(_) | Target::Step(_) => false,
        },
        Goal::Stable
        | Goal::Require(_)
        | Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::StabilizingSet(_)
        | Goal::Region(_)
        | Goal::Margins
        | Goal::Measure(_)
        | Goal::StableDelays { .. }
        | Goal::Roots { .. }
        | Goal::RootsOutside { .. }
        | Goal::DecayRate
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Sensitivity { .. }
        | Goal::Tunings { .. } => false,
    }
}
