//! An objective with the kernel's answer to it.

use super::status::Status;
use crate::trusted::kernel::objective::{Gains, Optimum};
use crate::trusted::kernel::{Answer, Proved};
use crate::trusted::model::Objective;

/// The only thing that can have the status "proved" or "refuted", since only the kernel makes its answer.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub(crate) objective: &'a Objective,
    pub(crate) answer: &'a Proved<Answer>,
}

/// An answer's part in the spec's optimum.
enum Role<'a> {
    /// It recommends the gains.
    Optimum(&'a Optimum),
    /// It recommends the gains, if there is no optimum.
    Region(Option<&'a Gains>),
    /// It is about the loop under these gains, which `verify` must find to be the recommended ones.
    Tuned(&'a Gains),
    /// It is proved outright, and no other result rests on it.
    Independent,
}

impl<'a> Statement<'a> {
    pub(crate) fn status(self) -> Status {
        let is_estimated = match self.role() {
            // Such gains are proved to meet the requirements, but not to be the best.
            Role::Optimum(optimum) => !optimum.is_proved,
            Role::Region(_) | Role::Tuned(_) | Role::Independent => false,
        };
        if is_estimated {
            Status::Estimated
        } else if self.answer.is_positive() {
            Status::Proved
        } else {
            Status::Refuted
        }
    }

    /// The gains that an `optimum` recommends, or that a requirement was taken for.
    pub(crate) fn chosen_gains(self) -> Option<&'a Gains> {
        match self.role() {
            Role::Optimum(optimum) => Some(&optimum.recommended),
            Role::Region(gains) => gains,
            Role::Tuned(gains) => Some(gains),
            Role::Independent => None,
        }
    }

    /// The gains that a requirement was taken for.
    pub(crate) fn tuned_gains(self) -> Option<&'a Gains> {
        match self.role() {
            Role::Tuned(gains) => Some(gains),
            Role::Optimum(_) | Role::Region(_) | Role::Independent => None,
        }
    }

    fn role(self) -> Role<'a> {
        let answer: &'a Answer = self.answer;
        match answer {
            Answer::Optimum(Some(optimum)) => Role::Optimum(optimum),
            Answer::Tuned(gains, _) => Role::Tuned(gains),
            Answer::Region(found) => Role::Region(found.recommended.as_ref()),
            Answer::Optimum(None)
            | Answer::Measure(..)
            | Answer::Stable(_)
            | Answer::Derivation(_)
            | Answer::Interlacing(_)
            | Answer::Set(_)
            | Answer::Requirement(_)
            | Answer::Margins(_)
            | Answer::StableDelays { .. }
            | Answer::Roots { .. }
            | Answer::RootsOutside { .. }
            | Answer::DecayRate(_)
            | Answer::RobustStable(_)
            | Answer::RobustRequirement(_)
            | Answer::Placement(_)
            | Answer::Mid(_)
            | Answer::RealRoots(_)
            | Answer::Sensitivity(_)
            | Answer::Unstable(_)
            | Answer::Tunings(_) => Role::Independent,
        }
    }
}
