//! Words for a statement that the grammar does not take.

use super::fault::{Fault, Span, brief, quoted};
use super::statement::Rule;

const CONTINUATION: &str = "a statement continues on the next line only inside brackets";

/// The word or the single character that starts the text.
pub(super) fn first_token(text: &str) -> &str {
    let word = text.find(|c| !is_letter(c)).unwrap_or(text.len());
    &text[..word.max(text.chars().next().map_or(0, char::len_utf8))]
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn no_keyword(statement: &str, place: &Span, keywords: &[&str]) -> Fault {
    let (word, rest) = statement.split_at(place.len());
    let fault = Fault::at(place, format!("no statement starts with {}", quoted(word)));
    match word {
        "%" | ";" => fault.help("a comment starts with #"),
        "/" if rest.starts_with('/') => fault.help("a comment starts with #"),
        "+" | "-" | "−" | "*" | "/" | "(" => fault.help(CONTINUATION),
        _ if rest.trim_start().starts_with('=') => fault.help(format!("write let {}", brief(statement))),
        _ => fault.choices(word, keywords),
    }
}

/// Explains why the parser got no further than the byte `at`.
pub(super) fn stuck(rule: Rule, flat: &str, statement: &Span, at: usize, example: &str) -> Fault {
    let (before, rest) = (flat[statement.start..at].trim_end(), flat[at..statement.end].trim_start());
    let token = first_token(rest);
    let start = statement.end - rest.len();
    let place = start..start + token.len();
    let like = format!("write it like {example}");
    let after_operator = before.ends_with(['+', '-', '−', '*', '×', '·', '/', '^', '=', '±']);
    if rest.is_empty() {
        let fault =
            Fault::at(&place, if after_operator { "a value is missing here" } else { "this ends too early" });
        let dangling = after_operator && rule != Rule::setting && !before.ends_with('=');
        return fault.help(if dangling { format!("add it; {CONTINUATION}") } else { like });
    }
    if let Some(fault) = decimal_comma(flat, start).filter(|_| token == ",") {
        return fault;
    }

    let fault = Fault::at(&place, format!("{} cannot stand here", shown(token)));
    let first_word = before.split_whitespace().nth(1).map_or("", first_token);
    let forms = ["p", "pi", "pd", "pid", "ideal", "series"];
    let is_form = forms.iter().any(|form| form.eq_ignore_ascii_case(first_word));
    match (rule, token) {
        (Rule::title, _) => Fault::at(&(start..statement.end), "a title stands in double quotes").help(like),
        (Rule::require, ">" | "<" | "=") if !after_operator => {
            fault.help("a requirement compares with >= or <=, as in require gain_margin >= 2")
        }
        (Rule::controller, "=") if !is_form && before.contains('(') => {
            let word = statement.start
                + before.find(' ').map_or(0, |at| before.len() - before[at..].trim_start().len());
            Fault::at(
                &(word..word + first_word.len()),
                format!("{} is no controller form", quoted(first_word)),
            )
            .choices(first_word, &forms)
        }
        (Rule::controller | Rule::find, "=") if before.contains('(') => {
            fault.help("put a comma before each NAME = VALUE")
        }
        (Rule::definition, "(") if !before.contains('=') => {
            fault.help("leave the (s) out, as in let G = 1/(s + 1)")
        }
        (_, "±") => fault.help("only a `let` is uncertain: write let K = 2 +- 10% and use K here"),
        (_, ";") => fault.help("each statement has its own line, and commas separate entries"),
        (_, "[" | "{") if rule != Rule::definition => fault.help("group with round brackets"),
        (_, "%" | "°") => fault.help("a unit follows a number directly, and a comment starts with #"),
        (_, "√") => fault.help("write sqrt(x)"),
        _ if after_operator => Fault::at(&place, format!("a value is missing before {}", shown(token)))
            .help("add it, or remove the operator"),
        _ => fault.help(like),
    }
}

/// The fault for a comma, at this byte, that has digits on both sides.
pub(super) fn decimal_comma(flat: &str, comma: usize) -> Option<Fault> {
    let (before, after) = (&flat[..comma], flat[comma..].strip_prefix(',')?);
    let whole = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
    let decimals = &after[..after.len() - after.trim_start_matches(|c: char| c.is_ascii_digit()).len()];
    (!whole.is_empty() && !decimals.is_empty()).then(|| {
        let (left, right) = (brief(whole), brief(decimals));
        let thousands =
            if decimals.len() == 3 { format!(", or {left}{right} for thousands") } else { String::new() };
        Fault::at(&(comma - whole.len()..comma + 1 + decimals.len()), "a number cannot hold a comma")
            .help(format!("write {left}.{right}{thousands}"))
    })
}

/// Characters outside ASCII come with their code, since they may be invisible or look like others.
fn shown(token: &str) -> String {
    match token.chars().next() {
        Some(c) if c.is_control() => format!("the character U+{:04X}", u32::from(c)),
        Some(c) if !c.is_ascii() && !is_letter(c) => format!("`{c}` (U+{:04X})", u32::from(c)),
        _ => quoted(token),
    }
}
