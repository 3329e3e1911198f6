//! A spec that is worked out once, with its inputs as symbols.
//!
//! A row then costs no parsing and no rationals: its numbers go in as `f64` intervals, and the same
//! rules run on them. Whatever that leaves undecided is done again exactly.

use crate::run::Spec;
use crate::trusted::algebra::{Number, Recipe};
use crate::trusted::arithmetic::Interval;
use crate::trusted::model::Problem;

pub(super) struct Template {
    problem: Problem,
    /// For each number that is not whole, in the order of rewriting: how to enclose it, and its label.
    numbers: Vec<(Recipe<f64>, i32)>,
    /// What must not be zero, and whether it must be positive.
    guards: Vec<(Recipe<f64>, bool)>,
}

/// The neighbours of the nearest `f64`, if the text is a plain decimal of ordinary size.
fn enclosure(text: &str) -> Option<Interval<f64>> {
    let is_plain = text.len() < 40
        && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'-' | b'+'));
    let nearest = text.parse::<f64>().ok().filter(|value| is_plain && value.is_normal())?;
    Some(Interval::new(nearest.next_down(), nearest.next_up()))
}

impl Template {
    pub(super) fn new(
        problem: Problem,
        guards: &[crate::trusted::language::Guard],
        spec: &Spec,
    ) -> Option<Self> {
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
            guards: guards.iter().map(|guard| (recipe(&guard.number), guard.positive)).collect(),
        })
    }

    /// The problem for these values of the inputs, unless they need the exact treatment.
    pub(super) fn filled(&self, values: &[impl AsRef<str>]) -> Option<Problem> {
        let values: Vec<_> = values.iter().map(|value| enclosure(value.as_ref())).collect::<Option<_>>()?;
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
