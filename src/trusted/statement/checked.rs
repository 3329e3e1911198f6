//! An objective with the kernel's answer to it.

use super::status::Status;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::kernel::{Answer, Proved};
use crate::trusted::model::Objective;

/// The only thing that can have the status "proved" or "refuted", since only the kernel makes its answer.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub(crate) objective: &'a Objective,
    pub(crate) answer: &'a Proved<Answer>,
}

impl<'a> Statement<'a> {
    pub(crate) fn status(self) -> Status {
        // Such gains are proved to meet the requirements, but not to be the best.
        if let Answer::Optimum(Some(optimum)) = &**self.answer
            && !optimum.is_proved
        {
            return Status::Estimated;
        }
        if self.answer.is_positive() { Status::Proved } else { Status::Refuted }
    }

    /// The gains that an `optimum` recommends, or that a requirement was taken for.
    pub(crate) fn chosen_gains(self) -> Option<&'a Gains> {
        let answer: &Answer = self.answer;
        if let Answer::Optimum(Some(optimum)) = answer {
            return Some(&optimum.recommended);
        }
        if let Answer::Tuned(gains, _) = answer {
            return Some(gains);
        }
        None
    }
}
