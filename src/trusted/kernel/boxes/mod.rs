//! Proofs for every plant in a box.

mod condition;
mod enclosure;
mod exclusion;
mod grouping;
mod guide;
mod jet;
mod kharitonov;
mod linear;
mod margins;
mod measures;
mod separated;
mod shortfall;
mod space;
mod stability;
mod sweep;
mod tail;

pub(super) use condition::Condition;
pub(super) use enclosure::ResponseEnclosure;
pub(crate) use enclosure::{enclosed_channel, enclosed_gain, is_defined};
pub(super) use grouping::shapes;
pub(super) use jet::Jet;
pub(crate) use kharitonov::kharitonov;
pub(crate) use measures::{gain_within, holds_if_stable, holds_throughout, no_worse_than};
pub(crate) use shortfall::Shortfall;
pub(crate) use space::{INVALID_PLANT, Plant, Ranges, Space};
pub(crate) use stability::{closes_stable, stable_throughout};
pub(super) use sweep::{Cut, Verdict, least_cut, sweep};
