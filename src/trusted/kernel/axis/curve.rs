//! Enclosures of a quasi-polynomial along the imaginary axis.

use super::expansion::Expansion;
use super::part::Part;
use crate::trusted::algebra::{Poly, Quasi, Term};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::Work;

/// The value, the slope and the bend at the centre, and then the remainder.
const LEAST_ORDER: usize = 3;
/// Long polynomials cancel so much that only a long expansion is sharp: one more order for so many degrees.
const DEGREES_PER_ORDER: usize = 8;
/// Keeps the cost of an expansion bounded.
const GREATEST_ORDER: usize = 24;
/// Roughly the operations in a sine and a cosine.
const TURN_COST: usize = 40;
/// Roughly the operations that each order adds to reading an expansion.
const ORDER_COST: usize = 20;

/// The function ω ↦ f(jω), ready to be enclosed with its first few derivatives.
pub(crate) struct Curve<R> {
    terms: Vec<EnclosedTerm<R>>,
    /// The highest derivative, which is the remainder of an expansion.
    order: usize,
    /// The parts that are worked out. One that is left out reads as zero.
    parts: &'static [Part],
    /// Roughly the operations in one value.
    pub(crate) cost: usize,
}

/// P(s)·e^(−Ls).
struct EnclosedTerm<R> {
    delay: Interval<R>,
    /// For each derivative in s, the polynomial in front of the delay.
    derivatives: Vec<OnAxis<R>>,
}

/// P(jω) = even(ω²) + jω·odd(ω²).
struct OnAxis<R> {
    even: Poly<Interval<R>>,
    odd: Poly<Interval<R>>,
}

impl<R: Real> OnAxis<R> {
    fn new(poly: &Poly<Interval<R>>) -> Self {
        let (even, odd) = poly.on_axis();
        Self { even, odd }
    }
}

impl<R: Real> EnclosedTerm<R> {
    fn new(term: &Term, order: usize, work: &Work) -> Self {
        let delay = work.number::<R>(&term.delay);
        let mut poly = work.poly(&term.poly);
        let mut derivatives = Vec::with_capacity(order + 1);
        derivatives.push(OnAxis::new(&poly));
        for _ in 0..order {
            // (P·e^(−Ls))′ = (P′ − L·P)·e^(−Ls)
            poly = poly.derivative_with(&delay);
            derivatives.push(OnAxis::new(&poly));
        }
        Self { delay, derivatives }
    }

    /// e^(−jLω), if there is a delay.
    fn turn(&self, omega: &Interval<R>) -> Option<Complex<R>> {
        if self.delay.is_zero() {
            return None;
        }
        Some(Complex::turn(&-(&self.delay * omega)))
    }

    /// The turn at a frequency plus a step, from the turn at that frequency.
    fn turn_after(&self, turn: Complex<R>, step: &Interval<R>) -> Complex<R> {
        let angle = -(&self.delay * step);
        let (sin, cos) = angle.added_to(&(turn.im, turn.re));
        Complex::new(cos, sin)
    }

    /// Adds these parts of the derivatives in ω, from the `first` on, to `sums`, given the delay's turn.
    #[inline]
    fn add_derivatives(
        &self,
        omega: &Interval<R>,
        turn: Option<&Complex<R>>,
        first: usize,
        parts: &[Part],
        sums: &mut [Complex<R>],
    ) {
        let square = omega.square();
        for (order, (sum, poly)) in (first..).zip(sums.iter_mut().zip(&self.derivatives[first..])) {
            // The derivative in s is z = (re + j·im)·turn.
            let re = poly.even.at(&square);
            let im = if poly.odd.is_zero() { Interval::whole(0) } else { poly.odd.at(&square) * omega };
            for &part in parts {
                // The derivative in ω is jᵏ·z. For k = 0, 1, 2, 3 its real part is Re z, −Im z, −Re z, Im z,
                // and its imaginary part is Im z, Re z, −Im z, −Re z.
                let part_of_z = if order.is_multiple_of(2) { part } else { part.other() };
                let value = match (turn, part_of_z) {
                    (None, Part::Real) => re.clone(),
                    (None, Part::Imaginary) => im.clone(),
                    (Some(turn), Part::Real) => &re * &turn.re - &im * &turn.im,
                    (Some(turn), Part::Imaginary) => &re * &turn.im + &im * &turn.re,
                };
                let (sum, is_negated) = match part {
                    Part::Real => (&mut sum.re, matches!(order % 4, 1 | 2)),
                    Part::Imaginary => (&mut sum.im, matches!(order % 4, 2 | 3)),
                };
                *sum = if is_negated { &*sum - value } else { &*sum + value };
            }
        }
    }
}

impl<R: Real> Curve<R> {
    pub(crate) fn new(function: &Quasi, work: &Work) -> Self {
        Self::with_parts(function, &[Part::Real, Part::Imaginary], 0, work)
    }

    /// One part alone, with so many `more` derivatives than usual.
    pub(super) fn of_part(function: &Quasi, part: Part, more: usize, work: &Work) -> Self {
        match part {
            Part::Real => Self::with_parts(function, &[Part::Real], more, work),
            Part::Imaginary => Self::with_parts(function, &[Part::Imaginary], more, work),
        }
    }

    fn with_parts(function: &Quasi, parts: &'static [Part], more: usize, work: &Work) -> Self {
        let usual_order = (LEAST_ORDER + function.degree() / DEGREES_PER_ORDER).min(GREATEST_ORDER);
        let order = usual_order + more;
        let terms = function.terms().iter().map(|term| EnclosedTerm::new(term, order, work)).collect();
        let cost = function.terms().iter().map(|term| 2 * term.poly.degree() + TURN_COST).sum();
        Self { terms, order, parts, cost }
    }

    /// The value and the next `N − 1` derivatives, for `N` up to 4.
    pub(crate) fn at<const N: usize>(&self, omega: &Interval<R>) -> [Complex<R>; N] {
        let mut sums = std::array::from_fn(|_| Complex::whole(0));
        for term in &self.terms {
            term.add_derivatives(omega, term.turn(omega).as_ref(), 0, self.parts, &mut sums);
        }
        sums
    }

    /// An expansion that holds throughout the range. The centre must lie in it.
    ///
    /// Proof: docs/theory/zeros.md#taylor-enclosures.
    pub(crate) fn expand(&self, range: &Interval<R>, centre: &R) -> Expansion<R> {
        let centre = Interval::point(centre);
        let step = range - &centre;
        let mut derivatives = vec![Complex::whole(0); self.order + 1];
        let (at_the_centre, remainder) = derivatives.split_at_mut(self.order);
        for term in &self.terms {
            let turn = term.turn(&centre);
            term.add_derivatives(&centre, turn.as_ref(), 0, self.parts, at_the_centre);
            let turn_over_range = turn.map(|turn| term.turn_after(turn, &step));
            term.add_derivatives(range, turn_over_range.as_ref(), self.order, self.parts, remainder);
        }
        Expansion { derivatives, step }
    }

    pub(crate) fn expansion_cost(&self) -> usize {
        self.cost * (self.order + 1) + ORDER_COST * self.order
    }
}
