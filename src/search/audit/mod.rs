//! Finding proofs about one tuning.

mod measures;
mod peak;
mod requirement;

pub(crate) use measures::{decay, delay_range, margins, measures};
pub(crate) use peak::peak;
pub(crate) use requirement::judged;
