//! A spec, from its text to its report.

use std::sync::Arc;

use crate::error::Error;
use crate::language::{Syntax, decode};
use crate::model::{Context, Number, Problem, Source};
use crate::report::{Finding, Report};
use crate::{solve, suitability, warnings};

/// A loop and what to find out about it, in the `.pid` language.
#[derive(Clone, Debug)]
pub struct Spec {
    pub(crate) syntax: Arc<Syntax>,
    pub(crate) set: Vec<(String, String)>,
    /// Whether a warning is bad input.
    pub(crate) is_strict: bool,
    /// Shows in percent how far the work on a box has come.
    pub(crate) progress: Option<indicatif::ProgressBar>,
}

impl Spec {
    /// Reads a spec. Mistakes that depend on its numbers show when it is run.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self { syntax: Arc::new(Syntax::parse(text)?), set: Vec::new(), is_strict: false, progress: None })
    }

    /// Reads a spec that is saved as UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::parse(&decode(bytes)?)
    }

    /// Gives an `input` its value, or overrides a `let`. The value is an expression, such as `90 sec`.
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.set.retain(|(known, _)| known != name);
        self.set.push((name.to_owned(), value.to_owned()));
        self.set.sort();
        self
    }

    /// Answers each objective.
    pub fn run(&self) -> Result<Report, Error> {
        let problem = self.problem()?;
        let refused = problem.warnings.iter().find(|warning| warning.is_always_strict || self.is_strict);
        if let Some(warning) = refused {
            return Err(warning.error.clone());
        }
        let findings = self.in_context(&problem, solve::all);
        self.report(problem, findings)
    }

    /// The report of these findings, with the warnings that they call for.
    pub(crate) fn report(&self, problem: Problem, findings: Vec<Finding>) -> Result<Report, Error> {
        let mut report = Report { spec: self.clone(), problem, findings, warnings: Vec::new() };
        let about_results =
            warnings::of_results(self.syntax.text(), &report.problem, &report.findings, report.verdict());
        if let Some(warning) = about_results.first().filter(|_| self.is_strict) {
            return Err(warning.error.clone());
        }
        report.warnings = [report.problem.warnings.clone(), about_results].concat();
        Ok(report)
    }

    /// The nominal problem, once each objective is known to suit the loop.
    pub(crate) fn problem(&self) -> Result<Problem, Error> {
        let problem = self.syntax.build(&self.set, &[])?;
        suitability::check(self, &problem)?;
        Ok(problem)
    }

    pub(crate) fn in_context<T>(&self, problem: &Problem, action: impl FnOnce(&Context) -> T) -> T {
        let progress =
            |share: f64| self.progress.iter().for_each(|bar| bar.set_position((100.0 * share) as u64));
        action(&Context { problem, source: self, progress: &progress })
    }
}

impl Source for Spec {
    fn with_symbols(&self, symbols: &[String]) -> Option<Problem> {
        self.syntax.build(&self.set, symbols).ok()
    }

    fn allows(&self, plant: &[(String, Number)], budget: &mut u64) -> bool {
        self.syntax.allows(&self.set, plant, budget)
    }
}
