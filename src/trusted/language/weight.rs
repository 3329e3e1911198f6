//! Estimates of what exact arithmetic costs. They decide only when a spec is refused as too much work.

use crate::trusted::algebra::{Atom, Formula, Number, Quasi};

/// A fraction weighs one unit more for each of so many bits.
pub(super) const FRACTION_BITS: u64 = 512;
/// In a formula, so many bits weigh as much as a term.
const FORMULA_BITS: u64 = 128;

/// The cost of a product is about that of its factors' weights.
pub(super) fn weight(number: &Number) -> u64 {
    match number {
        Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => 1 + number.size() / FRACTION_BITS,
        Number::Formula(formula) => {
            let terms = terms_multiplied_out(formula).saturating_add(number.size() / FORMULA_BITS);
            terms.saturating_mul(2)
        }
    }
}

/// What it costs to enclose a number, or to take its root or its exponential.
pub(super) fn evaluation_cost(number: &Number) -> u64 {
    weight(number).saturating_mul(4)
}

pub(super) fn total_weight(function: &Quasi) -> u64 {
    function.numbers().map(weight).fold(0, u64::saturating_add)
}

pub(super) fn is_formula(number: &Number) -> bool {
    match number {
        Number::Formula(_) => true,
        Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => false,
    }
}

/// A bound on the terms that appear when products or reciprocals open the formula's roots and brackets.
fn terms_multiplied_out(formula: &Formula) -> u64 {
    let mut total = 0u64;
    for (monomial, _) in formula.terms() {
        let mut terms = 1u64;
        for (atom, power) in monomial.iter() {
            terms = terms.saturating_mul(terms_of_a_power(atom, *power));
        }
        total = total.saturating_add(terms);
    }
    total
}

fn terms_of_a_power(atom: &Atom, power: i32) -> u64 {
    match atom {
        Atom::Pi | Atom::Symbol(_) | Atom::Exp(_) | Atom::Cos(_) | Atom::Sin(_) => 1,
        Atom::Root(base, index) => {
            let degree = u64::from(power.unsigned_abs().div_ceil(*index));
            monomials(terms_multiplied_out(base), degree).unwrap_or(u64::MAX)
        }
    }
}

/// The number of monomials of a degree d in n terms, unless it overflows: ∏ (n + k − 1)/k for k from 1 to d.
fn monomials(terms: u64, degree: u64) -> Option<u64> {
    let mut count = 1u64;
    for k in 1..=degree {
        let factor = terms.checked_add(k - 1)?;
        count = count.checked_mul(factor)? / k;
    }
    Some(count)
}
