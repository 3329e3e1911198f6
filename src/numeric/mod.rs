//! Plain floating point, for guesses, estimates and pictures. No proof rests on it.

pub(crate) mod in_z;
pub(crate) mod plain;
pub(crate) mod simulate;
