//! Sorting a box into cells that fail, cells that seem to pass, and a thin strip between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::examiner::{Examiner, Finding, Lead, Unsettled};
use super::exclude::{MOST_NODES, depth_first, halves, is_stable};
use super::setting::Setting;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::Ranges;
use crate::trusted::kernel::regions::{Chart, Node, Tree};
use crate::trusted::kernel::{Checked, Failure, Work};

/// A cell that scores below this is taken to pass if its corners do.
const LIKELY_INSIDE: f64 = -0.6;
/// Below this, the corners need not be tried.
const SURELY_INSIDE: f64 = -1.2;
/// No cell is longer than this for its width, beside the region's own reach.
const MOST_SLENDER: f64 = 40.0;
/// So many cuts may go to cells that lie away from all that passes.
const MOST_STRAY_CUTS: usize = 3000;

enum State {
    Cut { axis: usize, at: f64, lower: usize },
    Fails(Node),
    Inside,
    Unsettled(Unsettled),
}

pub(super) struct Survey<'a> {
    setting: &'a Setting<'a>,
    examiner: Examiner<'a>,
    /// Values at which the kernel could not prove that all is well.
    suspects: &'a [Vec<f64>],
    /// The upper half of a cut follows the lower.
    cells: Vec<(Ranges, State)>,
    /// The unsettled cells, largest first.
    queue: BinaryHeap<(u64, Reverse<usize>)>,
    inside_volume: f64,
    /// The box around the centres that seem to pass, and their number.
    pub(super) reach: Option<Ranges>,
    passing_centres: usize,
}

fn volume(cell: &Ranges) -> f64 {
    cell.iter().map(Interval::width).product()
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        setting: &'a Setting<'a>,
        chart: &'a Chart,
        suspects: &'a [Vec<f64>],
        work: &mut Work,
    ) -> Checked<Self> {
        let examiner = Examiner::new(setting, chart, work)?;
        let leads = examiner.all_leads();
        let queue = BinaryHeap::new();
        let mut survey = Self {
            setting,
            examiner,
            suspects,
            cells: Vec::new(),
            queue,
            inside_volume: 0.0,
            reach: None,
            passing_centres: 0,
        };
        survey.add(chart.cell.clone(), &leads, work)?;
        Ok(survey)
    }

    fn add(&mut self, cell: Ranges, leads: &[Lead], work: &mut Work) -> Checked<()> {
        let state = match self.examiner.examine(&cell, leads, work)? {
            Finding::Fails(leaf) => State::Fails(leaf),
            Finding::Unsettled(found) => self.inside_or_unsettled(&cell, found, work)?,
        };
        self.cells.push((cell, state));
        Ok(())
    }

    fn inside_or_unsettled(
        &mut self,
        cell: &Ranges,
        mut found: Unsettled,
        work: &mut Work,
    ) -> Checked<State> {
        let centre: Vec<f64> = cell.iter().map(Interval::middle).collect();
        let is_suspect = self
            .suspects
            .iter()
            .any(|point| point.iter().zip(cell).all(|(x, range)| range.meets(&Interval::exactly(*x))));
        // Small cells beside others that pass need no count of their own.
        let is_large = volume(cell) * 200.0 > self.inside_volume;
        let mut centre_passes = found.score < 0.0 && centre.iter().all(|value| *value != 0.0);
        if centre_passes && is_large && !is_stable(self.setting, &centre, work) {
            centre_passes = false;
            found.leads = self.examiner.look_hard(cell, work)?;
        }
        if centre_passes {
            let point: Ranges = centre.iter().map(|value| Interval::exactly(*value)).collect();
            let reach = self.reach.get_or_insert_with(|| point.clone());
            *reach = reach.iter().zip(&point).map(|(range, value)| range.hull(value)).collect();
            self.passing_centres += 1;
            let is_inside = found.score < SURELY_INSIDE
                || (found.score < LIKELY_INSIDE && self.corners_pass(cell, &found.leads, work)?);
            if is_inside && !is_suspect {
                self.inside_volume += volume(cell);
                return Ok(State::Inside);
            }
        }
        self.queue.push((volume(cell).to_bits(), Reverse(self.cells.len())));
        Ok(State::Unsettled(found))
    }

    fn corners_pass(&self, cell: &Ranges, leads: &[Lead], work: &mut Work) -> Checked<bool> {
        if cell.iter().any(|range| range.low < 0.0 && 0.0 < range.high) {
            return Ok(false);
        }
        for corner in 0..1usize << cell.len() {
            // A gain of exactly 0 may put a root at 0, and is left out later.
            let end = |(axis, range): (usize, &Interval<f64>)| {
                let end = if corner >> axis & 1 == 1 { range.high } else { range.low };
                if end == 0.0 { 2e-3 * range.middle() } else { end }
            };
            if !self.examiner.seems_to_pass(
                &cell.iter().enumerate().map(end).collect::<Vec<_>>(),
                leads,
                work,
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Cuts an unsettled cell, unless it is too narrow.
    fn split(&mut self, place: usize, work: &mut Work) -> Checked<()> {
        if self.cells.len() > MOST_NODES / 4 {
            return Err(Failure::Budget);
        }
        let lower = self.cells.len();
        let (cell, state) = &mut self.cells[place];
        let State::Unsettled(found) = state else { return Ok(()) };
        if let Some(reach) = self.reach.as_ref().filter(|_| self.passing_centres > 20) {
            let share = |axis: usize| cell[axis].width() / reach[axis].width();
            if let Some(longer) = (0..cell.len())
                .find(|axis| share(*axis).is_finite() && share(*axis) > MOST_SLENDER * share(found.axis))
            {
                found.redirect(longer);
            }
        }
        let Some(at) = self.examiner.cut(cell, found) else { return Ok(()) };
        let (axis, leads) = (found.axis, std::mem::take(&mut found.leads));
        let both = halves(cell.clone(), axis, at);
        *state = State::Cut { axis, at, lower };
        for half in both {
            self.add(half, &leads, work)?;
        }
        Ok(())
    }

    fn unsettled_volume(&self) -> f64 {
        self.queue.iter().map(|(bits, _)| f64::from_bits(*bits)).sum()
    }

    /// Cuts until the strip is this share of the inside.
    pub(super) fn refine(&mut self, share: f64, work: &mut Work) -> Checked<()> {
        while !self.queue.is_empty() && self.unsettled_volume() > share * self.inside_volume {
            for _ in 0..1 + self.queue.len() / 16 {
                let Some((_, Reverse(place))) = self.queue.pop() else { break };
                self.split(place, work)?;
            }
        }
        self.settle_strays(work)
    }

    /// Cuts until so many centres seem to pass.
    pub(super) fn sample(&mut self, centres: usize, work: &mut Work) -> Checked<()> {
        while self.passing_centres < centres
            && let Some((_, Reverse(place))) = self.queue.pop()
        {
            self.split(place, work)?;
        }
        Ok(())
    }

    /// Small cells away from the region would each get a polygon, so they are cut further.
    fn settle_strays(&mut self, work: &mut Work) -> Checked<()> {
        let Some(reach) = self.reach.clone() else { return Ok(()) };
        let around: Ranges =
            reach.iter().map(|range| range + Interval::exactly(0.02 * range.width()).either_sign()).collect();
        let mut kept = Vec::new();
        let mut cuts = 0;
        while cuts < MOST_STRAY_CUTS
            && let Some((volume, Reverse(place))) = self.queue.pop()
        {
            let is_near = self.cells[place]
                .0
                .iter()
                .zip(&around)
                .all(|(range, near)| near.low <= range.low && range.high <= near.high);
            if is_near {
                kept.push((volume, Reverse(place)));
            } else {
                self.split(place, work)?;
                cuts += 1;
            }
        }
        self.queue.extend(kept);
        Ok(())
    }

    /// The leaves that are not ruled out.
    pub(super) fn open(&self) -> Vec<&Ranges> {
        self.leaves(|state| matches!(state, State::Inside | State::Unsettled(_)))
    }

    pub(super) fn inside(&self) -> Vec<&Ranges> {
        self.leaves(|state| matches!(state, State::Inside))
    }

    pub(super) fn not_inside(&self) -> Vec<&Ranges> {
        self.leaves(|state| matches!(state, State::Fails(_) | State::Unsettled(_)))
    }

    fn leaves(&self, wanted: impl Fn(&State) -> bool) -> Vec<&Ranges> {
        self.cells.iter().filter(|(_, state)| wanted(state)).map(|(cell, _)| cell).collect()
    }

    pub(super) fn tree(&self) -> Tree {
        depth_first(|place| match self.cells[place].1 {
            State::Cut { axis, at, lower } => (Node::Cut { axis, at }, lower),
            State::Fails(leaf) => (leaf, 0),
            State::Inside | State::Unsettled(_) => (Node::Open, 0),
        })
    }
}
