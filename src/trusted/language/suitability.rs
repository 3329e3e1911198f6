//! Whether each objective can be asked of the loop.

use super::abscissa::chain_abscissa;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::error::Error;
use crate::trusted::kernel::count::{by_delay, chain};
use crate::trusted::kernel::{PRECISIONS, Value, Work};
use crate::trusted::model::{
    FirstOrder, Form, Gain, Goal, Loop, Measure, Objective, Problem, Requirement, SetGoal, System, Target,
};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::shown;
use crate::trusted::notation::formula::number;

/// What is wrong, and what to write.
type Verdict = Result<(), (String, String)>;

fn refuse(message: impl Into<String>, help: impl Into<String>) -> Verdict {
    Err((message.into(), help.into()))
}

/// Refuses the first objective that does not suit the loop, at its line of the `text`.
pub(crate) fn check_objectives(text: &str, problem: &Problem) -> Result<(), Error> {
    let has_optimum = problem.optimum().is_some();
    problem.objectives.iter().try_for_each(|objective| {
        let at_its_line = |(message, help)| Error::at(text, objective.span.clone(), message).with_help(help);
        suits(objective, &problem.system, has_optimum).map_err(at_its_line)
    })
}

fn suits(objective: &Objective, system: &System, has_optimum: bool) -> Verdict {
    let name = objective.name;
    // An optimum supplies the free gains to the requirements.
    let settled = || if has_optimum { Ok(()) } else { all_fixed(name, system) };
    match (&objective.goal, system) {
        (Goal::Derivation { .. }, _) => Ok(()),
        (Goal::Stable | Goal::Require(Requirement { measure: Measure::DecayRate, .. }), _) => settled(),
        (Goal::Interlacing { .. } | Goal::DecayRate, _) => all_fixed(name, system),
        (Goal::StableDelays { .. }, _) => all_fixed(name, system).and_then(|()| has_one_delay(system)),
        (Goal::Roots { right_of }, _) => {
            all_fixed(name, system).and_then(|()| finitely_many(system, right_of.as_ref()))
        }
        (_, System::Characteristic(_)) => needs_a_loop(name),
        (Goal::Require(Requirement { measure: Measure::Gain(gain), .. }), System::Loop(feedback)) => {
            has_gain(feedback, *gain).and_then(|()| settled())
        }
        (Goal::Require(_), _) => settled(),
        (Goal::Margins | Goal::Sensitivity { .. } | Goal::StepResponse { .. }, _) => all_fixed(name, system),
        (Goal::StabilizingSet(goal), System::Loop(feedback)) => set_suits(goal, &goal.apply(feedback)),
        (Goal::Placement { .. }, System::Loop(feedback)) => {
            all_free(name, feedback).and_then(|()| has_gain(feedback, Gain::Ki))
        }
        (Goal::Mid, System::Loop(feedback)) => all_free(name, feedback),
        (Goal::RealRoots, System::Loop(feedback)) => one_gain_and_no_delay(feedback),
        (Goal::Tunings { .. }, System::Loop(feedback)) => tunings_suit(feedback),
        (Goal::Optimum { target, .. }, System::Loop(feedback)) => optimum_suits(feedback, *target),
    }
}

fn all_free(name: &str, feedback: &Loop) -> Verdict {
    one_delay(name, feedback)?;
    let controller = &feedback.controller;
    if controller.has(Gain::Kc) || controller.free().len() < controller.gains.len() {
        return refuse(
            format!("{name} needs every gain of a parallel controller free"),
            "write the controller without values, such as controller pid",
        );
    }
    if controller.filter().is_zero() { Ok(()) } else { filter_in_the_plant(&controller.filter()) }
}

fn one_gain_and_no_delay(feedback: &Loop) -> Verdict {
    if feedback.plant.numerator.polynomial().and(feedback.plant.denominator.polynomial()).is_none() {
        return refuse(
            "real_roots needs a loop without delay: with one there are always complex roots",
            "write pade(L, 1) for the delay to study an approximation",
        );
    }
    if feedback.controller.free().len() == 1 {
        Ok(())
    } else {
        refuse(
            "real_roots needs exactly one free gain",
            "give the others values, as in pid(kp = 4, ki = 0.7)",
        )
    }
}

fn tunings_suit(feedback: &Loop) -> Verdict {
    if FirstOrder::of(feedback).is_none() {
        return refuse(
            "tunings needs a first-order plant with a delay",
            "write the plant as K*exp(-L*s)/(T*s + 1)",
        );
    }
    has_gain(feedback, Gain::Ki)
        .or_else(|_| refuse("tunings gives PI and PID settings", "write controller pi or controller pid"))
}

fn optimum_suits(feedback: &Loop, target: Target) -> Verdict {
    if feedback.controller.free().is_empty() {
        return refuse(
            "optimum needs a free gain",
            "leave a gain out of the controller line, as in controller pi",
        );
    }
    if let Target::Measure(Measure::Gain(gain)) = target { has_gain(feedback, gain) } else { Ok(()) }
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

fn has_gain(feedback: &Loop, gain: Gain) -> Verdict {
    let controller = &feedback.controller;
    if controller.has(gain) || controller.per_kc().iter().any(|(known, _)| *known == gain) {
        return Ok(());
    }
    refuse(format!("the controller has no {}", gain.name()), "use a controller form that has this gain")
}

fn has_one_delay(system: &System) -> Verdict {
    match system.characteristic().terms().len() {
        2 => Ok(()),
        0 | 1 => refuse(
            "stable_delays needs a loop with a delay",
            "multiply the plant by exp(-s): any positive delay gives the same answer",
        ),
        _ => refuse(
            "stable_delays needs a loop with just one delay",
            "find margins gives the delay margin of a loop with several",
        ),
    }
}

fn finitely_many(system: &System, right_of: Option<&Number>) -> Verdict {
    let delta = system.characteristic();
    let Ok(sorted) = by_delay(&delta) else { return Ok(()) };
    if sorted.terms().first().is_none_or(|principal| principal.poly.degree() < sorted.degree()) {
        return refuse(
            "infinitely many roots lie right of every line: a chain of them runs off to the right",
            "the loop gain grows with frequency; filter the derivative",
        );
    }
    if sorted.terms().iter().skip(1).all(|term| term.poly.degree() < sorted.degree())
        || !right_of.is_some_and(|line| matches!(chain(&sorted.shifted(line)), Ok(Some(_))))
    {
        return Ok(());
    }
    let place =
        chain_abscissa::<rug::Float>(&delta, &Work { bits: PRECISIONS[1], tolerance: 1e-6, budget: 0 });
    let place = place.map_or("?".into(), |place| shown(&Value::within(&place), 6));
    refuse(
        format!("infinitely many roots lie right of this line: a chain of them approaches Re s = {place}"),
        format!("choose right_of above {place}, or leave it out"),
    )
}
