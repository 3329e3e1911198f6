//! A plant under a controller, continuous or sampled, for what depends only on the controller's unknowns.

use super::controller::Controller;
use super::dynamics::Dynamics;
use super::sampled::SampledLoop;
use super::system::{Loop, System};
use super::tunable::Tunable;
use super::uncertain::Uncertain;
use crate::trusted::algebra::Number;

#[derive(Clone, Debug)]
pub(crate) enum Feedback {
    Continuous(Box<Loop>),
    Sampled(Box<SampledLoop>),
}

impl Tunable for Feedback {
    fn controller(&self) -> &Controller {
        match self {
            Feedback::Continuous(feedback) => &feedback.controller,
            Feedback::Sampled(sampled) => &sampled.controller,
        }
    }

    fn tuned(&self) -> &[Uncertain] {
        match self {
            Feedback::Continuous(feedback) => &feedback.tuned,
            Feedback::Sampled(_) => &[],
        }
    }
}

impl Feedback {
    pub(crate) fn as_continuous(&self) -> Option<&Loop> {
        match self {
            Feedback::Continuous(feedback) => Some(feedback),
            Feedback::Sampled(_) => None,
        }
    }

    pub(crate) fn with(&self, controller: Controller) -> Self {
        match self {
            Feedback::Continuous(feedback) => Feedback::Continuous(Box::new(feedback.with(controller))),
            Feedback::Sampled(sampled) => {
                Feedback::Sampled(Box::new(SampledLoop { controller, ..(**sampled).clone() }))
            }
        }
    }

    /// The loop with a value for each of its unknowns, unless that divides by zero.
    pub(crate) fn solved(&self, values: &[Number]) -> Option<Self> {
        if let Feedback::Continuous(feedback) = self {
            return Some(Feedback::Continuous(Box::new(feedback.solved(values)?)));
        }
        let mut controller = self.controller().clone();
        let mut values = values.iter();
        for gain in controller.free() {
            controller = controller.with(gain, Some(values.next()?.clone()));
        }
        Some(self.with(controller))
    }

    /// The same structure with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        Dynamics::from(self.clone()).substituted(values)?.feedback()
    }
}

impl From<Feedback> for Dynamics {
    fn from(feedback: Feedback) -> Self {
        match feedback {
            Feedback::Continuous(feedback) => Dynamics::Continuous(System::Loop(*feedback)),
            Feedback::Sampled(sampled) => Dynamics::Sampled(sampled),
        }
    }
}

impl Dynamics {
    /// There is none for a bare δ.
    pub(crate) fn feedback(&self) -> Option<Feedback> {
        match self {
            Dynamics::Continuous(system) => Some(Feedback::Continuous(Box::new(system.as_loop()?.clone()))),
            Dynamics::Sampled(sampled) => Some(Feedback::Sampled(sampled.clone())),
        }
    }
}
