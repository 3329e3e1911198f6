//! The JSON fields of regions.

use super::fact::{Fact, Fields};
use super::set_facts::vertices;
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::objective::{Extent, Feasible};

pub(super) fn region(found: &Feasible) -> Fields {
    let mut fields = vec![("free", Fact::list(found.free.iter().map(|name| Fact::plain(name.as_str()))))];
    fields.extend(extent(found));
    if !found.free.is_empty() {
        fields.push(("recommended", found.recommended.as_ref().into()));
    }
    fields
}

fn extent(found: &Feasible) -> Fields {
    let mut fields = match &found.extent {
        Extent::EachGain(each) => {
            let mut ranges = Fields::new();
            let mut windows = Fields::new();
            for (gain, alone) in each {
                if let Extent::Intervals(spans) = &alone.extent {
                    ranges.push((gain.name(), Fact::list(spans)));
                }
                if let Some(window) = &alone.window {
                    windows.push((gain.name(), window.into()));
                }
            }
            return vec![("ranges", Fact::Object(ranges)), ("windows", Fact::Object(windows))];
        }
        Extent::Intervals(spans) => vec![("intervals", Fact::list(spans))],
        Extent::Polygons { inner, outer } => {
            vec![
                ("inner", Fact::list(inner.iter().map(vertices))),
                ("outer", Fact::list(outer.iter().map(vertices))),
            ]
        }
        Extent::Slices(slices) => {
            vec![(
                "slices",
                Fact::list(slices.iter().map(|(value, at_it)| slice(&found.free[0], value, at_it))),
            )]
        }
    };
    let has_a_clipped_slice =
        matches!(&found.extent, Extent::Slices(all) if all.iter().any(|(_, it)| it.window.is_some()));
    fields.push(("clipped", Fact::plain(found.window.is_some() || has_a_clipped_slice)));
    if let Some(window) = &found.window {
        fields.push(("window", window.into()));
    }
    fields
}

/// The value stands under `value`, and under its own name too, as in a stabilizing set.
fn slice(name: &str, value: &Decimal, found: &Feasible) -> Fact {
    let mut fields = vec![("value".to_owned(), Fact::from(value))];
    fields.extend(extent(found).into_iter().map(|(field, fact)| (field.to_owned(), fact)));
    // These are read back into the slice's proof.
    let is_taken = ["value", "inner", "outer", "clipped", "window", "recommended"].contains(&name);
    if !is_taken {
        fields.insert(0, (name.to_owned(), value.into()));
    }
    Fact::Named(fields)
}
