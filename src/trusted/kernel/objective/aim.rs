//! What an optimum aims at, and which gains could do better.

use super::feasible::question;
use crate::trusted::algebra::{Decimal, Number, sign_of};
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::regions::{Demand, Question};
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure};
use crate::trusted::model::{Loop, Measure, Problem, Requirement, SetGoal, Target, Transfer};

/// What is to be optimized.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    pub(crate) maximize: bool,
    pub(crate) target: Target,
    pub(crate) weight: Option<&'a Transfer>,
}

impl Aim<'_> {
    /// A question that all gains pass which meet the requirements and do as well as the bound.
    pub(crate) fn question<'a>(self, space: &'a Space<'a>, bound: Option<&Decimal>) -> Checked<Question<'a>> {
        // No cell of gains is ruled out by its step response. Without those requirements, more gains pass.
        let requirements =
            space.context.problem.requirements().filter(|it| !matches!(it.measure, Measure::Step(_)));
        let mut question = question(space, &SetGoal::default(), requirements)?;
        if let Some(bound) = bound {
            let Target::Measure(measure) = self.target else {
                return Err(Failure::Hypothesis("a figure of the step response has no bound"));
            };
            let requirement = Requirement {
                measure,
                at_least: self.maximize,
                bound: bound.number(),
                written: String::new(),
            };
            question.demands.push(Demand { requirement, weight: self.weight.cloned(), is_nominal: true });
        }
        Ok(question)
    }

    /// A family that has a stable member for all gains that are stabilizing, meet the requirements and
    /// beat the bound.
    ///
    /// Proof: docs/theory/design.md#optima.
    pub(crate) fn candidates(self, problem: &Problem, feedback: &Loop, bound: Option<&Decimal>) -> Family {
        let free = feedback.controller.free();
        let floor = self.decay_floor(problem, bound);
        if free.len() == 1 {
            return Family::of(feedback, Some(&floor));
        }
        // Shifting s mixes the gains, so it would move a fixed one.
        if free.len() < feedback.controller.gains.len() {
            return Family::of(feedback, None);
        }
        // With every gain free the numerator is any polynomial of its degree, whatever the filter.
        let plain = feedback.under(feedback.controller.gains.clone()).controller;
        let shapes: Vec<_> = free.iter().map(|gain| plain.per_gain(*gain)).collect();
        Family::of(feedback, Some(&floor)).with_shapes(&shapes)
    }

    /// A decay rate that all those gains exceed.
    fn decay_floor(self, problem: &Problem, bound: Option<&Decimal>) -> Number {
        // A required rate may be met with equality, and the floor must be exceeded.
        let just_under_one = Number::fraction(999_999, 1_000_000);
        let mut floor = Number::ZERO;
        for requirement in problem.requirements() {
            if requirement.measure == Measure::DecayRate && requirement.at_least {
                floor = raised(floor, &requirement.bound * &just_under_one);
            }
        }
        let maximizes_decay = self.maximize && self.target == Target::Measure(Measure::DecayRate);
        if maximizes_decay && let Some(bound) = bound {
            floor = raised(floor, bound.number());
        }
        floor
    }
}

/// The rate if it is known to be higher than the floor. Either one is a floor.
fn raised(floor: Number, rate: Number) -> Number {
    if sign_of(&(&rate - &floor)) == Some(1) { rate } else { floor }
}
