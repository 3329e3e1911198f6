//! Finding proofs, by any means. A mistake here can cost an answer, but cannot make a wrong one.

mod rough;
mod sets;

use crate::kernel::axis::{Dominance, Wave};
use crate::kernel::count::{by_delay, chain};
use crate::kernel::{Checked, Failure, Interval, Proof, Real, Work, with_real};
use crate::model::{Context, Decimal, Goal, Quasi, Ring};

/// A proof to try at the precision of `work`.
pub(crate) fn propose(context: &Context, goal: &Goal, work: &mut Work) -> Checked<Proof> {
    with_real!(work, R => proof::<R>(context, goal, work))
}

fn proof<R: Real>(context: &Context, goal: &Goal, work: &mut Work) -> Checked<Proof> {
    let system = &context.problem.system;
    let feedback =
        || system.as_loop().ok_or(Failure::Hypothesis("the objective needs a plant and a controller"));
    Ok(match goal {
        Goal::Interlacing { up_to: None } => interlacing_range::<R>(&system.characteristic(), work)?
            .map_or(Proof::Direct, |end| Proof::Range { end }),
        Goal::StabilizingSet(goal) => {
            Proof::Set(Box::new(sets::stabilizing_set::<R>(&goal.apply(feedback()?), goal, work)?))
        }
        _ => Proof::Direct,
    })
}

/// Two turns of the delay's phase past where the undelayed term takes over.
fn interlacing_range<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<Option<Decimal>> {
    let sorted = by_delay(delta)?;
    let [principal, delayed @ .., longest] = sorted.terms() else { return Ok(None) };
    let mut end = Interval::whole(13) / work.number::<R>(&longest.delay);
    if chain(&sorted)?.is_none() {
        let others: Vec<_> = delayed.iter().chain([longest]).map(|term| &term.poly).collect();
        let dominance = Dominance::<R>::exact(&principal.poly, &others, work);
        let tail = rough::tail(Wave::pace::<R>(&sorted, work).scaled(-3), work, |from, work| {
            dominance.beyond(from, work)
        })?;
        end = end + work.decimal(&tail);
    }
    rough::digits(&end, 2).map(Some)
}
