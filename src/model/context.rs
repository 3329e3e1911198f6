//! A problem together with the spec that it came from.

use super::problem::Problem;

/// Builds the spec again with some names set to values and others kept as symbols.
pub(crate) type Rebuild<'a> = &'a (dyn Fn(&[(String, String)], &[String]) -> Option<Problem> + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// With each uncertain name at its nominal value.
    pub(crate) problem: &'a Problem,
    pub(crate) rebuild: Rebuild<'a>,
    /// Is told what share of a box is done.
    pub(crate) progress: &'a (dyn Fn(f64) + Sync),
}

impl Context<'_> {
    pub(crate) fn with_symbols(&self, symbols: &[String]) -> Option<Problem> {
        (self.rebuild)(&[], symbols)
    }
}
