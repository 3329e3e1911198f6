//! A function of z as a difference equation.
//!
//! Near powers of z are taken together as one polynomial in y = z − 1, so that poles near z = 1 keep their digits.
//! Far ones are taps on a delay line.

use std::collections::BTreeMap;

use super::block::{Block, Tap};
use crate::trusted::algebra::{Number, Poly, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Lagged, Pulse};

/// A polynomial in y of a higher degree would lose its digits near z = −1.
const HIGHEST_ORDER: i64 = 8;

/// The coefficient of each power of z that occurs.
type Powers = BTreeMap<i64, Number>;

fn powers(terms: &[Lagged], factor: &Poly) -> Powers {
    let mut powers = Powers::new();
    for term in terms {
        let product = &term.poly * factor;
        for (power, coefficient) in (-i64::from(term.lag)..).zip(product.coefficients()) {
            let sum = powers.entry(power).or_insert(Number::ZERO);
            *sum = &*sum + coefficient;
        }
    }
    powers.retain(|_, coefficient| !coefficient.is_zero());
    powers
}

fn span(powers: &Powers) -> i64 {
    powers.keys().next_back().zip(powers.keys().next()).map_or(0, |(highest, lowest)| highest - lowest)
}

/// From the top down, runs of `order` + 1 powers: the highest of each, and the run as a polynomial in y.
fn runs(mut powers: Powers, order: i64) -> Vec<(i64, Vec<f64>)> {
    let mut runs = Vec::new();
    while let Some(&top) = powers.keys().next_back() {
        let in_z = (top - order..=top).map(|power| powers.remove(&power).unwrap_or(Number::ZERO));
        let in_y = Poly::new(in_z.collect()).shifted(&Number::ONE);
        runs.push((top, in_y.coefficients().iter().map(|it| enclose_f64(it).middle()).collect()));
    }
    runs
}

/// Σ numerator·input/denominator in observer form, as rows over the state and the inputs: those of the state's
/// change, and that of the output.
pub(super) fn observer_form(denominator: &[f64], numerators: &[Vec<f64>]) -> (Vec<Vec<f64>>, Vec<f64>) {
    let order = denominator.len() - 1;
    let lead = denominator[order];
    let mut output = vec![0.0; order + numerators.len()];
    let mut change = vec![output.clone(); order];
    for (power, row) in change.iter_mut().enumerate() {
        row[order - 1] = -denominator[power] / lead;
        if power > 0 {
            row[power - 1] = 1.0;
        }
    }
    if order > 0 {
        output[order - 1] = 1.0;
    }
    for (place, numerator) in (order..).zip(numerators) {
        let coefficient = |power: usize| numerator.get(power).copied().unwrap_or(0.0);
        output[place] = coefficient(order) / lead;
        for (power, row) in change.iter_mut().enumerate() {
            row[place] = (coefficient(power) - output[place] * denominator[power]) / lead;
        }
    }
    (change, output)
}

/// The pulse function times a quotient of polynomials, unless that needs a future sample.
pub(super) fn block(pulse: &Pulse, [above, below]: &[Poly; 2]) -> Option<Block> {
    let above = powers(&pulse.numerator, above);
    let below = powers(&pulse.denominator, below);
    let order = span(&above).max(span(&below)).min(HIGHEST_ORDER);
    let mut below = runs(below, order).into_iter();
    let (top, principal) = below.next()?;

    let mut taps = Vec::new();
    let mut numerators = Vec::new();
    for (power, run) in runs(above, order) {
        taps.push(Tap::Input(usize::try_from(top - power).ok()?));
        numerators.push(run);
    }
    for (power, run) in below {
        taps.push(Tap::Output(usize::try_from(top - power).ok()?));
        numerators.push(run.iter().map(|c| -c).collect());
    }
    let (mut next, output) = observer_form(&principal, &numerators);
    for (place, row) in next.iter_mut().enumerate() {
        row[place] += 1.0;
    }
    Some(Block::new(taps, next, vec![(0, output)]))
}
