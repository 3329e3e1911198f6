//! A spec that is worked out once, with its inputs as symbols.
//!
//! A row then costs no parsing and no rationals: its numbers go in as `f64` intervals, and the same
//! rules run on them. Whatever that leaves undecided is done again exactly.

use crate::run::Spec;
use crate::table::{Origin, Unit, Values};
use crate::trusted::algebra::{Number, Recipe};
use crate::trusted::arithmetic::Interval;
use crate::trusted::language::check_objectives;
use crate::trusted::model::Problem;

pub(super) struct Template {
    problem: Problem,
    /// For each number that is not whole, in the order of rewriting: how to enclose it, and its label.
    numbers: Vec<(Recipe<f64>, i32)>,
    /// What must not be zero, and whether it must be positive.
    guards: Vec<(Recipe<f64>, bool)>,
    inputs: Vec<Slot>,
}

/// What is known of an input's values beforehand.
struct Slot {
    default: Option<String>,
    /// What follows a number in its column's unit, and the factor to the spec's unit.
    conversion: Option<(String, Interval<f64>)>,
}

impl Slot {
    fn new(origin: &Origin, time_unit: Option<&str>) -> Self {
        let conversion = || {
            let column = origin.column.as_ref()?;
            let Unit::Timed(time, power @ (1 | -1)) = column.unit else { return None };
            let [own, of_the_spec] = time.in_unit(time_unit?)?.map(|length| Interval::exactly(length as f64));
            Some((column.suffix.clone(), if power == 1 { own / of_the_spec } else { of_the_spec / own }))
        };
        Self { default: origin.input.default.clone(), conversion: conversion() }
    }

    fn enclosure(&self, value: Option<&str>) -> Option<Interval<f64>> {
        let text = value.or(self.default.as_deref())?;
        if let Some((suffix, factor)) = &self.conversion
            && let Some(number) = text.strip_suffix(suffix)
        {
            return Some(enclosure(number)? * factor);
        }
        enclosure(text)
    }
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
        problem.rewritten(|number| {
            if !matches!(number, Number::Whole(_)) {
                let label = seen.iter().position(|known| known == number).unwrap_or(seen.len());
                seen.extend((label == seen.len()).then(|| number.clone()));
                numbers.push((recipe(number), label as i32 + 1));
            }
            number.clone()
        })?;
        Some(Self {
            problem,
            numbers,
            inputs: origins.iter().map(|origin| Slot::new(origin, time_unit)).collect(),
            guards: guards.iter().map(|guard| (recipe(&guard.number), guard.positive)).collect(),
        })
    }

    /// The problem for these values of the inputs, unless they need the exact treatment.
    pub(super) fn filled(&self, values: &Values) -> Option<Problem> {
        let values = self.inputs.iter().zip(values).map(|(slot, value)| slot.enclosure(value.as_deref()));
        let values: Vec<_> = values.collect::<Option<_>>()?;
        let passes = |(guard, positive): &(Recipe<f64>, bool)| {
            guard.at(&values).sign().is_some_and(|sign| sign > 0 || !positive)
        };
        let mut numbers =
            self.numbers.iter().map(|(recipe, label)| Number::Within(recipe.at(&values), *label));
        let replace = |number: &Number| {
            if let Number::Whole(_) = number {
                number.clone()
            } else {
                numbers.next().unwrap_or(Number::Within(Interval::everything(), 0))
            }
        };
        self.guards.iter().all(passes).then(|| self.problem.rewritten(replace))?
    }
}
