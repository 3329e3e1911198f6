//! Finding proofs for the figures of a step response.

mod cells;
mod collocation;
mod follow;
mod one_loop;
mod robust;

pub(crate) use cells::{BOX_OF_JUMPS, BOX_OF_SAMPLED};
pub(crate) use one_loop::estimate;
pub(crate) use robust::proof;
