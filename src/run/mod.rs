//! From a spec to its report.

mod solve;
mod spec;

pub(crate) use solve::at_first_precision;
pub use spec::Spec;
