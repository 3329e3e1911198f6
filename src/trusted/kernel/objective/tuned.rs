//! The spec with recommended gains written into it.

use super::gains::Gains;
use crate::trusted::algebra::Number;
use crate::trusted::kernel::{Checked, Failure};
use crate::trusted::model::{Context, Dynamics, Problem, Source, System};

pub(crate) struct TunedSpec<'a> {
    pub(crate) problem: Problem,
    gains: &'a Gains,
    context: Context<'a>,
}

impl<'a> TunedSpec<'a> {
    pub(crate) fn new(context: &Context<'a>, gains: &'a Gains) -> Checked<Self> {
        gains.fit(&context.problem.system.with_a_controller()?)?;
        Ok(Self { problem: tuned_problem(context.problem.clone(), gains)?, gains, context: *context })
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context { problem: &self.problem, source: self, progress: self.context.progress }
    }
}

fn tuned_problem(problem: Problem, gains: &Gains) -> Checked<Problem> {
    let tuned = |dynamics: &Dynamics| -> Checked<Dynamics> {
        let feedback = dynamics.with_a_controller()?;
        let solved = feedback.solved(&gains.of_unknowns(&feedback)?);
        solved.map(Dynamics::from).ok_or(Failure::Hypothesis("the gains divide by zero"))
    };
    let system = tuned(&problem.system)?;
    let structure = problem.structure.as_ref().map(tuned).transpose()?;
    Ok(Problem { system, structure, ..problem })
}

impl Source for TunedSpec<'_> {
    fn with_symbols(&self, symbols: &[String]) -> Option<Problem> {
        let mut problem = self.context.with_symbols(symbols)?;
        let mut digits = Vec::new();
        for system in [&mut problem.system].into_iter().chain(&mut problem.structure) {
            let Dynamics::Continuous(System::Loop(feedback)) = system else { continue };
            for range in &feedback.tuned {
                digits.push((range.name.clone(), self.gains.by_name(&range.name)?.number()));
            }
            // A tuned name that is asked for stays a symbol, and its digits are its nominal value.
            feedback.tuned.retain(|range| !symbols.contains(&range.name));
        }
        for value in &mut problem.values {
            *value = value.substituted(&digits)?;
        }
        tuned_problem(problem, self.gains).ok()
    }

    fn allows(&self, plant: &[(String, Number)], budget: &mut u64) -> bool {
        self.context.source.allows(plant, budget)
    }
}
