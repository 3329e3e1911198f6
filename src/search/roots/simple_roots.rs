//! A quick hunt in plain floating point, which is enough when the roots are simple and well apart.

use num_complex::Complex64;

use crate::numeric::plain::{Plain, turn};
use crate::search::rough::{digits, within};
use crate::trusted::algebra::{Number, Quasi, enclose_f64};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::audit::Disc;

/// More roots than this, or a finer tolerance, call for the careful hunt.
const MOST_ROOTS: i64 = 200;
const FINEST: f64 = 1e-8;

fn size(z: Complex64) -> f64 {
    z.re.abs() + z.im.abs()
}

/// Where Newton's method ends with the known roots divided out, if it converges as it does to a simple root.
fn newton(function: &Plain, known: &[Complex64], mut s: Complex64, too_far_left: f64) -> Option<Complex64> {
    for _ in 0..30 {
        let (value, slope) = function.with_slope(s);
        let pull = |root: &Complex64| {
            (s - root).inv() + if root.im == 0.0 { Complex64::ZERO } else { (s - root.conj()).inv() }
        };
        let step = value / (slope - value * known.iter().map(pull).sum::<Complex64>());
        s -= step;
        if !s.is_finite() || s.re < too_far_left {
            return None;
        }
        if size(step) < 1e-10 * size(s) {
            return Some(Complex64::new(s.re, if s.im.abs() < 1e-9 * size(s) { 0.0 } else { s.im.abs() }));
        }
    }
    None
}

/// Discs around the `wanted` roots right of a line, if they are easily found.
pub(super) fn simple_discs(delta: &Quasi, line: &Number, wanted: i64, tolerance: f64) -> Option<Vec<Disc>> {
    let (function, line) = (Plain::new(delta), enclose_f64(line).middle());
    let (pace, scales) = (1.0 / function.longest_delay(), function.scales());
    let circles = |angle: f64| scales.iter().map(move |scale| turn(angle) * scale);
    let rungs = |offset: f64| {
        (0..2 * wanted + 4)
            .map(move |rung| Complex64::new(line + offset * pace, (rung as f64 + 0.2) * 4.0 * pace))
    };
    let starts = circles(2.2).chain(rungs(0.7)).chain(circles(3.0)).chain(circles(1.4)).chain(rungs(0.05));
    let (mut known, mut missing) =
        (Vec::<Complex64>::new(), Some(wanted).filter(|_| wanted <= MOST_ROOTS && tolerance >= FINEST)?);
    for start in starts.filter(|start| start.is_finite()) {
        while missing > 0 {
            let Some(root) = newton(&function, &known, start, line - 5.0 * pace) else { break };
            if known
                .iter()
                .chain((root.im > 0.0).then_some(&root.conj()))
                .any(|other| size(other - root) < 1e-3 * size(root))
            {
                return None;
            }
            known.push(root);
            if root.re < line + 1e-6 * size(root) {
                break;
            }
            missing -= if root.im == 0.0 { 1 } else { 2 };
        }
    }
    let disc = |root: &Complex64| {
        let radius = Interval::<f64>::exactly(size(*root) * tolerance / 150.0);
        let part = |part: f64| within(&Interval::exactly(part), &(&radius * Interval::exactly(0.02))).ok();
        Some(Disc {
            re: part(root.re)?,
            im: part(root.im)?,
            radius: digits(&radius, 2).ok()?,
            multiplicity: 1,
        })
    };
    let mut discs: Vec<_> =
        known.iter().filter(|root| root.re >= line + 1e-6 * size(**root)).map(disc).collect::<Option<_>>()?;
    discs.sort_by(|a, b| b.re.cmp(&a.re).then_with(|| a.im.cmp(&b.im)));
    (missing == 0).then_some(discs)
}
