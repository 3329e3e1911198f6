//! Bisection of a box on all cores, in an order that does not depend on how many there are.

use rayon::prelude::*;

use super::space::{Ranges, Space};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The box is first cut into this many parts, which are finished one after another.
const PARTS: usize = 16;
const BATCH: usize = 96;
/// A range is not cut below this share of its size.
const FINEST: f64 = 1e-11;

/// What a test makes of a cell.
pub(super) enum Cut {
    Done,
    Along(usize),
    /// The claim seems to fail at the cell's middle.
    Fails,
}

fn halves(cell: &Ranges, axis: usize) -> Option<[Ranges; 2]> {
    let Interval { low, high } = cell[axis];
    let middle = if high.is_finite() { cell[axis].middle() } else { low.scaled(1) };
    let half = |range: Interval<f64>| [&cell[..axis], &[range], &cell[axis + 1..]].concat();
    let is_wide =
        middle.is_finite() && cell[axis].width() > FINEST * middle.abs() && cell[axis].width() > 1e-200;
    is_wide.then(|| [half(Interval::new(middle, high)), half(Interval::new(low, middle))])
}

/// The name whose range has been cut least.
pub(super) fn least_cut(space: &Space, cell: &Ranges, among: impl Fn(usize) -> bool) -> Option<usize> {
    let share = |axis: &usize| cell[*axis].width() / space.ranges[*axis].width();
    (0..space.names.len()).filter(|axis| among(*axis)).max_by(|a, b| share(a).total_cmp(&share(b)))
}

/// Proves that the test passes on every cell of some subdivision. Each part of the box starts as one
/// cell for each of `extra`, which adds a last coordinate.
pub(super) fn sweep(
    space: &Space,
    extra: &[Ranges],
    cost: usize,
    test: impl Fn(&Ranges) -> Cut + Sync,
    work: &mut Work,
) -> Checked<()> {
    let mut parts = vec![space.ranges.clone()];
    for _ in 0..PARTS.ilog2().min(2 * space.names.len() as u32) {
        let cut = |part: Ranges| {
            least_cut(space, &part, |_| true)
                .and_then(|axis| halves(&part, axis))
                .map_or(vec![part], Vec::from)
        };
        parts = parts.into_iter().flat_map(cut).collect();
    }
    for (done, part) in parts.iter().enumerate() {
        let share = done as f64 / parts.len() as f64;
        (space.context.progress)(share);
        let mut pending: Vec<Ranges> = extra.iter().map(|more| [&part[..], more].concat()).collect();
        while !pending.is_empty() {
            let batch = pending.split_off(pending.len().saturating_sub(BATCH));
            let left = work.budget.checked_sub((batch.len() * cost) as u64);
            work.budget = left.ok_or(Failure::Unfinished(share))?;
            let cuts: Vec<Cut> = batch.par_iter().with_min_len(8).map(&test).collect();
            for (cell, cut) in batch.iter().zip(cuts) {
                let near = || Failure::Near(cell[..space.names.len()].iter().map(Interval::middle).collect());
                match cut {
                    Cut::Done => {}
                    Cut::Along(axis) => pending.extend(halves(cell, axis).ok_or_else(near)?),
                    Cut::Fails => return Err(near()),
                }
            }
        }
    }
    Ok(())
}
