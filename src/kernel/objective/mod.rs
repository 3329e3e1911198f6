//! From a proof of an objective to its answer.

mod gains;
mod interlacing;
mod margins;
mod region;
mod requirement;
mod set;

use serde::{Deserialize, Serialize};

pub(crate) use gains::{Gains, count_loop};
pub(crate) use interlacing::{Interlacing, advanced};
pub(crate) use margins::{AuditProof, MARGINS, Margins, Unstable};
pub(crate) use region::{Inequality, Region};
pub(crate) use requirement::Judgement;
pub(crate) use set::{DEFAULT_SLICES, Set, SetProof, Shape, at_its_kp};

use super::audit::{self, Root, RootsProof};
use super::count::{Count, count, is_ill_posed};
use super::{Checked, Failure, Real, Span, Value, Work, require};
use crate::model::{Context, Decimal, Derivation, Goal, Number, System};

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
}

impl Answer {
    /// Whether the requirement holds, or what was asked for exists.
    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Answer::Stable(count) => count.is_stable(),
            Answer::Requirement(judgement) => judgement.holds,
            Answer::Margins(margins) => margins.is_ok(),
            _ => true,
        }
    }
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
    let feedback =
        || system.as_loop().ok_or(Failure::Hypothesis("the objective needs a plant and a controller"));
    let range = |asked: &Option<Number>| {
        let end = asked.clone().or(if let Proof::Range { end } = proof { Some(end.number()) } else { None });
        require(end.as_ref().is_none_or(|end| super::sign_of(end) == Some(1)), "the range is empty")
            .map(|()| end)
    };
    let certain = context.problem.uncertain.is_empty();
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
        (Goal::StabilizingSet(goal), Proof::Set(proof)) if certain => {
            Answer::Set(set::stabilizing_set::<R>(&goal.apply(feedback()?), goal, proof, work)?)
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
