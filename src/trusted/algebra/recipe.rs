//! Enclosures of formulas.

use super::{Atom, Formula};
use crate::trusted::arithmetic::{Interval, Real, Ring};

/// A number made ready to be enclosed for many values of its symbols.
#[derive(Clone, Debug)]
pub(crate) enum Recipe<R> {
    Known(Interval<R>),
    Symbol(usize),
    Sum(Vec<Recipe<R>>),
    Product(Vec<Recipe<R>>),
    Power(Box<Recipe<R>>, i32),
    Root(Box<Recipe<R>>, u32),
    Exp(Box<Recipe<R>>),
    Cos(Box<Recipe<R>>),
    Sin(Box<Recipe<R>>),
}

impl<R: Real> Recipe<R> {
    /// A symbol that is not listed stands for any real number.
    pub(super) fn of_formula(formula: &Formula, symbols: &[String], bits: u32) -> Self {
        let inner = |formula: &Formula| Box::new(Self::of_formula(formula, symbols, bits));
        let atom = |atom: &Atom| match atom {
            Atom::Pi => Recipe::Known(R::pi(bits)),
            Atom::Symbol(name) => {
                let place = symbols.iter().position(|symbol| **symbol == **name);
                place.map_or(Recipe::Known(Interval::everything()), Recipe::Symbol)
            }
            Atom::Root(base, 1) => *inner(base),
            Atom::Root(base, index) => Recipe::Root(inner(base), *index),
            Atom::Exp(x) => Recipe::Exp(inner(x)),
            Atom::Cos(x) => Recipe::Cos(inner(x)),
            Atom::Sin(x) => Recipe::Sin(inner(x)),
        };
        let terms = formula.terms().map(|(monomial, factor)| {
            let mut known = (*factor != 1 || monomial.is_empty()).then(|| R::enclose(factor, bits));
            let mut factors = Vec::new();
            for (base, power) in monomial {
                let recipe =
                    if *power == 1 { atom(base) } else { Recipe::Power(Box::new(atom(base)), *power) };
                // What has no symbol is enclosed once.
                if base.mentions(&|_| true) {
                    factors.push(recipe);
                } else {
                    let value = recipe.at(&[]);
                    known = Some(known.map_or_else(|| value.clone(), |known| known * &value));
                }
            }
            Self::joined(known.map(Recipe::Known).into_iter().chain(factors).collect(), Recipe::Product)
        });
        Self::joined(terms.collect(), Recipe::Sum)
    }

    fn joined(parts: Vec<Self>, join: fn(Vec<Self>) -> Self) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(join, |[only]| only)
    }

    /// Roughly the operations in one value.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Recipe::Known(_) | Recipe::Symbol(_) => 1,
            Recipe::Sum(parts) | Recipe::Product(parts) => 1 + parts.iter().map(Self::cost).sum::<usize>(),
            Recipe::Power(base, _) | Recipe::Root(base, 2) => 6 + base.cost(),
            Recipe::Root(base, _) => 1000 + base.cost(),
            Recipe::Exp(x) | Recipe::Cos(x) | Recipe::Sin(x) => 50 + x.cost(),
        }
    }

    /// Holds the number for every choice of the symbols from `values`.
    pub(crate) fn at(&self, values: &[Interval<R>]) -> Interval<R> {
        let all = |parts: &[Recipe<R>], empty: i32, join: fn(Interval<R>, Interval<R>) -> Interval<R>| {
            parts.iter().map(|part| part.at(values)).reduce(join).unwrap_or_else(|| Interval::whole(empty))
        };
        match self {
            Recipe::Known(value) => value.clone(),
            Recipe::Symbol(place) => values[*place].clone(),
            Recipe::Sum(terms) => all(terms, 0, |a, b| a + b),
            Recipe::Product(factors) => all(factors, 1, |a, b| a * b),
            Recipe::Power(base, power) => {
                let base = if power % 2 == 0 { base.at(values).abs() } else { base.at(values) };
                let product = base.power(power.unsigned_abs());
                if *power < 0 { Interval::whole(1) / product } else { product }
            }
            Recipe::Root(base, index) => base.at(values).root(*index),
            Recipe::Exp(x) => x.at(values).exp(),
            Recipe::Cos(x) => x.at(values).sin_cos().1,
            Recipe::Sin(x) => x.at(values).sin_cos().0,
        }
    }
}
