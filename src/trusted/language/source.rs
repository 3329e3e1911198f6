//! All that a loop comes from: a spec's text, and the values that are set for it.

use std::sync::Arc;

use super::suitability::check_objectives;
use super::syntax::Syntax;
use crate::trusted::algebra::Number;
use crate::trusted::error::Error;
use crate::trusted::model::{Context, Goal, Problem, Source};

#[derive(Clone, Debug)]
pub(crate) struct SpecSource {
    pub(crate) syntax: Arc<Syntax>,
    /// The names and expressions of `--set`.
    pub(crate) set: Vec<(String, String)>,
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
        Ok(problem)
    }

    /// Refuses a spec that cannot be built with the names that an objective keeps as symbols.
    fn check_symbols(&self, problem: &Problem) -> Result<(), Error> {
        for objective in &problem.objectives {
            if let Goal::Derivation { symbols } = &objective.goal {
                self.syntax.build(&self.set, symbols)?;
            }
            if let Goal::Sensitivity { to } = &objective.goal {
                self.syntax.build(&self.set, std::slice::from_ref(to))?;
            }
        }
        let ranging = problem.uncertain.iter().filter(|it| it.is_ranging());
        let names: Vec<String> = ranging.map(|it| it.name.clone()).collect();
        let lacks_a_structure = !names.is_empty() && problem.structure.is_none();
        if lacks_a_structure && problem.objectives.iter().any(|objective| objective.goal.is_about_the_box()) {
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
