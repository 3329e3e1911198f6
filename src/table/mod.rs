//! Tables of loops, read a row at a time, as they are really saved.

pub(crate) mod cell;
mod header;
mod layout;
mod text;
mod workbook;

use std::io::{self, Cursor, Read, Seek};

use crate::trusted::error::Error;
pub(crate) use layout::Layout;
use text::{Lines, Records};

/// The header is among this many first rows.
const HEADER_WITHIN: usize = 100;
/// The decimal mark is learnt from this many first rows.
const MARK_WITHIN: usize = 2000;
/// The limit on one row.
const ROW_BYTES: usize = 1 << 20;
const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Why the cells of a row cannot be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flaw {
    /// From 1.
    pub(crate) column: usize,
    pub(crate) why: &'static str,
}

const TOO_LONG: Flaw = Flaw { column: 1, why: "the row is past the limit of 1 MB" };

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// Its first line in the file, or its row in the sheet, from 1.
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
    pub(crate) flaw: Option<Flaw>,
}

pub(crate) type Rows = Box<dyn Iterator<Item = Result<Record, Error>> + Send>;

/// A file, or standard input, which cannot seek.
pub(crate) enum Source<F> {
    File(F),
    Stream(Box<dyn Read + Send>),
}

fn unreadable(error: io::Error) -> Error {
    Error::new(format!("cannot read the table: {error}"))
}

type Unparsed = (u8, Box<dyn Iterator<Item = io::Result<Record>> + Send>);

fn delimited(mut lines: Lines, inputs: &[String]) -> io::Result<Unparsed> {
    let (mut best, mut header) = ((0, b','), Record::default());
    for separator in lines.declared_separator()?.map_or(SEPARATORS.to_vec(), |declared| vec![declared]) {
        let mut first: Vec<_> =
            Records::new(lines.preview(HEADER_WITHIN)?, separator, Vec::new()).collect::<io::Result<_>>()?;
        if let Some((row, fit)) = header::find(&first, inputs).filter(|(_, fit)| *fit > best.0) {
            (best, header) = ((fit, separator), first.swap_remove(row));
        }
    }
    // A table of one column has no separator, and its commas are decimal ones.
    let separator = if header.cells.len() == 1 { b';' } else { best.1 };
    let columns = header::columns(&header, inputs).unwrap_or_default();
    Ok((separator, Box::new(Records::new(lines, separator, columns))))
}

fn unparsed<F: Read + Seek + Send + 'static>(
    mut source: Source<F>,
    inputs: &[String],
) -> io::Result<Unparsed> {
    let mut start = Vec::new();
    match &mut source {
        Source::File(file) => file.take(4096).read_to_end(&mut start)?,
        Source::Stream(stream) => stream.take(4096).read_to_end(&mut start)?,
    };
    if start.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(io::Error::other("it is an .xls file or has a password; save it as .xlsx or CSV"));
    }
    match (start.starts_with(b"PK\x03\x04"), source) {
        (true, Source::File(file)) => Ok((b',', Box::new(workbook::records(file, inputs.to_vec())))),
        (true, Source::Stream(mut rest)) => rest
            .read_to_end(&mut start)
            .map(|_| (b',', Box::new(workbook::records(Cursor::new(start), inputs.to_vec())) as _)),
        (false, Source::File(rest)) => delimited(Lines::new(start, Box::new(rest)), inputs),
        (false, Source::Stream(rest)) => delimited(Lines::new(start, rest), inputs),
    }
}

/// The table's layout for a spec with these inputs, and its rows that are not empty.
pub(crate) fn open<F: Read + Seek + Send + 'static>(
    source: Source<F>,
    inputs: &[String],
) -> Result<(Layout, Rows), Error> {
    if inputs.is_empty() {
        return Err(Error::new("the spec has no inputs, so every row would be the same loop")
            .with_help("name the table's columns on a line such as `input K, T, L`"));
    }
    let (separator, records) = unparsed(source, inputs).map_err(unreadable)?;
    let is_empty = |record: &Record| record.flaw.is_none() && record.cells.iter().all(String::is_empty);
    let mut records = records
        .filter(move |record| !record.as_ref().is_ok_and(is_empty))
        .map(|record| record.map_err(unreadable));
    let (mut first, mut size) = (Vec::new(), 0);
    while first.len() < MARK_WITHIN && size < 8 << 20 {
        let Some(record) = records.next().transpose()? else { break };
        size += record.cells.iter().map(|cell| 24 + cell.len()).sum::<usize>();
        first.push(record);
    }
    let (place, _) = header::find(&first, inputs).ok_or_else(|| Error::new("the table is empty"))?;
    let (mut below, header) = (first.split_off(place + 1), first.swap_remove(place));
    if below.is_empty() {
        // A huge header may be all that was read ahead.
        below.extend(records.next().transpose()?);
    }
    let columns = header::columns(&header, inputs)?;
    if below.is_empty() {
        return Err(Error::in_table(header.line, None, "the table has no rows below its header"));
    }
    let layout = Layout::new(header.cells, columns, separator, &below);
    let shifted = layout.marking_shifted_rows(&below);
    Ok((layout, Box::new(below.into_iter().map(Ok).chain(records).map(move |record| record.map(&shifted)))))
}
