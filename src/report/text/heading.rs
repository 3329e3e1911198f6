//! The loop as it was understood.

use crate::kernel::objective::Gains;
use crate::model::{Controller, Form, Gain, Goal, Number, Problem, Ring, System};
use crate::report::digits::{shown_number, signed};
use crate::report::formula::{Notation, quasi, transfer};

fn setting(name: &str, value: &Number) -> String {
    let exact = value.rational().as_ref().and_then(crate::model::Decimal::exactly);
    format!("{name} {}", exact.map_or_else(|| shown_number(value, 6), |decimal| signed(&decimal.to_string())))
}

fn listed(gains: &[(Gain, Option<Number>)], filter: &Number) -> Vec<String> {
    let gain = |(gain, value): &(Gain, Option<Number>)| {
        value.as_ref().map_or(format!("{} free", gain.name()), |value| setting(gain.name(), value))
    };
    gains.iter().map(gain).chain((!filter.is_zero()).then(|| setting("filter", filter))).collect()
}

/// The controller in the form that the spec used, and then in the parallel form.
pub(crate) fn controller_lines(controller: &Controller) -> Vec<String> {
    match &controller.form {
        Form::General(general) => vec![transfer(general, Notation::Pretty)],
        Form::Parallel { filter } => vec![listed(&controller.gains, filter).join(", ")],
        Form::Standard { series, ti, td, n } => {
            let mut settings = listed(&controller.gains, &Number::ZERO);
            let times = [("ti", ti.as_ref()), ("td", Some(td).filter(|td| !td.is_zero())), ("n", n.as_ref())];
            settings.extend(times.into_iter().filter_map(|(name, value)| Some(setting(name, value?))));
            let written = format!("{} ({})", settings.join(", "), if *series { "series" } else { "ideal" });
            let parallel = controller.free().is_empty().then(|| {
                listed(&controller.parallel().gains, &controller.filter()).join(", ") + " (parallel)"
            });
            [written].into_iter().chain(parallel).collect()
        }
    }
}

/// Recommended digits in the controller's form, and then in the other one.
pub(crate) fn gain_lines(gains: &Gains, controller: &Controller) -> Vec<String> {
    let values = gains.list().into_iter().map(|(gain, value)| (gain, Some(value.number())));
    let tuned = Controller { form: controller.form.clone(), gains: values.collect() };
    let mut lines = controller_lines(&tuned);
    if let Some(kp) = tuned.value(Gain::Kp).filter(|kp| !kp.is_zero() && tuned.gains.len() > 1) {
        let ti = tuned.value(Gain::Ki).and_then(|ki| kp.over(ki));
        let td = tuned.value(Gain::Kd).and_then(|kd| kd.over(kp));
        let n = td.as_ref().and_then(|td| td.over(&tuned.filter()));
        let settings = [("kc", Some(kp.clone())), ("ti", ti), ("td", td), ("n", n)];
        let settings = settings
            .into_iter()
            .filter_map(|(name, value)| Some(format!("{name} {}", shown_number(&value?, 6))));
        lines.push(settings.collect::<Vec<_>>().join(", ") + " (ideal)");
    }
    lines
}

/// Labels and lines that say which loop the results are about.
pub(crate) fn loop_lines(problem: &Problem) -> Vec<(&'static str, String)> {
    let mut lines = match &problem.system {
        System::Characteristic(delta) => vec![("δ(s)", quasi(delta, Notation::Pretty))],
        System::Loop(feedback) => {
            let controller = ["controller", ""].into_iter().zip(controller_lines(&feedback.controller));
            [("plant", transfer(&feedback.plant, Notation::Pretty))].into_iter().chain(controller).collect()
        }
    };
    let ranges = problem
        .uncertain
        .iter()
        .map(|it| format!("{} in [{}, {}]", it.name, shown_number(&it.low, 6), shown_number(&it.high, 6)));
    let ranges = ranges.collect::<Vec<_>>().join(", ");
    lines.extend(
        (!ranges.is_empty())
            .then(|| ("uncertain", ranges + "; the loop above is the nominal one, at their middles")),
    );
    let has_requirements =
        problem.objectives.iter().any(|objective| matches!(objective.goal, Goal::Stable | Goal::Require(_)));
    lines.extend(problem.optimum().filter(|_| has_requirements).map(|_| {
        ("note", "the requirements are taken for the gains that the optimum recommends".to_owned())
    }));
    lines.extend(problem.time_unit.map(|unit| ("time", format!("in {unit}"))));
    let pade = "the results are about a Padé approximation; write delay(L) in place of pade(L, n) for the true delay";
    lines.extend(problem.approximated.then(|| ("note", pade.to_owned())));
    lines
}
