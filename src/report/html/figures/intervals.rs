//! Intervals of a delay or of one gain, on a number line.

use super::units::Units;
use crate::report::html::axis::Axis;
use crate::report::html::path::Marker;
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::Span;
use crate::trusted::model::Gain;

/// A value to point at, with its marker and its name.
pub(super) type Pointer = (Marker, String, f64);

/// The stretch that is proved to lie inside. Over a box, the enclosures of its ends can be wide.
pub(super) fn ends(span: &Span) -> [f64; 2] {
    [span.from.range.high.to_f64(), span.to.range.low.to_f64()]
}

fn number_line(x: Axis, spans: &[Span], [inside, outside]: [&str; 2], pointers: &[Pointer]) -> Plot {
    let mut plot = Plot::new(x, Axis::unmarked());
    let mut from = plot.x.low;
    for span in spans {
        let [low, high] = ends(span).map(|end| plot.x.nearest(end));
        let [before, after] =
            [&span.from.range.low, &span.to.range.high].map(|end| plot.x.nearest(end.to_f64()));
        plot.line("limit", outside, [(from, 0.0), (before, 0.0)].into_iter().filter(|_| from < before));
        plot.area("proved-area", inside, &[(low, -0.5), (high, -0.5), (high, 0.5), (low, 0.5)]);
        from = after;
    }
    let end = plot.x.high;
    plot.line("limit", outside, [(from, 0.0), (end, 0.0)].into_iter().filter(|_| from < end));
    pointers.iter().for_each(|(marker, name, value)| plot.mark(*marker, name, (*value, 0.0)));
    plot
}

fn of_gain(
    spans: &[Span],
    gain: Gain,
    names: [&str; 2],
    pointers: &[Pointer],
    units: Units,
) -> (Plot, String) {
    let values = spans.iter().flat_map(ends).chain(pointers.iter().map(|pointer| pointer.2));
    let is_endless = values.clone().any(f64::is_infinite);
    let caption = if is_endless { " A bar that meets the frame goes on without end." } else { "" };
    (number_line(Axis::around(units.gain(gain), values), spans, names, pointers), format!("Proved.{caption}"))
}

pub(super) fn stabilizing(
    spans: &[Span],
    gain: Gain,
    outside: &str,
    pointers: &[Pointer],
    units: Units,
) -> Figure {
    let (plot, caption) = of_gain(spans, gain, ["stabilizing", outside], pointers, units);
    plot.finish(format!("Stabilizing {}", gain.name()), caption)
}

pub(super) fn real_roots(spans: &[Span], gain: Gain, units: Units) -> Figure {
    let (plot, caption) = of_gain(spans, gain, ["every root real and negative", "not so"], &[], units);
    plot.finish("Real roots", caption)
}

pub(super) fn delays(spans: &[Span], up_to: f64, own: f64, units: Units) -> Figure {
    let own = [(Marker::Diamond, "this loop's delay".into(), own)];
    let x = Axis::between(units.time("delay"), 0.0, up_to);
    number_line(x, spans, ["stable", "not stable"], &own)
        .finish("Stable delays", "Proved over the whole axis shown.")
}
