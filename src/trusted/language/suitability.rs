//! Whether each objective can be asked of a continuous loop.

use super::finite::finitely_many;
use super::refusal::{Verdict, refuse};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{
    Controller, Entry, Form, Frequency, Gain, Goal, Loop, Measure, Objective, Peak, Problem, RegionGoal,
    SetGoal, Step, System, Target, Tunable,
};
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::number;

pub(super) fn suits(objective: &Objective, system: &System, problem: &Problem) -> Verdict {
    let name = objective.name;
    bounds_no_region(objective, problem)?;
    if objective.goal.needs_fixed_gains() && problem.tuner().is_none() {
        all_fixed(name, system)?;
    }
    match &objective.goal {
        Goal::Derivation { .. } | Goal::Stable | Goal::Interlacing { .. } | Goal::DecayRate => Ok(()),
        Goal::Require(requirement) => has_measure(name, system, requirement.measure),
        Goal::Measure(measure) => has_measure(name, system, *measure),
        Goal::StableDelays { .. } => has_one_delay(&with_some_gains(system)),
        // What recommended gains make of the roots is not known yet.
        Goal::Roots { .. } if problem.tuner().is_some() => Ok(()),
        Goal::Roots { right_of } => finitely_many(system, right_of.as_ref()),
        Goal::RootsOutside { .. } => refuse("the loop has no roots in z", "write find roots"),
        Goal::Margins | Goal::Sensitivity { .. } | Goal::StepResponse { .. } => {
            loop_of(name, system).map(drop)
        }
        Goal::Region(goal) => region_suits(name, goal, plant_and_controller(name, system)?),
        Goal::StabilizingSet(goal) => {
            let feedback = plant_and_controller(name, system)?;
            set_suits(goal, &goal.apply(feedback))
        }
        Goal::Placement { .. } => {
            let feedback = plant_and_controller(name, system)?;
            all_free(name, feedback)?;
            has_gain(&feedback.controller, Gain::Ki)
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
        Measure::Peak(Peak::Control | Peak::Load) => plant_and_controller(name, system).map(drop),
        Measure::Frequency(Frequency::Bandwidth) => {
            loop_of(name, system)?;
            if with_some_gains(system).channel(measure).is_none() {
                return refuse(
                    "the closed loop is 0 at frequency 0, so it has no bandwidth",
                    "use crossover",
                );
            }
            Ok(())
        }
        Measure::Margin(_) | Measure::Peak(_) | Measure::DiskMargin | Measure::Frequency(_) => {
            loop_of(name, system).map(drop)
        }
        Measure::Step(figure) => has_figure(name, system, figure),
        Measure::Gain(gain) => has_gain(&plant_and_controller(name, system)?.controller, gain),
    }
}

fn has_figure(name: &str, system: &System, figure: Step) -> Verdict {
    if figure.entry() == Entry::Load {
        return plant_and_controller(name, system).map(drop);
    }
    let system = with_some_gains(system);
    let Some(response) = loop_of(name, &system)?.step_response(Entry::Setpoint) else { return Ok(()) };
    // Where δ is 0 at s = 0 too, the loop is not stable, and that is the answer.
    if response.numerator.at_zero().is_zero() && !response.denominator.at_zero().is_zero() {
        return has_no_final_value(name);
    }
    Ok(())
}

pub(super) fn has_no_final_value(name: &str) -> Verdict {
    refuse(
        format!("{name} is measured against the final value, which is 0 for this loop"),
        "leave it out; find step_response shows the response itself",
    )
}

/// A region has no reasons for cells of gains that break such a requirement.
pub(super) fn bounds_no_region(objective: &Objective, problem: &Problem) -> Verdict {
    let has_a_region =
        problem.objectives.iter().any(|it| matches!(&it.goal, Goal::Region(goal) if goal.has_requirements));
    if has_a_region && matches!(objective.goal, Goal::Require(_)) && objective.goal.step_figure().is_some() {
        return refuse(
            "a region takes no requirement on the step response",
            format!(
                "write find {} for its value at the recommended gains, or use find optimum",
                objective.name
            ),
        );
    }
    Ok(())
}

/// The system with a symbol for each free gain, which its δ would take as 0.
fn with_some_gains(system: &System) -> System {
    let Some(feedback) = system.as_loop() else { return system.clone() };
    let symbols: Vec<Number> = feedback.unknowns().into_iter().map(Number::symbol).collect();
    feedback.solved(&symbols).map_or_else(|| system.clone(), System::Loop)
}

pub(super) fn region_suits(name: &str, goal: &RegionGoal, written: &impl Tunable) -> Verdict {
    let controller = goal.arguments.fixing(written.controller());
    let unknowns = controller.free().len() + written.tuned().len();
    if unknowns > 3 {
        return refuse(
            format!("{name} takes up to three free gains and tuned names"),
            "give one a value, or use find optimum",
        );
    }
    if unknowns == 0 && controller.gains.is_empty() {
        return refuse(
            format!("{name} needs a controller with gains"),
            "write a form such as pi(), or name a number of the controller with a line such as tune k in [0, 10]",
        );
    }
    if unknowns == 0 && !written.unknowns().is_empty() {
        return refuse(
            format!("the arguments of {name} leave no gain free"),
            "give the values in the controller line",
        );
    }
    let removes_the_integrator =
        goal.arguments.fixed.iter().any(|(gain, value)| *gain == Gain::Ki && value.is_zero());
    if removes_the_integrator && goal.has_requirements {
        return refuse("ki = 0 makes another controller", "write ki = 0 in the controller line");
    }
    let had_a_filter = !written.controller().filter().is_zero();
    if had_a_filter && controller.filter().is_zero() && goal.has_requirements {
        return refuse("kd = 0 makes a controller without the filter", "write kd = 0 in the controller line");
    }
    Ok(())
}

fn has_no_tuned_name(name: &str, feedback: &Loop) -> Verdict {
    let Some(range) = feedback.tuned.first() else { return Ok(()) };
    refuse(
        format!("{name} cannot solve for the tuned name {}", range.name),
        "give it a value with let, or use find region",
    )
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
    has_no_tuned_name("real_roots", feedback)?;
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
    has_no_tuned_name("tunings", feedback)?;
    if has_gain(&feedback.controller, Gain::Ki).is_err() {
        return refuse("tunings gives PI and PID settings", "write controller pi or controller pid");
    }
    Ok(())
}

fn optimum_suits(feedback: &Loop, target: Target) -> Verdict {
    if feedback.unknowns().is_empty() {
        return refuse(
            "optimum needs a free gain",
            "leave a gain out of the controller line, as in controller pi",
        );
    }
    match target {
        Target::Measure(measure) => has_measure(measure.name(), &System::Loop(feedback.clone()), measure),
        Target::Step(_) | Target::Iae => Ok(()),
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
        needs_the_plant(name)?;
    }
    Ok(feedback)
}

pub(super) fn needs_the_plant(name: &str) -> Verdict {
    refuse(
        format!("{name} needs the plant apart from the controller"),
        "write plant and controller lines; controller p frees a gain in front of the loop",
    )
}

fn all_fixed(name: &str, system: &System) -> Verdict {
    let free = system.unknowns();
    let Some(first) = free.first() else { return Ok(()) };
    let verb = if free.len() == 1 { "is" } else { "are" };
    refuse(
        format!("{name} needs every gain fixed, but {} {verb} free", free.join(" and ")),
        format!("give {first} a value, or add `find region` or a `find optimum`, whose gains are then taken"),
    )
}

fn gains_and_one_delay(name: &str, feedback: &Loop) -> Verdict {
    has_no_tuned_name(name, feedback)?;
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
            "with several delays, use find region",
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
        "this design has no derivative filter",
        format!(
            "move the filter into the plant: write plant (…)/({lag}*s + 1) and drop filter from the controller. \
             Gains (P, I, D) of that loop are kp = P - {lag}*I, ki = I and kd = D - {lag}*kp of this one"
        ),
    )
}

pub(super) fn has_gain(controller: &Controller, gain: Gain) -> Verdict {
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
