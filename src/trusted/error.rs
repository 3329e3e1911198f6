//! Bad input, with the place where it stands.

use std::fmt;
use std::ops::Range;

/// A longer line is cut to a window of this many characters.
const WINDOW: usize = 110;
/// The characters that such a window keeps before the place.
const LEAD: usize = 40;

/// Why pidcert refused its input.
///
/// It displays as its message. As a [`miette::Diagnostic`] it also shows the line and the help.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    help: Option<String>,
    place: Option<Place>,
    cell: Option<(usize, Option<usize>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) excerpt: String,
    /// Bytes of the excerpt.
    pub(crate) underline: Range<usize>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            message: printable(message.into().chars()),
            help: None,
            place: None,
            cell: None,
        }))
    }

    /// An error about these bytes of the source.
    pub(crate) fn at(source: &str, span: Range<usize>, message: impl Into<String>) -> Self {
        let mut error = Self::new(message);
        error.0.place = Some(Place::new(source, span));
        error
    }

    /// An error about a row of a table, and perhaps one of its columns. The message names the place.
    pub(crate) fn in_table(line: usize, column: Option<usize>, message: impl fmt::Display) -> Self {
        let column_text = column.map_or(String::new(), |column| format!(", column {column}"));
        let mut error = Self::new(format!("line {line}{column_text}: {message}"));
        error.0.cell = Some((line, column));
        error
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The text of the spec that the error points at.
    pub(crate) fn underlined(&self) -> &str {
        self.0.place.as_ref().map_or("", |place| &place.excerpt[place.underline.clone()])
    }

    pub(crate) fn with_help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(printable(text.into().chars()));
        self
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The line of the input, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line).or(self.0.cell.map(|(line, _)| line))
    }

    /// The column in that line, from 1, in characters.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column).or(self.0.cell.and_then(|(_, column)| column))
    }
}

impl Place {
    fn new(source: &str, span: Range<usize>) -> Self {
        let boundary = |at: usize| (0..=at.min(source.len())).rfind(|at| source.is_char_boundary(*at));
        let (start, end) = (boundary(span.start).unwrap_or(0), boundary(span.end).unwrap_or(0));
        let (above, below) = source.split_at(start);
        let line = 1 + above.matches(['\n', '\r']).count() - above.matches("\r\n").count();
        let before = above.rsplit(['\n', '\r']).next().unwrap_or("").trim_start_matches('\u{feff}');
        let rest = below.split(['\n', '\r']).next().unwrap_or("");
        let (marked, after) = rest.split_at(end.saturating_sub(start).min(rest.len()));

        let width = before.chars().count();
        let hidden = if width + rest.chars().count() > WINDOW { width.saturating_sub(LEAD) } else { 0 };
        let mut room = WINDOW - (width - hidden);
        let mut excerpt =
            printable((hidden > 0).then_some('…').into_iter().chain(before.chars().skip(hidden)));
        let first = excerpt.len();
        excerpt += &printable(marked.chars().take(room));
        let mut underline = first..excerpt.len();
        let cut = rest.chars().count() > room;
        room = room.saturating_sub(marked.chars().count());
        excerpt += &printable(after.chars().take(room).chain(cut.then_some('…')));
        if underline.is_empty() {
            excerpt.push(' ');
            underline.end += excerpt[first..].chars().next().map_or(1, char::len_utf8);
        }
        Self { line, column: width + 1, excerpt, underline }
    }
}

/// The text without characters that would move the cursor or reorder the line.
pub(crate) fn harmless(text: &str) -> String {
    printable(text.chars())
}

fn printable(text: impl Iterator<Item = char>) -> String {
    let reorders = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.map(|c| if c.is_control() || reorders(c) { ' ' } else { c }).collect()
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

impl std::error::Error for Error {}

/// Something that a spec says and its author may not mean. Where warnings are strict, it is bad input.
#[derive(Clone, Debug)]
pub(crate) struct Warning {
    pub(crate) error: Error,
    /// It has no innocent reading, so only a stored certificate gets away with it.
    pub(crate) is_always_strict: bool,
}

impl Warning {
    pub(crate) fn at(
        source: &str,
        span: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self { error: Error::at(source, span, message).with_help(help), is_always_strict: false }
    }

    /// What is doubtful, and what to write.
    pub(crate) fn message(&self) -> String {
        match self.error.help() {
            Some(help) => format!("{}; {help}", self.error.message()),
            None => self.error.message().to_owned(),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.error.line() {
            write!(out, "line {line}: ")?;
        }
        out.write_str(&self.message())
    }
}

impl PartialEq for Warning {
    fn eq(&self, other: &Self) -> bool {
        let place = |warning: &Self| (warning.error.line(), warning.error.column());
        place(self) == place(other) && self.error.message() == other.error.message()
    }
}
