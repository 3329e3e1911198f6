//! Sets of stabilizing gains.

mod arrangement;
mod branches;
mod coincident;
mod cover;
mod family;
mod farkas;
mod intervals;
mod lines;
mod pencil;
mod per_kp;
mod polygon;
mod range;

pub(crate) use arrangement::{Arrangement, Frame};
pub(crate) use branches::{Branches, turnings};
pub(crate) use cover::{Field, Premise, Step};
pub(crate) use family::{Family, Outlook};
pub(crate) use farkas::disjoint;
pub(crate) use intervals::{stable_along, stable_intervals};
pub(crate) use lines::{HARD, HalfPlane, Line, Parts, chain_limits, violated};
pub(crate) use polygon::{Polygon, Vertex, area, convex, edges, enclosed, outside, turn};
pub(crate) use range::{Exclusion, Piece, Reason, Segment, field, field_per_kp, kp_range, slab, spans_of};
