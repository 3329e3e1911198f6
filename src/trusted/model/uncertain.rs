//! A name with a range.

use crate::trusted::algebra::{Number, enclose_f64, sign_of};
use crate::trusted::arithmetic::Interval;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Uncertain {
    pub(crate) name: String,
    pub(crate) low: Number,
    pub(crate) high: Number,
    /// Whether its values are percentages, which a proportional band tells from plain numbers.
    pub(crate) is_percentage: bool,
}

impl Uncertain {
    /// Whether the value is known to lie in the range, its ends included.
    pub(crate) fn holds(&self, value: &Number) -> bool {
        let is_not_negative = |number: Number| sign_of(&number).is_some_and(|sign| sign >= 0);
        is_not_negative(value - &self.low) && is_not_negative(&self.high - value)
    }

    pub(crate) fn enclosure(&self) -> Interval<f64> {
        enclose_f64(&self.low).hull(&enclose_f64(&self.high))
    }

    /// Whether the range is more than a point.
    pub(crate) fn is_ranging(&self) -> bool {
        self.low != self.high
    }
}
