//! The two kinds of loop. Each has its own type, so that a rule for one cannot be handed the other.

use super::sampled::SampledLoop;
use super::system::{Loop, System};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Dynamics {
    Continuous(System),
    Sampled(Box<SampledLoop>),
}

impl Dynamics {
    pub(crate) fn as_continuous(&self) -> Option<&System> {
        match self {
            Dynamics::Continuous(system) => Some(system),
            Dynamics::Sampled(_) => None,
        }
    }

    pub(crate) fn as_sampled(&self) -> Option<&SampledLoop> {
        match self {
            Dynamics::Continuous(_) => None,
            Dynamics::Sampled(sampled) => Some(sampled),
        }
    }

    /// The continuous plant and controller, if that is what the spec has.
    pub(crate) fn as_loop(&self) -> Option<&Loop> {
        self.as_continuous()?.as_loop()
    }

    /// The names of the free gains, and then the tuned names.
    pub(crate) fn unknowns(&self) -> Vec<&str> {
        match self {
            Dynamics::Continuous(system) => system.unknowns(),
            Dynamics::Sampled(sampled) => {
                sampled.controller.free().into_iter().map(|gain| -> &str { gain.name() }).collect()
            }
        }
    }
}
