//! What an evaluation knows of a spec's sampling.

use super::fault::ByteRange;
use super::tree::SampleTime;
use crate::trusted::algebra::Number;

#[derive(Default)]
pub(super) struct Sampling<'a> {
    /// Where the spec gives its sample time. A spec without one is continuous.
    pub(super) source: Option<&'a SampleTime>,
    /// The first sample time that was worked out, and its place.
    pub(super) first: Option<(Number, ByteRange)>,
    /// Whether a form is now read as a difference equation.
    pub(super) is_in_the_controller: bool,
}

impl<'a> Sampling<'a> {
    pub(super) fn new(source: Option<&'a SampleTime>) -> Self {
        Self { source, ..Self::default() }
    }
}
