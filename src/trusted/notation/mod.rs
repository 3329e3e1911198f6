//! Numbers and formulas as text, with no digit that is not proved.

pub(crate) mod digits;
pub(crate) mod formula;
mod spelling;

pub(crate) use spelling::{GREEK, GREEK_LETTERS, Notation};
