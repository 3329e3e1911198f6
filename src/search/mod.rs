//! Finding proofs, by any means. A mistake here can cost an answer, but cannot make a wrong one.

pub(crate) mod audit;
mod boxes;
mod design;
pub(crate) mod estimate;
pub(crate) mod hints;
mod regions;
mod requirement;
mod roots;
mod rough;
pub(crate) mod sampled;
pub(crate) mod scale;
mod sets;
pub(crate) mod stand_in;
pub(crate) mod step;

use crate::trusted::algebra::{Decimal, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::Dominance;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::count::{by_delay, chain};
use crate::trusted::kernel::objective::{Aim, Gains, TunedSpec, count_system, loop_of};
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure, Proof, Work, with_real};
use crate::trusted::model::{Context, Goal};
use requirement::requirement_proof;
use scale::Scale;

/// A proof to try at the precision of `work`. The hints are how earlier ones failed. The goal is
/// taken for the `gains` of an optimum or a region, if there are some.
pub(crate) fn propose(
    context: &Context,
    goal: &Goal,
    gains: Option<&Gains>,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Proof> {
    if let Some(gains) = gains {
        let proof = propose(&TunedSpec::new(context, gains)?.context(), goal, None, hints, work)?;
        return Ok(Proof::Tuned { gains: gains.clone(), proof: Box::new(proof) });
    }
    if let Some(figure) = goal.step_figure() {
        return with_real!(work, R => step::proof::<R>(&Space::new(context), figure, goal, hints, work));
    }
    if let Some(feedback) = context.problem.system.as_sampled() {
        return with_real!(work, R => sampled::proof::<R>(&Space::new(context), feedback, goal, hints, work));
    }
    with_real!(work, R => proof::<R>(&Space::new(context), goal, hints, work))
}

fn proof<R: Real>(space: &Space, goal: &Goal, hints: &[Failure], work: &mut Work) -> Checked<Proof> {
    let system = space.context.problem.system.continuous()?;
    let (feedback, delta) = (|| loop_of(system), || system.characteristic());
    Ok(match goal {
        Goal::Stable | Goal::Require(_) => requirement_proof::<R>(space, None, goal, hints, work)?,
        Goal::Derivation { .. }
        | Goal::Interlacing { up_to: Some(_) }
        | Goal::StableDelays { up_to: Some(_) } => Proof::Direct,
        Goal::Interlacing { up_to: None } => {
            interlacing_range::<R>(&delta(), work)?.map_or(Proof::Direct, |end| Proof::Range { end })
        }
        Goal::StabilizingSet(goal) => {
            let doubts = (!space.names.is_empty()).then_some(sets::Doubts { space, hints });
            let system = if doubts.is_some() { space.symbolic()? } else { system.clone() };
            Proof::Set(Box::new(
                sets::Finder { goal, doubts }.set::<R>(&goal.apply(loop_of(&system)?), work)?,
            ))
        }
        Goal::Margins => Proof::Audit(Box::new(audit::margins::<R>(system, hints, work)?)),
        Goal::Measure(measure) => {
            Proof::Audit(Box::new(audit::measures::<R>(system, &[*measure], None, hints, work)?))
        }
        Goal::Region(goal) => Proof::Region(Box::new(regions::region(space, goal, hints, work)?)),
        Goal::StableDelays { up_to: None } => Proof::Range { end: audit::delay_range::<R>(&delta(), work)? },
        Goal::Roots { right_of: Some(line) } => Proof::Roots(roots::right_of::<R>(&delta(), line, work)?),
        Goal::Roots { right_of: None } => Proof::Roots(roots::roots_that_matter::<R>(&delta(), work)?),
        Goal::RootsOutside { .. } => return Err(Failure::Hypothesis("the loop is not sampled")),
        Goal::DecayRate => Proof::Audit(Box::new(audit::decay::<R>(&delta(), work)?)),
        Goal::Placement { decay, frequency } => {
            Proof::Design(Box::new(design::placement::<R>(feedback()?, decay, frequency, work)?))
        }
        Goal::Mid => Proof::Design(Box::new(design::mid::<R>(feedback()?, work)?)),
        Goal::RealRoots => {
            Proof::Set(Box::new(sets::known_spans::<R>(&Family::of(feedback()?, None), work)?.0))
        }
        Goal::Sensitivity { to } if count_system::<R>(system, work)?.is_stable() => {
            Proof::Peak { peak: design::sensitivity::<R>(&space.context, to, hints, work)? }
        }
        Goal::Sensitivity { .. } | Goal::StepResponse { .. } => {
            Proof::Audit(Box::new(audit::measures::<R>(system, &[], None, hints, work)?))
        }
        Goal::Tunings { lambda } => {
            Proof::Rules { rules: design::tunings::<R>(feedback()?, lambda.as_ref(), hints, work)? }
        }
        Goal::Optimum { maximize, target, weight } => Proof::Optimum(Box::new(design::optimum::<R>(
            space,
            Aim { maximize: *maximize, target: *target, weight: weight.as_ref() },
            hints,
            work,
        )?)),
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
        let tail = rough::tail(Scale::of(&[&sorted]).frequency::<R>(work).scaled(-3), work, |from, work| {
            dominance.beyond(from, work)
        })?;
        end = end + work.decimal(&tail);
    }
    rough::digits(&end, 2).map(Some)
}
