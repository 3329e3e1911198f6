//! Numbers as spreadsheets write them.

use std::borrow::Cow;

use crate::trusted::language::unit_meant_by;

/// The decimal mark that a table's unambiguous numbers use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
    /// Some use one and some the other, or nothing bears the usual point out.
    Unclear,
}

impl Mark {
    pub(super) fn beside(self, other: Self) -> Self {
        if self == other { self } else { Mark::Unclear }
    }
}

const GROUPING_SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cell without the spaces around it. The controls that JSON leaves unescaped, and that a terminal
/// would obey, are replaced.
pub(super) fn tidied(cell: &str) -> String {
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    if cell.is_ascii() {
        cell.to_owned()
    } else {
        cell.replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "\u{fffd}")
    }
}

/// A cell as its sign, its digits with their marks, and its exponent and unit.
fn parts(cell: &str) -> (&str, &str, &str) {
    let unsigned = cell.strip_prefix(['-', '−', '–']);
    let (sign, rest) = unsigned.map_or(("", cell.strip_prefix('+').unwrap_or(cell)), |rest| ("-", rest));
    let length = rest
        .find(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | ',') && !GROUPING_SPACES.contains(&c))
        .unwrap_or(rest.len());
    let digits = rest[..length].trim_end_matches(GROUPING_SPACES);
    (sign, digits, &rest[digits.len()..])
}

fn is_grouped(whole: &str, by: &[char]) -> bool {
    let mut groups = whole.split(by);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The whole part and the fraction, if the digits can be read with this decimal mark.
fn split(digits: &str, mark: char) -> Option<(&str, Option<&str>)> {
    let (whole, fraction) =
        digits.split_once(mark).map_or((digits, None), |(whole, fraction)| (whole, Some(fraction)));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = is_digits(whole)
        || is_grouped(whole, &[if mark == '.' { ',' } else { '.' }])
        || (!whole.contains(['.', ',']) && is_grouped(whole, &GROUPING_SPACES));
    let has_digits = digits.bytes().any(|byte| byte.is_ascii_digit());
    (is_number && is_digits(fraction.unwrap_or("")) && has_digits).then_some((whole, fraction))
}

/// The digits with a decimal point, if they can be read with this decimal mark.
fn read(digits: &str, mark: char) -> Option<String> {
    split(digits, mark).map(|(whole, fraction)| {
        whole.replace(|c: char| !c.is_ascii_digit(), "")
            + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"))
    })
}

/// The mark of the cells that can be read in only one way, if there are any.
pub(super) fn decimal_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Mark> {
    cells.fold(None, |known, cell| {
        if known == Some(Mark::Point) && is_plain(cell) {
            return known;
        }
        let digits = parts(cell).1;
        let takes_a_point = split(digits, '.').is_some();
        if takes_a_point == split(digits, ',').is_some() {
            return known;
        }
        let mark = if takes_a_point { Mark::Point } else { Mark::Comma };
        Some(known.map_or(mark, |known| known.beside(mark)))
    })
}

/// Whether a cell is digits with at most one point.
fn is_plain(cell: &str) -> bool {
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    digits > 0 && digits + usize::from(cell.contains('.')) == cell.len()
}

/// A cell as the language writes it: a decimal and perhaps a unit. Dates and ranges are not worked out.
pub(crate) fn value(cell: &str, mark: Option<Mark>) -> Result<Cow<'_, str>, String> {
    if cell.is_empty() {
        return Err("the cell is empty".into());
    }
    let expects_points = matches!(mark, None | Some(Mark::Point));
    if expects_points && is_plain(cell) {
        return Ok(cell.into());
    }
    let (sign, digits, rest) = parts(cell);
    let unit =
        rest.strip_prefix(['e', 'E']).map(|exponent| exponent.strip_prefix(['-', '+']).unwrap_or(exponent));
    let unit = unit
        .filter(|exponent| exponent.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(rest, |exponent| exponent.trim_start_matches(|c: char| c.is_ascii_digit()));
    let not_a_number = || format!("{cell:.40} is not a number, or a number with a unit such as 90 sec");
    let exponent = &rest[..rest.len() - unit.len()];
    let unit = if unit.is_empty() { "" } else { unit_meant_by(unit.trim()).ok_or_else(not_a_number)? };
    let number = match (read(digits, '.'), read(digits, ',')) {
        (Some(with_point), Some(with_comma)) if with_point != with_comma => {
            match (mark, digits.contains(',')) {
                (Some(Mark::Comma), true) => with_comma,
                (_, false) if expects_points => with_point,
                _ => {
                    return Err(format!(
                        "{digits} is ambiguous: it can be {with_point} or {with_comma}; write it without a thousands separator, or with one more decimal"
                    ));
                }
            }
        }
        (with_point, with_comma) => with_point.or(with_comma).ok_or_else(not_a_number)?,
    };
    let space = if matches!(unit, "" | "%") { "" } else { " " };
    Ok(format!("{sign}{number}{exponent}{space}{unit}").into())
}

/// Whether a cell is a number with either decimal mark.
pub(crate) fn is_number(cell: &str) -> bool {
    value(cell, None).is_ok() || value(cell, Some(Mark::Comma)).is_ok()
}
