//! Dates and times of day, as historians write them.

use chrono::{Datelike, NaiveDate};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// A year of two digits is in this century.
const CENTURY: u32 = 2000;

/// Where the year, the month and the day stand among a date's three numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Order([usize; 3]);

pub(super) const ORDERS: [Order; 3] = [Order([2, 1, 0]), Order([2, 0, 1]), Order([0, 1, 2])];

#[derive(Clone, Copy)]
pub(super) struct Date {
    numbers: [u32; 3],
    /// The place of a month that is given by its name, and that of a year with four digits.
    named_month: Option<usize>,
    long_year: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// Since midnight, or in UTC if it has a zone. Two fields count as hours and minutes.
    pub(super) seconds: f64,
    /// Whether it could be minutes and seconds as well.
    pub(super) has_two_fields: bool,
}

/// It has at least one of the two.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub(super) date: Option<Date>,
    pub(super) clock: Option<Clock>,
}

impl Date {
    fn parse(text: &str) -> Option<Self> {
        let fields: Vec<&str> =
            text.split(['-', '/', '.', ' ', ',']).filter(|field| !field.is_empty()).collect();
        let fields: [&str; 3] = fields.try_into().ok()?;
        let mut date = Self { numbers: [0; 3], named_month: None, long_year: None };
        for (place, field) in fields.into_iter().enumerate() {
            if let Some(month) = MONTHS.iter().position(|month| field.starts_with(month)) {
                date.numbers[place] = month as u32 + 1;
                date.named_month = Some(place);
            } else {
                date.numbers[place] = field.parse().ok().filter(|_| matches!(field.len(), 1 | 2 | 4))?;
                date.long_year = if field.len() == 4 { Some(place) } else { date.long_year };
            }
        }
        ORDERS.iter().any(|order| date.day(*order).is_some()).then_some(date)
    }

    /// The count of days, if this order makes it a date.
    pub(super) fn day(&self, Order([year, month, day]): Order) -> Option<i32> {
        let is_possible = self.named_month.is_none_or(|place| place == month)
            && self.long_year.is_none_or(|place| place == year);
        // Nobody writes 26-Mar-31.
        let is_unusual = year == 0 && self.long_year.is_none() && self.named_month.is_some();
        let full_year = self.numbers[year] + if self.long_year.is_some() { 0 } else { CENTURY };
        let date = NaiveDate::from_ymd_opt(full_year as i32, self.numbers[month], self.numbers[day])?;
        (is_possible && !is_unusual).then(|| date.num_days_from_ce())
    }
}

fn whole(field: &str) -> Option<f64> {
    field.bytes().all(|byte| byte.is_ascii_digit()).then(|| field.parse().ok())?
}

/// The seconds by which a zone such as `+02:00` is ahead of UTC.
fn offset(zone: &str) -> Option<f64> {
    let zone = zone.strip_prefix("utc").or(zone.strip_prefix("gmt")).unwrap_or(zone);
    if zone.is_empty() || zone == "z" {
        return Some(0.0);
    }
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let (hours, minutes) =
        if digits.len() > 2 { digits.split_at_checked(digits.len() - 2)? } else { (digits.as_str(), "0") };
    let seconds = 3600.0 * whole(hours)? + 60.0 * whole(minutes)?;
    Some(if zone.starts_with('-') { -seconds } else { seconds })
}

impl Clock {
    fn parse(text: &str) -> Option<Self> {
        let length =
            text.find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '.' | ',')).unwrap_or(text.len());
        let (digits, rest) = text.split_at(length);
        let (fields, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, "0"));
        let fraction: f64 = format!("0.{fraction}").parse().ok()?;
        let numbers: Vec<f64> = fields.split(':').map(whole).collect::<Option<_>>()?;
        let (mut hours, minutes, seconds, has_two_fields) = match numbers[..] {
            [hours, minutes, seconds] => (hours, minutes, seconds, false),
            // A fraction belongs to seconds.
            [minutes, seconds] if fields != digits => (0.0, minutes, seconds, false),
            [hours, minutes] => (hours, minutes, 0.0, true),
            _ => return None,
        };
        let mut rest = rest.trim();
        for (word, later) in [("am", 0.0), ("pm", 12.0)] {
            if let Some(after) = rest.strip_prefix(word) {
                hours = hours % 12.0 + later;
                rest = after.trim();
            }
        }
        let seconds_of_day = 3600.0 * hours + 60.0 * minutes + seconds + fraction - offset(rest)?;
        let has_two_fields = has_two_fields && !text.ends_with('m');
        (minutes < 60.0 && seconds < 61.0).then_some(Self { seconds: seconds_of_day, has_two_fields })
    }
}

impl Stamp {
    pub(super) fn parse(cell: &str) -> Option<Self> {
        let text = cell.to_lowercase();
        let Some(colon) = text.find(':') else {
            return Some(Self { date: Some(Date::parse(&text)?), clock: None });
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let clock = Some(Clock::parse(&text[date.len()..])?);
        if date.is_empty() {
            return Some(Self { date: None, clock });
        }
        Some(Self { date: Some(Date::parse(date.strip_suffix(['t', '_']).unwrap_or(date))?), clock })
    }
}
