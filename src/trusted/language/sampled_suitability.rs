//! Whether each objective can be asked of a sampled loop.

use super::refusal::{Verdict, refuse};
use super::suitability::{has_gain, needs_the_plant};
use crate::trusted::model::{Goal, Measure, Objective, Peak, Problem, SampledLoop, SetGoal, Transfer};

pub(super) fn suits(objective: &Objective, sampled: &SampledLoop, problem: &Problem) -> Verdict {
    let name = objective.name;
    is_available(objective, sampled, problem)?;
    let continuous =
        |reason: &str, help: &str| refuse(format!("{name} is for a continuous loop: {reason}"), help);
    let one_gain = "leave one gain free and use find stabilizing_set";
    match &objective.goal {
        Goal::Stable
        | Goal::Margins
        | Goal::DecayRate
        | Goal::RootsOutside { .. }
        | Goal::StepResponse { .. } => all_fixed(name, problem),
        Goal::Require(requirement) => {
            all_fixed(name, problem)?;
            has_measure(name, sampled, requirement.measure)
        }
        Goal::Measure(measure) => {
            all_fixed(name, problem)?;
            has_measure(name, sampled, *measure)
        }
        Goal::StabilizingSet(_) | Goal::Region(_) | Goal::Optimum { .. } => Ok(()),
        Goal::StableDelays { .. } => {
            all_fixed(name, problem)?;
            if sampled.plant_in_s.numerator.terms().len() != 1 || sampled.plant_in_s == Transfer::one() {
                return refuse(
                    "stable_delays needs a plant in s with one delay or none",
                    "use find delay_margin",
                );
            }
            Ok(())
        }
        Goal::Roots { .. } => continuous("it lists roots in s", "write find roots(outside = 0.5)"),
        Goal::Derivation { .. } => {
            continuous("behind a hold, the coefficients have no formula", "use find roots for the roots in z")
        }
        Goal::Interlacing { .. } => continuous("it follows δ along the imaginary axis", "use require stable"),
        Goal::Placement { .. } | Goal::Mid => continuous("its formulas place roots in s", one_gain),
        Goal::RealRoots => {
            continuous("it needs an exact polynomial in s", "use find roots for the roots in z")
        }
        Goal::Sensitivity { .. } => continuous(
            "it differentiates a formula in s",
            "use find margins, and try other values with --set",
        ),
        Goal::Tunings { .. } => continuous("its rules take no account of the sample time", one_gain),
    }
}

/// What has a meaning for a sampled loop, but no rule. `tune` is refused where the loop is built.
fn is_available(objective: &Objective, sampled: &SampledLoop, problem: &Problem) -> Verdict {
    let lacking =
        |what: &str, help: &str| refuse(format!("{what} is not available for a sampled loop"), help);
    if let Some(range) = problem.uncertain.iter().find(|range| range.is_ranging()) {
        let one_plant = format!("--set {}=VALUE checks one plant", range.name);
        if let Goal::Require(requirement) = &objective.goal
            && !sampled.has_a_rule_over_a_box(requirement.measure, requirement.at_least)
        {
            return lacking("this requirement over a box", &one_plant);
        }
        if let Goal::StabilizingSet(_) = &objective.goal {
            return lacking("a stabilizing set over a box", &one_plant);
        }
    }
    if !problem.doubts.is_empty() {
        return lacking(
            "a model whose denominators may share a factor",
            "write it as one numerator over one denominator",
        );
    }
    let goal = &objective.goal;
    if matches!(goal, Goal::Region(_) | Goal::Optimum { .. }) {
        return lacking(objective.name, "leave one gain free and use find stabilizing_set");
    }
    if let Goal::StabilizingSet(SetGoal { fixed, decay_rate, .. }) = goal {
        if decay_rate.is_some() {
            return lacking("a stabilizing set with a decay_rate", "leave decay_rate out");
        }
        if sampled.controller.free().len() != fixed.len() + 1 {
            return lacking(
                "a stabilizing set without exactly one free gain",
                "leave one gain free, as in controller pi(ki = 0.1)",
            );
        }
    }
    Ok(())
}

fn all_fixed(name: &str, problem: &Problem) -> Verdict {
    let free = problem.system.unknowns();
    let Some(first) = free.first() else { return Ok(()) };
    let verb = if free.len() == 1 { "is" } else { "are" };
    refuse(
        format!("{name} needs every gain fixed, but {} {verb} free", free.join(" and ")),
        format!("give {first} a value"),
    )
}

fn has_measure(name: &str, sampled: &SampledLoop, measure: Measure) -> Verdict {
    match measure {
        Measure::Peak(Peak::Control | Peak::Load) | Measure::Gain(_) if !sampled.has_a_plant => {
            needs_the_plant(name)
        }
        Measure::Gain(gain) => has_gain(&sampled.controller, gain),
        Measure::Margin(_)
        | Measure::Peak(_)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::DecayRate => Ok(()),
    }
}
