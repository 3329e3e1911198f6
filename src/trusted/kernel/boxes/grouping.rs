//! Two ways to write a polynomial as Σ weight·p with known polynomials p, and the choice between them.

use std::collections::BTreeMap;

use super::separated::Separated;
use super::space::{Ranges, Space};
use crate::trusted::algebra::{Formula, Number, Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Ring};

/// The two ways are compared on a cell that has this share of each range,
const TRIAL_SHARE: f64 = 0.125;
/// and whose frequencies span this ratio.
const TRIAL_BAND: f64 = 1.01;
/// The trials cover so many octaves,
const TRIAL_OCTAVES: u32 = 12;
/// at these multiples of the start of each.
const TRIAL_STEPS: [f64; 2] = [1.0, 1.4];
/// Grouping by weights is worth a higher cost if it is somewhere sharper by this factor.
const WORTHWHILE: f64 = 1.5;

/// The polynomial as Σ weight·shape, with no symbol in any shape.
pub(crate) fn shapes(poly: &Poly) -> BTreeMap<Formula, Poly> {
    let mut shapes: BTreeMap<Formula, Poly> = BTreeMap::new();
    for (power, coefficient) in poly.coefficients().iter().enumerate() {
        for (weight, factor) in coefficient.by_symbols() {
            let shape = shapes.entry(weight).or_insert_with(|| Poly::whole(0));
            *shape = &*shape + Poly::monomial(power).scaled(&factor);
        }
    }
    shapes
}

/// The polynomial as Σ weight·p. Whatever is left with a single power of s shares one weight for that power.
fn by_weights(poly: &Poly) -> Vec<(Number, Poly)> {
    let mut parts = Vec::new();
    let mut by_power = vec![Number::ZERO; poly.coefficients().len()];
    for (weight, shape) in shapes(poly) {
        let power = shape.degree();
        if shape.order_at_zero() == power {
            by_power[power] = &by_power[power] + Number::from(weight) * shape.lead();
        } else {
            parts.push((weight.into(), shape));
        }
    }
    parts.extend(by_powers(&Poly::new(by_power)));
    parts
}

/// The polynomial as Σ coefficient·sᵏ.
fn by_powers(poly: &Poly) -> Vec<(Number, Poly)> {
    let powers = poly.coefficients().iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    powers.map(|(power, weight)| (weight.clone(), Poly::monomial(power))).collect()
}

/// Heuristic: the function grouped by its weights, or else by the powers of s. Both are right.
///
/// Where the powers of a name cancel, as those of (a − 1)⁶ do, it is better to keep them together.
pub(super) fn best_grouping(function: &Quasi, space: &Space, lowest_frequency: f64) -> Separated {
    let with_weights = Separated::new(function, &space.names, by_weights);
    let with_powers = Separated::new(function, &space.names, by_powers);

    let shrunk =
        |range: &Interval<f64>| range.centre() + (range - range.centre()) * Interval::exactly(TRIAL_SHARE);
    let mut cell: Ranges = space.ranges.iter().map(shrunk).collect();
    let mut advantage = 0.0f64;
    for octave in 0..TRIAL_OCTAVES {
        for step in TRIAL_STEPS {
            let omega = lowest_frequency * f64::from(1 << octave) * step;
            cell.push(Interval::new(omega, TRIAL_BAND * omega));
            let ratio = with_powers.over(&cell).slope_width() / with_weights.over(&cell).slope_width();
            advantage = advantage.max(ratio);
            cell.pop();
        }
    }
    let pays = advantage > WORTHWHILE || with_weights.cost() <= with_powers.cost();
    if pays { with_weights } else { with_powers }
}
