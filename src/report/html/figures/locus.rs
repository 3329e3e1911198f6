//! The root locus over the loop's gain, with the true delay.
//!
//! A factor k > 0 puts a root at s where G(s) = −1/k. So the locus is where G is real and negative, and a grid finds it.

use num_complex::Complex64;

use super::units::{Units, middle};
use crate::numeric::plain::Plain;
use crate::report::html::axis::Axis;
use crate::report::html::path::{Marker, Point};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::objective::Margins;
use crate::trusted::model::{Loop, MARGINS, Margin, Measure};
use crate::trusted::notation::digits::{safe_side, shown_towards};

const CELLS: usize = 90;
/// The plot reaches so many times the highest frequency of a margin.
const REACH: f64 = 1.6;

struct Locus {
    above: Plain,
    below: Plain,
}

impl Locus {
    /// −D·conj N, which has the argument of k.
    fn direction(&self, s: Complex64) -> Complex64 {
        -self.below.with_slope(s).0 * self.above.with_slope(s).0.conj()
    }

    fn factor(&self, s: Complex64) -> f64 {
        self.direction(s).re / self.above.with_slope(s).0.norm_sqr()
    }

    /// The short straight pieces of the locus, on the real axis and above it.
    fn pieces(&self, x: &Axis, top: f64) -> Vec<[Complex64; 2]> {
        let step = Complex64::new(x.width(), top) / CELLS as f64;
        let node = |across: usize, up: usize| {
            Complex64::new(x.low + step.re * across as f64, step.im * (up as f64 + 1e-3))
        };
        let mut pieces = Vec::new();
        for across in 0..CELLS {
            for part in 0..4 {
                pieces.push(
                    [part, part + 1]
                        .map(|it| Complex64::from(x.low + step.re * (across as f64 + f64::from(it) / 4.0))),
                );
            }
            for up in 0..CELLS {
                let corners =
                    [node(across, up), node(across + 1, up), node(across + 1, up + 1), node(across, up + 1)];
                // Divided by the height, it does not vanish all along the real axis.
                let values = corners.map(|s| self.direction(s).im / s.im);
                let crossings: Vec<Complex64> = (0..4)
                    .map(|k| (k, (k + 1) % 4))
                    .filter(|(a, b)| (values[*a] < 0.0) != (values[*b] < 0.0))
                    .map(|(a, b)| {
                        corners[a] + (corners[b] - corners[a]) * (values[a] / (values[a] - values[b]))
                    })
                    .collect();
                pieces.extend(<[Complex64; 2]>::try_from(crossings));
            }
        }
        pieces.retain(|ends| ends.iter().all(|s| self.factor(*s) > 0.0));
        pieces
    }

    /// The root of the loop as it is that Newton's method finds from here.
    fn root_near(&self, start: Complex64) -> Option<Complex64> {
        let mut s = start;
        for _ in 0..12 {
            let [(above, of_above), (below, of_below)] =
                [&self.above, &self.below].map(|it| it.with_slope(s));
            s -= (above + below) / (of_above + of_below);
        }
        ((self.factor(s) - 1.0).abs() < 1e-3).then_some(s)
    }
}

pub(super) fn figure(feedback: &Loop, margins: &Margins, units: Units) -> Option<Figure> {
    let limits = MARGINS
        .into_iter()
        .zip(&margins.measures)
        .filter(|(it, _)| matches!(it, Measure::Margin(Margin::GainUp | Margin::GainDown)));
    let frequencies = limits
        .clone()
        .map(|(_, it)| it)
        .chain(&margins.crossovers)
        .filter_map(|it| it.frequency.as_ref().map(middle));
    let top = REACH * frequencies.filter(|omega| omega.is_normal()).reduce(f64::max)?;
    let gain = feedback.gain();
    let locus = Locus { above: Plain::new(&gain.numerator), below: Plain::new(&gain.denominator) };

    let x = Axis::between(units.rate("real part"), -1.2 * top, 0.4 * top);
    let pieces = locus.pieces(&x, top);
    let mut plot = Plot::new(x, Axis::between(units.frequency("imaginary part"), -0.08 * top, top));
    plot.vertical("guide", "", 0.0);
    let gap = (f64::NAN, f64::NAN);
    let points =
        pieces.iter().flat_map(|[from, to]| -> [Point; 3] { [(from.re, from.im), (to.re, to.im), gap] });
    plot.line("sampled c0", "roots as the gain changes, sampled", points);
    for [from, to] in &pieces {
        if (locus.factor(*from) < 1.0) != (locus.factor(*to) < 1.0)
            && let Some(root) = locus.root_near(*from)
        {
            plot.mark(Marker::Cross, "at the loop's own gain, estimated", (root.re, root.im));
        }
    }
    for ((measure, limit), marker) in limits.zip([Marker::Square, Marker::Down]) {
        if let Some(frequency) = &limit.frequency {
            let name = format!("{} {}", measure.label(), shown_towards(&limit.value, 4, safe_side(measure)));
            plot.mark(marker, &name, (0.0, middle(frequency)));
        }
    }
    Some(plot.finish("Root locus", "Drawn from samples, with the true delay; the lower half is its mirror image. The factors at which it crosses the axis are proved."))
}
