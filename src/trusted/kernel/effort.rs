//! How much precision and work an objective gets.

use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work};
use crate::trusted::model::{Goal, Problem};

/// What one objective may spend, in operations on `f64` intervals: some seconds.
const BUDGET: u64 = 1_500_000_000;

/// A region may spend so many of them.
const REGION_BUDGETS: u64 = 4;

/// The budget at the highest precision. What is still open by then is nearly always an exact tie,
/// which no work settles.
const LAST_BUDGET: u64 = BUDGET / 10;

/// The relative tolerance of a spec that sets none.
const DEFAULT_TOLERANCE: f64 = 1e-6;

/// Where the budget runs out at more bits than these, what called for so many is the better explanation.
const MOST_ORDINARY_BITS: u32 = PRECISIONS[2];

/// What all the objectives of a spec may still spend together.
pub(crate) struct Allowance {
    left: u64,
    /// The most for one objective.
    each: u64,
}

impl Allowance {
    pub(crate) fn new() -> Self {
        Self { left: 8 * BUDGET, each: BUDGET }
    }

    /// For checking. It has room to spare, so that a proof from another version is not cut short.
    pub(crate) fn for_checking() -> Self {
        Self { left: 12 * BUDGET, each: BUDGET + BUDGET / 2 }
    }

    /// For a first try that a fuller one can follow.
    pub(crate) fn small() -> Self {
        Self { left: BUDGET / 50, each: BUDGET }
    }

    /// Runs a goal's work. A region gets more, since it is a proof for each of many cells and trapezoids.
    pub(crate) fn spend_on<T>(
        &mut self,
        goal: &Goal,
        problem: &Problem,
        action: impl FnOnce(&mut Work) -> T,
    ) -> T {
        let usual = self.each;
        if matches!(goal, Goal::Region(_)) {
            self.each *= REGION_BUDGETS;
        }
        let outcome = self.spend(problem, action);
        self.each = usual;
        outcome
    }

    /// Runs one objective's work, starting at the lowest precision.
    pub(crate) fn spend<T>(&mut self, problem: &Problem, action: impl FnOnce(&mut Work) -> T) -> T {
        let tolerance = problem.tolerance.as_ref().map_or(DEFAULT_TOLERANCE, rug::Rational::to_f64);
        let mut work = Work::rough(tolerance, self.each.min(self.left));
        self.left -= work.budget;
        let outcome = action(&mut work);
        self.left += work.budget;
        outcome
    }
}

/// Tries the precisions from that of `work` up, until one succeeds or more bits cannot help.
pub(crate) fn at_rising_precision<T>(
    work: &mut Work,
    mut attempt: impl FnMut(&mut Work) -> Checked<T>,
) -> Checked<T> {
    let mut earlier: Option<Failure> = None;
    loop {
        let failure = match attempt(work) {
            Ok(outcome) => return Ok(outcome),
            Err(failure) => failure,
        };
        let may_help = match failure {
            Failure::Precision(_) => true,
            // Rounding can mislead the search into a false proposal, so a rejection gets one more precision too.
            Failure::Tail | Failure::Dips(_) | Failure::Hypothesis(_) => earlier.is_none(),
            Failure::Budget if work.bits > MOST_ORDINARY_BITS => return Err(earlier.unwrap_or(failure)),
            Failure::Budget
            | Failure::Near(_)
            | Failure::Unfinished(_)
            | Failure::Unstable
            | Failure::Doubt
            | Failure::NoneFound
            | Failure::NoGains => false,
        };
        if !may_help {
            return Err(failure);
        }
        let Some(bits) = PRECISIONS.into_iter().find(|bits| *bits > work.bits) else {
            return Err(failure);
        };
        if bits == PRECISIONS[PRECISIONS.len() - 1] {
            work.budget = work.budget.min(LAST_BUDGET);
        }
        work.bits = bits;
        earlier = Some(failure);
    }
}
