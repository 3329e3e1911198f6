//! The system that a rule is about: its loop, its gains and its count.

use super::gains::Gains;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Loop, System};

pub(crate) fn loop_of(system: &System) -> Checked<&Loop> {
    system.as_loop().ok_or(Failure::Hypothesis("the objective needs a plant and a controller"))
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
    match system {
        System::Loop(feedback) => require(feedback.controller.free().is_empty(), "a gain is free"),
        System::Characteristic(_) => Ok(()),
    }
}

/// The system with these digits for its free gains. With or without digits, no gain is left free.
pub(crate) fn with_gains(mut system: System, gains: Option<&Gains>) -> Checked<System> {
    if let Some(gains) = gains {
        let feedback = loop_of(&system)?;
        let mut controller = feedback.controller.clone();
        for (gain, digits) in gains.list() {
            // A fixed gain stays what the spec says, whatever digits are listed for it.
            if feedback.controller.value(gain).is_none() {
                controller = controller.with(gain, Some(digits.number()));
            }
        }
        system = System::Loop(feedback.with(controller));
    }
    no_gain_is_free(&system)?;
    Ok(system)
}
