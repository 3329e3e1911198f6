//! A function of plants and frequency, as Σ weight(x)·p(s)·e^(−delay(x)·s) with known polynomials p.
//!
//! Near a resonance the powers of s cancel. With the names kept out of p they do so exactly, where
//! coefficients that are ranges would leave nothing but their widths.

use std::collections::BTreeMap;

use super::jet::Jet;
use super::space::Space;
use crate::trusted::algebra::{Formula, Number, Poly, Quasi, Recipe};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::Curve;

type Double = Interval<f64>;

/// A number that depends on the names, with each partial derivative that is not plainly zero.
struct Smooth {
    value: Recipe<f64>,
    partials: Vec<(usize, Recipe<f64>)>,
}

impl Smooth {
    fn new(number: &Number, names: &[String]) -> Self {
        let recipe = |number: &Number| Recipe::new(number, names, f64::MANTISSA_DIGITS);
        let partials = names.iter().map(|name| number.derivative(name)).enumerate();
        let partials = partials.filter(|(_, partial)| !partial.is_zero());
        Self {
            value: recipe(number),
            partials: partials.map(|(axis, partial)| (axis, recipe(&partial))).collect(),
        }
    }

    fn cost(&self) -> usize {
        2 * self.value.cost() + self.partials.iter().map(|(_, partial)| 8 + partial.cost()).sum::<usize>()
    }
}

/// A polynomial with known coefficients.
enum Shape {
    Power(u32),
    Other(Curve<f64>),
}

impl Shape {
    /// The value at jω for the centre, and the value and the slope in ω throughout the range.
    fn over(&self, range: &Double, centre: &Double) -> [Complex<f64>; 3] {
        match self {
            Shape::Power(power) => {
                let turned = |size: Double| match power % 4 {
                    0 => Complex::new(size, Interval::whole(0)),
                    1 => Complex::new(Interval::whole(0), size),
                    2 => Complex::new(-size, Interval::whole(0)),
                    _ => Complex::new(Interval::whole(0), -size),
                };
                let slope = range.power(power.saturating_sub(1)) * Interval::whole(*power as i32);
                [centre.power(*power), range.power(*power), slope].map(turned)
            }
            Shape::Other(curve) => {
                let expansion = curve.expand(range, &centre.low);
                let throughout =
                    |order| Complex::new(expansion.enclosure(false, order), expansion.enclosure(true, order));
                [expansion.at_the_centre(0).clone(), throughout(0), throughout(1)]
            }
        }
    }
}

struct Term {
    delay: Option<Smooth>,
    parts: Vec<(Smooth, Shape)>,
}

pub(super) struct Separated(Vec<Term>);

/// The polynomial as Σ weight·p. Whatever is left with a single power of s shares one weight for that power.
fn by_weights(poly: &Poly) -> Vec<(Number, Poly)> {
    let mut by_weight: BTreeMap<Formula, Poly> = BTreeMap::new();
    for (power, coefficient) in poly.coefficients().iter().enumerate() {
        for (weight, factor) in coefficient.by_symbols() {
            let sum = by_weight.entry(weight).or_insert_with(|| Poly::whole(0));
            *sum = &*sum + Poly::monomial(power).scaled(&factor);
        }
    }
    let mut parts = Vec::new();
    let mut by_power = vec![Number::ZERO; poly.coefficients().len()];
    for (weight, poly) in by_weight {
        if poly.order_at_zero() == poly.degree() {
            by_power[poly.degree()] = &by_power[poly.degree()] + Number::from(weight) * poly.lead();
        } else {
            parts.push((weight.into(), poly));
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

impl Separated {
    /// The function grouped by its weights, or else by the powers of s. Both are right, so this only chooses.
    ///
    /// Where the powers of a name cancel, as those of (a − 1)⁶ do, it is better to keep them together.
    pub(super) fn new(function: &Quasi, space: &Space, lowest_frequency: f64) -> Self {
        let by_weights = Self::grouped(function, space, by_weights);
        let by_powers = Self::grouped(function, space, by_powers);
        let small = |range: &Double| range.centre() + (range - range.centre()) * Interval::exactly(0.125);
        let mut cell: Vec<Double> = space.ranges.iter().map(small).chain([Interval::whole(0)]).collect();
        let mut best_gain = 0.0f64;
        for octave in 0..24 {
            let omega =
                lowest_frequency * f64::from(1 << (octave / 2)) * if octave % 2 == 0 { 1.0 } else { 1.4 };
            cell[space.names.len()] = Interval::new(omega, 1.01 * omega);
            let [weights, powers] = [&by_weights, &by_powers].map(|it| it.over(&cell).blur());
            best_gain = best_gain.max(powers / weights);
        }
        let pays = best_gain > 1.5 || by_weights.cost() <= by_powers.cost();
        if pays { by_weights } else { by_powers }
    }

    fn grouped(function: &Quasi, space: &Space, parts: fn(&Poly) -> Vec<(Number, Poly)>) -> Self {
        let part = |(weight, poly): (Number, Poly)| {
            let shape = match poly == Poly::monomial(poly.degree()) {
                true => Shape::Power(poly.degree() as u32),
                false => Shape::Other(Curve::new(&poly.into(), &Work::rough(1.0, 0))),
            };
            (Smooth::new(&weight, &space.names), shape)
        };
        let term = |term: &crate::trusted::algebra::Term| Term {
            delay: (!term.delay.is_zero()).then(|| Smooth::new(&term.delay, &space.names)),
            parts: parts(&term.poly).into_iter().map(part).collect(),
        };
        Self(function.terms().iter().map(term).collect())
    }

    /// Roughly the operations in one jet.
    pub(super) fn cost(&self) -> usize {
        let of_a_part = |(weight, shape): &(Smooth, Shape)| match shape {
            Shape::Power(_) => 20 + weight.cost(),
            Shape::Other(curve) => 20 + weight.cost() + curve.expansion_cost() / 2,
        };
        self.0.iter().map(|term| 100 + term.parts.iter().map(of_a_part).sum::<usize>()).sum()
    }

    /// The jet on a cell, whose last coordinate is the frequency.
    pub(super) fn over(&self, cell: &[Double]) -> Jet {
        let centre: Vec<Double> = cell.iter().map(Interval::centre).collect();
        let frequency = cell.len() - 1;
        let mut jet = Jet { centre: Complex::whole(0), slopes: vec![Complex::whole(0); cell.len()] };
        for Term { delay, parts } in &self.0 {
            // The term without its delay: its value at the centre, and throughout the cell with its slopes.
            let mut at_the_centre = Complex::whole(0);
            let mut throughout = Complex::whole(0);
            let mut slopes = vec![Complex::whole(0); cell.len()];
            for (weight, shape) in parts {
                let [central, value, slope] = shape.over(&cell[frequency], &centre[frequency]);
                let size = weight.value.at(cell);
                at_the_centre = at_the_centre + central.scaled(&weight.value.at(&centre));
                throughout = throughout + value.scaled(&size);
                slopes[frequency] = &slopes[frequency] + slope.scaled(&size);
                for (axis, partial) in &weight.partials {
                    slopes[*axis] = &slopes[*axis] + value.scaled(&partial.at(cell));
                }
            }

            // ∂(f·e^(−jωτ)) = (∂f − j·∂(ωτ)·f)·e^(−jωτ).
            if let Some(delay) = delay {
                let time = delay.value.at(cell);
                let lagged = Complex::new(throughout.im.clone(), -&throughout.re);
                slopes[frequency] = &slopes[frequency] + lagged.scaled(&time);
                for (axis, partial) in &delay.partials {
                    slopes[*axis] = &slopes[*axis] + lagged.scaled(&(partial.at(cell) * &cell[frequency]));
                }
                let turn = Complex::turn(&-(time * &cell[frequency]));
                for slope in &mut slopes {
                    *slope = &*slope * &turn;
                }
                at_the_centre =
                    at_the_centre * Complex::turn(&-(delay.value.at(&centre) * &centre[frequency]));
            }
            jet.centre = jet.centre + at_the_centre;
            for (sum, slope) in jet.slopes.iter_mut().zip(slopes) {
                *sum = &*sum + slope;
            }
        }
        for (axis, slope) in jet.slopes.iter_mut().enumerate() {
            let half_width = (&cell[axis] - &centre[axis]).abs().high;
            *slope = slope.scaled(&Interval::point(&half_width));
        }
        jet
    }
}
