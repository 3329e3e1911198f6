//! How a table was read: its sheet, where each input came from, and which rows were not loops.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::auditor::Auditor;
use crate::table::{Aside, Layout, Origin, Table, Unit};
use crate::trusted::error::harmless;

/// So many headers, and so many rows of each other kind, are named. Memory does not grow with the rest.
const LISTED: usize = 20;

/// What one spec's inputs came from under one header.
struct Used {
    layout: Arc<Layout>,
    spec: usize,
}

#[derive(Default)]
pub(crate) struct Reading {
    sheet: Option<String>,
    used: Vec<Used>,
    has_more_headers: bool,
    /// The first lines of each kind, and how many there are in all.
    asides: BTreeMap<Aside, (Vec<usize>, usize)>,
}

fn is_plain(Origin { input, column }: &Origin) -> bool {
    let is_plain = |title: &str| title.to_lowercase() == input.name.to_lowercase();
    input.default.is_none()
        && column.as_ref().is_some_and(|it| it.written_unit.is_none() && is_plain(&it.title))
}

fn in_words(Origin { input, column }: &Origin, time_unit: &str) -> String {
    let default = input.default.as_deref();
    let Some(column) = column else { return format!("no column, so always {}", default.unwrap_or_default()) };
    let how = match (column.written_unit.as_deref(), column.unit) {
        (None, _) => String::new(),
        (Some(_), Unit::Label) => ", as it stands".to_owned(),
        (Some(unit), Unit::Timed(time, _)) if time.in_unit(time_unit).is_some_and(|[a, b]| a == b) => {
            format!(", in {unit}")
        }
        (Some(unit), Unit::Timed(_, -1)) => format!(", converted from {unit} to 1/{time_unit}"),
        (Some(unit), Unit::Timed(..) | Unit::Clock(_)) => format!(", converted from {unit} to {time_unit}"),
    };
    let otherwise = default.map_or(String::new(), |default| format!("; {default} where it is empty"));
    format!("column {} \"{:.60}\"{how}{otherwise}", column.place + 1, column.title)
}

impl Reading {
    pub(crate) fn new(table: &Table) -> Self {
        let sheet = table.sheet.as_ref().filter(|sheet| sheet.is_one_of_several);
        Self { sheet: sheet.map(|sheet| sheet.name.clone()), ..Self::default() }
    }

    pub(crate) fn set_aside(&mut self, line: usize, aside: Aside) {
        let (lines, count) = self.asides.entry(aside).or_default();
        *count += 1;
        if lines.len() < LISTED {
            lines.push(line);
        }
    }

    /// Notes that a spec was run on a row under this header.
    pub(crate) fn add(&mut self, layout: &Arc<Layout>, spec: usize) {
        let is_known = |used: &Used| Arc::ptr_eq(&used.layout, layout) && used.spec == spec;
        if layout.origins[spec].is_err() || self.used.iter().rev().any(is_known) {
            return;
        }
        if self.used.len() < LISTED {
            self.used.push(Used { layout: layout.clone(), spec });
        } else {
            self.has_more_headers = true;
        }
    }

    /// Whether one sheet has a column named like each input, without a unit, and only loops below it.
    pub(crate) fn is_plain(&self) -> bool {
        let mut origins = self.used.iter().flat_map(|used| used.layout.origins[used.spec].iter().flatten());
        self.sheet.is_none()
            && self.used.len() <= 1
            && origins.all(is_plain)
            && self.asides.keys().all(|aside| *aside == Aside::AboveTheHeader)
    }

    /// Each line as its label and its text.
    pub(crate) fn lines(&self, auditor: &Auditor) -> Vec<[String; 2]> {
        let mut lines = Vec::new();
        let mut say = |label: &str, text: String| lines.push([harmless(label), harmless(&text)]);
        if let Some(sheet) = &self.sheet {
            say("sheet", sheet.clone());
        }
        for Used { layout, spec } in &self.used {
            let Ok(kind) = &auditor.kinds[*spec] else { continue };
            let of_spec = auditor.names.get(*spec).map_or(String::new(), |name| format!(", for {name}.pid"));
            say("header", format!("row {}{of_spec}", layout.line()));
            let time_unit = kind.spec.source.syntax.time_unit().unwrap_or_default();
            for origin in layout.origins[*spec].iter().flatten() {
                say(&format!("  {:.30}", origin.input.name), in_words(origin, time_unit));
            }
        }
        if self.has_more_headers {
            say("header", "there are more, which are not listed".into());
        }
        for (place, (aside, (rows, count))) in self.asides.iter().enumerate() {
            let what = match aside {
                Aside::AboveTheHeader => "above the header",
                Aside::Units => "units",
                Aside::Header => "a header",
                Aside::Title => "a title",
                Aside::Totals => "totals",
            };
            let numbers: Vec<String> = rows.iter().map(usize::to_string).collect();
            let more =
                if *count > rows.len() { format!(" and {} more", count - rows.len()) } else { String::new() };
            let noun = if *count == 1 { "row" } else { "rows" };
            say(
                if place == 0 { "not loops" } else { "" },
                format!("{noun} {}{more}: {what}", numbers.join(", ")),
            );
        }
        lines
    }

    /// For the summary, which says nothing of a plain table.
    pub(crate) fn render(&self, auditor: &Auditor) -> String {
        if self.is_plain() {
            return String::new();
        }
        let lines = self.lines(auditor);
        let width = lines.iter().map(|[label, _]| label.chars().count()).max().unwrap_or(0);
        let mut text = String::from("\n");
        for [label, words] in lines {
            text += &format!("  {label:<width$}   {words}\n");
        }
        text
    }
}
