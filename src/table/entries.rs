//! Telling loops from the other rows of a table, and giving each loop the header that it stands under.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use super::cell::{is_number, starts_like_a_number};
use super::header::{Header, is_a_word, is_plainly_a_value};
use super::layout::{Layout, Origin};
use super::record::{Flaw, Record, Records};
use super::title::folded;
use super::wanted::Wanted;
use crate::trusted::error::Error;

/// The decimal mark is learnt from this many rows below a header, or fewer if they fill so many bytes.
const AHEAD_ROWS: usize = 2000;
const AHEAD_BYTES: usize = 8 << 20;
/// A header has at most a row of groups or units, two of names and one of units.
const HEADER_ROWS: usize = 4;

pub(crate) struct Row {
    pub(crate) record: Record,
    pub(crate) layout: Arc<Layout>,
}

/// Why a row is not a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Aside {
    AboveTheHeader,
    Units,
    Header,
    Title,
    Totals,
}

pub(crate) enum Entry {
    Loop(Row),
    /// With its line.
    Aside(usize, Aside),
}

/// Every row that is not empty, but for the first header's row of names.
pub(crate) struct Entries {
    source: Records,
    wanted: Wanted,
    separator: Option<u8>,
    /// Rows that are read and not yet told apart.
    ahead: VecDeque<Record>,
    ready: VecDeque<Entry>,
    pub(crate) layout: Arc<Layout>,
}

pub(super) fn unreadable(error: std::io::Error) -> Error {
    Error::new(format!("cannot read the table: {error}"))
}

fn next_filled(source: &mut Records) -> Result<Option<Record>, Error> {
    let mut follows_a_gap = false;
    while let Some(mut record) = source.next().transpose().map_err(unreadable)? {
        if !record.is_empty() {
            record.follows_a_gap |= follows_a_gap;
            return Ok(Some(record));
        }
        follows_a_gap = true;
    }
    Ok(None)
}

impl Entries {
    pub(super) fn new(source: Records, wanted: Wanted, separator: Option<u8>) -> Result<Self, Error> {
        let layout = Arc::new(Layout::new(Header::default(), &wanted, separator));
        let mut entries =
            Self { source, wanted, separator, ahead: VecDeque::new(), ready: VecDeque::new(), layout };
        entries.read_ahead(AHEAD_ROWS)?;
        let header = Header::find(entries.ahead.make_contiguous(), &entries.wanted);
        let header = header.ok_or_else(|| Error::new("the table is empty"))?;
        let above: Vec<Record> = entries.ahead.drain(..header.rows.start).collect();
        let layout = Layout::new(header, &entries.wanted, separator);
        // With several specs, a missing column is the fault only of the rows that need it.
        match (&layout.spec_column, &layout.origins[..]) {
            (Some(Err(error)), _) | (None, [Err(error)]) => return Err(error.clone()),
            _ => {}
        }
        entries.start(layout, None)?;
        if entries.ahead.is_empty() {
            return Err(Error::in_table(
                entries.layout.line(),
                None,
                "the table has no rows below its header",
            ));
        }
        entries.ready.retain(|entry| !matches!(entry, Entry::Aside(_, Aside::Header)));
        for record in above.into_iter().rev() {
            entries.ready.push_front(entries.above_the_header(record));
        }
        Ok(entries)
    }

    /// Rows below the current header, to try a spec on.
    pub(crate) fn sample(&self) -> impl Iterator<Item = &Record> {
        self.ahead.iter().take_while(|record| !self.may_start_another_table(record))
    }

    fn read_ahead(&mut self, rows: usize) -> Result<(), Error> {
        let mut size = 0;
        while self.ahead.len() < rows && (size < AHEAD_BYTES || self.ahead.len() <= HEADER_ROWS) {
            let Some(record) = next_filled(&mut self.source)? else { break };
            size += record.size();
            self.ahead.push_back(record);
        }
        Ok(())
    }

    /// A row above the first header that has a number for every input is a loop without a header.
    fn above_the_header(&self, mut record: Record) -> Entry {
        let inputs = &self.layout.inputs;
        if inputs.len() < 2 || !inputs.iter().all(|column| is_number(record.cell(*column))) {
            return Entry::Aside(record.line, Aside::AboveTheHeader);
        }
        let why = "the row looks like a loop, but no header above it names the inputs";
        record.flaw = Some(Flaw { column: inputs[0] + 1, why });
        Entry::Loop(Row { record, layout: self.layout.clone() })
    }

    /// Sets aside the header's rows, which are the next ones.
    fn pass(&mut self, header: &Header) {
        for record in self.ahead.drain(..header.rows.len()) {
            let aside = if header.unit_lines.contains(&record.line) { Aside::Units } else { Aside::Header };
            self.ready.push_back(Entry::Aside(record.line, aside));
        }
    }

    fn start(&mut self, layout: Layout, earlier: Option<&Layout>) -> Result<(), Error> {
        self.pass(&layout.header);
        // Reading far ahead for every header of a long file would hold all of it.
        if self.ahead.iter().map(Record::size).take(AHEAD_ROWS).sum::<usize>() < AHEAD_BYTES {
            self.read_ahead(AHEAD_ROWS)?;
        }
        self.read_ahead(1)?;
        self.layout = Arc::new(layout);
        let mut layout = Layout::clone(&self.layout);
        layout.learn(&self.sample().collect::<Vec<_>>(), earlier.and_then(|earlier| earlier.mark));
        self.layout = Arc::new(layout);
        Ok(())
    }

    fn has_a_number(&self, record: &Record) -> bool {
        self.layout.inputs.iter().any(|column| starts_like_a_number(record.cell(*column)))
    }

    /// The quick test that nearly every row passes.
    fn is_plainly_a_loop(&self, record: &Record) -> bool {
        let mut cells = self.layout.inputs.iter().map(|column| record.cell(*column));
        let has_no_text = cells.clone().all(|cell| cell.is_empty() || starts_like_a_number(cell));
        has_no_text && cells.any(is_plainly_a_value)
    }

    fn may_start_another_table(&self, record: &Record) -> bool {
        let is_repeated = record.cells == self.layout.names;
        if is_repeated || self.has_a_number(record) {
            return false;
        }
        self.as_a_header(record).named > 0
    }

    /// The row read as a header of one row.
    fn as_a_header(&self, record: &Record) -> Header {
        Header::at(std::slice::from_ref(record), 0, &self.wanted)
    }

    /// Whether the row totals a table that has an input, or is a title across the inputs.
    fn aside_in_a_sheet(&self, record: &Record) -> Option<Aside> {
        let inputs = &self.layout.inputs;
        let has_an_input = |columns: &Range<usize>| inputs.iter().any(|input| columns.contains(input));
        if record.in_sheet.as_ref()?.totals.iter().any(has_an_input) {
            return Some(Aside::Totals);
        }
        let banner = record.banner()?;
        let runs_from_the_left = banner.start == 0 && has_an_input(banner);
        let covers_the_inputs = inputs.iter().all(|input| banner.contains(input));
        (runs_from_the_left || covers_the_inputs).then_some(Aside::Title)
    }

    /// Whether `header`, whose row of names is `names`, can take over from the current one.
    fn is_a_further_header(&self, header: &Header, names: &Record) -> bool {
        let is_a_plain_row = names.flaw.is_none() && names.banner().is_none();
        // One name beside a number may be a loop's tag.
        let may_be_a_loop = header.named <= 1 && self.has_a_number(names);
        header.fits && is_a_plain_row && !may_be_a_loop
    }

    /// Whether `upper` is the first row of `header`. `alone` is `upper` read as a row of names.
    fn is_the_top_of(&self, header: &Header, upper: &Record, alone: &Header) -> bool {
        let takes_it_in = header.rows.start == 0 && header.named > alone.named;
        // A loop that lacks its numbers must not vanish into the header below it.
        let stands_apart = upper.follows_a_gap || upper.banner().is_some();
        let has_names_or_units = alone.named > 0 || header.unit_lines.first() == Some(&upper.line);
        let is_no_loop = stands_apart || has_names_or_units || self.layout.tag(upper).is_none();
        takes_it_in && is_no_loop
    }

    /// The header that starts at the next row, if one does.
    fn next_header(&mut self) -> Option<Header> {
        let rows: Vec<Record> = self.ahead.iter().take(HEADER_ROWS).cloned().collect();
        let here = Header::at(&rows, 0, &self.wanted);
        if let Some(below) = rows.get(1)
            && !self.is_plainly_a_loop(below)
        {
            let header = Header::at(&rows, 1, &self.wanted);
            if self.is_the_top_of(&header, &rows[0], &here) && self.is_a_further_header(&header, below) {
                return Some(header);
            }
        }
        if self.is_a_further_header(&here, &rows[0]) {
            return Some(here);
        }
        if self.layout.header.has_units_in(&rows[0]) {
            let mut header = Header {
                rows: 0..1,
                unit_lines: Vec::new(),
                line: rows[0].line,
                ..self.layout.header.clone()
            };
            header.take_units(&rows[0]);
            return Some(header);
        }
        None
    }

    /// Whether the next row heads a table that lacks some of the inputs' names.
    fn is_a_foreign_header(&self, record: &Record) -> bool {
        let cells: HashSet<&str> = self.layout.inputs.iter().map(|column| record.cell(*column)).collect();
        if record.flaw.is_some() || self.has_a_number(record) {
            return false;
        }
        let is_known = |cell: &String| {
            !cell.is_empty() && self.layout.names.iter().any(|name| folded(name) == folded(cell))
        };
        let known = record.cells.iter().filter(|cell| is_known(cell)).take(2).count();
        let has_only_words =
            cells.len() == self.layout.inputs.len() && cells.iter().all(|cell| is_a_word(cell));
        let opens_a_table = record.follows_a_gap && cells.len() > 1;
        match known {
            0 => has_only_words && opens_a_table,
            1 => has_only_words,
            _ => true,
        }
    }

    fn change_header(&mut self, header: Header) -> Result<(), Error> {
        let earlier = self.layout.clone();
        // A header that is repeated on each page leaves its units to the first.
        let same_names = header.titles.iter().map(|title| &title.text).eq(&earlier.names);
        let adds_nothing =
            header.titles.iter().all(|title| title.unit_in_a_row.is_none() && title.group.is_empty());
        if same_names && (adds_nothing || header.titles == earlier.header.titles) {
            self.pass(&header);
            return Ok(());
        }
        let mut layout = Layout::new(header, &self.wanted, self.separator);
        for (origins, before) in layout.origins.iter_mut().zip(&earlier.origins) {
            if let (Ok(now), Ok(before)) = (&*origins, before)
                && let Some(error) = lost_unit(now, before, layout.header.line)
            {
                *origins = Err(error);
            }
        }
        self.start(layout, Some(&earlier))
    }

    /// Tells the next row apart, and the further rows of a header with it.
    fn advance(&mut self) -> Result<(), Error> {
        self.read_ahead(HEADER_ROWS)?;
        let Some(next) = self.ahead.front() else { return Ok(()) };
        let mut aside = self.aside_in_a_sheet(next);
        if aside != Some(Aside::Totals) && !self.is_plainly_a_loop(next) {
            if let Some(header) = self.next_header() {
                return self.change_header(header);
            }
            let next = &self.ahead[0];
            if aside.is_none() && self.is_a_foreign_header(next) {
                // It and the rows below it are bad rows, which say what it lacks.
                let mut header = self.as_a_header(next);
                header.rows = 0..0;
                let mut layout = Layout::new(header, &self.wanted, self.separator);
                let lack = Error::in_table(next.line, None, "the table has none of the inputs' columns");
                layout.origins.iter_mut().filter(|it| it.is_ok()).for_each(|it| *it = Err(lack.clone()));
                self.layout = Arc::new(layout);
            } else if self.is_a_caption() {
                aside = Some(Aside::Title);
            }
        }
        if let Some(record) = self.ahead.pop_front() {
            self.ready.push_back(match aside {
                Some(aside) => Entry::Aside(record.line, aside),
                None => Entry::Loop(Row { record, layout: self.layout.clone() }),
            });
        }
        Ok(())
    }

    /// Whether the next row is one text between an empty row and a header.
    fn is_a_caption(&self) -> bool {
        let next = &self.ahead[0];
        let filled = next.cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_one_text = filled == 1 && next.flaw.is_none() && !self.has_a_number(next);
        let is_a_header = |record: &Record| !self.has_a_number(record) && self.as_a_header(record).fits;
        next.follows_a_gap && is_one_text && self.ahead.get(1).is_some_and(is_a_header)
    }
}

/// An input that had a unit of time under the last header, and has none now, may still be meant in it.
fn lost_unit(now: &[Origin], before: &[Origin], line: usize) -> Option<Error> {
    for (now, before) in now.iter().zip(before) {
        if let (Some(now), Some(before)) = (&now.column, &before.column)
            && now.written_unit.is_none()
            && before.unit.power() != 0
        {
            let why = format!("{} has no unit here, and the header above had {}", now.title, before.title);
            return Some(
                Error::in_table(line, Some(now.place + 1), why)
                    .with_help("give it its unit in this header too"),
            );
        }
    }
    None
}

impl Iterator for Entries {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty()
            && let Err(error) = self.advance()
        {
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }
}
