//! Errors on their way out, which pick up their place as they go.

use std::ops::Range;

use crate::trusted::error::Error;

/// Bytes of the spec.
pub(super) type Span = Range<usize>;
pub(super) type Outcome<T> = Result<T, Fault>;

#[derive(Debug, PartialEq)]
pub(super) struct Fault {
    message: String,
    help: Option<String>,
    span: Option<Span>,
}

impl Fault {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, span: None }
    }

    pub(super) fn at(span: &Span, message: impl Into<String>) -> Self {
        Self::new(message).within(span)
    }

    /// Gives the fault this place, unless it has a closer one.
    pub(super) fn within(mut self, span: &Span) -> Self {
        self.span.get_or_insert_with(|| span.clone());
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
        self.help.into_iter().fold(error, Error::with_help)
    }
}

/// The candidate that is a slip of the fingers away from the word.
pub(super) fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let short = |text: &&str| text.len() <= 64;
    let word = Some(word).filter(short)?.to_lowercase();
    let allowed = word.chars().count().div_ceil(3).min(word.chars().count().saturating_sub(1));
    let distances =
        candidates.filter(short).map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    distances
        .min_by_key(|(distance, name)| (*distance, name.len().abs_diff(word.len())))
        .filter(|(distance, _)| *distance <= allowed)
        .map(|near| near.1)
}

/// Text from the spec, cut to a length that suits a message.
pub(super) fn brief(text: &str) -> String {
    let words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut kept: Vec<char> = words.skip(1).take(61).collect();
    if let Some(last) = kept.get_mut(60) {
        *last = '…';
    }
    kept.into_iter().collect()
}

pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", brief(text))
}

/// "a, b or c".
pub(super) fn listed(words: &[&str]) -> String {
    let words: Vec<String> = words.iter().take(20).map(|word| brief(word)).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}
