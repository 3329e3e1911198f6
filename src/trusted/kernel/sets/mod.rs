//! Sets of stabilizing gains.

mod arrangement;
mod branches;
mod breakpoints;
mod clusters;
mod coefficients;
mod coincident;
mod cover;
mod family;
mod farkas;
mod field;
mod half_plane;
mod intervals;
mod lines;
mod moving_lines;
mod outlook;
mod parts;
mod pencil;
mod per_kp;
mod pieces;
mod polygon;
mod range;

pub(crate) use arrangement::{Arrangement, Frame};
pub(crate) use branches::{Branches, turnings};
pub(crate) use cover::Step;
pub(crate) use family::Family;
pub(crate) use farkas::disjoint;
pub(crate) use field::{Field, Premise};
pub(crate) use half_plane::HalfPlane;
pub(crate) use intervals::{stable_along, stable_intervals};
pub(crate) use lines::{HARD, Line, chain_limits, violated};
pub(crate) use outlook::Outlook;
pub(crate) use parts::unmoved_part;
pub(crate) use pieces::{Exclusion, Piece, Reason, Segment, spans_of};
pub(crate) use polygon::{Polygon, Vertex, area, convex, edges, enclosed, outside, turn};
pub(crate) use range::{field, field_per_kp, kp_range, slab};
