//! What a search needs of a loop of either kind: a continuous look-alike for its scales, and quick values.

use super::estimate::Estimator;
use crate::trusted::algebra::{Number, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::objective::sampled_measurement;
use crate::trusted::kernel::sampled::{Function, LoopGain, Surroundings, count};
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::{Feedback, Loop, Measure, SampledLoop, Transfer, Wiring};

const TOLERANCE: f64 = 1e-5;
/// What one estimate may spend,
const BUDGET: u64 = 20_000_000;
/// and what the exact arithmetic before it costs.
const SETUP_COST: u64 = 10_000;

/// The loop itself or, for a sampled one, a loop with s for (z − 1)/h, which is much the same at low frequencies.
pub(crate) fn stand_in(feedback: &Feedback, work: &mut Work) -> Checked<Loop> {
    let sampled = match feedback {
        Feedback::Continuous(feedback) => return Ok((**feedback).clone()),
        Feedback::Sampled(sampled) => sampled,
    };
    let Surroundings { numerator, denominator, .. } =
        work.in_doubles(|work| Surroundings::new(sampled, work))?;
    let period = enclose_f64(&sampled.period);
    let first = denominator.0.iter().map(|(lag, _)| *lag).min().unwrap_or(0);
    let in_s = |function: &Function<f64>, half_samples: i32| {
        Quasi::new(function.0.iter().map(|(lag, poly)| Term {
            delay: Number::fraction(2 * (lag - first).max(0) as i32 + half_samples, 2) * &sampled.period,
            poly: poly.stretched(&period).map(|coefficient| Number::within(coefficient.centre(), 0)),
        }))
    };
    let plant = Transfer { numerator: in_s(&numerator, 1), denominator: in_s(&denominator, 0) };
    Ok(Loop { plant, controller: sampled.controller.clone(), wiring: Wiring::Direct, tuned: Vec::new() })
}

/// The loop with these values for its unknowns, unless they divide by zero.
pub(crate) fn with_values(feedback: &Feedback, values: &[f64]) -> Option<Feedback> {
    let values: Vec<Number> =
        values.iter().map(|value| Number::within(Interval::exactly(*value), 0)).collect();
    feedback.solved(&values)
}

fn roughly<T>(
    sampled: &SampledLoop,
    work: &mut Work,
    estimate: impl FnOnce(&LoopGain<f64>, &mut Work) -> Checked<T>,
) -> Option<T> {
    work.charge(SETUP_COST);
    work.lend_at_most(BUDGET, |work| {
        work.in_doubles_to(TOLERANCE, |work| estimate(&LoopGain::new(sampled, work)?, work))
    })
    .ok()
}

/// For a loop with every gain fixed.
pub(crate) fn seems_stable(feedback: &Feedback, work: &mut Work) -> bool {
    match feedback {
        Feedback::Continuous(feedback) => Estimator::of_gain(feedback.gain()).is_stable(work),
        Feedback::Sampled(sampled) => {
            roughly(sampled, work, count).is_some_and(|counted| counted.is_stable())
        }
    }
}

pub(crate) fn sampled_estimate(sampled: &SampledLoop, measure: Measure, work: &mut Work) -> Option<f64> {
    let found = roughly(sampled, work, |gain, work| sampled_measurement(sampled, gain, measure, work))?;
    Some(found.value.range.low.to_f64())
}
