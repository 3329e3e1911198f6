//! Records of a CSV or TSV file, in any encoding and with any line end.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::cell;
use super::record::{Flaw, ROW_BYTES, Record, TOO_LONG};
use crate::trusted::language::encoding_of;

/// A quoted cell may hold this many line ends before its quote is taken to be a slip.
const ROW_LINES: usize = 1000;
/// So much of a row that cannot be read is kept, to show which one it is.
const SALVAGED_BYTES: usize = 4096;

#[derive(Clone)]
pub(super) struct Line {
    number: usize,
    /// Cut short if it is past the limit.
    bytes: Vec<u8>,
}

pub(super) struct Lines {
    source: Box<dyn BufRead + Send>,
    count: usize,
    after_return: bool,
    /// Lines that were read and given back.
    ahead: VecDeque<Line>,
}

impl Lines {
    /// `start` is what has already been read of the file.
    pub(super) fn new(start: Vec<u8>, rest: Box<dyn Read + Send>) -> Self {
        let (encoding, mark) = encoding_of(&start);
        let bytes = Cursor::new(start[mark..].to_vec()).chain(rest);
        let source: Box<dyn Read + Send> = match [UTF_16LE, UTF_16BE].contains(&encoding) {
            true => Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes)),
            false => Box::new(bytes),
        };
        Self {
            source: Box::new(BufReader::with_capacity(1 << 16, source)),
            count: 0,
            after_return: false,
            ahead: VecDeque::new(),
        }
    }

    /// Just the first lines, to try a separator on. They can still be read from here.
    pub(super) fn preview(&mut self, most: usize) -> io::Result<Lines> {
        let (mut lines, mut size) = (VecDeque::new(), 0);
        while lines.len() < most && size < 4 * ROW_BYTES {
            let Some(line) = self.next()? else { break };
            size += line.bytes.len();
            lines.push_back(line);
        }
        lines.iter().rev().for_each(|line| self.ahead.push_front(line.clone()));
        Ok(Lines { source: Box::new(io::empty()), count: 0, after_return: false, ahead: lines })
    }

    fn next(&mut self) -> io::Result<Option<Line>> {
        if let Some(line) = self.ahead.pop_front() {
            return Ok(Some(line));
        }
        let mut bytes = Vec::new();
        loop {
            let buffer = self.source.fill_buf()?;
            let skipped =
                usize::from(std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n'));
            let (is_over, buffer) = (buffer.is_empty(), &buffer[skipped..]);
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length.min((ROW_BYTES + 1).saturating_sub(bytes.len()))]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.source.consume(skipped + length + usize::from(end.is_some()));
            if end.is_some() || is_over {
                self.count += 1;
                return Ok((end.is_some() || !bytes.is_empty()).then_some(Line { number: self.count, bytes }));
            }
        }
    }

    /// The separator that a first line `sep=;` declares.
    pub(super) fn declared_separator(&mut self) -> io::Result<Option<u8>> {
        let Some(first) = self.next()? else { return Ok(None) };
        let text = first.bytes.strip_prefix(b"\"").unwrap_or(&first.bytes);
        if let Some((word, [separator, ..])) = text.split_at_checked(4)
            && word.eq_ignore_ascii_case(b"sep=")
        {
            return Ok(Some(*separator));
        }
        self.ahead.push_front(first);
        Ok(None)
    }
}

/// A file that is not UTF-8 is Windows-1252, and no real cell is valid as both yet differs.
fn decoded(bytes: &[u8]) -> String {
    std::str::from_utf8(bytes)
        .map_or_else(|_| cell::tidied(&WINDOWS_1252.decode_without_bom_handling(bytes).0), cell::tidied)
}

pub(super) struct Parser {
    lines: Lines,
    separator: u8,
    /// The column of each input, once the header is known.
    inputs: Vec<usize>,
    parser: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Parser {
    pub(super) fn new(lines: Lines, separator: u8, inputs: Vec<usize>) -> Self {
        let parser = ReaderBuilder::new().delimiter(separator).terminator(Terminator::Any(b'\n')).build();
        Self { lines, separator, inputs, parser, text: Vec::new(), ends: Vec::new() }
    }

    /// Gives bytes to the parser, and says whether they end the record.
    fn parse(&mut self, part: &[u8], filled: &mut (usize, usize)) -> bool {
        // No bytes would tell the parser that the file is over.
        if part.is_empty() {
            return false;
        }
        let (outcome, _, bytes, cells) =
            self.parser.read_record(part, &mut self.text[filled.0..], &mut self.ends[filled.1..]);
        *filled = (filled.0 + bytes, filled.1 + cells);
        outcome == ReadRecordResult::Record
    }

    /// Feeds one line to the parser, and says whether that ends the record.
    fn feed(&mut self, line: &[u8], filled: &mut (usize, usize)) -> bool {
        self.text.resize(self.text.len().max(filled.0 + line.len() + 2), 0);
        self.ends.resize(self.ends.len().max(filled.1 + line.len() + 2), 0);
        if line.contains(&b'"') {
            // The parser sees a quote only at the very start of a cell, so the spaces before one must go.
            let (separator, mut starts_a_cell) = (self.separator, *filled == (0, 0));
            for part in line.split_inclusive(|byte| *byte == separator) {
                let spaces =
                    part.iter().take_while(|byte| starts_a_cell && **byte == b' ' && separator != b' ');
                let cells = filled.1;
                self.parse(&part[spaces.count()..], filled);
                starts_a_cell = filled.1 > cells;
            }
        } else {
            self.parse(line, filled);
        }
        self.parse(b"\n", filled)
    }

    /// The cells of a line if its quotes meant nothing.
    fn plain_cells(&self, line: &[u8]) -> impl Iterator<Item = String> {
        line.split(|byte| *byte == self.separator).map(decoded)
    }

    /// Whether a line has the cells and the numbers of a whole row.
    fn looks_like_a_row(&self, line: &Line) -> bool {
        let is_number = |text: &String| cell::is_number(text.trim_matches('"'));
        self.inputs.iter().max().is_some_and(|last| self.plain_cells(&line.bytes).nth(*last).is_some())
            && self.plain_cells(&line.bytes).filter(is_number).nth(self.inputs.len() - 1).is_some()
    }

    fn damaged(&self, line: &Line, flaw: Flaw) -> Record {
        let kept = &line.bytes[..line.bytes.len().min(SALVAGED_BYTES)];
        let mut cells: Vec<_> = self.plain_cells(kept).collect();
        if kept.len() < line.bytes.len() {
            cells.pop();
        }
        Record { line: line.number, cells, flaw: Some(flaw), ..Record::default() }
    }

    fn record(&mut self, first: Line) -> io::Result<Record> {
        if first.bytes.len() > ROW_BYTES {
            return Ok(self.damaged(&first, TOO_LONG));
        }
        let (mut filled, mut later, mut size) = ((0, 0), Vec::new(), first.bytes.len());
        let mut is_whole = first.bytes.is_empty() || self.feed(&first.bytes, &mut filled);
        let open_column = filled.1 + 1;
        while !is_whole && size <= ROW_BYTES && later.len() < ROW_LINES {
            let Some(line) = self.lines.next()? else { break };
            size += line.bytes.len();
            is_whole = size <= ROW_BYTES && self.feed(&line.bytes, &mut filled);
            later.push(line);
        }
        // Some later quote closes a stray one, and the rows between would vanish into one cell.
        let swallows_rows = || {
            let lines = [&first].into_iter().chain(&later);
            !later.is_empty() && lines.filter(|line| self.looks_like_a_row(line)).nth(1).is_some()
        };
        if !is_whole || swallows_rows() {
            let why = if size > ROW_BYTES {
                "a quote is not closed within the row's limit of 1 MB"
            } else {
                "a quote is not closed"
            };
            // The lines after a stray quote are rows of their own.
            later.into_iter().rev().for_each(|line| self.lines.ahead.push_front(line));
            self.parser.reset();
            return Ok(self.damaged(&first, Flaw { column: open_column, why }));
        }
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let cells = starts.zip(&self.ends[..filled.1]).map(|(start, end)| decoded(&self.text[start..*end]));
        Ok(Record { line: first.number, cells: cells.collect(), ..Record::default() })
    }
}

impl Iterator for Parser {
    type Item = io::Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.lines.next().transpose()?.and_then(|first| self.record(first)))
    }
}
