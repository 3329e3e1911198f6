//! Cuts a spec into statements, and checks its brackets before the parser recurses into them.

use super::fault::{Fault, Outcome, Span};
use super::limits::{self, BRACKETS, SPEC_BYTES};

const QUOTES: [char; 4] = ['"', '“', '”', '„'];

pub(super) struct Line {
    /// Where the statement starts, from 1.
    pub(super) number: usize,
    pub(super) span: Span,
}

/// The statements, and the text with plain spaces for comments, line ends and all other spacing.
///
/// Every byte keeps its offset.
pub(super) fn split(text: &str) -> Outcome<(String, Vec<Line>)> {
    if text.len() > SPEC_BYTES {
        return Err(limits::spec_too_large());
    }
    let mut flat = String::with_capacity(text.len());
    let (mut lines, mut open) = (Vec::new(), Vec::new());
    let mut current: Option<Line> = None;
    let mut number = 1;
    while let Some(c) = text[flat.len()..].chars().next() {
        let at = flat.len();
        let rest_of_line = || text[at..].split(['\n', '\r']).next().unwrap_or("");
        let mut span = at..at + c.len_utf8();
        if c == '#' || is_spacing(c) {
            let length = if c == '#' { rest_of_line().len() } else { span.len() };
            flat.extend(std::iter::repeat_n(' ', length));
            if c == '\n' || (c == '\r' && !text[span.end..].starts_with('\n')) {
                number += 1;
                lines.extend(current.take_if(|_| open.is_empty()));
            }
            continue;
        }
        match c {
            '(' | '[' if open.len() == BRACKETS => {
                return Err(Fault::at(
                    &span,
                    format!("brackets are nested deeper than the limit of {BRACKETS}"),
                ));
            }
            '(' | '[' => open.push((at, if c == '(' { ')' } else { ']' })),
            ')' | ']' => close(open.pop(), c, &span)?,
            _ if QUOTES.contains(&c) => span.end = at + quotation(rest_of_line(), at)?,
            _ => {}
        }
        flat.push_str(&text[span.clone()]);
        current.get_or_insert(Line { number, span: span.clone() }).span.end = span.end;
    }
    if let Some(&(at, closer)) = open.first() {
        return Err(Fault::at(&(at..at + 1), "this bracket is never closed")
            .help(format!("add the missing `{closer}`")));
    }
    lines.extend(current);
    Ok((flat, lines))
}

/// Zero-width spaces and byte order marks come along when text is pasted, and Ctrl-Z ends old files.
fn is_spacing(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

fn close(opened: Option<(usize, char)>, found: char, span: &Span) -> Outcome<()> {
    match opened {
        Some((_, closer)) if closer == found => Ok(()),
        Some((at, closer)) => Err(Fault::at(&(at..at + 1), format!("this bracket is closed by `{found}`"))
            .help(format!("close it with `{closer}`"))),
        None => {
            Err(Fault::at(span, "this bracket closes nothing").help("remove it, or add the one that opens"))
        }
    }
}

/// The length of the quotation that starts the line. It ends at the quote that ends the statement.
fn quotation(line: &str, offset: usize) -> Outcome<usize> {
    let mut ends = line.match_indices(QUOTES).skip(1).map(|(at, quote)| at + quote.len());
    let last = ends.find(|end| line[*end..].chars().find(|c| !is_spacing(*c)).is_none_or(|c| c == '#'));
    last.ok_or_else(|| {
        Fault::at(&(offset..offset + line.len()), "this text does not end with a quote")
            .help("write the title on one line, as in title \"Reboiler temperature\"")
    })
}
