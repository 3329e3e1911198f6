//! Functions along the imaginary axis: their values, their zeros and their tails.

mod bisection;
mod curve;
mod descartes;
mod refine;
mod tail;
mod wave;
mod zeros;

pub(crate) use curve::Curve;
pub(crate) use descartes::{positive_beyond, simple_zeros};
pub(crate) use refine::refine;
pub(crate) use tail::{Dominance, doubling};
pub(crate) use wave::{EnclosedWave, Wave};
pub(crate) use zeros::{Zeros, all_zeros, never_negative, polynomial_zeros, squared_frequencies, zeros};
