//! A root count in plain floating point, which shares no rule with the kernel.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::trusted::algebra::{Quasi, enclose_f64};

/// Each delay with its coefficients, the undelayed term first.
pub(super) struct Floating(Vec<(f64, Vec<f64>)>);

impl Floating {
    pub(super) fn new(function: &Quasi) -> Self {
        let terms = function.terms().iter().map(|term| {
            (
                enclose_f64(&term.delay).low,
                term.poly.coefficients().iter().map(|c| enclose_f64(c).low).collect(),
            )
        });
        let mut terms: Vec<(f64, Vec<f64>)> = terms.collect();
        terms.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(terms)
    }

    pub(super) fn at(&self, omega: f64) -> Complex64 {
        let s = Complex64::new(0.0, omega);
        let term = |(delay, poly): &(f64, Vec<f64>)| {
            poly.iter().rev().fold(Complex64::ZERO, |sum, c| sum * s + c) * (-s * delay).exp()
        };
        self.0.iter().map(term).sum()
    }

    fn angle(&self, from: f64, to: f64) -> Option<f64> {
        let (angle, middle) = ((self.at(to) / self.at(from)).arg(), from.midpoint(to));
        if angle.abs() < 0.2 {
            return Some(angle);
        }
        (to - from > 1e-7).then(|| Some(self.angle(from, middle)? + self.angle(middle, to)?))?
    }

    /// `i64::MAX` for an unstable chain, and `None` where roots are too near the axis to tell.
    pub(super) fn unstable_roots(&self) -> Option<i64> {
        let (principal, delayed) = self.0.split_first()?;
        let (degree, lead) = (principal.1.len() - 1, *principal.1.last()?);
        let rivals: f64 = delayed.iter().filter_map(|(_, poly)| poly.get(degree)).map(|c| c.abs()).sum();
        if delayed.iter().any(|(_, poly)| poly.len() > degree + 1) || rivals > 1.01 * lead.abs() {
            return Some(i64::MAX);
        }
        if rivals > 0.95 * lead.abs() || self.at(0.0).norm() < 1e-9 {
            return None;
        }
        let rest: f64 = self.0.iter().flat_map(|(_, poly)| poly.iter().take(degree)).map(|c| c.abs()).sum();
        let end = 1.0 + rest / (lead.abs() - rivals);
        let longest_step = 0.05 / self.0.last()?.0.abs();
        let (mut omega, mut angle) = (0.0, 0.0);
        while omega < end {
            let next = omega + (0.002 * (1.0 + omega)).min(longest_step);
            angle += self.angle(omega, next)?;
            omega = next;
        }
        angle -= (self.at(omega) / (Complex64::new(0.0, omega).powu(degree as u32) * lead)).arg();
        Some((degree as f64 / 2.0 - angle / PI).round() as i64)
    }
}
