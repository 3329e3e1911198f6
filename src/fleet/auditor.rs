//! From a row of a table to its report.

use super::digest::{Digest, measures_of};
use super::kind::Kind;
use super::{extras, trial};
use crate::report::{Report, json};
use crate::run::Spec;
use crate::table::{Entries, Input, Needs, Row};
use crate::trusted::error::{Error, Warning};
use crate::trusted::model::Measure;
use crate::trusted::notation::digits;

/// The one spec of an audit, or those of a folder, each under its file's name without `.pid`.
pub(crate) enum Specs {
    One(Spec),
    Named(Vec<(String, Result<Spec, Error>)>),
}

fn needs(spec: &Spec) -> Needs {
    let syntax = &spec.source.syntax;
    let input = |name: String| Input { default: syntax.default_of(&name).map(str::to_owned), name };
    Needs { inputs: syntax.inputs().into_iter().map(input).collect(), time_unit: syntax.time_unit() }
}

impl Specs {
    pub(crate) fn needs(&self) -> Vec<Needs> {
        match self {
            Self::One(spec) => vec![needs(spec)],
            Self::Named(specs) => {
                specs.iter().map(|(_, spec)| spec.as_ref().map(needs).unwrap_or_default()).collect()
            }
        }
    }
}

pub(crate) struct Auditor {
    /// In a folder, a spec that is wrong makes only its own rows bad.
    pub(super) kinds: Vec<Result<Kind, Error>>,
    /// The name of each, if they come from a folder.
    pub(super) names: Vec<String>,
    /// The measures that the specs give for their loops.
    pub(super) measures: Vec<Measure>,
    /// The names of the recommended gains and estimated figures that they give.
    pub(super) extras: Vec<String>,
}

/// What became of a row.
pub(crate) struct Audited {
    /// The place of its spec.
    pub(crate) spec: Option<usize>,
    pub(crate) outcome: Result<Report, Error>,
}

impl Auditor {
    /// It is an error if the one spec is wrong whatever its inputs are. With `exactly`, every row is worked
    /// out in full, as a certificate needs.
    pub(crate) fn new(specs: Specs, entries: &Entries, exactly: bool) -> Result<Self, Error> {
        let layout = &entries.layout;
        let origins = |place: usize| layout.origins[place].as_deref().ok().filter(|_| !exactly);
        let mut kinds = Vec::new();
        let mut names = Vec::new();
        match specs {
            Specs::One(spec) => {
                trial::check_spec(
                    &spec,
                    entries.sample().filter_map(|record| layout.values(0, record).ok()),
                )?;
                kinds.push(Ok(Kind::new(spec, origins(0))?));
            }
            Specs::Named(specs) => {
                for (place, (name, spec)) in specs.into_iter().enumerate() {
                    kinds.push(spec.and_then(|spec| Kind::new(spec, origins(place))));
                    names.push(name);
                }
            }
        }
        let problems = || kinds.iter().flatten().filter_map(|kind| kind.typical.as_ref());
        let measures = measures_of(problems().flat_map(|problem| &problem.objectives).map(|it| &it.goal));
        let mut extras = Vec::new();
        for name in problems().flat_map(extras::names) {
            if !extras.contains(&name) {
                extras.push(name);
            }
        }
        Ok(Self { kinds, names, measures, extras })
    }

    /// What holds of each spec whatever its inputs are, under its file's name if it is one of a folder.
    pub(crate) fn warnings(&self) -> Vec<(Option<&str>, &[Warning])> {
        let kinds =
            self.kinds.iter().enumerate().filter_map(|(place, kind)| Some((place, kind.as_ref().ok()?)));
        let all = kinds.map(|(place, kind)| (self.names.get(place).map(String::as_str), kind.warnings()));
        all.filter(|(_, warnings)| !warnings.is_empty()).collect()
    }

    /// The cell is only compared with names, so it cannot lead out of the folder.
    fn spec_of(&self, Row { record, layout }: &Row) -> Result<usize, Error> {
        let Some(column) = layout.spec_column(record)? else { return Ok(0) };
        let cell = record.cell(column);
        let folded = cell.to_lowercase();
        let alike: Vec<usize> =
            (0..self.names.len()).filter(|k| self.names[*k].to_lowercase() == folded).collect();
        let why = match alike[..] {
            [only] => return Ok(only),
            [] if cell.is_empty() => "the cell is empty, so the row has no spec".to_owned(),
            [] => format!("the folder has no spec {cell:.40}; it has {:.200}", self.names.join(", ")),
            [first, second, ..] => {
                format!(
                    "the specs {} and {} differ only in letter case",
                    self.names[first], self.names[second]
                )
            }
        };
        Err(layout.error_at(record, column, &why))
    }

    fn run_with(&self, spec: usize, Row { record, layout }: &Row) -> Result<Report, Error> {
        let kind = self.kinds[spec].as_ref().map_err(|error| {
            let place = error.line().map_or(String::new(), |line| format!(", line {line}"));
            let wrong =
                Error::in_table(record.line, None, format!("{}.pid{place}: {error}", self.names[spec]));
            error.help().into_iter().fold(wrong, Error::with_help)
        })?;
        let values = layout.values(spec, record)?;
        let origins = layout.origins[spec].as_deref().unwrap_or_default();
        kind.run(&values).map_err(|error| kind.blamed(&error, record.line, &values, origins))
    }

    pub(crate) fn run(&self, row: &Row) -> Audited {
        match self.spec_of(row) {
            Ok(spec) => Audited { spec: Some(spec), outcome: self.run_with(spec, row) },
            Err(error) => Audited { spec: None, outcome: Err(error) },
        }
    }

    /// Takes the warnings that are said once for the spec out of a row's report.
    pub(crate) fn drop_common_warnings(&self, audited: &mut Audited) {
        if let (Some(spec), Ok(report)) = (audited.spec, &mut audited.outcome)
            && let Ok(kind) = &self.kinds[spec]
        {
            report.warnings.retain(|warning| !kind.warnings().contains(warning));
        }
    }

    pub(crate) fn digest(&self, Row { record, layout }: &Row, audited: &Audited) -> Digest {
        let tag = layout.tag(record).map_or_else(|| format!("row {}", record.line), str::to_owned);
        let mut digest = Digest::new(record.line, tag, &audited.outcome, &self.measures);
        digest.extras = extras::values(&self.extras, audited.outcome.as_ref().ok());
        digest
    }
}

impl Audited {
    /// The report of the loop with this `number`, on one line.
    pub(crate) fn json(&self, number: usize, Row { record, layout }: &Row) -> Vec<u8> {
        let mut line = Vec::with_capacity(512);
        match &self.outcome {
            Ok(report) => {
                json::append(&report.fact().rounded(digits::for_problem(&report.problem)), &mut line)
            }
            Err(error) => json::append(&json::of_error(error), &mut line),
        }
        line.pop();
        line.extend(b",\"row\":");
        json::append(&number, &mut line);
        line.extend(b",\"columns\":{");
        for (column, key) in layout.keys.iter().enumerate() {
            line.extend((column > 0).then_some(b','));
            line.extend(key.as_bytes());
            json::append(record.cell(column), &mut line);
        }
        line.extend(b"}}\n");
        line
    }
}
