//! From a proof of an objective to its answer.

mod gains;
mod interlacing;
mod region;
mod set;

use serde::{Deserialize, Serialize};

pub(crate) use gains::{Gains, count_loop};
pub(crate) use interlacing::{Interlacing, advanced};
pub(crate) use region::{Inequality, Region};
pub(crate) use set::{DEFAULT_SLICES, Set, SetProof, Shape, at_its_kp};

use super::count::{Count, count};
use super::{Checked, Failure, Real, Work, require};
use crate::model::{Context, Decimal, Derivation, Goal, System};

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
}

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Stable(Count),
    Derivation(Derivation),
    Interlacing(Interlacing),
    Set(Set),
}

impl Answer {
    /// Whether the requirement holds, or what was asked for exists.
    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Answer::Stable(count) => count.is_stable(),
            Answer::Derivation(_) | Answer::Interlacing(_) | Answer::Set(_) => true,
        }
    }
}

pub(crate) fn count_system<R: Real>(system: &System, work: &mut Work) -> Checked<Count> {
    match system {
        System::Loop(feedback) => count_loop::<R>(feedback, None, work),
        System::Characteristic(delta) => count::<R>(delta, work),
    }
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
    let picked = if let Proof::Range { end } = proof { Some(end.number()) } else { None };
    let certain = context.problem.uncertain.is_empty();
    Ok(match (goal, proof) {
        (Goal::Stable, Proof::Direct) if certain => Answer::Stable(count_system::<R>(system, work)?),
        (Goal::Derivation { symbols }, Proof::Direct) => Answer::Derivation(
            Derivation::of(context, symbols).ok_or(Failure::Hypothesis("the longest delay is not known"))?,
        ),
        (Goal::Interlacing { up_to }, Proof::Direct | Proof::Range { .. }) => {
            let up_to = up_to.clone().or(picked);
            require(up_to.as_ref().is_none_or(|end| super::sign_of(end) == Some(1)), "the range is empty")?;
            Answer::Interlacing(interlacing::interlacing::<R>(
                &system.characteristic(),
                up_to.as_ref(),
                work,
            )?)
        }
        (Goal::StabilizingSet(goal), Proof::Set(proof)) if certain => {
            Answer::Set(set::stabilizing_set::<R>(&goal.apply(feedback()?), goal, proof, work)?)
        }
        _ => return Err(Failure::Hypothesis("the proof is not of the kind that the objective needs")),
    })
}
