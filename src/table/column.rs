//! The column that gives an input, and the value of its cell in a row.

use std::borrow::Cow;

use super::cell::{self, Mark};
use super::header::Header;
use super::record::{Record, Stored};
use super::title::{Title, folded, split};
use super::unit::{Time, Unit};
use super::wanted::{Input, Needs, Wanted};
use crate::trusted::error::Error;

/// A title is suggested for a missing column from this Jaro–Winkler similarity on.
const ALIKE: f64 = 0.75;
/// A shorter name is like any title with its first letter: `L` is like `Lag`, and `K` like `Kp`.
const SHORTEST_TO_MISSPELL: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    /// From 0.
    pub(crate) place: usize,
    /// How many columns its title is merged across.
    width: usize,
    pub(crate) title: String,
    /// As the header writes it.
    pub(crate) written_unit: Option<String>,
    pub(crate) unit: Unit,
    /// What follows a plain number to give it that unit.
    pub(crate) suffix: String,
}

/// The columns that have a header: in full if there are any, and otherwise but for their units.
fn matching(header: &Header, wanted: &str) -> Vec<usize> {
    let with = |spellings: fn(&Title) -> Vec<String>, name: &str| -> Vec<usize> {
        let titles = header.titles.iter().enumerate().filter(|(_, title)| !title.text.is_empty());
        titles.filter(|(_, title)| spellings(title).contains(&folded(name))).map(|(place, _)| place).collect()
    };
    let mut found = with(Title::spellings, wanted);
    if found.is_empty() {
        found = with(Title::short_spellings, wanted);
    }
    if found.is_empty() {
        found = with(Title::spellings, split(wanted).0);
        found.retain(|place| header.titles[*place].unit().is_none());
    }
    found
}

fn unclear(header: &Header, [first, second]: [usize; 2], name: &str) -> Error {
    let titles = [first, second].map(|place| header.titles[place].whole());
    let how = if titles[0] == titles[1] {
        format!("two columns are named {}", titles[0])
    } else if folded(&titles[0]) == folded(&titles[1]) {
        format!("the columns {} and {} differ only in letter case", titles[0], titles[1])
    } else {
        format!("there are the columns {} and {}", titles[0], titles[1])
    };
    let [one, other] = [first, second].map(|place| header.unique_title(place));
    let help = if one == other {
        "rename one of them".to_owned()
    } else {
        format!("choose one: --column \"{name}={one}\" or --column \"{name}={other}\"")
    };
    Error::in_table(header.line, Some(second + 1), format!("{how}, so it is unclear which gives {name}"))
        .with_help(help)
}

fn missing(header: &Header, wanted: &str, help: &str) -> Error {
    let titles = header.titles.iter().enumerate().filter(|(_, title)| !title.text.is_empty());
    let others = titles.filter(|(place, _)| !header.located.contains(place)).map(|(_, title)| title);
    let others: Vec<&Title> = others.take(1000).collect();
    let likeness =
        |title: &Title| strsim::jaro_winkler(&format!("{:.60}", folded(title.name())), &folded(wanted));
    let nearest = others.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let may_be_misspelt = wanted.chars().count() >= SHORTEST_TO_MISSPELL;
    let nearest = nearest.filter(|title| may_be_misspelt && likeness(title) >= ALIKE);
    let nearest = nearest.map_or(String::new(), |title| format!("; the nearest is {:.60}", title.text));
    let listed: Vec<String> = others.iter().take(12).map(|title| format!("{:.40}", title.text)).collect();
    let listed = if listed.is_empty() {
        String::new()
    } else {
        format!("; the other columns are {}", listed.join(", "))
    };
    Error::in_table(header.line, None, format!("the table has no column {wanted}{nearest}"))
        .with_help(format!("{help}{listed}"))
}

/// The error for a wanted header whose column is there, but has another unit.
fn in_another_unit(header: &Header, wanted: &str) -> Option<Error> {
    let (name, Some(unit)) = split(wanted) else { return None };
    let place = *matching(header, name).first()?;
    let whole = header.titles[place].whole();
    let why = format!("the column {whole:.60} has a unit, and --column cannot change it to {unit:.40}");
    let help = "leave the unit out of --column, or change it in the table";
    Some(Error::in_table(header.line, Some(place + 1), why).with_help(help))
}

/// The column that names each row's spec.
pub(super) fn of_specs(header: &Header, wanted: &str) -> Result<usize, Error> {
    match matching(header, wanted)[..] {
        [] => {
            Err(missing(header, wanted, "give --spec-column the header of the column that names the specs"))
        }
        [place] => Ok(place),
        [_, second, ..] => {
            Err(Error::in_table(header.line, Some(second + 1), format!("two columns are named {wanted}"))
                .with_help("rename one of them"))
        }
    }
}

/// The place of an input's column. Only an input with a default may have none.
fn place_of(header: &Header, input: &Input, spec: &Needs, wanted: &Wanted) -> Result<Option<usize>, Error> {
    let name = &input.name;
    let sought = wanted.header(input);
    let is_mapped = wanted.mapping(input).is_some();
    let mut found = matching(header, sought);
    let is_spelled = |place: &usize, name: &str| header.titles[*place].name() == split(name).0;
    // Letter case tells the inputs K and k apart, and the columns that --column chooses between.
    let has_twin = spec.inputs.iter().any(|other| other.name != *name && folded(&other.name) == folded(name));
    if (has_twin && !is_mapped) || (is_mapped && found.iter().any(|place| is_spelled(place, sought))) {
        found.retain(|place| is_spelled(place, sought));
    }
    match found[..] {
        [place] => Ok(Some(place)),
        [first, second, ..] => Err(unclear(header, [first, second], name)),
        [] if input.default.is_some() && !is_mapped => Ok(None),
        [] => {
            let help = format!("say which column gives {name} with --column \"{name}=HEADER\"");
            Err(in_another_unit(header, sought).unwrap_or_else(|| missing(header, sought, &help)))
        }
    }
}

impl Column {
    pub(super) fn of(
        header: &Header,
        input: &Input,
        spec: &Needs,
        wanted: &Wanted,
    ) -> Result<Option<Self>, Error> {
        let Some(place) = place_of(header, input, spec, wanted)? else { return Ok(None) };
        let title = &header.titles[place];
        let whole = header.unique_title(place).replace(char::is_whitespace, " ");
        let name = &input.name;
        let mapping = wanted.mapping(input);
        let refuse = |why: String, help: String| {
            Err(Error::in_table(header.line, Some(place + 1), format!("the column {whole:.60} {why}"))
                .with_help(help))
        };
        let is_given_in_full = mapping.is_some_and(|it| title.spellings().contains(&folded(it)));
        let given_unit = mapping.and_then(|it| split(it).1);
        let written_unit = title.unit().or(given_unit);
        let how_to_say = |unit: &str| {
            format!(
                "say its unit, as in --column \"{name}={whole} ({unit})\", or write (-) there to take its numbers as they stand"
            )
        };
        if let Some(other) = title.clashing_unit() {
            return refuse(format!("has the unit {other:.40} too"), "remove one of the two units".into());
        }
        let unit = match written_unit.map(|text| (text, Unit::parse(text))) {
            Some((_, Ok(unit))) => unit,
            Some((_, Err(_))) if is_given_in_full && given_unit.is_some() => Unit::Label,
            Some((text, Err(why))) => {
                let help = format!(
                    "to have it converted, write a unit such as s, min, h or 1/min in the table; \
                     if its numbers are right for the spec as they stand, say --column \"{name}={whole}\""
                );
                return refuse(format!("is in {text:.40}, a unit that {why}"), help);
            }
            None => {
                if let Some(group) = &title.nearby_group {
                    let unit = split(group).1.unwrap_or_default();
                    return refuse(format!("may or may not stand under {group:.40}"), how_to_say(unit));
                }
                let differs = |time: Time| {
                    spec.time_unit.and_then(|unit| time.in_unit(unit)).is_some_and(|[a, b]| a != b)
                };
                if let Some((word, _)) =
                    title.last_word_of_time().filter(|(_, time)| mapping.is_some() && differs(*time))
                {
                    let is_a_rate =
                        folded(&title.text).replace(['_', '-'], " ").replace(" per ", "/").contains('/');
                    let unit = if is_a_rate { format!("1/{word}") } else { word.to_owned() };
                    return refuse(format!("may or may not be in {unit}"), how_to_say(&unit));
                }
                Unit::Label
            }
        };
        if unit.power() != 0 && spec.time_unit.is_none() {
            return refuse(
                "has a time in its unit, and the spec has no `time_unit`".into(),
                "add a line such as `time_unit sec`, which says what s is measured in".into(),
            );
        }
        Ok(Some(Self {
            place,
            width: 1 + header.titles[place + 1..].iter().take_while(|title| title.is_merged).count(),
            written_unit: written_unit.map(str::to_owned),
            title: whole,
            unit,
            suffix: if let Unit::Timed(time, power) = unit { time.suffix(power) } else { String::new() },
        }))
    }

    /// The cell as an expression of the language, or nothing if it is empty.
    pub(super) fn value<'a>(
        &self,
        record: &'a Record,
        mark: Option<Mark>,
    ) -> Result<Option<Cow<'a, str>>, String> {
        let text = record.cell(self.place);
        let mark = match record.stored(self.place) {
            Some(Stored::Uncalculated) => return Err(UNCALCULATED.into()),
            Some(Stored::Number(number, format)) => match format.objection(*number) {
                Some(why) => return Err(format!("{text:.40} cannot be read: {why}")),
                None => Some(Mark::Point),
            },
            Some(Stored::Text) | None => mark,
        };
        let mut beside = (self.place + 1..self.place + self.width).map(|place| record.cell(place));
        if let Some(other) = beside.find(|other| !other.is_empty() && *other != text) {
            return Err(format!("its title stands over {other:.40} too"));
        }
        if text.is_empty() {
            return Ok(None);
        }
        let last_field = if let Unit::Clock(seconds) = self.unit { Some(seconds) } else { None };
        let (number, own_unit) = match cell::quantity(text, mark) {
            Ok(quantity) => (quantity.number, quantity.unit),
            Err(why) => (cell::duration(text, last_field).ok_or(why)??.into(), Some((" sec".into(), 1))),
        };
        let suffix = match &own_unit {
            Some((suffix, power)) if self.unit == Unit::Label || *power == self.unit.power() => suffix,
            None if last_field.is_none() => &self.suffix,
            Some(_) | None => {
                let unit = self.written_unit.as_deref().unwrap_or_default();
                return Err(format!("{text:.40} does not suit the column's unit, {unit}"));
            }
        };
        Ok(Some(if suffix.is_empty() { number } else { format!("{number}{suffix}").into() }))
    }
}

pub(super) const UNCALCULATED: &str =
    "its formula has not been calculated; open the workbook in a spreadsheet, recalculate and save it";
