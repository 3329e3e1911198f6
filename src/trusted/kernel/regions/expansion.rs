//! Two functions of s as Σ weight(x)·part(s), and the sign of a difference of their squared sizes over a cell.

use std::collections::BTreeMap;

use crate::trusted::algebra::{Formula, Number, Poly, Quasi, Recipe, Term};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::boxes::is_defined;
use crate::trusted::kernel::{Checked, Work, require};

type Double = Interval<f64>;

pub(crate) const TUNED_DELAY: &str = "a delay of the controller is tuned";

pub(crate) struct Expansion {
    /// Each weight, and its derivative in each symbol.
    weights: Vec<(Recipe<f64>, Vec<Recipe<f64>>)>,
    /// What each weight multiplies in the two functions. These hold no symbol.
    pub(crate) parts: Vec<[Response<f64>; 2]>,
    pub(crate) sampling: Option<Sampling>,
}

/// The parts of a sampled loop are taken at s − shift, and their polynomials are in e^((s − shift)·period) − 1.
pub(crate) struct Sampling {
    pub(crate) period: Double,
    pub(crate) shift: Double,
}

/// By the mean value theorem, each weight stays in centre + Σ slopeᵢ·stepᵢ, with each step between −1 and 1.
pub(crate) struct Weights {
    pub(crate) centre: Vec<Double>,
    /// For each axis, the slope of each weight.
    pub(crate) slopes: Vec<Vec<Double>>,
}

impl Expansion {
    pub(super) fn new(functions: &[Quasi; 2], symbols: &[String], work: &mut Work) -> Checked<Self> {
        let mut by_weight: BTreeMap<Formula, [Quasi; 2]> = BTreeMap::new();
        for (place, function) in functions.iter().enumerate() {
            for Term { delay, poly } in function.terms() {
                require(!delay.mentions(&|_| true), TUNED_DELAY)?;
                require(work.number::<f64>(delay).low >= 0.0, "a delay may be negative")?;
                for (power, coefficient) in poly.coefficients().iter().enumerate() {
                    work.spend(100 * coefficient.cost() as usize)?;
                    for (weight, factor) in coefficient.by_symbols() {
                        let term = Term { delay: delay.clone(), poly: Poly::monomial(power).scaled(&factor) };
                        let part = &mut by_weight.entry(weight).or_default()[place];
                        *part = &*part + Quasi::new([term]);
                    }
                }
            }
        }
        let enclosed = |(weight, pair): (Formula, [Quasi; 2])| {
            (weight, pair.each_ref().map(|part| Response::new(part, work)))
        };
        Ok(Self::of_parts(by_weight.into_iter().map(enclosed), symbols, None))
    }

    pub(super) fn of_parts(
        by_weight: impl Iterator<Item = (Formula, [Response<f64>; 2])>,
        symbols: &[String],
        sampling: Option<Sampling>,
    ) -> Self {
        let recipe = |number: &Number| Recipe::new(number, symbols, f64::MANTISSA_DIGITS);
        let mut weights = Vec::new();
        let mut parts = Vec::new();
        for (weight, pair) in by_weight {
            let weight = Number::from(weight);
            weights.push((
                recipe(&weight),
                symbols.iter().map(|name| recipe(&weight.derivative(name))).collect(),
            ));
            parts.push(pair);
        }
        Self { weights, parts, sampling }
    }

    /// What each weight multiplies in the two functions, at a point.
    pub(super) fn at(&self, point: &Complex<f64>) -> Vec<[Complex<f64>; 2]> {
        let mut s = point.clone();
        let mut variable = point.clone();
        if let Some(Sampling { period, shift }) = &self.sampling {
            s.re = s.re - shift;
            variable = Complex::turn(&(&s.im * period)).scaled(&(&s.re * period).exp()) - Complex::whole(1);
        }
        self.parts.iter().map(|pair| pair.each_ref().map(|part| part.with_variable(&variable, &s))).collect()
    }

    /// Roughly the operations in one test.
    pub(super) fn cost(&self) -> usize {
        let values: usize = self.parts.iter().flatten().map(Response::cost).sum();
        2 * values + 60 * self.parts.len().pow(2)
    }

    /// There are none unless each is continuous on the cell.
    pub(crate) fn weights_over(&self, cell: &[Double]) -> Option<Weights> {
        if !self.weights.iter().all(|(weight, _)| is_defined(weight, cell)) {
            return None;
        }
        let middle: Vec<Double> = cell.iter().map(Interval::centre).collect();
        let centre = self.weights.iter().map(|(weight, _)| weight.at(&middle)).collect();
        let mut slopes = Vec::new();
        for (axis, range) in cell.iter().enumerate() {
            let half_width = Interval::point(&(range - &middle[axis]).abs().high);
            slopes.push(
                self.weights.iter().map(|(_, partials)| partials[axis].at(cell) * &half_width).collect(),
            );
        }
        Some(Weights { centre, slopes })
    }
}

fn dot(left: &[Double], right: &[Double]) -> Double {
    let mut sum = Interval::whole(0);
    for (a, b) in left.iter().zip(right) {
        sum = sum + a * b;
    }
    sum
}

impl Weights {
    /// Holds Σ weightₘ·valueₘ throughout the cell.
    pub(super) fn sum(&self, values: &[Double]) -> Double {
        let mut sum = dot(&self.centre, values);
        for slope in &self.slopes {
            sum = sum + dot(slope, values).either_sign();
        }
        sum
    }

    /// Whether |Σ weightₘ·aₘ| > |Σ weightₘ·bₘ| throughout the cell.
    ///
    /// Proof: docs/theory/regions.md#comparing-sizes-over-a-cell.
    pub(super) fn first_is_larger(&self, a: &[Complex<f64>], b: &[Complex<f64>]) -> bool {
        // The difference of the squares is wᵀ·H·w, with Hₘₙ = Re(aₘ·conj aₙ − bₘ·conj bₙ).
        let mut matrix = Vec::new();
        for (a_m, b_m) in a.iter().zip(b) {
            matrix
                .push(a.iter().zip(b).map(|(a_n, b_n)| a_m.along(a_n) - b_m.along(b_n)).collect::<Vec<_>>());
        }
        let times_matrix = |vector: &[Double]| matrix.iter().map(|row| dot(row, vector)).collect::<Vec<_>>();

        // With w = c + Σ sᵢ·tᵢ it is cᵀHc + Σ 2·sᵢᵀHc·tᵢ + Σ sᵢᵀHsᵢ·tᵢ² + Σ 2·sᵢᵀHsₖ·tᵢ·tₖ over k < i.
        let two = Interval::whole(2);
        let of_centre = times_matrix(&self.centre);
        let mut excess = dot(&self.centre, &of_centre);
        for (axis, slope) in self.slopes.iter().enumerate() {
            let of_slope = times_matrix(slope);
            excess = excess + (dot(slope, &of_centre) * &two).either_sign();
            excess = excess + dot(slope, &of_slope) * Interval::new(0.0, 1.0);
            for earlier in &self.slopes[..axis] {
                excess = excess + (dot(earlier, &of_slope) * &two).either_sign();
            }
        }
        excess.is_positive()
    }
}
