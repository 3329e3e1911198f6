//! A test as the fit sees it: the moves of the input, and the readings of the output.

use crate::table::Reading;
use crate::trusted::error::Error;

/// With fewer readings after the first move, the noise cannot be told from the response.
const FEWEST_READINGS: usize = 10;

/// From this time on, the input is so far from where it began.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) time: f64,
    pub(super) level: f64,
}

/// Time counts from the first row.
pub(super) struct Data {
    /// There is at least one.
    pub(super) moves: Vec<Move>,
    pub(super) times: Vec<f64>,
    pub(super) outputs: Vec<f64>,
    pub(super) first_input: f64,
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The greatest value less the least.
pub(super) fn swing(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

impl Data {
    /// An input that is not a number keeps its last value.
    pub(super) fn new(readings: &[Reading]) -> Result<Self, Error> {
        let Some(start) = readings.iter().position(|reading| reading.input.is_finite()) else {
            return Err(Error::new("the input's column holds no numbers")
                .with_help("check which column is the input"));
        };
        let first = readings[start];
        let mut data =
            Self { moves: Vec::new(), times: Vec::new(), outputs: Vec::new(), first_input: first.input };
        for reading in &readings[start..] {
            let time = reading.time - first.time;
            let level = reading.input - first.input;
            if level.is_finite() && level != data.moves.last().map_or(0.0, |last| last.level) {
                data.moves.push(Move { time, level });
            }
            if reading.output.is_finite() {
                data.times.push(time);
                data.outputs.push(reading.output);
            }
        }

        let Some(first_move) = data.moves.first() else {
            return Err(Error::new("the input never moves, so the data say nothing of the plant")
                .with_help("record a step of the input, from some time before it"));
        };
        let mut later: Vec<f64> = data.times.iter().copied().filter(|time| *time > first_move.time).collect();
        later.dedup();
        if later.len() < FEWEST_READINGS {
            return Err(Error::new(format!(
                "the output is read at only {} times after the input's first move",
                later.len()
            ))
            .with_help("record the whole response, in some dozens of rows or more"));
        }
        if swing(&data.outputs) == 0.0 {
            return Err(does_not_follow());
        }
        let sizes = [
            data.span(),
            swing(&data.outputs),
            data.moves.iter().map(|it| it.level.abs()).fold(0.0, f64::max),
        ];
        if !sizes.iter().all(|size| (1e-30..1e30).contains(size)) {
            return Err(Error::new("the numbers are too large or too small to fit")
                .with_help("write them in other units"));
        }
        Ok(data)
    }

    /// The time from the first move to the last reading.
    pub(super) fn span(&self) -> f64 {
        self.times[self.times.len() - 1] - self.moves[0].time
    }

    /// The usual time between two readings.
    pub(super) fn spacing(&self) -> f64 {
        let mut gaps: Vec<f64> =
            self.times.windows(2).map(|pair| pair[1] - pair[0]).filter(|gap| *gap > 0.0).collect();
        let middle = gaps.len() / 2;
        *gaps.select_nth_unstable_by(middle, f64::total_cmp).1
    }

    /// Much the same test in about so many rows, for a first search.
    pub(super) fn thinned(&self, rows: usize) -> Self {
        let size = self.times.len().div_ceil(rows);
        let mut moves = Vec::new();
        let group = self.moves.len().div_ceil(rows);
        for (place, together) in self.moves.chunks(group).enumerate() {
            // The input's mean up to the next group.
            let last = together[together.len() - 1];
            let Some(next) = self.moves.get((place + 1) * group).filter(|next| next.time > together[0].time)
            else {
                moves.push(last);
                continue;
            };
            let ends = together[1..].iter().chain([next]);
            let area: f64 =
                together.iter().zip(ends).map(|(from, to)| from.level * (to.time - from.time)).sum();
            moves.push(Move { time: together[0].time, level: area / (next.time - together[0].time) });
        }
        let times = self.times.chunks(size).map(mean).collect();
        Self {
            moves,
            times,
            outputs: self.outputs.chunks(size).map(mean).collect(),
            first_input: self.first_input,
        }
    }
}

pub(super) fn does_not_follow() -> Error {
    Error::new("the output does not follow the input by more than its noise and disturbances")
        .with_help("check the columns, or repeat the test with a larger step and wait longer")
}
