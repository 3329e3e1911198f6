//! How many roots lie right of the imaginary axis.

mod chain;
mod crossings;
mod mirror;
mod outcome;
mod routh;
mod rules;
mod winding;

pub(crate) use chain::{by_delay, chain, size};
pub(crate) use crossings::{Crossing, on_axis};
#[cfg(test)]
pub(crate) use crossings::{crossings, gained};
pub(crate) use mirror::roots_on_axis;
pub(crate) use outcome::Count;
pub(crate) use routh::routh;
pub(crate) use rules::{count, count_closed, is_ill_posed};
pub(crate) use winding::winding;
