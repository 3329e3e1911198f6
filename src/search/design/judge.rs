//! Estimates of how well values of the free gains do.

use super::evolve::Score;
use crate::kernel::objective::Aim;
use crate::kernel::{Interval, Work, near};
use crate::model::{Loop, Measure, Number, Requirement, Target};
use crate::search::estimate::Estimator;
use crate::simulate::{Care, Setpoint, horizon};

/// Recommended gains stay stable when each changes by this share.
pub(super) const CLEARANCE: f64 = 2e-4;
const UNSTABLE: f64 = 1e9;

pub(super) struct Judge<'a> {
    /// The nominal loop, and then other plants of the box.
    pub(super) loops: Vec<Loop>,
    pub(super) requirements: Vec<&'a Requirement>,
    pub(super) aim: Aim<'a>,
    /// For each free gain, how large it is across the stabilizing set.
    pub(super) sizes: Vec<f64>,
}

fn allowance() -> Work {
    Work::rough(1e-4, u64::MAX)
}

pub(super) fn tuned(feedback: &Loop, values: &[f64]) -> Loop {
    let free = feedback.controller.free().into_iter().zip(values);
    feedback.with(free.fold(feedback.controller.clone(), |so_far, (gain, value)| {
        so_far.with(gain, Some(Number::within(Interval::exactly(*value), 0)))
    }))
}

fn measured(feedback: &Loop, measure: Measure, aim: Option<Aim>) -> Option<f64> {
    match measure {
        Measure::Gain(gain) => {
            Some(feedback.controller.parallel().value(gain).map_or(0.0, |value| near(value).middle()))
        }
        _ => {
            Estimator::new(feedback.gain(), &mut allowance()).measure(measure, aim.and_then(|aim| aim.weight))
        }
    }
}

pub(super) fn is_stable(feedback: &Loop, values: &[f64]) -> bool {
    Estimator::new(tuned(feedback, values).gain(), &mut allowance()).is_stable()
}

impl Judge<'_> {
    /// Whether the loop stays stable when each gain in turn changes by a share of itself and of its size.
    pub(super) fn is_clear_of_the_edge(&self, values: &[f64], share: f64) -> bool {
        let changed = |(gain, sign): (usize, f64)| {
            let mut values = values.to_vec();
            values[gain] += sign * share * (values[gain].abs() + 0.02 * self.sizes[gain]);
            values
        };
        let mut changes = (0..values.len()).flat_map(|gain| [(gain, 1.0), (gain, -1.0)]).map(changed);
        changes.all(|values| self.loops.iter().all(|feedback| is_stable(feedback, &values)))
    }

    pub(super) fn value(&self, values: &[f64], care: Care) -> Option<f64> {
        let feedback = tuned(&self.loops[0], values);
        match self.aim.target {
            Target::Measure(measure) => measured(&feedback, measure, Some(self.aim)),
            figure => Setpoint::of(
                &feedback,
                horizon(&feedback, measured(&feedback, Measure::DecayRate, None)?),
                care,
            )?
            .figure(figure),
        }
    }

    /// `caution` is the share by which each requirement is to be met with room to spare.
    pub(super) fn score(&self, values: &[f64], caution: f64, clearance: f64) -> Score {
        let is_within_reach = values.iter().zip(&self.sizes).all(|(value, size)| value.abs() < 1000.0 * size);
        let unstable =
            self.loops.iter().filter(|feedback| !is_within_reach || !is_stable(feedback, values)).count();
        if unstable > 0 || !self.is_clear_of_the_edge(values, clearance) {
            return (UNSTABLE * (1 + unstable) as f64, 0.0);
        }
        let mut shortfall = 0.0;
        for feedback in self.loops.iter().map(|feedback| tuned(feedback, values)) {
            for requirement in &self.requirements {
                let (bound, side) =
                    (near(&requirement.bound).middle(), if requirement.at_least { 1.0 } else { -1.0 });
                let room = measured(&feedback, requirement.measure, None)
                    .map(|value| side * (value - bound) / if bound == 0.0 { 1.0 } else { bound.abs() });
                // A measure that sits exactly on its bound, as a peak of 1 does, has no room to give.
                let is_pinned = room.is_some_and(|room| room.abs() < 1e-12);
                shortfall +=
                    if is_pinned { 0.0 } else { room.map_or(1.0, |room| (caution - room).clamp(0.0, 1e6)) };
            }
        }
        if shortfall > 0.0 {
            return (shortfall, 0.0);
        }
        (
            0.0,
            self.value(values, Care::Rough)
                .map_or(f64::MAX, |value| if self.aim.maximize { -value } else { value }),
        )
    }
}
