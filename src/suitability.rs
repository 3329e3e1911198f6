//! Whether each objective can be asked of the loop.

use crate::error::Error;
use crate::model::{Form, Gain, Goal, Loop, Number, Objective, Problem, Ring, SetGoal, System};
use crate::report::formula::{Notation, number};
use crate::spec::Spec;

/// What is wrong, and what to write.
type Verdict = Result<(), (String, String)>;

fn refuse(message: impl Into<String>, help: impl Into<String>) -> Verdict {
    Err((message.into(), help.into()))
}

pub(crate) fn check(spec: &Spec, problem: &Problem) -> Result<(), Error> {
    for objective in &problem.objectives {
        let at_its_line =
            |(message, help)| Error::at(spec.syntax.text(), objective.span.clone(), message).with_help(help);
        suits(objective, problem).map_err(at_its_line)?;
        if let Goal::Derivation { symbols } = &objective.goal {
            spec.syntax.build(&spec.set, symbols)?;
        }
    }
    Ok(())
}

fn suits(objective: &Objective, problem: &Problem) -> Verdict {
    let name = objective.name;
    match (&objective.goal, &problem.system) {
        (Goal::Derivation { .. }, _) => Ok(()),
        (Goal::Stable | Goal::StabilizingSet(_), _) if !problem.uncertain.is_empty() => refuse(
            format!("{name} over an uncertainty box is not available yet"),
            "give each uncertain name a value with --set",
        ),
        (Goal::Stable | Goal::Interlacing { .. }, system) => all_fixed(name, system),
        (Goal::StabilizingSet(goal), System::Loop(feedback)) => set_suits(goal, &goal.apply(feedback)),
        (Goal::StabilizingSet(_), System::Characteristic(_)) => needs_a_loop(name),
        _ => refuse(
            format!("{name} is not available yet"),
            "the objectives so far are stable, derivation, interlacing and stabilizing_set",
        ),
    }
}

fn needs_a_loop(name: &str) -> Verdict {
    refuse(
        format!("{name} needs a plant and a controller"),
        "write plant and controller lines in place of characteristic",
    )
}

fn all_fixed(name: &str, system: &System) -> Verdict {
    let free: Vec<_> = system
        .as_loop()
        .map(|feedback| feedback.controller.free())
        .unwrap_or_default()
        .into_iter()
        .map(Gain::name)
        .collect();
    let Some(first) = free.first() else { return Ok(()) };
    refuse(
        format!(
            "{name} needs every gain fixed, but {} {} free",
            free.join(" and "),
            if free.len() == 1 { "is" } else { "are" }
        ),
        format!("write a value in the controller line, such as {first} = 1, or ask for find stabilizing_set"),
    )
}

fn one_delay(name: &str, feedback: &Loop) -> Verdict {
    if let Form::General(_) = feedback.controller.form {
        return refuse(
            format!("{name} needs a controller with gains"),
            "write the controller as p, pi, pd, pid, ideal or series, and move the rest into the plant",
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
    one_delay("stabilizing_set", feedback)?;
    let (controller, several) = (&feedback.controller, feedback.controller.free().len() > 1);
    if several && !controller.filter().is_zero() {
        return filter_in_the_plant(&controller.filter());
    }
    if several && goal.decay_rate.is_some() && controller.has(Gain::Kd) {
        return refuse(
            "decay_rate works with one free gain, or with PI",
            "fix all gains but one, as in stabilizing_set(kp = 1, kd = 0.5, decay_rate = 0.1)",
        );
    }
    Ok(())
}

fn filter_in_the_plant(filter: &Number) -> Verdict {
    let lag = number(filter, Notation::Infix);
    refuse(
        "with a derivative filter, the stabilizing gains at a fixed kp form no polygon",
        format!(
            "move the filter into the plant: write plant (…)/({lag}*s + 1) and drop filter from the controller. \
             Gains (P, I, D) of that loop are kp = P - {lag}*I, ki = I and kd = D - {lag}*kp of this one"
        ),
    )
}
