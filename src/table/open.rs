//! Telling a table's format by its content.

use std::io::{self, Cursor, Read, Seek};

use super::delimited::{self, Dialect};
use super::entries::{Entries, unreadable};
use super::record::Record;
use super::wanted::{Input, Needs, Wanted};
use super::xlsx::{self, Sheet};
use crate::trusted::error::Error;

/// A file, or standard input, which cannot seek.
pub(crate) enum Source<F> {
    File(F),
    Stream(Box<dyn Read + Send>),
}

pub(crate) struct Table {
    /// That of a text file.
    pub(crate) dialect: Option<Dialect>,
    /// That of a workbook.
    pub(crate) sheet: Option<Sheet>,
    pub(crate) entries: Entries,
}

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

enum Content {
    Workbook(Box<dyn Seekable>),
    /// What has already been read of it, and the rest.
    Text(Vec<u8>, Box<dyn Read + Send>),
}

fn content<F: Read + Seek + Send + 'static>(
    source: Source<F>,
    sheet: Option<&str>,
) -> Result<Content, Error> {
    // A file may be a pipe.
    let mut source = match source {
        Source::File(mut file) => match file.stream_position() {
            Ok(_) => Source::File(file),
            Err(_) => Source::Stream(Box::new(file)),
        },
        stream @ Source::Stream(_) => stream,
    };
    let mut start = Vec::new();
    let read = match &mut source {
        Source::File(file) => file.take(4096).read_to_end(&mut start),
        Source::Stream(stream) => stream.take(4096).read_to_end(&mut start),
    };
    read.map_err(unreadable)?;
    if start.starts_with(b"\xd0\xcf\x11\xe0") {
        let why = "it is an .xls file, whose number formats pidcert cannot read, or it has a password";
        return Err(unreadable(io::Error::other(why)).with_help("save it as .xlsx, without a password"));
    }
    let is_a_workbook = start.starts_with(b"PK\x03\x04");
    if !is_a_workbook && sheet.is_some() {
        return Err(
            Error::new("the table is a text file, which has no sheets").with_help("leave --sheet out")
        );
    }
    Ok(match (is_a_workbook, source) {
        (true, Source::File(file)) => Content::Workbook(Box::new(file)),
        (true, Source::Stream(mut rest)) => {
            rest.read_to_end(&mut start).map_err(unreadable)?;
            Content::Workbook(Box::new(Cursor::new(start)))
        }
        (false, Source::File(rest)) => Content::Text(start, Box::new(rest)),
        (false, Source::Stream(rest)) => Content::Text(start, rest),
    })
}

pub(crate) fn open<F: Read + Seek + Send + 'static>(
    source: Source<F>,
    wanted: Wanted,
) -> Result<Table, Error> {
    wanted.check()?;
    match content(source, wanted.sheet.as_deref())? {
        Content::Workbook(file) => {
            let (sheet, records) = xlsx::records(file, &wanted)?;
            Ok(Table { dialect: None, sheet: Some(sheet), entries: Entries::new(records, wanted, None)? })
        }
        Content::Text(start, rest) => {
            let (dialect, records) = delimited::records(start, rest, &wanted).map_err(unreadable)?;
            let entries = Entries::new(records, wanted, Some(dialect.separator))?;
            Ok(Table { dialect: Some(dialect), sheet: None, entries })
        }
    }
}

/// Every row of a trend that is not empty. The separator is the one under which the most rows hold data.
pub(super) fn plain_records<F: Read + Seek + Send + 'static>(
    source: Source<F>,
    sheet: Option<String>,
    is_data: fn(&Record) -> bool,
) -> Result<Vec<Record>, Error> {
    let records = match content(source, sheet.as_deref())? {
        Content::Workbook(file) => {
            // Among several sheets, the one with this column is meant.
            let needs = Needs { inputs: vec![Input { name: "PV".into(), default: None }], time_unit: None };
            xlsx::records(file, &Wanted { specs: vec![needs], sheet, ..Wanted::default() })?.1
        }
        Content::Text(start, rest) => delimited::plain_records(start, rest, is_data).map_err(unreadable)?,
    };
    let filled = records.filter(|record| !record.as_ref().is_ok_and(Record::is_empty));
    filled.collect::<io::Result<_>>().map_err(unreadable)
}
