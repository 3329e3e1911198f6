//! Rules for designing gains.

mod classical;
mod edge;
mod extreme_gains;
mod locus;
mod multiplicity;
mod placement;
mod real_roots;
mod suitability;

pub(crate) use classical::{lags, ultimate};
pub(crate) use extreme_gains::{Integrating, RollingOff};
pub(crate) use multiplicity::{Multiple, multiples};
pub(crate) use placement::Placed;
pub(crate) use real_roots::real_roots;
