//! Functions with symbols, made ready to be enclosed over the cells of a box.

use super::linear::split;
use crate::trusted::algebra::{Number, Poly, Quasi, Recipe, Term, same};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::model::{Channel, Transfer};

/// A number as a function of the ranges of these names, in doubles.
pub(super) fn recipe(number: &Number, names: &[String]) -> Recipe<f64> {
    Recipe::new(number, names, f64::MANTISSA_DIGITS)
}

fn recipes(poly: &Poly, names: &[String]) -> Vec<Recipe<f64>> {
    poly.coefficients().iter().map(|coefficient| recipe(coefficient, names)).collect()
}

/// Whether each base of a negative power has a sign, and no radicand is negative.
pub(crate) fn is_defined(number: &Recipe<f64>, cell: &[Interval<f64>]) -> bool {
    match number {
        Recipe::Known(_) | Recipe::Symbol(_) => true,
        Recipe::Sum(parts) | Recipe::Product(parts) => parts.iter().all(|part| is_defined(part, cell)),
        Recipe::Power(base, power) => {
            is_defined(base, cell) && (*power >= 0 || base.at(cell).sign().is_some())
        }
        Recipe::Root(base, _) => is_defined(base, cell) && base.at(cell).low >= 0.0,
        Recipe::Exp(x) | Recipe::Cos(x) | Recipe::Sin(x) => is_defined(x, cell),
    }
}

/// Holds a number that is linear along each of these axes, and so is least and greatest at their ends.
///
/// Proof: docs/theory/boxes.md#tails.
fn by_corners(number: &Recipe<f64>, cell: &[Interval<f64>], axes: &[usize]) -> Interval<f64> {
    let Some((axis, others)) = axes.split_first() else { return number.at(cell) };
    let mut face = cell.to_vec();
    face[*axis] = Interval::point(&cell[*axis].low);
    let at_the_low_end = by_corners(number, &face, others);
    face[*axis] = Interval::point(&cell[*axis].high);
    at_the_low_end.hull(&by_corners(number, &face, others))
}

struct TermRecipe {
    delay: Recipe<f64>,
    coefficients: Vec<Recipe<f64>>,
    /// Some axes along which the leading coefficient is linear.
    linear_along: Vec<usize>,
}

/// Encloses a quasi-polynomial over a cell, term by term, in plain intervals.
pub(crate) struct ResponseEnclosure {
    terms: Vec<TermRecipe>,
}

impl ResponseEnclosure {
    pub(crate) fn new(function: &Quasi, names: &[String]) -> Self {
        Self::sharp_along(function, names, &[])
    }

    /// A leading coefficient is taken at the ends of those `axes` along which it is linear.
    pub(super) fn sharp_along(function: &Quasi, names: &[String], axes: &[usize]) -> Self {
        let mut terms = Vec::new();
        for Term { delay, poly } in function.terms() {
            let is_linear =
                |axis: &usize| split(&poly.lead(), &names[*axis]).is_some_and(|[_, slope]| !slope.is_zero());
            terms.push(TermRecipe {
                delay: recipe(delay, names),
                coefficients: recipes(poly, names),
                linear_along: axes.iter().copied().filter(is_linear).collect(),
            });
        }
        Self { terms }
    }

    /// Whether each number is defined, and so continuous, throughout the cell.
    ///
    /// Proof: docs/theory/boxes.md#enclosures-over-a-cell.
    pub(crate) fn is_continuous(&self, cell: &[Interval<f64>]) -> bool {
        let mut numbers = self.terms.iter().flat_map(|term| term.coefficients.iter().chain([&term.delay]));
        numbers.all(|number| is_defined(number, cell))
    }

    pub(crate) fn over(&self, cell: &[Interval<f64>]) -> Response<f64> {
        let enclose = |term: &TermRecipe| {
            let mut coefficients = Vec::with_capacity(term.coefficients.len());
            if let Some((lead, lower)) = term.coefficients.split_last() {
                coefficients.extend(lower.iter().map(|coefficient| coefficient.at(cell)));
                coefficients.push(by_corners(lead, cell, &term.linear_along));
            }
            (term.delay.at(cell), Poly::new(coefficients))
        };
        Response(self.terms.iter().map(enclose).collect())
    }
}

struct LabelledTerm {
    delay: Recipe<f64>,
    /// The same for equal delays, which their enclosures alone would not show to be equal.
    label: i32,
    coefficients: Vec<Recipe<f64>>,
}

/// Encloses a quasi-polynomial over a cell in numbers of the model, so that the rules for one loop apply.
pub(super) struct QuasiEnclosure {
    terms: Vec<LabelledTerm>,
}

impl QuasiEnclosure {
    pub(super) fn new(function: &Quasi, names: &[String]) -> Self {
        Self::sharing_labels(function, names, &mut Vec::new())
    }

    /// A delay's label is its place among the `delays`, from 1, since the label 0 is equal to nothing.
    fn sharing_labels<'a>(function: &'a Quasi, names: &[String], delays: &mut Vec<&'a Number>) -> Self {
        let mut terms = Vec::new();
        for Term { delay, poly } in function.terms() {
            let place = match delays.iter().position(|known| same(known, delay)) {
                Some(place) => place,
                None => {
                    delays.push(delay);
                    delays.len() - 1
                }
            };
            terms.push(LabelledTerm {
                delay: recipe(delays[place], names),
                label: place as i32 + 1,
                coefficients: recipes(poly, names),
            });
        }
        Self { terms }
    }

    pub(super) fn over(&self, cell: &[Interval<f64>]) -> Quasi {
        let enclose = |term: &LabelledTerm| Term {
            delay: Number::within(term.delay.at(cell), term.label),
            poly: Poly::new(term.coefficients.iter().map(|c| Number::within(c.at(cell), 0)).collect()),
        };
        Quasi::new(self.terms.iter().map(enclose))
    }
}

/// A loop gain with symbols, as a function of their ranges.
pub(crate) fn enclosed_gain(
    gain: &Transfer,
    names: &[String],
) -> impl Fn(&[Interval<f64>]) -> Transfer + Sync + use<> {
    let mut delays = Vec::new();
    let numerator = QuasiEnclosure::sharing_labels(&gain.numerator, names, &mut delays);
    let denominator = QuasiEnclosure::sharing_labels(&gain.denominator, names, &mut delays);
    move |cell| Transfer { numerator: numerator.over(cell), denominator: denominator.over(cell) }
}

/// The same for a channel.
pub(crate) fn enclosed_channel(
    channel: &Channel,
    names: &[String],
) -> impl Fn(&[Interval<f64>]) -> Channel + Sync + use<> {
    let mut delays = Vec::new();
    let numerator = QuasiEnclosure::sharing_labels(&channel.gain.numerator, names, &mut delays);
    let denominator = QuasiEnclosure::sharing_labels(&channel.gain.denominator, names, &mut delays);
    let output = QuasiEnclosure::sharing_labels(&channel.output, names, &mut delays);
    move |cell| {
        let gain = Transfer { numerator: numerator.over(cell), denominator: denominator.over(cell) };
        Channel { gain, output: output.over(cell) }
    }
}
