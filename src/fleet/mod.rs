//! One spec, run for each row of a table.

pub(crate) mod digest;
mod histogram;
pub(crate) mod page;
mod rewrite;
pub(crate) mod sheet;
pub(crate) mod summary;
mod template;
mod trial;

use std::borrow::Cow;

use crate::report::{Report, json};
use crate::run::{Spec, at_first_precision};
use crate::table::{Layout, Record, cell};
use crate::trusted::error::{Error, Warning};
use crate::trusted::language::check_objectives;
use crate::trusted::model::Measure;
use crate::trusted::notation::digits;
use crate::trusted::statement::Status;
use digest::{Digest, measures_of};
use template::Template;

const TAG_NAMES: [&str; 4] = ["tag", "name", "loop", "id"];

pub(crate) struct Auditor {
    pub(crate) spec: Spec,
    pub(crate) layout: Layout,
    /// The measures that the spec gives for each loop.
    pub(crate) measures: Vec<Measure>,
    /// What holds of the spec whatever its inputs are, and so is said once.
    pub(crate) warnings: Vec<Warning>,
    inputs: Vec<String>,
    template: Option<Template>,
    tag: Option<usize>,
    /// Each column's name as the start of a JSON field. Repeated and missing names get the column's number.
    keys: Vec<String>,
}

impl Auditor {
    /// It is an error if the spec is wrong whatever its inputs are. With `exactly`, every row is worked
    /// out in full, as a certificate needs.
    pub(crate) fn new(spec: Spec, layout: Layout, exactly: bool) -> Result<Self, Error> {
        let inputs = spec.source.syntax.inputs();
        let generic = spec.source.syntax.build(&[], &inputs).ok();
        trial::check_spec(&spec, &layout.sample)?;
        let compiled = spec
            .source
            .syntax
            .compile()
            .filter(|(problem, _)| check_objectives(spec.source.text(), problem).is_ok());
        // A spec that cannot be built with symbols still shows its objectives with any values that fit.
        let with_ones = || {
            spec.source
                .syntax
                .build(&inputs.iter().map(|name| (name.clone(), "1".into())).collect::<Vec<_>>(), &[])
        };
        let typical = generic.map_or_else(with_ones, Ok).ok();
        let measures =
            typical.as_ref().map(|problem| measures_of(problem.objectives.iter().map(|it| &it.goal)));
        let warnings = typical.map(|problem| problem.warnings).unwrap_or_default();
        if let Some(refused) = warnings.iter().find(|warning| warning.is_always_strict || spec.is_strict) {
            return Err(refused.error.clone());
        }
        let others = || (0..layout.names.len()).filter(|column| !layout.inputs.contains(column));
        let tag = TAG_NAMES
            .iter()
            .find_map(|name| others().find(|column| layout.names[*column].eq_ignore_ascii_case(name)));
        let mut seen = std::collections::HashSet::new();
        let key = |(column, name): (usize, &String)| {
            let name = if name.is_empty() || !seen.insert(name.clone()) {
                format!("{name} (column {})", column + 1).trim().to_owned()
            } else {
                name.clone()
            };
            format!("{}:", serde_json::Value::from(name))
        };
        Ok(Self {
            template: compiled
                .filter(|_| !exactly)
                .and_then(|(problem, guards)| Template::new(problem, &guards, &spec)),
            tag: tag.or_else(|| others().find(|column| !layout.names[*column].is_empty())),
            keys: layout.names.iter().enumerate().map(key).collect(),
            measures: measures.unwrap_or_default(),
            warnings,
            inputs,
            layout,
            spec,
        })
    }

    fn values<'a>(&self, record: &'a Record) -> Result<Vec<Cow<'a, str>>, Error> {
        let width = self.layout.names.len();
        if let Some(flaw) = record.flaw {
            return Err(Error::in_table(record.line, Some(flaw.column), flaw.why));
        }
        if record.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let hint = if self.layout.separator == b',' { "; a decimal comma needs quotes here" } else { "" };
            return Err(Error::in_table(
                record.line,
                Some(width + 1),
                format!("the row has more cells than the header's {width}{hint}"),
            ));
        }
        let value = |column: &usize| {
            let cell = record.cells.get(*column).map_or("", String::as_str);
            cell::value(cell, self.layout.marks[*column]).map_err(|why| {
                Error::in_table(
                    record.line,
                    Some(column + 1),
                    format!("{}: {why}", self.layout.names[*column]),
                )
            })
        };
        self.layout.inputs.iter().map(value).collect()
    }

    /// An error of the spec, placed at the cell that it most likely comes from.
    fn blamed(&self, error: &Error, line: usize, values: &[Cow<str>]) -> Error {
        let words = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_owned).collect::<Vec<_>>()
        };
        let named = [words(error.underlined()), words(error.message())].concat();
        let input = named.iter().rev().find_map(|word| self.inputs.iter().position(|input| input == word));
        let input = trial::culprit(&self.spec, &self.inputs, values, error).or(input);
        let place = error.line().map_or(String::new(), |line| format!(" (line {line} of the spec)"));
        let blamed = Error::in_table(
            line,
            input.map(|input| self.layout.inputs[input] + 1),
            format!("{}{place}", error.message().replace("--set ", "")),
        );
        error.help().into_iter().fold(blamed, Error::with_help)
    }

    pub(crate) fn run(&self, record: &Record) -> Result<Report, Error> {
        let values = self.values(record)?;
        let quick =
            self.template.as_ref().and_then(|template| template.filled(&values)).and_then(|problem| {
                let findings = at_first_precision(&problem, &self.spec.source)?;
                Some(self.spec.report(problem, findings))
            });
        let exact = || {
            self.inputs
                .iter()
                .zip(&values)
                .fold(self.spec.clone(), |spec, (name, value)| spec.set(name, value))
                .run()
        };
        quick.unwrap_or_else(exact).map_err(|error| self.blamed(&error, record.line, &values))
    }

    pub(crate) fn tag(&self, row: usize, record: &Record) -> String {
        self.tag
            .and_then(|column| record.cells.get(column))
            .filter(|tag| !tag.is_empty())
            .map_or_else(|| format!("row {row}"), String::clone)
    }

    pub(crate) fn digest(&self, row: usize, record: &Record, outcome: &Result<Report, Error>) -> Digest {
        Digest::new(row, self.tag(row, record), outcome, &self.measures)
    }

    /// The row's report on one line.
    pub(crate) fn json(&self, row: usize, record: &Record, outcome: &Result<Report, Error>) -> Vec<u8> {
        let mut line = Vec::with_capacity(512);
        match outcome {
            Ok(report) => {
                json::append(&report.fact().rounded(digits::for_problem(&report.problem)), &mut line)
            }
            Err(error) => json::append(&json::of_error(error), &mut line),
        }
        line.pop();
        line.extend(b",\"row\":");
        json::append(&row, &mut line);
        line.extend(b",\"columns\":{");
        for (column, key) in self.keys.iter().enumerate() {
            line.extend((column > 0).then_some(b','));
            line.extend(key.as_bytes());
            json::append(record.cells.get(column).map_or("", String::as_str), &mut line);
        }
        line.extend(b"}}\n");
        line
    }
}

pub(crate) fn verdict(outcome: &Result<Report, Error>) -> Option<Status> {
    outcome.as_ref().ok().map(Report::verdict)
}
