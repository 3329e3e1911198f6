//! Trees in which every leaf fails.

use std::collections::VecDeque;

use super::examiner::{Examiner, Finding};
use super::setting::Setting;
use crate::search::stand_in::{seems_stable, with_values};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::{Plant, Ranges};
use crate::trusted::kernel::regions::{Chart, Exclusion, Node, Question, Scaling, Tree};
use crate::trusted::kernel::{Checked, Failure, Work};

/// With more nodes, a certificate would pass 5 MB.
pub(super) const MOST_NODES: usize = 300_000;
/// A chart of large gains that needs more is taken to have the wrong scaling.
const MOST_FAR_NODES: usize = 12_000;
/// A hard look is costly, and what it finds is kept.
const HARD_LOOK_EVERY: u32 = 64;

/// The chart's tree. It fails as [`Failure::Near`] with values of the unknowns that seem to pass.
///
/// Large cells go first: depth first, the search would follow the edge of what passes and never step inside.
pub(super) fn all_fail(
    setting: &Setting,
    chart: &Chart,
    most_nodes: usize,
    work: &mut Work,
) -> Checked<Tree> {
    let mut examiner = Examiner::new(setting, chart, work)?;
    examiner.expects_failure = true;
    // Each node, with the place of a cut's lower half.
    let mut nodes: Vec<(Node, usize)> = Vec::new();
    let mut times_stuck = 0u32;
    let mut pending = VecDeque::from([(chart.cell.clone(), examiner.all_leads())]);
    while let Some((cell, leads)) = pending.pop_front() {
        let next_place = nodes.len() + pending.len() + 1;
        if next_place > most_nodes {
            return Err(Failure::Budget);
        }
        let mut finding = examiner.examine(&cell, &leads, work)?;
        if matches!(&finding, Finding::Unsettled(found) if found.score <= 0.0 && !straddles(&cell)) {
            let centre: Vec<f64> = cell.iter().map(Interval::middle).collect();
            if examiner.seems_to_pass(&centre, &examiner.all_leads(), work)? {
                // The grid may have missed a root, or a narrow peak.
                finding = examiner.examine(&cell, &examiner.look_hard(&cell, work)?, work)?;
                let unknowns = unknowns_at(chart, &centre);
                if matches!(&finding, Finding::Unsettled(found) if found.score <= 0.0)
                    && is_stable(setting, &unknowns, work)
                {
                    return Err(Failure::Near(unknowns));
                }
            }
        }
        let mut found = match finding {
            Finding::Fails(leaf) => {
                nodes.push((leaf, 0));
                continue;
            }
            Finding::Unsettled(found) => found,
        };
        if found.leads.is_empty() {
            found.leads = examiner.all_leads();
        }
        if found.is_stuck {
            // The cuts may be following the edge of one peak while another, off the grid, is higher.
            times_stuck += 1;
            let is_due = times_stuck.is_power_of_two() || times_stuck.is_multiple_of(HARD_LOOK_EVERY);
            found.leads = if is_due { examiner.look_hard(&cell, work)? } else { examiner.all_leads() };
            found.redirect(examiner.widest(&cell));
        }
        let Some(at) = examiner.cut(&cell, &found) else {
            return Err(Failure::Precision("whether a cell of gains fails"));
        };
        nodes.push((Node::Cut { axis: found.axis, at }, next_place));
        for half in halves(cell, found.axis, at) {
            pending.push_back((half, found.leads.clone()));
        }
    }
    Ok(depth_first(|place| nodes[place]))
}

/// The tree from its root at place 0. `node_at` also gives the place of a cut's lower half, which the upper follows.
pub(super) fn depth_first(node_at: impl Fn(usize) -> (Node, usize)) -> Tree {
    let mut nodes = Vec::new();
    let mut pending = vec![0];
    while let Some(place) = pending.pop() {
        let (node, lower) = node_at(place);
        if matches!(node, Node::Cut { .. }) {
            pending.extend([lower + 1, lower]);
        }
        nodes.push(node);
    }
    Tree(nodes)
}

/// The centre of such a cell may be a gain of 0, of which no point says anything.
fn straddles(cell: &Ranges) -> bool {
    cell.iter().any(|range| range.low < 0.0 && 0.0 < range.high)
}

pub(super) fn halves(cell: Ranges, axis: usize, at: f64) -> [Ranges; 2] {
    let mut halves = [cell.clone(), cell];
    halves[0][axis].high = at;
    halves[1][axis].low = at;
    halves
}

fn unknowns_at(chart: &Chart, point: &[f64]) -> Vec<f64> {
    let point: Ranges = point.iter().map(|value| Interval::exactly(*value)).collect();
    chart.unknowns_at(&point).iter().map(Interval::middle).collect()
}

/// Whether the nominal loop is counted as stable.
pub(super) fn is_stable(setting: &Setting, unknowns: &[f64], work: &mut Work) -> bool {
    with_values(&setting.question.nominal, unknowns).is_some_and(|feedback| seems_stable(&feedback, work))
}

/// The charts of all gains, with a tree for each but the near one.
pub(super) struct Far {
    pub(super) scaling: Scaling,
    pub(super) near: Chart,
    pub(super) trees: Vec<Tree>,
}

/// Rules out all large gains, or fails with the smallest that seemed to pass.
pub(super) fn large_gains(setting: &Setting, work: &mut Work) -> Checked<Far> {
    let mut first_failure = None;
    for reach in [1.0, 16.0, 256.0] {
        for scaling in setting.scalings(reach)? {
            let mut charts = setting.question.charts(&scaling, None)?.into_iter();
            let Some(near) = charts.next() else { continue };
            let trees = work.lend(4, |work| {
                charts.map(|chart| all_fail(setting, &chart, MOST_FAR_NODES, work)).collect()
            });
            match trees {
                Ok(trees) => return Ok(Far { scaling, near, trees }),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
    }
    Err(first_failure.unwrap_or(Failure::Budget))
}

/// A proof that no values pass on these plants and the nominal one.
pub(crate) fn none_pass(question: &Question, plants: Vec<Plant>, work: &mut Work) -> Checked<Exclusion> {
    work.in_doubles(|work| {
        let setting = Setting::new(question, plants, work)?;
        let Far { scaling, near, mut trees } = large_gains(&setting, work)?;
        let left = MOST_NODES - trees.iter().map(|tree| tree.0.len()).sum::<usize>();
        trees.insert(0, all_fail(&setting, &near, left, work)?);
        Ok(setting.proof(scaling, trees))
    })
}
