//! Telling a table's format by its content.

use std::io::{self, Cursor, Read, Seek};

use super::delimited::{self, Dialect};
use super::entries::{Entries, unreadable};
use super::wanted::Wanted;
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

fn of_workbook(file: impl Read + Seek + Send + 'static, wanted: Wanted) -> Result<Table, Error> {
    let (sheet, records) = xlsx::records(file, &wanted)?;
    Ok(Table { dialect: None, sheet: Some(sheet), entries: Entries::new(records, wanted, None)? })
}

fn of_text(start: Vec<u8>, rest: Box<dyn Read + Send>, wanted: Wanted) -> Result<Table, Error> {
    if wanted.sheet.is_some() {
        return Err(
            Error::new("the table is a text file, which has no sheets").with_help("leave --sheet out")
        );
    }
    let (dialect, records) = delimited::records(start, rest, &wanted).map_err(unreadable)?;
    let entries = Entries::new(records, wanted, Some(dialect.separator))?;
    Ok(Table { dialect: Some(dialect), sheet: None, entries })
}

pub(crate) fn open<F: Read + Seek + Send + 'static>(
    source: Source<F>,
    wanted: Wanted,
) -> Result<Table, Error> {
    wanted.check()?;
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
    match (start.starts_with(b"PK\x03\x04"), source) {
        (true, Source::File(file)) => of_workbook(file, wanted),
        (true, Source::Stream(mut rest)) => {
            rest.read_to_end(&mut start).map_err(unreadable)?;
            of_workbook(Cursor::new(start), wanted)
        }
        (false, Source::File(rest)) => of_text(start, Box::new(rest), wanted),
        (false, Source::Stream(rest)) => of_text(start, rest, wanted),
    }
}
