//! From a step test to a box of models. All of it is an estimate, and nothing here is trusted.

mod choice;
mod data;
mod doubts;
mod estimate;
mod least_squares;
mod model;
mod noise;
mod outcome;
mod page;
mod ranges;
mod spec;

pub(crate) use model::Model;
pub(crate) use outcome::Fit;
