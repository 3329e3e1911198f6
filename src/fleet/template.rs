//! A spec that is worked out once, with its inputs as symbols.
//!
//! A row then costs no parsing and no rationals: its numbers go in as `f64` intervals, and the same
//! rules run on them. Whatever that leaves undecided is done again exactly. Only the sample time and the delays of a
//! sampled loop are always exact.

use rug::Rational;

use super::rewrite::Role;
use crate::run::Spec;
use crate::table::{Origin, Unit, Values};
use crate::trusted::algebra::{Decimal, Number, Recipe, enclose_f64};
use crate::trusted::arithmetic::Interval;
use crate::trusted::language::{SAMPLES, check_objectives};
use crate::trusted::model::{Problem, SampledLoop};

pub(super) struct Template {
    problem: Problem,
    /// For each number that is not whole, in the order of rewriting: how to enclose it, and its label.
    numbers: Vec<(Recipe<f64>, i32)>,
    /// What must not be zero, and whether it must be positive.
    guards: Vec<(Recipe<f64>, bool)>,
    inputs: Vec<Slot>,
    /// The inputs that a sample time or a sampled delay depends on, each with its place.
    in_timings: Vec<(usize, String)>,
}

/// What is known of an input's values beforehand.
struct Slot {
    default: Option<String>,
    conversion: Option<Conversion>,
}

/// From a column's unit to the spec's.
struct Conversion {
    /// What follows a number in the column's unit.
    suffix: String,
    factor: Number,
    enclosed: Interval<f64>,
}

impl Slot {
    fn new(origin: &Origin, time_unit: Option<&str>) -> Self {
        let conversion = || {
            let column = origin.column.as_ref()?;
            let Unit::Timed(time, power @ (1 | -1)) = column.unit else { return None };
            let [own, of_the_spec] = time.in_unit(time_unit?)?;
            let ratio = if power == 1 { (own, of_the_spec) } else { (of_the_spec, own) };
            let factor = Number::from(Rational::from(ratio));
            Some(Conversion { suffix: column.suffix.clone(), enclosed: enclose_f64(&factor), factor })
        };
        Self { default: origin.input.default.clone(), conversion: conversion() }
    }

    /// The text of the number, and the conversion that it needs.
    fn parts<'a>(&'a self, value: Option<&'a str>) -> Option<(&'a str, Option<&'a Conversion>)> {
        let text = value.or(self.default.as_deref())?;
        if let Some(conversion) = &self.conversion
            && let Some(number) = text.strip_suffix(&conversion.suffix)
        {
            return Some((number, Some(conversion)));
        }
        Some((text, None))
    }

    fn enclosure(&self, value: Option<&str>) -> Option<Interval<f64>> {
        match self.parts(value)? {
            (text, Some(conversion)) => Some(enclosure(text)? * &conversion.enclosed),
            (text, None) => enclosure(text),
        }
    }

    /// For a value that has an [enclosure](Self::enclosure).
    fn exact(&self, value: Option<&str>) -> Option<Number> {
        let (text, conversion) = self.parts(value)?;
        let number = text.parse::<Decimal>().ok()?.number();
        Some(if let Some(conversion) = conversion { number * &conversion.factor } else { number })
    }
}

/// Whether no delay is near the language's limit on samples, which a spec with symbols is not held to.
fn has_short_delays(feedback: &SampledLoop) -> bool {
    let longest = enclose_f64(&feedback.period) * Interval::exactly(f64::from(SAMPLES));
    let mut terms =
        feedback.plant_in_s.numerator.terms().iter().chain(feedback.sensor_in_s.numerator.terms());
    terms.all(|term| enclose_f64(&term.delay).is_below(&longest))
}

/// Whether the spec takes each input in its column's unit, with no warning that plain numbers would not bring.
fn takes_the_units(spec: &Spec, origins: &[Origin], warnings: usize) -> bool {
    let one = |origin: &Origin| {
        let suffix = origin.column.as_ref().map_or("", |column| &column.suffix);
        (origin.input.name.clone(), format!("1{suffix}"))
    };
    let built = spec.source.syntax.build(&origins.iter().map(one).collect::<Vec<_>>(), &[]);
    built.is_ok_and(|problem| problem.warnings.len() == warnings)
}

/// The neighbours of the nearest `f64`, if the text is a plain decimal of ordinary size.
fn enclosure(text: &str) -> Option<Interval<f64>> {
    let is_plain = text.len() < 40
        && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'-' | b'+'));
    let nearest = text.parse::<f64>().ok().filter(|value| is_plain && value.is_normal())?;
    Some(Interval::new(nearest.next_down(), nearest.next_up()))
}

impl Template {
    pub(super) fn new(spec: &Spec, origins: &[Origin]) -> Option<Self> {
        let (problem, guards) = spec.source.syntax.compile()?;
        check_objectives(spec.source.text(), &problem).ok()?;
        let time_unit = problem.time_unit.filter(|_| takes_the_units(spec, origins, problem.warnings.len()));
        let inputs = spec.source.syntax.inputs();
        let recipe = |number: &Number| Recipe::new(number, &inputs, f64::MANTISSA_DIGITS);
        let (mut seen, mut numbers) = (Vec::new(), Vec::new());
        let mut timings = Vec::new();
        problem.rewritten(|number, role| {
            if role == Role::Timing {
                timings.push(number.clone());
            } else if !matches!(number, Number::Whole(_)) {
                let label = seen.iter().position(|known| known == number).unwrap_or(seen.len());
                seen.extend((label == seen.len()).then(|| number.clone()));
                numbers.push((recipe(number), label as i32 + 1));
            }
            number.clone()
        })?;
        let mut in_timings: Vec<_> = inputs.iter().cloned().enumerate().collect();
        in_timings.retain(|(_, input)| timings.iter().any(|number| number.mentions(&|name| name == input)));
        Some(Self {
            problem,
            in_timings,
            numbers,
            inputs: origins.iter().map(|origin| Slot::new(origin, time_unit)).collect(),
            guards: guards.iter().map(|guard| (recipe(&guard.number), guard.positive)).collect(),
        })
    }

    /// The problem for these values of the inputs, unless they need the exact treatment.
    pub(super) fn filled(&self, values: &Values) -> Option<Problem> {
        let ranges = self.inputs.iter().zip(values).map(|(slot, value)| slot.enclosure(value.as_deref()));
        let ranges: Vec<_> = ranges.collect::<Option<_>>()?;
        let passes = |(guard, positive): &(Recipe<f64>, bool)| {
            guard.at(&ranges).sign().is_some_and(|sign| sign > 0 || !positive)
        };
        if !self.guards.iter().all(passes) {
            return None;
        }
        let mut exact = Vec::new();
        for (place, name) in &self.in_timings {
            exact.push((name.clone(), self.inputs[*place].exact(values[*place].as_deref())?));
        }

        let unknown = || Number::Within(Interval::everything(), 0);
        let mut numbers =
            self.numbers.iter().map(|(recipe, label)| Number::Within(recipe.at(&ranges), *label));
        let problem = self.problem.rewritten(|number, role| {
            if let Number::Whole(_) = number {
                number.clone()
            } else if role == Role::Timing {
                number.substituted(&exact).unwrap_or_else(unknown)
            } else {
                numbers.next().unwrap_or_else(unknown)
            }
        })?;
        if problem.system.as_sampled().is_none_or(has_short_delays) { Some(problem) } else { None }
    }
}
