//! The page of `pidcert run`.

use serde::Serialize;

use super::figures::{self, Gallery};
use super::frame::{Badge, Frame, fill};
use super::wording::Wording;
use crate::report::html::mathml;
use crate::report::{Finding, Report};
use crate::trusted::error::Error;
use crate::trusted::kernel::Answer;
use crate::trusted::model::{Goal, Problem};
use crate::trusted::notation::Notation::Latex;
use crate::trusted::notation::formula::{axis_parts, quasi, transfer};
use crate::trusted::statement::text::heading::{Line, loop_lines};
use crate::trusted::statement::text::margins::required;

/// The bytes that figures may take, which leaves room for the words in a page of 2 MB.
const ROOM_FOR_FIGURES: usize = 1_300_000;
/// Nobody reads a longer formula as mathematics, and its markup is ten times its size.
const LONGEST_FORMULA: usize = 6000;

/// A label with a formula, or else with text.
#[derive(Serialize)]
struct Entry {
    label: &'static str,
    math: Option<String>,
    text: String,
}

#[derive(Serialize)]
struct Row {
    status: Badge,
    wording: Wording,
    value: String,
    detail: String,
    required: String,
}

#[derive(Serialize)]
struct Section {
    status: Badge,
    wording: Wording,
    formulas: Vec<Entry>,
    gallery: Gallery,
}

#[derive(Serialize)]
struct Content {
    frame: Frame,
    the_loop: Vec<Entry>,
    requirements: Vec<Row>,
    requirement_gallery: Gallery,
    sections: Vec<Section>,
}

fn math(latex: &str) -> Option<String> {
    (latex.len() <= LONGEST_FORMULA).then(|| mathml::from_latex(latex))
}

fn the_loop(problem: &Problem) -> Vec<Entry> {
    let entry = |Line { label, text, latex }| Entry { label, math: latex.as_deref().and_then(math), text };
    loop_lines(problem).into_iter().map(entry).collect()
}

/// The formulas of a result under the text report's labels, unless one is too long to set.
fn formulas(finding: &Finding) -> Vec<Entry> {
    let latex = match finding.answer() {
        Some(Answer::Derivation(found)) => {
            let (real, imaginary) = axis_parts(&found.product, Latex);
            vec![("δ(s)", quasi(&found.characteristic, Latex)), ("real", real), ("imaginary", imaginary)]
        }
        Some(Answer::Sensitivity(found)) => vec![("formula", transfer(&found.function, Latex))],
        _ => Vec::new(),
    };
    let entry =
        |(label, latex): (_, String)| Some(Entry { label, math: Some(math(&latex)?), text: String::new() });
    latex.into_iter().map(entry).collect::<Option<_>>().unwrap_or_default()
}

fn row(finding: &Finding, problem: &Problem) -> Row {
    let mut wording = Wording::of(finding, problem);
    let required = match &finding.objective.goal {
        Goal::Require(requirement) => required(requirement),
        _ => {
            wording.name = "stability".into();
            "stable".into()
        }
    };
    let found = wording.summary.replace(&format!("required {required}"), "");
    let found = found.trim_start_matches(", and").trim();
    let (value, detail) = found.split_once("  ").unwrap_or((found, ""));
    Row {
        status: Badge::of(Some(finding.status())),
        value: value.into(),
        detail: detail.trim().into(),
        required,
        wording,
    }
}

fn section(finding: &Finding, problem: &Problem, gallery: Gallery) -> Section {
    let (formulas, wording) = (formulas(finding), Wording::of(finding, problem));
    let labels: Vec<_> = formulas.iter().map(|entry| entry.label).collect();
    let wording = if labels.is_empty() { wording } else { wording.without(&labels) };
    Section { status: Badge::of(Some(finding.status())), wording, formulas, gallery }
}

pub(crate) fn page(report: &Report) -> Result<String, Error> {
    let (problem, mut room) = (&report.problem, ROOM_FOR_FIGURES);
    let (requirements, others): (Vec<_>, Vec<_>) =
        report.findings.iter().partition(|it| matches!(it.objective.goal, Goal::Stable | Goal::Require(_)));
    let requirement_gallery = Gallery::within(&mut room, || figures::of_requirements(report));
    let sections = others.into_iter().map(|finding| {
        section(finding, problem, Gallery::within(&mut room, || figures::of_finding(finding, report)))
    });
    let title = problem.title.as_deref().unwrap_or("pidcert report");
    let content = Content {
        frame: Frame::new(title, Some(report.verdict()), &report.source, &report.warnings),
        the_loop: the_loop(problem),
        requirements: requirements.into_iter().map(|finding| row(finding, problem)).collect(),
        requirement_gallery,
        sections: sections.collect(),
    };
    fill("run.html", &content)
}
