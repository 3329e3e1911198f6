//! The values that a number takes over the uncertainty box.

use rug::Float;

use crate::trusted::algebra::{Number, Recipe, enclose};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::Value;
use crate::trusted::model::{Gain, Problem, Uncertain};
use crate::trusted::notation::digits::{outward, signed};

/// Enough that rounding does not reach the digits shown.
const BITS: u32 = 128;
/// As for other values in the text.
const DIGITS: usize = 5;

#[derive(Clone, Copy)]
enum Extreme {
    Least,
    Greatest,
}

fn has_names(number: &Number) -> bool {
    number.mentions(&|_| true)
}

/// An enclosure of the least or the greatest value that the number takes over the box.
fn enclose_extreme(number: &Number, uncertain: &[Uncertain], extreme: Extreme) -> Value {
    let names: Vec<String> = uncertain.iter().map(|it| it.name.clone()).collect();
    let ranges: Vec<Interval<Float>> =
        uncertain.iter().map(|it| enclose(&it.low, BITS).hull(&enclose(&it.high, BITS))).collect();
    let over_the_box = |number: &Number| Recipe::new(number, &names, BITS).at(&ranges);

    // Along a name in which it is monotonic, the number is at its extreme at an end.
    let mut number = number.clone();
    for Uncertain { name, low, high, .. } in uncertain {
        let slope = over_the_box(&number.derivative(name));
        let towards_extreme = match extreme {
            Extreme::Least => -&slope,
            Extreme::Greatest => slope,
        };
        let end = if towards_extreme.low >= 0 {
            high
        } else if towards_extreme.high <= 0 {
            low
        } else {
            continue;
        };
        number = number.substituted(&[(name.clone(), end.clone())]).unwrap_or(number);
    }
    if has_names(&number) { Value::within(&over_the_box(&number)) } else { Value::of(&number) }
}

/// The values that a number takes over the box, rounded outward, if it takes more than one.
pub(super) fn range_of(number: &Number, uncertain: &[Uncertain]) -> Option<String> {
    if !has_names(number) {
        return None;
    }
    let [low, _] = outward(&enclose_extreme(number, uncertain, Extreme::Least), DIGITS);
    let [_, high] = outward(&enclose_extreme(number, uncertain, Extreme::Greatest), DIGITS);
    Some(signed(&format!("{low} to {high}")))
}

/// The range of a gain that the spec makes uncertain.
pub(super) fn varying(problem: &Problem, gain: Gain) -> Option<String> {
    let feedback = problem.structure.as_ref()?.as_loop()?;
    range_of(feedback.controller.value(gain)?, &problem.uncertain)
}
