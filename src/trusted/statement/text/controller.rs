//! A controller's settings in words.

use super::ranges::range_of;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Controller, Form, Gain, Problem, System, Uncertain};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{shown_number, signed};
use crate::trusted::notation::formula::transfer;

/// The digits of a setting that is not shown exactly.
const DIGITS: usize = 6;

/// All the digits of a number, if they end.
fn in_full(number: &Number) -> Option<String> {
    let decimal = Decimal::exactly(&number.rational()?)?;
    Some(signed(&decimal.to_string()))
}

fn setting(name: &str, value: &Number, uncertain: &[Uncertain]) -> String {
    let value = if let Some(range) = range_of(value, uncertain) {
        range
    } else if let Some(digits) = in_full(value) {
        digits
    } else {
        shown_number(value, DIGITS)
    };
    format!("{name} {value}")
}

/// One setting for each gain, in order, and then the filter unless it is 0.
fn listed(gains: &[(Gain, Option<Number>)], filter: &Number, uncertain: &[Uncertain]) -> Vec<String> {
    let mut settings = Vec::new();
    for (gain, value) in gains {
        settings.push(match value {
            Some(value) => setting(gain.name(), value, uncertain),
            None => format!("{} free", gain.name()),
        });
    }
    if !filter.is_zero() {
        settings.push(setting("filter", filter, uncertain));
    }
    settings
}

/// The controller in the form that the spec used, and then in the parallel form.
pub(super) fn controller_lines(controller: &Controller, uncertain: &[Uncertain]) -> Vec<String> {
    match &controller.form {
        Form::General(general) => vec![transfer(general, Notation::Pretty)],
        Form::Parallel { .. } => vec![listed(&controller.gains, &controller.filter(), uncertain).join(", ")],
        Form::Standard { series, ti, td, n } => {
            let mut settings = listed(&controller.gains, &Number::ZERO, uncertain);
            if let Some(ti) = ti {
                settings.push(setting("ti", ti, uncertain));
            }
            if !td.is_zero() {
                settings.push(setting("td", td, uncertain));
            }
            if let Some(n) = n {
                settings.push(setting("n", n, uncertain));
            }
            let form = if *series { "series" } else { "ideal" };
            let mut lines = vec![format!("{} ({form})", settings.join(", "))];
            if controller.free().is_empty() {
                let parallel = listed(&controller.parallel().gains, &controller.filter(), uncertain);
                lines.push(format!("{} (parallel)", parallel.join(", ")));
            }
            lines
        }
    }
}

/// A controller with gains as it is over the box. One that is a formula is shown at the middle.
pub(super) fn over_the_box<'a>(nominal: &'a Controller, problem: &'a Problem) -> &'a Controller {
    if nominal.gains.is_empty() {
        return nominal;
    }
    match problem.structure.as_ref().and_then(System::as_loop) {
        Some(feedback) => &feedback.controller,
        None => nominal,
    }
}

/// Recommended digits in the controller's form, and then in the other one, which rounding may change.
pub(super) fn gain_lines(gains: &Gains, controller: &Controller, problem: &Problem) -> Vec<String> {
    let untuned = over_the_box(controller, problem);
    let mut tuned = untuned.clone();
    let mut by_formula = Vec::new();
    for (gain, value) in &untuned.gains {
        match value {
            Some(fixed) if in_full(fixed).is_none() => by_formula.push(*gain),
            Some(_) => {}
            None => tuned = tuned.with(*gain, gains.get(*gain).map(Decimal::number)),
        }
    }
    if !by_formula.is_empty() {
        return vec![line_with_formulas(&tuned, &by_formula, &problem.uncertain)];
    }
    let mut lines = controller_lines(&tuned, &problem.uncertain);
    lines.extend(ideal_line(&tuned, &problem.uncertain));
    lines
}

/// No digits are shown for a gain that the spec gives by a formula, since the proof is not about any.
fn line_with_formulas(tuned: &Controller, by_formula: &[Gain], uncertain: &[Uncertain]) -> String {
    let mut settings = listed(&tuned.gains, &tuned.filter(), uncertain);
    for (setting, (gain, _)) in settings.iter_mut().zip(&tuned.gains) {
        if by_formula.contains(gain) {
            *setting = format!("{} as the spec gives it", gain.name());
        }
    }
    settings.join(", ")
}

/// A parallel controller in the ideal form, if it has one and that says something new.
fn ideal_line(parallel: &Controller, uncertain: &[Uncertain]) -> Option<String> {
    let kp = parallel.value(Gain::Kp)?;
    if kp.is_zero() || parallel.gains.len() <= 1 {
        return None;
    }
    // kc = kp, ti = kp/ki, td = kd/kp, n = td/filter.
    let ti = parallel.value(Gain::Ki).and_then(|ki| kp.over(ki));
    let td = parallel.value(Gain::Kd).and_then(|kd| kd.over(kp));
    let n = td.as_ref().and_then(|td| td.over(&parallel.filter()));

    let mut settings = Vec::new();
    let mut form = "ideal";
    for (name, value) in [("kc", Some(kp)), ("ti", ti.as_ref()), ("td", td.as_ref()), ("n", n.as_ref())] {
        let Some(value) = value else { continue };
        let shown = range_of(value, uncertain).unwrap_or_else(|| shown_number(value, DIGITS));
        if in_full(value).as_ref() != Some(&shown) {
            form = "ideal, rounded";
        }
        settings.push(format!("{name} {shown}"));
    }
    Some(format!("{} ({form})", settings.join(", ")))
}
