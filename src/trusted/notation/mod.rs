//! Numbers and formulas as text, with no digit that is not proved.

pub(crate) mod digits;
pub(crate) mod factored;
pub(crate) mod formula;
mod names;
mod spelling;
mod summands;

pub(crate) use names::{GREEK, GREEK_LETTERS};
pub(crate) use spelling::Notation;
