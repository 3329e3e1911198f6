//! A problem together with the spec that it came from.

use super::problem::Problem;
use crate::trusted::algebra::Number;

/// What only the text of a spec can tell.
pub(crate) trait Source: Sync {
    /// The problem with these names kept as symbols.
    fn with_symbols(&self, symbols: &[String]) -> Option<Problem>;

    /// Whether the spec is valid input with these values of its uncertain names: no delay is negative,
    /// the plant is proper, and so on. It takes the work of finding out from the budget.
    fn allows(&self, plant: &[(String, Number)], budget: &mut u64) -> bool;
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// With each uncertain name at its nominal value.
    pub(crate) problem: &'a Problem,
    pub(crate) source: &'a dyn Source,
    /// Is told what share of a box is done.
    pub(crate) progress: &'a (dyn Fn(f64) + Sync),
}

impl Context<'_> {
    pub(crate) fn with_symbols(&self, symbols: &[String]) -> Option<Problem> {
        self.source.with_symbols(symbols)
    }
}
