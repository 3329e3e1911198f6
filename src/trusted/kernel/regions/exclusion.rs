//! That all values of the unknowns fail, but for those in a few open cells.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde::{Deserialize, Serialize};

use super::chart::{Chart, Scaling};
use super::question::Question;
use super::test::{Reason, Test};
use super::tree::{Node, Tree};
use crate::trusted::algebra::{Decimal, enclose_f64};
use crate::trusted::kernel::boxes::{Plant, Ranges};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Feedback, Tunable};

/// What a leaf costs besides its test.
const LEAF_COST: usize = 200;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Exclusion {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) plants: Vec<Plant>,
    pub(crate) reasons: Vec<Reason>,
    pub(crate) scaling: Scaling,
    /// One for each chart.
    pub(crate) trees: Vec<Tree>,
}

impl Question<'_> {
    /// The charts of all values of the unknowns, or of those whose gains lie within the window.
    pub(crate) fn charts(&self, scaling: &Scaling, window: Option<&Decimal>) -> Checked<Vec<Chart>> {
        let Some(window) = window else { return Chart::all(&self.nominal, scaling) };
        let size = enclose_f64(&window.number());
        require(size.is_positive() && size.is_bounded(), "the window is empty or out of range")?;
        Ok(vec![Chart::near(&self.nominal, &vec![size; self.nominal.controller().free().len()])])
    }

    /// The test of a reason, for the loop of its plant.
    pub(crate) fn test(
        &self,
        reason: &Reason,
        feedback: &Feedback,
        chart: &Chart,
        work: &mut Work,
    ) -> Checked<Test> {
        let mut demand = None;
        if let Some(place) = reason.demand {
            let found =
                self.demands.get(place).ok_or(Failure::Hypothesis("a reason names no requirement"))?;
            require(!found.is_nominal || reason.plant.is_none(), "the bound is on the nominal plant alone")?;
            demand = Some(found);
        }
        Test::new(chart, feedback, demand, reason.change.as_ref(), work)
    }

    /// Cells outside which no values pass. With a window, nothing is claimed of larger gains.
    ///
    /// Proof: docs/theory/regions.md#the-tree.
    pub(crate) fn open_cells(
        &self,
        proof: &Exclusion,
        window: Option<&Decimal>,
        work: &mut Work,
    ) -> Checked<Vec<Ranges>> {
        let charts = self.charts(&proof.scaling, window)?;
        require(charts.len() == proof.trees.len(), "a chart lacks its tree")?;
        let mut loops = Vec::new();
        for plant in &proof.plants {
            loops.push(self.loop_at(Some(plant), work)?);
        }
        let mut open = Vec::new();
        for (chart, tree) in charts.iter().zip(&proof.trees) {
            let mut tests: HashMap<usize, Test> = HashMap::new();
            tree.walk(&chart.cell, |cell, leaf| {
                work.charge(LEAF_COST as u64);
                let Node::Fails { reason: place, point } = *leaf else {
                    open.push(cell);
                    return require(chart.is_near(), "a cell of large gains is left open");
                };
                let test = match tests.entry(place) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(unknown) => {
                        const UNLISTED: Failure = Failure::Hypothesis("a reason or its plant is not listed");
                        let reason = proof.reasons.get(place).ok_or(UNLISTED)?;
                        let feedback = match reason.plant {
                            Some(plant) => loops.get(plant).ok_or(UNLISTED)?,
                            None => &self.nominal,
                        };
                        unknown.insert(self.test(reason, feedback, chart, work)?)
                    }
                };
                work.in_doubles(|work| work.spend(test.cost()))?;
                require(test.rules_out(&cell, point), "a leaf's reason does not rule its cell out")
            })?;
        }
        Ok(open)
    }
}
