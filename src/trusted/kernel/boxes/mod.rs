//! Proofs for every plant in a box.

mod condition;
mod exclusion;
mod jet;
mod kharitonov;
mod measures;
mod separated;
mod shortfall;
mod space;
mod sweep;
mod tail;

pub(crate) use exclusion::stable_throughout;
pub(crate) use kharitonov::kharitonov;
pub(crate) use measures::{closes_stable, holds_throughout, no_worse_than};
pub(crate) use shortfall::{Shortfall, enclosed_gain};
pub(crate) use space::{Plant, Space};
