//! A region of one name, on a number line.

use super::marks::Mark;
use super::sampler::{Cause, Sampler};
use super::{contour, view};
use crate::report::html::axis::Axis;
use crate::report::html::figures::intervals::ends;
use crate::report::html::path::Point;
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::objective::Extent;
use crate::trusted::kernel::{Span, Work};

const STEPS: i32 = 100;
/// How far beyond an end its cause is looked for, as a share of the interval.
const STEP: f64 = 0.002;
/// The stabilizing set widens the axis by at most so many lengths of the region on each side.
const REACH: f64 = 3.0;

fn bar([low, high]: [f64; 2], height: f64) -> Vec<Point> {
    vec![(low, -height), (high, -height), (high, height), (low, height)]
}

fn stable_stretches(sampler: &Sampler, axes: &[Axis], work: &mut Work) -> Vec<[f64; 2]> {
    if !sampler.has_requirements() {
        return Vec::new();
    }
    let stretch = view::in_range(sampler, axes)[0];
    let found = contour::stretches(stretch, STEPS, |value| sampler.is_stable(&[value], work));
    if work.budget == 0 { Vec::new() } else { found }
}

/// An axis that holds the intervals and the marks, and what it can of the stabilizing set.
fn fitting_view(sampler: &Sampler, spans: &[Span], marks: &[Mark], work: &mut Work) -> Vec<Axis> {
    let mut points: Vec<_> = spans.iter().flat_map(ends).map(|end| vec![end]).collect();
    if spans.is_empty() {
        points.extend(sampler.dimensions[0].typical.map(|end| vec![end]));
    }
    points.extend(marks.iter().map(|mark| mark.values.clone()));
    let own = view::around(sampler, &points);
    if !sampler.has_requirements() || sampler.found.window.is_some() {
        return own;
    }
    let wide = view::widened(sampler, own.clone(), work);
    let reach = REACH * own[0].width();
    for end in stable_stretches(sampler, &wide, work).into_iter().flatten() {
        points.push(vec![end.max(own[0].low - reach).min(own[0].high + reach)]);
    }
    view::around(sampler, &points)
}

pub(super) fn figure(title: &str, sampler: &Sampler, marks: &[Mark], work: &mut Work) -> Figure {
    let spans = if let Extent::Intervals(spans) = &sampler.found.extent { &spans[..] } else { &[] };
    let axes = fitting_view(sampler, spans, marks, work);
    let mut plot = Plot::new(axes[0].clone(), Axis::unmarked());
    let stable = stable_stretches(sampler, &axes, work);
    for stretch in &stable {
        plot.area("backdrop", "stabilizing, sampled", &bar(*stretch, 0.85));
    }
    for span in spans {
        plot.area("inner-area", sampler.inside(), &bar(ends(span), 0.5));
    }
    let (class, name) = sampler.style(Cause::Range);
    for end in sampler.dimensions[0].range {
        plot.vertical(&class, &name, end);
    }
    for span in spans {
        let low = span.from.range.low.to_f64();
        let high = span.to.range.high.to_f64();
        let step = STEP * (high - low);
        for (end, outside) in [(low, low - step), (high, high + step)] {
            let cause = sampler.cause(&[outside], work);
            if cause != Cause::Range {
                let (class, name) = sampler.style(cause);
                plot.vertical(&class, &name, end);
            }
        }
    }
    for mark in marks {
        plot.mark(mark.marker, &mark.name, (mark.values[0], 0.0));
    }
    let mut claim = "The intervals are proved: every value inside them passes, and none outside.";
    if spans.is_empty() {
        plot.notice(sampler.emptiness());
        claim = "It is proved that no value passes.";
    }
    plot.finish(title, format!("{claim}{}", sampler.caveats(!stable.is_empty())))
}
