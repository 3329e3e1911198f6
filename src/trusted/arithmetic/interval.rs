//! Intervals as sets: their ends, signs, order and overlaps.

use std::cmp::Ordering;

use rug::Float;

use super::real::{Real, greatest, least};

/// Below this size, a whole number and the one before it are both exact in an `f64`.
const LARGEST_CEILING: f64 = 1e15;

/// The real numbers from `low` to `high`. An infinite end means that there is no bound on that side.
///
/// Each operation returns an interval that holds its result for every choice of numbers from its
/// arguments. Where some choice has no result, it returns the whole line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval<R> {
    pub(crate) low: R,
    pub(crate) high: R,
}

impl<R: Real> Interval<R> {
    #[inline(always)]
    pub(crate) fn new(low: R, high: R) -> Self {
        Self { low, high }
    }

    #[inline(always)]
    pub(crate) fn point(value: &R) -> Self {
        Self::new(value.clone(), value.clone())
    }

    #[inline(always)]
    pub(crate) fn exactly(value: f64) -> Self {
        Self::point(&R::exactly(value))
    }

    pub(crate) fn everything() -> Self {
        Self::new(R::exactly(f64::NEG_INFINITY), R::exactly(f64::INFINITY))
    }

    /// [−1, 1], which holds every sine and cosine.
    #[inline(always)]
    pub(super) fn unit() -> Self {
        Self::new(R::exactly(-1.0), R::exactly(1.0))
    }

    pub(crate) fn to_float(&self) -> Interval<Float> {
        Interval::new(self.low.to_float(), self.high.to_float())
    }

    #[inline(always)]
    pub(crate) fn is_positive(&self) -> bool {
        self.low.is_positive()
    }

    #[inline(always)]
    pub(crate) fn is_negative(&self) -> bool {
        self.high.is_negative()
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// 1 or −1, if every number in the interval has that sign.
    #[inline]
    pub(crate) fn sign(&self) -> Option<i32> {
        if self.is_positive() {
            Some(1)
        } else if self.is_negative() {
            Some(-1)
        } else {
            None
        }
    }

    /// Whether each number in the interval is less than each in the other.
    pub(crate) fn is_below(&self, other: &Self) -> bool {
        self.high < other.low
    }

    /// For sorting by the low ends.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        self.low.partial_cmp(&other.low).unwrap_or(Ordering::Equal)
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        !self.is_below(other) && !other.is_below(self)
    }

    /// Some finite number in the interval, near its middle.
    #[inline]
    pub(crate) fn middle(&self) -> R {
        let guess = if self.is_bounded() {
            self.low.scaled(-1).add_down(&self.high.scaled(-1))
        } else {
            R::exactly(0.0)
        };
        // Whatever the guess is, this brings it into the interval.
        let at_least_low = greatest(guess, self.low.clone());
        least(at_least_low, self.high.clone())
    }

    /// The point interval at [`Interval::middle`].
    pub(crate) fn centre(&self) -> Self {
        Self::point(&self.middle())
    }

    /// Never less than the true width.
    pub(crate) fn width(&self) -> R {
        self.high.add_up(&self.low.negated())
    }

    /// The least interval that holds both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        let low = least(self.low.clone(), other.low.clone());
        let high = greatest(self.high.clone(), other.high.clone());
        Self::new(low, high)
    }

    /// The overlap of two enclosures of the same numbers.
    pub(crate) fn narrowed(&self, other: &Self) -> Self {
        let low = greatest(self.low.clone(), other.low.clone());
        let high = least(self.high.clone(), other.high.clone());
        Self::new(low, high)
    }

    /// The next whole number above the interval, if the interval holds none.
    pub(crate) fn ceiling(&self) -> Option<i64> {
        let guess = self.high.roughly().ceil();
        let is_exact = guess.abs() < LARGEST_CEILING;
        // guess − 1 < low ≤ high < guess
        if is_exact && R::exactly(guess - 1.0) < self.low && self.high < R::exactly(guess) {
            Some(guess as i64)
        } else {
            None
        }
    }
}
