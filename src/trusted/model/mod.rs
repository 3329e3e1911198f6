//! Exact descriptions of loops, and of what is asked of them.

mod channel;
mod context;
mod controller;
mod derivation;
mod description;
mod dynamics;
mod feedback;
mod gain;
mod measure;
mod powers;
mod problem;
mod rules;
mod sampled;
mod system;
mod transfer;
mod tunable;
mod uncertain;

pub(crate) use channel::Channel;
pub(crate) use context::{Context, Source};
pub(crate) use controller::{Controller, Form, SetpointWeights};
pub(crate) use derivation::Derivation;
pub(crate) use description::{Block, Description, Domain, FACTOR, Factored, Style, WrittenUnit};
pub(crate) use dynamics::Dynamics;
pub(crate) use feedback::Feedback;
pub(crate) use gain::Gain;
pub(crate) use measure::{Entry, Frequency, MARGINS, Margin, Measure, Peak, Quantity, Step, Target};
pub(crate) use problem::{Goal, Objective, Problem, RegionGoal, Requirement, SetGoal};
pub(crate) use rules::{FirstOrder, Lags, RULES, Suited, Ultimate, gains_by_rule};
pub(crate) use sampled::{Discrete, Lagged, Pulse, Rule, SampledLoop};
pub(crate) use system::{Loop, Parts, System, Wiring};
pub(crate) use transfer::Transfer;
pub(crate) use tunable::Tunable;
pub(crate) use uncertain::Uncertain;
