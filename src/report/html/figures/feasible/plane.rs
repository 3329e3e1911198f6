//! A region of two names, inside its stabilizing set.

use super::boundary::{self, Piece};
use super::marks::Mark;
use super::sampler::{Cause, Sampler};
use super::{contour, view};
use crate::report::html::axis::Axis;
use crate::report::html::figures::region::corners;
use crate::report::html::path::{Marker, Point};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::objective::Extent;

pub(super) const PROVED: &str =
    "The polygons are proved: everything inside the inner ones passes, and nothing outside the outer ones.";

/// The cells along each side of the grid that the stabilizing set is sampled on.
const CELLS: i32 = 28;
/// A polygon that is smaller than this share of the view hides under a line.
const SPECK: f64 = 0.01;
/// The whole stabilizing set gets its own picture if it needs an axis this many times as long.
const WORTH_A_PICTURE: f64 = 1.25;

type Outlines = Vec<Vec<Point>>;

pub(super) struct Plane<'a> {
    sampler: &'a Sampler<'a>,
    marks: &'a [Mark],
    inner: Outlines,
    outer: Outlines,
    boundary: Vec<Piece>,
}

impl<'a> Plane<'a> {
    pub(super) fn new(sampler: &'a Sampler<'a>, marks: &'a [Mark], work: &mut Work) -> Self {
        let mut plane = Self { sampler, marks, inner: Vec::new(), outer: Vec::new(), boundary: Vec::new() };
        if let Extent::Polygons { inner, outer } = &sampler.found.extent {
            plane.inner = inner.iter().map(corners).collect();
            plane.outer = outer.iter().map(corners).collect();
        }
        let own = view::around(sampler, &plane.points());
        plane.boundary = boundary::of(&plane.outer, [&own[0], &own[1]], sampler, work);
        plane
    }

    /// What a view must hold.
    pub(super) fn points(&self) -> Vec<Vec<f64>> {
        let mut points: Vec<_> = self.outer.iter().flatten().map(|(x, y)| vec![*x, *y]).collect();
        if !points.is_empty() {
            points.extend(self.marks.iter().map(|mark| mark.values.clone()));
        }
        points
    }

    /// The stabilizing set within the view. It has no outlines if the work ran out.
    pub(super) fn backdrop(&self, axes: &[Axis], cells: i32, work: &mut Work) -> Outlines {
        if !self.sampler.has_requirements() {
            return Vec::new();
        }
        let frame = view::in_range(self.sampler, axes);
        let is_stable = |(x, y): Point| self.sampler.is_stable(&[x, y], work);
        let outlines = contour::outlines([frame[0], frame[1]], cells, is_stable);
        if work.budget == 0 { Vec::new() } else { outlines }
    }

    /// The pieces that are too small to see, and lie apart from the rest.
    fn specks(&self, plot: &Plot) -> Vec<Point> {
        let distance =
            |a: Point, b: Point| libm::hypot((a.0 - b.0) / plot.x.width(), (a.1 - b.1) / plot.y.width());
        let mut specks = Vec::new();
        for polygon in &self.inner {
            let at = polygon[0];
            let is_small = polygon.iter().all(|corner| distance(at, *corner) < SPECK);
            let is_nearby = |piece: &Piece| (2.0 * SPECK..4.0 * SPECK).contains(&distance(at, piece.ends[0]));
            if is_small && !self.boundary.iter().any(is_nearby) {
                specks.push(at);
            }
        }
        specks
    }

    pub(super) fn plot(&self, axes: &[Axis], backdrop: &[Vec<Point>]) -> Plot {
        let mut plot = Plot::new(axes[0].clone(), axes[1].clone());
        plot.areas("backdrop", "stabilizing, sampled", backdrop);
        plot.areas("inner-area", self.sampler.inside(), &self.inner);
        plot.areas("outer-area", "proved outer bound", &self.outer);
        // Samples stop at the end of a range, which must not be read as the edge of stability.
        let (class, name) = self.sampler.style(Cause::Range);
        for end in self.sampler.dimensions[0].range {
            plot.vertical(&class, &name, end);
        }
        for end in self.sampler.dimensions[1].range {
            plot.horizontal(&class, &name, end);
        }
        for run in self.boundary.chunk_by(|a, b| a.cause == b.cause && a.ends[1] == b.ends[0]) {
            if run[0].cause == Cause::Range {
                continue;
            }
            let (class, name) = self.sampler.style(run[0].cause);
            let points = run.iter().map(|piece| piece.ends[1]);
            plot.line(&class, &name, [run[0].ends[0]].into_iter().chain(points));
        }
        for speck in self.specks(&plot) {
            plot.mark(Marker::Ring, "a piece too small to see", speck);
        }
        for mark in self.marks {
            plot.mark(mark.marker, &mark.name, (mark.values[0], mark.values[1]));
        }
        if self.outer.is_empty() {
            plot.notice(self.sampler.emptiness());
        }
        plot
    }

    /// A view that holds the stabilizing set as far as samples find it, and the set in that view.
    fn whole_set(&self, work: &mut Work) -> (Vec<Axis>, Outlines) {
        let mut points = self.points();
        let wide = view::widened(self.sampler, view::around(self.sampler, &points), work);
        // A coarse look takes back the room that doubling has wasted.
        let coarse = self.backdrop(&wide, CELLS / 2, work);
        points.extend(coarse.iter().flatten().map(|(x, y)| vec![*x, *y]));
        let axes = view::around(self.sampler, &points);
        let backdrop = self.backdrop(&axes, CELLS, work);
        (axes, backdrop)
    }

    /// The region within all of its stabilizing set, unless these axes show as much.
    pub(super) fn overview(&self, title: &str, shown: &[Axis], work: &mut Work) -> Option<Figure> {
        // A clipped region has no end to be seen, and then neither has the set around it.
        if !self.sampler.has_requirements() || self.sampler.found.window.is_some() {
            return None;
        }
        let (axes, backdrop) = self.whole_set(work);
        let is_wider = axes.iter().zip(shown).any(|(a, b)| a.width() > WORTH_A_PICTURE * b.width());
        if backdrop.is_empty() || !is_wider {
            return None;
        }
        let caption = format!("The proved region from further away.{}", self.sampler.caveats(true));
        Some(self.plot(&axes, &backdrop).finish(title, caption))
    }
}

pub(super) fn figures(sampler: &Sampler, marks: &[Mark], work: &mut Work) -> Vec<Figure> {
    let plane = Plane::new(sampler, marks, work);
    let axes = view::around(sampler, &plane.points());
    if sampler.found.is_empty() {
        let is_sampled = sampler.has_requirements() && sampler.found.window.is_none();
        let (axes, backdrop) = if is_sampled {
            plane.whole_set(work)
        } else {
            let backdrop = plane.backdrop(&axes, CELLS, work);
            (axes, backdrop)
        };
        let caption = format!("It is proved that no values pass.{}", sampler.caveats(!backdrop.is_empty()));
        return vec![plane.plot(&axes, &backdrop).finish(sampler.title(), caption)];
    }
    let backdrop = plane.backdrop(&axes, CELLS, work);
    let caption = format!("{PROVED}{}", sampler.caveats(!backdrop.is_empty()));
    let mut figures = vec![plane.plot(&axes, &backdrop).finish(sampler.title(), caption)];
    figures.extend(plane.overview("Inside the stabilizing set", &axes, work));
    figures
}
