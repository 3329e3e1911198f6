//! A controller's settings in words.

use super::ranges::range_of;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Controller, Dynamics, Form, Gain, Problem, Style, Tunable, Uncertain};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{shown_number, signed};
use crate::trusted::notation::formula::number;

/// The digits of a setting that is not shown exactly.
const DIGITS: usize = 6;

/// All the digits of a number, if they end.
fn in_full(number: &Number) -> Option<String> {
    let decimal = Decimal::exactly(&number.rational()?)?;
    Some(signed(&decimal.to_string()))
}

/// Any symbol that is not the box's is a tuned name.
fn is_tuned(value: &Number, uncertain: &[Uncertain]) -> bool {
    value.mentions(&|name| !uncertain.iter().any(|range| range.name == name))
}

/// How settings are shown: as the spec writes them, and with their ranges over the box.
#[derive(Clone, Copy)]
struct Writer<'a> {
    style: &'a Style,
    uncertain: &'a [Uncertain],
}

impl Writer<'_> {
    fn setting(self, name: &str, value: &Number) -> String {
        // pb = 100%/kc, repeats = 1/ti and alpha = 1/n.
        let (name, value, suffix) = match (name, value.inverse()) {
            ("kc", Some(inverse)) if self.style.has_band => ("pb", inverse * Number::whole(100), "%"),
            ("ti", Some(inverse)) if self.style.has_repeats => ("repeats", inverse, ""),
            ("n", Some(inverse)) if self.style.has_alpha => ("alpha", inverse, ""),
            _ => (name, value.clone(), ""),
        };
        if let Some(unit) = self.style.units.iter().find(|unit| unit.setting == name)
            && let Some(in_that_unit) = value.over(&unit.size)
        {
            return format!("{name} {}{}", self.digits(&in_that_unit), unit.suffix);
        }
        format!("{name} {}{suffix}", self.digits(&value))
    }

    fn digits(self, value: &Number) -> String {
        if is_tuned(value, self.uncertain) {
            return number(value, Notation::Pretty);
        }
        range_of(value, self.uncertain)
            .or_else(|| in_full(value))
            .unwrap_or_else(|| shown_number(value, DIGITS))
    }

    /// The setpoint's weights, but for those that are 1.
    fn weights(self, controller: &Controller) -> Vec<String> {
        let weights = [("b", &controller.weights.b), ("c", &controller.weights.c)];
        weights
            .iter()
            .filter(|(_, value)| **value != Number::ONE)
            .map(|(name, value)| self.setting(name, value))
            .collect()
    }

    /// One setting for each gain, in order, and then the filter unless it is 0.
    fn listed(self, gains: &[(Gain, Option<Number>)], filter: &Number) -> Vec<String> {
        let mut settings = Vec::new();
        for (gain, value) in gains {
            settings.push(match value {
                Some(value) => self.setting(gain.name(), value),
                None => format!("{} free", gain.name()),
            });
        }
        if !filter.is_zero() {
            settings.push(self.setting("filter", filter));
        }
        settings
    }
}

/// The settings as the spec writes them, and then in the parallel form. An expression has none.
pub(super) fn controller_lines(
    controller: &Controller,
    style: &Style,
    uncertain: &[Uncertain],
) -> Vec<String> {
    let as_written = Writer { style, uncertain };
    let plainly = Writer { style: &Style::default(), uncertain };
    match &controller.form {
        Form::General(_) => Vec::new(),
        Form::Parallel { .. } => {
            let mut settings = as_written.listed(&controller.gains, &controller.filter());
            settings.extend(as_written.weights(controller));
            let mut lines = vec![settings.join(", ")];
            if style.units.iter().any(|unit| unit.size != Number::ONE) {
                let settings = plainly.listed(&controller.gains, &controller.filter());
                lines.push(format!("{} (in the spec's unit of time)", settings.join(", ")));
            }
            lines
        }
        Form::Standard { series, ti, td, n } => {
            let mut settings = as_written.listed(&controller.gains, &Number::ZERO);
            if let Some(ti) = ti {
                settings.push(as_written.setting("ti", ti));
            }
            if !td.is_zero() {
                settings.push(as_written.setting("td", td));
            }
            if let Some(n) = n {
                settings.push(as_written.setting("n", n));
            }
            settings.extend(as_written.weights(controller));
            let form = if *series { "series" } else { "ideal" };
            let mut lines = vec![format!("{} ({form})", settings.join(", "))];
            let is_known = |(_, value): &(Gain, Number)| !is_tuned(value, uncertain);
            if controller.free().is_empty() && controller.parallel_gains().iter().all(is_known) {
                let parallel = plainly.listed(&controller.parallel().gains, &controller.filter());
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
    let Some(structure) = &problem.structure else { return nominal };
    match structure {
        Dynamics::Continuous(system) => system.as_loop().map_or(nominal, |feedback| &feedback.controller),
        Dynamics::Sampled(sampled) => &sampled.controller,
    }
}

/// Recommended digits in the controller's form, and then in the other one, which rounding may change.
pub(super) fn gain_lines(gains: &Gains, feedback: &impl Tunable, problem: &Problem) -> Vec<String> {
    let controller = over_the_box(feedback.controller(), problem);
    if feedback.tuned().is_empty() {
        return lines_of_gains(gains, controller, problem);
    }
    let mut values = Vec::new();
    let mut settings = Vec::new();
    for range in feedback.tuned() {
        let Some(value) = gains.by_name(&range.name) else { continue };
        values.push((range.name.clone(), value.number()));
        settings.push(format!("{} = {}", range.name, signed(&as_in_the_spec(range, value))));
    }
    let mut lines = vec![settings.join(", ")];
    if let Some(controller) = controller.substituted(&values) {
        lines.extend(lines_of_gains(gains, &controller, problem));
    }
    lines
}

/// A value of the kind that the spec gives its name: a percentage or a plain number.
pub(super) fn as_in_the_spec(range: &Uncertain, value: &Decimal) -> String {
    if range.is_percentage
        && let Some(percent) = Decimal::exactly(&(value.rational().clone() * 100))
    {
        return format!("{percent}%");
    }
    value.to_string()
}

fn lines_of_gains(gains: &Gains, untuned: &Controller, problem: &Problem) -> Vec<String> {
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
    let mut lines = controller_lines(&tuned, &problem.description.style, &problem.uncertain);
    lines.extend(ideal_line(&tuned, &problem.uncertain));
    lines
}

/// No digits are shown for a gain that the spec gives by a formula, since the proof is not about any.
fn line_with_formulas(tuned: &Controller, by_formula: &[Gain], uncertain: &[Uncertain]) -> String {
    let mut settings = Writer { style: &Style::default(), uncertain }.listed(&tuned.gains, &tuned.filter());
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
