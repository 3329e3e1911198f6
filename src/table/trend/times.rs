//! A trend's column of times, as numbers. A cell that holds no time is NaN.

use super::columns::{Columns, number};
use super::stamp::{ORDERS, Order, Stamp};
use crate::table::cell::{Mark, quantity};
use crate::table::record::{Record, Stored};
use crate::table::unit::{Time, Unit};
use crate::trusted::error::Error;

const DAY: f64 = 86_400.0;
/// The language's units, in the order in which one is looked for that a column's unit is a multiple of.
const UNITS: [&str; 5] = ["hour", "min", "sec", "msec", "usec"];

type Times = (Vec<f64>, Option<&'static str>);

pub(super) fn read(rows: &[Record], columns: &Columns, mark: Option<Mark>) -> Result<Times, Error> {
    let stamp_of = |record: &Record| {
        let mut stamp = Stamp::parse(record.cell(columns.time))?;
        if let Some(column) = columns.date {
            stamp.date = Some(Stamp::parse(record.cell(column))?.date?);
        }
        Some(stamp)
    };
    let stamps: Vec<Option<Stamp>> = rows.iter().map(stamp_of).collect();
    if 2 * stamps.iter().flatten().count() < rows.len() {
        return numbers(rows, columns, mark);
    }
    // A workbook keeps the fractions of a second that its format hides.
    let stored = |record: &Record| match record.stored(columns.time) {
        Some(Stored::Number(days, _)) => Some((days * DAY * 1e4).round() / 1e4),
        _ => None,
    };
    let times =
        if columns.date.is_none() && rows.iter().any(|record| stored(record).is_some_and(|it| it >= DAY)) {
            rows.iter().map(|record| stored(record).unwrap_or(f64::NAN)).collect()
        } else if stamps.iter().flatten().any(|stamp| stamp.date.is_some()) {
            with_dates(&stamps, rows, columns)?
        } else {
            of_the_day(&stamps, rows, columns)?
        };
    Ok((times, Some("sec")))
}

/// The unit of time that a column's title gives, if it gives one.
fn unit_of(columns: &Columns) -> Option<Unit> {
    let title = &columns.titles[columns.time];
    match title.unit() {
        Some(unit) => Unit::parse(unit).ok(),
        None => {
            let word = title.last_word_of_time().map(|(_, time)| time);
            Some(Unit::Timed(word.or(Time::named(&title.text.to_lowercase()))?, 1))
        }
    }
}

fn numbers(rows: &[Record], columns: &Columns, mark: Option<Mark>) -> Result<Times, Error> {
    let own_unit = |record: &Record| {
        let cell = record.cell(columns.time);
        quantity(cell, mark).ok()?.unit?;
        Time::named(cell.trim_start_matches(|c: char| !c.is_alphabetic()))
    };
    let in_the_title = if let Some(Unit::Timed(time, 1)) = unit_of(columns) { Some(time) } else { None };
    let of_the_column = in_the_title.or_else(|| rows.iter().find_map(own_unit));
    let is_within = |time: Time, unit: &str| time.in_unit(unit).is_some_and(|[own, other]| own >= other);
    let unit = of_the_column.and_then(|time| UNITS.into_iter().find(|unit| is_within(time, unit)));

    let mut times = Vec::new();
    for record in rows {
        let lengths =
            own_unit(record).or(of_the_column).zip(unit).and_then(|(time, unit)| time.in_unit(unit));
        let factor = lengths.map_or(1.0, |[own, other]| own as f64 / other as f64);
        times.push(number(record, columns.time, mark)? * factor);
    }
    Ok((times, unit))
}

/// Times without dates, which start again at midnight.
fn of_the_day(stamps: &[Option<Stamp>], rows: &[Record], columns: &Columns) -> Result<Vec<f64>, Error> {
    let mut factor = 1.0;
    if let Some(place) =
        stamps.iter().position(|stamp| stamp.and_then(|it| it.clock).is_some_and(|it| it.has_two_fields))
    {
        let Some(Unit::Clock(last_field)) = unit_of(columns) else {
            let why = format!(
                "{} can be minutes and seconds, or hours and minutes",
                rows[place].cell(columns.time)
            );
            return Err(Error::in_table(rows[place].line, Some(columns.time + 1), why)
                .with_help("put (mm:ss) or (h:mm) in the header"));
        };
        factor = last_field as f64 / 60.0;
    }
    let mut times = Vec::new();
    let mut last: Option<f64> = None;
    for stamp in stamps {
        let Some(clock) = stamp.and_then(|it| it.clock) else {
            times.push(f64::NAN);
            continue;
        };
        let time = clock.seconds * if clock.has_two_fields { factor } else { 1.0 };
        // The day is the one that brings it nearest to the row before.
        let time = time + last.map_or(0.0, |last| DAY * ((last - time) / DAY).round());
        times.push(time);
        last = Some(time);
    }
    Ok(times)
}

/// The seconds since the first day, if every date can be read in this order.
fn in_order(stamps: &[Option<Stamp>], order: Order) -> Option<Vec<f64>> {
    let mut first_day = None;
    let mut times = Vec::new();
    for stamp in stamps {
        let Some(Stamp { date: Some(date), clock }) = stamp else {
            times.push(f64::NAN);
            continue;
        };
        let day = date.day(order)?;
        times.push(f64::from(day - *first_day.get_or_insert(day)) * DAY + clock.map_or(0.0, |it| it.seconds));
    }
    Some(times)
}

fn longest_gap(times: &[f64]) -> f64 {
    let known: Vec<f64> = times.iter().copied().filter(|time| !time.is_nan()).collect();
    known.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
}

fn with_dates(stamps: &[Option<Stamp>], rows: &[Record], columns: &Columns) -> Result<Vec<f64>, Error> {
    let mut readings: Vec<Vec<f64>> = ORDERS.iter().filter_map(|order| in_order(stamps, *order)).collect();
    // Rows that run on through midnight do not leap a month there.
    if readings.iter().any(|times| longest_gap(times) < DAY / 2.0) {
        readings.retain(|times| longest_gap(times) < 27.0 * DAY);
    }
    let differs = |times: &Vec<f64>| times.iter().zip(&readings[0]).position(|(a, b)| a.total_cmp(b).is_ne());
    let why = match (readings.is_empty(), readings.iter().find_map(differs)) {
        (false, None) => return Ok(readings.swap_remove(0)),
        (false, Some(place)) => {
            (place, "the dates can be read with the day first or with the month first, and it matters")
        }
        (true, _) => (0, "the dates do not all have the day, the month and the year in one order"),
    };
    Err(Error::in_table(rows[why.0].line, Some(columns.date.unwrap_or(columns.time) + 1), why.1)
        .with_help("write the dates like 2026-03-31"))
}
