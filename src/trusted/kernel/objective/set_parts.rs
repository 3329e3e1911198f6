//! What each kind of set takes from a [`SetProof`].
//!
//! Picking the parts checks nothing. A frame may be missing, because algebra alone settles some sets.

use super::set_proof::{Member, SetProof};
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::sets::{Frame, Piece, Polygon, Step};
use crate::trusted::model::Gain;

/// The proof for the kind of set that the free gains call for.
pub(super) enum SetParts<'a> {
    /// No gain is free.
    Tuning(TuningProof<'a>),
    /// One gain is free.
    Intervals(SpansProof<'a>),
    /// ki and kd are free.
    Polygons(PolygonsProof<'a>),
    /// kp and more are free.
    Range(RangeProof<'a>),
}

pub(super) struct TuningProof<'a> {
    /// Over a box: a plant that the tuning does not stabilize.
    pub(super) fails_at: Option<&'a Plant>,
    /// For each gain set free in turn.
    pub(super) each_gain: Vec<SpansProof<'a>>,
    /// For ki and kd set free together.
    pub(super) at_its_kp: PolygonsProof<'a>,
}

pub(super) struct RangeProof<'a> {
    pub(super) kp: SpansProof<'a>,
    /// Each is the proof of a set of its own, at its `kp`.
    pub(super) slices: &'a [SetProof],
}

/// For the stabilizing values of a family's first gain.
#[derive(Clone, Copy)]
pub(super) enum SpansProof<'a> {
    Known(KnownSpans<'a>),
    Robust(RobustSpans<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct KnownSpans<'a> {
    pub(super) frame: Option<&'a Frame>,
    /// For a family of several gains.
    pub(super) pieces: &'a [Piece],
}

#[derive(Clone, Copy)]
pub(super) struct RobustSpans<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) members: &'a [Member],
    /// For a family of several gains.
    pub(super) pieces: &'a [Piece],
    /// For a family of one gain: the stretch of each interval that is stable.
    pub(super) stable: &'a [[Decimal; 2]],
}

#[derive(Clone, Copy)]
pub(super) struct PolygonsProof<'a> {
    pub(super) plants: Plants<'a>,
    pub(super) outline: Outline<'a>,
}

/// The plants whose lines bound a region.
#[derive(Clone, Copy)]
pub(super) enum Plants<'a> {
    Known { frame: Option<&'a Frame> },
    Robust { space: &'a Space<'a>, members: &'a [Member] },
}

/// Polygons on either side of a region's edge, and the case analysis for the outer ones.
#[derive(Clone, Copy)]
pub(super) struct Outline<'a> {
    pub(super) inner: &'a [Polygon],
    pub(super) outer: &'a [Polygon],
    pub(super) cases: &'a [Step],
    pub(super) window: Option<&'a Decimal>,
}

impl SetProof {
    /// The parts for a loop with these free gains, and with its box if it has symbols.
    pub(super) fn parts<'a>(&'a self, free: &[Gain], space: Option<&'a Space<'a>>) -> SetParts<'a> {
        match free {
            [] => SetParts::Tuning(TuningProof {
                fails_at: self.fails_at.as_ref(),
                each_gain: self.each_gain.iter().map(|proof| proof.spans(space)).collect(),
                at_its_kp: self.polygons(space),
            }),
            [_] => SetParts::Intervals(self.spans(space)),
            [Gain::Ki, Gain::Kd] => SetParts::Polygons(self.polygons(space)),
            [_, _, ..] => SetParts::Range(RangeProof { kp: self.spans(space), slices: &self.slices }),
        }
    }

    pub(super) fn known_spans(&self) -> KnownSpans<'_> {
        KnownSpans { frame: self.frame.as_ref(), pieces: &self.pieces }
    }

    fn spans<'a>(&'a self, space: Option<&'a Space<'a>>) -> SpansProof<'a> {
        let Some(space) = space else { return SpansProof::Known(self.known_spans()) };
        SpansProof::Robust(RobustSpans {
            space,
            members: &self.members,
            pieces: &self.pieces,
            stable: &self.stable,
        })
    }

    fn polygons<'a>(&'a self, space: Option<&'a Space<'a>>) -> PolygonsProof<'a> {
        let plants = match space {
            None => Plants::Known { frame: self.frame.as_ref() },
            Some(space) => Plants::Robust { space, members: &self.members },
        };
        let outline = Outline {
            inner: &self.inner,
            outer: &self.outer,
            cases: &self.cases,
            window: self.window.as_ref(),
        };
        PolygonsProof { plants, outline }
    }
}
