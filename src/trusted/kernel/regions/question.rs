//! Which values of a loop's unknowns stabilize every plant and meet every demand.

use crate::trusted::algebra::Number;
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::{Feedback, Gain, Requirement, Transfer, Tunable};

pub(super) const DIVIDES_BY_ZERO: Failure = Failure::Hypothesis("the gains or the plant divide by zero");

#[derive(Clone)]
pub(crate) struct Question<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) nominal: Feedback,
    /// The same loop with the box's names as symbols.
    pub(crate) structure: Feedback,
    pub(crate) demands: Vec<Demand>,
}

#[derive(Clone)]
pub(crate) struct Demand {
    pub(crate) requirement: Requirement,
    /// What a peak is weighted by.
    pub(crate) weight: Option<Transfer>,
    /// Whether only the nominal plant must meet it, as it must an optimum's bound.
    pub(crate) is_nominal: bool,
}

impl Question<'_> {
    /// The loop of a plant of the box, or the nominal one.
    pub(crate) fn loop_at(&self, plant: Option<&Plant>, work: &mut Work) -> Checked<Feedback> {
        let Some(plant) = plant else { return Ok(self.nominal.clone()) };
        let values = self.space.valid_values(plant, work)?;
        self.structure.substituted(&values).ok_or(DIVIDES_BY_ZERO)
    }

    /// The same question with one gain set to a value, or set free.
    pub(crate) fn with(&self, gain: Gain, value: Option<&Number>) -> Self {
        let changed = |feedback: &Feedback| feedback.with(feedback.controller().with(gain, value.cloned()));
        Self { nominal: changed(&self.nominal), structure: changed(&self.structure), ..self.clone() }
    }

    /// The same question with a value for its first unknown.
    pub(crate) fn slice(&self, value: &Number) -> Checked<Self> {
        if let Some(gain) = self.nominal.controller().free().first() {
            return Ok(self.with(*gain, Some(value)));
        }
        let range = self.nominal.tuned().first().filter(|range| range.holds(value));
        let range = range.ok_or(Failure::Hypothesis("a slice lies outside its name's range"))?;
        let values = [(range.name.clone(), value.clone())];
        let nominal = self.nominal.substituted(&values).ok_or(DIVIDES_BY_ZERO)?;
        let structure = self.structure.substituted(&values).ok_or(DIVIDES_BY_ZERO)?;
        Ok(Self { nominal, structure, ..self.clone() })
    }
}
