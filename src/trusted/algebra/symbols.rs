//! Numbers as functions of their symbols.

use rug::Rational;

use super::formula::{Atom, Formula};
use super::number::Number;
use crate::trusted::arithmetic::Ring;

impl Number {
    /// The number as a sum of products, each of a formula with symbols, or 1, and a factor without any.
    pub(crate) fn by_symbols(&self) -> Vec<(Formula, Number)> {
        let Number::Formula(formula) = self else {
            return vec![(Formula::constant(Rational::from(1)), self.clone())];
        };
        let mut products = Vec::with_capacity(formula.terms().len());
        for (monomial, factor) in formula.terms() {
            let atoms = monomial.clone().into_iter();
            let (symbolic, constant) = atoms.partition(|(atom, _)| atom.is_symbolic());
            let symbolic = Formula::term(symbolic, Rational::from(1));
            let constant = Formula::term(constant, factor.clone());
            products.push((symbolic, Number::from(constant)));
        }
        products
    }

    pub(crate) fn derivative(&self, symbol: &str) -> Self {
        match self {
            Number::Formula(formula) => formula.derivative(symbol).into(),
            Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => Number::ZERO,
        }
    }

    /// The number with values for some of its symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let formula = match self {
            Number::Formula(formula) => formula,
            Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => return Some(self.clone()),
        };
        // Σ factor·Π atomᵖᵒʷᵉʳ
        let mut sum = Number::ZERO;
        for (monomial, factor) in formula.terms() {
            let mut product = Number::from(factor.clone());
            for (atom, power) in monomial {
                let mut base = substituted_atom(atom, values)?;
                if *power < 0 {
                    base = base.inverse()?;
                }
                product = product * base.power(power.unsigned_abs());
            }
            sum = sum + product;
        }
        Some(sum)
    }
}

fn substituted_atom(atom: &Atom, values: &[(String, Number)]) -> Option<Number> {
    let substituted = |argument: &Formula| Number::from(argument.clone()).substituted(values);
    let value = match atom {
        Atom::Pi => Number::pi(),
        Atom::Symbol(name) => match values.iter().find(|(known, _)| **known == **name) {
            Some((_, value)) => value.clone(),
            None => Number::symbol(name),
        },
        Atom::Root(bracketed, 1) => substituted(bracketed)?,
        Atom::Root(radicand, index) => substituted(radicand)?.root(*index),
        Atom::Exp(x) => substituted(x)?.exp(),
        Atom::Cos(x) => substituted(x)?.cos(),
        Atom::Sin(x) => substituted(x)?.sin(),
    };
    Some(value)
}
