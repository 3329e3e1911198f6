//! Arithmetic whose results always contain the truth.

mod complex;
mod double;
mod interval;
mod mpfr;
mod poly;
mod real;
mod ring;
mod series;

pub(crate) use complex::Complex;
pub(crate) use interval::Interval;
pub(crate) use poly::Poly;
pub(crate) use real::Real;
pub(crate) use ring::operator;
pub(crate) use ring::{Ring, operators};
