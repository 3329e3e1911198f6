//! Errors on their way out, which pick up their place as they go.

use std::ops::Range;

use crate::trusted::error::Error;

/// Longer words are not compared for slips, which takes time quadratic in their length.
const LONGEST_COMPARED: usize = 64;
/// One slip is allowed for each of so many letters.
const LETTERS_PER_SLIP: usize = 3;
/// A message quotes so many characters of the spec.
const LONGEST_EXCERPT: usize = 60;
/// A message lists so many choices.
const MOST_LISTED: usize = 20;

/// Bytes of the spec.
pub(super) type ByteRange = Range<usize>;
pub(super) type Outcome<T> = Result<T, Fault>;

#[derive(Debug, PartialEq)]
pub(super) struct Fault {
    message: String,
    help: Option<String>,
    span: Option<ByteRange>,
}

impl Fault {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, span: None }
    }

    pub(super) fn at(span: &ByteRange, message: impl Into<String>) -> Self {
        Self::new(message).within(span)
    }

    /// Gives the fault this place, unless it has a closer one.
    pub(super) fn within(mut self, span: &ByteRange) -> Self {
        if self.span.is_none() {
            self.span = Some(span.clone());
        }
        self
    }

    pub(super) fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Suggests the choice that the word probably misspells, or else lists the choices.
    pub(super) fn choices(self, word: &str, choices: &[&str]) -> Self {
        match nearest(word, choices.iter().copied()) {
            Some(choice) => self.help(format!("did you mean {}?", quoted(choice))),
            None if choices.is_empty() => self,
            None => self.help(format!("write {}", listed(choices))),
        }
    }

    /// The same fault in a text that is not the spec.
    pub(super) fn elsewhere(self, context: &str) -> Self {
        Self { message: format!("{context}: {}", self.message), help: self.help, span: None }
    }

    pub(super) fn in_source(self, source: &str) -> Error {
        let error = match self.span {
            Some(span) => Error::at(source, span, self.message),
            None => Error::new(self.message),
        };
        match self.help {
            Some(help) => error.with_help(help),
            None => error,
        }
    }
}

/// [`Fault::within`] for an outcome.
pub(super) trait Placed {
    fn within(self, span: &ByteRange) -> Self;
}

impl<T> Placed for Outcome<T> {
    fn within(self, span: &ByteRange) -> Self {
        self.map_err(|fault| fault.within(span))
    }
}

/// The candidate that is a slip of the fingers away from the word.
pub(super) fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let word = word.to_lowercase();
    let letters = word.chars().count();
    // At least one letter must be right.
    let allowed_slips = letters.div_ceil(LETTERS_PER_SLIP).min(letters.saturating_sub(1));
    let slips = |name: &str| strsim::osa_distance(&word, &name.to_lowercase());
    let compared = candidates.filter(|name| name.len() <= LONGEST_COMPARED);
    // Among equally near ones, the closest in length.
    let best = compared.min_by_key(|name| (slips(name), name.len().abs_diff(word.len())))?;
    if slips(best) <= allowed_slips { Some(best) } else { None }
}

/// Text from the spec, with single spaces and cut to a length that suits a message.
pub(super) fn brief(text: &str) -> String {
    let each_after_a_space =
        text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut characters = each_after_a_space.skip(1);
    let mut kept: String = characters.by_ref().take(LONGEST_EXCERPT).collect();
    if characters.next().is_some() {
        kept.push('…');
    }
    kept
}

pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", brief(text))
}

/// "a, b or c".
pub(super) fn listed(words: &[&str]) -> String {
    let words: Vec<String> = words.iter().take(MOST_LISTED).map(|word| brief(word)).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}
