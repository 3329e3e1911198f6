//! A problem with each of its numbers replaced.

use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::model::{
    Controller, Description, Discrete, Dynamics, Form, Goal, Loop, Objective, Problem, Requirement,
    SampledLoop, SetpointWeights, System, Transfer,
};

/// What a number is to its loop.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The sample time or a delay of a sampled loop. No enclosure shows that their ratio is whole.
    Timing,
    Other,
}

struct Rewriter<F> {
    replace: F,
    of_delays: Role,
}

impl<F: FnMut(&Number, Role) -> Number> Rewriter<F> {
    fn number(&mut self, number: &Number) -> Number {
        (self.replace)(number, Role::Other)
    }

    fn optional(&mut self, number: &Option<Number>) -> Option<Number> {
        number.as_ref().map(|number| self.number(number))
    }

    fn quasi(&mut self, function: &Quasi) -> Quasi {
        let term = |term: &Term| Term {
            delay: (self.replace)(&term.delay, self.of_delays),
            poly: Poly::new(term.poly.coefficients().iter().map(|number| self.number(number)).collect()),
        };
        Quasi::new(function.terms().iter().map(term))
    }

    fn transfer(&mut self, transfer: &Transfer) -> Transfer {
        Transfer {
            numerator: self.quasi(&transfer.numerator),
            denominator: self.quasi(&transfer.denominator),
        }
    }

    fn controller(&mut self, controller: &Controller) -> Controller {
        let form = match &controller.form {
            Form::Parallel { filter, has_derivative } => {
                Form::Parallel { filter: self.number(filter), has_derivative: *has_derivative }
            }
            Form::Standard { series, ti, td, n } => Form::Standard {
                series: *series,
                ti: self.optional(ti),
                td: self.number(td),
                n: self.optional(n),
            },
            Form::General(transfer) => Form::General(self.transfer(transfer)),
        };
        Controller {
            form,
            gains: controller.gains.iter().map(|(gain, value)| (*gain, self.optional(value))).collect(),
            weights: SetpointWeights {
                b: self.number(&controller.weights.b),
                c: self.number(&controller.weights.c),
            },
        }
    }

    fn continuous(&mut self, system: &System) -> Option<System> {
        Some(match system {
            System::Characteristic(delta) => System::Characteristic(self.quasi(delta)),
            System::Loop(feedback) => System::Loop(Loop {
                plant: self.transfer(&feedback.plant),
                controller: self.controller(&feedback.controller),
                wiring: feedback.wiring.map(|part| Some(self.transfer(part)))?,
                tuned: Vec::new(),
            }),
        })
    }

    /// It takes a form around parts in s. What a part in z does at z = 1 only exact numbers show.
    fn sampled(&mut self, feedback: &SampledLoop) -> Option<SampledLoop> {
        let in_z = [&feedback.factor, &feedback.plant_in_z, &feedback.sensor_in_z];
        if in_z.iter().any(|part| **part != Discrete::one()) {
            return None;
        }
        self.of_delays = Role::Timing;
        Some(SampledLoop {
            period: (self.replace)(&feedback.period, Role::Timing),
            controller: self.controller(&feedback.controller),
            plant_in_s: self.transfer(&feedback.plant_in_s),
            sensor_in_s: self.transfer(&feedback.sensor_in_s),
            ..feedback.clone()
        })
    }

    fn goal(&mut self, goal: &Goal) -> Option<Goal> {
        Some(match goal {
            Goal::Stable | Goal::Margins | Goal::Measure(_) | Goal::DecayRate => goal.clone(),
            Goal::Require(it) => Goal::Require(Requirement { bound: self.number(&it.bound), ..it.clone() }),
            Goal::Roots { right_of } => Goal::Roots { right_of: self.optional(right_of) },
            Goal::StableDelays { .. } if self.of_delays == Role::Timing => return None,
            Goal::StableDelays { up_to } => Goal::StableDelays { up_to: self.optional(up_to) },
            _ => return None,
        })
    }
}

impl Problem {
    /// Replaces the numbers, always in the same order. It serves problems that audit one known loop.
    pub(super) fn rewritten(&self, replace: impl FnMut(&Number, Role) -> Number) -> Option<Problem> {
        let mut rewriter = Rewriter { replace, of_delays: Role::Other };
        let system = match &self.system {
            Dynamics::Continuous(system) => Dynamics::Continuous(rewriter.continuous(system)?),
            Dynamics::Sampled(feedback) => Dynamics::Sampled(Box::new(rewriter.sampled(feedback)?)),
        };
        let objectives = self
            .objectives
            .iter()
            .map(|it| Some(Objective { goal: rewriter.goal(&it.goal)?, span: it.span.clone(), ..*it }))
            .collect::<Option<_>>()?;
        let Self { title, time_unit, tolerance, approximated, .. } = self;
        let (title, tolerance) = (title.clone(), tolerance.clone());
        (self.uncertain.is_empty() && self.doubts.is_empty() && self.system.unknowns().is_empty()).then(
            || Problem {
                title,
                time_unit: *time_unit,
                tolerance,
                values: Vec::new(),
                uncertain: Vec::new(),
                system,
                structure: None,
                description: Description::default(),
                doubts: Vec::new(),
                warnings: Vec::new(),
                subject: self.subject.clone(),
                approximated: *approximated,
                objectives,
            },
        )
    }
}
