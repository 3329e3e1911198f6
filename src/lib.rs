//! Proofs about PID loops with dead time.

mod error;
mod kernel;
mod language;
mod model;
mod report;

pub use error::Error;
