//! MathML, read off the LaTeX notation so that both set a formula the same way.

use std::iter::Peekable;
use std::str::Chars;

use crate::trusted::notation::{GREEK, GREEK_LETTERS};

const MINUS: &str = "<mo>−</mo>";
const PLUS: &str = "<mo>+</mo>";

/// One `math` element for each term, because browsers break no line inside one.
pub(crate) fn from_latex(latex: &str) -> String {
    let mut terms = String::new();
    for (place, item) in Reader(latex.chars().peekable()).row().iter().enumerate() {
        if place > 0 && (item == MINUS || item == PLUS) {
            // The empty row keeps the sign spaced as between two terms.
            terms += "</math><wbr><math displaystyle=\"true\"><mrow></mrow>";
        }
        terms += item;
    }
    format!("<math displaystyle=\"true\">{terms}</math>")
}

/// Names come from a spec, so nothing but letters, digits and points is passed on as it is.
fn token(tag: &str, text: &str) -> String {
    let safe =
        |c: char| if c.is_alphanumeric() || c == '.' { c.into() } else { format!("&#{};", u32::from(c)) };
    format!("<{tag}>{}</{tag}>", text.chars().map(safe).collect::<String>())
}

struct Reader<'a>(Peekable<Chars<'a>>);

impl Reader<'_> {
    fn run_of(&mut self, belongs: impl Fn(&char) -> bool) -> String {
        std::iter::from_fn(|| self.0.next_if(&belongs)).collect()
    }

    /// The items up to the end of the group or the bracket.
    fn row(&mut self) -> Vec<String> {
        let mut items = Vec::new();
        while let Some(next) = self.0.next() {
            let item = match next {
                ' ' => continue,
                '}' => break,
                '-' => MINUS.into(),
                '+' => PLUS.into(),
                '^' | '_' => {
                    let tag = if next == '^' { "msup" } else { "msub" };
                    format!("<{tag}>{}{}</{tag}>", items.pop().unwrap_or_default(), self.group())
                }
                '\\' => match self.command() {
                    Some(item) => item,
                    None => break,
                },
                '0'..='9' => token("mn", &format!("{next}{}", self.run_of(|c| matches!(c, '0'..='9' | '.')))),
                _ => token(if next.is_alphabetic() { "mi" } else { "mo" }, &next.to_string()),
            };
            items.push(item);
        }
        items
    }

    fn group(&mut self) -> String {
        self.0.next_if_eq(&'{');
        format!("<mrow>{}</mrow>", self.row().concat())
    }

    /// What follows a backslash, unless it closes a bracket.
    fn command(&mut self) -> Option<String> {
        let name = self.run_of(char::is_ascii_alphabetic);
        Some(match name.as_str() {
            "right" => return self.0.next().and(None),
            "left" => {
                self.0.next();
                format!("<mrow><mo>(</mo>{}<mo>)</mo></mrow>", self.row().concat())
            }
            "frac" => format!("<mfrac>{}{}</mfrac>", self.group(), self.group()),
            "sqrt" => format!("<msqrt>{}</msqrt>", self.group()),
            "mathrm" => {
                let word = self.run_of(|c| *c != '}').replace(['{', '\\'], "");
                self.0.next();
                format!("<mrow class=\"word\">{}</mrow>", token("mi", &word))
            }
            "cdot" => "<mo>·</mo>".into(),
            "pi" => token("mi", "π"),
            _ => match GREEK.split(' ').zip(GREEK_LETTERS.chars()).find(|(spelled, _)| *spelled == name) {
                Some((_, letter)) => token("mi", &letter.to_string()),
                None => format!("<mrow class=\"word\">{}</mrow>", token("mi", &name)),
            },
        })
    }
}
