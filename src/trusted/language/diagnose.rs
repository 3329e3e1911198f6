//! Words for a statement that the grammar does not take. They change no verdict: it is refused either way.

use super::fault::{ByteRange, Fault, brief, quoted};
use super::grammar::Rule;
use super::words::{FORMS, Function};

const CONTINUATION: &str = "a statement continues on the next line only inside brackets";
/// A value must follow each of these.
const OPERATORS: [char; 10] = ['+', '-', '−', '*', '×', '·', '/', '^', '=', '±'];

/// The word or the single character that starts the text.
pub(super) fn first_token(text: &str) -> &str {
    let word_length = text.find(|c| !is_letter(c)).unwrap_or(text.len());
    let character_length = text.chars().next().map_or(0, char::len_utf8);
    &text[..word_length.max(character_length)]
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn no_keyword(statement: &str, place: &ByteRange, keywords: &[&str]) -> Fault {
    let (word, rest) = statement.split_at(place.len());
    let fault = Fault::at(place, format!("no statement starts with {}", quoted(word)));
    let gives_several = word == "[" || rest.starts_with(',');
    let is_a_command =
        rest.starts_with('(') || ((gives_several || rest.starts_with('.')) && rest.contains('('));
    match word {
        "/" if rest.starts_with('/') => fault.help("a comment starts with #"),
        "+" | "-" | "−" | "*" | "/" | "(" => fault.help(CONTINUATION),
        _ if gives_several && rest.contains("pade") => {
            fault.help("write P = pade(L, n), which is the transfer function itself, and use P")
        }
        _ if gives_several && !rest.contains('(') => fault.help("give each name a line of its own"),
        _ if rest.starts_with("(s)") => fault.help("leave the (s) out, as in G = 1/(s + 1)"),
        _ if rest.starts_with(" in ") => fault.help(format!("write let {} in […]", brief(word))),
        _ if rest.starts_with('.') && rest.to_lowercase().contains("delay") => {
            fault.help(format!("a model cannot be changed: write {}*delay(L) where it is used", brief(word)))
        }
        _ if is_a_command => fault.help("a spec runs no commands: ask with a line such as `find margins`"),
        _ => fault.choices(word, keywords),
    }
}

/// Explains why the parser got no further than the byte `at`.
pub(super) fn stuck(rule: Rule, flat: &str, statement: &ByteRange, at: usize, example: &str) -> Fault {
    let before = flat[statement.start..at].trim_end();
    let rest = flat[at..statement.end].trim_start();
    let token = first_token(rest);
    let start = statement.end - rest.len();
    let stop = Stop { rule, before, token, place: start..start + token.len() };
    let like = format!("write it like {example}");

    if rest.is_empty() {
        return stop.at_the_end(like);
    }
    if token == ","
        && let Some(fault) = decimal_comma(flat, start)
    {
        return fault;
    }
    if rule == Rule::title {
        return Fault::at(&(start..statement.end), "a title stands in double quotes").help(like);
    }
    let misplaced = Fault::at(&stop.place, format!("{} cannot stand here", shown(token)));
    if let Some(advice) = stop.advice() {
        return misplaced.help(advice);
    }
    if stop.is_after_operator() {
        return Fault::at(&stop.place, format!("a value is missing before {}", shown(token)))
            .help("add it, or remove the operator");
    }
    misplaced.help(like)
}

/// Where the parser stopped.
struct Stop<'a> {
    rule: Rule,
    /// The statement up to the token.
    before: &'a str,
    token: &'a str,
    place: ByteRange,
}

impl Stop<'_> {
    fn is_after_operator(&self) -> bool {
        self.before.ends_with(OPERATORS)
    }

    fn is_after_bracket(&self) -> bool {
        self.before.contains('(')
    }

    fn at_the_end(&self, like: String) -> Fault {
        if !self.is_after_operator() {
            return Fault::at(&self.place, "this ends too early").help(like);
        }
        let fault = Fault::at(&self.place, "a value is missing here");
        if self.rule == Rule::setting || self.before.ends_with('=') {
            return fault.help(like);
        }
        fault.help(format!("add it; {CONTINUATION}"))
    }

    /// What to write in place of a token that is a known slip.
    fn advice(&self) -> Option<&'static str> {
        let rule = self.rule;
        let takes_arguments = rule == Rule::controller || rule == Rule::find;
        match self.token {
            ">" | "<" | "=" if rule == Rule::require && !self.is_after_operator() => {
                Some("a requirement compares with >= or <=, as in require gain_margin >= 2")
            }
            "=" if takes_arguments && self.is_after_bracket() => Some("put a comma before each NAME = VALUE"),
            "(" if rule == Rule::definition && !self.before.contains('=') => {
                Some("leave the (s) out, as in let G = 1/(s + 1)")
            }
            "±" => Some("only a `let` is uncertain: write let K = 2 +- 10% and use K here"),
            ";" if rule != Rule::setting => Some("commas separate arguments"),
            "{" if rule != Rule::definition => Some("group with round brackets"),
            "%" | "°" => Some("a unit follows a number directly, and a comment starts with #"),
            "*" if self.before.ends_with('(') => {
                Some("pade(L, n) is a transfer function: write it without tf(*…)")
            }
            "." if self.before.ends_with(|c| is_letter(c) || c == ')') => {
                Some("write *, / and ^ without a point, and feedback(G, H) for G.feedback(H)")
            }
            "," if rule == Rule::assignment && !self.before.contains(['(', '[']) => {
                Some("a semicolon separates statements")
            }
            "'" if self.before.ends_with(is_letter) => {
                Some("transpose a list where it is written, as in [0 1]'")
            }
            "'" if self.before.ends_with([',', '=']) => {
                Some("text in quotes is one word: write _ for a space")
            }
            "√" => Some("write sqrt(x)"),
            _ => None,
        }
    }
}

/// The fault for an unknown word with arguments, of which some have names or none has.
pub(super) fn no_function(word: &str, place: &ByteRange, has_keys: bool) -> Fault {
    let fault = Fault::at(place, format!("unknown function {}", quoted(word)));
    match word {
        "parallel" => fault.help("write G + H for two systems in parallel"),
        "zeros" | "ones" | "eye" | "diag" => {
            fault.help("write the entries out, as in [1 0; 0 1]; D may be 0")
        }
        "pidstd" => fault.help("write ideal(kc = …, ti = …, td = …, n = …)"),
        _ if has_keys => {
            Fault::at(place, format!("{} is no controller form", quoted(word))).choices(word, &FORMS)
        }
        _ => fault.choices(word, &Function::names()),
    }
}

/// The fault for round brackets that follow no function and do not hold just one value.
pub(super) fn no_group(flat: &str, brackets: &ByteRange, comma: Option<ByteRange>) -> Fault {
    let Some(comma) = comma else {
        return Fault::at(brackets, "these brackets must hold one value").help("write it like (4*s + 1)");
    };
    if let Some(fault) = decimal_comma(flat, comma.start) {
        // Python's (1,2) is a list.
        let is_an_argument = flat[..brackets.start].trim_end().ends_with(['(', ',']);
        if is_an_argument && flat[brackets.end..].trim_start().starts_with([')', ',']) {
            return fault.help("write a list in square brackets, and a decimal with a point");
        }
        return fault;
    }
    Fault::at(&comma, "`,` cannot stand here").help("a list stands in square brackets, as in tf([1], [4, 1])")
}

/// The fault for a comma, at this byte, that has digits on both sides.
pub(super) fn decimal_comma(flat: &str, comma: usize) -> Option<Fault> {
    let before = &flat[..comma];
    let after = flat[comma..].strip_prefix(',')?;
    let digits_before = before.bytes().rev().take_while(u8::is_ascii_digit).count();
    let digits_after = after.bytes().take_while(u8::is_ascii_digit).count();
    if digits_before == 0 || digits_after == 0 {
        return None;
    }
    let start = comma - digits_before;
    let end = comma + 1 + digits_after;
    let whole = brief(&before[start..]);
    let decimals = brief(&after[..digits_after]);
    let mut help = format!("write {whole}.{decimals}");
    if digits_after == 3 {
        help += &format!(", or {whole}{decimals} for thousands");
    }
    Some(Fault::at(&(start..end), "a number cannot hold a comma").help(help))
}

/// Characters outside ASCII come with their code, since they may be invisible or look like others.
fn shown(token: &str) -> String {
    match token.chars().next() {
        Some(c) if c.is_control() => format!("the character U+{:04X}", u32::from(c)),
        Some(c) if !c.is_ascii() && !is_letter(c) => format!("`{c}` (U+{:04X})", u32::from(c)),
        _ => quoted(token),
    }
}
