//! The values of some unknowns that meet every requirement: a tree of cells that fail, and polygons that pass.

mod band;
mod change;
mod chart;
mod exclusion;
mod expansion;
mod inside;
mod question;
mod reasons;
mod sampled;
mod test;
mod tree;

pub(crate) use band::{Band, are_apart, cover};
pub(crate) use chart::{Chart, Scaling};
pub(crate) use exclusion::Exclusion;
pub(crate) use expansion::{Expansion, Sampling, TUNED_DELAY, Weights};
pub(crate) use question::{Demand, Question};
pub(crate) use test::{Place, Reason, Test, Unstable};
pub(crate) use tree::{Node, Tree};
