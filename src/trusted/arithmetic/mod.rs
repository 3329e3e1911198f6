//! Arithmetic whose results always contain the truth.

mod complex;
mod double;
mod elementary;
mod interval;
mod mpfr;
mod operations;
mod poly;
mod poly_on_axis;
mod real;
mod ring;
mod series;

pub(crate) use complex::Complex;
pub(crate) use interval::Interval;
pub(crate) use poly::Poly;
pub(crate) use real::Real;
pub(crate) use ring::{Ring, operator, operators};
