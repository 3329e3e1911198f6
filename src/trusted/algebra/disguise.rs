//! Zeros that a formula's own form hides, such as √8 − 2√2 and (a + 1)/(a + 1) − 1.
//!
//! Formulas are not kept in this simpler form, because certificates hold their text.

use std::sync::Arc;

use rug::{Integer, Rational};

use super::enclosure::enclose_f64;
use super::formula::{Atom, Formula};
use super::number::Number;
use crate::trusted::arithmetic::Ring;

/// Radicands are divided by every whole number below this.
const TRIAL_DIVISORS: u32 = 1000;
/// A formula of more bits than this is not multiplied out any further.
const LARGEST_FORMULA: u64 = 1 << 12;
/// The most brackets that are multiplied through, and the highest power that one may have.
const MOST_BRACKETS: i32 = 6;

impl Number {
    /// True only of a number that is zero wherever it is defined.
    ///
    /// Proof: docs/theory/structure.md#equal-factors.
    pub(crate) fn is_zero_in_disguise(&self) -> bool {
        let Number::Formula(formula) = self else { return self.is_zero() };
        if enclose_f64(self).sign().is_some() {
            return false;
        }
        let mut formula = Formula::clone(formula);
        for _ in 0..MOST_BRACKETS {
            if formula.size() > LARGEST_FORMULA {
                return false;
            }
            match without_a_bracket(&formula) {
                Some(multiple) => formula = multiple,
                None => break,
            }
        }
        with_prime_radicands(&formula).is_zero()
    }
}

/// The formula times a bracket that it divides by, which is not zero where the formula is defined.
fn without_a_bracket(formula: &Formula) -> Option<Formula> {
    let bracket = choose_bracket(formula)?;
    let mut multiple = Formula::default();
    for (monomial, factor) in formula.terms() {
        let mut monomial = monomial.clone();
        *monomial.entry(bracket.clone()).or_default() += 1;
        multiple = multiple.plus(&Formula::term(monomial, factor.clone()));
    }
    Some(multiple)
}

/// A choice: the bracket with the most negative power, unless that is too low to multiply out.
fn choose_bracket(formula: &Formula) -> Option<&Atom> {
    let atoms = formula.terms().flat_map(|(monomial, _)| monomial);
    let brackets = atoms.filter(|(atom, _)| matches!(atom, Atom::Root(_, 1)));
    let (bracket, power) = brackets.min_by_key(|(_, power)| **power)?;
    if (-MOST_BRACKETS..0).contains(power) { Some(bracket) } else { None }
}

/// The same number, with each root of a fraction written as a product of roots of small primes.
fn with_prime_radicands(formula: &Formula) -> Number {
    let mut sum = Number::ZERO;
    for (monomial, factor) in formula.terms() {
        let mut product = Number::from(factor.clone());
        for (atom, power) in monomial {
            let part = match factored_root(atom, *power) {
                Some(factored) => factored,
                None => Formula::atom(atom.clone(), *power).into(),
            };
            product = product * part;
        }
        sum = sum + product;
    }
    sum
}

/// A power of the root of a positive fraction, by ⁿ√(a·b/c) = ⁿ√a·ⁿ√b/ⁿ√c.
fn factored_root(atom: &Atom, power: i32) -> Option<Number> {
    let Atom::Root(radicand, index) = atom else { return None };
    let radicand = radicand.rational()?;
    if radicand <= 0 {
        return None;
    }
    let root_of = |whole: Integer, power: i32| {
        let root = Atom::Root(Arc::new(Formula::constant(Rational::from(whole))), *index);
        Number::from(Formula::atom(root, power))
    };
    let mut product = Number::ONE;
    for (whole, power) in [(radicand.numer(), power), (radicand.denom(), -power)] {
        let mut rest = whole.clone();
        // Only primes divide what is left, as the factors of any other divisor are gone by its turn.
        for divisor in (2..TRIAL_DIVISORS).map(Integer::from) {
            let multiplicity = rest.remove_factor_mut(&divisor) as i32;
            if multiplicity > 0 {
                product = product * root_of(divisor, multiplicity.checked_mul(power)?);
            }
        }
        if rest != 1 {
            product = product * root_of(rest, power);
        }
    }
    Some(product)
}
