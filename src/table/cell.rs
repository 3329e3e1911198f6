//! Numbers as spreadsheets write them.

use std::borrow::Cow;

use super::unit::Unit;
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
    let mut points = 0;
    for byte in cell.bytes() {
        match byte {
            b'0'..=b'9' => {}
            b'.' => points += 1,
            _ => return false,
        }
    }
    points <= 1 && cell.len() > points
}

/// What a cell says, as the language writes it.
pub(crate) struct Quantity<'a> {
    pub(crate) number: Cow<'a, str>,
    /// What follows the number to give it the cell's own unit, and the power of time in that unit.
    pub(crate) unit: Option<(String, i32)>,
}

/// The exponent at the start of what follows a cell's digits, and the rest.
fn exponent_and_unit(rest: &str) -> (&str, &str) {
    let Some(exponent) = rest.strip_prefix(['e', 'E']) else { return ("", rest) };
    let digits = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
    let unit = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    if unit.len() == digits.len() { ("", rest) } else { rest.split_at(rest.len() - unit.len()) }
}

/// Labels that could change a cell's number: `5 percent` may be 0.05, and `2-` may be negative.
const DOUBTFUL_LABELS: [&str; 8] = ["percent", "pct", "ppm", "rad", "-", "–", "—", "1"];

fn own_unit(text: &str) -> Option<(String, i32)> {
    let parsed = Unit::parse(text);
    match (unit_meant_by(text), parsed) {
        (Some("%"), _) => Some(("%".into(), 0)),
        (Some(name @ ("deg" | "dB")), _) => Some((format!(" {name}"), 0)),
        (_, Ok(Unit::Timed(time, power))) => Some((time.suffix(power), power)),
        (Some("hour"), _) => Some((" hour".into(), 1)),
        (_, Ok(Unit::Label)) if !DOUBTFUL_LABELS.contains(&text.to_lowercase().as_str()) => {
            Some((String::new(), 0))
        }
        _ => None,
    }
}

/// A decimal and perhaps a unit. Dates and ranges are not worked out.
pub(crate) fn quantity(cell: &str, mark: Option<Mark>) -> Result<Quantity<'_>, String> {
    if cell.is_empty() {
        return Err("the cell is empty".into());
    }
    let expects_points = matches!(mark, None | Some(Mark::Point));
    if expects_points && is_plain(cell) {
        return Ok(Quantity { number: cell.into(), unit: None });
    }
    let (sign, digits, rest) = parts(cell);
    let (exponent, unit) = exponent_and_unit(rest);
    let not_a_number = || format!("{cell:.40} is not a number, or a number with a unit such as 90 sec");
    if digits.is_empty() {
        return Err(not_a_number());
    }
    let unit = if unit.is_empty() { None } else { Some(own_unit(unit.trim()).ok_or_else(not_a_number)?) };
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
    Ok(Quantity { number: format!("{sign}{number}{exponent}").into(), unit })
}

/// The seconds of a cell such as `0:01:30`, if it has that form. The header may say how many seconds the
/// last of two fields counts.
pub(super) fn duration(cell: &str, last_field: Option<u64>) -> Option<Result<String, String>> {
    let (whole, fraction) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if !whole.contains(':') || !is_digits(fraction) || !whole.split(':').all(is_digits) {
        return None;
    }
    let fields: Vec<u32> = whole.split(':').map(|field| field.parse().ok()).collect::<Option<_>>()?;
    if fields.len() > 3 || fields[1..].iter().any(|field| *field >= 60) {
        return None;
    }
    let count = fields.iter().fold(0, |count, field| 60 * count + u64::from(*field));
    if !fraction.is_empty() {
        return Some(Ok(format!("{count}.{fraction}")));
    }
    let last_field = if fields.len() == 3 { Some(1) } else { last_field };
    Some(last_field.map(|seconds| (count * seconds).to_string()).ok_or_else(|| {
        format!(
            "{cell} can be minutes and seconds, or hours and minutes; put (mm:ss) or (h:mm) in the header"
        )
    }))
}

/// Whether a cell is a number with either decimal mark.
pub(crate) fn is_number(cell: &str) -> bool {
    quantity(cell, None).is_ok() || quantity(cell, Some(Mark::Comma)).is_ok()
}

/// Whether a cell starts as a number does. The units `1` and `1/s` do too.
pub(super) fn starts_like_a_number(cell: &str) -> bool {
    let starts_with_a_digit = |text: &str| text.as_bytes().first().is_some_and(u8::is_ascii_digit);
    starts_with_a_digit(cell) || starts_with_a_digit(cell.trim_start_matches(['-', '−', '–', '+', '.', ',']))
}
