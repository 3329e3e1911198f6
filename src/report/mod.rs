//! The results of a run, and how they are shown.

mod design_facts;
pub(crate) mod digits;
pub(crate) mod fact;
mod facts;
pub(crate) mod formula;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod text;

use std::fmt;

use crate::error::Warning;
use crate::kernel::objective::Gains;
use crate::kernel::{Answer, Failure, Proof, Proved};
use crate::model::{Objective, Problem};
use crate::simulate::StepResponse;
use crate::spec::Spec;

/// How an objective came out. A report's verdict is the greatest status among its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The requirement holds, or the answer is right.
    Proved,
    /// Computed in floating point, without a proof.
    Estimated,
    /// Neither proved nor refuted.
    Undecided,
    /// The requirement is proved false, or what was asked for is proved not to exist.
    Refuted,
}

impl Status {
    pub(crate) const ALL: [Status; 4] =
        [Status::Proved, Status::Estimated, Status::Undecided, Status::Refuted];

    pub(crate) fn word(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Estimated => "estimated",
            Status::Undecided => "undecided",
            Status::Refuted => "refuted",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.word())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Checked { answer: Box<Proved<Answer>>, proof: Proof, bits: u32 },
    Estimated(Box<StepResponse>),
    Undecided { reason: String, help: &'static str },
}

impl Outcome {
    pub(crate) fn undecided(failure: &Failure, problem: &Problem) -> Self {
        let help = match failure {
            Failure::Precision(_) => "the loop may sit exactly on a boundary: change a number slightly",
            Failure::Unfinished(_) => {
                "a smaller box, fewer uncertain names or a bound with more room takes less work"
            }
            Failure::Near(_) => {
                "try that plant alone with --set: it may sit on the bound, or lose the loop's leading term"
            }
            Failure::Doubt => {
                "give the shared factor a name with let, and use that name in both denominators"
            }
            Failure::NoGains | Failure::NoneFound => {
                "loosen the requirements, or use a controller with more gains"
            }
            Failure::Budget => "a lower order, a narrower range or a looser tolerance takes less work",
            _ => "the loop is a degenerate case of the rule: change a number slightly",
        };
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

    pub(crate) fn answer(&self) -> Option<&Answer> {
        if let Outcome::Checked { answer, .. } = &self.outcome { Some(answer) } else { None }
    }

    /// The gains that an `optimum` recommends, or that a requirement was taken for.
    pub(crate) fn chosen_gains(&self) -> Option<&Gains> {
        match self.answer()? {
            Answer::Optimum(optimum) => optimum.as_ref().map(|optimum| &optimum.recommended),
            Answer::Tuned(gains, _) => Some(gains),
            _ => None,
        }
    }

    /// How it came out.
    pub fn status(&self) -> Status {
        match &self.outcome {
            Outcome::Estimated(_) => Status::Estimated,
            _ if matches!(self.answer(), Some(Answer::Optimum(Some(optimum))) if !optimum.is_proved) => {
                Status::Estimated
            }
            Outcome::Checked { answer, .. } if answer.is_positive() => Status::Proved,
            Outcome::Checked { .. } => Status::Refuted,
            Outcome::Undecided { .. } => Status::Undecided,
        }
    }
}

/// The results of a spec. It displays as the text report.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) spec: Spec,
    pub(crate) problem: Problem,
    pub(crate) findings: Vec<Finding>,
    pub(crate) warnings: Vec<Warning>,
}

impl Report {
    /// The greatest status among the results.
    pub fn verdict(&self) -> Status {
        self.findings.iter().map(Finding::status).max().unwrap_or(Status::Proved)
    }

    /// One result for each objective, in the spec's order.
    pub fn results(&self) -> &[Finding] {
        &self.findings
    }

    /// The JSON report, which holds every number that was found.
    pub fn to_json(&self) -> String {
        json::laid_out(&self.json_value())
    }

    /// The JSON report together with the spec and the proofs, for [`verify`](crate::verify).
    pub fn certificate(&self) -> String {
        crate::certificate::write(self)
    }

    pub(crate) fn json_value(&self) -> serde_json::Value {
        self.fact().to_json(digits::for_problem(&self.problem))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text::render(self, false))
    }
}
