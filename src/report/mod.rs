//! The results of a run, also those that nothing proves, and how they are shown and kept.

mod certificate;
mod diagnostic;
mod estimates;
mod finding;
pub(crate) mod html;
pub(crate) mod json;
mod results;
pub(crate) mod text;

pub use finding::Finding;
pub(crate) use finding::Outcome;
pub use results::Report;
