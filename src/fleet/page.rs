//! The page of `pidcert audit`.

use serde::Serialize;

use super::histogram::Histogram;
use crate::fleet::auditor::Auditor;
use crate::fleet::digest::{Digest, VERDICTS, rank};
use crate::fleet::kind::Kind;
use crate::fleet::reading::Reading;
use crate::fleet::summary::Summary;
use crate::report::html::figures::{Units, middle_of};
use crate::report::html::frame::{Badge, Frame, fill};
use crate::report::html::plot::Figure;
use crate::trusted::error::{Error, harmless};
use crate::trusted::model::{Goal, Measure, Problem};
use crate::trusted::notation::digits::signed;
use crate::trusted::statement::text::margins::required;

/// So many of the worst rows are listed. Memory does not grow with the rest.
const LISTED: usize = 10_000;
const TITLE: &str = "pidcert audit";
const LONGEST_TAG: usize = 120;
const LONGEST_REMARK: usize = 600;

pub(crate) struct FleetPage {
    worst: Vec<Digest>,
    /// One for each of the auditor's measures.
    histograms: Vec<Histogram>,
}

#[derive(Serialize)]
struct Row<'a> {
    row: usize,
    tag: &'a str,
    verdict: Badge,
    measures: Vec<String>,
    remark: &'a str,
}

#[derive(Serialize)]
struct Content<'a> {
    frame: Frame,
    total: usize,
    counts: Vec<(Badge, usize)>,
    figures: Vec<Figure>,
    /// Each measure's name with what is required of it, and then each recommended gain's.
    columns: Vec<(String, String)>,
    rows: Vec<Row<'a>>,
    /// How the table was read, unless that is plain.
    reading: Vec<[String; 2]>,
    /// Each spec of a folder, under its file's name.
    specs: Vec<(String, Frame)>,
    /// The flags that say how to read the table, quoted for a shell.
    flags: &'a str,
}

fn shortened(text: &str, most: usize) -> String {
    harmless(&text.chars().take(most).chain(text.chars().nth(most).map(|_| '…')).collect::<String>())
}

/// What is required of a measure. A bound that depends on the row has no place on an axis.
fn bounds<'a>(problems: impl Iterator<Item = &'a Problem>, measure: Measure) -> Vec<(f64, String)> {
    let bound = |goal: &Goal| match goal {
        Goal::Require(it) if it.measure == measure => {
            let value = if it.bound.mentions(&|_| true) { f64::NAN } else { middle_of(&it.bound) };
            Some((value, format!("required {}", required(it))))
        }
        _ => None,
    };
    let mut bounds: Vec<(f64, String)> = Vec::new();
    for (value, words) in
        problems.flat_map(|it| &it.objectives).filter_map(|objective| bound(&objective.goal))
    {
        if !bounds.iter().any(|(_, known)| *known == words) {
            bounds.push((value, words));
        }
    }
    bounds
}

impl FleetPage {
    pub(crate) fn new(auditor: &Auditor) -> Self {
        Self { worst: Vec::new(), histograms: vec![Histogram::default(); auditor.measures.len()] }
    }

    pub(crate) fn add(&mut self, digest: &Digest) {
        for ((histogram, value), breaks) in
            self.histograms.iter_mut().zip(&digest.measures).zip(&digest.breaks)
        {
            histogram.add(value.as_ref().and_then(|value| value.parse().ok()), !breaks);
        }
        let (tag, remark) = (shortened(&digest.tag, LONGEST_TAG), shortened(&digest.remark, LONGEST_REMARK));
        self.worst.push(Digest { tag, remark, ..digest.clone() });
        if self.worst.len() >= 2 * LISTED {
            self.keep_the_worst();
        }
    }

    fn keep_the_worst(&mut self) {
        self.worst.sort_by(Digest::order);
        self.worst.truncate(LISTED);
    }

    pub(crate) fn finish(
        mut self,
        auditor: &Auditor,
        summary: &Summary,
        reading: &Reading,
        flags: &str,
    ) -> Result<String, Error> {
        self.keep_the_worst();
        let kinds = || auditor.kinds.iter().flatten();
        let generic = || kinds().filter_map(|kind| kind.generic.as_ref());
        let typical = || kinds().filter_map(|kind| kind.typical.as_ref());
        // Specs that differ in their unit of time share none.
        let time_unit = typical().map(|problem| problem.time_unit).reduce(|a, b| a.filter(|_| a == b));
        let units = Units::of_time(time_unit.flatten());
        let figures = auditor.measures.iter().zip(&self.histograms).filter_map(|(measure, histogram)| {
            histogram.figure(&units.measure(*measure), &bounds(generic(), *measure))
        });
        let column = |measure: &Measure| {
            let names: Vec<_> = bounds(typical(), *measure).into_iter().map(|(_, name)| name).collect();
            (units.measure(*measure), names.join(", "))
        };
        let mut columns: Vec<_> = auditor.measures.iter().map(column).collect();
        // Where gains are free, the measures mean nothing without the gains that they were taken for.
        let mut recommended = Vec::new();
        for (place, name) in auditor.extras.iter().enumerate() {
            if let Some(name) = name.strip_prefix("recommended_") {
                columns.push((name.replace("_line_", ", line "), "recommended".into()));
                recommended.push(place);
            }
        }
        let rows = self.worst.iter().map(|digest| {
            let gains = recommended.iter().map(|place| &digest.extras[*place]);
            let values = digest.measures.iter().chain(gains);
            Row {
                row: digest.row,
                tag: &digest.tag,
                verdict: Badge::of(digest.verdict),
                measures: values.map(|value| signed(value.as_deref().unwrap_or(""))).collect(),
                remark: &digest.remark,
            }
        });
        let counts = VERDICTS.into_iter().rev().map(|it| (Badge::of(it), summary.counts[rank(it)]));
        let frame_of = |kind: &Kind| {
            let title = kind.typical.as_ref().and_then(|problem| problem.title.as_deref());
            Frame::new(title.unwrap_or(TITLE), summary.verdict(), &kind.spec.source, kind.warnings())
        };
        let named = auditor.names.iter().zip(&auditor.kinds);
        let specs = named.filter_map(|(name, kind)| Some((harmless(name), frame_of(kind.as_ref().ok()?))));
        let only = kinds().next().filter(|_| auditor.names.is_empty());
        let content = Content {
            frame: only.map_or_else(|| Frame::without_a_spec(TITLE, summary.verdict()), frame_of),
            specs: specs.collect(),
            reading: if reading.is_plain() { Vec::new() } else { reading.lines(auditor) },
            flags,
            total: summary.counts.iter().sum(),
            counts: counts.filter(|(_, count)| *count > 0).collect(),
            figures: figures.collect(),
            columns,
            rows: rows.collect(),
        };
        fill("fleet.html", &content)
    }
}
