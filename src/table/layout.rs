//! What a header and the first rows below it say about all its rows.

use std::borrow::Cow;
use std::collections::HashSet;

use super::cell::{self, Mark};
use super::column::{self, Column, UNCALCULATED};
use super::header::Header;
use super::record::{Record, Stored};
use super::wanted::{Input, Wanted};
use crate::trusted::error::Error;

const TAG_NAMES: [&str; 4] = ["tag", "name", "loop", "id"];

/// Where an input comes from. Without a column, it has its default.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) input: Input,
    pub(crate) column: Option<Column>,
}

/// A row's value for each input of a spec. One that is missing has its default.
pub(crate) type Values<'a> = Vec<Option<Cow<'a, str>>>;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(super) header: Header,
    pub(crate) names: Vec<String>,
    /// Each column's name as the start of a JSON field. Repeated and missing names get the column's number.
    pub(crate) keys: Vec<String>,
    /// For each spec the origins of its inputs, or why it can read no row under this header.
    pub(crate) origins: Vec<Result<Vec<Origin>, Error>>,
    pub(super) spec_column: Option<Result<usize, Error>>,
    /// The columns that some spec reads.
    pub(super) inputs: Vec<usize>,
    tag: Option<usize>,
    /// The decimal mark of the rows as a whole.
    pub(crate) mark: Option<Mark>,
    /// That of each column.
    pub(crate) marks: Vec<Option<Mark>>,
    /// That of a text file.
    separator: Option<u8>,
    /// How many cells most rows have.
    usual_width: usize,
}

fn keys(names: &[String]) -> Vec<String> {
    let mut seen = HashSet::new();
    let key = |(column, name): (usize, &String)| {
        let is_its_own = !name.is_empty() && seen.insert(name.clone());
        let name = if is_its_own { name.clone() } else { format!("{name} (column {})", column + 1) };
        format!("{}:", serde_json::Value::from(name.trim()))
    };
    names.iter().enumerate().map(key).collect()
}

impl Layout {
    pub(super) fn new(header: Header, wanted: &Wanted, separator: Option<u8>) -> Self {
        let mut origins: Vec<Result<Vec<Origin>, Error>> = Vec::new();
        for spec in &wanted.specs {
            let origin = |input: &Input| {
                Ok(Origin { input: input.clone(), column: Column::of(&header, input, spec, wanted)? })
            };
            origins.push(spec.inputs.iter().map(origin).collect());
        }
        let columns = origins.iter().flatten().flatten().filter_map(|origin| origin.column.as_ref());
        let mut inputs: Vec<usize> = columns.map(|column| column.place).collect();
        if inputs.is_empty() {
            inputs.clone_from(&header.located);
        }
        inputs.sort_unstable();
        inputs.dedup();
        let spec_column = wanted.spec_column.as_ref().map(|name| column::of_specs(&header, name));
        let names: Vec<String> = header.titles.iter().map(|title| title.text.clone()).collect();
        let is_read =
            |column: &usize| inputs.contains(column) || matches!(spec_column, Some(Ok(it)) if it == *column);
        let others = || (0..names.len()).filter(|column| !is_read(column));
        let tag = TAG_NAMES
            .iter()
            .find_map(|name| others().find(|column| names[*column].eq_ignore_ascii_case(name)));
        let tag = tag.or_else(|| others().find(|column| !names[*column].is_empty()));
        Self {
            keys: keys(&names),
            marks: vec![None; names.len()],
            usual_width: names.len(),
            mark: None,
            header,
            names,
            origins,
            spec_column,
            inputs,
            tag,
            separator,
        }
    }

    /// Learns the decimal marks and the usual width. Rows that show no mark have the `earlier` one.
    pub(super) fn learn(&mut self, first: &[&Record], earlier: Option<Mark>) {
        let texts = |column: usize| {
            let is_text = move |record: &&&Record| !matches!(record.stored(column), Some(Stored::Number(..)));
            first
                .iter()
                .filter(|record| record.flaw.is_none())
                .filter(is_text)
                .map(move |record| record.cell(column))
        };
        // Semicolons come from the places where a point groups thousands.
        let doubt = (self.separator == Some(b';') && self.names.len() > 1).then_some(Mark::Unclear);
        let own: Vec<_> = self.inputs.iter().map(|column| cell::decimal_mark(texts(*column))).collect();
        self.mark = own.iter().flatten().copied().reduce(Mark::beside).or(earlier).or(doubt);
        self.marks.fill(self.mark);
        for (column, own) in self.inputs.iter().zip(own) {
            self.marks[*column] = own.or(self.mark);
        }
        let mut widths: Vec<_> = first.iter().map(|record| record.cells.len()).collect();
        widths.sort_unstable();
        let median = widths.get(widths.len().saturating_sub(1) / 2);
        self.usual_width = self.names.len().max(median.copied().unwrap_or(0));
    }

    /// The line of the header.
    pub(crate) fn line(&self) -> usize {
        self.header.line
    }

    /// Each column's title with its unit, as a header of one row has it.
    pub(crate) fn titles(&self) -> Vec<String> {
        let mut titles: Vec<String> =
            (0..self.names.len()).map(|column| self.header.unique_title(column)).collect();
        for column in self.origins.iter().flatten().flatten().filter_map(|origin| origin.column.as_ref()) {
            // A unit that only --column gave.
            if let (None, Some(unit)) = (self.header.titles[column.place].unit(), &column.written_unit) {
                titles[column.place] = format!("{} ({unit})", self.header.unique_title(column.place));
            }
        }
        titles
    }

    /// Whether the column gives an input.
    pub(crate) fn reads(&self, column: usize) -> bool {
        self.inputs.contains(&column)
    }

    pub(crate) fn tag<'a>(&self, record: &'a Record) -> Option<&'a str> {
        Some(record.cell(self.tag?)).filter(|tag| !tag.is_empty())
    }

    /// The filled cells beyond the header's.
    pub(crate) fn surplus<'a>(&self, record: &'a Record) -> impl Iterator<Item = usize> + use<'a> {
        let beyond = self.names.len()..record.cells.len();
        beyond.filter(|column| !record.cells[*column].is_empty() && !record.repeats_its_left(*column))
    }

    /// Refuses a row whose cells may not stand under their titles.
    fn check(&self, record: &Record) -> Result<(), Error> {
        let refuse = |column: usize, why: &str| Err(Error::in_table(record.line, Some(column), why));
        if let Some(flaw) = record.flaw {
            return refuse(flaw.column, flaw.why);
        }
        let has_commas = self.separator == Some(b',');
        // A decimal comma without quotes moves the cells after it to the right. If the last one is empty, all
        // that shows is a row longer than the others, with digits in the column after the inputs.
        if has_commas
            && record.cells.len() > self.usual_width
            && self.inputs.last().is_some_and(|last| cell::is_number(record.cell(last + 1)))
        {
            let why = "the row has more cells than the others; a decimal comma needs quotes here";
            return refuse(self.usual_width + 1, why);
        }
        if self.surplus(record).next().is_some() {
            let width = self.names.len();
            let hint = if has_commas { "; a decimal comma needs quotes here" } else { "" };
            return refuse(width + 1, &format!("the row has more cells than the header's {width}{hint}"));
        }
        Ok(())
    }

    /// An error of the header, as one of a row below it.
    fn passed_down(error: &Error, record: &Record) -> Error {
        let passed = Error::in_table(record.line, None, format!("the header cannot be used ({error})"));
        error.help().into_iter().fold(passed, Error::with_help)
    }

    pub(crate) fn error_at(&self, record: &Record, column: usize, why: &str) -> Error {
        Error::in_table(record.line, Some(column + 1), format!("{}: {why}", self.names[column]))
    }

    /// The column that names the row's spec, if there are several.
    pub(crate) fn spec_column(&self, record: &Record) -> Result<Option<usize>, Error> {
        let Some(column) = &self.spec_column else { return Ok(None) };
        let column = *column.as_ref().map_err(|error| Self::passed_down(error, record))?;
        self.check(record)?;
        if matches!(record.stored(column), Some(Stored::Uncalculated)) {
            return Err(self.error_at(record, column, UNCALCULATED));
        }
        Ok(Some(column))
    }

    pub(crate) fn values<'a>(&self, spec: usize, record: &'a Record) -> Result<Values<'a>, Error> {
        let origins = self.origins[spec].as_ref().map_err(|error| Self::passed_down(error, record))?;
        self.check(record)?;
        let mut values = Vec::with_capacity(origins.len());
        for Origin { input, column } in origins {
            let Some(column) = column else {
                values.push(None);
                continue;
            };
            let refuse = |why: &str| self.error_at(record, column.place, why);
            let value = column.value(record, self.marks[column.place]).map_err(|why| refuse(&why))?;
            if value.is_none() && input.default.is_none() {
                return Err(refuse("the cell is empty"));
            }
            values.push(value);
        }
        Ok(values)
    }
}
