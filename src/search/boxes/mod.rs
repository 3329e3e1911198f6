//! Finding proofs over an uncertainty box.

mod plants;
mod worst;

pub(super) use plants::{Place, corner_plants, lattice, plant_at, suspects, tolerance};
pub(crate) use worst::{requirement, unstable_plant};
