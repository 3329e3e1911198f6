//! The spec with recommended gains written into it.

use super::gains::Gains;
use super::system::{loop_of, with_gains};
use crate::trusted::algebra::Number;
use crate::trusted::kernel::Checked;
use crate::trusted::model::{Context, Problem, Source};

pub(crate) struct TunedSpec<'a> {
    pub(crate) problem: Problem,
    gains: &'a Gains,
    context: Context<'a>,
}

impl<'a> TunedSpec<'a> {
    pub(crate) fn new(context: &Context<'a>, gains: &'a Gains) -> Checked<Self> {
        gains.fit(loop_of(&context.problem.system)?)?;
        Ok(Self { problem: tuned_problem(context.problem.clone(), gains)?, gains, context: *context })
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context { problem: &self.problem, source: self, progress: self.context.progress }
    }
}

pub(crate) fn tuned_problem(problem: Problem, gains: &Gains) -> Checked<Problem> {
    let system = with_gains(problem.system, Some(gains))?;
    let structure = problem.structure.map(|structure| with_gains(structure, Some(gains))).transpose()?;
    Ok(Problem { system, structure, ..problem })
}

impl Source for TunedSpec<'_> {
    fn with_symbols(&self, symbols: &[String]) -> Option<Problem> {
        tuned_problem(self.context.with_symbols(symbols)?, self.gains).ok()
    }

    fn allows(&self, plant: &[(String, Number)], budget: &mut u64) -> bool {
        self.context.source.allows(plant, budget)
    }
}
