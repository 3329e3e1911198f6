//! Enclosures of a quasi-polynomial along the imaginary axis.

use std::ops::Range;

use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::Work;

/// The function ω ↦ f(jω), ready to be enclosed with its first few derivatives.
pub(crate) struct Curve<R> {
    terms: Vec<Term<R>>,
    order: usize,
    /// Which of the real part (0) and the imaginary part (1) are wanted. The other reads as zero.
    pub(super) parts: Range<usize>,
    /// Roughly the operations in one value.
    pub(crate) cost: usize,
}

type Split<R> = (Poly<Interval<R>>, Poly<Interval<R>>);

struct Term<R> {
    delay: Interval<R>,
    /// For each derivative in s, the polynomial in front of the delay, as [`Poly::on_axis`] splits it.
    derivatives: Vec<Split<R>>,
}

/// A Taylor expansion with Lagrange's remainder, valid throughout a range of frequencies.
pub(crate) struct Expansion<R> {
    /// Derivatives in ω: the last over the whole range, the others at its centre.
    derivatives: Vec<Complex<R>>,
    /// The range less its centre.
    step: Interval<R>,
}

impl<R: Real> Term<R> {
    fn turn(&self, omega: &Interval<R>) -> Option<Complex<R>> {
        (!self.delay.is_zero()).then(|| Complex::turn(&-(&self.delay * omega)))
    }

    /// Adds the derivatives in ω from the `first` on to `sums`, given the delay's turn. Only the real (0)
    /// or imaginary (1) `parts` are worked out.
    #[inline]
    fn add_derivatives(
        &self,
        omega: &Interval<R>,
        turn: Option<&Complex<R>>,
        first: usize,
        parts: &Range<usize>,
        sums: &mut [Complex<R>],
    ) {
        let square = omega.square();
        for (k, (sum, (even, odd))) in (first..).zip(sums.iter_mut().zip(&self.derivatives[first..])) {
            let (even, odd) =
                (even.at(&square), if odd.is_zero() { Interval::whole(0) } else { odd.at(&square) * omega });
            for part in parts.clone() {
                // Each derivative in ω is j times the derivative in s, which turns one part into the other.
                let quarters = (part + 3 * k) % 4;
                let value = match (turn, quarters % 2) {
                    (None, 0) => even.clone(),
                    (None, _) => odd.clone(),
                    (Some(turn), 0) => &even * &turn.re - &odd * &turn.im,
                    (Some(turn), _) => &even * &turn.im + &odd * &turn.re,
                };
                let sum = if part == 0 { &mut sum.re } else { &mut sum.im };
                *sum = if quarters < 2 { &*sum + value } else { &*sum - value };
            }
        }
    }
}

impl<R: Real> Curve<R> {
    pub(crate) fn new(function: &Quasi, work: &Work) -> Self {
        Self::with_more_derivatives(function, 0, work)
    }

    pub(super) fn with_more_derivatives(function: &Quasi, more: usize, work: &Work) -> Self {
        // Long polynomials cancel so much that only a long expansion is sharp.
        let order = (3 + function.degree() / 8).min(24) + more;
        let term = |term: &crate::trusted::algebra::Term| {
            let (delay, mut poly) = (work.number::<R>(&term.delay), work.poly(&term.poly));
            let mut derivatives = Vec::with_capacity(order + 1);
            derivatives.push(poly.on_axis());
            for _ in 0..order {
                poly = poly.derivative_with(&delay);
                derivatives.push(poly.on_axis());
            }
            Term { delay, derivatives }
        };
        let cost = function.terms().iter().map(|term| 2 * term.poly.degree() + 40).sum();
        Self { terms: function.terms().iter().map(term).collect(), order, parts: 0..2, cost }
    }

    /// The value and the next `N − 1` derivatives, for `N` up to 4.
    pub(crate) fn at<const N: usize>(&self, omega: &Interval<R>) -> [Complex<R>; N] {
        let mut sums = std::array::from_fn(|_| Complex::whole(0));
        self.terms.iter().for_each(|term| {
            term.add_derivatives(omega, term.turn(omega).as_ref(), 0, &self.parts, &mut sums)
        });
        sums
    }

    /// The expansion about a centre, which must lie in the range.
    pub(crate) fn expand(&self, range: &Interval<R>, centre: &R) -> Expansion<R> {
        let (centre, mut derivatives) = (Interval::point(centre), vec![Complex::whole(0); self.order + 1]);
        let ((at_the_centre, remainder), step) = (derivatives.split_at_mut(self.order), range - &centre);
        for term in &self.terms {
            let turn = term.turn(&centre);
            term.add_derivatives(&centre, turn.as_ref(), 0, &self.parts, at_the_centre);
            let turns = turn.map(|turn| (-(&term.delay * &step)).added_to(&(turn.im, turn.re)));
            let turns = turns.map(|(sin, cos)| Complex::new(cos, sin));
            term.add_derivatives(range, turns.as_ref(), self.order, &self.parts, remainder);
        }
        Expansion { derivatives, step }
    }

    pub(crate) fn expansion_cost(&self) -> usize {
        self.cost * (self.order + 1) + 20 * self.order
    }
}

impl<R: Real> Expansion<R> {
    /// Holds the real or imaginary part of the value (`order` 0) or of a derivative throughout the range.
    /// The curve must have two derivatives more than that.
    pub(crate) fn enclosure(&self, imaginary: bool, order: usize) -> Interval<R> {
        let part = |k: usize| {
            if imaginary { &self.derivatives[order + k].im } else { &self.derivatives[order + k].re }
        };
        let last = self.derivatives.len() - 1 - order;
        let from = |sum: Interval<R>, k: usize| part(k) + sum * &self.step / Interval::whole(k as i32 + 1);
        let bend = (2..last).rev().fold(part(last).clone(), from) * Interval::exactly(0.5);
        let plain = part(0) + part(1) * &self.step + &bend * self.step.square();
        // A parabola does not pass its vertex, which is what settles the range around an extremum.
        let vertex = || part(0) - part(1).square() / (&bend * Interval::whole(4));
        match bend.sign() {
            Some(1) => Interval::new(plain.max(&vertex()).low, plain.high),
            Some(_) => Interval::new(plain.low.clone(), plain.min(&vertex()).high),
            None => plain,
        }
    }

    /// The value (`order` 0) or the slope (1).
    pub(crate) fn at_the_centre(&self, order: usize) -> &Complex<R> {
        &self.derivatives[order]
    }
}
