//! Which separator a text file has.

use std::io::{self, Read};

use super::header::{HEADER_WITHIN, Header};
use super::record::{Record, Records};
use super::text::{Lines, Parser};
use super::wanted::Wanted;
use crate::trusted::language::encoding_of;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// What a written table keeps of a text file, so that it opens wherever that did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub(crate) separator: u8,
    pub(crate) has_byte_order_mark: bool,
    /// Whether the first line is like `sep=;`.
    pub(crate) declares_separator: bool,
}

/// `start` is what has already been read of the file.
pub(super) fn records(
    start: Vec<u8>,
    rest: Box<dyn Read + Send>,
    wanted: &Wanted,
) -> io::Result<(Dialect, Records)> {
    let has_byte_order_mark = encoding_of(&start).1 > 0;
    let mut lines = Lines::new(start, rest);
    let declared = lines.declared_separator()?;
    let mut best = (b',', Header::default());
    for separator in declared.map_or(SEPARATORS.to_vec(), |declared| vec![declared]) {
        let parser = Parser::new(lines.preview(HEADER_WITHIN)?, separator, Vec::new());
        let mut first: Vec<Record> = parser.collect::<io::Result<_>>()?;
        first.retain(|record| !record.is_empty());
        if let Some(header) = Header::find(&first, wanted).filter(|it| it.likeness() > best.1.likeness()) {
            best = (separator, header);
        }
    }
    let (separator, header) = best;
    // A table of one column has no separator, and its commas are decimal ones.
    let separator = if header.titles.len() == 1 { b';' } else { separator };
    // A row may leave the inputs that have defaults empty.
    let numbers =
        wanted.specs.iter().map(|spec| spec.inputs.iter().filter(|it| it.default.is_none()).count());
    let mut inputs = header.located;
    inputs.truncate(numbers.min().unwrap_or(0).max(1));
    let dialect = Dialect { separator, has_byte_order_mark, declares_separator: declared.is_some() };
    Ok((dialect, Box::new(Parser::new(lines, separator, inputs))))
}

/// The same for a file without a spec to tell its header by.
pub(super) fn plain_records(
    start: Vec<u8>,
    rest: Box<dyn Read + Send>,
    is_data: fn(&Record) -> bool,
) -> io::Result<Records> {
    const LOOKED_AT: usize = 400;
    let mut lines = Lines::new(start, rest);
    let declared = lines.declared_separator()?;
    let mut best = (b',', 0);
    for separator in declared.map_or(SEPARATORS.to_vec(), |declared| vec![declared]) {
        let parser = Parser::new(lines.preview(LOOKED_AT)?, separator, Vec::new());
        let count = parser.flatten().filter(is_data).count();
        // Commas may be decimal ones, so they lose a tie.
        if count >= best.1 && (count > 0 || declared.is_some()) {
            best = (separator, count);
        }
    }
    Ok(Box::new(Parser::new(lines, best.0, vec![0, 1])))
}
