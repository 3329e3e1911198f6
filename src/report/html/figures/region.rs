//! A stabilizing region in the (ki, kd) plane, with close-ups of what is too thin to see.

use super::units::{Units, middle};
use crate::report::html::axis::{Axis, numeral};
use crate::report::html::path::{Marker, Point, clipped};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::objective::Region;
use crate::trusted::kernel::sets::Polygon;
use crate::trusted::model::Gain;

/// A polygon is hard to see if it is thinner than this share of the plot.
const THIN: f64 = 0.03;
const MOST_CLOSE_UPS: usize = 3;
const MOST_LINES: usize = 12;

/// Gains to point at, with their marker and their name.
pub(super) type Pointer = (Marker, String, Point);

pub(super) fn corners(polygon: &Polygon) -> Vec<Point> {
    polygon.iter().map(|[ki, kd]| (ki.rational().to_f64(), kd.rational().to_f64())).collect()
}

pub(super) fn axes(points: &[Point], units: Units) -> (Axis, Axis) {
    (
        Axis::around(units.gain(Gain::Ki), points.iter().map(|point| point.0)),
        Axis::around(units.gain(Gain::Kd), points.iter().map(|point| point.1)),
    )
}

/// The two corners that lie furthest apart on these axes, and their distance.
fn chord(corners: &[Point], (x, y): &(Axis, Axis)) -> Option<(Point, Point, f64)> {
    let furthest = |from: Point| {
        let distance = |to: &Point| libm::hypot((to.0 - from.0) / x.width(), (to.1 - from.1) / y.width());
        corners.iter().map(|to| (from, *to, distance(to))).max_by(|a, b| a.2.total_cmp(&b.2))
    };
    furthest(furthest(*corners.first()?)?.1)
}

fn is_thin(corners: &[Point], axes: &(Axis, Axis)) -> bool {
    let Some((start, _, length)) = chord(corners, axes) else { return false };
    let scaled: Vec<_> = corners
        .iter()
        .map(|it| ((it.0 - start.0) / axes.0.width(), (it.1 - start.1) / axes.1.width()))
        .collect();
    let twice_area: f64 =
        scaled.iter().zip(scaled.iter().cycle().skip(1)).map(|(a, b)| a.0 * b.1 - a.1 * b.0).sum();
    twice_area.abs() < THIN * length
}

/// A close-up on axes of its own. A slanting sliver has its slope taken out, which widens it.
fn close_up(corners: &[Point], pointers: &[Pointer], units: Units) -> Option<Figure> {
    let own = axes(corners, units);
    let (a, b, _) = chord(corners, &own)?;
    let exact = (b.1 - a.1) / (b.0 - a.0);
    let sheared = |slope: f64| corners.iter().map(|(ki, kd)| (*ki, kd - slope * ki)).collect::<Vec<_>>();
    let rounded = (2..16).filter_map(|digits| format!("{exact:.digits$e}").parse().ok());
    let slope = [0.0].into_iter().chain(rounded).find(|slope: &f64| {
        slope.is_finite() && !is_thin(&sheared(*slope), &axes(&sheared(*slope), units))
    })?;
    let (x, mut y) = axes(&sheared(slope), units);
    if slope != 0.0 {
        y.name = format!("kd {} {}·ki", if slope > 0.0 { "−" } else { "+" }, numeral(slope.abs(), 16));
    }
    let mut plot = Plot::new(x, y);
    plot.area("proved-area", "proved stable", &sheared(slope));
    pointers.iter().for_each(|(marker, name, (ki, kd))| plot.mark(*marker, name, (*ki, kd - slope * ki)));
    let slanted = if slope == 0.0 { "" } else { " The vertical axis takes out its slope." };
    Some(plot.finish("Close-up", format!("A polygon that is too thin to see on the whole plot.{slanted}")))
}

fn lines(plot: &mut Plot, region: &Region) {
    let at_infinity = region.inequalities.iter().filter(|line| line.frequency.is_none());
    let finite = region.inequalities.iter().filter(|line| line.frequency.is_some()).take(MOST_LINES);
    let mut styles = 0..6;
    for line in finite.chain(at_infinity) {
        let bound = middle(&line.bound);
        let (name, ends) = match line.frequency.as_ref().map(middle) {
            None => ("ω = ∞".into(), [(plot.x.low, bound), (plot.x.high, bound)]),
            Some(omega) => {
                let ends = [plot.y.low, plot.y.high].map(|kd| (bound + omega * omega * kd, kd));
                (format!("ω = {}", numeral(omega, 4)), ends)
            }
        };
        let [from, to] = ends.map(|(ki, kd)| (plot.x.share(ki), plot.y.share(kd)));
        if clipped(from, to).is_some() {
            match styles.next() {
                Some(style) => plot.line(&format!("boundary e{style} c{style}"), &name, ends),
                None => plot.line("guide", "further lines", ends),
            }
        }
    }
}

/// The region on the given axes, or else on axes that fit it.
pub(super) fn figures(
    title: &str,
    region: &Region,
    pointers: &[Pointer],
    shared: Option<&(Axis, Axis)>,
    units: Units,
) -> Vec<Figure> {
    let [inner, outer] =
        [&region.inner, &region.outer].map(|all| all.iter().map(corners).collect::<Vec<_>>());
    if outer.is_empty() && shared.is_none() {
        return Vec::new();
    }
    let points: Vec<_> = outer.concat().into_iter().chain(pointers.iter().map(|pointer| pointer.2)).collect();
    let view = shared.cloned().unwrap_or_else(|| axes(&points, units));
    let mut plot = Plot::new(view.0.clone(), view.1.clone());
    outer.iter().for_each(|polygon| plot.area("outline", "proved outer bound", polygon));
    inner.iter().for_each(|polygon| plot.area("proved-area", "proved stable", polygon));
    lines(&mut plot, region);
    let thin: Vec<_> = inner.iter().filter(|polygon| is_thin(polygon, &view)).take(MOST_CLOSE_UPS).collect();
    for (a, b, _) in thin.iter().filter_map(|polygon| chord(polygon, &view)) {
        plot.mark(Marker::Ring, "see the close-up", (a.0 / 2.0 + b.0 / 2.0, a.1 / 2.0 + b.1 / 2.0));
    }
    pointers.iter().for_each(|(marker, name, point)| plot.mark(*marker, name, *point));
    let mut caption =
        String::from(if outer.is_empty() { "Proved empty." } else { "The polygons are proved." });
    if !region.inequalities.is_empty() {
        caption += " On each line a root crosses the axis, at the frequency ω.";
    }
    caption.extend(region.window.iter().map(|window| format!(" Clipped to |ki|, |kd| ≤ {window}.")));
    let close_ups = thin.into_iter().filter_map(|polygon| close_up(polygon, pointers, units));
    [plot.finish(title, caption)].into_iter().chain(close_ups).collect()
}
