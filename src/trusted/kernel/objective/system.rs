//! The system that a rule is about: its loop, its gains and its count.

use super::gains::Gains;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Channel, Dynamics, Feedback, Loop, Measure, System};

impl Dynamics {
    pub(crate) fn with_a_controller(&self) -> Checked<Feedback> {
        self.feedback().ok_or(Failure::Hypothesis("the objective needs a plant and a controller"))
    }

    /// The system, for a rule that is about continuous time.
    pub(crate) fn continuous(&self) -> Checked<&System> {
        self.as_continuous().ok_or(Failure::Hypothesis("the rule is not for a sampled loop"))
    }
}

pub(crate) fn loop_of(system: &System) -> Checked<&Loop> {
    system.as_loop().ok_or(Failure::Hypothesis("the objective needs a plant and a controller"))
}

pub(crate) fn channel_of(system: &System, measure: Measure) -> Checked<Channel> {
    system.channel(measure).ok_or(Failure::Hypothesis("the loop does not have this measure"))
}

/// The count of the unstable roots of δ, for a system with no free gain.
pub(crate) fn count_system<R: Real>(system: &System, work: &mut Work) -> Checked<Count> {
    match system {
        System::Loop(feedback) => count_closed::<R>(&feedback.gain(), work),
        System::Characteristic(delta) => count::<R>(delta, work),
    }
}

/// Refuses a free gain, which the loop gain and δ would take as 0.
pub(super) fn no_gain_is_free(system: &System) -> Checked<()> {
    require(system.unknowns().is_empty(), "a gain is free")
}

/// The system with these digits for its free gains. With or without digits, no gain is left free.
pub(crate) fn with_gains(mut system: System, gains: Option<&Gains>) -> Checked<System> {
    if let Some(gains) = gains {
        // A fixed gain stays what the spec says, whatever digits are listed for it.
        system = System::Loop(gains.solve(loop_of(&system)?)?);
    }
    no_gain_is_free(&system)?;
    Ok(system)
}
