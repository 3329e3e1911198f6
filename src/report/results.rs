//! The results of a spec, as plain data.

use super::finding::Finding;
use crate::trusted::error::Warning;
use crate::trusted::language::SpecSource;
use crate::trusted::model::Problem;
use crate::trusted::statement::Status;

/// The results of a spec. It displays as the text report.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) source: SpecSource,
    pub(crate) problem: Problem,
    pub(crate) findings: Vec<Finding>,
    pub(crate) warnings: Vec<Warning>,
}

impl Report {
    /// The greatest status among the results.
    pub fn verdict(&self) -> Status {
        self.findings.iter().map(Finding::status).max().unwrap_or(Status::Proved)
    }

    /// One result for each objective, in the spec's order.
    pub fn results(&self) -> &[Finding] {
        &self.findings
    }
}
