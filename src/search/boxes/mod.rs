//! Finding proofs over an uncertainty box.

mod plants;
pub(crate) mod sets;
mod worst;

pub(crate) use worst::{requirement, unstable_plant};

use crate::trusted::kernel::boxes::{Plant, Space};

/// The relative half-width that results over a box aim for.
fn tolerance(space: &Space) -> f64 {
    space.context.problem.tolerance.as_ref().map_or(1e-2, rug::Rational::to_f64)
}

/// Some corners of the box, or none if there is no box.
pub(super) fn corner_plants(space: &Space) -> Vec<Plant> {
    let corners = plants::lattice(space.names.len(), 8.min(1 << space.names.len())).into_iter().skip(1);
    corners.map(|place| plants::plant_at(space, &place, 1e-4)).collect()
}
