//! The boundary of the outer polygons, in parts that each have one cause.

use super::sampler::{Cause, Sampler};
use crate::report::html::axis::Axis;
use crate::report::html::path::Point;
use crate::trusted::kernel::Work;

/// The longest piece of an edge, as a share of the view.
const PIECE: f64 = 0.01;
/// How far outside a piece its cause is looked for, as a share of the view.
const STEP: f64 = 0.002;
/// Two samples with one cause speak for what lies between them, up to this share of the view.
const STRIDE: f64 = 0.08;

pub(super) struct Piece {
    pub(super) ends: [Point; 2],
    pub(super) cause: Cause,
    outside: Point,
    length: f64,
}

fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

fn contains(polygon: &[Point], (x, y): Point) -> bool {
    let mut is_inside = false;
    for (a, b) in edges(polygon) {
        if (a.0 <= x) != (b.0 <= x) && y < a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0) {
            is_inside = !is_inside;
        }
    }
    is_inside
}

/// The polygon's edges in short pieces, without the seams at which it meets another.
fn pieces(polygon: &[Point], all: &[Vec<Point>], [x, y]: [&Axis; 2]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (a, b) in edges(polygon) {
        let across = (b.0 - a.0) / x.width();
        let up = (b.1 - a.1) / y.width();
        let length = libm::hypot(across, up);
        let count = (length / PIECE).ceil().min(2.0 / PIECE);
        let at = |k: f64| (a.0 + (b.0 - a.0) * k / count, a.1 + (b.1 - a.1) * k / count);
        for k in (0..count as u32).map(f64::from) {
            // The polygon runs anticlockwise, so the outside is on the right.
            let middle = at(k + 0.5);
            let beside = |step: f64| {
                (middle.0 + step * x.width() * up / length, middle.1 - step * y.width() * across / length)
            };
            let is_a_seam = all.iter().any(|other| contains(other, beside(1e-4 * STEP)));
            if is_a_seam {
                continue;
            }
            let ends = [at(k), at(k + 1.0)];
            pieces.push(Piece { ends, cause: Cause::Unknown, outside: beside(STEP), length: length / count });
        }
    }
    pieces
}

fn cause_of(piece: &Piece, sampler: &Sampler, work: &mut Work) -> Cause {
    sampler.cause(&[piece.outside.0, piece.outside.1], work)
}

/// Gives a cause to each piece between the first and the last, which have theirs.
fn fill_in(pieces: &mut [Piece], sampler: &Sampler, work: &mut Work) {
    let [first, between @ .., last] = pieces else { return };
    if between.is_empty() {
        return;
    }
    let length: f64 = between.iter().map(|piece| piece.length).sum();
    if first.cause == last.cause && first.cause != Cause::Unknown && length < STRIDE {
        for piece in between {
            piece.cause = first.cause;
        }
        return;
    }
    let middle = pieces.len() / 2;
    pieces[middle].cause = cause_of(&pieces[middle], sampler, work);
    fill_in(&mut pieces[..=middle], sampler, work);
    fill_in(&mut pieces[middle..], sampler, work);
}

/// A step out of a notch can land in the region again. Such short gaps take the cause before them.
fn close_gaps(pieces: &mut [Piece]) {
    let mut before = pieces.iter().rev().map(|piece| piece.cause).find(|cause| *cause != Cause::Unknown);
    for run in pieces.chunk_by_mut(|a, b| a.cause == b.cause) {
        let length: f64 = run.iter().map(|piece| piece.length).sum();
        if run[0].cause != Cause::Unknown {
            before = Some(run[0].cause);
        } else if let Some(cause) = before.filter(|_| length < 2.0 * PIECE) {
            for piece in run {
                piece.cause = cause;
            }
        }
    }
}

pub(super) fn of(outer: &[Vec<Point>], axes: [&Axis; 2], sampler: &Sampler, work: &mut Work) -> Vec<Piece> {
    let mut all = Vec::new();
    for polygon in outer {
        let mut pieces = pieces(polygon, outer, axes);
        let Some(last) = pieces.len().checked_sub(1) else { continue };
        for end in [0, last] {
            pieces[end].cause = cause_of(&pieces[end], sampler, work);
        }
        fill_in(&mut pieces, sampler, work);
        close_gaps(&mut pieces);
        all.extend(pieces);
    }
    all
}
