//! Writing CSV and TSV.

use std::io::{self, Write};

use super::cells::{Cell, without_controls};
use crate::table::cell::{Mark, is_number};
use crate::table::{Dialect, Row};

pub(super) struct Delimited<W: Write> {
    writer: csv::Writer<W>,
    has_decimal_commas: bool,
}

/// An apostrophe keeps a spreadsheet from running the cell as a formula. A number needs none.
fn as_text(cell: &str) -> String {
    let cell = without_controls(cell);
    let is_plain_number = || {
        let number = cell.trim_end_matches('%').trim_end();
        is_number(number) && number.ends_with(|c: char| c.is_ascii_digit()) && !number.contains('/')
    };
    let is_a_time =
        || cell[1..].contains(':') && cell[1..].chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
    let may_run = cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t']);
    if may_run && !is_plain_number() && !(cell.starts_with('-') && is_a_time()) {
        format!("'{cell}")
    } else {
        cell
    }
}

impl<W: Write> Delimited<W> {
    pub(super) fn new(mut file: W, dialect: Dialect, mark: Option<Mark>) -> io::Result<Self> {
        if dialect.has_byte_order_mark {
            file.write_all("\u{feff}".as_bytes())?;
        }
        if dialect.declares_separator {
            file.write_all(&[b"sep=", &[dialect.separator][..], b"\n"].concat())?;
        }
        let writer = csv::WriterBuilder::new().delimiter(dialect.separator).flexible(true).from_writer(file);
        Ok(Self { writer, has_decimal_commas: mark == Some(Mark::Comma) })
    }

    pub(super) fn header(&mut self, titles: &[String]) -> io::Result<()> {
        Ok(self.writer.write_record(titles.iter().map(|title| as_text(title)))?)
    }

    pub(super) fn row(&mut self, row: &Row, cells: &[Cell]) -> io::Result<()> {
        let text = |cell: &Cell| match cell {
            Cell::Passed(column) => as_text(row.record.cell(*column)),
            Cell::Figure(figure) if self.has_decimal_commas => as_text(&figure.replace('.', ",")),
            Cell::Text(text) | Cell::Figure(text) => as_text(text),
        };
        Ok(self.writer.write_record(cells.iter().map(text))?)
    }

    pub(super) fn finish(self) -> io::Result<W> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}
