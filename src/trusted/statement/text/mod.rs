//! Statements in words, which lead with the answer and show only proved digits.
//!
//! `docs/commands.md#digits` says which way each number is rounded.

mod answer;
mod controller;
pub(crate) mod design;
mod feasible;
pub(crate) mod heading;
pub(crate) mod margins;
mod numbers;
pub(crate) mod page;
mod ranges;
mod region;
mod robust;
mod roots;
mod sampling;
mod sets;
pub(crate) mod stability;
