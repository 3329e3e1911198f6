//! A box of plants, and functions made ready to be enclosed over parts of it.

use std::collections::BTreeMap;

use crate::trusted::algebra::{Decimal, Number, Poly, Quasi, Recipe, Term, enclose_f64, same, sign_of};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::{Checked, Failure, require};
use crate::trusted::model::{Context, Uncertain};

/// One plant of a box: a value for each uncertain name.
pub(crate) type Plant = BTreeMap<String, Decimal>;
/// A range for each name of a [`Space`].
pub(crate) type Ranges = Vec<Interval<f64>>;

#[derive(Clone)]
pub(crate) struct Space<'a> {
    /// The names that are kept as symbols: those whose range is more than a point.
    pub(crate) names: Vec<String>,
    pub(crate) ranges: Ranges,
    pub(crate) context: Context<'a>,
}

impl<'a> Space<'a> {
    pub(crate) fn new(context: &Context<'a>) -> Self {
        let wide = || context.problem.uncertain.iter().filter(|name| name.low != name.high);
        let range = |name: &Uncertain| enclose_f64(&name.low).hull(&enclose_f64(&name.high));
        Self {
            names: wide().map(|it| it.name.clone()).collect(),
            ranges: wide().map(range).collect(),
            context: *context,
        }
    }

    /// The box of one plant, whose numbers are all known.
    pub(crate) fn point(context: &Context<'a>) -> Self {
        Self { names: Vec::new(), ranges: Vec::new(), context: Context { progress: &|_| (), ..*context } }
    }

    /// The box with one more dimension, and the symbol that runs along it.
    pub(crate) fn extended(&self, from: &Number, to: &Number) -> (Self, Number) {
        // No spec can spell this name.
        let (mut space, name) = (self.clone(), format!("#{}", self.names.len()));
        let symbol = Number::symbol(&name);
        space.names.push(name);
        space.ranges.push(enclose_f64(from).hull(&enclose_f64(to)));
        (space, symbol)
    }

    /// The values of the symbols at a plant, which must lie in the box.
    pub(crate) fn values(&self, plant: &Plant) -> Checked<Vec<(String, Number)>> {
        let uncertain = &self.context.problem.uncertain;
        let is_inside = |(name, value): (&String, &Decimal)| {
            let holds = |it: &Uncertain| {
                [value.number() - &it.low, &it.high - value.number()]
                    .iter()
                    .all(|room| sign_of(room) >= Some(0))
            };
            uncertain.iter().any(|it| it.name == *name && holds(it))
        };
        require(plant.iter().all(is_inside), "a plant that is named lies outside the box")?;
        let value = |name: &String| plant.get(name).map(|value| (name.clone(), value.number()));
        self.names
            .iter()
            .map(value)
            .collect::<Option<_>>()
            .ok_or(Failure::Hypothesis("a plant that is named lacks a value"))
    }

    pub(crate) fn prepared(&self, function: &Quasi) -> Prepared {
        Prepared::new(function, &self.names)
    }
}

fn is_defined(number: &Recipe<f64>, ranges: &[Interval<f64>]) -> bool {
    match number {
        Recipe::Known(_) | Recipe::Symbol(_) => true,
        Recipe::Sum(parts) | Recipe::Product(parts) => parts.iter().all(|part| is_defined(part, ranges)),
        Recipe::Power(base, power) => {
            is_defined(base, ranges) && (*power >= 0 || base.at(ranges).sign().is_some())
        }
        Recipe::Root(base, _) => is_defined(base, ranges) && base.at(ranges).low >= 0.0,
        Recipe::Exp(x) | Recipe::Cos(x) | Recipe::Sin(x) => is_defined(x, ranges),
    }
}

/// A quasi-polynomial with symbols.
pub(crate) struct Prepared(Vec<(Recipe<f64>, Vec<Recipe<f64>>)>);

impl Prepared {
    pub(crate) fn new(function: &Quasi, names: &[String]) -> Self {
        let recipe = |number: &Number| Recipe::new(number, names, f64::MANTISSA_DIGITS);
        Self(
            function
                .terms()
                .iter()
                .map(|term| (recipe(&term.delay), term.poly.coefficients().iter().map(recipe).collect()))
                .collect(),
        )
    }

    /// Whether each number is defined, and so continuous, throughout the ranges.
    pub(crate) fn is_continuous(&self, ranges: &[Interval<f64>]) -> bool {
        let mut numbers = self.0.iter().flat_map(|(delay, coefficients)| coefficients.iter().chain([delay]));
        numbers.all(|number| is_defined(number, ranges))
    }

    pub(crate) fn over(&self, ranges: &[Interval<f64>]) -> Response<f64> {
        let poly =
            |coefficients: &[Recipe<f64>]| Poly::new(coefficients.iter().map(|c| c.at(ranges)).collect());
        Response(self.0.iter().map(|(delay, coefficients)| (delay.at(ranges), poly(coefficients))).collect())
    }
}

/// Functions whose numbers are only known to lie where they do throughout some ranges.
pub(crate) struct Blurred {
    delays: Vec<Recipe<f64>>,
    /// For each function, its terms as the place of a delay and the coefficients.
    functions: Vec<Vec<(usize, Vec<Recipe<f64>>)>>,
}

impl Blurred {
    pub(crate) fn new(functions: &[&Quasi], names: &[String]) -> Self {
        let mut delays: Vec<&Number> = Vec::new();
        let recipe = |number: &Number| Recipe::new(number, names, f64::MANTISSA_DIGITS);
        let mut prepared = Vec::new();
        for function in functions {
            let mut terms = Vec::new();
            for Term { delay, poly } in function.terms() {
                let place = delays.iter().position(|known| same(known, delay)).unwrap_or(delays.len());
                delays.extend((place == delays.len()).then_some(delay));
                terms.push((place, poly.coefficients().iter().map(recipe).collect()));
            }
            prepared.push(terms);
        }
        Self { delays: delays.into_iter().map(recipe).collect(), functions: prepared }
    }

    pub(crate) fn over(&self, function: usize, ranges: &[Interval<f64>]) -> Quasi {
        let term = |(place, coefficients): &(usize, Vec<Recipe<f64>>)| Term {
            delay: Number::within(self.delays[*place].at(ranges), *place as i32 + 1),
            poly: Poly::new(coefficients.iter().map(|c| Number::within(c.at(ranges), 0)).collect()),
        };
        Quasi::new(self.functions[function].iter().map(term))
    }
}
