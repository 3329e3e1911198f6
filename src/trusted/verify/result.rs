//! Checking one result against its proof.

use serde_json::Value as Json;

use super::claims;
use super::implies::{brief, follows};
use crate::trusted::error::harmless;
use crate::trusted::kernel::effort::at_rising_precision;
use crate::trusted::kernel::{self, Answer, Failure, PRECISIONS, Proof, Proved, Work};
use crate::trusted::model::{Context, Goal, Objective};
use crate::trusted::statement::fact::Fact;
use crate::trusted::statement::{Statement, Status};

/// All that an undecided result may state. None of it is a claim about the loop.
const UNDECIDED_FIELDS: [&str; 5] = ["objective", "line", "status", "reason", "help"];

/// A result in which no flaw was found.
#[derive(Clone, Debug)]
pub(super) enum Accepted {
    True(Objective, Box<Proved<Answer>>),
    /// Estimated or undecided, so there is nothing to check.
    Unvouched(Objective, Status),
}

impl Accepted {
    pub(super) fn statement(&self) -> Option<Statement<'_>> {
        match self {
            Accepted::True(objective, answer) => Some(Statement { objective, answer }),
            Accepted::Unvouched(..) => None,
        }
    }
}

/// What the status "estimated" leaves unproved.
enum Estimate {
    /// Every figure is simulated, and there is no proof.
    Everything,
    /// That no gains do better. The rest has a proof.
    Optimality,
}

/// `None` for a goal that may not be estimated.
fn estimate_for(goal: &Goal) -> Option<Estimate> {
    match goal {
        Goal::StepResponse { .. } => Some(Estimate::Everything),
        Goal::Optimum { .. } => Some(Estimate::Optimality),
        Goal::Stable
        | Goal::Require(_)
        | Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::StabilizingSet(_)
        | Goal::Region(_)
        | Goal::Margins
        | Goal::Measure(_)
        | Goal::StableDelays { .. }
        | Goal::Roots { .. }
        | Goal::RootsOutside { .. }
        | Goal::DecayRate
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Sensitivity { .. }
        | Goal::Tunings { .. } => None,
    }
}

pub(super) fn stated_status(result: &Json) -> Option<Status> {
    let stated = &result["status"];
    Status::ALL.into_iter().find(|status| stated == status.word())
}

/// Accepts a result that is about this objective, and that either follows from its proof or is marked as unproved.
///
/// Steps 2, 3, 4 and 6 of docs/certificates.md#what-a-checker-does.
pub(super) fn check(
    context: &Context,
    objective: &Objective,
    result: &Json,
    proof: Json,
    work: &mut Work,
) -> Result<Accepted, String> {
    follows(&result["objective"], &Fact::plain(objective.name), "objective")?;
    follows(&result["line"], &Fact::plain(objective.line), "line")?;
    let Some(status) = stated_status(result) else {
        return Err(format!("{} is no status", brief(&result["status"])));
    };
    match status {
        Status::Proved | Status::Refuted => check_proof(context, objective, result, proof, work),
        Status::Estimated => match estimate_for(&objective.goal) {
            Some(Estimate::Optimality) => check_proof(context, objective, result, proof, work),
            Some(Estimate::Everything) => unvouched(objective, status, &proof),
            None => Err(misfit(status)),
        },
        Status::Undecided => {
            let accepted = unvouched(objective, status, &proof)?;
            if !claims_nothing(result) {
                return Err("an undecided result states more than why it is undecided".into());
            }
            Ok(accepted)
        }
    }
}

fn unvouched(objective: &Objective, status: Status, proof: &Json) -> Result<Accepted, String> {
    if !proof.is_null() {
        return Err(misfit(status));
    }
    Ok(Accepted::Unvouched(objective.clone(), status))
}

fn misfit(status: Status) -> String {
    format!("the status is stated as {status}, which does not go with its proof")
}

fn claims_nothing(result: &Json) -> bool {
    let Some(fields) = result.as_object() else { return false };
    fields.keys().all(|name| UNDECIDED_FIELDS.contains(&name.as_str()))
}

/// Accepts a result only if the kernel derives an answer from the proof, and every field follows from that
/// answer, the status included.
///
/// Format: docs/certificates.md#kinds-of-proof.
fn check_proof(
    context: &Context,
    objective: &Objective,
    result: &Json,
    mut proof: Json,
    work: &mut Work,
) -> Result<Accepted, String> {
    let stated_bits = proof["bits"].as_f64();
    let precision = PRECISIONS.into_iter().find(|bits| stated_bits == Some(f64::from(*bits)));
    work.bits = precision.ok_or("the proof names no known precision")?;

    claims::insert(&mut proof, result);
    let mut proof: Proof = serde_json::from_value(proof)
        .map_err(|error| harmless(&format!("the proof cannot be read: {error:.200}")))?;
    if context.problem.system.as_sampled().is_some() {
        proof = claims::with_peak_frequencies(proof, &objective.goal, result);
    }

    let mut mismatch = None;
    let outcome = at_rising_precision(work, |work| {
        let answer = kernel::check(context, &objective.goal, &proof, work)?;
        let derived = Statement { objective, answer: &answer }.facts(context.problem);
        mismatch = follows(result, &Fact::Object(derived), "").err();
        if mismatch.is_some() {
            // A stated enclosure may be tighter than this precision shows, so a mismatch gets another.
            return Err(Failure::Hypothesis("the result differs"));
        }
        Ok(answer)
    });
    match outcome {
        Ok(answer) => Ok(Accepted::True(objective.clone(), Box::new(answer))),
        Err(failure) => Err(mismatch.unwrap_or_else(|| failure.to_string())),
    }
}
