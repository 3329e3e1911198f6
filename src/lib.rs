//! Proofs about PID loops with dead time.

mod kernel;
mod model;
