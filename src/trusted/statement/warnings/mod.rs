//! Warnings that the results call for. They rest on the kernel's counts alone, so `verify` finds them too.
//!
//! No status or field depends on them. `docs/language.md#warnings` lists them.

mod counting;
mod offset;
mod results;
mod unstable;

pub(crate) use results::of_results;
