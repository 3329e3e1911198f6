//! Tables of loops, read a row at a time, as they are really saved.

pub(crate) mod cell;
mod header;
mod text;
mod workbook;

use std::io::{self, Cursor, Read, Seek};

use crate::error::Error;
use cell::Mark;
use text::{Lines, Records};

/// The header is among this many first rows.
const HEADER_WITHIN: usize = 100;
/// The decimal mark is learnt from this many first rows.
const MARK_WITHIN: usize = 2000;
const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// Its first line in the file, or its row in the sheet, from 1.
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
    /// Why its cells could not be read.
    pub(crate) flaw: Option<&'static str>,
}

/// What the header says.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) names: Vec<String>,
    /// The column of each input.
    pub(crate) inputs: Vec<usize>,
    pub(crate) mark: Option<Mark>,
    pub(crate) separator: u8,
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

fn fit(records: &[Record], inputs: &[String]) -> usize {
    header::find(records, inputs).map_or(0, |(_, fit)| fit)
}

type Unparsed = (u8, Box<dyn Iterator<Item = io::Result<Record>> + Send>);

fn delimited(mut lines: Lines, inputs: &[String]) -> io::Result<Unparsed> {
    let mut best = (0, b',');
    for separator in lines.declared_separator()?.map_or(SEPARATORS.to_vec(), |declared| vec![declared]) {
        let first: Vec<_> =
            Records::new(lines.preview(HEADER_WITHIN)?, separator).collect::<io::Result<_>>()?;
        best = if fit(&first, inputs) > best.0 { (fit(&first, inputs), separator) } else { best };
    }
    // A table of one column has no separator, and its commas are decimal ones.
    let first: Vec<_> = Records::new(lines.preview(HEADER_WITHIN)?, best.1).collect::<io::Result<_>>()?;
    let is_one_column = header::find(&first, inputs).is_some_and(|(row, _)| first[row].cells.len() == 1);
    let separator = if is_one_column { b';' } else { best.1 };
    Ok((separator, Box::new(Records::new(lines, separator))))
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
    let wanted = inputs.to_vec();
    let fits = move |records: &[Record]| fit(records, &wanted);
    match (start.starts_with(b"PK\x03\x04"), source) {
        (true, Source::File(file)) => Ok((b',', Box::new(workbook::records(file, fits)))),
        (true, Source::Stream(mut rest)) => rest
            .read_to_end(&mut start)
            .map(|_| (b',', Box::new(workbook::records(Cursor::new(start), fits)) as _)),
        (false, Source::File(rest)) => delimited(Lines::new(start, Box::new(rest)), inputs),
        (false, Source::Stream(rest)) => delimited(Lines::new(start, rest), inputs),
    }
}

/// The table's layout for a spec with these inputs, and its rows that are not empty.
pub(crate) fn open<F: Read + Seek + Send + 'static>(
    source: Source<F>,
    inputs: &[String],
) -> Result<(Layout, Rows), Error> {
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
    let (below, header) = (first.split_off(place + 1), first.swap_remove(place));
    let columns = header::columns(&header, inputs)?;
    if below.is_empty() {
        return Err(Error::in_table(header.line, None, "the table has no rows below its header"));
    }
    let cells = below.iter().flat_map(|record| columns.iter().filter_map(|column| record.cells.get(*column)));
    let layout = Layout {
        mark: cell::decimal_mark(cells.map(String::as_str)),
        names: header.cells,
        inputs: columns,
        separator,
    };
    Ok((layout, Box::new(below.into_iter().map(Ok).chain(records))))
}
