//! The precision and the budget of a check, and the ways in which it can fail.

use std::fmt;

use rug::Float;

use crate::trusted::algebra::{Decimal, Number, Poly, enclose};
use crate::trusted::arithmetic::{Interval, Real};

/// The precisions that are tried in turn. The first is that of `f64`.
pub(crate) const PRECISIONS: [u32; 5] = [53, 128, 256, 1024, 4096];

/// How many operations on `f64` intervals one in MPFR is worth, however few its bits.
const MPFR_OVERHEAD: u64 = 40;
/// Beyond that, an operation costs the square of its length in blocks of so many bits.
const BLOCK_BITS: u32 = 128;

/// Why something was not proved. It never says that the opposite is true.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Failure {
    /// An enclosure was too wide to decide this; more bits may do.
    Precision(&'static str),
    Budget,
    /// The frequency past which nothing is meant to happen is too low.
    Tail,
    /// A function that should be positive is not, near this frequency.
    Dips(Float),
    /// A claim about a box could not be proved around the plant with these values.
    Near(Vec<f64>),
    /// The budget ran out with this share of a box done.
    Unfinished(f64),
    /// The proof takes the loop to be stable, and it is not.
    Unstable,
    /// The answer depends on whether two denominators share a factor, which algebra cannot tell.
    Doubt,
    /// The search found neither gains that meet the requirements nor a proof that there are none.
    NoneFound,
    /// A requirement is about the gains of an optimum that has none.
    NoGains,
    /// This hypothesis does not hold.
    Hypothesis(&'static str),
}

pub(crate) type Checked<T> = Result<T, Failure>;

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Checked<()> {
    if holds { Ok(()) } else { Err(Failure::Hypothesis(otherwise)) }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Precision(what) => write!(out, "no precision that was tried decides {what}"),
            Failure::Budget => write!(out, "the work outran its budget"),
            Failure::Tail => write!(out, "the bound for high frequencies does not hold"),
            Failure::Dips(at) => write!(out, "a bound fails near the frequency {:.6e}", at.to_f64()),
            Failure::Near(values) => {
                write!(out, "the claim could not be settled near the plant with the values {values:.6?}")
            }
            Failure::Unfinished(share) => {
                write!(out, "the work outran its budget with {:.0}% of the box cleared", 100.0 * share)
            }
            Failure::Unstable => write!(out, "the loop is not stable, so it has no peaks"),
            Failure::Doubt => {
                write!(out, "two denominators may share a factor, and the answer depends on whether they do")
            }
            Failure::NoneFound => {
                write!(
                    out,
                    "no gains were found that meet every requirement, nor a proof that there are none"
                )
            }
            Failure::NoGains => write!(out, "no gains are recommended to take it for"),
            Failure::Hypothesis(what) => write!(out, "{what}"),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Work {
    pub(crate) bits: u32,
    /// The relative half-width that results may have.
    pub(crate) tolerance: f64,
    /// Roughly how many more operations on `f64` intervals are allowed.
    pub(crate) budget: u64,
}

impl Work {
    /// Work in `f64`.
    pub(crate) fn rough(tolerance: f64, budget: u64) -> Self {
        Self { bits: PRECISIONS[0], tolerance, budget }
    }

    /// Runs an action on one in so many `parts` of the budget, and takes back what it leaves.
    pub(crate) fn lend<T>(&mut self, parts: u64, action: impl FnOnce(&mut Work) -> T) -> T {
        self.lend_at_most(self.budget / parts, action)
    }

    /// Runs an action on so much of the budget, or on what there is, and takes back what it leaves.
    pub(crate) fn lend_at_most<T>(&mut self, most: u64, action: impl FnOnce(&mut Work) -> T) -> T {
        let mut lent = Self { budget: self.budget.min(most), ..self.clone() };
        self.budget -= lent.budget;
        let outcome = action(&mut lent);
        self.budget += lent.budget;
        outcome
    }

    /// Runs an action in `f64`, whatever the precision is otherwise.
    pub(crate) fn in_doubles<T>(&mut self, action: impl FnOnce(&mut Work) -> T) -> T {
        self.in_doubles_to(self.tolerance, action)
    }

    /// The same, to another tolerance.
    pub(crate) fn in_doubles_to<T>(&mut self, tolerance: f64, action: impl FnOnce(&mut Work) -> T) -> T {
        let mut doubles = Self::rough(tolerance, self.budget);
        let outcome = action(&mut doubles);
        self.budget = doubles.budget;
        outcome
    }

    /// Pays for work that is already done. If that empties the budget, the next `spend` fails.
    pub(crate) fn charge(&mut self, operations: u64) {
        self.budget = self.budget.saturating_sub(operations);
    }

    /// Pays in advance for operations at this precision. If the budget is too small, it is emptied.
    #[inline]
    pub(crate) fn spend(&mut self, operations: usize) -> Checked<()> {
        let cost = (operations as u64).saturating_mul(self.price());
        let Some(left) = self.budget.checked_sub(cost) else {
            self.budget = 0;
            return Err(Failure::Budget);
        };
        self.budget = left;
        Ok(())
    }

    /// What one operation at this precision takes from the budget.
    #[inline]
    fn price(&self) -> u64 {
        if self.bits <= PRECISIONS[0] {
            return 1;
        }
        MPFR_OVERHEAD + u64::from(self.bits / BLOCK_BITS).pow(2)
    }

    #[inline]
    pub(crate) fn number<R: Real>(&self, number: &Number) -> Interval<R> {
        enclose(number, self.bits)
    }

    pub(crate) fn decimal<R: Real>(&self, decimal: &Decimal) -> Interval<R> {
        R::enclose(decimal.rational(), self.bits)
    }

    pub(crate) fn poly<R: Real>(&self, poly: &Poly) -> Poly<Interval<R>> {
        poly.map(|coefficient| self.number(coefficient))
    }

    pub(crate) fn real<R: Real>(&self, value: f64) -> R {
        R::exactly(value).carrying(self.bits)
    }
}

/// Evaluates `$body` with the type `$real` that suits the precision of `$work`.
macro_rules! with_real {
    ($work:expr, $real:ident => $body:expr) => {
        if $work.bits <= $crate::trusted::kernel::PRECISIONS[0] {
            type $real = f64;
            $body
        } else {
            type $real = rug::Float;
            $body
        }
    };
}

pub(crate) use with_real;
