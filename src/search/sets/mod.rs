//! Finding proofs of stabilizing sets.

mod cases;
mod cell;
mod centre;
mod finder;
pub(super) mod frame;
mod outline;
mod over_box;
mod range;
mod region;
mod spans;
mod sweep;

pub(super) use finder::Finder;
pub(super) use over_box::Doubts;
pub(super) use spans::{complete, extent, known_spans, middle, natural_size};
