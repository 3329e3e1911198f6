//! Stabilizing sets in words.

use super::heading::{gain_lines, varying};
use super::page::{GLUE, Page, plural};
use super::stability::in_words;
use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::objective::{Gains, Inequality, Region, Set, Shape};
use crate::trusted::kernel::sets::Polygon;
use crate::trusted::kernel::{Span, Value};
use crate::trusted::model::Goal;
use crate::trusted::notation::digits::{shown_number, signed};

/// Longer lists are cut short; the JSON report has them whole.
const MOST_ROWS: usize = 10;

fn vertices(polygon: &Polygon) -> String {
    let vertex = |[ki, kd]: &[Decimal; 2]| signed(&format!("({ki},{GLUE}{kd})"));
    let listed = polygon.iter().take(MOST_ROWS).map(vertex).collect::<Vec<_>>().join(" ");
    if polygon.len() > MOST_ROWS {
        format!("{listed} and {} more", polygon.len() - MOST_ROWS)
    } else {
        listed
    }
}

/// The box around the outer polygons.
fn extent(region: &Region) -> String {
    let range = |axis: usize, name: &str| {
        let values = || region.outer.iter().flatten().map(|vertex| vertex[axis].rational());
        let [low, high] =
            [values().min()?, values().max()?].map(|end| Decimal::significant(end, 4, Rounding::Nearest));
        Some(signed(&if low == high {
            format!("{name} = {low}")
        } else {
            format!("{name} from {low} to {high}")
        }))
    };
    [range(0, "ki"), range(1, "kd")].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

impl Page<'_> {
    pub(super) fn set(&mut self, found: &Set, goal: &Goal) {
        let mut conditions = Vec::new();
        if let Goal::StabilizingSet(goal) = goal {
            let fixed: Vec<_> = goal
                .fixed
                .iter()
                .map(|(gain, value)| format!("{} = {}", gain.name(), shown_number(value, 8)))
                .collect();
            conditions.extend((!fixed.is_empty()).then(|| format!("at {}", fixed.join(" and "))));
            conditions.extend(
                goal.decay_rate
                    .iter()
                    .map(|rate| format!("with every root left of {}", shown_number(&-rate, 8))),
            );
        }
        let fails = matches!(&found.shape, Shape::Tuning { count, .. } if !count.is_stable());
        let scope = if fails { "for a plant in the box" } else { "for every plant in the box" };
        conditions.extend((!self.problem.uncertain.is_empty()).then(|| scope.to_owned()));
        let headline = |page: &mut Self, summary: String| {
            page.headline("stabilizing set", &[vec![summary], conditions.clone()].concat().join(", "))
        };
        match &found.shape {
            Shape::Intervals(spans) if spans.is_empty() => {
                headline(self, format!("empty: no {} stabilizes the loop", found.free[0].name()))
            }
            Shape::Intervals(spans) => headline(self, self.spans(found.free[0].name(), spans)),
            Shape::Polygons(region) => {
                let summary = match (region.inner.len(), region.outer.len()) {
                    (0, 0) if region.window.is_some() => "empty within the window".into(),
                    (0, 0) => "empty: no (ki, kd) stabilizes the loop".into(),
                    (0, _) => format!("no area: {}", extent(region)),
                    (count, _) => format!("{} in the (ki, kd) plane", plural(count, "polygon")),
                };
                headline(self, summary);
                self.region(region);
            }
            Shape::Range { kp, .. } if kp.is_empty() => {
                headline(self, "empty: no gains stabilize the loop".into())
            }
            Shape::Range { kp, slices } => {
                headline(self, format!("stabilizing gains exist exactly for {}", self.spans("kp", kp)));
                self.slices(slices);
            }
            Shape::Tuning { count, each_gain, region } => {
                headline(
                    self,
                    if count.is_stable() {
                        "this tuning lies inside".into()
                    } else {
                        format!("this tuning lies outside ({})", in_words(*count))
                    },
                );
                let rows = each_gain.iter().map(|(gain, spans)| self.room(*gain, spans)).collect::<Vec<_>>();
                self.table(
                    &[
                        vec![vec!["gain".into(), "stable with the others held".into(), "may move by".into()]],
                        rows,
                    ]
                    .concat(),
                );
                region.iter().for_each(|region| self.region(region));
            }
        }
        found.remark.iter().for_each(|remark| self.note(&format!("The reason: {remark}.")));
        found.recommended.iter().for_each(|gains| self.recommended(gains));
    }

    pub(crate) fn recommended(&mut self, gains: &Gains) {
        let lines = self
            .problem
            .system
            .as_loop()
            .map(|feedback| gain_lines(gains, &feedback.controller, self.problem));
        self.blank();
        self.table(
            &["recommended", ""]
                .into_iter()
                .zip(lines.unwrap_or_default())
                .map(|(label, line)| vec![label.into(), line])
                .collect::<Vec<_>>(),
        );
    }

    fn room(&self, gain: crate::trusted::model::Gain, spans: &[Span]) -> Vec<String> {
        let now = self.problem.system.as_loop().and_then(|feedback| feedback.controller.value(gain));
        let mut row = vec![
            match (varying(self.problem, gain), now) {
                (Some(range), _) => format!("{} {range}", gain.name()),
                (None, Some(now)) => format!("{} = {}", gain.name(), shown_number(now, 6)),
                (None, None) => gain.name().into(),
            },
            self.spans(gain.name(), spans),
        ];
        // A gain that varies over the box has no one value to move from.
        let now = now.filter(|_| varying(self.problem, gain).is_none()).map(|now| Value::of(now).range);
        let around = now.and_then(|now| {
            Some((
                spans.iter().find(|span| span.from.range.is_below(&now) && now.is_below(&span.to.range))?,
                now,
            ))
        });
        if let Some((Span { from, to }, now)) = around {
            let [down, up] = [(from, Rounding::Up), (to, Rounding::Down)].map(|(end, inward)| {
                let room = if end.is_infinite() { end.clone() } else { Value::within(&(&end.range - &now)) };
                self.towards(&room, inward)
            });
            row.push(format!("{down} to +{up}"));
        }
        row
    }

    fn inequality(&self, inequality: &Inequality) -> Vec<String> {
        let (frequency, left) = match &inequality.frequency {
            None => ("∞".into(), "kd".into()),
            Some(omega) if omega.range.is_zero() => ("0".into(), "ki".into()),
            Some(omega) => {
                (self.value(omega), format!("ki − {}·kd", self.value(&Value::within(&omega.range.square()))))
            }
        };
        let (sign, inward) = if inequality.above { (">", Rounding::Up) } else { ("<", Rounding::Down) };
        let relation = format!("{left} {sign} {}", self.towards(&inequality.bound, inward));
        let weight = inequality.weight.map_or("∞".into(), |weight| weight.to_string());
        let signs =
            inequality.holds.iter().map(|holds| if *holds { "+" } else { "−" }).collect::<Vec<_>>().join(" ");
        vec![frequency, relation, weight, signs]
    }

    fn region(&mut self, region: &Region) {
        self.blank();
        for (number, (inner, outer)) in region.inner.iter().zip(&region.outer).enumerate() {
            let suffix = if region.inner.len() > 1 { format!(" {}", number + 1) } else { String::new() };
            self.wrapped(&format!("      {:<9}", format!("inner{suffix}")), 15, &vertices(inner));
            self.wrapped(&format!("      {:<9}", format!("outer{suffix}")), 15, &vertices(outer));
        }
        if !region.inner.is_empty() {
            self.note(
                "Every (ki, kd) strictly inside an inner polygon is stable, and none outside the outer ones.",
            );
        }
        region.window.iter().for_each(|window| {
            self.note(&format!("Clipped to |ki|, |kd| ≤ {window}: nothing is claimed beyond that window."))
        });
        let Some(offset) = region.offset.filter(|_| !region.inequalities.is_empty()) else { return };
        let finite = region.inequalities.iter().filter(|line| line.frequency.is_some()).count();
        let shown = region
            .inequalities
            .iter()
            .enumerate()
            .filter(|(place, _)| *place < MOST_ROWS || *place >= finite);
        let header =
            ["singular ω", "inequality", "weight", if region.inner.is_empty() { "" } else { "sign string" }]
                .map(String::from);
        let rows: Vec<_> =
            [header.to_vec()].into_iter().chain(shown.map(|(_, line)| self.inequality(line))).collect();
        self.blank();
        self.table(&rows);
        if finite > MOST_ROWS {
            self.note(&format!("and {} at higher frequencies", plural(finite - MOST_ROWS, "more line")));
        }
        self.note(&signed(&format!(
            "Unstable roots = {offset} + the weights of the inequalities that fail."
        )));
        if offset < 0 {
            self.note(
                "A sign string qualifies when that sum is 0. Those not shown, with + for holds, are empty.",
            );
        }
    }

    fn slices(&mut self, slices: &[(Decimal, Set)]) {
        let row = |(kp, slice): &(Decimal, Set)| {
            let contents = match &slice.shape {
                Shape::Intervals(spans) => self.spans(slice.free[0].name(), spans),
                Shape::Polygons(region) if region.outer.is_empty() => "empty".into(),
                Shape::Polygons(region) => {
                    let clipped = if region.window.is_some() { " (clipped)" } else { "" };
                    format!(
                        "{} spanning about {}{clipped}",
                        plural(region.inner.len(), "polygon"),
                        extent(region)
                    )
                }
                _ => String::new(),
            };
            vec![signed(&format!("kp = {kp}")), contents]
        };
        let rows: Vec<_> = slices.iter().map(row).collect();
        self.blank();
        self.table(&rows);
    }
}
