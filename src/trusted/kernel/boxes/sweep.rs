//! Bisection of a box on all cores, in an order that does not depend on how many there are.

use rayon::prelude::*;

use super::space::{Ranges, Space, centre_of};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The box is first cut into this many parts, which are finished one after another.
const PARTS: usize = 16;
/// So many cells are tested at once. It is fixed, so that the outcome is the same on any machine.
const BATCH: usize = 96;
/// Fewer cells than these are not worth a thread.
const CELLS_PER_THREAD: usize = 8;
/// A range is not cut below this share of its size,
const FINEST: f64 = 1e-11;
/// nor below this width, which ends the halving towards 0.
const NARROWEST: f64 = 1e-200;

/// What to do with a cell that has not passed. No choice can make a false claim pass.
pub(crate) enum Cut {
    Along(usize),
    /// The claim seems to fail at the cell's middle.
    GiveUp,
}

/// What a test makes of a cell.
pub(crate) enum Verdict {
    /// The claim holds throughout the cell.
    Passes,
    Open(Cut),
}

/// Two cells that cover this one, the upper one first, unless it is too narrow.
fn halves(cell: &Ranges, axis: usize) -> Option<[Ranges; 2]> {
    let range = &cell[axis];
    let middle = if range.high.is_finite() { range.middle() } else { range.low.scaled(1) };
    let is_wide = middle.is_finite() && range.width() > FINEST * middle.abs() && range.width() > NARROWEST;
    if !is_wide {
        return None;
    }
    let with = |half: Interval<f64>| [&cell[..axis], &[half], &cell[axis + 1..]].concat();
    Some([with(Interval::new(middle, range.high)), with(Interval::new(range.low, middle))])
}

/// Heuristic: the name whose range has been cut least.
pub(crate) fn least_cut(space: &Space, cell: &Ranges, among: impl Fn(usize) -> bool) -> Option<usize> {
    let share = |axis: &usize| cell[*axis].width() / space.ranges[*axis].width();
    (0..space.names.len()).filter(|axis| among(*axis)).max_by(|a, b| share(a).total_cmp(&share(b)))
}

/// Parts that cover the box, by which progress is measured. No name is halved more than twice.
fn first_parts(space: &Space) -> Vec<Ranges> {
    let rounds = if space.is_a_piece { 0 } else { PARTS.ilog2().min(2 * space.names.len() as u32) };
    let mut parts = vec![space.ranges.clone()];
    for _ in 0..rounds {
        let mut finer = Vec::new();
        for part in parts {
            let axis = least_cut(space, &part, |_| true);
            match axis.and_then(|axis| halves(&part, axis)) {
                Some(both) => finer.extend(both),
                None => finer.push(part),
            }
        }
        parts = finer;
    }
    parts
}

/// Pays for operations in doubles, with this share of the box done.
pub(super) fn pay(operations: u64, share_done: f64, work: &mut Work) -> Checked<()> {
    work.budget = work.budget.checked_sub(operations).ok_or(Failure::Unfinished(share_done))?;
    Ok(())
}

/// Proves that the test passes on every cell of some subdivision. Each part of the box starts as one
/// cell for each of `extra`, which adds a last coordinate. `cost` is what to pay before so many cells are tested.
///
/// Proof: docs/theory/boxes.md#uncertainty-boxes.
pub(crate) fn sweep(
    space: &Space,
    extra: &[Ranges],
    cost: impl Fn(usize) -> u64,
    test: impl Fn(&Ranges) -> Verdict + Sync,
    work: &mut Work,
) -> Checked<()> {
    let parts = first_parts(space);
    for (done, part) in parts.iter().enumerate() {
        let share_done = done as f64 / parts.len() as f64;
        if !space.is_a_piece {
            (space.context.progress)(share_done);
        }
        let mut pending: Vec<Ranges> = extra.iter().map(|more| [&part[..], more].concat()).collect();
        while !pending.is_empty() {
            let batch = pending.split_off(pending.len().saturating_sub(BATCH));
            pay(cost(batch.len()), share_done, work)?;
            let verdicts: Vec<Verdict> = batch.par_iter().with_min_len(CELLS_PER_THREAD).map(&test).collect();
            for (cell, verdict) in batch.iter().zip(verdicts) {
                let near = || Failure::Near(cell[..space.names.len()].iter().map(Interval::middle).collect());
                match verdict {
                    Verdict::Passes => {}
                    Verdict::Open(Cut::Along(axis)) => pending.extend(halves(cell, axis).ok_or_else(near)?),
                    Verdict::Open(Cut::GiveUp) => return Err(near()),
                }
            }
        }
    }
    Ok(())
}

/// Proves that a test passes on every cell of some subdivision of the box, with no frequency to sweep.
pub(super) fn cell_by_cell(
    space: &Space,
    cost: usize,
    passes: impl Fn(&Ranges) -> bool + Sync,
    work: &mut Work,
) -> Checked<()> {
    let test = |cell: &Ranges| {
        if passes(cell) {
            return Verdict::Passes;
        }
        // Heuristic: halving helps only if the centre passes.
        match least_cut(space, cell, |_| true) {
            Some(axis) if passes(&centre_of(cell)) => Verdict::Open(Cut::Along(axis)),
            Some(_) | None => Verdict::Open(Cut::GiveUp),
        }
    };
    sweep(space, &[Vec::new()], |cells| (cells * cost) as u64, test, work)
}
