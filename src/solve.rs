//! Search, then check, at rising precision.

use crate::effort::{Allowance, rising, with_hints};
use crate::kernel::{self, Work};
use crate::model::{Context, Goal, Objective};
use crate::report::{Finding, Outcome};
use crate::search;

fn settle(context: &Context, goal: &Goal, work: &mut Work) -> Outcome {
    let attempt = |hints: &[_], work: &mut Work| {
        let proof = search::propose(context, goal, hints, work)?;
        Ok(Outcome::Checked { answer: kernel::check(context, goal, &proof, work)?, proof, bits: work.bits })
    };
    let checked = rising(work, |work| with_hints(work, attempt));
    checked.unwrap_or_else(|failure| Outcome::undecided(&failure, context.problem))
}

pub(crate) fn all(context: &Context) -> Vec<Finding> {
    let mut allowance = Allowance::new();
    let one = |objective: &Objective| {
        let outcome = allowance.spend(context.problem, |work| settle(context, &objective.goal, work));
        Finding { objective: objective.clone(), outcome }
    };
    context.problem.objectives.iter().map(one).collect()
}
