//! The zeros of a function of frequency, with the signs between them.

use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::Failure;

pub(super) const UNDECIDED: Failure = Failure::Precision("where a function of frequency changes sign");

pub(crate) struct Zeros<R> {
    /// The sign just above ω = 0.
    pub(crate) first: i32,
    /// The positive zeros, ascending, each with the sign just above it.
    pub(crate) list: Vec<(Interval<R>, i32)>,
}

impl<R: Real> Zeros<R> {
    /// For zeros at each of which the sign changes.
    pub(super) fn alternating(first: i32, places: Vec<Interval<R>>) -> Self {
        let signs_after = [-first, first].into_iter().cycle();
        Self { first, list: places.into_iter().zip(signs_after).collect() }
    }

    /// Those of the function's negative.
    pub(crate) fn negated(self) -> Self {
        Self {
            first: -self.first,
            list: self.list.into_iter().map(|(place, after)| (place, -after)).collect(),
        }
    }

    /// The sign above the last zero.
    pub(crate) fn last(&self) -> i32 {
        self.list.last().map_or(self.first, |(_, after)| *after)
    }

    /// The zeros without their signs.
    pub(crate) fn into_places(self) -> Vec<Interval<R>> {
        self.list.into_iter().map(|(place, _)| place).collect()
    }
}
