//! The checks that every "proved" and "refuted" comes from.

mod arithmetic;

pub(crate) use arithmetic::{Complex, Interval, Real, Recipe, enclose, near, sign_of};
