//! A problem with each of its numbers replaced.

use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::model::{
    Controller, Description, Dynamics, Form, Goal, Loop, Objective, Problem, Requirement, SetpointWeights,
    System, Transfer,
};

struct Rewriter<F>(F);

impl<F: FnMut(&Number) -> Number> Rewriter<F> {
    fn optional(&mut self, number: &Option<Number>) -> Option<Number> {
        number.as_ref().map(&mut self.0)
    }

    fn quasi(&mut self, function: &Quasi) -> Quasi {
        let term = |term: &Term| Term {
            delay: (self.0)(&term.delay),
            poly: Poly::new(term.poly.coefficients().iter().map(&mut self.0).collect()),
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
                Form::Parallel { filter: (self.0)(filter), has_derivative: *has_derivative }
            }
            Form::Standard { series, ti, td, n } => Form::Standard {
                series: *series,
                ti: self.optional(ti),
                td: (self.0)(td),
                n: self.optional(n),
            },
            Form::General(transfer) => Form::General(self.transfer(transfer)),
        };
        Controller {
            form,
            gains: controller.gains.iter().map(|(gain, value)| (*gain, self.optional(value))).collect(),
            weights: SetpointWeights {
                b: (self.0)(&controller.weights.b),
                c: (self.0)(&controller.weights.c),
            },
        }
    }

    fn goal(&mut self, goal: &Goal) -> Option<Goal> {
        Some(match goal {
            Goal::Stable | Goal::Margins | Goal::Measure(_) | Goal::DecayRate => goal.clone(),
            Goal::Require(it) => Goal::Require(Requirement { bound: (self.0)(&it.bound), ..it.clone() }),
            Goal::Roots { right_of } => Goal::Roots { right_of: self.optional(right_of) },
            Goal::StableDelays { up_to } => Goal::StableDelays { up_to: self.optional(up_to) },
            _ => return None,
        })
    }
}

impl Problem {
    /// Replaces the numbers, always in the same order. It serves problems that audit one known loop.
    pub(crate) fn rewritten(&self, replace: impl FnMut(&Number) -> Number) -> Option<Problem> {
        let mut rewriter = Rewriter(replace);
        let system = match self.system.as_continuous()? {
            System::Characteristic(delta) => System::Characteristic(rewriter.quasi(delta)),
            System::Loop(feedback) => System::Loop(Loop {
                plant: rewriter.transfer(&feedback.plant),
                controller: rewriter.controller(&feedback.controller),
                wiring: feedback.wiring.map(|part| Some(rewriter.transfer(part)))?,
                tuned: Vec::new(),
            }),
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
                system: Dynamics::Continuous(system),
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
