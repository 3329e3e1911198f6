//! The values of one gain at which roots cross the axis.

use super::family::Family;
use super::lines::{HARD, Line};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::squared_frequencies;
use crate::trusted::kernel::{Checked, Failure, Work};

pub(super) const UNDECIDED: Failure =
    Failure::Precision("the order of the gains at which roots cross the axis");

/// A quarter of the tolerance leaves the rest for the enclosure of the threshold.
const MARGINS_PER_TOLERANCE: f64 = 4.0;
/// Stands for the size of a threshold that may be 0, where a relative margin would vanish.
const SIZE_NEAR_ZERO: f64 = 1e-3;

/// Lines whose thresholds cannot be told apart.
pub(super) struct Cluster<'a, R> {
    pub(super) at: Interval<R>,
    lines: Vec<&'a Line<R>>,
}

#[derive(Clone, Copy)]
pub(super) enum Side {
    Below,
    Above,
}

impl Side {
    pub(super) fn sign(self) -> i32 {
        match self {
            Self::Below => -1,
            Self::Above => 1,
        }
    }

    /// The end of a range that is on this side.
    pub(super) fn end_of<R: Real>(self, range: &Interval<R>) -> Interval<R> {
        match self {
            Self::Below => Interval::point(&range.low),
            Self::Above => Interval::point(&range.high),
        }
    }
}

/// The value of the one gain that lies on the line, where algebra gives it.
fn exact_threshold<R>(line: &Line<R>) -> Option<Number> {
    // c + a·x = 0
    let coefficients = line.exact.as_ref()?;
    let threshold = (-&coefficients[0]).over(&coefficients[1])?;
    if threshold.is_exact() { Some(threshold) } else { None }
}

/// The thresholds of the lines that depend on the gain, ascending. Every other line is proved to have a sign.
pub(super) fn clusters<R: Real>(lines: &[Line<R>]) -> Checked<Vec<Cluster<'_, R>>> {
    let mut thresholds = Vec::new();
    for line in lines {
        let [constant, slope, _] = &line.holds.0;
        if slope.is_zero() {
            constant.sign().ok_or(UNDECIDED)?;
        } else {
            slope.sign().ok_or(UNDECIDED)?;
            thresholds.push((-constant / slope, line));
        }
    }
    thresholds.sort_by(|(a, _), (b, _)| a.order(b));

    let mut clusters: Vec<Cluster<R>> = Vec::new();
    for (at, line) in thresholds {
        if let Some(last) = clusters.last_mut()
            && last.at.meets(&at)
        {
            last.at = last.at.hull(&at);
            last.lines.push(line);
        } else {
            clusters.push(Cluster { at, lines: vec![line] });
        }
    }
    Ok(clusters)
}

impl<R: Real> Cluster<'_, R> {
    /// The weight of the lines that are violated on this side of the cluster.
    pub(super) fn violated(&self, side: Side) -> i64 {
        let falls_that_way = |line: &Line<R>| line.holds.per_first_gain().sign() == Some(-side.sign());
        self.lines.iter().filter(|line| falls_that_way(line)).map(|line| line.weight).sum()
    }

    /// The threshold, if algebra gives the same one for every line.
    pub(super) fn exact(&self) -> Option<Number> {
        let first = exact_threshold(self.lines.first()?)?;
        let all_agree = self.lines.iter().all(|line| exact_threshold(line).as_ref() == Some(&first));
        if all_agree { Some(first) } else { None }
    }

    /// Proves that all the lines pass through one exact gain, so that no stretch lies between them.
    ///
    /// Proof: docs/theory/sets.md#one-gain.
    pub(super) fn one_point(&self, family: &Family, all: &[Line<R>], work: &mut Work) -> Checked<()> {
        let guesses = self.lines.iter().filter_map(|line| exact_threshold(line)).chain([Number::ZERO]);
        for gain in guesses {
            if self.is_at(&gain, family, all, work) {
                return Ok(());
            }
        }
        Err(UNDECIDED)
    }

    /// Whether every line passes through exactly this gain: by its exact threshold, or because δ then has a
    /// polynomial factor that vanishes at the line's frequency and at that of no other line.
    fn is_at(&self, gain: &Number, family: &Family, all: &[Line<R>], work: &mut Work) -> bool {
        let delta = family.at(std::slice::from_ref(gain));
        let mirror = Quasi::common_factor([&delta]).mirror_factor();
        let Ok(squares) = squared_frequencies::<R>(&mirror, work) else {
            return false;
        };
        let meets = |line: &Line<R>, square: &Interval<R>| {
            line.frequency.as_ref().is_some_and(|omega| omega.square().meets(square))
        };
        let meets_one_line =
            |square: &Interval<R>| all.iter().filter(|line| meets(line, square)).count() == 1;
        self.lines.iter().all(|line| match exact_threshold(line) {
            Some(threshold) => threshold == *gain,
            None => squares.iter().any(|square| meets(line, square) && meets_one_line(square)),
        })
    }

    /// Choosing: the gain just on this side of the cluster up to which the inner bound is asked for. At the
    /// limit of a chain of roots the bound fails, so it stops short by a share of the tolerance.
    pub(super) fn approach(&self, side: Side, work: &Work) -> Interval<R> {
        let is_hard = self.lines.iter().any(|line| line.weight == HARD);
        let size = if self.at.sign().is_some() { self.at.abs() } else { Interval::exactly(SIZE_NEAR_ZERO) };
        let share = work.tolerance / MARGINS_PER_TOLERANCE;
        let margin = if is_hard { size * Interval::exactly(share) } else { Interval::whole(0) };
        side.end_of(&self.at) + margin.signed(side.sign())
    }
}
