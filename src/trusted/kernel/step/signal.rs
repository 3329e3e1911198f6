//! Piecewise polynomials. Time is counted in whole ticks, so that a break and its delayed copy meet exactly.

use super::Double;
use crate::trusted::arithmetic::{Interval, Poly, Ring};

/// No time and no delay has so many ticks, so their sum is exact in a double.
pub(crate) const LAST_TICK: i64 = 1 << 52;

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
    pub(super) fn step_to(after: Double) -> Self {
        Self { breaks: vec![0], pieces: Vec::new(), after }
    }

    pub(super) fn negated(&self) -> Self {
        Self {
            breaks: self.breaks.clone(),
            pieces: self.pieces.iter().map(Poly::negated).collect(),
            after: -&self.after,
        }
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

    /// Holds the delayed signal on a segment.
    fn on(&self, segment: &Segment, lag: Lag) -> Local {
        let exactly = |poly| Local { poly, is_one_polynomial: true };
        let earliest = segment.start - lag.most;
        let end = segment.end - lag.least;
        if end <= 0 {
            return exactly(Poly::whole(0));
        }
        if earliest >= self.end() {
            return exactly(Poly::constant(self.after.clone()));
        }
        let next = self.breaks_up_to(earliest as f64);
        if next == 0 || self.breaks[next] < end {
            // Where a delay is no whole number of ticks, a short segment may hold a break.
            let range = self.over(&ticks(earliest).hull(&ticks(end)));
            return Local { poly: Poly::constant(range), is_one_polynomial: false };
        }

        // share = (middle + half·x − delay − start of the piece)/length
        let piece = next - 1;
        let length = self.length_of(piece);
        let half = ticks(segment.last - segment.start) * Interval::exactly(0.5);
        let least_offset = earliest - self.breaks[piece];
        let offset = ticks(least_offset).hull(&ticks(least_offset + lag.most - lag.least));
        exactly(self.pieces[piece].shifted(&((offset + &half) / &length)).stretched(&(half / length)))
    }

    /// Holds a sum of delayed signals in continuous time. Jumps that come at the same tick are added up.
    pub(super) fn sum(parts: &[(Signal, Lag)]) -> Self {
        let breaks = breaks_of(parts);
        let mut pieces = Vec::new();
        for pair in breaks.windows(2) {
            let local = sum_on(parts, &Segment { start: pair[0], last: pair[1], end: pair[1] });
            // x = 2·share − 1
            pieces.push(local.poly.shifted(&Interval::whole(-1)).stretched(&Interval::whole(2)));
        }
        let mut after = Interval::whole(0);
        for (signal, _) in parts {
            after = after + &signal.after;
        }
        Self { breaks, pieces, after }
    }
}

/// A signal on a segment, in a variable x that runs from −1 to 1 along it.
pub(super) struct Local {
    /// At each x, it holds the signal's value.
    pub(super) poly: Poly<Double>,
    /// Whether one choice of its coefficients does so for all x.
    pub(super) is_one_polynomial: bool,
}

/// 0, and each time at which one of the delayed signals may have a break, ascending.
pub(super) fn breaks_of(parts: &[(Signal, Lag)]) -> Vec<i64> {
    let mut breaks = vec![0];
    for (signal, lag) in parts {
        breaks.extend(signal.breaks.iter().flat_map(|tick| [tick + lag.least, tick + lag.most]));
    }
    breaks.sort_unstable();
    breaks.dedup();
    breaks
}

pub(super) fn sum_on(parts: &[(Signal, Lag)], segment: &Segment) -> Local {
    let mut sum = Local { poly: Poly::whole(0), is_one_polynomial: true };
    for (signal, lag) in parts {
        let part = signal.on(segment, *lag);
        sum.poly = sum.poly + part.poly;
        sum.is_one_polynomial &= part.is_one_polynomial;
    }
    sum
}
