//! Finding regions, and trees of cells that fail.

mod chain;
mod examiner;
mod exclude;
mod finder;
mod outline;
mod setting;
mod survey;
mod witness;

pub(super) use exclude::none_pass;
pub(super) use finder::region;
