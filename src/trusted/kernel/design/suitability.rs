//! The loops for which roots can be placed.

use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Gain, Loop};

/// Whether it is a P, PI, PD or PID with free gains and no filter, on a rational function times a delay.
pub(super) fn leaves_every_gain_free(feedback: &Loop) -> bool {
    let Loop { plant, controller, .. } = feedback;
    plant.numerator.terms().len() == 1
        && plant.denominator.polynomial().is_some()
        && controller.has(Gain::Kp)
        && controller.free().len() == controller.gains.len()
        && controller.filter().is_zero()
}
