//! The real and imaginary parts of δ on the axis, with their zeros.

use super::sweep::{sample, size};
use super::units::{Units, middle, middle_of};
use crate::numeric::plain::{Plain, turn};
use crate::report::html::axis::{Axis, extent};
use crate::report::html::path::Marker;
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::algebra::Quasi;
use crate::trusted::kernel::objective::Interlacing;

const GRID: u32 = 400;
/// More zeros of one part would cover each other.
const MOST_ZEROS: usize = 20;

pub(super) fn figure(title: &str, delta: &Quasi, found: &Interlacing, units: Units) -> Figure {
    let zeros = found.zeros.each_ref().map(|part| part.iter().map(|(at, _)| middle(at)).collect::<Vec<_>>());
    let (first, last) = extent(zeros.concat()).unwrap_or((1.0, 1.0));
    let end = found.up_to.as_ref().map_or(1.25 * last, middle_of);
    let cut = zeros.iter().filter_map(|part| part.get(MOST_ZEROS)).copied().fold(end, f64::min);
    let (name, function) = (units.frequency("frequency ω"), Plain::new(delta));
    // Without a delay the zeros spread over decades; with one they come at a steady pace.
    let is_spread = function.longest_delay() == 0.0 && cut > 40.0 * first;
    let x = if is_spread { Axis::logarithmic(name, first / 3.0, cut) } else { Axis::between(name, 0.0, cut) };
    let grid = (0..=GRID).map(|k| f64::from(k) / f64::from(GRID));
    let grid = grid.map(|share| if is_spread { x.low * libm::pow(cut / x.low, share) } else { cut * share });
    let seeds = grid.chain(zeros.concat().into_iter().filter(|zero| *zero < cut)).collect();
    let samples = sample(seeds, |omega| {
        let value = function.on_axis(omega) * turn(function.longest_delay() * omega);
        value / size(value)
    });
    let mut plot = Plot::new(x, Axis::between("part ÷ magnitude", -1.15, 1.15));
    plot.horizontal("guide", "", 0.0);
    plot.graph("sampled c0", "real part, sampled", samples.iter().map(|(omega, value)| (*omega, value.re)));
    plot.graph(
        "sampled dotted c1",
        "imaginary part, sampled",
        samples.iter().map(|(omega, value)| (*omega, value.im)),
    );
    let kinds = [(Marker::Dot, "zero of the real part"), (Marker::Square, "zero of the imaginary part")];
    for ((marker, name), part) in kinds.into_iter().zip(&zeros) {
        part.iter().for_each(|zero| plot.mark(marker, name, (*zero, 0.0)));
    }
    let shown = if cut < end { " Only the first zeros are drawn." } else { "" };
    plot.finish(
        title,
        format!("The zeros are proved. Each part is divided by |δ(jω)|, which moves no zero.{shown}"),
    )
}
