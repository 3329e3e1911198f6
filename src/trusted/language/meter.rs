//! Exact arithmetic that pays for each step before it takes it.

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::fault::Outcome;
use super::guard::Guards;
use super::limits::{self, COMPUTED_BITS, DELAYS, EXPONENT, NESTING, ORDER, WORK};
use super::sample::Sample;
use super::weight::{evaluation_cost, is_formula, total_weight, weight};
use crate::trusted::algebra::{Atom, Formula, Number, Quasi, enclose};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Uncertain;

/// About so many operations on `f64` intervals take the time of one unit here.
const KERNEL_UNITS: u64 = 100;
/// Whole numbers need no bringing to lowest terms, so this many steps on them take the time of one unit.
const INTEGER_STEPS_PER_UNIT: u64 = 16;
/// A sum costs more with the weight of its lighter term, but only up to this weight.
const HEAVIEST_LIGHTER_TERM: u64 = 8;
/// A shorter fraction is in range, since 2³³⁰⁰ is a little under 10¹⁰⁰⁰.
const SURELY_IN_RANGE_BITS: u64 = 3300;
/// Enough to tell a decimal exponent.
const MAGNITUDE_BITS: u32 = 64;

/// The account of one evaluation of a spec: what it has spent, and what it has assumed.
#[derive(Default)]
pub(super) struct Meter {
    spent: u64,
    /// The checks that symbols left undecided.
    pub(super) guards: Guards,
    /// Whether other values of the symbols might have let more of two denominators cancel.
    pub(super) irregular: bool,
    /// The ranges of the symbols that have one.
    pub(super) ranges: Vec<Uncertain>,
    /// Those of them that are tuned.
    pub(super) tuned: Vec<Uncertain>,
    pub(super) sample: Sample,
    /// Pairs of denominators' factors that were taken to share nothing, without a proof.
    pub(super) doubts: Vec<[Quasi; 2]>,
}

impl Meter {
    /// Takes note of a tuned name, which is a symbol in every reading of the spec.
    pub(super) fn tune(&mut self, range: Uncertain) {
        // Any point of the range would be sound. One with no round numbers leaves the fewest doubts.
        let share = Number::fraction(4813 + 331 * self.tuned.len() as i32, 10_009);
        self.sample.insert(&range.name, &(&range.low + (&range.high - &range.low) * share));
        self.ranges.push(range.clone());
        self.tuned.push(range);
    }

    pub(super) fn charge(&mut self, cost: u64) -> Outcome<()> {
        self.spent = self.spent.saturating_add(cost);
        if self.spent > WORK {
            return Err(limits::too_much_work());
        }
        Ok(())
    }

    /// What has been spent, in operations on `f64` intervals.
    pub(super) fn in_kernel_units(&self) -> u64 {
        self.spent.saturating_mul(KERNEL_UNITS)
    }

    pub(super) fn add(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        let left = weight(a);
        let right = weight(b);
        let lighter = left.min(right).min(HEAVIEST_LIGHTER_TERM);
        self.charge(left.saturating_add(right).saturating_mul(lighter) / 2)?;
        bounded(a + b)
    }

    pub(super) fn subtract(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        self.add(a, &-b)
    }

    pub(super) fn multiply(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        self.charge(weight(a).saturating_mul(weight(b)))?;
        bounded(a * b)
    }

    /// Σ a·b.
    pub(super) fn dot<'n>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'n Number, &'n Number)>,
    ) -> Outcome<Number> {
        let mut of_integers = Integer::new();
        let mut steps = 1;
        let mut of_the_rest = Number::ZERO;
        for (a, b) in pairs {
            steps += 1;
            if a.is_zero() || b.is_zero() {
                continue;
            }
            if let (Some(left), Some(right)) = (a.integer(), b.integer()) {
                steps += weight(a).saturating_mul(weight(b));
                of_integers += &*left * &*right;
            } else {
                let product = self.multiply(a, b)?;
                of_the_rest = self.add(&of_the_rest, &product)?;
            }
        }
        self.charge(steps / INTEGER_STEPS_PER_UNIT)?;
        self.add(&of_the_rest, &Rational::from(of_integers).into())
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
    pub(super) fn check_magnitude(&mut self, number: &Number) -> Outcome<()> {
        if !is_formula(number) && number.size() < SURELY_IN_RANGE_BITS {
            return Ok(());
        }
        self.charge(evaluation_cost(number))?;
        let size = enclose::<Float>(number, MAGNITUDE_BITS).abs();
        let limit = EXPONENT as i32;
        let ten_to = |exponent: i32| Rational::from(10).pow(exponent);
        // The comparisons with doubles spare most numbers the long powers of ten.
        let is_huge = size.low > 1e300 && size.low >= ten_to(limit + 1);
        let is_tiny = size.low > 0 && size.high < 1e-300 && size.high < ten_to(-limit);
        if is_huge || is_tiny {
            return Err(limits::out_of_range());
        }
        Ok(())
    }
}

/// The number, if it is within the limits on length and depth.
pub(super) fn bounded(number: Number) -> Outcome<Number> {
    if !fits(&number) {
        return Err(limits::too_intricate());
    }
    Ok(number)
}

pub(super) fn bounded_function(function: Quasi) -> Outcome<Quasi> {
    let delays = function.terms().iter().filter(|term| !term.delay.is_zero()).count();
    if delays > DELAYS {
        return Err(limits::too_many_delays());
    }
    if !function.numbers().all(fits) {
        return Err(limits::too_intricate());
    }
    Ok(function)
}

fn fits(number: &Number) -> bool {
    if number.size() > COMPUTED_BITS {
        return false;
    }
    match number {
        Number::Formula(formula) => nesting(formula) <= NESTING,
        Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => true,
    }
}

fn nesting(formula: &Formula) -> usize {
    let depth = |atom: &Atom| match atom {
        Atom::Pi | Atom::Symbol(_) => 0,
        Atom::Root(inner, _) | Atom::Exp(inner) | Atom::Cos(inner) | Atom::Sin(inner) => 1 + nesting(inner),
    };
    let atoms = formula.terms().flat_map(|(monomial, _)| monomial.keys());
    atoms.map(depth).max().unwrap_or(0)
}
