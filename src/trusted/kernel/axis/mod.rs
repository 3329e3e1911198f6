//! Functions along the imaginary axis: their values, their zeros and their tails.
//!
//! `choices.rs` holds the heuristics. The other files check.

mod bisection;
mod choices;
mod curve;
mod descartes;
mod enclosed_wave;
mod expansion;
mod isolation;
mod part;
mod refine;
mod tail;
mod wave;
mod zeros;

pub(crate) use choices::doubling;
pub(crate) use curve::Curve;
pub(crate) use descartes::{positive_beyond, simple_zeros};
pub(crate) use enclosed_wave::EnclosedWave;
pub(crate) use isolation::{all_zeros, never_negative, polynomial_zeros, squared_frequencies, zeros};
pub(crate) use part::Part;
pub(crate) use refine::refine;
pub(crate) use tail::Dominance;
pub(crate) use wave::Wave;
pub(crate) use zeros::Zeros;
