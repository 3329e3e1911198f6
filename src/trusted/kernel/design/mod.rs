//! Rules for designing gains.

mod edge;
mod multiplicity;
mod placement;
mod real_roots;

pub(crate) use edge::{Integrating, RollingOff};
pub(crate) use multiplicity::{Multiple, multiples};
pub(crate) use placement::Placed;
pub(crate) use real_roots::real_roots;
