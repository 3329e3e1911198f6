//! Writing an .xlsx workbook. Its rows wait in a nameless temporary file.

use std::collections::HashMap;
use std::io::{self, Write};

use rust_xlsxwriter::{Color, Format, XlsxError};

use super::cells::{Cell, without_controls};
use crate::fleet::digest::Verdict;
use crate::table::cell::{Mark, quantity};
use crate::table::{Row, Stored};
use crate::trusted::statement::Status;

/// What a sheet holds.
const ROWS: u32 = 1 << 20;
const COLUMNS: usize = 1 << 14;
const CELL_CHARACTERS: usize = 32_767;
/// The digits that a spreadsheet keeps of a number.
const DIGITS: usize = 15;
const REMARK_WIDTH: f64 = 70.0;

const RED: u32 = 0xFF_C7_CE;
const YELLOW: u32 = 0xFF_EB_9C;
const GREY: u32 = 0xD9_D9_D9;

pub(super) struct Workbook {
    book: rust_xlsxwriter::Workbook,
    rows: u32,
    /// The last column of the first header.
    last_column: u16,
    /// By number format and fill.
    formats: HashMap<(String, Option<u32>), Format>,
}

fn failed(error: XlsxError) -> io::Error {
    match error {
        XlsxError::IoError(error) => error,
        other => io::Error::other(other.to_string()),
    }
}

fn fill(verdict: Verdict) -> Option<u32> {
    match verdict {
        Some(Status::Proved | Status::Estimated) => None,
        Some(Status::Refuted) => Some(RED),
        Some(Status::Undecided) => Some(YELLOW),
        None => Some(GREY),
    }
}

fn fitting(text: &str) -> String {
    let text = without_controls(text);
    if text.encode_utf16().count() <= CELL_CHARACTERS {
        return text;
    }
    text.chars().take(CELL_CHARACTERS / 2 - 1).chain(['…']).collect()
}

/// A text file's cell as a number and its format, if that loses nothing: `007` and `1E5` may be tags.
fn number_in(text: &str, mark: Option<Mark>, is_an_input: bool) -> Option<(f64, String)> {
    let found = quantity(text, mark).ok()?;
    let digits = found.number.trim_start_matches('-');
    let has_leading_zeros = digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit());
    let is_like_a_phone_number = text.starts_with('+') || (text.contains(' ') && found.unit.is_none());
    let is_like_a_code = digits.contains(['e', 'E']) && !digits.contains(['.', '-', '+']);
    let is_too_long = digits.len() > DIGITS && !digits.contains('.');
    if is_too_long || (!is_an_input && (has_leading_zeros || is_like_a_phone_number || is_like_a_code)) {
        return None;
    }
    let number = found.number.parse::<f64>().ok().filter(|number| number.is_finite())?;
    match found.unit {
        None => Some((number, String::new())),
        Some((unit, _)) if unit == "%" => {
            let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            Some((
                number / 100.0,
                if decimals == 0 { "0%".into() } else { format!("0.{}%", "0".repeat(decimals)) },
            ))
        }
        Some(_) => None,
    }
}

/// The number of a cell and its format, if it is to be written as one.
fn as_number(cell: &Cell, Row { record, layout }: &Row) -> Option<(f64, String)> {
    match cell {
        Cell::Text(_) => None,
        Cell::Figure(figure) => {
            Some((figure.parse::<f64>().ok().filter(|it| it.is_finite())?, String::new()))
        }
        Cell::Passed(column) => match record.stored(*column) {
            Some(Stored::Number(number, format)) => Some((format.portable(*number), format.code.clone())),
            Some(Stored::Text | Stored::Uncalculated) => None,
            None => number_in(record.cell(*column), *layout.marks.get(*column)?, layout.reads(*column)),
        },
    }
}

impl Workbook {
    pub(super) fn new() -> io::Result<Self> {
        let mut book = rust_xlsxwriter::Workbook::new();
        book.add_worksheet_with_constant_memory()
            .and_then(|sheet| sheet.set_name("Verdicts"))
            .map_err(failed)?;
        Ok(Self { book, rows: 0, last_column: 0, formats: HashMap::new() })
    }

    fn next_row(&mut self, cells: usize) -> io::Result<u32> {
        if self.rows == ROWS || cells > COLUMNS {
            return Err(io::Error::other(
                "a sheet holds 1,048,576 rows of 16,384 cells at most; write a .csv file",
            ));
        }
        self.rows += 1;
        Ok(self.rows - 1)
    }

    pub(super) fn header(&mut self, titles: &[String]) -> io::Result<()> {
        let row = self.next_row(titles.len())?;
        let sheet = self.book.worksheet_from_index(0).map_err(failed)?;
        let bold = Format::new().set_bold();
        for (column, title) in (0..).zip(titles) {
            sheet.write_string_with_format(row, column, fitting(title), &bold).map_err(failed)?;
            if row == 0 {
                // The filter's button takes some room.
                let width = (title.chars().count() as f64 + 4.0).clamp(12.0, 40.0);
                let is_remark = usize::from(column) + 1 == titles.len();
                sheet
                    .set_column_width(column, if is_remark { REMARK_WIDTH } else { width })
                    .map_err(failed)?;
                self.last_column = column;
            }
        }
        Ok(())
    }

    pub(super) fn row(&mut self, row: &Row, cells: &[Cell], verdict: Verdict) -> io::Result<()> {
        let place = self.next_row(cells.len())?;
        let sheet = self.book.worksheet_from_index(0).map_err(failed)?;
        for (column, cell) in (0..).zip(cells) {
            let (number, code) = as_number(cell, row).unzip();
            let format = self.formats.entry((code.unwrap_or_default(), fill(verdict))).or_insert_with_key(
                |(code, fill)| {
                    let format =
                        if code.is_empty() { Format::new() } else { Format::new().set_num_format(code) };
                    fill.iter().fold(format, |format, fill| format.set_background_color(Color::RGB(*fill)))
                },
            );
            let written = match (number, cell) {
                (Some(number), _) => sheet.write_number_with_format(place, column, number, format),
                (None, Cell::Passed(from)) => {
                    sheet.write_string_with_format(place, column, fitting(row.record.cell(*from)), format)
                }
                (None, Cell::Text(text) | Cell::Figure(text)) => {
                    sheet.write_string_with_format(place, column, fitting(text), format)
                }
            };
            written.map_err(failed)?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self, file: impl Write + Send) -> io::Result<()> {
        let sheet = self.book.worksheet_from_index(0).map_err(failed)?;
        sheet.set_freeze_panes(1, 0).map_err(failed)?;
        sheet.autofilter(0, 0, self.rows.saturating_sub(1), self.last_column).map_err(failed)?;
        self.book.save_to_writer(file).map_err(failed)
    }
}
