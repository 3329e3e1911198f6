//! A spec, run for rows that come from a program and not from a file.

use super::kind::Kind;
use super::trial;
use crate::report::Report;
use crate::run::Spec;
use crate::table::{Input, Origin, Values};
use crate::trusted::error::Error;

/// A spec that is worked out once for many rows.
pub struct Rows {
    kind: Kind,
    inputs: Vec<String>,
}

fn values(row: &[Option<String>]) -> Values<'_> {
    row.iter().map(|value| value.as_deref().map(Into::into)).collect()
}

impl Rows {
    /// It is an error if the spec is wrong whatever its inputs are, as the first rows show.
    pub fn new(spec: Spec, first: &[Vec<Option<String>>]) -> Result<Self, Error> {
        let syntax = &spec.source.syntax;
        let inputs = syntax.inputs();
        trial::check_spec(
            &spec,
            first.iter().filter(|row| row.len() == inputs.len()).map(|row| values(row)),
        )?;
        let origin = |name: &String| Origin {
            input: Input { name: name.clone(), default: syntax.default_of(name).map(str::to_owned) },
            column: None,
        };
        let origins: Vec<Origin> = inputs.iter().map(origin).collect();
        Ok(Self { kind: Kind::new(spec, Some(&origins))?, inputs })
    }

    /// A row has an expression for each input, or `None` for its default. The report may come from enclosures of
    /// them, so it has no certificate and no page: run the spec with those values for that.
    pub fn run(&self, row: &[Option<String>]) -> Result<Report, Error> {
        if row.len() != self.inputs.len() {
            return Err(Error::new("the row does not have a value for each input"));
        }
        self.kind.run(&values(row))
    }
}
