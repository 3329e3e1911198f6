//! The JSON fields of stabilizing sets.

use super::fact::{Fact, Fields};
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::objective::{Inequality, Region, Set, Shape};
use crate::trusted::kernel::sets::Polygon;

pub(super) fn set(found: &Set) -> Fields {
    let free = found.free.iter().map(|gain| Fact::plain(gain.name()));
    let mut fields = vec![("free", Fact::list(free))];
    fields.extend(shape(found));
    fields
}

fn shape(found: &Set) -> Fields {
    let recommended = ("recommended", Fact::from(found.recommended.as_ref()));
    match &found.shape {
        Shape::Intervals(spans) => vec![("intervals", Fact::list(spans)), recommended],
        Shape::Polygons(found) => {
            let mut fields = region(found);
            fields.push(recommended);
            fields
        }
        Shape::Range { kp, slices } => {
            let slices = slices.iter().map(|(kp, found)| slice(kp, found));
            vec![("kp_range", Fact::list(kp)), ("slices", Fact::list(slices)), recommended]
        }
        // No gain is free, so none is recommended.
        Shape::Tuning { count, each_gain, region: at_its_kp } => {
            let ranges = each_gain.iter().map(|(gain, spans)| (gain.name(), Fact::list(spans))).collect();
            let mut fields =
                vec![("stable", Fact::plain(count.is_stable())), ("ranges", Fact::Object(ranges))];
            if let Some(found) = at_its_kp {
                fields.extend(region(found));
            }
            fields
        }
    }
}

fn slice(kp: &Decimal, found: &Set) -> Fact {
    let mut fields = vec![("kp", kp.into())];
    fields.extend(shape(found));
    Fact::Object(fields)
}

fn region(found: &Region) -> Fields {
    let mut fields = vec![
        ("inner", Fact::list(found.inner.iter().map(vertices))),
        ("outer", Fact::list(found.outer.iter().map(vertices))),
        ("frequencies", Fact::list(&found.frequencies)),
        ("inequalities", Fact::list(found.inequalities.iter().map(inequality))),
        ("clipped", Fact::plain(found.window.is_some())),
    ];
    if let Some(window) = &found.window {
        fields.push(("window", window.into()));
    }
    fields
}

pub(super) fn vertices(polygon: &Polygon) -> Fact {
    Fact::list(polygon.iter().map(Fact::list))
}

fn inequality(found: &Inequality) -> Fact {
    let relation = if found.above { ">" } else { "<" };
    Fact::Object(vec![
        ("frequency", found.frequency.as_ref().into()),
        ("relation", Fact::plain(relation)),
        ("bound", Fact::from(&found.bound)),
    ])
}
