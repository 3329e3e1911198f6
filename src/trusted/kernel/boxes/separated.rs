//! A function of plants and frequency, as Σ weight(x)·p(s)·e^(−delay(x)·s) with known polynomials p.
//!
//! Near a resonance the powers of s cancel. With the names kept out of p they do so exactly, where
//! coefficients that are ranges would leave nothing but their widths.

use super::enclosure::recipe;
use super::jet::Jet;
use super::space::centre_of;
use crate::trusted::algebra::{Number, Poly, Quasi, Recipe};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::{Curve, Part};

type Double = Interval<f64>;

/// Roughly the operations in turning a term by its delay,
const TERM_COST: usize = 100;
/// in adding one part to a term,
const PART_COST: usize = 20;
/// and in adding one partial derivative to a slope.
const PARTIAL_COST: usize = 8;

/// A number that depends on the names, with each partial derivative that is not plainly zero.
struct Smooth {
    value: Recipe<f64>,
    /// Each with the axis of its name.
    partials: Vec<(usize, Recipe<f64>)>,
}

impl Smooth {
    fn new(number: &Number, names: &[String]) -> Self {
        let value = recipe(number, names);
        let mut partials = Vec::new();
        for (axis, name) in names.iter().enumerate() {
            let partial = number.derivative(name);
            if !partial.is_zero() {
                partials.push((axis, recipe(&partial, names)));
            }
        }
        Self { value, partials }
    }

    /// The value is taken twice: at the centre and over the cell.
    fn cost(&self) -> usize {
        let partials: usize = self.partials.iter().map(|(_, partial)| PARTIAL_COST + partial.cost()).sum();
        2 * self.value.cost() + partials
    }
}

/// A polynomial with known coefficients.
enum Shape {
    Power(u32),
    Other(Curve<f64>),
}

/// Enclosures of p(jω) for a range of frequencies.
struct ShapeValues {
    at_the_centre: Complex<f64>,
    throughout: Complex<f64>,
    /// The derivative in ω, throughout.
    slope: Complex<f64>,
}

/// jᵏ·size.
fn quarter_turned(size: Double, quarter_turns: u32) -> Complex<f64> {
    match quarter_turns % 4 {
        0 => Complex::new(size, Interval::whole(0)),
        1 => Complex::new(Interval::whole(0), size),
        2 => Complex::new(-size, Interval::whole(0)),
        _ => Complex::new(Interval::whole(0), -size),
    }
}

impl Shape {
    fn new(poly: Poly) -> Self {
        if poly == Poly::monomial(poly.degree()) {
            return Shape::Power(poly.degree() as u32);
        }
        Shape::Other(Curve::new(&poly.into(), &Work::rough(1.0, 0)))
    }

    fn cost(&self) -> usize {
        match self {
            Shape::Power(_) => 0,
            Shape::Other(curve) => curve.expansion_cost() / 2,
        }
    }

    fn over(&self, range: &Double, centre: &Double) -> ShapeValues {
        match self {
            &Shape::Power(power) => {
                // (jω)ᵏ = jᵏ·ωᵏ has the slope jᵏ·k·ωᵏ⁻¹.
                let slope = range.power(power.saturating_sub(1)) * Interval::whole(power as i32);
                ShapeValues {
                    at_the_centre: quarter_turned(centre.power(power), power),
                    throughout: quarter_turned(range.power(power), power),
                    slope: quarter_turned(slope, power),
                }
            }
            Shape::Other(curve) => {
                let expansion = curve.expand(range, &centre.low);
                let derivative = |order| {
                    Complex::new(
                        expansion.derivative(Part::Real, order),
                        expansion.derivative(Part::Imaginary, order),
                    )
                };
                ShapeValues {
                    at_the_centre: expansion.at_the_centre(0).clone(),
                    throughout: derivative(0),
                    slope: derivative(1),
                }
            }
        }
    }
}

/// weight(x)·shape(s).
struct Summand {
    weight: Smooth,
    shape: Shape,
}

/// The sum of the parts, times e^(−delay(x)·s).
struct Term {
    delay: Option<Smooth>,
    parts: Vec<Summand>,
}

impl Term {
    fn cost(&self) -> usize {
        let parts: usize =
            self.parts.iter().map(|part| PART_COST + part.weight.cost() + part.shape.cost()).sum();
        TERM_COST + parts
    }

    /// Adds the value at the centre to `value`, and the partial derivatives over the cell to `partials`.
    fn add_to(
        &self,
        value: &mut Complex<f64>,
        partials: &mut [Complex<f64>],
        cell: &[Double],
        centre: &[Double],
    ) {
        let frequency = cell.len() - 1;
        let omega = &cell[frequency];

        // f = Σ w·p, with ∂f/∂ω = Σ w·p′ and ∂f/∂x = Σ (∂w/∂x)·p.
        let mut at_the_centre = Complex::whole(0);
        let mut throughout = Complex::whole(0);
        let mut slopes = vec![Complex::whole(0); cell.len()];
        for Summand { weight, shape } in &self.parts {
            let shape = shape.over(omega, &centre[frequency]);
            let weights = weight.value.at(cell);
            at_the_centre = at_the_centre + shape.at_the_centre.scaled(&weight.value.at(centre));
            throughout = throughout + shape.throughout.scaled(&weights);
            slopes[frequency] = &slopes[frequency] + shape.slope.scaled(&weights);
            for (axis, partial) in &weight.partials {
                slopes[*axis] = &slopes[*axis] + shape.throughout.scaled(&partial.at(cell));
            }
        }

        // ∂(f·e^(−jωτ)) = (∂f − j·f·∂(ωτ))·e^(−jωτ).
        if let Some(delay) = &self.delay {
            let delays = delay.value.at(cell);
            let minus_j_f = Complex::new(throughout.im.clone(), -&throughout.re);
            slopes[frequency] = &slopes[frequency] + minus_j_f.scaled(&delays);
            for (axis, partial) in &delay.partials {
                slopes[*axis] = &slopes[*axis] + minus_j_f.scaled(&(partial.at(cell) * omega));
            }
            let turn = Complex::turn(&-(delays * omega));
            for slope in &mut slopes {
                *slope = &*slope * &turn;
            }
            let central_lag = delay.value.at(centre) * &centre[frequency];
            at_the_centre = at_the_centre * Complex::turn(&-central_lag);
        }

        *value = &*value + at_the_centre;
        for (sum, slope) in partials.iter_mut().zip(slopes) {
            *sum = &*sum + slope;
        }
    }
}

pub(super) struct Separated {
    terms: Vec<Term>,
}

impl Separated {
    /// `grouping` must write a polynomial as Σ weight·p, with no symbol in any p.
    pub(super) fn new(
        function: &Quasi,
        names: &[String],
        grouping: fn(&Poly) -> Vec<(Number, Poly)>,
    ) -> Self {
        let mut terms = Vec::new();
        for term in function.terms() {
            let delay = if term.delay.is_zero() { None } else { Some(Smooth::new(&term.delay, names)) };
            let mut parts = Vec::new();
            for (weight, poly) in grouping(&term.poly) {
                parts.push(Summand { weight: Smooth::new(&weight, names), shape: Shape::new(poly) });
            }
            terms.push(Term { delay, parts });
        }
        Self { terms }
    }

    /// Roughly the operations in one jet.
    pub(super) fn cost(&self) -> usize {
        self.terms.iter().map(Term::cost).sum()
    }

    /// A jet that holds the function throughout a cell, whose last coordinate is the frequency.
    ///
    /// Proof: docs/theory/boxes.md#enclosures-over-a-cell.
    pub(super) fn over(&self, cell: &[Double]) -> Jet {
        let centre = centre_of(cell);
        let mut value = Complex::whole(0);
        let mut slopes = vec![Complex::whole(0); cell.len()];
        for term in &self.terms {
            term.add_to(&mut value, &mut slopes, cell, &centre);
        }
        for (axis, slope) in slopes.iter_mut().enumerate() {
            let half_width = (&cell[axis] - &centre[axis]).abs().high;
            *slope = slope.scaled(&Interval::point(&half_width));
        }
        Jet { centre: value, slopes }
    }
}
