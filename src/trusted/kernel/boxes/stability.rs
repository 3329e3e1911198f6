//! Stability of every plant of a box.

use super::condition::Condition;
use super::enclosure::{QuasiEnclosure, ResponseEnclosure};
use super::exclusion::throughout;
use super::space::{Ranges, Space, centre_of};
use super::sweep::cell_by_cell;
use super::tail::Outweighs;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::count::{Count, count, is_ill_posed};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::Transfer;

/// Showing that no delay is negative may take one in so many parts of the budget,
const CAUSALITY_PARTS: u64 = 10;
/// at this cost for each cell.
const CAUSALITY_COST: usize = 1000;

/// Proves that the loop with this loop gain is stable for every plant.
///
/// Proof: docs/theory/boxes.md#stability.
pub(crate) fn closes_stable(space: &Space, gain: &Transfer, work: &mut Work) -> Checked<()> {
    let delta = gain.closed();
    // A spec that gives δ directly has N = 0 and D = δ.
    let is_open = gain.numerator.is_zero();
    require(is_open || !is_ill_posed(gain, &delta), "the loop gain tends to −1")?;
    let rolls_off = is_open || gain.numerator.degree() < gain.denominator.degree();
    stable_throughout(space, &delta, rolls_off, work)
}

/// Proves that every plant's δ is stable: one is, and no root can reach the axis or come from infinity.
/// `may_vanish` lets δ₀'s leading coefficient reach zero. The caller vouches that such a plant is well posed.
///
/// Proof: docs/theory/boxes.md#stability.
pub(crate) fn stable_throughout(
    space: &Space,
    delta: &Quasi,
    may_vanish: bool,
    work: &mut Work,
) -> Checked<()> {
    let centre = centre_of(&space.ranges);
    let delta = delta.delayed(&-shortest_delay(space, delta, &centre));
    require(is_causal(space, &delta, work), "a delay may be negative in the box")?;

    let at_the_centre = QuasiEnclosure::new(&delta, &space.names).over(&centre);
    let counted = work.in_doubles(|work| count::<f64>(&at_the_centre, work));
    if !counted.is_ok_and(Count::is_stable) {
        return Err(Failure::Near(centre.iter().map(Interval::middle).collect()));
    }

    let tail = Outweighs::new(&delta, &Quasi::whole(0), space).vanishing(may_vanish);
    throughout(space, &[&delta], &Condition::NotZero, &[tail], work)
}

/// Heuristic: the delay to divide by, which moves no root. It is the shortest at the centre.
fn shortest_delay(space: &Space, delta: &Quasi, centre: &Ranges) -> Number {
    let Response(enclosed) = ResponseEnclosure::new(delta, &space.names).over(centre);
    let lengths = enclosed.iter().map(|(delay, _)| delay.low);
    match delta.terms().iter().zip(lengths).min_by(|(_, a), (_, b)| a.total_cmp(b)) {
        Some((term, _)) => term.delay.clone(),
        None => Number::ZERO,
    }
}

/// Whether it is proved that no delay is negative anywhere in the box.
fn is_causal(space: &Space, delta: &Quasi, work: &mut Work) -> bool {
    let delta = ResponseEnclosure::new(delta, &space.names);
    let passes = |cell: &Ranges| {
        let Response(terms) = delta.over(cell);
        terms.iter().all(|(delay, _)| delay.low >= 0.0)
    };
    if passes(&space.ranges) {
        return true;
    }
    work.lend(CAUSALITY_PARTS, |work| cell_by_cell(space, CAUSALITY_COST, passes, work)).is_ok()
}
