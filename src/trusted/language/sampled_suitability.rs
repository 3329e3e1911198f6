//! Whether each objective can be asked of a sampled loop.

use super::refusal::{Verdict, refuse};
use super::suitability::{bounds_no_region, has_gain, has_no_final_value, needs_the_plant, region_suits};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{
    Entry, Feedback, Goal, Measure, Objective, Peak, Problem, SampledLoop, Step, Target, Transfer,
};

pub(super) fn suits(objective: &Objective, sampled: &SampledLoop, problem: &Problem) -> Verdict {
    let name = objective.name;
    bounds_no_region(objective, problem)?;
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
        Goal::StabilizingSet(_) => Ok(()),
        Goal::Region(_) | Goal::Optimum { .. } if !sampled.has_a_plant => needs_the_plant(name),
        Goal::Region(goal) => region_suits(name, goal, &Feedback::Sampled(Box::new(sampled.clone()))),
        Goal::Optimum { .. } if sampled.controller.free().is_empty() => refuse(
            "optimum needs a free gain",
            "leave a gain out of the controller line, as in controller pi",
        ),
        Goal::Optimum { target: Target::Measure(measure), weight: None, .. } => {
            has_measure(name, sampled, *measure)
        }
        Goal::Optimum { .. } => refuse(
            "an optimum with a weight, or of the step response, is not available for a sampled loop",
            "maximize ki, or minimize a plain peak",
        ),
        Goal::StableDelays { .. } => {
            all_fixed(name, problem)?;
            if sampled.plant_in_s.numerator.terms().len() != 1
                || sampled.plant_in_s == Transfer::one()
                || sampled.has_a_sampled_model()
            {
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
        // A sensor that is 1 in the nominal loop need not be so in the box.
        let structure = problem.structure.as_ref().and_then(|it| it.as_sampled()).unwrap_or(sampled);
        if let Goal::Require(requirement) = &objective.goal
            && !structure.has_a_rule_over_a_box(requirement.measure, requirement.at_least)
        {
            return lacking("this requirement over a box", &one_plant);
        }
    }
    if !problem.doubts.is_empty() {
        return lacking(
            "a model whose denominators may share a factor",
            "write it as one numerator over one denominator",
        );
    }
    let bounds_a_region =
        problem.objectives.iter().any(|it| matches!(&it.goal, Goal::Region(goal) if goal.has_requirements));
    if let Goal::Require(requirement) = &objective.goal
        && bounds_a_region
        && !sampled.has_a_rule_over_a_box(requirement.measure, requirement.at_least)
    {
        return lacking(
            "a region with this requirement",
            "leave it out, and use find for the measure at the recommended gains",
        );
    }
    Ok(())
}

fn all_fixed(name: &str, problem: &Problem) -> Verdict {
    let free = problem.system.unknowns();
    let Some(first) = free.first().filter(|_| problem.tuner().is_none()) else { return Ok(()) };
    let verb = if free.len() == 1 { "is" } else { "are" };
    refuse(
        format!("{name} needs every gain fixed, but {} {verb} free", free.join(" and ")),
        format!("give {first} a value"),
    )
}

fn has_measure(name: &str, sampled: &SampledLoop, measure: Measure) -> Verdict {
    match measure {
        Measure::Peak(Peak::Control | Peak::Load) | Measure::Gain(_) | Measure::Step(Step::LoadPeak)
            if !sampled.has_a_plant =>
        {
            needs_the_plant(name)
        }
        Measure::Gain(gain) => has_gain(&sampled.controller, gain),
        Measure::Step(figure) if figure.entry() == Entry::Setpoint && tends_to_zero(sampled) => {
            has_no_final_value(name)
        }
        Measure::Step(_)
        | Measure::Margin(_)
        | Measure::Peak(_)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::DecayRate => Ok(()),
    }
}

/// Whether a part on the way from the setpoint blocks a constant.
fn tends_to_zero(sampled: &SampledLoop) -> bool {
    let is_fixed = sampled.controller.free().is_empty();
    let mut at_rest = vec![sampled.plant_in_s.numerator.at_zero()];
    at_rest.extend(is_fixed.then(|| sampled.setpoint_numerator().at(&Number::ONE)));
    for part in [&sampled.factor, &sampled.plant_in_z] {
        at_rest.push(
            part.in_z.numerator.iter().fold(Number::ZERO, |sum, term| sum + term.poly.at(&Number::ONE)),
        );
        at_rest.extend(part.held.iter().map(|transfer| transfer.numerator.at_zero()));
    }
    at_rest.iter().any(Number::is_zero)
}
