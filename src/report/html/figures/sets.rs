//! Stabilizing sets of one, two and three gains.

use num_complex::Complex64;

use super::gallery::Gallery;
use super::intervals::{self, ends};
use super::region::{self, corners};
use super::units::{Units, middle_of};
use crate::numeric::plain::{Plain, frequencies};
use crate::report::html::axis::{Axis, extent};
use crate::report::html::path::{Marker, Point};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::Span;
use crate::trusted::kernel::objective::{Region, Set, Shape};
use crate::trusted::model::{Controller, Gain, Loop, Problem, SampledLoop, SetGoal};
use crate::trusted::notation::digits::signed;

const MOST_SLICES: usize = 60;
/// So many slices can be told apart on one plot, each in its colour.
const OUTLINES: usize = 6;
const REGION: &str = "Stabilizing (ki, kd)";

/// Gains that every picture of a set points at.
struct Choice {
    marker: Marker,
    name: &'static str,
    gains: Vec<(Gain, f64)>,
}

impl Choice {
    fn value(&self, wanted: Gain) -> Option<f64> {
        self.gains.iter().find(|(gain, _)| *gain == wanted).map(|(_, value)| *value)
    }

    fn in_plane(&self, x: Gain, y: Gain) -> Option<region::Pointer> {
        Some((self.marker, self.name.into(), (self.value(x)?, self.value(y)?)))
    }
}

fn recommended(set: &Set) -> Option<Choice> {
    let gains = set.recommended.as_ref()?.list().into_iter().map(|(gain, it)| (gain, it.rational().to_f64()));
    Some(Choice { marker: Marker::Star, name: "recommended", gains: gains.collect() })
}

fn own(controller: &Controller) -> Choice {
    let kc = controller.value(Gain::Kc).map(|kc| (Gain::Kc, kc.clone()));
    let gains = controller.parallel_gains().into_iter().chain(kc).map(|(gain, it)| (gain, middle_of(&it)));
    Choice { marker: Marker::Diamond, name: "your gains", gains: gains.collect() }
}

fn number_line(
    gain: Gain,
    spans: &[Span],
    choices: &[Choice],
    goal: &SetGoal,
    units: Units,
) -> Option<Figure> {
    let outside = if goal.decay_rate.is_some() { "too slow, or not stable" } else { "not stabilizing" };
    let pointers = choices.iter().filter_map(|it| Some((it.marker, it.name.into(), it.value(gain)?)));
    (!spans.is_empty())
        .then(|| intervals::stabilizing(spans, gain, outside, &pointers.collect::<Vec<_>>(), units))
}

/// A sampled loop has number lines only.
pub(super) fn of_sampled(set: &Set, goal: &SetGoal, feedback: &SampledLoop, units: Units) -> Vec<Figure> {
    let own = own(&goal.apply_to_sampled(feedback).controller);
    let choices: Vec<_> = [own].into_iter().chain(recommended(set)).collect();
    match &set.shape {
        Shape::Intervals(spans) => {
            Vec::from_iter(set.free.first().and_then(|gain| number_line(*gain, spans, &choices, goal, units)))
        }
        Shape::Tuning { each_gain, .. } => each_gain
            .iter()
            .filter_map(|(gain, spans)| number_line(*gain, spans, &choices[..1], goal, units))
            .collect(),
        Shape::Polygons(_) | Shape::Range { .. } => Vec::new(),
    }
}

pub(super) fn gallery(set: &Set, goal: &SetGoal, feedback: &Loop, problem: &Problem) -> Gallery {
    let (units, feedback) = (Units::of(problem), goal.apply(feedback));
    let choices: Vec<_> = [own(&feedback.controller)].into_iter().chain(recommended(set)).collect();
    let in_plane = |x, y| choices.iter().filter_map(|choice| choice.in_plane(x, y)).collect::<Vec<_>>();
    let on_line =
        |gain: Gain, spans: &[Span], choices: &[Choice]| number_line(gain, spans, choices, goal, units);
    let polygons = |found| region::figures(REGION, found, &in_plane(Gain::Ki, Gain::Kd), None, units);
    match &set.shape {
        Shape::Intervals(spans) => {
            Vec::from_iter(set.free.first().and_then(|it| on_line(*it, spans, &choices))).into()
        }
        Shape::Polygons(found) => polygons(found).into(),
        Shape::Tuning { each_gain, region, .. } => {
            let lines = each_gain.iter().filter_map(|(gain, spans)| on_line(*gain, spans, &choices[..1]));
            region.iter().flat_map(polygons).chain(lines).collect::<Vec<_>>().into()
        }
        Shape::Range { kp, slices } => {
            let slices: Vec<_> = slices.iter().step_by(slices.len() / MOST_SLICES + 1).collect();
            let mut gallery = match set.free[..] {
                [_, other] if !slices.is_empty() => {
                    let curve = problem.uncertain.is_empty().then(|| crossing_curve(&feedback, goal, other));
                    vec![plane(kp, &slices, other, curve, &in_plane(Gain::Kp, other), units)].into()
                }
                _ => solid(&slices, recommended(set), units),
            };
            gallery.figures.extend(on_line(Gain::Kp, kp, &choices));
            gallery
        }
    }
}

/// The values of kp and one other gain that put a pair of roots on the edge, frequency by frequency.
fn crossing_curve(feedback: &Loop, goal: &SetGoal, other: Gain) -> Vec<Point> {
    let parts = [feedback.gain().closed(), feedback.per_gain(Gain::Kp), feedback.per_gain(other)];
    let mut omegas = frequencies(&Plain::new(&(&parts[0] + &parts[1] + &parts[2])), 48);
    omegas.insert(0, omegas.first().map_or(0.0, |first| first / 100.0));
    let (parts, edge) = (parts.each_ref().map(Plain::new), -goal.decay_rate.as_ref().map_or(0.0, middle_of));
    let (mut curve, mut before) = (Vec::new(), 0.0);
    for omega in omegas {
        let [rest, per_kp, per_other] =
            parts.each_ref().map(|it| it.with_slope(Complex64::new(edge, omega)).0);
        let cross = |a: Complex64, b: Complex64| a.re * b.im - a.im * b.re;
        let determinant = cross(per_kp, per_other);
        // Where the determinant changes sign, the curve passes through infinity.
        curve.extend((determinant * before < 0.0).then_some((f64::NAN, f64::NAN)));
        curve.push((cross(per_other, rest) / determinant, cross(rest, per_kp) / determinant));
        before = determinant;
    }
    curve
}

/// The region of a PI or PD controller.
fn plane(
    kp: &[Span],
    slices: &[&(Decimal, Set)],
    other: Gain,
    curve: Option<Vec<Point>>,
    pointers: &[region::Pointer],
    units: Units,
) -> Figure {
    let bars = slices.iter().flat_map(|(kp, slice)| {
        let spans = if let Shape::Intervals(spans) = &slice.shape { &spans[..] } else { &[] };
        spans.iter().map(|span| (kp.rational().to_f64(), ends(span)))
    });
    let x = Axis::around(units.gain(Gain::Kp), kp.iter().flat_map(ends).chain(bars.clone().map(|bar| bar.0)));
    let heights = bars.clone().flat_map(|bar| bar.1).chain(pointers.iter().map(|pointer| pointer.2.1));
    let mut plot = Plot::new(x, Axis::around(units.gain(other), heights));
    plot.horizontal("guide", "", 0.0);
    // Slices of one interval each, within one range of kp, outline a region.
    if kp.len() == 1 && bars.clone().count() == slices.len() {
        let edge = |end: usize| -> Vec<Point> {
            bars.clone().map(|(kp, ends)| (kp, plot.y.nearest(ends[end]))).collect()
        };
        let outline: Vec<Point> = edge(1).into_iter().chain(edge(0).into_iter().rev()).collect();
        plot.area("spread", "between the slices, sampled", &outline);
    }
    kp.iter().flat_map(ends).for_each(|end| plot.vertical("limit", "proved limit of kp", end));
    for (kp, ends) in bars {
        plot.line("proved bar", "proved stable at this kp", ends.map(|end| (kp, plot.y.nearest(end))));
    }
    let between =
        if curve.is_some() { " Between the bars, the boundary is only drawn from samples." } else { "" };
    plot.line("sampled c1", "a pair of roots on the edge, sampled", curve.unwrap_or_default());
    pointers.iter().for_each(|(marker, name, point)| plot.mark(*marker, name, *point));
    plot.finish(
        format!("Stabilizing (kp, {})", other.name()),
        format!("Each bar is a proved slice.{between}"),
    )
}

/// The complete PID set: three views of it, and each slice on the same axes.
fn solid(slices: &[&(Decimal, Set)], best: Option<Choice>, units: Units) -> Gallery {
    let regions = slices.iter().filter_map(|(kp, slice)| match &slice.shape {
        Shape::Polygons(region) => Some((kp, region)),
        _ => None,
    });
    let regions: Vec<_> = regions.collect();
    let points: Vec<_> = regions.iter().flat_map(|(_, region)| &region.outer).flat_map(corners).collect();
    if points.is_empty() {
        return Gallery::default();
    }
    let shared = region::axes(&points, units);
    let frame = |(kp, found): &(&Decimal, &Region)| {
        let here = best.as_ref().filter(|best| best.value(Gain::Kp) == Some(kp.rational().to_f64()));
        let pointers = Vec::from_iter(here.and_then(|best| best.in_plane(Gain::Ki, Gain::Kd)));
        let name = signed(&format!("kp = {kp}"));
        let figures = region::figures(&format!("{REGION} at {name}"), found, &pointers, Some(&shared), units);
        (name, figures)
    };
    Gallery {
        slices: regions.iter().map(frame).collect(),
        figures: views(&regions, &shared.clone().into(), best.as_ref(), units),
        ..Gallery::default()
    }
}

/// The slices seen along kp, and each of ki and kd against kp. Every reading off these is true.
fn views(
    regions: &[(&Decimal, &Region)],
    axes: &[Axis; 2],
    best: Option<&Choice>,
    units: Units,
) -> Vec<Figure> {
    let levels: Vec<f64> = regions.iter().map(|(kp, _)| kp.rational().to_f64()).collect();
    let mut along = Plot::new(axes[0].clone(), axes[1].clone());
    for (place, (kp, region)) in regions.iter().step_by(regions.len().div_ceil(OUTLINES)).enumerate() {
        for polygon in &region.inner {
            along.area(&format!("cause c{place}"), &signed(&format!("kp = {kp}")), &corners(polygon));
        }
    }
    let mut figures = vec![along.finish(
        "Some slices, seen along kp",
        "Each outline is a proved slice: the (ki, kd) inside it stabilize at that kp.",
    )];

    for (side, gain) in [Gain::Ki, Gain::Kd].into_iter().enumerate() {
        let mut plot =
            Plot::new(Axis::around(units.gain(Gain::Kp), levels.iter().copied()), axes[side].clone());
        for (kp, (_, region)) in levels.iter().zip(regions) {
            for polygon in &region.inner {
                let Some((low, high)) = extent(corners(polygon).iter().map(|(ki, kd)| [*ki, *kd][side]))
                else {
                    continue;
                };
                plot.line("proved bar", "proved slice, from the side", [(*kp, low), (*kp, high)]);
            }
        }
        if let Some((marker, name, point)) = best.and_then(|it| it.in_plane(Gain::Kp, gain)) {
            plot.mark(marker, &name, point);
        }
        let [own, other] = if side == 0 { ["ki", "kd"] } else { ["kd", "ki"] };
        figures.push(plot.finish(
            format!("The reach of {own} at each kp"),
            format!("Proved: each {own} on a bar stabilizes with some {other}, but not with every one."),
        ));
    }
    figures
}
