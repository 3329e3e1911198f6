//! Proofs for every plant in a box.

mod condition;
mod exclusion;
mod jet;
mod kharitonov;
mod shortfall;
mod space;
mod sweep;
mod tail;

pub(crate) use exclusion::{peak_below, phase_margin_above, stable_throughout};
pub(crate) use kharitonov::kharitonov;
pub(crate) use shortfall::{Shortfall, blurred, cell_by_cell};
pub(crate) use space::{Plant, Space};
