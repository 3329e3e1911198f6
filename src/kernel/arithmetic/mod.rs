//! Arithmetic whose results always contain the truth.

mod complex;
mod double;
mod interval;
mod mpfr;
mod real;
mod recipe;
mod series;

pub(crate) use complex::Complex;
pub(crate) use interval::Interval;
pub(crate) use real::Real;
pub(crate) use recipe::{Recipe, enclose, near, sign_of};
