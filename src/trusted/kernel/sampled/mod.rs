//! The rules for a sampled loop. They look at functions of z on circles.

mod arc;
mod between;
mod boxes;
mod count;
mod critical;
mod crossover;
mod delays;
mod dual;
mod function;
mod hold;
mod loop_gain;
mod peak;
mod quotient;
mod residues;
mod roots;
mod spans;
mod symbolic;
mod tail;
mod zeros;

pub(crate) use between::Phase;
pub(crate) use boxes::{holds_if_stable, holds_throughout, stable_throughout};
pub(crate) use count::count;
pub(crate) use critical::gain_margins;
pub(crate) use crossover::{bandwidth, crossovers, highest_crossover};
pub(crate) use delays::stable_delays;
pub(crate) use function::Function;
pub(crate) use loop_gain::{LoopGain, Surroundings};
pub(crate) use peak::{peak_of, peak_within};
pub(crate) use roots::{decay_rate, roots_outside};
pub(crate) use spans::stabilizing_spans;
