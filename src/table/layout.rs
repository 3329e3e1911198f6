//! What the header and the first rows say about all the rows.

use super::cell::{self, Mark};
use super::{Flaw, Record};

/// So many first rows are kept to try a spec on.
const SAMPLE_ROWS: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) names: Vec<String>,
    /// The column of each input.
    pub(crate) inputs: Vec<usize>,
    /// The decimal mark of the table as a whole.
    pub(crate) mark: Option<Mark>,
    /// That of each column.
    pub(crate) marks: Vec<Option<Mark>>,
    pub(crate) separator: u8,
    /// The values of the inputs in the first rows that have them all.
    pub(crate) sample: Vec<Vec<String>>,
}

impl Layout {
    pub(super) fn new(names: Vec<String>, inputs: Vec<usize>, separator: u8, first: &[Record]) -> Self {
        let sound = || first.iter().filter(|record| record.flaw.is_none());
        let cells =
            |column: usize| sound().filter_map(move |record| record.cells.get(column).map(String::as_str));
        // Semicolons come from the places where a point groups thousands.
        let doubt = (separator == b';' && names.len() > 1).then_some(Mark::Unclear);
        let own: Vec<_> = inputs.iter().map(|column| cell::decimal_mark(cells(*column))).collect();
        let mark = own.iter().flatten().copied().reduce(Mark::beside).or(doubt);
        let mut marks = vec![mark; names.len()];
        for (column, own) in inputs.iter().zip(own) {
            marks[*column] = own.or(mark);
        }
        let values = |record: &Record| {
            let value = |column: &usize| {
                Some(cell::value(record.cells.get(*column)?, marks[*column]).ok()?.into_owned())
            };
            inputs.iter().map(value).collect::<Option<Vec<_>>>()
        };
        let sample = sound().filter_map(values).take(SAMPLE_ROWS).collect();
        Self { names, inputs, mark, marks, separator, sample }
    }

    /// A decimal comma without quotes moves the cells after it to the right. If the last one is empty, all
    /// that shows is a row longer than the others, with digits in the column after the inputs.
    pub(super) fn marking_shifted_rows(&self, first: &[Record]) -> impl Fn(Record) -> Record + use<> {
        let mut widths: Vec<_> = first.iter().map(|record| record.cells.len()).collect();
        widths.sort_unstable();
        let usual = widths[(widths.len() - 1) / 2].max(self.names.len());
        let after_inputs = self.inputs.iter().max().filter(|_| self.separator == b',').map(|last| last + 1);
        move |mut record| {
            let is_shifted = record.cells.len() > usual
                && after_inputs.is_some_and(|column| cell::is_number(&record.cells[column]));
            let why = "the row has more cells than the others; a decimal comma needs quotes here";
            record.flaw = record.flaw.or(is_shifted.then_some(Flaw { column: usual + 1, why }));
            record
        }
    }
}
