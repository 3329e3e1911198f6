//! The proof of a stabilizing set, as a certificate holds it.

use serde::{Deserialize, Serialize};

use super::gains::Gains;
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::boxes::Plant;
use crate::trusted::kernel::sets::{Frame, Piece, Polygon, Step};

/// The fields of every kind of set. `set_parts.rs` picks out those of one kind, and the rest are ignored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SetProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) frame: Option<Frame>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) cases: Vec<Step>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) pieces: Vec<Piece>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) slices: Vec<SetProof>,
    /// With no free gain: a proof for each gain set free in turn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) each_gain: Vec<SetProof>,
    /// Over a box: the plants that bound the set from outside.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) members: Vec<Member>,
    /// Over a box: the stretch of each interval that is stable.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) stable: Vec<[Decimal; 2]>,
    /// Over a box, with no free gain: a plant that the tuning does not stabilize.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fails_at: Option<Plant>,
    pub(crate) kp: Option<Decimal>,
    pub(crate) inner: Vec<Polygon>,
    pub(crate) outer: Vec<Polygon>,
    pub(crate) window: Option<Decimal>,
    pub(crate) recommended: Option<Gains>,
}

/// A plant of the box, with the frame for its own stabilizing set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Member {
    pub(crate) plant: Plant,
    pub(crate) frame: Option<Frame>,
}
