//! A spec, from its text to its report.

use super::solve;
use crate::report::{Finding, Report};
use crate::trusted::error::Error;
use crate::trusted::language::{SpecSource, decode};
use crate::trusted::model::{Context, Problem};
use crate::trusted::statement::warnings;

/// A loop and what to find out about it, in the `.pid` language.
#[derive(Clone, Debug)]
pub struct Spec {
    pub(crate) source: SpecSource,
    /// Whether a warning is bad input.
    pub(crate) is_strict: bool,
}

impl Spec {
    /// Reads a spec. Mistakes that depend on its numbers show when it is run.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self { source: SpecSource::parse(text)?, is_strict: false })
    }

    /// Reads a spec that is saved as UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::parse(&decode(bytes)?)
    }

    /// Gives an `input` its value, or overrides a `let`. The value is an expression, such as `90 sec`.
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        let set = &mut self.source.set;
        set.retain(|(known, _)| known != name);
        set.push((name.to_owned(), value.to_owned()));
        set.sort();
        self
    }

    /// Answers each objective.
    pub fn run(&self) -> Result<Report, Error> {
        self.run_with_progress(&drop)
    }

    /// The same, and tells `progress` what share of a box is done.
    pub(crate) fn run_with_progress(&self, progress: &(dyn Fn(f64) + Sync)) -> Result<Report, Error> {
        let problem = self.source.problem()?;
        let refused = problem.warnings.iter().find(|warning| warning.is_always_strict || self.is_strict);
        if let Some(warning) = refused {
            return Err(warning.error.clone());
        }
        let findings = solve::all(&Context { progress, ..self.source.context(&problem) });
        self.report(problem, findings)
    }

    /// The report of these findings, with the warnings that they call for.
    pub(crate) fn report(&self, problem: Problem, findings: Vec<Finding>) -> Result<Report, Error> {
        let mut report = Report { source: self.source.clone(), problem, findings, warnings: Vec::new() };
        let statements = report.findings.iter().filter_map(Finding::statement);
        let about_results =
            warnings::of_results(self.source.text(), &report.problem, statements, report.verdict());
        if self.is_strict
            && let Some(warning) = about_results.first()
        {
            return Err(warning.error.clone());
        }
        report.warnings = [report.problem.warnings.clone(), about_results].concat();
        Ok(report)
    }
}
