//! The closed loop's roots in the complex plane.

use super::units::{Units, middle, middle_of};
use crate::report::html::axis::Axis;
use crate::report::html::path::Marker;
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::algebra::Number;
use crate::trusted::kernel::audit::Root;
use crate::trusted::notation::digits::shown_number;

const MOST_ROOTS: usize = 500;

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
    for root in drawn {
        let (marker, name) = match root.multiplicity {
            1 => (Marker::Dot, "root".into()),
            times => (Marker::Square, format!("{times} roots together")),
        };
        plot.mark(marker, &name, (middle(&root.re), middle(&root.im)));
        if root.im.range.sign().is_some() {
            plot.mark(marker, &name, (middle(&root.re), -middle(&root.im)));
        }
    }
    let caption = if drawn.len() < roots.len() {
        format!("Proved. Only the {MOST_ROOTS} rightmost roots and their conjugates are drawn.")
    } else {
        "Proved: there is no other root right of the dashed line.".into()
    };
    plot.finish("Roots of the closed loop", caption)
}
