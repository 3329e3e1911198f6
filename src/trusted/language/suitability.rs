//! Whether each objective can be asked of the loop.

use super::finite::finitely_many;
use super::refusal::{Refusal, Verdict, refuse};
use crate::trusted::arithmetic::Ring;
use crate::trusted::error::Error;
use crate::trusted::model::{
    FirstOrder, Form, Gain, Goal, Loop, Measure, Objective, Problem, SetGoal, System, Target,
};
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::number;

/// Refuses the first objective that does not suit the loop, at its line of the `text`.
pub(crate) fn check_objectives(text: &str, problem: &Problem) -> Result<(), Error> {
    for objective in &problem.objectives {
        if let Err(Refusal { message, help }) = suits(objective, problem) {
            return Err(Error::at(text, objective.span.clone(), message).with_help(help));
        }
    }
    Ok(())
}

fn suits(objective: &Objective, problem: &Problem) -> Verdict {
    let name = objective.name;
    let system = &problem.system;
    match &objective.goal {
        Goal::Derivation { .. } => Ok(()),
        Goal::Stable => all_fixed_or_optimized(name, problem),
        Goal::Require(requirement) => {
            has_measure(name, system, requirement.measure)?;
            all_fixed_or_optimized(name, problem)
        }
        Goal::Interlacing { .. } | Goal::DecayRate => all_fixed(name, system),
        Goal::StableDelays { .. } => {
            all_fixed(name, system)?;
            has_one_delay(system)
        }
        Goal::Roots { right_of } => {
            all_fixed(name, system)?;
            finitely_many(system, right_of.as_ref())
        }
        Goal::Margins | Goal::Sensitivity { .. } | Goal::StepResponse { .. } => {
            loop_of(name, system)?;
            all_fixed(name, system)
        }
        Goal::StabilizingSet(goal) => {
            let feedback = plant_and_controller(name, system)?;
            set_suits(goal, &goal.apply(feedback))
        }
        Goal::Placement { .. } => {
            let feedback = plant_and_controller(name, system)?;
            all_free(name, feedback)?;
            has_gain(feedback, Gain::Ki)
        }
        Goal::Mid => all_free(name, plant_and_controller(name, system)?),
        Goal::RealRoots => one_gain_and_no_delay(plant_and_controller(name, system)?),
        Goal::Tunings { .. } => tunings_suit(plant_and_controller(name, system)?),
        Goal::Optimum { target, .. } => optimum_suits(plant_and_controller(name, system)?, *target),
    }
}

fn has_measure(name: &str, system: &System, measure: Measure) -> Verdict {
    match measure {
        Measure::DecayRate => Ok(()),
        Measure::Margin(_) | Measure::Peak(_) => {
            loop_of(name, system)?;
            Ok(())
        }
        Measure::Gain(gain) => has_gain(plant_and_controller(name, system)?, gain),
    }
}

fn all_free(name: &str, feedback: &Loop) -> Verdict {
    gains_and_one_delay(name, feedback)?;
    let controller = &feedback.controller;
    if controller.has(Gain::Kc) || controller.free().len() < controller.gains.len() {
        return refuse(
            format!("{name} needs every gain of a parallel controller free"),
            "write the controller without values, such as controller pid",
        );
    }
    has_no_filter(feedback)
}

fn one_gain_and_no_delay(feedback: &Loop) -> Verdict {
    let plant = &feedback.plant;
    if plant.numerator.polynomial().is_none() || plant.denominator.polynomial().is_none() {
        return refuse(
            "real_roots needs a loop without delay: with one there are always complex roots",
            "write pade(L, 1) for the delay to study an approximation",
        );
    }
    if feedback.controller.free().len() != 1 {
        return refuse(
            "real_roots needs exactly one free gain",
            "give the others values, as in pid(kp = 4, ki = 0.7)",
        );
    }
    Ok(())
}

fn tunings_suit(feedback: &Loop) -> Verdict {
    if FirstOrder::of(feedback).is_none() {
        return refuse(
            "tunings needs a first-order plant with a delay",
            "write the plant as K*exp(-L*s)/(T*s + 1), with no lag in a sensor or a factor",
        );
    }
    if has_gain(feedback, Gain::Ki).is_err() {
        return refuse("tunings gives PI and PID settings", "write controller pi or controller pid");
    }
    Ok(())
}

fn optimum_suits(feedback: &Loop, target: Target) -> Verdict {
    if feedback.controller.free().is_empty() {
        return refuse(
            "optimum needs a free gain",
            "leave a gain out of the controller line, as in controller pi",
        );
    }
    match target {
        Target::Measure(Measure::Gain(gain)) => has_gain(feedback, gain),
        Target::Measure(Measure::Margin(_) | Measure::Peak(_) | Measure::DecayRate) => Ok(()),
        Target::Overshoot | Target::Undershoot | Target::RiseTime | Target::SettlingTime | Target::Iae => {
            Ok(())
        }
    }
}

fn loop_of<'a>(name: &str, system: &'a System) -> Verdict<&'a Loop> {
    match system {
        System::Loop(feedback) => Ok(feedback),
        System::Characteristic(_) => refuse(
            format!("{name} needs a plant and a controller"),
            "write plant and controller lines in place of characteristic",
        ),
    }
}

fn plant_and_controller<'a>(name: &str, system: &'a System) -> Verdict<&'a Loop> {
    let feedback = loop_of(name, system)?;
    if !feedback.wiring.has_a_plant() {
        return refuse(
            format!("{name} needs the plant apart from the controller"),
            "write plant and controller lines; controller p frees a gain in front of the loop",
        );
    }
    Ok(feedback)
}

/// An optimum supplies the free gains to the requirements.
fn all_fixed_or_optimized(name: &str, problem: &Problem) -> Verdict {
    if problem.optimum().is_some() {
        return Ok(());
    }
    all_fixed(name, &problem.system)
}

fn all_fixed(name: &str, system: &System) -> Verdict {
    let Some(feedback) = system.as_loop() else { return Ok(()) };
    let free: Vec<&str> = feedback.controller.free().into_iter().map(Gain::name).collect();
    let Some(first) = free.first() else { return Ok(()) };
    let verb = if free.len() == 1 { "is" } else { "are" };
    refuse(
        format!("{name} needs every gain fixed, but {} {verb} free", free.join(" and ")),
        format!(
            "write a value in the controller line, such as {first} = 1; a find optimum line gives its gains to the require lines"
        ),
    )
}

fn gains_and_one_delay(name: &str, feedback: &Loop) -> Verdict {
    let has_gains = match feedback.controller.form {
        Form::Parallel { .. } | Form::Standard { .. } => true,
        Form::General(_) => false,
    };
    if !has_gains {
        return refuse(
            format!("{name} needs a controller with gains"),
            "write a form in the controller line, by itself or times the rest, as in controller pi()*notch",
        );
    }
    if !feedback.plant.is_proper() {
        return refuse(
            format!("{name} needs the plant times the controller's factor to be proper"),
            "give the factor the lags that it lacks",
        );
    }
    if feedback.plant.numerator.terms().len() > 1 || feedback.plant.denominator.polynomial().is_none() {
        return refuse(
            format!("{name} needs a plant that is a rational function times one delay"),
            "with several delays, fix the gains and use require stable or find margins",
        );
    }
    Ok(())
}

fn set_suits(goal: &SetGoal, feedback: &Loop) -> Verdict {
    gains_and_one_delay("stabilizing_set", feedback)?;
    let controller = &feedback.controller;
    if controller.free().len() <= 1 {
        return Ok(());
    }
    has_no_filter(feedback)?;
    if goal.decay_rate.is_some() && controller.has(Gain::Kd) {
        let to_fix: Vec<&str> = controller.free()[1..].iter().map(|gain| gain.name()).collect();
        return refuse(
            "decay_rate works with one free gain, or with PI",
            format!(
                "leave one gain free: give {} a value, here or in the controller line",
                to_fix.join(" and ")
            ),
        );
    }
    Ok(())
}

fn has_no_filter(feedback: &Loop) -> Verdict {
    let filter = feedback.controller.filter();
    if filter.is_zero() {
        return Ok(());
    }
    let lag = number(&filter, Notation::Infix);
    refuse(
        "with a derivative filter, the stabilizing gains at a fixed kp form no polygon",
        format!(
            "move the filter into the plant: write plant (…)/({lag}*s + 1) and drop filter from the controller. \
             Gains (P, I, D) of that loop are kp = P - {lag}*I, ki = I and kd = D - {lag}*kp of this one"
        ),
    )
}

fn has_gain(feedback: &Loop, gain: Gain) -> Verdict {
    let controller = &feedback.controller;
    if controller.has(gain) || controller.per_kc().iter().any(|(known, _)| *known == gain) {
        return Ok(());
    }
    refuse(
        format!("the controller has no {}", gain.name()),
        "put a form with this gain in the controller line",
    )
}

fn has_one_delay(system: &System) -> Verdict {
    match system.characteristic().terms().len() {
        2 => Ok(()),
        0 | 1 => refuse(
            "stable_delays needs a loop with a delay",
            "write a plant or a loop line, times exp(-s): any positive delay gives the same answer",
        ),
        _ => refuse(
            "stable_delays needs a loop with just one delay",
            "find margins gives the delay margin of a loop with several",
        ),
    }
}
