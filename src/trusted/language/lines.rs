//! Cuts a spec into statements, and checks its brackets before the parser recurses into them.

use super::diagnose::first_token;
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
    /// Whether `=` follows its first word.
    is_an_assignment: bool,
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
        if c == '%' && current.is_none() && first_line(rest).trim_end() == "%{" {
            let block = block_comment(rest, at)?;
            blank_out(block.len(), &mut flat);
            number += block.char_indices().filter(|(k, _)| starts_with_a_line_end(&block[*k..])).count();
        } else if c == '#' || (c == '%' && starts_a_comment(&flat, current.as_ref(), rest)?) {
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
            let line = current.get_or_insert_with(|| {
                let after_word = rest[first_token(rest).len()..].trim_start_matches([' ', '\t']);
                Line { number, span: at..at, is_an_assignment: after_word.starts_with('=') }
            });
            line.span.end = at + length;
        }
    }
    brackets.check_all_closed()?;
    lines.extend(current);
    Ok(Split { flat, lines })
}

/// Whether the `%` that starts `rest` starts a comment, as in MATLAB, and is no unit.
fn starts_a_comment(flat: &str, current: Option<&Line>, rest: &str) -> Outcome<bool> {
    let Some(line) = current else { return Ok(true) };
    let statement = &flat[line.span.clone()];
    if statement.ends_with([';', ',', '[', ']', '\'']) {
        return Ok(true);
    }
    // Only a line such as `K = …` can come from MATLAB. After a `let`, `5 % K` is a product.
    let after = rest[1..].trim_start_matches([' ', '\t']);
    let has_text = after.starts_with(|c: char| c.is_alphanumeric() || c == '(' || c == '[');
    if !line.is_an_assignment || !has_text || !flat.ends_with(' ') {
        return Ok(false);
    }
    if statement.ends_with(')') {
        return Ok(true);
    }
    Err(Fault::at(&(flat.len()..flat.len() + 1), "this % can be read in two ways")
        .help("write # for a comment, or %* for a percentage of what follows"))
}

/// MATLAB's comment from the `%{` that starts the text to its `%}`. Each is a line of its own, and they nest.
fn block_comment(text: &str, offset: usize) -> Outcome<&str> {
    let mut depth = 0;
    let mut start = 0;
    for line in text.split(['\n', '\r']) {
        if line.trim() == "%{" {
            depth += 1;
        } else if line.trim() == "%}" {
            depth -= 1;
        }
        if depth == 0 {
            return Ok(&text[..start + line.len()]);
        }
        start += line.len() + 1;
    }
    Err(Fault::at(&(offset..offset + 2), "this comment is never closed")
        .help("end it with a line that is only %}"))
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
    let mut line_end = after_mark.trim_start_matches([' ', '\t']);
    if line_end.starts_with(['%', '#']) {
        line_end = &line_end[first_line(line_end).len()..];
    }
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
