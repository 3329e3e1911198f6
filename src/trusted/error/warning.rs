//! Input that is valid, but may not mean what it says.

use std::fmt;
use std::ops::Range;

use super::input::Error;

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
        self.error.line() == other.error.line()
            && self.error.column() == other.error.column()
            && self.error.message() == other.error.message()
    }
}
