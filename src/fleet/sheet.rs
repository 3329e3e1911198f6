//! The table written back, with columns added.

use std::io::Write;

use super::digest::{Digest, word};
use crate::table::cell::{Mark, is_number};
use crate::table::{Layout, Record};
use crate::trusted::model::Measure;

pub(crate) struct Sheet<W: Write> {
    writer: csv::Writer<W>,
    width: usize,
    has_decimal_commas: bool,
}

/// An apostrophe keeps a spreadsheet from running the cell as a formula. A number needs none.
fn as_text(cell: &str) -> String {
    let is_plain_number = || is_number(cell) && cell.ends_with(|c: char| c.is_ascii_digit());
    if cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r']) && !is_plain_number() {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

impl<W: Write> Sheet<W> {
    /// It keeps the table's separator and decimal mark, so that it opens wherever the table did.
    pub(crate) fn new(file: W, layout: &Layout, measures: &[Measure]) -> csv::Result<Self> {
        let separator =
            if layout.names.len() == 1 && layout.mark != Some(Mark::Comma) { b',' } else { layout.separator };
        let mut writer = csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(file);
        let added =
            ["verdict"].into_iter().chain(measures.iter().map(|measure| measure.name())).chain(["remark"]);
        let is_taken = |name: &String| layout.names.iter().any(|taken| taken.eq_ignore_ascii_case(name));
        let unique = |name: &str| {
            std::iter::successors(Some(name.to_owned()), |name| Some(format!("pidcert_{name}")))
                .find(|name| !is_taken(name))
        };
        writer.write_record(layout.names.iter().map(|name| as_text(name)).chain(added.filter_map(unique)))?;
        Ok(Self { writer, width: layout.names.len(), has_decimal_commas: layout.mark == Some(Mark::Comma) })
    }

    /// Cells beyond the header's go last, where they displace nothing.
    pub(crate) fn add(&mut self, record: &Record, digest: &Digest) -> csv::Result<()> {
        let cells = (0..self.width).map(|column| record.cells.get(column).map_or("", String::as_str));
        let measures: Vec<_> = digest
            .measures
            .iter()
            .map(|value| {
                value.as_deref().unwrap_or("").replace('.', if self.has_decimal_commas { "," } else { "." })
            })
            .collect();
        let surplus = record.cells.iter().skip(self.width).filter(|cell| !cell.is_empty());
        let added = [word(digest.verdict)]
            .into_iter()
            .chain(measures.iter().map(String::as_str))
            .chain([digest.remark.as_str()]);
        self.writer.write_record(cells.chain(added).chain(surplus.map(String::as_str)).map(as_text))
    }

    pub(crate) fn finish(self) -> std::io::Result<W> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}
