//! Exact arithmetic that pays for each step before it takes it.

use rug::ops::Pow;
use rug::{Float, Rational};

use super::checks::Guard;
use super::coprime::Sample;
use super::fault::Outcome;
use super::limits::{self, COMPUTED_BITS, DELAYS, EXPONENT, NESTING, ORDER, WORK};
use crate::trusted::algebra::{Atom, Formula, Number, Quasi, enclose};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Uncertain;

/// The account of one evaluation of a spec.
#[derive(Default)]
pub(super) struct Work {
    spent: u64,
    /// The checks that symbols left undecided.
    pub(super) guards: Vec<Guard>,
    /// Whether other values of the symbols might have let more of two denominators cancel.
    pub(super) irregular: bool,
    /// The ranges of the symbols that have one.
    pub(super) ranges: Vec<Uncertain>,
    pub(super) sample: Sample,
    /// Pairs of denominators' factors that were taken to share nothing, without a proof.
    pub(super) doubts: Vec<[Quasi; 2]>,
}

impl Work {
    pub(super) fn charge(&mut self, cost: u64) -> Outcome<()> {
        self.spent = self.spent.saturating_add(cost);
        if self.spent > WORK { Err(limits::too_much_work()) } else { Ok(()) }
    }

    /// What has been spent, in operations on `f64` intervals.
    pub(super) fn in_kernel_units(&self) -> u64 {
        self.spent.saturating_mul(100)
    }

    pub(super) fn add(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        let (left, right) = (weight(a), weight(b));
        self.charge(left.saturating_add(right).saturating_mul(left.min(right).min(8)) / 2)?;
        bounded(a + b)
    }

    pub(super) fn multiply(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        self.charge(weight(a).saturating_mul(weight(b)))?;
        bounded(a * b)
    }

    pub(super) fn divide(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        self.divisor(b)?;
        self.charge(weight(b).saturating_pow(2))?;
        let inverse = bounded(b.inverse().unwrap_or(Number::ZERO))?;
        self.multiply(a, &inverse)
    }

    pub(super) fn add_functions(&mut self, a: &Quasi, b: &Quasi) -> Outcome<Quasi> {
        self.charge(total_weight(a).saturating_add(total_weight(b)))?;
        bounded_function(a + b)
    }

    pub(super) fn multiply_functions(&mut self, a: &Quasi, b: &Quasi) -> Outcome<Quasi> {
        if a.degree() + b.degree() > ORDER {
            return Err(limits::order_too_high());
        }
        self.charge(total_weight(a).saturating_mul(total_weight(b)))?;
        bounded_function(a * b)
    }

    /// Checks that a number is zero or has a decimal exponent within the limit.
    pub(super) fn in_range(&mut self, number: &Number) -> Outcome<()> {
        // 2³³⁰⁰ is a little under 10¹⁰⁰⁰.
        if !matches!(number, Number::Formula(_)) && number.size() < 3300 {
            return Ok(());
        }
        self.charge(weight(number).saturating_mul(4))?;
        let size = enclose::<Float>(number, 64).abs();
        let ten_to = |exponent: i32| Rational::from(10).pow(exponent);
        let huge = size.low > 1e300 && size.low >= ten_to(EXPONENT as i32 + 1);
        let tiny = size.low > 0 && size.high < 1e-300 && size.high < ten_to(-(EXPONENT as i32));
        if huge || tiny { Err(limits::out_of_range()) } else { Ok(()) }
    }
}

/// The cost of a product is about that of its factors' weights.
pub(super) fn weight(number: &Number) -> u64 {
    match number {
        Number::Formula(formula) => {
            (terms_multiplied_out(formula).saturating_add(number.size() / 128)).saturating_mul(2)
        }
        _ => 1 + number.size() / 512,
    }
}

pub(super) fn total_weight(function: &Quasi) -> u64 {
    function.numbers().map(weight).fold(0, u64::saturating_add)
}

/// A bound on the terms that appear when products or reciprocals open the formula's roots and brackets.
fn terms_multiplied_out(formula: &Formula) -> u64 {
    let opened = |(atom, power): (&Atom, &i32)| {
        let Atom::Root(base, index) = atom else { return 1 };
        let (terms, times) = (terms_multiplied_out(base), u64::from(power.unsigned_abs().div_ceil(*index)));
        // The monomials of this degree in that many terms.
        let count =
            (1..=times).try_fold(1u64, |count, k| Some(count.checked_mul(terms.checked_add(k - 1)?)? / k));
        count.unwrap_or(u64::MAX)
    };
    let counts =
        formula.terms().map(|(monomial, _)| monomial.iter().map(opened).fold(1, u64::saturating_mul));
    counts.fold(0, u64::saturating_add)
}

fn nesting(formula: &Formula) -> usize {
    let depth = |atom: &Atom| match atom {
        Atom::Pi | Atom::Symbol(_) => 0,
        Atom::Root(inner, _) | Atom::Exp(inner) | Atom::Cos(inner) | Atom::Sin(inner) => 1 + nesting(inner),
    };
    formula.terms().flat_map(|(monomial, _)| monomial.keys()).map(depth).max().unwrap_or(0)
}

fn fits(number: &Number) -> bool {
    number.size() <= COMPUTED_BITS
        && !matches!(number, Number::Formula(formula) if nesting(formula) > NESTING)
}

pub(super) fn bounded(number: Number) -> Outcome<Number> {
    if fits(&number) { Ok(number) } else { Err(limits::too_intricate()) }
}

pub(super) fn bounded_function(function: Quasi) -> Outcome<Quasi> {
    if function.terms().iter().filter(|term| !term.delay.is_zero()).count() > DELAYS {
        return Err(limits::too_many_delays());
    }
    if !function.numbers().all(fits) {
        return Err(limits::too_intricate());
    }
    Ok(function)
}
