//! Finding a header, with its second row and its row of units.

use std::collections::HashSet;
use std::ops::Range;

use super::cell::starts_like_a_number;
use super::record::Record;
use super::title::{Title, bracketed, folded, split};
use super::unit::Unit;
use super::wanted::{Input, Wanted};

/// The first header is among this many rows.
pub(super) const HEADER_WITHIN: usize = 100;

/// What people write where they have no value.
const PLACEHOLDERS: [&str; 12] = ["-", "–", "—", "?", "n/a", "na", "n.a.", "none", "null", "nan", "tbd", "x"];

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    /// The line of its row of names.
    pub(super) line: usize,
    pub(super) titles: Vec<Title>,
    /// The places of its rows among the records that it was read from.
    pub(super) rows: Range<usize>,
    /// The lines of its rows of units.
    pub(super) unit_lines: Vec<usize>,
    /// The columns whose titles name an input.
    pub(super) located: Vec<usize>,
    /// How many of the wanted names it has.
    pub(super) named: usize,
    /// Whether it has every column that some spec needs.
    pub(super) fits: bool,
}

pub(super) fn is_a_word(cell: &str) -> bool {
    cell.contains(char::is_alphabetic)
        && !starts_like_a_number(cell)
        && !cell.starts_with('#')
        && !PLACEHOLDERS.contains(&cell.to_lowercase().as_str())
}

/// Whether a cell starts like a number, and is not a unit such as `1` or `1/s`.
pub(super) fn is_plainly_a_value(cell: &str) -> bool {
    starts_like_a_number(cell) && cell != "1" && !cell.starts_with("1/")
}

/// Whether a cell is a unit, and could hardly be a name or a missing value.
fn is_plainly_a_unit(cell: &str) -> bool {
    match Unit::parse(cell) {
        Ok(Unit::Label) => cell.contains(['%', '°', '/']) && !cell.eq_ignore_ascii_case("n/a"),
        Ok(Unit::Timed(..) | Unit::Clock(_)) => true,
        Err(_) => cell.eq_ignore_ascii_case("db"),
    }
}

/// The unit in a cell of a row of units, without its brackets.
fn unit_in(cell: &str) -> &str {
    match (bracketed(cell), split(cell).1) {
        (Some((name, unit)), _) if !name.ends_with('/') => unit,
        (None, Some(unit)) => unit,
        _ => cell.strip_prefix("in ").unwrap_or(cell),
    }
}

impl Header {
    /// The header whose row of names is `records[place]`.
    pub(super) fn at(records: &[Record], place: usize, wanted: &Wanted) -> Self {
        let record = &records[place];
        let mut header = Self { line: record.line, rows: place..place + 1, ..Self::default() };
        for (column, cell) in record.cells.iter().enumerate() {
            let is_merged = record.repeats_its_left(column);
            let text = if is_merged { String::new() } else { cell.clone() };
            header.titles.push(Title { text, is_merged, ..Title::default() });
        }
        header.locate(wanted);
        if let Some(above) = place.checked_sub(1).map(|place| &records[place]) {
            let has_names = above.cells.iter().any(|cell| is_wanted(cell, wanted));
            let has_groups = above.cells.iter().any(|cell| split(cell).1.is_some());
            if header.has_units_in(above) && !has_names && !has_groups {
                header.take_units(above);
                header.rows.start -= 1;
            } else if (has_groups || !record.follows_a_gap) && header.take_groups(above, wanted) {
                header.rows.start -= 1;
            }
        }
        // A header whose cells are all merged downwards shows twice.
        if records.get(header.rows.end).is_some_and(|below| below.cells == record.cells) {
            header.rows.end += 1;
        }
        if let Some(below) = records.get(header.rows.end)
            && (header.has_units_in(below) || header.has_unknown_units_in(below))
        {
            header.take_units(below);
            header.rows.end += 1;
        }
        header
    }

    /// The first header that fits, or else the row that looks most like one.
    pub(super) fn find(records: &[Record], wanted: &Wanted) -> Option<Self> {
        let mut best: Option<Self> = None;
        for (place, record) in records.iter().enumerate().take(HEADER_WITHIN) {
            if record.banner().is_some() {
                continue;
            }
            let header = Self::at(records, place, wanted);
            if best.as_ref().is_none_or(|best| best.yields_to(&header, place)) {
                best = Some(header);
            }
        }
        best.filter(|best| best.likeness() > (0, 0))
    }

    /// Whether `later`, whose row of names is at `place`, is the better first header.
    fn yields_to(&self, later: &Self, place: usize) -> bool {
        // A later table may have more of the columns that have defaults.
        let has_rows_of_its_own = self.rows.end < place;
        let has_most_names = 2 * self.named > later.named;
        let is_settled = self.fits && has_most_names && has_rows_of_its_own;
        later.likeness() > self.likeness() && !is_settled
    }

    /// How much it looks like a header: by the names that it has, or failing those by its cells.
    pub(super) fn likeness(&self) -> (usize, usize) {
        let filled = self.titles.iter().filter(|title| !title.text.is_empty()).count();
        (self.named, if self.named > 0 { 0 } else { filled })
    }

    /// A column's title with its unit, after its group if only that tells an input's column from another.
    pub(super) fn unique_title(&self, column: usize) -> String {
        let title = &self.titles[column];
        let whole = title.whole();
        let group = split(&title.group).0;
        if group.is_empty() || title.text.is_empty() {
            return whole;
        }
        let is_its_twin = |other: &Title| other.text == title.text && other.group != title.group;
        // Comparing every pair would take minutes under a very wide header.
        let has_a_twin = if self.located.contains(&column) {
            self.titles.iter().any(is_its_twin)
        } else {
            self.located.iter().any(|other| is_its_twin(&self.titles[*other]))
        };
        if has_a_twin { format!("{group} {whole}") } else { whole }
    }

    fn locate(&mut self, wanted: &Wanted) {
        let mut found = HashSet::new();
        let names: HashSet<String> =
            wanted.inputs().flat_map(|input| names_for(wanted.header(input))).collect();
        self.located.clear();
        for (column, title) in self.titles.iter().enumerate().filter(|(_, title)| !title.text.is_empty()) {
            let spellings = [title.spellings(), title.short_spellings()].concat();
            if spellings.iter().any(|spelling| names.contains(spelling)) {
                self.located.push(column);
            }
            found.extend(spellings);
        }
        let has = |header: &str| names_for(header).iter().any(|name| found.contains(name));
        let named = wanted.inputs().filter(|input| has(wanted.header(input)));
        self.named = named.map(|input| &input.name).collect::<HashSet<_>>().len();
        let is_served = |input: &Input| input.default.is_some() || has(wanted.header(input));
        self.fits = self.named > 0 && wanted.specs.iter().any(|spec| spec.inputs.iter().all(is_served));
        match &wanted.spec_column {
            Some(header) if has(header) => self.named += 1,
            Some(_) => self.fits = false,
            None => {}
        }
    }

    /// A row's cells under the inputs, without those that are empty or a title merged downwards.
    fn cells_under_inputs<'a>(&self, record: &'a Record) -> Vec<&'a str> {
        let cells = self.located.iter().map(|column| (record.cell(*column), &self.titles[*column]));
        cells.filter(|(cell, title)| !cell.is_empty() && *cell != title.text).map(|(cell, _)| cell).collect()
    }

    pub(super) fn has_units_in(&self, record: &Record) -> bool {
        let is_a_title = record.banner().is_some_and(|columns| columns.start == 0);
        if record.flaw.is_some() || is_a_title {
            return false;
        }
        let cells = self.cells_under_inputs(record);
        let is_in_brackets = |cell: &str| bracketed(cell).is_some_and(|(name, _)| name.is_empty());
        let is_a_unit = |cell: &&str| {
            is_plainly_a_unit(unit_in(cell)) || (is_in_brackets(cell) && is_a_word(unit_in(cell)))
        };
        // Under a tag, `1/min` is a loop's rate.
        let is_a_loop = cells.iter().all(|cell| starts_like_a_number(cell)) && self.has_a_tag_in(record);
        let has_a_value = cells.iter().any(|cell| is_plainly_a_value(cell));
        !is_a_loop && !has_a_value && cells.iter().any(is_a_unit)
    }

    fn has_a_tag_in(&self, record: &Record) -> bool {
        let Some(column) = (0..self.titles.len()).find(|column| !self.located.contains(column)) else {
            return false;
        };
        let tag = record.cell(column);
        let repeats_its_title = tag == self.titles[column].text;
        let labels_the_units = folded(tag).trim_start_matches(['(', '[']).starts_with("unit");
        !tag.is_empty() && !repeats_its_title && !labels_the_units
    }

    /// Whether a row has no tag, and only words where a loop has numbers.
    fn has_unknown_units_in(&self, record: &Record) -> bool {
        let cells = self.cells_under_inputs(record);
        let is_a_plain_row = record.flaw.is_none() && record.banner().is_none();
        // A table of one column has no place for a tag.
        let lacks_a_tag = self.titles.len() > 1 && !self.has_a_tag_in(record);
        let has_a_word = cells.iter().any(|cell| is_a_word(cell));
        let has_a_number = cells.iter().any(|cell| starts_like_a_number(cell));
        is_a_plain_row && lacks_a_tag && has_a_word && !has_a_number
    }

    pub(super) fn take_units(&mut self, record: &Record) {
        // Beside `Dead time (min)`, the cell `Gain` describes its column and is no unit.
        let is_described = |cell: &&str| split(cell).1.is_some();
        let has_descriptions = self.cells_under_inputs(record).iter().any(is_described);
        for (column, title) in self.titles.iter_mut().enumerate() {
            let cell = record.cell(column);
            let unit = unit_in(cell);
            let is_known = Unit::parse(unit).is_ok();
            let is_bare_text = unit == cell && !is_known;
            let is_a_description = is_bare_text && (has_descriptions || !self.located.contains(&column));
            let says_something = !unit.is_empty() && cell != title.text;
            let may_be_a_unit = is_known || unit.contains(char::is_alphanumeric);
            if says_something && may_be_a_unit && !is_a_description {
                title.unit_in_a_row = Some(unit.to_owned());
            }
        }
        self.unit_lines.push(record.line);
    }

    /// Takes the row above as the header's first, if it can be that.
    fn take_groups(&mut self, above: &Record, wanted: &Wanted) -> bool {
        let filled: Vec<&String> = above.cells.iter().filter(|cell| !cell.is_empty()).collect();
        let is_a_title = !above.cell(0).is_empty() && filled.iter().all(|cell| *cell == filled[0]);
        let has_a_number = filled.iter().any(|cell| starts_like_a_number(cell));
        if is_a_title || has_a_number || above.flaw.is_some() {
            return false;
        }
        self.titles.resize(self.titles.len().max(above.cells.len()), Title::default());
        let mut timed_group = None;
        for (column, title) in self.titles.iter_mut().enumerate() {
            let upper = above.cell(column);
            let unit = split(upper).1;
            if upper.is_empty() {
                title.nearby_group.clone_from(&timed_group);
                continue;
            }
            let is_timed = unit.is_some_and(|unit| Unit::parse(unit).is_ok_and(|unit| unit.power() != 0));
            timed_group = (is_timed && above.in_sheet.is_none()).then(|| upper.to_owned());
            let is_merged = title.is_merged || above.repeats_its_left(column);
            if title.text.is_empty() && !is_merged {
                title.text = upper.to_owned();
            } else if is_only_a_unit(&title.text, wanted) {
                title.unit_in_a_row = Some(unit_in(&title.text).to_owned());
                title.text = upper.to_owned();
            } else if upper != title.text {
                // In `Model (FOPDT)` the brackets hold no unit.
                let is_a_unit =
                    |unit: &str| Unit::parse(unit).is_ok() || unit.chars().all(char::is_lowercase);
                title.group = if unit.is_none_or(is_a_unit) { upper } else { split(upper).0 }.to_owned();
            }
        }
        self.locate(wanted);
        true
    }
}

/// The folded titles that a wanted header stands for. `--column` may add a unit that the title lacks.
fn names_for(header: &str) -> [String; 2] {
    [folded(header), folded(split(header).0)]
}

/// Whether a cell of a row of names holds a unit and no name, which then stands above it.
fn is_only_a_unit(cell: &str, wanted: &Wanted) -> bool {
    let has_a_name = split(cell).1.is_some() || is_wanted(cell, wanted);
    is_plainly_a_unit(unit_in(cell)) && !has_a_name
}

fn is_wanted(cell: &str, wanted: &Wanted) -> bool {
    wanted.inputs().any(|input| folded(wanted.header(input)) == folded(cell))
}
