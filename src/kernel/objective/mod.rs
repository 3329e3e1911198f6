//! From a proof of an objective to its answer.

mod gains;
mod interlacing;
mod margins;
mod region;
mod requirement;
mod robust;
mod robust_set;
mod set;

use serde::{Deserialize, Serialize};

pub(crate) use gains::{Gains, count_loop};
pub(crate) use interlacing::Interlacing;
pub(crate) use margins::{AuditProof, MARGINS, Margins, Unstable};
pub(crate) use region::{Inequality, Region};
pub(crate) use requirement::{Judgement, judgement};
pub(crate) use robust::{BoxProof, RobustJudgement, RobustStability, Tuned};
pub(crate) use robust_set::{Member, common};
pub(crate) use set::{DEFAULT_SLICES, Set, SetProof, Shape, at_its_kp};

use super::audit::{self, Root, RootsProof};
use super::boxes::Space;
use super::count::{Count, count, is_ill_posed};
use super::{Checked, Failure, Real, Span, Value, Work, require};
use crate::model::{Context, Decimal, Derivation, Goal, Loop, Number, System};

/// What the kernel needs to settle an objective without searching.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Proof {
    /// The rules need nothing but the loop.
    Direct,
    /// The range that was picked for an objective that left it open.
    Range {
        end: Decimal,
    },
    Set(Box<SetProof>),
    Audit(Box<AuditProof>),
    Roots(RootsProof),
    Box(Box<BoxProof>),
}

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Stable(Count),
    Derivation(Derivation),
    Interlacing(Interlacing),
    Set(Set),
    Requirement(Judgement),
    Margins(Result<Box<Margins>, Unstable>),
    StableDelays { up_to: Number, spans: Vec<Span> },
    Roots { right_of: Number, roots: Vec<Root> },
    DecayRate(Value),
    RobustStable(RobustStability),
    RobustRequirement(Box<RobustJudgement>),
}

impl Answer {
    /// Whether the requirement holds, or what was asked for exists.
    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Answer::Stable(count) => count.is_stable(),
            Answer::Requirement(judgement) => judgement.holds,
            Answer::Margins(margins) => margins.is_ok(),
            Answer::RobustStable(found) => found.counterexample.is_none(),
            Answer::RobustRequirement(found) => found.at_plant.holds,
            _ => true,
        }
    }
}

pub(crate) fn loop_of(system: &System) -> Checked<&Loop> {
    system.as_loop().ok_or(Failure::Hypothesis("the objective needs a plant and a controller"))
}

pub(crate) fn count_system<R: Real>(system: &System, work: &mut Work) -> Checked<Count> {
    match system {
        System::Loop(feedback) => count_loop::<R>(feedback, None, work),
        System::Characteristic(delta) => count::<R>(delta, work),
    }
}

/// A loop whose gain tends to −1 has a root at infinity, which is not on the stable side.
pub(crate) fn decay_of<R: Real>(system: &System, proof: &AuditProof, work: &mut Work) -> Checked<Value> {
    let delta = system.characteristic();
    if system.as_loop().is_some_and(|feedback| is_ill_posed(&feedback.gain(), &delta)) {
        return Ok(Value::infinite(-1));
    }
    audit::decay_rate::<R>(&delta, proof.decay_rate.as_ref(), work)
}

pub(super) fn answer<R: Real>(
    context: &Context,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    let system = &context.problem.system;
    let feedback = || loop_of(system);
    let range = |asked: &Option<Number>| {
        let end = asked.clone().or(if let Proof::Range { end } = proof { Some(end.number()) } else { None });
        require(end.as_ref().is_none_or(|end| super::sign_of(end) == Some(1)), "the range is empty")
            .map(|()| end)
    };
    let space = Space::new(context);
    let certain = space.names.is_empty();
    Ok(match (goal, proof) {
        (Goal::Stable, Proof::Direct) if certain => Answer::Stable(count_system::<R>(system, work)?),
        (Goal::Derivation { symbols }, Proof::Direct) => Answer::Derivation(
            Derivation::of(context, symbols).ok_or(Failure::Hypothesis("the longest delay is not known"))?,
        ),
        (Goal::Interlacing { up_to }, Proof::Direct | Proof::Range { .. }) => {
            let up_to = range(up_to)?;
            Answer::Interlacing(interlacing::interlacing::<R>(
                &system.characteristic(),
                up_to.as_ref(),
                work,
            )?)
        }
        (Goal::Stable, Proof::Box(proof)) if !certain => {
            Answer::RobustStable(robust::robust_stability::<R>(&space, &Ok, proof, work)?)
        }
        (Goal::Require(requirement), Proof::Box(proof)) if !certain => Answer::RobustRequirement(Box::new(
            robust::robust_judgement::<R>(&space, &Ok, requirement, proof, work)?,
        )),
        (Goal::StabilizingSet(goal), Proof::Set(proof)) => {
            let system = if certain { system.clone() } else { space.symbolic()? };
            let question = set::SetQuestion { goal, space: (!certain).then_some(&space) };
            Answer::Set(question.answer::<R>(&goal.apply(loop_of(&system)?), proof, work)?)
        }
        (Goal::Require(requirement), Proof::Audit(proof)) if certain => {
            Answer::Requirement(requirement::judgement::<R>(system, requirement, proof, work)?)
        }
        (Goal::Margins, Proof::Audit(proof)) => {
            Answer::Margins(margins::margins::<R>(&feedback()?.gain(), proof, work)?.map(Box::new))
        }
        (Goal::StableDelays { up_to }, Proof::Direct | Proof::Range { .. }) => {
            let up_to = range(up_to)?.ok_or(Failure::Hypothesis("the range of delays is missing"))?;
            Answer::StableDelays {
                spans: audit::stable_delays::<R>(&system.characteristic(), &up_to, work)?,
                up_to,
            }
        }
        (Goal::Roots { right_of }, Proof::Roots(proof)) => Answer::Roots {
            roots: audit::roots::<R>(&system.characteristic(), right_of.as_ref(), proof, work)?,
            right_of: right_of.clone().or(proof.line.as_ref().map(Decimal::number)).unwrap_or(Number::ZERO),
        },
        (Goal::DecayRate, Proof::Audit(proof)) => Answer::DecayRate(decay_of::<R>(system, proof, work)?),
        _ => return Err(Failure::Hypothesis("the proof is not of the kind that the objective needs")),
    })
}
