//! From a proof of an objective to its answer.

mod design;
mod doubt;
mod gains;
mod interlacing;
mod limit;
mod margins;
mod optimum;
mod region;
mod requirement;
mod robust;
mod robust_set;
mod rough;
mod sensitivity;
mod set;
mod tunings;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use design::{DesignProof, Mid, Placement, Recommendation, placeable};
pub(crate) use gains::{Gains, count_loop};
pub(crate) use interlacing::Interlacing;
pub(crate) use limit::{Limit, limit};
pub(crate) use margins::{AuditProof, Margins, Unstable};
pub(crate) use optimum::{Aim, Optimum, OptimumProof};
pub(crate) use region::{Inequality, Region};
pub(crate) use requirement::{Judgement, judgement};
pub(crate) use robust::{BoxProof, RobustJudgement, RobustStability, Tuned};
pub(crate) use robust_set::{Member, common};
pub(crate) use rough::{RoughProof, rough_value};
pub(crate) use sensitivity::{Sensitivity, has_pole_on_axis, sensitivity_function};
pub(crate) use set::{DEFAULT_SLICES, Set, SetProof, SetQuestion, Shape, at_its_kp};
pub(crate) use tunings::{RuleProof, Tuning, rule_gains};

use super::audit::{self, PeakProof, Root, RootsProof};
use super::boxes::Space;
use super::count::{Count, count, is_ill_posed};
use super::sets::Family;
use super::{Checked, Failure, Span, Value, Work, require};
use crate::trusted::algebra::{Decimal, Number, sign_of};
use crate::trusted::arithmetic::Real;
use crate::trusted::model::{Context, Derivation, Goal, Loop, System};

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
    Design(Box<DesignProof>),
    Peak {
        peak: Option<PeakProof>,
    },
    Rules {
        rules: BTreeMap<String, RuleProof>,
    },
    Optimum(Box<OptimumProof>),
    /// A requirement, for the gains that an `optimum` recommends.
    Tuned {
        gains: Gains,
        proof: Box<Proof>,
    },
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a result keeps its one answer in a box")]
pub(crate) enum Answer {
    Stable(Count),
    Derivation(Derivation),
    Interlacing(Interlacing),
    Set(Set),
    Requirement(Judgement),
    Margins(Result<Box<Margins>, Unstable>),
    StableDelays {
        up_to: Number,
        spans: Vec<Span>,
    },
    Roots {
        right_of: Number,
        roots: Vec<Root>,
    },
    DecayRate(Value),
    RobustStable(RobustStability),
    Placement(Placement),
    Mid(Option<Mid>),
    RealRoots(Vec<Span>),
    Sensitivity(Sensitivity),
    /// What was asked for makes sense only for a stable loop.
    Unstable(Unstable),
    Tunings(Vec<Tuning>),
    Optimum(Option<Optimum>),
    Tuned(Gains, Box<Answer>),
    RobustRequirement(Box<RobustJudgement>),
}

impl Answer {
    /// Whether the requirement holds, or what was asked for exists.
    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Answer::Stable(count) => count.is_stable(),
            Answer::Requirement(judgement) => judgement.holds,
            Answer::Margins(margins) => margins.is_ok(),
            Answer::Placement(found) => found.recommended.is_some(),
            Answer::Mid(None) | Answer::Optimum(None) | Answer::Unstable(_) => false,
            Answer::Tuned(_, answer) => answer.is_positive(),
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

/// The system with these digits for its gains. Either way, no gain is left free.
pub(crate) fn with_gains(system: System, gains: Option<&Gains>) -> Checked<System> {
    let Some(gains) = gains else {
        return require(
            system.as_loop().is_none_or(|feedback| feedback.controller.free().is_empty()),
            "a gain is free",
        )
        .map(|()| system);
    };
    // A fixed gain stays what the spec says, whatever digits are listed for it.
    let feedback = loop_of(&system)?;
    let free = gains.list().into_iter().filter(|(gain, _)| feedback.controller.value(*gain).is_none());
    let controller = free
        .fold(feedback.controller.clone(), |so_far, (gain, value)| so_far.with(gain, Some(value.number())));
    with_gains(System::Loop(feedback.with(controller)), None)
}

/// `require stable` or a requirement on a measure, for the nominal loop or for a box.
pub(crate) fn requirement_holds<R: Real>(
    space: &Space,
    gains: Option<&Gains>,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    let (system, tuned) = (&space.context.problem.system, |system| with_gains(system, gains));
    gains.iter().try_for_each(|gains| gains.apply(loop_of(system)?).map(drop))?;
    Ok(match (goal, proof, space.names.is_empty()) {
        (Goal::Stable, Proof::Direct, true) => {
            Answer::Stable(count_system::<R>(&tuned(system.clone())?, work)?)
        }
        (Goal::Stable, Proof::Box(proof), false) => {
            Answer::RobustStable(robust::robust_stability::<R>(space, &tuned, proof, work)?)
        }
        (Goal::Require(it), Proof::Audit(proof), true) => {
            Answer::Requirement(judgement::<R>(&space.context, &tuned(system.clone())?, it, proof, work)?)
        }
        (Goal::Require(it), Proof::Box(proof), false) => Answer::RobustRequirement(Box::new(
            robust::robust_judgement::<R>(space, &tuned, it, proof, work)?,
        )),
        _ => return Err(WRONG_KIND),
    })
}

const WRONG_KIND: Failure = Failure::Hypothesis("the proof is not of the kind that the objective needs");

pub(super) fn answer<R: Real>(
    context: &Context,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Answer> {
    let (system, space) = (&context.problem.system, Space::new(context));
    let feedback = || loop_of(system);
    let range = |asked: &Option<Number>| {
        let end = asked.clone().or(if let Proof::Range { end } = proof { Some(end.number()) } else { None });
        require(end.as_ref().is_none_or(|end| sign_of(end) == Some(1)), "the range is empty").map(|()| end)
    };
    let answer = match (goal, proof) {
        (Goal::Stable | Goal::Require(_), Proof::Tuned { gains, proof }) => Answer::Tuned(
            gains.clone(),
            Box::new(requirement_holds::<R>(&space, Some(gains), goal, proof, work)?),
        ),
        (Goal::Stable | Goal::Require(_), _) => requirement_holds::<R>(&space, None, goal, proof, work)?,
        (Goal::Derivation { symbols }, Proof::Direct) => Answer::Derivation(
            Derivation::of(context, symbols).ok_or(Failure::Hypothesis("the longest delay is not known"))?,
        ),
        (Goal::Interlacing { up_to }, Proof::Direct | Proof::Range { .. }) => Answer::Interlacing(
            interlacing::interlacing::<R>(&system.characteristic(), range(up_to)?.as_ref(), work)?,
        ),
        (Goal::StabilizingSet(goal), Proof::Set(proof)) => {
            let space = Some(&space).filter(|space| !space.names.is_empty());
            let system = space.map_or(Ok(system.clone()), Space::symbolic)?;
            Answer::Set(SetQuestion { goal, space }.answer::<R>(
                &goal.apply(loop_of(&system)?),
                proof,
                work,
            )?)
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
        (Goal::Placement { decay, frequency }, Proof::Design(proof)) => {
            Answer::Placement(design::placement::<R>(feedback()?, decay, frequency, proof, work)?)
        }
        (Goal::Mid, Proof::Design(proof)) => Answer::Mid(design::mid::<R>(feedback()?, proof, work)?),
        (Goal::RealRoots, Proof::Set(proof)) => {
            let family = Family::of(feedback()?, None);
            Answer::RealRoots(super::design::real_roots::<R>(
                &family,
                &set::spans::<R>(None, &family, proof, work)?.0,
                work,
            )?)
        }
        (Goal::Sensitivity { .. } | Goal::StepResponse { .. }, Proof::Audit(proof)) => {
            let count = count_system::<R>(system, work)?;
            require(!count.is_stable(), "the loop is stable")?;
            Answer::Unstable(proof.unstable::<R>(&system.characteristic(), count, work)?)
        }
        (Goal::Sensitivity { to }, Proof::Peak { peak }) => {
            require(count_system::<R>(system, work)?.is_stable(), "the loop is not stable")?;
            Answer::Sensitivity(sensitivity::sensitivity::<R>(context, to, peak.as_ref(), work)?)
        }
        (Goal::Tunings { lambda }, Proof::Rules { rules }) => {
            Answer::Tunings(tunings::tunings::<R>(feedback()?, lambda.as_ref(), rules, work)?)
        }
        (Goal::Optimum { maximize, target, weight }, Proof::Optimum(proof)) => {
            Answer::Optimum(optimum::optimum::<R>(
                &space,
                Aim { maximize: *maximize, target: *target, weight: weight.as_ref() },
                proof,
                work,
            )?)
        }
        _ => return Err(WRONG_KIND),
    };
    doubt::rests_on_no_guess::<R>(&space, goal, &answer, work)?;
    Ok(answer)
}
