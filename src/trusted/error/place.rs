//! A place in a spec, with an excerpt of its line.

use std::ops::Range;

use super::printable::printable;

/// A longer line is cut to a window of this many characters.
const WINDOW: usize = 110;
/// The characters that such a window keeps before the place.
const LEAD: usize = 40;
const LINE_BREAKS: [char; 2] = ['\n', '\r'];
/// Some editors start a file with this, and show no column for it.
const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) excerpt: String,
    /// Bytes of the excerpt.
    pub(crate) underline: Range<usize>,
}

impl Place {
    /// The place of these bytes, as far as they are on one line. Any span will do, also one past the end.
    pub(super) fn new(source: &str, span: Range<usize>) -> Self {
        let start = boundary_at_or_before(source, span.start);
        let end = boundary_at_or_before(source, span.end);
        let (above, below) = source.split_at(start);

        // "\r\n" is one break, not two.
        let line = 1 + above.matches(LINE_BREAKS).count() - above.matches("\r\n").count();

        // The line is before + marked + after.
        let before = above.rsplit(LINE_BREAKS).next().unwrap_or("");
        let before = before.trim_start_matches(BYTE_ORDER_MARK);
        let rest = below.split(LINE_BREAKS).next().unwrap_or("");
        let marked_bytes = end.saturating_sub(start).min(rest.len());
        let (marked, after) = rest.split_at(marked_bytes);

        let column = before.chars().count() + 1;
        let (excerpt, underline) = excerpt(before, marked, after);
        Self { line, column, excerpt, underline }
    }
}

fn boundary_at_or_before(source: &str, byte: usize) -> usize {
    let mut boundary = byte.min(source.len());
    while !source.is_char_boundary(boundary) {
        boundary -= 1;
    }
    boundary
}

/// The line cut to the window, and the bytes of that to underline, which are at least one character.
fn excerpt(before: &str, marked: &str, after: &str) -> (String, Range<usize>) {
    let before_width = before.chars().count();
    let marked_width = marked.chars().count();
    let rest_width = marked_width + after.chars().count();
    let hidden = if before_width + rest_width > WINDOW { before_width.saturating_sub(LEAD) } else { 0 };
    let room = WINDOW - (before_width - hidden);

    let mut text = String::new();
    if hidden > 0 {
        text.push('…');
    }
    text.extend(before.chars().skip(hidden).map(printable));

    let start = text.len();
    text.extend(marked.chars().take(room).map(printable));
    let mut end = text.len();

    let room_after = room.saturating_sub(marked_width);
    text.extend(after.chars().take(room_after).map(printable));
    if rest_width > room {
        text.push('…');
    }

    if start == end {
        // The next character is underlined. The space makes sure that there is one.
        text.push(' ');
        let next = text[start..].chars().next().unwrap_or(' ');
        end += next.len_utf8();
    }
    (text, start..end)
}
