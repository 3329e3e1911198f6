//! Claims about every plant of a box at every frequency.

use super::condition::Condition;
use super::enclosure::ResponseEnclosure;
use super::grouping::best_grouping;
use super::guide::Guide;
use super::separated::Separated;
use super::space::{Ranges, Space};
use super::sweep::{Verdict, cell_by_cell, pay, sweep};
use super::tail::Outweighs;
use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::{Checked, Work};

/// Differentiating and grouping the functions costs about as much as enclosing them on so many cells.
const SETUP_CELLS: u64 = 300;

/// Proves the condition on the functions for every plant at all frequencies. Any one of the `tails`
/// implies it from where that holds.
///
/// Proof: docs/theory/boxes.md#enclosures-over-a-cell.
pub(super) fn throughout(
    space: &Space,
    functions: &[&Quasi],
    condition: &Condition,
    tails: &[Outweighs],
    work: &mut Work,
) -> Checked<()> {
    let cost = enclosure_cost(space, functions);
    pay(SETUP_CELLS * cost as u64, 0.0, work)?;

    // A bounded derivative does not rule out a jump: that of √(x²)/x is plainly zero.
    for function in functions {
        let function = ResponseEnclosure::new(function, &space.names);
        if !function.is_continuous(&space.ranges) {
            cell_by_cell(space, cost, |cell| function.is_continuous(cell), work)?;
        }
    }

    // These only choose: where to cut, and in which form to enclose each function.
    let guide = Guide::new(space, functions, work);
    let separated: Vec<Separated> =
        functions.iter().map(|function| best_grouping(function, space, guide.first_cut)).collect();

    // A cell's last coordinate is the frequency.
    let frequency = space.names.len();
    let has_tail = |cell: &Ranges, from: f64| tails.iter().any(|tail| tail.holds(cell, from));
    let test = |cell: &Ranges| {
        if cell[frequency].is_bounded() {
            let jets: Vec<_> = separated.iter().map(|function| function.over(cell)).collect();
            let verdict = condition.test(&jets);
            // Far up, a cell that has been cut may have a tail where the whole had none.
            let is_worth_a_tail =
                space.is_a_piece && matches!(verdict, Verdict::Open(_)) && guide.is_far_up(&cell[frequency]);
            if is_worth_a_tail && has_tail(cell, cell[frequency].low) { Verdict::Passes } else { verdict }
        } else if has_tail(cell, cell[frequency].low) {
            Verdict::Passes
        } else {
            Verdict::Open(guide.cut_tail(cell, has_tail))
        }
    };
    let high = vec![Interval::new(guide.first_cut, f64::INFINITY)];
    let low = vec![Interval::new(0.0, guide.first_cut)];
    let cost = test_cost(space, &separated);
    sweep(space, &[high, low], |cells| (cells * cost) as u64, test, work)
}

/// Roughly the operations in enclosing the functions' numbers, and their derivatives, on one cell.
fn enclosure_cost(space: &Space, functions: &[&Quasi]) -> usize {
    let numbers = functions.iter().flat_map(|function| function.numbers());
    let size: u64 = numbers.map(|number| 12 + number.size() / 30).sum();
    (size as usize + 150) * (space.names.len() + 2) / 2
}

/// Roughly the operations in the jets of one cell and the test on them.
fn test_cost(space: &Space, functions: &[Separated]) -> usize {
    let jets: usize = functions.iter().map(Separated::cost).sum();
    200 + 60 * space.names.len() + jets
}
