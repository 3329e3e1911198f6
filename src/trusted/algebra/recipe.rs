//! Enclosures of formulas.

use rug::Rational;

use super::formula::{Atom, Formula, Monomial};
use crate::trusted::arithmetic::{Interval, Real, Ring};

/// A power or a square root takes a few interval operations.
const POWER_COST: usize = 6;
/// A higher root goes through MPFR.
const HIGHER_ROOT_COST: usize = 1000;
/// exp, sin and cos each sum a series.
const SERIES_COST: usize = 50;

/// A number made ready to be enclosed for many values of its symbols.
#[derive(Clone, Debug)]
pub(crate) enum Recipe<R> {
    Known(Interval<R>),
    /// By its place in the list of symbols.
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
        let terms = formula.terms().map(|(monomial, factor)| Self::of_term(monomial, factor, symbols, bits));
        Self::joined(terms.collect(), Recipe::Sum)
    }

    /// factor·Π atomᵖᵒʷᵉʳ. What has no symbol is enclosed once, and comes first.
    fn of_term(monomial: &Monomial, factor: &Rational, symbols: &[String], bits: u32) -> Self {
        // A factor of 1 is left out, as multiplying by it would round.
        let mut constant = None;
        if *factor != 1 || monomial.is_empty() {
            constant = Some(R::enclose(factor, bits));
        }
        let mut symbolic = Vec::new();
        for (atom, power) in monomial {
            let mut recipe = Self::of_atom(atom, symbols, bits);
            if *power != 1 {
                recipe = Recipe::Power(Box::new(recipe), *power);
            }
            if atom.is_symbolic() {
                symbolic.push(recipe);
                continue;
            }
            let value = recipe.at(&[]);
            constant = match constant {
                Some(product) => Some(product * value),
                None => Some(value),
            };
        }
        let factors = constant.map(Recipe::Known).into_iter().chain(symbolic);
        Self::joined(factors.collect(), Recipe::Product)
    }

    fn of_atom(atom: &Atom, symbols: &[String], bits: u32) -> Self {
        let boxed = |argument: &Formula| Box::new(Self::of_formula(argument, symbols, bits));
        match atom {
            Atom::Pi => Recipe::Known(R::pi(bits)),
            Atom::Symbol(name) => match symbols.iter().position(|symbol| **symbol == **name) {
                Some(place) => Recipe::Symbol(place),
                None => Recipe::Known(Interval::everything()),
            },
            Atom::Root(bracketed, 1) => Self::of_formula(bracketed, symbols, bits),
            Atom::Root(radicand, index) => Recipe::Root(boxed(radicand), *index),
            Atom::Exp(x) => Recipe::Exp(boxed(x)),
            Atom::Cos(x) => Recipe::Cos(boxed(x)),
            Atom::Sin(x) => Recipe::Sin(boxed(x)),
        }
    }

    /// The sum or the product of the parts, or the only part as it is.
    fn joined(mut parts: Vec<Self>, join: fn(Vec<Self>) -> Self) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { join(parts) }
    }

    /// Roughly the operations in one value.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Recipe::Known(_) | Recipe::Symbol(_) => 1,
            Recipe::Sum(parts) | Recipe::Product(parts) => 1 + parts.iter().map(Self::cost).sum::<usize>(),
            Recipe::Power(base, _) | Recipe::Root(base, 2) => POWER_COST + base.cost(),
            Recipe::Root(base, _) => HIGHER_ROOT_COST + base.cost(),
            Recipe::Exp(x) | Recipe::Cos(x) | Recipe::Sin(x) => SERIES_COST + x.cost(),
        }
    }

    /// Holds the number for every choice of the symbols from `values`.
    ///
    /// Proof: docs/theory/arithmetic.md#numbers-of-the-model.
    pub(crate) fn at(&self, values: &[Interval<R>]) -> Interval<R> {
        match self {
            Recipe::Known(value) => value.clone(),
            Recipe::Symbol(place) => values[*place].clone(),
            Recipe::Sum(terms) => {
                let Some((first, rest)) = terms.split_first() else { return Interval::whole(0) };
                let mut sum = first.at(values);
                for term in rest {
                    sum = sum + term.at(values);
                }
                sum
            }
            Recipe::Product(factors) => {
                let Some((first, rest)) = factors.split_first() else { return Interval::whole(1) };
                let mut product = first.at(values);
                for factor in rest {
                    product = product * factor.at(values);
                }
                product
            }
            Recipe::Power(base, power) => {
                let mut base = base.at(values);
                if power % 2 == 0 {
                    // x²ᵏ = |x|²ᵏ, which is sharper where x has both signs.
                    base = base.abs();
                }
                let product = base.power(power.unsigned_abs());
                if *power < 0 { Interval::whole(1) / product } else { product }
            }
            Recipe::Root(radicand, index) => radicand.at(values).root(*index),
            Recipe::Exp(x) => x.at(values).exp(),
            Recipe::Cos(x) => {
                let (_, cos) = x.at(values).sin_cos();
                cos
            }
            Recipe::Sin(x) => {
                let (sin, _) = x.at(values).sin_cos();
                sin
            }
        }
    }
}
