//! Statements in words, which lead with the answer and show only proved digits.

mod answer;
pub(crate) mod design;
pub(crate) mod heading;
pub(crate) mod margins;
pub(crate) mod page;
mod robust;
mod sets;
pub(crate) mod stability;
