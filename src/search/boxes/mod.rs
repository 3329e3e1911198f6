//! Finding proofs over an uncertainty box.

mod plants;
mod sampled;
mod worst;

pub(super) use plants::{Place, corner_plants, descend, lattice, plant_at, suspects, tolerance};
pub(super) use sampled::worst_sampled_plant;
pub(crate) use worst::{requirement, unstable_plant};
