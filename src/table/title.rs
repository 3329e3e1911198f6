//! What a header says of one column: its name, and perhaps a unit.

use super::unit::{Time, Unit};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Title {
    pub(super) text: String,
    /// What stands above it in a header of two rows.
    pub(super) group: String,
    /// Its cell in a row of units.
    pub(super) unit_in_a_row: Option<String>,
    /// A group to its left with a unit of time. A text file does not say how far a group reaches.
    pub(super) nearby_group: Option<String>,
    /// Whether it is a further column under the merged title to its left.
    pub(super) is_merged: bool,
}

/// A text in lower case, with one space for any run of spaces and line ends.
pub(super) fn folded(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// What stands before the last pair of brackets, and what stands in it, if that ends the text.
pub(super) fn bracketed(text: &str) -> Option<(&str, &str)> {
    let close = text.chars().next_back()?;
    let open = [('(', ')'), ('[', ']'), ('{', '}'), ('（', '）')].iter().find(|pair| pair.1 == close)?.0;
    let mut depth = 0;
    for (at, c) in text.char_indices().rev() {
        if c == close {
            depth += 1;
        } else if c == open && depth > 1 {
            depth -= 1;
        } else if c == open {
            let inside = text[at + open.len_utf8()..text.len() - close.len_utf8()].trim();
            return Some((text[..at].trim_end(), inside.strip_prefix("in ").unwrap_or(inside)));
        }
    }
    None
}

/// The name and the unit of `L (min)`, `L [min]`, `L, min` or `L in min`.
pub(super) fn split(text: &str) -> (&str, Option<&str>) {
    if let Some((name, unit)) = bracketed(text).filter(|(name, _)| !name.is_empty()) {
        return (name, Some(unit).filter(|unit| !unit.is_empty()));
    }
    for separator in [",", " in ", "\n"] {
        if let Some((name, unit)) = text.rsplit_once(separator)
            && Unit::parse(unit.trim()).is_ok()
        {
            return (name.trim_end(), Some(unit.trim()));
        }
    }
    (text, None)
}

impl Title {
    pub(super) fn name(&self) -> &str {
        split(&self.text).0
    }

    /// The unit that the header's other row gives.
    fn unit_beside(&self) -> Option<&str> {
        self.unit_in_a_row.as_deref().or(split(&self.group).1)
    }

    pub(super) fn unit(&self) -> Option<&str> {
        split(&self.text).1.or(self.unit_beside())
    }

    /// The other row's unit, if it and the text's own would convert a number differently.
    pub(super) fn clashing_unit(&self) -> Option<&str> {
        let own = Unit::parse(split(&self.text).1?);
        self.unit_in_a_row.as_deref().filter(|other| Unit::parse(other) != own)
    }

    /// The title as a header of one row would have it.
    pub(super) fn whole(&self) -> String {
        match (split(&self.text).1, self.unit_beside()) {
            (None, Some(unit)) => format!("{} ({unit})", self.text),
            _ => self.text.clone(),
        }
    }

    /// The ways to write it in full, folded.
    pub(super) fn spellings(&self) -> Vec<String> {
        let mut spellings = vec![folded(&self.text), folded(&self.whole())];
        if !self.group.is_empty() {
            let group = split(&self.group).0;
            spellings
                .extend([self.text.clone(), self.whole()].map(|text| folded(&format!("{group} {text}"))));
        }
        spellings
    }

    /// The ways to write it without its unit, folded.
    pub(super) fn short_spellings(&self) -> Vec<String> {
        vec![folded(self.name()), folded(&format!("{} {}", split(&self.group).0, self.name()))]
    }

    /// The last word of a title such as `Tau_min` or `Repeats/min`, which may be a unit or a part of the name.
    pub(super) fn last_word_of_time(&self) -> Option<(&str, Time)> {
        let word = self.text.rsplit([' ', '_', '/', '-', '.']).next()?;
        let time = Time::named(&word.to_lowercase()).filter(|_| word.len() < self.text.len())?;
        Some((word, time))
    }
}
