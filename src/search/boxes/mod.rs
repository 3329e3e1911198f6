//! Finding proofs over an uncertainty box.

mod plants;
pub(crate) mod sets;
mod worst;

pub(crate) use plants::Place;
pub(crate) use worst::{requirement, unstable_plant, worst_place};

use crate::kernel::boxes::Space;

/// The relative half-width that results over a box aim for.
fn tolerance(space: &Space) -> f64 {
    space.context.problem.tolerance.as_ref().map_or(1e-2, rug::Rational::to_f64)
}
