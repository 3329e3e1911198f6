//! The rules for step responses. The proof gives an approximate response, and they bound its error for all time.
//!
//! They work in `f64` intervals, since no figure is asked for to more than a few digits.

mod bands;
mod cells;
mod equation;
mod figures;
mod residual;
mod response;
mod signal;
mod slices;
mod stray;

pub(crate) use cells::{CellsProof, Corner, Family, Shares, WHOLE_RANGE, halves};
pub(crate) use equation::{Clock, Equation, IMPULSE, Time, Weights};
pub(crate) use figures::{Found, at_least_by, figure};
pub(crate) use residual::Approximation;
pub(crate) use response::StepResponse;
pub(crate) use signal::LAST_TICK;
#[cfg(test)]
pub(crate) use slices::Tube;
pub(crate) use stray::Stray;

type Double = crate::trusted::arithmetic::Interval<f64>;
