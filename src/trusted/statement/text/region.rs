//! Polygons in the (ki, kd) plane, and the inequalities that bound them, in words.

use super::page::{GLUE, Page, plural};
use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::Value;
use crate::trusted::kernel::objective::{Inequality, Region};
use crate::trusted::kernel::sets::Polygon;
use crate::trusted::notation::digits::signed;

/// Longer lists are cut short; the JSON report has them whole.
const MOST_ROWS: usize = 10;
/// An extent only says roughly where the polygons are.
const EXTENT_DIGITS: u32 = 4;
/// Room for a label such as `inner 12`.
const LABEL_WIDTH: usize = 9;

pub(super) fn vertices(polygon: &Polygon) -> String {
    let vertex = |[ki, kd]: &[Decimal; 2]| signed(&format!("({ki},{GLUE}{kd})"));
    let mut listed: Vec<_> = polygon.iter().take(MOST_ROWS).map(vertex).collect();
    if polygon.len() > MOST_ROWS {
        listed.push(format!("and {} more", polygon.len() - MOST_ROWS));
    }
    listed.join(" ")
}

/// The box around the outer polygons.
pub(super) fn extent(region: &Region) -> String {
    let vertices = || region.outer.iter().flatten();
    let mut ranges = Vec::new();
    ranges.extend(extent_of("ki", vertices().map(|[ki, _]| ki)));
    ranges.extend(extent_of("kd", vertices().map(|[_, kd]| kd)));
    ranges.join(", ")
}

pub(super) fn extent_of<'a>(name: &str, values: impl Iterator<Item = &'a Decimal> + Clone) -> Option<String> {
    let rounded = |end: &Decimal| Decimal::significant(end.rational(), EXTENT_DIGITS, Rounding::Nearest);
    let low = rounded(values.clone().min()?);
    let high = rounded(values.max()?);
    let text = if low == high { format!("{name} = {low}") } else { format!("{name} from {low} to {high}") };
    Some(signed(&text))
}

impl Page<'_> {
    pub(super) fn region(&mut self, region: &Region) {
        self.blank();
        for (place, (inner, outer)) in region.inner.iter().zip(&region.outer).enumerate() {
            let number = if region.inner.len() > 1 { format!(" {}", place + 1) } else { String::new() };
            self.labelled(&format!("inner{number}"), LABEL_WIDTH, &vertices(inner));
            self.labelled(&format!("outer{number}"), LABEL_WIDTH, &vertices(outer));
        }
        if !region.inner.is_empty() {
            self.note(
                "Every (ki, kd) strictly inside an inner polygon is stable, and none outside the outer ones.",
            );
        }
        if let Some(window) = &region.window {
            self.note(&format!("Clipped to |ki|, |kd| ≤ {window}: nothing is claimed beyond that window."));
        }
        if let Some(offset) = region.offset
            && !region.inequalities.is_empty()
        {
            self.inequalities(region, offset);
        }
    }

    /// The lines with their weights, and the rule of docs/certificates.md#frame.
    fn inequalities(&mut self, region: &Region, offset: i64) {
        let signs = if region.inner.is_empty() { "" } else { "sign string" };
        let mut rows = vec![["singular ω", "inequality", "weight", signs].map(String::from).to_vec()];
        // The lines at ω = ∞ come last, and are always shown.
        let finite = region.inequalities.iter().filter(|line| line.frequency.is_some()).count();
        for (place, line) in region.inequalities.iter().enumerate() {
            if place < MOST_ROWS || place >= finite {
                rows.push(self.inequality(line));
            }
        }
        self.blank();
        self.table(&rows);
        if finite > MOST_ROWS {
            self.note(&format!("and {} at higher frequencies", plural(finite - MOST_ROWS, "more line")));
        }
        let rule = format!("Unstable roots = {offset} + the weights of the inequalities that fail.");
        self.note(&signed(&rule));
        if offset < 0 {
            self.note(
                "A sign string qualifies when that sum is 0. Those not shown, with + for holds, are empty.",
            );
        }
    }

    /// A row for ki − ω²·kd > bound, or < bound.
    fn inequality(&self, inequality: &Inequality) -> Vec<String> {
        let (frequency, left) = match &inequality.frequency {
            None => ("∞".into(), "kd".into()),
            Some(omega) if omega.range.is_zero() => ("0".into(), "ki".into()),
            Some(omega) => {
                let square = Value::within(&omega.range.square());
                (self.value(omega), format!("ki − {}·kd", self.value(&square)))
            }
        };
        let relation = if inequality.above {
            format!("{left} > {}", self.towards(&inequality.bound, Rounding::Up))
        } else {
            format!("{left} < {}", self.towards(&inequality.bound, Rounding::Down))
        };
        let weight = match inequality.weight {
            Some(weight) => weight.to_string(),
            None => "∞".into(),
        };
        let signs: Vec<_> = inequality.holds.iter().map(|holds| if *holds { "+" } else { "−" }).collect();
        vec![frequency, relation, weight, signs.join(" ")]
    }
}
