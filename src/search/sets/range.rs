//! The range of kp: setting up the lines for all kp, and sweeping with more of them until that succeeds.

use super::frame::{anchors, natural_sizes, pace, scaled};
use super::sweep::Sweep;
use crate::search::rough::{attempt, rational, tail};
use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::sets::{Branches, Family, Frame, Piece, Segment, turnings};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The lines of a family for all kp, up to at least this frequency.
fn branches<R: Real>(
    family: &Family,
    at_least: Option<&Decimal>,
    work: &mut Work,
) -> Checked<(Frame, Branches<R>)> {
    let pace = pace::<R>(family, work);
    let mut last = Failure::Tail;
    for anchor in anchors::<R>(family, work)? {
        let mut frame = Frame { anchor, tail: 1.into() };
        if !family.delay().is_zero() {
            let (inner, turns) =
                (family.inner_bound::<R>(work), turnings(family).map(|wave| wave.positive_tail::<R>(work)));
            let point: Vec<Interval<R>> = frame.anchor.iter().map(|gain| work.decimal(gain)).collect();
            let holds = |from: &R, work: &mut Work| {
                turns.iter().try_for_each(|turn| turn(from, work)).and_then(|()| inner(&point, from, work))
            };
            // The last extremum has to lie beyond the bound, and extrema come about π/delay apart.
            let bound = tail(pace.scaled(2), work, holds)?;
            let start = work.decimal::<R>(&bound) + Interval::point(&pace.scaled(4));
            let reach = Decimal::significant(&rational(&start.high)?, 3, Rounding::Up);
            frame.tail = at_least.cloned().map_or(reach.clone(), |least| least.max(reach));
        }
        for _ in 0..3 {
            match Branches::new(family.clone(), &frame, work) {
                Ok(branches) => return Ok((frame, branches)),
                Err(Failure::Budget) => return Err(Failure::Budget),
                Err(Failure::Tail) => frame.tail = scaled(&frame.tail, 2),
                Err(failure) => {
                    last = failure;
                    break;
                }
            }
        }
    }
    Err(last)
}

/// The segment with a tail frequency, if the family is stable along it.
fn stable_segment<R: Real>(
    family: &Family,
    segment: Segment,
    for_ever: bool,
    work: &mut Work,
) -> Checked<Option<Segment>> {
    let ends = [0, 1].map(|t| {
        let gains = segment.start.iter().zip(&segment.step);
        gains
            .map(|(start, step)| work.decimal::<R>(start) + work.decimal(step) * Interval::whole(t))
            .collect::<Vec<_>>()
    });
    let inner = family.inner_bound::<R>(work);
    let found = tail(pace::<R>(family, work), work, |from, work| {
        ends.iter().try_for_each(|end| inner(end, from, work))
    });
    attempt(
        found
            .map(|tail| Segment { tail, ..segment })
            .and_then(|segment| segment.check::<R>(family, for_ever, work).map(|()| segment)),
    )
}

/// A frame for each family, and the pieces for the gains that stabilize them all.
pub(crate) fn kp_pieces<R: Real>(families: &[Family], work: &mut Work) -> Checked<(Vec<Frame>, Vec<Piece>)> {
    let witness = |segment: Segment, for_ever: bool, work: &mut Work| {
        families.iter().try_fold(Some(segment), |segment, family| {
            segment.map_or(Ok(None), |segment| stable_segment::<R>(family, segment, for_ever, work))
        })
    };
    let mut at_least = None;
    loop {
        let found: Vec<_> = families
            .iter()
            .map(|family| branches::<R>(family, at_least.as_ref(), work))
            .collect::<Checked<_>>()?;
        let (frames, plants): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let size = natural_sizes::<R>(&families[0], work).swap_remove(0);
        match (Sweep { plants: &plants, witness: &witness, size, pieces: Vec::new() }).run(work) {
            Err(Failure::Tail) if families.iter().any(|family| !family.delay().is_zero()) => {
                at_least = frames.iter().map(|frame| scaled(&frame.tail, 3)).max()
            }
            pieces => return Ok((frames, pieces?)),
        }
    }
}
