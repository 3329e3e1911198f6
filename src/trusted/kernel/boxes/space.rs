//! A box of plants.

use std::collections::BTreeMap;

use crate::trusted::algebra::{Decimal, Number, enclose_f64, sign_of};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::Context;

pub(crate) const INVALID_PLANT: &str = "a plant that is named is not a valid loop";

/// One plant of a box: a value for each uncertain name.
pub(crate) type Plant = BTreeMap<String, Decimal>;
/// A range for each name of a [`Space`].
pub(crate) type Ranges = Vec<Interval<f64>>;

/// The point in the middle of a cell.
pub(super) fn centre_of(cell: &[Interval<f64>]) -> Ranges {
    cell.iter().map(Interval::centre).collect()
}

/// Whether the number is known to be zero or positive.
pub(super) fn is_not_negative(number: &Number) -> bool {
    sign_of(number).is_some_and(|sign| sign >= 0)
}

#[derive(Clone)]
pub(crate) struct Space<'a> {
    /// The names that are kept as symbols: those whose range is more than a point.
    pub(crate) names: Vec<String>,
    pub(crate) ranges: Ranges,
    pub(crate) context: Context<'a>,
    /// Whether it is one of many small boxes, whose progress is not worth measuring.
    pub(crate) is_a_piece: bool,
}

impl<'a> Space<'a> {
    pub(crate) fn new(context: &Context<'a>) -> Self {
        let mut names = Vec::new();
        let mut ranges = Vec::new();
        for uncertain in &context.problem.uncertain {
            if uncertain.low != uncertain.high {
                names.push(uncertain.name.clone());
                ranges.push(uncertain.enclosure());
            }
        }
        Self { names, ranges, context: *context, is_a_piece: false }
    }

    /// The box of one plant, whose numbers are all known.
    pub(crate) fn point(context: &Context<'a>) -> Self {
        Self {
            names: Vec::new(),
            ranges: Vec::new(),
            context: Context { progress: &|_| (), ..*context },
            is_a_piece: false,
        }
    }

    /// The box with one more dimension, and the symbol that runs along it.
    pub(crate) fn extended(&self, from: &Number, to: &Number) -> (Self, Number) {
        // No spec can spell this name.
        let name = format!("#{}", self.names.len());
        let symbol = Number::symbol(&name);
        let mut space = self.clone();
        space.names.push(name);
        space.ranges.push(enclose_f64(from).hull(&enclose_f64(to)));
        (space, symbol)
    }

    /// The [values](Self::values) at a plant, which the spec must also take as valid input.
    pub(crate) fn valid_values(&self, plant: &Plant, work: &mut Work) -> Checked<Vec<(String, Number)>> {
        let values = self.values(plant)?;
        work.spend(1)?;
        require(self.context.source.allows(&values, &mut work.budget), INVALID_PLANT)?;
        Ok(values)
    }

    /// The values of the symbols at a plant, which must lie in the box.
    ///
    /// Proof: docs/theory/boxes.md#named-plants.
    pub(crate) fn values(&self, plant: &Plant) -> Checked<Vec<(String, Number)>> {
        let uncertain = &self.context.problem.uncertain;
        for (name, value) in plant {
            let is_inside = uncertain.iter().any(|it| it.name == *name && it.holds(&value.number()));
            require(is_inside, "a plant that is named lies outside the box")?;
        }
        let mut values = Vec::new();
        for name in &self.names {
            let value = plant.get(name).ok_or(Failure::Hypothesis("a plant that is named lacks a value"))?;
            values.push((name.clone(), value.number()));
        }
        Ok(values)
    }
}
