//! A trend from a historian: the times, the input and the output of one test.

mod columns;
mod stamp;
mod times;

use std::io::{Read, Seek};

use super::cell::{decimal_mark, is_number};
use super::open::{Source, plain_records};
use super::record::Record;
use crate::trusted::error::Error;
pub(crate) use columns::Choice;
use columns::{Columns, is_data, number};

/// One row. A cell that holds no number is NaN.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) time: f64,
    pub(crate) input: f64,
    pub(crate) output: f64,
}

pub(crate) struct Trend {
    /// Their times never fall.
    pub(crate) readings: Vec<Reading>,
    pub(crate) time_unit: Option<&'static str>,
    /// The titles of the columns of the time, the input and the output.
    pub(crate) titles: [String; 3],
    /// What was left out, in words.
    pub(crate) skipped: Option<String>,
}

impl Trend {
    pub(crate) fn read<F: Read + Seek + Send + 'static>(
        source: Source<F>,
        choice: &Choice,
    ) -> Result<Self, Error> {
        let records = plain_records(source, choice.sheet.clone(), is_data)?;
        let (columns, rows) = Columns::find(&records, choice)?;
        if let Some((record, flaw)) = rows.iter().find_map(|record| Some((record, record.flaw?))) {
            return Err(Error::in_table(record.line, Some(flaw.column), flaw.why));
        }
        let numbers =
            |record| [columns.input, columns.output, columns.time].map(|column| Record::cell(record, column));
        let mark = decimal_mark(rows.iter().flat_map(numbers).filter(|cell| is_number(cell)));
        let (times, time_unit) = times::read(rows, &columns, mark)?;

        let mut readings = Vec::new();
        let mut lines = Vec::new();
        let mut bad_cells = Vec::new();
        for (record, time) in rows.iter().zip(times) {
            let input = number(record, columns.input, mark)?;
            let output = number(record, columns.output, mark)?;
            for (value, column) in [(time, columns.time), (input, columns.input), (output, columns.output)] {
                if value.is_nan() {
                    bad_cells.push((record, column));
                }
            }
            if !time.is_nan() {
                readings.push(Reading { time, input, output });
                lines.push(record.line);
            }
        }

        // Some historians put the newest row first.
        if readings.first().zip(readings.last()).is_some_and(|(first, last)| last.time < first.time) {
            readings.reverse();
            lines.reverse();
        }
        if let Some(place) = readings.windows(2).position(|pair| pair[1].time < pair[0].time) {
            return Err(Error::in_table(
                lines[place + 1],
                Some(columns.time + 1),
                "the time goes backward here",
            )
            .with_help("sort the rows by time, or keep those of one test"));
        }
        let titles = [columns.time, columns.input, columns.output].map(|column| columns.title(column));
        Ok(Self { readings, time_unit, titles, skipped: in_words(&bad_cells) })
    }
}

fn in_words(bad_cells: &[(&Record, usize)]) -> Option<String> {
    let (record, column) = bad_cells.first()?;
    let cell = record.cell(*column);
    let first = if cell.is_empty() { "an empty one".to_owned() } else { format!("`{cell:.30}`") };
    let count = if bad_cells.len() == 1 {
        "1 cell holds no number and is".into()
    } else {
        format!("{} cells hold no number and are", bad_cells.len())
    };
    Some(format!(
        "{count} skipped, from {first} on line {}; check that the test itself was not disturbed",
        record.line
    ))
}
