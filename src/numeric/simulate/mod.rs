//! Time responses, in floating point and without a proof.

mod care;
mod figures;
mod flow;
mod sampled;
mod signal;
mod slow;
mod steps;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use care::Care;
pub(crate) use figures::Figure;
pub(crate) use signal::{Samples, Signal};

use super::in_z::Functions;
use crate::trusted::algebra::Quasi;
use crate::trusted::kernel::Checked;
use crate::trusted::model::{Entry, Loop, SampledLoop};

#[derive(Clone, Debug)]
pub(crate) struct StepResponse {
    pub(crate) until: f64,
    pub(crate) setpoint: Signal,
    /// There is none where the plant is not known apart from the controller.
    pub(crate) disturbance: Option<Signal>,
}

/// The response of a stable loop to a unit step, for as long as something happens. It takes its work from the budget.
pub(crate) fn response(feedback: &Loop, entry: Entry, care: Care, budget: &mut u64) -> Option<Signal> {
    let quotient = feedback.step_response(entry)?;
    Signal::of(&quotient.numerator, &quotient.denominator, None, care, budget)
}

impl StepResponse {
    /// The responses of a stable loop, up to the time `until` or else for as long as something happens.
    pub(crate) fn of(feedback: &Loop, until: Option<f64>, budget: &mut u64) -> Option<Self> {
        let mut respond = |above: &Quasi| {
            let granted = Care::Full.budget().min(*budget);
            let mut left = granted;
            let signal = Signal::of(above, &feedback.gain().closed(), until, Care::Full, &mut left);
            *budget -= granted - left;
            signal
        };
        let setpoint = respond(&feedback.step_response(Entry::Setpoint)?.numerator)?;
        let mut disturbance = None;
        if let Some(load) = feedback.load_path() {
            disturbance = Some(respond(&load)?);
        }
        Some(Self::new(setpoint, disturbance, until))
    }

    /// The same for a stable sampled loop, which has these functions.
    pub(crate) fn of_sampled(
        feedback: &SampledLoop,
        functions: &Functions,
        until: Option<f64>,
        budget: &mut u64,
    ) -> Checked<Self> {
        let (setpoint, disturbance) = sampled::responses(feedback, functions, budget)?;
        Ok(Self::new(setpoint, disturbance, until))
    }

    fn new(setpoint: Signal, disturbance: Option<Signal>, until: Option<f64>) -> Self {
        let longest = disturbance.iter().map(Signal::duration).fold(setpoint.duration(), f64::max);
        let until = until.unwrap_or_else(|| round_time(longest));
        Self { until, setpoint, disturbance }
    }
}

/// A time of two digits that is a little later. A response that takes no time gets 1.
pub(crate) fn round_time(time: f64) -> f64 {
    if time > 0.0 { format!("{:.1e}", 1.05 * time).parse().unwrap_or(time) } else { 1.0 }
}

/// An estimate with the digits that it deserves.
pub(crate) fn rounded(estimate: f64) -> f64 {
    format!("{estimate:.4e}").parse().unwrap_or(estimate)
}
