//! Bad or doubtful input, with the place where it stands.

mod input;
mod place;
mod printable;
mod warning;

pub use input::Error;
pub(crate) use place::Place;
pub(crate) use printable::harmless;
pub(crate) use warning::Warning;
