//! Root counts in floating point, as a second opinion. Polynomials list their highest power first.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::plant::sum;

const MOST_STEPS: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Roots {
    Right(usize),
    Infinite,
}

fn trimmed(p: &[f64]) -> &[f64] {
    &p[p.iter().take_while(|coefficient| **coefficient == 0.0).count()..]
}

pub fn value(p: &[f64], s: Complex64) -> Complex64 {
    p.iter().fold(Complex64::default(), |sum, coefficient| sum * s + coefficient)
}

/// Upper bounds on |p| and |p′| in the disc of this radius.
fn bounds(p: &[f64], radius: f64) -> (f64, f64) {
    p.iter().fold((0.0, 0.0), |(size, slope), c| (size * radius + c.abs(), slope * radius + size))
}

/// The roots of P + Q·e^(−Ls) right of the axis, by the argument principle.
/// It is `None` if a root, or a chain of them, is too near the axis to tell.
pub fn count(p: &[f64], q: &[f64], delay: f64) -> Option<Roots> {
    let undelayed = sum(p, q);
    let (p, q) = if delay == 0.0 { (trimmed(&undelayed), &[][..]) } else { (trimmed(p), trimmed(q)) };
    let (delayed_lead, delayed_rest) = if q.len() == p.len() { (q[0].abs(), &q[1..]) } else { (0.0, q) };
    if q.len() > p.len() || delayed_lead > p[0].abs() {
        return Some(Roots::Infinite);
    }
    // Beyond this radius the leading term outweighs the rest in the whole right half-plane.
    let degree = p.len() as i32 - 1;
    let radius = (0..60).map(|doublings| 2f64.powi(doublings)).find(|r| {
        (p[0].abs() - delayed_lead) * r.powi(degree) > bounds(&p[1..], *r).0 + bounds(delayed_rest, *r).0
    })?;
    let delta = |omega: f64| {
        let s = Complex64::new(0.0, omega);
        value(p, s) + value(q, s) * (-delay * s).exp()
    };
    let speed = |omega| bounds(p, omega).1 + bounds(q, omega).1 + delay * bounds(q, omega).0;
    let (mut omega, mut here, mut turned) = (0.0, delta(0.0), 0.0);
    for _ in 0..MOST_STEPS {
        if here.norm() <= 1e-11 * (bounds(p, omega).0 + bounds(q, omega).0) {
            return None;
        }
        if omega >= radius {
            let on_arc = (here / (p[0] * Complex64::new(0.0, omega).powi(degree))).arg();
            return Some(Roots::Right((f64::from(degree) / 2.0 - (turned - on_arc) / PI).round() as usize));
        }
        // A step moves δ by less than its size, so it cannot hide a turn around zero.
        let longest = (here.norm() / speed(omega)).min(omega + 1.0);
        omega += longest.min(0.8 * here.norm() / speed(omega + longest));
        let next = delta(omega);
        turned += (next / here).arg();
        here = next;
    }
    None
}

/// Routh's test: whether every root of the polynomial is left of the axis.
pub fn is_hurwitz(p: &[f64]) -> bool {
    let mut rows = trimmed(p).to_vec();
    while rows.len() > 1 {
        if rows[0] * rows[1] <= 0.0 {
            return false;
        }
        let ratio = rows[0] / rows[1];
        for k in (2..rows.len() - 1).step_by(2) {
            rows[k] -= ratio * rows[k + 1];
        }
        rows.remove(0);
    }
    true
}

/// A zero of a function whose signs at the two ends differ.
pub fn bisect(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    assert!(f(low) * f(high) <= 0.0, "no change of sign from {low} to {high}");
    for _ in 0..100 {
        let middle = low.midpoint(high);
        if f(low) * f(middle) <= 0.0 { high = middle } else { low = middle }
    }
    low
}

#[test]
fn the_count_matches_known_loops() {
    // s + k·e^(−s) gains a pair of unstable roots at k = π/2, 5π/2, …
    for (k, roots) in [(-1.0, 1), (1.57, 0), (1.58, 2), (7.8, 2), (7.9, 4)] {
        assert_eq!(count(&[1.0, 0.0], &[k], 1.0), Some(Roots::Right(roots)), "k = {k}");
    }
    assert_eq!(count(&[1.0, -6.0, 11.0], &[-1.0, 0.0], 0.0), Some(Roots::Right(2)));
    assert_eq!(count(&[1.0, 1.0], &[2.0, 0.0], 1.0), Some(Roots::Infinite));
    assert_eq!(count(&[1.0, 0.0, 1.0], &[], 0.0), None);
    assert!(is_hurwitz(&[1.0, 2.0, 3.0, 5.9]) && !is_hurwitz(&[1.0, 2.0, 3.0, 6.1]));
}
