//! Cuts a spec into statements, and checks its brackets before the parser recurses into them.

use super::fault::{ByteRange, Fault, Outcome};
use super::limits::{self, BRACKETS, SPEC_BYTES};

const QUOTES: [char; 4] = ['"', '“', '”', '„'];

pub(super) struct Split {
    /// The text with plain spaces for comments, line ends and all other spacing. Every byte keeps its offset.
    pub(super) flat: String,
    pub(super) lines: Vec<Line>,
}

/// A statement, which inside brackets may run over several lines.
pub(super) struct Line {
    /// Where the statement starts, from 1.
    pub(super) number: usize,
    pub(super) span: ByteRange,
}

pub(super) fn split(text: &str) -> Outcome<Split> {
    if text.len() > SPEC_BYTES {
        return Err(limits::spec_too_large());
    }
    let mut flat = String::with_capacity(text.len());
    let mut lines = Vec::new();
    let mut brackets = Brackets::default();
    let mut current: Option<Line> = None;
    let mut number = 1;
    while let Some(c) = text[flat.len()..].chars().next() {
        let at = flat.len();
        let rest = &text[at..];
        // MATLAB's comments start with %, which no statement does.
        if c == '#' || (c == '%' && current.is_none()) {
            blank_out(first_line(rest).len(), &mut flat);
        } else if let Some(length) = continuation(rest) {
            blank_out(length, &mut flat);
            number += 1;
        } else if c == ';' && brackets.open.is_empty() {
            flat.push(c);
            lines.extend(current.take());
        } else if starts_with_a_line_end(rest) {
            blank_out(c.len_utf8(), &mut flat);
            number += 1;
            if brackets.open.is_empty() {
                lines.extend(current.take());
            }
        } else if is_spacing(c) {
            blank_out(c.len_utf8(), &mut flat);
        } else {
            brackets.meet(c, at)?;
            let starts_a_title = QUOTES.contains(&c) && brackets.open.is_empty();
            let length = if starts_a_title { quotation(first_line(rest), at)? } else { c.len_utf8() };
            flat.push_str(&rest[..length]);
            let line = current.get_or_insert(Line { number, span: at..at });
            line.span.end = at + length;
        }
    }
    brackets.check_all_closed()?;
    lines.extend(current);
    Ok(Split { flat, lines })
}

fn blank_out(length: usize, flat: &mut String) {
    flat.extend(std::iter::repeat_n(' ', length));
}

fn first_line(text: &str) -> &str {
    text.split(['\n', '\r']).next().unwrap_or("")
}

/// Of a carriage return and a line feed together, only the second counts.
fn starts_with_a_line_end(text: &str) -> bool {
    text.starts_with(['\n', '\r']) && !text.starts_with("\r\n")
}

/// The length of MATLAB's `...` or Python's `\` with the end of its line, if the text starts with one.
fn continuation(text: &str) -> Option<usize> {
    let after_mark = text.strip_prefix("...").or(text.strip_prefix('\\'))?;
    let line_end = after_mark.trim_start_matches([' ', '\t']);
    let next_line = line_end.strip_prefix("\r\n").or(line_end.strip_prefix(['\n', '\r']))?;
    Some(text.len() - next_line.len())
}

/// Zero-width spaces and byte order marks come along when text is pasted, and Ctrl-Z ends old files.
fn is_spacing(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

/// The length of the quotation that starts the line. It ends at the quote that ends the statement.
fn quotation(line: &str, offset: usize) -> Outcome<usize> {
    // A quote before a semicolon may be part of the title, so it is the second choice.
    for closer in ["", ";"] {
        for (at, quote) in line.match_indices(QUOTES).skip(1) {
            let end = at + quote.len();
            let Some(after) = line[end..].trim_start_matches(is_spacing).strip_prefix(closer) else {
                continue;
            };
            let after = after.trim_start_matches(is_spacing);
            if after.is_empty() || after.starts_with('#') {
                return Ok(end);
            }
        }
    }
    Err(Fault::at(&(offset..offset + line.len()), "this text does not end with a quote")
        .help("write the title on one line, as in title \"Reboiler temperature\""))
}

#[derive(Default)]
struct Brackets {
    /// From the outermost in.
    open: Vec<OpenBracket>,
}

struct OpenBracket {
    span: ByteRange,
    closer: char,
}

impl Brackets {
    /// Takes note of the character at this byte, if it is a bracket.
    fn meet(&mut self, c: char, at: usize) -> Outcome<()> {
        let span = at..at + 1;
        match c {
            '(' => self.enter(OpenBracket { span, closer: ')' }),
            '[' => self.enter(OpenBracket { span, closer: ']' }),
            ')' | ']' => self.leave(c, &span),
            _ => Ok(()),
        }
    }

    fn enter(&mut self, bracket: OpenBracket) -> Outcome<()> {
        if self.open.len() == BRACKETS {
            let message = format!("brackets are nested deeper than the limit of {BRACKETS}");
            return Err(Fault::at(&bracket.span, message));
        }
        self.open.push(bracket);
        Ok(())
    }

    fn leave(&mut self, found: char, span: &ByteRange) -> Outcome<()> {
        let Some(bracket) = self.open.pop() else {
            let fault = Fault::at(span, "this bracket closes nothing");
            return Err(fault.help("remove it, or add the one that opens"));
        };
        if bracket.closer != found {
            return Err(Fault::at(&bracket.span, format!("this bracket is closed by `{found}`"))
                .help(format!("close it with `{}`", bracket.closer)));
        }
        Ok(())
    }

    fn check_all_closed(&self) -> Outcome<()> {
        let Some(bracket) = self.open.first() else { return Ok(()) };
        Err(Fault::at(&bracket.span, "this bracket is never closed")
            .help(format!("add the missing `{}`", bracket.closer)))
    }
}
