//! Search, then check, at rising precision.

use crate::effort::{Allowance, rising, with_hints};
use crate::kernel::objective::{Gains, count_system, loop_of};
use crate::kernel::{self, Checked, Failure, Work, near, with_real};
use crate::model::{Context, Goal, Number, Objective, Problem};
use crate::report::{Finding, NO_GAINS, Outcome};
use crate::search::{self, audit::decay};
use crate::simulate::{StepResponse, horizon};

fn attempt(context: &Context, goal: &Goal, gains: Option<&Gains>, work: &mut Work) -> Checked<Outcome> {
    with_hints(work, |hints, work| {
        let proof = search::propose(context, goal, gains, hints, work)?;
        Ok(Outcome::Checked {
            answer: Box::new(kernel::check(context, goal, &proof, work)?),
            proof,
            bits: work.bits,
        })
    })
}

fn prove(context: &Context, goal: &Goal, gains: Option<&Gains>, work: &mut Work) -> Checked<Outcome> {
    rising(work, |work| attempt(context, goal, gains, work))
}

/// The findings for a loop whose numbers are only enclosed, if `f64` and a little work settle them all.
pub(crate) fn at_first_precision(problem: &Problem) -> Option<Vec<Finding>> {
    let (context, mut allowance) =
        (Context { problem, rebuild: &|_, _| None, progress: &drop }, Allowance::small());
    let finding = |objective: &Objective| {
        let outcome = allowance.spend(problem, |work| attempt(&context, &objective.goal, None, work));
        Some(Finding { objective: objective.clone(), outcome: outcome.ok()? })
    };
    problem.objectives.iter().map(finding).collect()
}

/// The response of a stable loop. Of an unstable one there is only the proof that it is.
fn simulate(context: &Context, goal: &Goal, until: Option<&Number>, work: &mut Work) -> Checked<Outcome> {
    let system = &context.problem.system;
    if !rising(work, |work| with_real!(work, R => count_system::<R>(system, work)))?.is_stable() {
        return prove(context, goal, None, work);
    }
    let feedback = loop_of(system)?;
    let until = match until {
        Some(until) => near(until).middle(),
        None => {
            let bounds =
                rising(work, |work| with_real!(work, R => decay::<R>(&system.characteristic(), work)))?
                    .decay_rate;
            horizon(feedback, bounds.map_or(f64::INFINITY, |[low, _]| low.rational().to_f64()))
        }
    };
    let response = StepResponse::of(feedback, until);
    response.map(|response| Outcome::Estimated(Box::new(response))).ok_or(Failure::Budget)
}

pub(crate) fn all(context: &Context) -> Vec<Finding> {
    let (problem, mut allowance) = (context.problem, Allowance::new());
    let mut settle = |objective: &Objective, optimum: Option<&Finding>| {
        let outcome = allowance.spend(problem, |work| match (&objective.goal, optimum) {
            (Goal::StepResponse { until }, _) => simulate(context, &objective.goal, until.as_ref(), work),
            (goal @ (Goal::Stable | Goal::Require(_)), Some(optimum)) => {
                prove(context, goal, Some(optimum.chosen_gains().ok_or(Failure::Hypothesis(NO_GAINS))?), work)
            }
            (goal, _) => prove(context, goal, None, work),
        });
        Finding {
            objective: objective.clone(),
            outcome: outcome.unwrap_or_else(|failure| Outcome::undecided(&failure, problem)),
        }
    };
    // The requirements are about the gains of the first optimum, wherever its line stands.
    let optimum = problem.optimum().map(|objective| settle(objective, None));
    let finding = |objective: &Objective| {
        optimum
            .clone()
            .filter(|it| it.line() == objective.line)
            .unwrap_or_else(|| settle(objective, optimum.as_ref()))
    };
    problem.objectives.iter().map(finding).collect()
}
