//! All that a loop comes from: a spec's text, and the values that are set for it.

use std::sync::Arc;

use super::refusal::Refusal;
use super::syntax::Syntax;
use super::{sampled_suitability, suitability};
use crate::trusted::algebra::Number;
use crate::trusted::error::Error;
use crate::trusted::model::{Context, Dynamics, Goal, Problem, Source};

#[derive(Clone, Debug)]
pub(crate) struct SpecSource {
    pub(crate) syntax: Arc<Syntax>,
    /// The names and expressions of `--set`.
    pub(crate) set: Vec<(String, String)>,
}

/// Refuses the first objective that does not suit the loop, at its line of the `text`.
pub(crate) fn check_objectives(text: &str, problem: &Problem) -> Result<(), Error> {
    for objective in &problem.objectives {
        let verdict = match &problem.system {
            Dynamics::Continuous(system) => suitability::suits(objective, system, problem),
            Dynamics::Sampled(sampled) => sampled_suitability::suits(objective, sampled, problem),
        };
        if let Err(Refusal { message, help }) = verdict {
            return Err(Error::at(text, objective.span.clone(), message).with_help(help));
        }
    }
    Ok(())
}

impl SpecSource {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self { syntax: Arc::new(Syntax::parse(text)?), set: Vec::new() })
    }

    pub(crate) fn text(&self) -> &str {
        self.syntax.text()
    }

    /// The nominal problem, once each objective is known to suit the loop.
    pub(crate) fn problem(&self) -> Result<Problem, Error> {
        let problem = self.syntax.build(&self.set, &[])?;
        check_objectives(self.text(), &problem)?;
        self.check_symbols(&problem)?;
        self.check_structure(&problem)?;
        Ok(problem)
    }

    /// Refuses a spec that cannot be built with the names that an objective keeps as symbols.
    fn check_symbols(&self, problem: &Problem) -> Result<(), Error> {
        for objective in &problem.objectives {
            let symbols = match &objective.goal {
                Goal::Derivation { symbols } => symbols,
                Goal::Sensitivity { to } => std::slice::from_ref(to),
                Goal::Stable
                | Goal::Require(_)
                | Goal::Interlacing { .. }
                | Goal::StabilizingSet(_)
                | Goal::Region(_)
                | Goal::Margins
                | Goal::Measure(_)
                | Goal::StableDelays { .. }
                | Goal::Roots { .. }
                | Goal::RootsOutside { .. }
                | Goal::DecayRate
                | Goal::Placement { .. }
                | Goal::Mid
                | Goal::RealRoots
                | Goal::StepResponse { .. }
                | Goal::Tunings { .. }
                | Goal::Optimum { .. } => continue,
            };
            self.syntax.build(&self.set, symbols)?;
        }
        Ok(())
    }

    /// Gives the reason why a box has no structure, if an objective needs one.
    fn check_structure(&self, problem: &Problem) -> Result<(), Error> {
        let ranging = problem.uncertain.iter().filter(|range| range.is_ranging());
        let names: Vec<String> = ranging.map(|range| range.name.clone()).collect();
        let lacks_a_structure = !names.is_empty() && problem.structure.is_none();
        let needs_one = problem.objectives.iter().any(|objective| objective.goal.is_about_the_box());
        if lacks_a_structure && needs_one {
            self.syntax.build(&self.set, &names)?;
        }
        Ok(())
    }

    /// What the kernel works in, for a problem of this spec.
    pub(crate) fn context<'a>(&'a self, problem: &'a Problem) -> Context<'a> {
        Context { problem, source: self, progress: &drop }
    }
}

impl Source for SpecSource {
    fn with_symbols(&self, symbols: &[String]) -> Option<Problem> {
        self.syntax.build(&self.set, symbols).ok()
    }

    fn allows(&self, plant: &[(String, Number)], budget: &mut u64) -> bool {
        self.syntax.allows(&self.set, plant, budget)
    }
}
