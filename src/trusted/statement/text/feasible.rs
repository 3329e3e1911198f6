//! Regions in words.

use super::page::{Page, plural};
use super::region::{extent_of, vertices};
use super::sets::conditions;
use crate::trusted::kernel::objective::{Extent, Feasible};
use crate::trusted::kernel::sets::Polygon;
use crate::trusted::model::{Gain, Objective};
use crate::trusted::notation::digits::signed;
use crate::trusted::statement::asked::Asked;

/// Room for a label such as `inner 12`.
const LABEL_WIDTH: usize = 9;
/// More polygons are left to the JSON report.
const MOST_POLYGONS: usize = 4;

/// The box around the polygons.
fn reach(names: &[String], polygons: &[Polygon]) -> String {
    let along =
        |axis: usize| extent_of(&names[axis], polygons.iter().flatten().map(move |vertex| &vertex[axis]));
    [along(0), along(1)].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

impl Page<'_> {
    pub(super) fn feasible(&mut self, found: &Feasible, objective: &Objective) {
        let Asked::Region(goal) = Asked::by(&objective.goal) else { return };
        let has_requirements = goal.has_requirements && self.problem.requirements().next().is_some();
        let passes = if has_requirements { "meets every requirement" } else { "stabilizes the loop" };
        let mut clauses = vec![self.summary_of_region(found, passes)];
        clauses.extend(conditions(&goal.arguments));
        if !self.problem.uncertain.is_empty() {
            clauses.push("for every plant in the box".into());
        }
        self.headline(&objective.name.replace('_', " "), &clauses.join(", "));

        match &found.extent {
            Extent::Intervals(_) => {}
            Extent::EachGain(each) => self.each_gain_alone(each),
            Extent::Polygons { inner, .. } => self.inner_polygons(&found.free, inner, passes),
            Extent::Slices(slices) => {
                let row = |(value, slice): &(_, Feasible)| {
                    vec![signed(&format!("{} = {value}", found.free[0])), self.summary_of_slice(slice)]
                };
                self.table(&slices.iter().map(row).collect::<Vec<_>>());
                if !slices.is_empty() {
                    self.note("The slices span the range in which gains were found. Nothing is claimed between or beyond them.");
                }
            }
        }
        if self.problem.system.as_loop().is_some_and(|feedback| !feedback.tuned.is_empty()) {
            self.note("Nothing is claimed beyond the ranges of the tune lines, so an edge there need not be a failure.");
        }
        if let Some(window) = &found.window {
            self.note(&format!(
                "Clipped to gains of size up to {window}: nothing is claimed beyond that window."
            ));
        }
        if let Some(gains) = &found.recommended {
            self.recommended(gains);
        }
    }

    fn summary_of_region(&self, found: &Feasible, passes: &str) -> String {
        if found.is_empty() {
            let within = if found.window.is_some() { " within the window" } else { "" };
            let names =
                if found.free.is_empty() { "change of one gain".into() } else { found.free.join(", ") };
            let names = if found.free.len() > 1 { format!("({names})") } else { names };
            return format!("empty{within}: no {names} {passes}");
        }
        match &found.extent {
            Extent::EachGain(_) => format!("where each gain, with the others held, {passes}"),
            Extent::Intervals(spans) => self.spans(&found.free[0], spans),
            Extent::Polygons { inner, .. } => reach(&found.free, inner),
            Extent::Slices(slices) => plural(slices.len(), "slice"),
        }
    }

    fn summary_of_slice(&self, slice: &Feasible) -> String {
        let clipped = slice.window.as_ref().map_or(String::new(), |window| format!(" (clipped to {window})"));
        if slice.is_empty() {
            format!("empty{clipped}")
        } else {
            self.summary_of_region(slice, "") + &clipped
        }
    }

    fn inner_polygons(&mut self, names: &[String], inner: &[Polygon], passes: &str) {
        if inner.is_empty() {
            return;
        }
        self.note(&format!(
            "That is its reach. Every ({}) inside the inner polygons {passes}, and none outside the outer ones. \
             --json lists both, and --html draws them.",
            names.join(", ")
        ));
        for (place, polygon) in inner.iter().enumerate().take(MOST_POLYGONS) {
            let number = if inner.len() > 1 { format!(" {}", place + 1) } else { String::new() };
            self.labelled(&format!("inner{number}"), LABEL_WIDTH, &vertices(polygon));
        }
    }

    fn each_gain_alone(&mut self, each: &[(Gain, Feasible)]) {
        let mut rows = vec![["gain", "with the others held", "may move by"].map(String::from).to_vec()];
        for (gain, alone) in each {
            let Extent::Intervals(spans) = &alone.extent else { continue };
            let mut row = self.gain_row(*gain, spans);
            if let Some(window) = &alone.window {
                row[1] += &format!(" (clipped to {window})");
            }
            rows.push(row);
        }
        self.table(&rows);
    }
}
