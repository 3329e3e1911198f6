//! Real functions of frequency: the real or imaginary part of a quasi-polynomial on the axis.

use std::borrow::Cow;

use super::curve::Curve;
use super::descartes::positive_beyond;
use super::tail::Dominance;
use crate::trusted::algebra::{Number, Poly, Quasi, Term, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};

/// ω ↦ Re f(jω), which is even, or Im f(jω), which is odd.
#[derive(Clone, Debug)]
pub(crate) struct Wave {
    function: Quasi,
    pub(crate) odd: bool,
}

impl Wave {
    /// Folds each advance onto the matching delay and drops what does not show in the part.
    pub(crate) fn new(function: &Quasi, odd: bool) -> Self {
        let fold = |Term { delay, poly }: &Term| match sign_of(delay) {
            Some(0) => {
                let kept =
                    |(k, c): (usize, &Number)| if (k % 2 == 1) == odd { c.clone() } else { Number::ZERO };
                Term {
                    delay: Number::ZERO,
                    poly: Poly::new(poly.coefficients().iter().enumerate().map(kept).collect()),
                }
            }
            Some(-1) => Term { delay: -delay, poly: if odd { -poly.mirrored() } else { poly.mirrored() } },
            _ => Term { delay: delay.clone(), poly: poly.clone() },
        };
        Self { function: Quasi::new(function.terms().iter().map(fold)), odd }
    }

    pub(crate) fn real(function: &Quasi) -> Self {
        Self::new(function, false)
    }

    pub(crate) fn imaginary(function: &Quasi) -> Self {
        Self::new(function, true)
    }

    /// |f(jω)|² − |g(jω)|². The two products of a pair of terms are conjugates, so one is taken twice.
    pub(crate) fn excess(f: &Quasi, g: &Quasi) -> Self {
        let mut terms = Vec::new();
        for (function, sign) in [(f, 1), (g, -1)] {
            for (k, Term { delay, poly }) in function.terms().iter().enumerate() {
                let square = poly.times_mirrored();
                terms.push(Term { delay: Number::ZERO, poly: if sign > 0 { square } else { -square } });
                terms.extend(function.terms()[..k].iter().map(|other| Term {
                    delay: delay - &other.delay,
                    poly: poly.scaled(&Number::Whole(2 * sign)) * other.poly.mirrored(),
                }));
            }
        }
        Self::real(&Quasi::new(terms))
    }

    /// A function with the sign of the rate at which the argument of f(jω) grows.
    pub(crate) fn turning(function: &Quasi) -> Self {
        Self::real(&(function.derivative() * function.mirrored()))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.function.is_zero()
    }

    pub(crate) fn negated(&self) -> Self {
        Self { function: -&self.function, odd: self.odd }
    }

    pub(crate) fn derivative(&self) -> Self {
        let slope = self.function.derivative();
        Self { function: if self.odd { slope } else { -slope }, odd: !self.odd }
    }

    pub(crate) fn at_zero(&self) -> Number {
        if self.odd { Number::ZERO } else { self.function.at_zero() }
    }

    /// The order of the first derivative that is not plainly zero at ω = 0, and its value there.
    pub(super) fn start(&self) -> Option<(usize, Number)> {
        let (mut wave, most) = (Cow::Borrowed(self), 2 * self.function.numbers().count());
        for order in 0..most {
            match wave.at_zero() {
                Number::Whole(0) => wave = Cow::Owned(wave.derivative()),
                value => return Some((order, value)),
            }
        }
        None
    }

    /// The first derivatives of the waves that are not all plainly zero at ω = 0.
    pub(crate) fn deflated(waves: &[Wave]) -> Vec<Wave> {
        let vanish =
            |waves: &[Wave]| waves.iter().all(|w| w.at_zero().is_zero()) && !waves.iter().all(Wave::is_zero);
        let next = |waves: &Vec<Wave>| vanish(waves).then(|| waves.iter().map(Wave::derivative).collect());
        std::iter::successors(Some(waves.to_vec()), next).take(1000).last().unwrap_or_default()
    }

    /// Without a delay: the polynomial in ω² that gives the wave, or the wave over ω if it is odd.
    pub(crate) fn polynomial(&self) -> Option<Poly> {
        self.function.polynomial().map(|poly| self.steady(&poly))
    }

    fn steady<T: Ring>(&self, poly: &Poly<T>) -> Poly<T> {
        let (even, odd) = poly.on_axis();
        if self.odd { odd } else { even }
    }

    pub(crate) fn enclosed<R: Real>(&self, work: &Work) -> EnclosedWave<R> {
        self.with_more_derivatives(0, work)
    }

    pub(super) fn with_more_derivatives<R: Real>(&self, more: usize, work: &Work) -> EnclosedWave<R> {
        let mut curve = Curve::with_more_derivatives(&self.function, more, work);
        curve.parts = usize::from(self.odd)..usize::from(self.odd) + 1;
        EnclosedWave { curve, odd: self.odd }
    }

    /// Proves from a frequency on that the wave is positive: its steady part outweighs the swings.
    pub(crate) fn positive_tail<R: Real>(
        &self,
        work: &Work,
    ) -> impl Fn(&R, &mut Work) -> Checked<()> + use<R> {
        let undelayed = self.function.part(&Number::ZERO);
        let swings: Vec<_> =
            self.function.terms().iter().filter(|t| !t.delay.is_zero()).map(|t| &t.poly).collect();
        let dominance = (!swings.is_empty()).then(|| Dominance::exact(&undelayed, &swings, work));
        let steady = self.steady(&work.poly::<R>(&undelayed));
        move |from, work| {
            let start = Interval::point(from).square().low;
            match &dominance {
                None => positive_beyond(&steady, &start, work),
                Some(_) if steady.is_zero() || steady.lead().is_negative() => Err(Failure::Tail),
                // What outweighs something has no zero, so it keeps the sign of its leading term.
                Some(dominance) if steady.lead().is_positive() => dominance.beyond(from, work),
                Some(_) => Err(Failure::Precision("a sign at high frequency")),
            }
        }
    }

    pub(crate) fn longest_delay<R: Real>(function: &Quasi, work: &Work) -> R {
        let delays = function.terms().iter().map(|term| work.number::<R>(&term.delay).abs());
        delays.fold(Interval::whole(0), |longest, delay| longest.max(&delay)).high
    }

    /// About the inverse of the longest delay, which is where a search for the tail can start.
    pub(crate) fn pace<R: Real>(function: &Quasi, work: &Work) -> R {
        let longest = Self::longest_delay::<R>(function, work);
        work.real::<R>(0.553).scaled(if longest.is_positive() { -longest.exponent() } else { 0 })
    }

    pub(crate) fn function(&self) -> &Quasi {
        &self.function
    }
}

pub(crate) struct EnclosedWave<R> {
    pub(crate) curve: Curve<R>,
    pub(super) odd: bool,
}

impl<R: Real> EnclosedWave<R> {
    /// The value and the next `N − 1` derivatives. It is sharp only for a narrow interval.
    pub(crate) fn at<const N: usize>(&self, omega: &Interval<R>) -> [Interval<R>; N] {
        self.curve.at(omega).map(|z| self.part(z))
    }

    pub(super) fn part(&self, z: Complex<R>) -> Interval<R> {
        if self.odd { z.im } else { z.re }
    }

    pub(crate) fn value(&self, omega: &Interval<R>) -> Interval<R> {
        let [value] = self.at(omega);
        value
    }

    /// Holds the wave throughout a bounded range.
    pub(crate) fn over(&self, range: &Interval<R>) -> Interval<R> {
        self.curve.expand(range, &range.middle()).enclosure(self.odd, 0).narrowed(&self.value(range))
    }
}
