//! What a workbook's number format shows of a number.

use super::unit::Unit;

const SECONDS_A_DAY: f64 = 86_400.0;
/// Day 0 of the workbooks that count from 1904, in the usual count.
const DAYS_TO_1904: f64 = 1462.0;

#[derive(Debug)]
pub(crate) struct Format {
    pub(crate) code: String,
    /// For positive numbers, and perhaps for negative ones and for zero.
    sections: Vec<Shows>,
    counts_from_1904: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Shows {
    /// The number times `scale`, and then a unit.
    Number {
        scale: f64,
        unit: String,
    },
    /// A duration, whose first field starts again at 0 after so many seconds.
    Duration {
        wraps_at: f64,
    },
    TimeOfDay,
    Date,
    /// Something other than the number, and why that gives no input.
    Other(&'static str),
}

/// The parts of one section of a format's code.
#[derive(Default)]
struct Section {
    has_digits: bool,
    before_digits: String,
    after_digits: String,
    has_words_among_digits: bool,
    percent_signs: usize,
    is_in_thousands: bool,
    has_condition: bool,
    /// Its letters y, m, d, h and s, and `a` for AM/PM.
    clock: String,
    is_elapsed: bool,
}

impl Section {
    fn literal(&mut self, text: impl IntoIterator<Item = char>) {
        if self.has_digits { self.after_digits.extend(text) } else { self.before_digits.extend(text) }
    }

    fn digit(&mut self) {
        self.has_words_among_digits |= self.after_digits.contains(char::is_alphabetic);
        self.after_digits.clear();
        self.has_digits = true;
        self.is_in_thousands = false;
    }

    /// What stands in square brackets: a condition, a currency, an elapsed time or a colour.
    fn bracket(&mut self, text: &str) {
        if text.starts_with(['<', '>', '=']) {
            self.has_condition = true;
        } else if let Some(currency) = text.strip_prefix('$') {
            self.literal(currency.chars().take_while(|c| *c != '-'));
        } else if text.chars().all(|c| matches!(c, 'h' | 'm' | 's')) {
            self.is_elapsed = true;
            self.clock += text;
        }
    }

    fn clock_shows(&self) -> Shows {
        let has = |letter: char| self.clock.contains(letter);
        if self.is_elapsed {
            Shows::Duration { wraps_at: f64::INFINITY }
        } else if has('y') || has('d') || !(has('h') || has('s')) {
            Shows::Date
        } else if has('a') || !has('s') {
            Shows::TimeOfDay
        } else if has('h') {
            Shows::Duration { wraps_at: SECONDS_A_DAY }
        } else {
            Shows::Duration { wraps_at: if has('m') { 3600.0 } else { 60.0 } }
        }
    }

    fn shows(&self, is_for_negatives: bool) -> Shows {
        if !self.clock.is_empty() {
            return self.clock_shows();
        }
        let before = self.before_digits.trim();
        if self.is_in_thousands {
            return Shows::Other("its format shows it in thousands; choose a plain number format");
        }
        let shows_a_word = !self.has_digits && before.contains(char::is_alphanumeric);
        let adds_a_minus = self.has_digits && !is_for_negatives && before == "-";
        if shows_a_word || adds_a_minus || self.has_words_among_digits || self.percent_signs > 1 {
            return Shows::Other(
                "its format shows something else than its number; choose a plain number format",
            );
        }
        let mut unit = self.after_digits.trim();
        if before.ends_with('(') {
            unit = unit.strip_suffix(')').unwrap_or(unit);
        }
        for [open, close] in [['(', ')'], ['[', ']']] {
            unit = unit.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)).unwrap_or(unit);
        }
        if !unit.contains(|c: char| c.is_alphabetic() || matches!(c, '%' | '°' | '‰')) {
            let is_unit = before == "%" || Unit::parse(before).is_ok_and(|unit| unit.power() != 0);
            unit = if is_unit { before } else { "" };
        }
        Shows::Number { scale: if self.percent_signs > 0 { 100.0 } else { 1.0 }, unit: unit.to_owned() }
    }
}

fn sections(code: &str) -> Vec<Section> {
    let mut done = Vec::new();
    let mut section = Section::default();
    let mut rest = code.chars();
    while let Some(c) = rest.next() {
        let follows =
            |word: &str| rest.as_str().get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        match c.to_ascii_lowercase() {
            ';' => done.push(std::mem::take(&mut section)),
            '"' => section.literal(rest.by_ref().take_while(|c| *c != '"')),
            '\\' => section.literal(rest.next()),
            // Padding, by the width of the next character or with it.
            '_' | '*' => drop(rest.next()),
            '[' => {
                section.bracket(&rest.by_ref().take_while(|c| *c != ']').collect::<String>().to_lowercase())
            }
            'g' if follows("eneral") => {
                rest.nth("eneral".len() - 1);
                section.digit();
            }
            'e' if section.has_digits && (follows("+") || follows("-")) => drop(rest.next()),
            '0'..='9' | '#' | '?' | '@' => section.digit(),
            '.' => {}
            ',' => section.is_in_thousands = section.has_digits,
            '%' => {
                section.percent_signs += 1;
                section.literal(['%']);
            }
            letter @ ('y' | 'm' | 'd' | 'h' | 's' | 'a') if !section.has_digits => section.clock.push(letter),
            _ => section.literal([c]),
        }
    }
    done.push(section);
    done
}

/// A spreadsheet shows 15 digits, and what lies beyond them is the noise of its arithmetic.
fn digits(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

/// Hours, minutes and seconds, to the microsecond: a day's fraction holds no more of a short time.
fn clock(days: f64, hour_digits: usize) -> String {
    let microseconds = (days.abs() * SECONDS_A_DAY * 1e6).round() as u128;
    let seconds = microseconds / 1_000_000;
    let fraction = format!(".{:06}", microseconds % 1_000_000);
    let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
    let sign = if days < 0.0 { "-" } else { "" };
    format!("{sign}{:0hour_digits$}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn date(days: f64) -> String {
    let seconds = (days * SECONDS_A_DAY + 1e-3).floor() as i64;
    let mut day = seconds / 86_400;
    let mut year = 1900;
    // Workbooks take 1900 for a leap year.
    let february = |year: i64| {
        if year == 1900 || year % 400 == 0 || (year % 4 == 0 && year % 100 != 0) { 29 } else { 28 }
    };
    while day > 337 + february(year) {
        day -= 337 + february(year);
        year += 1;
    }
    let mut month = 1;
    for length in [31, february(year), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if day <= length {
            break;
        }
        day -= length;
        month += 1;
    }
    match seconds % 86_400 {
        0 => format!("{year}-{month:02}-{day:02}"),
        rest => format!("{year}-{month:02}-{day:02} {}", clock(rest as f64 / SECONDS_A_DAY, 2)),
    }
}

impl Format {
    pub(super) fn new(code: &str, counts_from_1904: bool) -> Self {
        let mut parts = sections(code);
        // The section with @ is for text.
        parts.truncate(if code.ends_with('@') { parts.len() - 1 } else { 3 }.clamp(1, 3));
        let mut sections: Vec<Shows> = parts.iter().enumerate().map(|(k, part)| part.shows(k == 1)).collect();
        if parts.iter().any(|part| part.has_condition) && sections.iter().any(|it| *it != sections[0]) {
            sections = vec![Shows::Other("its format depends on its size; choose a plain number format")];
        }
        Self { code: code.to_owned(), sections, counts_from_1904 }
    }

    fn shows(&self, number: f64) -> &Shows {
        let section = if number < 0.0 {
            1
        } else if number == 0.0 {
            2
        } else {
            0
        };
        self.sections.get(section).unwrap_or(&self.sections[0])
    }

    /// The number as a workbook that counts its days from 1900 stores it.
    pub(crate) fn portable(&self, number: f64) -> f64 {
        let is_moved = self.counts_from_1904 && *self.shows(number) == Shows::Date;
        if is_moved { number + DAYS_TO_1904 } else { number }
    }

    /// The number as its owner sees it, but with all its digits.
    pub(super) fn text(&self, number: f64) -> String {
        /// The day after 9999-12-31.
        const LAST_DAY: f64 = 2_958_466.0;
        match self.shows(number) {
            Shows::Number { scale, unit } if unit.is_empty() || unit.starts_with(['%', '°', '/']) => {
                digits(number * scale) + unit
            }
            Shows::Number { scale, unit } => format!("{} {unit}", digits(number * scale)),
            Shows::Duration { .. } if number.abs() < LAST_DAY => clock(number, 1),
            Shows::TimeOfDay | Shows::Date if (0.0..1.0).contains(&self.portable(number)) => clock(number, 2),
            Shows::TimeOfDay | Shows::Date if (1.0..LAST_DAY).contains(&self.portable(number)) => {
                date(self.portable(number))
            }
            Shows::Duration { .. } | Shows::TimeOfDay | Shows::Date | Shows::Other(_) => digits(number),
        }
    }

    /// Why the text is not what the owner sees, or is no quantity.
    pub(super) fn objection(&self, number: f64) -> Option<&'static str> {
        match self.shows(number) {
            Shows::Number { .. } => None,
            Shows::Duration { wraps_at } if number.abs() * SECONDS_A_DAY < wraps_at - 1e-6 => None,
            Shows::Duration { .. } => Some("its format hides a part of this time; format it as [h]:mm:ss"),
            Shows::TimeOfDay => {
                Some("it is a time of day; format a duration as [h]:mm:ss, or write it like 90 sec")
            }
            Shows::Date => Some("it is a date, and no number"),
            Shows::Other(why) => Some(why),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_shown_with_its_unit_and_all_its_digits() {
        for (code, number, text) in [
            ("General", 0.1 + 0.2, "0.3"),
            ("0%", 2.0, "200%"),
            ("0.0%;[Red]-0.0%", -0.07125, "-7.125%"),
            ("0\"%\"", 200.0, "200%"),
            ("0.0 \"min\"", 1.55, "1.55 min"),
            ("0.0\\ \\m\\i\\n;@", 0.0, "0 min"),
            ("General\" s\"", 3.0, "3 s"),
            ("0.00\"/min\"", 0.5, "0.5/min"),
            ("#,##0.0\\ [$min]", 1234.5, "1234.5 min"),
            ("0.00E+00", 1e-3, "0.001"),
            ("_-* #,##0.00\\ \"€\"_-;(#,##0.00);\"-\"??;_-@_-", -2.5, "-2.5"),
            ("# ?/4", 0.25, "0.25"),
            ("mm:ss.0", 90.25 / 86_400.0, "0:01:30.25"),
            ("[h]:mm:ss", 1.5, "36:00:00"),
        ] {
            let format = Format::new(code, false);
            assert_eq!((format.text(number).as_str(), format.objection(number)), (text, None), "{code}");
        }
    }

    #[test]
    fn what_shows_no_quantity_passes_through_and_gives_no_input() {
        for (code, number, text) in [
            ("h:mm", 8.5 / 24.0, "08:30:00"),
            ("[$-409]h:mm:ss AM/PM", 0.75, "18:00:00"),
            ("yyyy-mm-dd", 45_351.0, "2024-02-29"),
            ("d/m/yy h:mm", 36_891.5, "2000-12-31 12:00:00"),
            ("mm:ss", 1.5 / 24.0, "1:30:00"),
            ("0.0,\"k\"", 1500.0, "1500"),
            ("0;-0;\"off\"", 0.0, "0"),
            ("[<1]0%;0.0", 0.5, "0.5"),
        ] {
            let format = Format::new(code, false);
            assert_eq!(
                (format.text(number).as_str(), format.objection(number).is_some()),
                (text, true),
                "{code}"
            );
        }
        assert_eq!(Format::new("yyyy-mm-dd", true).text(1.0), "1904-01-02");
    }
}
