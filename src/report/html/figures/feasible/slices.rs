//! A region of three names, as slices side by side on the same axes.

use super::marks::{Marks, value_of};
use super::plane::{PROVED, Plane};
use super::sampler::Sampler;
use super::view;
use crate::report::html::figures::gallery::Gallery;
use crate::report::html::figures::units::Units;
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::objective::Feasible;
use crate::trusted::kernel::regions::Question;
use crate::trusted::notation::digits::signed;

const MOST_SLICES: usize = 12;
/// The pictures are small and many, so their grid is coarse.
const CELLS: i32 = 14;

type Slice = (Decimal, Feasible);

/// An even choice of the slices, with both ends and the one that holds the recommended gains.
fn chosen<'a>(all: &'a [Slice], recommended: Option<&Decimal>) -> Vec<&'a Slice> {
    let stride = if all.len() <= MOST_SLICES { 1 } else { all.len().div_ceil(MOST_SLICES - 2) };
    let mut chosen = Vec::new();
    for (place, slice) in all.iter().enumerate() {
        if place % stride == 0 || place + 1 == all.len() || Some(&slice.0) == recommended {
            chosen.push(slice);
        }
    }
    chosen
}

pub(super) fn gallery(
    question: &Question,
    names: &[String],
    all: &[Slice],
    marks: &Marks,
    units: Units,
    work: &mut Work,
) -> Gallery {
    let first = names[0].as_str();
    let recommended = marks.recommended.and_then(|gains| gains.by_name(first));
    let shown = chosen(all, recommended);
    let optimum = marks.optimum.and_then(|gains| value_of(gains, first)).unwrap_or(0.0);
    let distance = |value: &Decimal| (value.rational().to_f64() - optimum).abs();
    let nearest = shown.iter().map(|slice| &slice.0).min_by(|a, b| distance(a).total_cmp(&distance(b)));

    let without_optimum = marks.only_recommended();
    let mut parts = Vec::new();
    for (value, found) in &shown {
        let Ok(question) = question.slice(&value.number()) else { continue };
        let marks = if Some(value) == nearest { marks } else { &without_optimum };
        parts.push((
            value,
            Sampler::new(&question, found, units),
            marks.on(&names[1..], Some((first, value))),
        ));
    }
    let planes: Vec<_> = parts.iter().map(|(_, sampler, marks)| Plane::new(sampler, marks, work)).collect();
    let points: Vec<_> = planes.iter().flat_map(Plane::points).collect();
    let Some((_, any, _)) = parts.first() else { return Gallery::default() };
    let axes = view::around(any, &points);

    let mut gallery = Gallery::default();
    let mut whole = None;
    for ((value, sampler, _), plane) in parts.iter().zip(&planes) {
        let place = signed(&format!("{first} = {value}"));
        let backdrop = plane.backdrop(&axes, CELLS, work);
        let mut caption = String::new();
        if sampler.has_requirements() && work.budget == 0 {
            caption += "The stabilizing set is not drawn. ";
        }
        if let Some(window) = &sampler.found.window {
            caption += &format!("Clipped to gains of size up to {window}.");
        }
        gallery.multiples.push(plane.plot(&axes, &backdrop).finish(format!("At {place}"), caption));
        if Some(*value) == recommended {
            whole = Some((plane, format!("Inside the stabilizing set, at {place}")));
        }
    }
    if let Some((plane, title)) = whole {
        gallery.figures.extend(plane.overview(&title, &axes, work));
    }

    let count = if shown.len() < all.len() {
        format!("{} of the {} slices", shown.len(), all.len())
    } else {
        "The slices".into()
    };
    gallery.legend =
        format!("{count}, all on the same axes. {PROVED} Nothing is claimed between two slices.");
    if any.has_requirements() {
        gallery.legend += " The grey stabilizing set and the cause of each edge are only sampled";
        gallery.legend += if any.is_over_a_box() { ", at corners of the box." } else { "." };
    }
    gallery
}

/// The plane of the last two names, which is empty whatever the first is.
pub(super) fn without_any(sampler: &Sampler) -> Figure {
    let axes = view::around(sampler, &[]);
    let mut plot = Plot::new(axes[1].clone(), axes[2].clone());
    plot.notice(sampler.emptiness());
    let first = &sampler.found.free[0];
    plot.finish(
        sampler.title(),
        format!("It is proved that no values pass, at any {first}.{}", sampler.caveats(false)),
    )
}
