//! Which row is a trend's header, and which columns hold the time, the input and the output.

use super::stamp::Stamp;
use crate::table::cell::{Mark, is_number, quantity};
use crate::table::record::Record;
use crate::table::title::{Title, bracketed, folded};
use crate::table::unit::Unit;
use crate::trusted::error::Error;

/// The header is among so many first rows.
const HEADER_WITHIN: usize = 200;

/// What the user has said: each column by its title, or by its number from 1.
#[derive(Default)]
pub(crate) struct Choice {
    pub(crate) time: Option<String>,
    pub(crate) input: Option<String>,
    pub(crate) output: Option<String>,
    pub(crate) sheet: Option<String>,
}

/// A column's part in the test, and the words by which it usually goes.
struct Role {
    flag: &'static str,
    words: &'static [&'static str],
}

const TIME: Role =
    Role { flag: "time", words: &["time", "timestamp", "datetime", "stamp", "t", "elapsed", "zeit"] };
const INPUT: Role = Role { flag: "input", words: &["op", "co", "mv", "u", "out", "input"] };
const OUTPUT: Role = Role { flag: "output", words: &["pv", "y", "measurement"] };

impl Role {
    /// Whether the title is such a word, or a tag that ends in one. A unit, or a word such as `Value`, may follow.
    fn fits(&self, title: &Title) -> bool {
        let name = folded(title.name());
        let mut words: Vec<&str> =
            name.split(['.', '_', '/', '\\', ':', '-', ' ', '#']).filter(|it| !it.is_empty()).collect();
        let is_a_trailer = |word: &str| {
            ["value", "val", "cv", "utc", "local"].contains(&word)
                || Unit::parse(word).is_ok_and(|it| it.power() == 1)
        };
        if words.len() > 1 && words.last().is_some_and(|word| is_a_trailer(word)) {
            words.pop();
        }
        // At the end of a longer name these say little, as in `Temp out` or `Delta T`.
        let needs_to_stand_alone =
            |word: &str| ["t", "input"].contains(&word) || (word == "out" && name.contains(' '));
        words.last().is_some_and(|word| {
            self.words.contains(word) && (words.len() == 1 || !needs_to_stand_alone(word))
        }) && !(self.flag == "time" && title.name() == "T")
    }
}

fn is_a_value(cell: &str) -> bool {
    is_number(cell) || Stamp::parse(cell).is_some()
}

/// Whether a row has the cells of a reading.
pub(super) fn is_data(record: &Record) -> bool {
    record.cells.len() >= 3 && record.cells.iter().filter(|cell| is_a_value(cell)).count() >= 2
}

fn is_all_words(record: &Record) -> bool {
    record.cells.iter().filter(|cell| !cell.is_empty()).count() >= 2
        && !record.cells.iter().any(|cell| is_a_value(cell))
}

fn unit_in(cell: &str) -> &str {
    bracketed(cell).filter(|(name, _)| name.is_empty()).map_or(cell, |(_, unit)| unit)
}

fn titles_of(record: &Record) -> Vec<Title> {
    record.cells.iter().map(|cell| Title { text: cell.clone(), ..Title::default() }).collect()
}

/// The titles, if there is a header, and the rows below it.
fn header(records: &[Record]) -> (Vec<Title>, &[Record]) {
    let first = &records[..records.len().min(HEADER_WITHIN)];
    let roles_in = |record: &Record| {
        let titles = titles_of(record);
        [TIME, INPUT, OUTPUT].iter().filter(|role| titles.iter().any(|title| role.fits(title))).count()
    };
    let is_of_units = |record: &Record| {
        let units =
            record.cells.iter().filter(|cell| cell.starts_with(['(', '[']) || Unit::parse(cell).is_ok());
        is_all_words(record) && roles_in(record) < 2 && 2 * units.count() >= record.cells.len()
    };
    let start = first.iter().position(is_data).unwrap_or(first.len());
    let by_its_names = first.iter().position(|record| is_all_words(record) && roles_in(record) >= 2);
    let above_the_data = first[..start]
        .iter()
        .rposition(|record| is_all_words(record) && record.cells.len() >= 3 && !is_of_units(record));
    let Some(place) = by_its_names.or(above_the_data) else { return (Vec::new(), &records[start..]) };

    let mut titles = titles_of(&records[place]);
    let mut below = &records[place + 1..];
    while let Some((next, rest)) = below.split_first().filter(|(next, _)| is_all_words(next)) {
        if is_of_units(next) {
            for (title, cell) in titles.iter_mut().zip(&next.cells).filter(|(_, cell)| !cell.is_empty()) {
                title.unit_in_a_row = Some(unit_in(cell).to_owned());
            }
        }
        below = rest;
    }
    (titles, below)
}

/// Places from 0.
pub(super) struct Columns {
    pub(super) time: usize,
    /// That of the dates, if they stand apart from the times of day.
    pub(super) date: Option<usize>,
    pub(super) input: usize,
    pub(super) output: usize,
    /// One for each column. Those that the header lacks are empty.
    pub(super) titles: Vec<Title>,
}

impl Columns {
    /// The columns, and the rows of readings.
    pub(super) fn find<'a>(records: &'a [Record], choice: &Choice) -> Result<(Self, &'a [Record]), Error> {
        let (mut titles, rows) = header(records);
        let Some(sample) = rows.iter().find(|record| is_data(record)) else {
            return Err(Error::new("the table has no row with a time, an input and an output")
                .with_help("export these three as columns, with one row for each time"));
        };
        titles.resize(titles.len().max(sample.cells.len()), Title::default());
        let mut columns = Self { time: 0, date: None, input: 0, output: 0, titles };

        let stamps: Vec<Option<Stamp>> = sample.cells.iter().map(|cell| Stamp::parse(cell)).collect();
        let with = |has: fn(&Stamp) -> bool| -> Vec<usize> {
            (0..stamps.len()).filter(|k| stamps[*k].as_ref().is_some_and(has)).collect()
        };
        let mut times = columns.named_like(&TIME);
        if times.len() != 1 {
            let clocks = with(|stamp| stamp.clock.is_some());
            times = if clocks.is_empty() { times } else { clocks };
        }
        let mut outputs = columns.named_like(&OUTPUT);
        // Alone, `output` may be the controller's. Beside `input` it is the plant's.
        if outputs.is_empty() && columns.titled("input").len() == 1 {
            outputs = columns.titled("output");
        }
        columns.time = columns.one(&TIME, choice.time.as_deref(), &times, sample)?;
        columns.input = columns.one(&INPUT, choice.input.as_deref(), &columns.named_like(&INPUT), sample)?;
        columns.output = columns.one(&OUTPUT, choice.output.as_deref(), &outputs, sample)?;
        if columns.time == columns.input || columns.time == columns.output || columns.input == columns.output
        {
            return Err(Error::new("the time, the input and the output need three different columns")
                .with_help(columns.listing(sample)));
        }
        if let [only] = with(|stamp| stamp.clock.is_none())[..] {
            columns.date = Some(only).filter(|_| with(|stamp| stamp.date.is_none()).contains(&columns.time));
        }
        Ok((columns, rows))
    }

    pub(super) fn title(&self, column: usize) -> String {
        let title = &self.titles[column];
        if title.text.is_empty() { format!("column {}", column + 1) } else { title.whole() }
    }

    fn named_like(&self, role: &Role) -> Vec<usize> {
        (0..self.titles.len()).filter(|k| role.fits(&self.titles[*k])).collect()
    }

    /// The columns with this title or, failing that, with this title and a unit.
    fn titled(&self, name: &str) -> Vec<usize> {
        let spelled = |spellings: fn(&Title) -> Vec<String>| -> Vec<usize> {
            (0..self.titles.len()).filter(|k| spellings(&self.titles[*k]).contains(&folded(name))).collect()
        };
        let in_full = spelled(Title::spellings);
        if in_full.is_empty() { spelled(Title::short_spellings) } else { in_full }
    }

    /// The column that the user names, or else the only likely one.
    fn one(
        &self,
        role: &Role,
        asked: Option<&str>,
        likely: &[usize],
        sample: &Record,
    ) -> Result<usize, Error> {
        let flag = role.flag;
        let Some(asked) = asked else {
            if let [only] = likely {
                return Ok(*only);
            }
            let why = if likely.is_empty() { "no column is named like" } else { "several columns could be" };
            return Err(Error::new(format!("{why} the {flag}")).with_help(format!(
                "choose with --time, --input and --output, by name or number; {}",
                self.listing(sample)
            )));
        };
        let by_number = asked.parse::<usize>().ok().filter(|number| (1..=self.titles.len()).contains(number));
        match (&self.titled(asked)[..], by_number) {
            (_, Some(number)) => Ok(number - 1),
            ([only], None) => Ok(*only),
            ([], None) => {
                Err(Error::new(format!("--{flag} names no column: {asked:.60}"))
                    .with_help(self.listing(sample)))
            }
            (_, None) => Err(Error::new(format!("--{flag} names several columns"))
                .with_help(format!("give its number; {}", self.listing(sample)))),
        }
    }

    fn listing(&self, sample: &Record) -> String {
        let entry = |(place, title): (usize, &Title)| match title.text.as_str() {
            "" => format!("{} (starts with {:.24})", place + 1, sample.cell(place)),
            text => format!("{} {text:.40}", place + 1),
        };
        let entries: Vec<String> = self.titles.iter().enumerate().take(40).map(entry).collect();
        format!("the columns are {}", entries.join(", "))
    }
}

/// The number in a cell, whatever unit follows it. It is an error if the cell can be read as two numbers.
pub(super) fn number(record: &Record, column: usize, mark: Option<Mark>) -> Result<f64, Error> {
    let cell = record.cell(column);
    match quantity(cell, mark) {
        Ok(found) => Ok(found.number.parse().ok().filter(|it: &f64| it.is_finite()).unwrap_or(f64::NAN)),
        Err(why) if is_number(cell) => Err(Error::in_table(record.line, Some(column + 1), why)),
        Err(_) => Ok(f64::NAN),
    }
}
