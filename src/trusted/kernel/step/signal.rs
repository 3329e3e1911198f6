//! Piecewise polynomials. Time is counted in whole ticks, so that a break and its delayed copy meet exactly.

use super::Double;
use crate::trusted::arithmetic::{Interval, Poly, Ring};

/// A delay, which lies between these numbers of ticks.
#[derive(Clone, Copy)]
pub(crate) struct Lag {
    pub(crate) least: i64,
    pub(crate) most: i64,
}

impl Lag {
    pub(super) const NONE: Lag = Lag { least: 0, most: 0 };
}

/// The times from `start` up to `end`, which is left out. The last that counts is `last`.
pub(super) struct Segment {
    pub(super) start: i64,
    pub(super) last: i64,
    pub(super) end: i64,
}

/// It is 0 before the first break, which is at 0, and constant from the last on. A break belongs to the later piece.
#[derive(Clone)]
pub(super) struct Signal {
    pub(super) breaks: Vec<i64>,
    /// Each is in the share of its piece that has passed, from 0 to 1.
    pub(super) pieces: Vec<Poly<Double>>,
    pub(super) after: Double,
}

/// Ticks stay below 2⁵³, so a double holds them exactly.
pub(super) fn ticks(count: i64) -> Double {
    Interval::exactly(count as f64)
}

/// Holds the polynomial's values on a range. Expanded about the middle, it is sharp on a short one.
pub(super) fn range_of(poly: &Poly<Double>, range: &Double) -> Double {
    if range.low == range.high {
        return poly.at(range);
    }
    let centre = range.centre();
    poly.shifted(&centre).at(&(range - &centre))
}

impl Signal {
    pub(super) fn unit_step() -> Self {
        Self { breaks: vec![0], pieces: Vec::new(), after: Interval::whole(1) }
    }

    pub(super) fn end(&self) -> i64 {
        self.breaks[self.pieces.len()]
    }

    pub(super) fn length_of(&self, piece: usize) -> Double {
        ticks(self.breaks[piece + 1] - self.breaks[piece])
    }

    /// Σ coefficientᵢ·stateᵢ, for states with the same breaks. There is a state for each coefficient.
    pub(super) fn combined(coefficients: &Poly<Double>, states: &[Signal]) -> Self {
        let mut pieces = vec![Poly::whole(0); states[0].pieces.len()];
        let mut after = Interval::whole(0);
        for (coefficient, state) in coefficients.coefficients().iter().zip(states) {
            for (sum, piece) in pieces.iter_mut().zip(&state.pieces) {
                *sum = &*sum + piece.scaled(coefficient);
            }
            after = after + &state.after * coefficient;
        }
        Self { breaks: states[0].breaks.clone(), pieces, after }
    }

    /// How many breaks are at or before a time.
    fn breaks_up_to(&self, time: f64) -> usize {
        self.breaks.partition_point(|tick| *tick as f64 <= time)
    }

    /// Holds its value at each of these times.
    pub(super) fn over(&self, times: &Double) -> Double {
        let first = self.breaks_up_to(times.low);
        let mut values = self.after_breaks(first, times);
        for passed in first + 1..=self.breaks_up_to(times.high) {
            values = values.hull(&self.after_breaks(passed, times));
        }
        values
    }

    /// The same, for those of the times that have passed just so many breaks.
    fn after_breaks(&self, passed: usize, times: &Double) -> Double {
        let Some(piece) = passed.checked_sub(1) else { return Interval::whole(0) };
        let Some(poly) = self.pieces.get(piece) else { return self.after.clone() };
        let shares = (times - ticks(self.breaks[piece])) / self.length_of(piece);
        range_of(poly, &shares.narrowed(&Interval::new(0.0, 1.0)))
    }

    /// Holds the delayed signal on a segment, as a polynomial in a variable that runs from −1 to 1 along it.
    pub(super) fn on(&self, segment: &Segment, lag: Lag) -> Poly<Double> {
        let earliest = segment.start - lag.most;
        let end = segment.end - lag.least;
        if end <= 0 {
            return Poly::whole(0);
        }
        if earliest >= self.end() {
            return Poly::constant(self.after.clone());
        }
        let next = self.breaks_up_to(earliest as f64);
        if next == 0 || self.breaks[next] < end {
            // Where a delay is no whole number of ticks, a short segment may hold a break.
            return Poly::constant(self.over(&ticks(earliest).hull(&ticks(end))));
        }

        // share = (middle + half·x − delay − start of the piece)/length
        let piece = next - 1;
        let length = self.length_of(piece);
        let half = ticks(segment.last - segment.start) * Interval::exactly(0.5);
        let least_offset = earliest - self.breaks[piece];
        let offset = ticks(least_offset).hull(&ticks(least_offset + lag.most - lag.least));
        self.pieces[piece].shifted(&((offset + &half) / &length)).stretched(&(half / length))
    }
}
