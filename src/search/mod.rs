//! Finding proofs, by any means. A mistake here can cost an answer, but cannot make a wrong one.

pub(crate) mod audit;
mod boxes;
pub(crate) mod estimate;
pub(crate) mod plain;
mod rough;
mod sets;

use crate::kernel::axis::{Dominance, Wave};
use crate::kernel::boxes::Space;
use crate::kernel::count::{by_delay, chain};
use crate::kernel::objective::{BoxProof, MARGINS, loop_of};
use crate::kernel::{Checked, Failure, Interval, Proof, Real, Work, with_real};
use crate::model::{Context, Decimal, Goal, Quasi, Ring};

/// A proof to try at the precision of `work`. The hints are how earlier ones failed.
pub(crate) fn propose(context: &Context, goal: &Goal, hints: &[Failure], work: &mut Work) -> Checked<Proof> {
    with_real!(work, R => proof::<R>(context, goal, hints, work))
}

fn proof<R: Real>(context: &Context, goal: &Goal, hints: &[Failure], work: &mut Work) -> Checked<Proof> {
    let system = &context.problem.system;
    let space = Space::new(context);
    let doubts = (!space.names.is_empty()).then_some(boxes::sets::Doubts { space: &space, hints });
    Ok(match goal {
        Goal::Interlacing { up_to: None } => interlacing_range::<R>(&system.characteristic(), work)?
            .map_or(Proof::Direct, |end| Proof::Range { end }),
        Goal::StabilizingSet(goal) => {
            let system = if doubts.is_some() { space.symbolic()? } else { system.clone() };
            Proof::Set(Box::new(
                sets::Finder { goal, doubts }.set::<R>(&goal.apply(loop_of(&system)?), work)?,
            ))
        }
        Goal::Stable if doubts.is_some() => Proof::Box(Box::new(BoxProof {
            plant: boxes::unstable_plant::<R>(&space, &Ok, hints, work)?,
            ..BoxProof::default()
        })),
        Goal::Require(it) if doubts.is_some() => {
            Proof::Box(Box::new(boxes::requirement::<R>(&space, &Ok, it, hints, work)?))
        }
        Goal::Require(it) => {
            Proof::Audit(Box::new(audit::measures::<R>(system, &[it.measure], Some(&it.bound), hints, work)?))
        }
        Goal::Margins => Proof::Audit(Box::new(audit::measures::<R>(system, &MARGINS, None, hints, work)?)),
        Goal::StableDelays { up_to: None } => {
            Proof::Range { end: audit::delay_range::<R>(&system.characteristic(), work)? }
        }
        Goal::Roots { right_of: Some(line) } => {
            Proof::Roots(audit::right_of::<R>(&system.characteristic(), line, work)?)
        }
        Goal::Roots { right_of: None } => {
            Proof::Roots(audit::roots_that_matter::<R>(&system.characteristic(), work)?)
        }
        Goal::DecayRate => Proof::Audit(Box::new(audit::decay::<R>(&system.characteristic(), work)?)),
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
