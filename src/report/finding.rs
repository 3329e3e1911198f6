//! The result of one objective: a statement, an estimate, or why there is neither.

use crate::numeric::simulate::StepResponse;
use crate::search::step::{BOX_OF_JUMPS, BOX_OF_SAMPLED};
use crate::trusted::kernel::objective::{Gains, NONE_AT_ALL};
use crate::trusted::kernel::regions::TUNED_DELAY;
use crate::trusted::kernel::step::IMPULSE;
use crate::trusted::kernel::{Answer, Failure, Proof, Proved};
use crate::trusted::model::{Objective, Problem};
use crate::trusted::statement::{Statement, Status};

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Checked { answer: Box<Proved<Answer>>, proof: Proof, bits: u32 },
    Estimated { response: Box<StepResponse>, gains: Option<Gains> },
    Undecided { reason: String, help: &'static str },
}

impl Outcome {
    pub(crate) fn undecided(failure: &Failure, problem: &Problem) -> Self {
        let help = match failure {
            Failure::Precision(_) => "the loop may sit exactly on a boundary: change a number slightly",
            Failure::Unfinished(_) if problem.uncertain.is_empty() => {
                "fewer free gains, or narrower ranges to tune, take less work"
            }
            Failure::Unfinished(_) => {
                "a smaller box, fewer uncertain names or a bound with more room takes less work"
            }
            Failure::Near(_) => {
                "try that plant alone with --set: it may sit on the bound, or lose the loop's leading term"
            }
            Failure::Doubt => {
                "give the shared factor a name with let, and use that name in both denominators"
            }
            Failure::NoGains => "the result of the region or the optimum says why",
            Failure::Hypothesis(TUNED_DELAY) => {
                "give the delay its value with let, or use find optimum for an estimate"
            }
            Failure::Hypothesis(NONE_AT_ALL) => "allow a little, with a bound of 0.01%",
            Failure::Hypothesis(BOX_OF_JUMPS | BOX_OF_SAMPLED) => {
                "check one plant at a time with --set, or a table of them with audit"
            }
            Failure::Hypothesis(IMPULSE) => "give the derivative a filter, or the weight c = 0",
            Failure::NoneFound => "loosen the requirements, or use a controller with more gains",
            Failure::Budget => "a lower order, a narrower range or a looser tolerance takes less work",
            _ => "the loop is a degenerate case of the rule: change a number slightly",
        };
        // Without a box, the place or the share is one of the gains' own cells.
        if problem.uncertain.is_empty() && matches!(failure, Failure::Unfinished(_)) {
            return Outcome::Undecided { reason: Failure::Budget.to_string(), help };
        }
        let Failure::Near(values) = failure else {
            return Outcome::Undecided { reason: failure.to_string(), help };
        };
        let named = problem
            .uncertain
            .iter()
            .filter(|it| it.low != it.high)
            .zip(values)
            .map(|(it, value)| format!("{} = {}", it.name, *value as f32));
        Outcome::Undecided {
            reason: format!("nothing could be proved near {}", named.collect::<Vec<_>>().join(", ")),
            help,
        }
    }
}

/// The result of one `require` or `find` line.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) objective: Objective,
    pub(crate) outcome: Outcome,
    /// A remark of the search's, which no certificate vouches for.
    pub(crate) note: Option<&'static str>,
}

impl Finding {
    /// The word after `require` or `find`.
    pub fn objective(&self) -> &str {
        self.objective.name
    }

    /// The line of the spec, from 1.
    pub fn line(&self) -> usize {
        self.objective.line
    }

    /// How it came out.
    pub fn status(&self) -> Status {
        match &self.outcome {
            Outcome::Checked { answer, .. } => Statement { objective: &self.objective, answer }.status(),
            Outcome::Estimated { .. } => Status::Estimated,
            Outcome::Undecided { .. } => Status::Undecided,
        }
    }

    pub(crate) fn statement(&self) -> Option<Statement<'_>> {
        match &self.outcome {
            Outcome::Checked { answer, .. } => Some(Statement { objective: &self.objective, answer }),
            Outcome::Estimated { .. } | Outcome::Undecided { .. } => None,
        }
    }

    /// The answer, whether it is about the spec's own gains or about [recommended ones](Self::gains).
    pub(crate) fn answer(&self) -> Option<&Answer> {
        let answer: &Answer = self.statement()?.answer;
        match answer {
            Answer::Tuned(_, answer) => Some(answer),
            answer => Some(answer),
        }
    }

    /// The recommended gains that it was taken for, if the spec leaves some free.
    pub(crate) fn gains(&self) -> Option<&Gains> {
        match &self.outcome {
            Outcome::Checked { .. } => self.statement()?.tuned_gains(),
            Outcome::Estimated { gains, .. } => gains.as_ref(),
            Outcome::Undecided { .. } => None,
        }
    }
}
