//! A curve that keeps only the points that straight lines need.

use super::super::Samples;

/// With more points than this the curve is thinned again, more coarsely,
const MOST_POINTS: usize = 400_000;
/// by this factor,
const COARSER: f64 = 4.0;
/// and at most so often, which leaves the figures their digits.
const MOST_THINNINGS: u32 = 4;

type Point = (f64, f64);

pub(super) struct Record {
    kept: Samples,
    newest: Point,
    /// The slopes of the lines from the last kept point that pass near each point since.
    slopes: (f64, f64),
    /// How far a line may be from a point.
    pub(super) allowed: f64,
    thinnings: u32,
    highest: Point,
    lowest: Point,
}

const ANY_SLOPE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

impl Record {
    /// A curve that starts at 0.
    pub(super) fn new(allowed: f64) -> Self {
        let start = (0.0, 0.0);
        Self {
            kept: vec![start],
            newest: start,
            slopes: ANY_SLOPE,
            allowed,
            thinnings: 0,
            highest: start,
            lowest: start,
        }
    }

    fn keep_the_newest(&mut self) {
        if self.kept.last() != Some(&self.newest) {
            self.kept.push(self.newest);
        }
        self.slopes = ANY_SLOPE;
    }

    /// Adds a point, which is no earlier than the last.
    pub(super) fn add(&mut self, point: Point) {
        let (time, value) = point;
        if value > self.highest.1 {
            self.highest = point;
        }
        if value < self.lowest.1 {
            self.lowest = point;
        }
        if time <= self.newest.0 {
            if (value - self.newest.1).abs() > self.allowed {
                self.keep_the_newest();
                self.newest.1 = value;
                self.keep_the_newest();
            }
            return;
        }
        let mut anchor = self.kept[self.kept.len() - 1];
        let slope = (value - anchor.1) / (time - anchor.0);
        if slope < self.slopes.0 || slope > self.slopes.1 {
            anchor = self.newest;
            self.keep_the_newest();
        }
        let per_time = 1.0 / (time - anchor.0);
        self.slopes.0 = self.slopes.0.max((value - anchor.1 - self.allowed) * per_time);
        self.slopes.1 = self.slopes.1.min((value - anchor.1 + self.allowed) * per_time);
        self.newest = point;
    }

    /// Keeps the memory bounded, unless the curve is too rich for that.
    pub(super) fn make_room(&mut self) -> Option<()> {
        while self.kept.len() > MOST_POINTS {
            if self.thinnings == MOST_THINNINGS {
                return None;
            }
            self.keep_the_newest();
            let mut coarser = Self::new(COARSER * self.allowed);
            for point in &self.kept {
                coarser.add(*point);
            }
            *self =
                Self { thinnings: self.thinnings + 1, highest: self.highest, lowest: self.lowest, ..coarser };
        }
        Some(())
    }

    /// The largest size so far.
    pub(super) fn swing(&self) -> f64 {
        self.highest.1.max(-self.lowest.1)
    }

    /// The points, with the highest and the lowest among them.
    pub(super) fn finish(mut self) -> Samples {
        self.keep_the_newest();
        for extreme in [self.highest, self.lowest] {
            if let Err(place) = self.kept.binary_search_by(|point| point.0.total_cmp(&extreme.0)) {
                self.kept.insert(place, extreme);
            }
        }
        self.kept
    }
}
