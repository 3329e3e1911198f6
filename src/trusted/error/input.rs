//! Input that is refused.

use std::fmt;
use std::ops::Range;

use super::place::Place;
use super::printable::harmless;

/// Why pidcert refused its input.
///
/// It displays as its message. As a [`miette::Diagnostic`] it also shows the line and the help.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    help: Option<String>,
    location: Location,
}

#[derive(Clone, Debug)]
enum Location {
    Nowhere,
    Spec(Place),
    Table { line: usize, column: Option<usize> },
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::located(&message.into(), Location::Nowhere)
    }

    /// An error about these bytes of the source.
    pub(crate) fn at(source: &str, span: Range<usize>, message: impl Into<String>) -> Self {
        Self::located(&message.into(), Location::Spec(Place::new(source, span)))
    }

    /// An error about a row of a table, and perhaps one of its columns. The message names the place.
    pub(crate) fn in_table(line: usize, column: Option<usize>, message: impl fmt::Display) -> Self {
        let message = match column {
            Some(column) => format!("line {line}, column {column}: {message}"),
            None => format!("line {line}: {message}"),
        };
        Self::located(&message, Location::Table { line, column })
    }

    fn located(message: &str, location: Location) -> Self {
        Self(Box::new(Details { message: harmless(message), help: None, location }))
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        match &self.0.location {
            Location::Spec(place) => Some(place),
            Location::Nowhere | Location::Table { .. } => None,
        }
    }

    /// The text of the spec that the error points at.
    pub(crate) fn underlined(&self) -> &str {
        let Some(place) = self.place() else { return "" };
        &place.excerpt[place.underline.clone()]
    }

    pub(crate) fn with_help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(harmless(&text.into()));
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
        match &self.0.location {
            Location::Nowhere => None,
            Location::Spec(place) => Some(place.line),
            Location::Table { line, .. } => Some(*line),
        }
    }

    /// The column in that line, from 1, in characters.
    pub fn column(&self) -> Option<usize> {
        match &self.0.location {
            Location::Nowhere => None,
            Location::Spec(place) => Some(place.column),
            Location::Table { column, .. } => *column,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

impl std::error::Error for Error {}
