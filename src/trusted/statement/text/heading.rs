//! The loop as it was understood.

use rug::Float;

use super::page::wrapped;
use crate::trusted::algebra::{Decimal, Number, Recipe, Rounding, enclose};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::error::Warning;
use crate::trusted::kernel::Value;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Controller, Form, Gain, Goal, Problem, System, Uncertain};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{outward, shown_number, shown_towards, signed};
use crate::trusted::notation::formula::{quasi, transfer};

/// The column at which the text after a label starts.
const LABEL_WIDTH: usize = 14;

fn as_decimal(number: &Number) -> Option<Decimal> {
    Decimal::exactly(&number.rational()?)
}

/// A number that no value over the box is below (`side` −1) or above (1).
fn extreme(number: &Number, uncertain: &[Uncertain], side: i32) -> Value {
    let names: Vec<String> = uncertain.iter().map(|it| it.name.clone()).collect();
    let ranges: Vec<Interval<Float>> =
        uncertain.iter().map(|it| enclose(&it.low, 128).hull(&enclose(&it.high, 128))).collect();
    let over_the_box = |number: &Number| Recipe::new(number, &names, 128).at(&ranges);

    // Along a name in which it is monotonic, the number is at its extreme at an end.
    let mut number = number.clone();
    for name in uncertain {
        let slope = over_the_box(&number.derivative(&name.name)).signed(side);
        let end = if slope.low >= 0 { &name.high } else { &name.low };
        if slope.low >= 0 || slope.high <= 0 {
            number = number.substituted(&[(name.name.clone(), end.clone())]).unwrap_or(number);
        }
    }
    if number.mentions(&|_| true) { Value::within(&over_the_box(&number)) } else { Value::of(&number) }
}

/// The values that a number takes over the box, rounded outward, if it takes more than one.
fn range_of(number: &Number, uncertain: &[Uncertain]) -> Option<String> {
    number.mentions(&|_| true).then(|| {
        let [low, _] = outward(&extreme(number, uncertain, -1), 5);
        let [_, high] = outward(&extreme(number, uncertain, 1), 5);
        signed(&format!("{low} to {high}"))
    })
}

/// The range of a gain that the spec makes uncertain.
pub(super) fn varying(problem: &Problem, gain: Gain) -> Option<String> {
    range_of(problem.structure.as_ref()?.as_loop()?.controller.value(gain)?, &problem.uncertain)
}

fn setting(name: &str, value: &Number, uncertain: &[Uncertain]) -> String {
    let digits =
        || as_decimal(value).map_or_else(|| shown_number(value, 6), |decimal| signed(&decimal.to_string()));
    format!("{name} {}", range_of(value, uncertain).unwrap_or_else(digits))
}

fn listed(gains: &[(Gain, Option<Number>)], filter: &Number, uncertain: &[Uncertain]) -> Vec<String> {
    let gain = |(gain, value): &(Gain, Option<Number>)| {
        value.as_ref().map_or(format!("{} free", gain.name()), |value| setting(gain.name(), value, uncertain))
    };
    gains.iter().map(gain).chain((!filter.is_zero()).then(|| setting("filter", filter, uncertain))).collect()
}

/// The controller in the form that the spec used, and then in the parallel form.
fn controller_lines(controller: &Controller, uncertain: &[Uncertain]) -> Vec<String> {
    match &controller.form {
        Form::General(general) => vec![transfer(general, Notation::Pretty)],
        Form::Parallel { .. } => vec![listed(&controller.gains, &controller.filter(), uncertain).join(", ")],
        Form::Standard { series, ti, td, n } => {
            let mut settings = listed(&controller.gains, &Number::ZERO, uncertain);
            let times = [("ti", ti.as_ref()), ("td", Some(td).filter(|td| !td.is_zero())), ("n", n.as_ref())];
            settings
                .extend(times.into_iter().filter_map(|(name, value)| Some(setting(name, value?, uncertain))));
            let written = format!("{} ({})", settings.join(", "), if *series { "series" } else { "ideal" });
            let parallel = controller.free().is_empty().then(|| {
                listed(&controller.parallel().gains, &controller.filter(), uncertain).join(", ")
                    + " (parallel)"
            });
            [written].into_iter().chain(parallel).collect()
        }
    }
}

/// A controller with gains as it is over the box. One that is a formula is shown at the middle.
fn over_the_box<'a>(nominal: &'a Controller, problem: &'a Problem) -> &'a Controller {
    let structure = problem.structure.as_ref().and_then(System::as_loop);
    structure.filter(|_| !nominal.gains.is_empty()).map_or(nominal, |feedback| &feedback.controller)
}

/// Recommended digits in the controller's form, and then in the other one, which rounding may change.
pub(crate) fn gain_lines(gains: &Gains, controller: &Controller, problem: &Problem) -> Vec<String> {
    let mut tuned = over_the_box(controller, problem).clone();
    let mut by_formula = Vec::new();
    for (gain, value) in tuned.gains.clone() {
        match value {
            Some(fixed) if as_decimal(&fixed).is_none() => by_formula.push(gain),
            Some(_) => {}
            None => tuned = tuned.with(gain, gains.get(gain).map(Decimal::number)),
        }
    }
    if !by_formula.is_empty() {
        let mut settings = listed(&tuned.gains, &tuned.filter(), &problem.uncertain);
        for (setting, (gain, _)) in settings.iter_mut().zip(&tuned.gains) {
            if by_formula.contains(gain) {
                *setting = format!("{} as the spec gives it", gain.name());
            }
        }
        return vec![settings.join(", ")];
    }
    let mut lines = controller_lines(&tuned, &problem.uncertain);
    if let Some(kp) = tuned.value(Gain::Kp).filter(|kp| !kp.is_zero() && tuned.gains.len() > 1) {
        let ti = tuned.value(Gain::Ki).and_then(|ki| kp.over(ki));
        let td = tuned.value(Gain::Kd).and_then(|kd| kd.over(kp));
        let n = td.as_ref().and_then(|td| td.over(&tuned.filter()));
        let settings = [("kc", Some(kp.clone())), ("ti", ti), ("td", td), ("n", n)];
        let settings: Vec<_> =
            settings.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
        let show =
            |value: &Number| range_of(value, &problem.uncertain).unwrap_or_else(|| shown_number(value, 6));
        let is_exact =
            |value: &Number| as_decimal(value).is_some_and(|it| signed(&it.to_string()) == show(value));
        let form = if settings.iter().all(|(_, value)| is_exact(value)) { "ideal" } else { "ideal, rounded" };
        let settings: Vec<_> =
            settings.iter().map(|(name, value)| format!("{name} {}", show(value))).collect();
        lines.push(format!("{} ({form})", settings.join(", ")));
    }
    lines
}

/// A range that was proved for, rounded inward.
fn range_line(name: &Uncertain) -> String {
    let (scale, unit) = if name.is_percentage { (100, "%") } else { (1, "") };
    let [low, high] = [(&name.low, Rounding::Up), (&name.high, Rounding::Down)].map(|(end, inward)| {
        let rounding = if name.is_ranging() { inward } else { Rounding::Nearest };
        shown_towards(&Value::of(&(end * Number::whole(scale))), 6, rounding)
    });
    format!("{} in [{low}{unit}, {high}{unit}]", name.name)
}

/// Labels and lines that say which loop the results are about.
pub(crate) fn loop_lines(problem: &Problem) -> Vec<(&'static str, String)> {
    let mut lines = match &problem.system {
        System::Characteristic(delta) => vec![("δ(s)", quasi(delta, Notation::Pretty))],
        System::Loop(feedback) => {
            let controller = ["controller", ""]
                .into_iter()
                .zip(controller_lines(over_the_box(&feedback.controller, problem), &problem.uncertain));
            [("plant", transfer(&feedback.plant, Notation::Pretty))].into_iter().chain(controller).collect()
        }
    };
    let ranges = problem.uncertain.iter().map(range_line).collect::<Vec<_>>().join(", ");
    lines.extend(
        (!ranges.is_empty())
            .then(|| ("uncertain", ranges + "; formulas above are nominal, at their middles")),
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

/// The same as the lines of a report.
pub(crate) fn the_loop(problem: &Problem) -> String {
    let mut text = String::new();
    for (label, line) in loop_lines(problem) {
        text += &wrapped(&format!("  {label:<12}"), LABEL_WIDTH, &line);
    }
    text
}

/// Each warning with its line, and a blank line after the last. The `word` is "warning", in colour or not.
pub(crate) fn warnings(warnings: &[Warning], word: &str) -> String {
    let mut text = String::new();
    for warning in warnings {
        text += &wrapped(&format!("  {word}     "), LABEL_WIDTH, &warning.to_string());
    }
    if !text.is_empty() {
        text.push('\n');
    }
    text
}
