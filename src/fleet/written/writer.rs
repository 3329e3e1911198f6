//! The format of a written table, and its headers.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::cells;
use super::delimited::Delimited;
use super::workbook::Workbook;
use crate::fleet::auditor::Auditor;
use crate::fleet::digest::Digest;
use crate::table::cell::Mark;
use crate::table::{Dialect, Layout, Row, Table};
use crate::trusted::error::Error;

/// A file of CSV under one of these endings would mislead whatever opens it.
const OTHER_FORMATS: &str = "xls xlsm xlsb xlt xltx xltm ods fods ots numbers json jsonl ndjson yaml yml toml xml html htm \
    md tex pdf doc docx odt rtf ppt pptx parquet feather arrow orc avro h5 hdf5 mat npy npz pkl db sqlite sql dbf mdb accdb \
    zip gz bz2 xz zst 7z tar png svg jpg";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// With the separator of the table that was read.
    Csv,
    Tsv,
    Xlsx,
}

impl Form {
    pub(crate) fn of(path: &Path) -> Result<Self, Error> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match ending.as_str() {
            "xlsx" => Ok(Self::Xlsx),
            "tsv" => Ok(Self::Tsv),
            _ if OTHER_FORMATS.split(' ').any(|other| other == ending) => {
                Err(Error::new(format!("--out cannot write the format .{ending}"))
                    .with_help("end the name in .xlsx, .csv or .tsv"))
            }
            _ => Ok(Self::Csv),
        }
    }
}

enum Target<W: Write> {
    Delimited(Box<Delimited<W>>),
    Workbook(Box<Workbook>, W),
}

pub(crate) struct Written<W: Write> {
    target: Target<W>,
    /// That of the last row.
    layout: Option<Arc<Layout>>,
    /// How many columns the first header has.
    width: usize,
    added: Vec<String>,
}

impl<W: Write + Send> Written<W> {
    pub(crate) fn new(file: W, form: Form, table: &Table, auditor: &Auditor) -> io::Result<Self> {
        let layout = &table.entries.layout;
        let plain = Dialect { separator: b',', has_byte_order_mark: false, declares_separator: false };
        let mut dialect = table.dialect.unwrap_or(plain);
        if form == Form::Tsv {
            dialect.separator = b'\t';
        } else if layout.names.len() == 1 && layout.mark != Some(Mark::Comma) && !dialect.declares_separator {
            dialect.separator = b',';
        }
        let target = match form {
            Form::Xlsx => Target::Workbook(Box::new(Workbook::new()?), file),
            Form::Csv | Form::Tsv => Target::Delimited(Box::new(Delimited::new(file, dialect, layout.mark)?)),
        };
        Ok(Self { target, layout: None, width: layout.names.len(), added: cells::added(auditor) })
    }

    /// A row under another header than the last comes with that header.
    pub(crate) fn add(&mut self, row: &Row, digest: &Digest) -> io::Result<()> {
        if !self.layout.as_ref().is_some_and(|last| Arc::ptr_eq(last, &row.layout)) {
            self.layout = Some(row.layout.clone());
            let titles = cells::header(&row.layout, self.width, &self.added);
            match &mut self.target {
                Target::Delimited(file) => file.header(&titles)?,
                Target::Workbook(book, _) => book.header(&titles)?,
            }
        }
        let cells = cells::of_row(row, self.width, digest);
        match &mut self.target {
            Target::Delimited(file) => file.row(row, &cells),
            Target::Workbook(book, _) => book.row(row, &cells, digest.verdict),
        }
    }

    pub(crate) fn finish(self) -> io::Result<W> {
        match self.target {
            Target::Delimited(file) => file.finish(),
            Target::Workbook(book, mut file) => {
                book.finish(&mut file)?;
                Ok(file)
            }
        }
    }
}
