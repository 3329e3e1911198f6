//! The closed loop's roots in the complex plane.

use super::units::{Units, middle, middle_of};
use crate::report::html::axis::Axis;
use crate::report::html::path::{Marker, circle};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::algebra::Number;
use crate::trusted::kernel::audit::Root;
use crate::trusted::notation::digits::shown_number;

const MOST_ROOTS: usize = 500;
/// Roots that are all this near to z = 1 cannot be told apart beside the whole unit circle.
const CROWDED: f64 = 0.15;
const UNIT_CIRCLE: &str = "unit circle, the edge of stability";

/// Marks the roots and their conjugates, with real parts counted from the origin.
fn mark(plot: &mut Plot, drawn: &[Root], origin: f64) {
    for root in drawn {
        let (marker, name) = match root.multiplicity {
            1 => (Marker::Dot, "root".into()),
            times => (Marker::Square, format!("{times} roots together")),
        };
        plot.mark(marker, &name, (middle(&root.re) - origin, middle(&root.im)));
        if root.im.range.sign().is_some() {
            plot.mark(marker, &name, (middle(&root.re) - origin, -middle(&root.im)));
        }
    }
}

pub(super) fn figure(roots: &[Root], right_of: &Number, units: Units) -> Figure {
    let (drawn, line) = (&roots[..roots.len().min(MOST_ROOTS)], middle_of(right_of));
    let x =
        Axis::around(units.rate("real part"), drawn.iter().map(|root| middle(&root.re)).chain([0.0, line]));
    let heights = drawn.iter().flat_map(|root| [middle(&root.im), -middle(&root.im)]);
    let least = x.width() / 10.0;
    let mut plot =
        Plot::new(x, Axis::around(units.frequency("imaginary part"), heights.chain([-least, least])));
    plot.horizontal("guide", "", 0.0);
    plot.vertical("proved", "edge of stability", 0.0);
    plot.vertical("limit", &format!("searched right of {}", shown_number(right_of, 6)), line);
    mark(&mut plot, drawn, 0.0);
    let caption = if drawn.len() < roots.len() {
        format!("Proved. Only the {MOST_ROOTS} rightmost roots and their conjugates are drawn.")
    } else {
        "Proved: there is no other root right of the dashed line.".into()
    };
    plot.finish("Roots of the closed loop", caption)
}

/// The roots of a sampled loop, in the plane of z.
pub(super) fn in_z(roots: &[Root], outside: &Number) -> Figure {
    let drawn = &roots[..roots.len().min(MOST_ROOTS)];
    let radius = middle_of(outside);
    let sizes = drawn.iter().map(|root| libm::hypot(middle(&root.re), middle(&root.im)));
    let reach = 1.1 * sizes.fold(radius.max(1.0), f64::max);
    let x = Axis::between("real part of z", -reach, reach);
    let mut plot = Plot::to_scale(x, Axis::between("imaginary part of z", -reach, reach));
    plot.horizontal("guide", "", 0.0);
    plot.vertical("guide", "", 0.0);
    plot.line("proved", UNIT_CIRCLE, circle(0.0, 1.0));
    plot.line("limit", &searched(outside), circle(0.0, radius));
    mark(&mut plot, drawn, 0.0);
    let caption = if drawn.len() < roots.len() {
        format!("Proved. Only the {MOST_ROOTS} largest roots and their conjugates are drawn.")
    } else {
        "Proved: there is no other root outside the dashed circle.".into()
    };
    plot.finish("Roots of the closed loop", caption)
}

fn searched(outside: &Number) -> String {
    format!("searched outside |z| = {}", shown_number(outside, 8))
}

/// A close-up, if the roots crowd round z = 1 as they do under fast sampling.
pub(super) fn near_one(roots: &[Root], outside: &Number) -> Option<Figure> {
    let drawn = &roots[..roots.len().min(MOST_ROOTS)];
    let radius = middle_of(outside);
    let distances = drawn.iter().map(|root| libm::hypot(middle(&root.re) - 1.0, middle(&root.im)));
    let furthest = distances.reduce(f64::max).filter(|it| *it > 0.0 && *it < CROWDED)?;
    let x =
        Axis::around("real part of z, less 1", drawn.iter().map(|root| middle(&root.re) - 1.0).chain([0.0]));
    let reach = 1.2 * furthest;
    let mut plot = Plot::new(x, Axis::between("imaginary part of z", -reach, reach));
    let arc = |radius: f64| {
        let heights = (-40..=40).map(move |k| reach * f64::from(k) / 40.0);
        heights.map(move |im| ((radius * radius - im * im).sqrt() - 1.0, im))
    };
    plot.horizontal("guide", "", 0.0);
    plot.line("proved", UNIT_CIRCLE, arc(1.0));
    plot.line("limit", &searched(outside), arc(radius));
    mark(&mut plot, drawn, 1.0);
    Some(plot.finish("Roots near z = 1", "The same proved roots, on axes of different scales."))
}
