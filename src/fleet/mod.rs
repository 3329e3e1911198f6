//! A spec, run for each row of a table.

mod auditor;
pub(crate) mod digest;
mod extras;
mod histogram;
mod kind;
pub(crate) mod page;
pub(crate) mod reading;
mod rewrite;
mod rows;
pub(crate) mod summary;
mod template;
mod trial;
pub(crate) mod written;

pub(crate) use auditor::{Auditor, Specs};
pub use rows::Rows;
