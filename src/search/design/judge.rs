//! Estimates of how well values of the free gains do.

use super::evolve::Score;
use crate::numeric::simulate::{self, Care};
use crate::search::estimate::Estimator;
use crate::search::stand_in::{sampled_estimate, seems_stable, with_values};
use crate::search::step;
use crate::trusted::algebra::enclose_f64;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::objective::Aim;
use crate::trusted::model::{
    Channel, Entry, Feedback, Loop, Measure, Requirement, Target, Transfer, Tunable,
};

/// Recommended gains stay stable when each changes by this share.
pub(super) const CLEARANCE: f64 = 2e-4;
const UNSTABLE: f64 = 1e9;

pub(super) struct Judge<'a> {
    /// The nominal loop, and then other plants of the box.
    pub(super) loops: Vec<Feedback>,
    pub(super) requirements: Vec<&'a Requirement>,
    pub(super) aim: Aim<'a>,
    /// For each free gain, the least size at which it matters to the loop.
    pub(super) floors: Vec<f64>,
    /// For each free gain, the size beyond which the search does not follow it.
    pub(super) reaches: Vec<f64>,
    /// For each unknown, its least and its greatest value.
    pub(super) limits: Vec<[f64; 2]>,
}

/// How much room a choice must leave.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The share by which each requirement is met.
    pub(super) caution: f64,
    /// The share by which each gain can change without losing stability.
    pub(super) clearance: f64,
}

/// The loop with these values for its unknowns. Where they divide by zero it stays as it is, which no count accepts.
pub(super) fn tuned(feedback: &Feedback, values: &[f64]) -> Feedback {
    with_values(feedback, values).unwrap_or_else(|| feedback.clone())
}

/// Multiplying a loop out is work that no rule charges for.
fn estimator(channel: Channel, work: &mut Work) -> Estimator {
    let gain = &channel.gain;
    let numbers = gain.numerator.numbers().chain(gain.denominator.numbers()).count() as u64;
    work.charge(500 + 150 * numbers);
    Estimator { channel }
}

fn simulated(feedback: &Loop, figure: Target, care: Care, work: &mut Work) -> Option<f64> {
    let entry = if let Target::Step(figure) = figure { figure.entry() } else { Entry::Setpoint };
    let response = work.lend_at_most(care.budget().min(work.budget / 2), |work| {
        simulate::response(feedback, entry, care, &mut work.budget)
    })?;
    response.figure(figure, response.duration()).value()
}

fn measured(
    feedback: &Feedback,
    measure: Measure,
    weight: Option<&Transfer>,
    work: &mut Work,
) -> Option<f64> {
    match (measure, feedback) {
        (Measure::Gain(gain), _) => Some(
            feedback.controller().parallel().value(gain).map_or(0.0, |value| enclose_f64(value).middle()),
        ),
        (Measure::Step(figure), Feedback::Continuous(feedback)) => {
            simulated(feedback, Target::Step(figure), Care::Rough, work)
        }
        (Measure::Step(figure), Feedback::Sampled(_)) => {
            Some(step::estimate(&feedback.clone().into(), figure, work).ok()??.middle())
        }
        (_, Feedback::Continuous(feedback)) => {
            estimator(feedback.channel(measure)?, work).measure(measure, weight, work)
        }
        (_, Feedback::Sampled(sampled)) => sampled_estimate(sampled, measure, work),
    }
}

pub(super) fn is_stable(feedback: &Feedback, values: &[f64], work: &mut Work) -> bool {
    match tuned(feedback, values) {
        Feedback::Continuous(feedback) => estimator(Channel::of_gain(feedback.gain()), work).is_stable(work),
        sampled @ Feedback::Sampled(_) => seems_stable(&sampled, work),
    }
}

impl Judge<'_> {
    /// Whether the loop stays stable when each gain in turn changes by a share of itself and of its floor.
    pub(super) fn is_clear_of_the_edge(&self, values: &[f64], share: f64, work: &mut Work) -> bool {
        for gain in 0..values.len() {
            for sign in [1.0, -1.0] {
                let mut changed = values.to_vec();
                changed[gain] += sign * share * (values[gain].abs() + self.floors[gain]);
                changed[gain] = changed[gain].clamp(self.limits[gain][0], self.limits[gain][1]);
                if !self.loops.iter().all(|feedback| is_stable(feedback, &changed, work)) {
                    return false;
                }
            }
        }
        true
    }

    pub(super) fn value(&self, values: &[f64], care: Care, work: &mut Work) -> Option<f64> {
        let feedback = tuned(&self.loops[0], values);
        let Target::Measure(measure) = self.aim.target else {
            return simulated(feedback.as_continuous()?, self.aim.target, care, work);
        };
        measured(&feedback, measure, self.aim.weight, work)
    }

    /// The sum of the shares by which the requirements lack their room.
    fn shortfall(&self, requirements: &[&Requirement], values: &[f64], caution: f64, work: &mut Work) -> f64 {
        let mut shortfall = 0.0;
        for feedback in self.loops.iter().map(|feedback| tuned(feedback, values)) {
            for requirement in requirements {
                let bound = enclose_f64(&requirement.bound).middle();
                let side = if requirement.at_least { 1.0 } else { -1.0 };
                let Some(value) = measured(&feedback, requirement.measure, None, work) else {
                    shortfall += 1.0;
                    continue;
                };
                // A bound of 0 has no size to take a share of.
                let room =
                    if bound == 0.0 { (side * value).signum() } else { side * (value - bound) / bound.abs() };
                // A measure that sits exactly on its bound, as a peak of 1 does, has no room to give.
                let is_pinned = room.abs() < 1e-12 || value == bound;
                // A gain's own bound is met exactly, whatever the box.
                let caution = if matches!(requirement.measure, Measure::Gain(_)) { 1e-9 } else { caution };
                if !is_pinned {
                    shortfall += (caution - room).clamp(0.0, 1e6);
                }
            }
        }
        shortfall
    }

    /// Whether the values seem to meet the requirements on the step response, which no tree of cells looks at.
    pub(super) fn responds_as_required(&self, values: &[f64], work: &mut Work) -> bool {
        let on_the_response =
            self.requirements.iter().copied().filter(|it| matches!(it.measure, Measure::Step(_)));
        self.shortfall(&on_the_response.collect::<Vec<_>>(), values, 0.0, work) == 0.0
    }

    pub(super) fn score(&self, values: &[f64], room: Room, work: &mut Work) -> Score {
        let is_within_reach = values.iter().zip(&self.reaches).all(|(value, reach)| value.abs() < *reach)
            && values.iter().zip(&self.limits).all(|(value, [low, high])| (low..=high).contains(&value));
        let unstable = self
            .loops
            .iter()
            .filter(|feedback| !is_within_reach || !is_stable(feedback, values, work))
            .count();
        if unstable > 0 {
            return (UNSTABLE * (1 + unstable) as f64, 0.0);
        }
        let shortfall = self.shortfall(&self.requirements, values, room.caution, work);
        if shortfall > 0.0 {
            return (shortfall, 0.0);
        }
        if !self.is_clear_of_the_edge(values, room.clearance, work) {
            return (UNSTABLE, 0.0);
        }
        let value = self.value(values, Care::Rough, work);
        (0.0, value.map_or(f64::MAX, |value| if self.aim.maximize { -value } else { value }))
    }
}
