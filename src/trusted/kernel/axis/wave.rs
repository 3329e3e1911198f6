//! Real functions of frequency: the real or imaginary part of a quasi-polynomial on the axis.

use std::borrow::Cow;

use super::curve::Curve;
use super::enclosed_wave::EnclosedWave;
use super::part::Part;
use crate::trusted::algebra::{Number, Poly, Quasi, Term, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;

/// Ends the search for derivatives that do not vanish at 0, whatever the waves are.
const MOST_DEFLATIONS: usize = 999;

/// ω ↦ Re f(jω), which is even, or Im f(jω), which is odd.
#[derive(Clone, Debug)]
pub(crate) struct Wave {
    /// Folded, so that cancellation in it is plain.
    function: Quasi,
    part: Part,
}

/// The first derivative of a wave that is not plainly zero at ω = 0.
pub(super) struct Start {
    pub(super) order: usize,
    /// Its value there.
    pub(super) value: Number,
}

/// A term with the same part on the axis, which has no advance and no power that does not show.
fn folded(Term { delay, poly }: &Term, part: Part) -> Term {
    match sign_of(delay) {
        Some(0) => {
            let shown = |(power, coefficient): (usize, &Number)| {
                if Part::of_power(power) == part { coefficient.clone() } else { Number::ZERO }
            };
            let coefficients = poly.coefficients().iter().enumerate().map(shown).collect();
            Term { delay: Number::ZERO, poly: Poly::new(coefficients) }
        }
        // On the axis P(−s)·e^(−Ls) is the conjugate of P(s)·e^(Ls).
        Some(-1) => match part {
            Part::Real => Term { delay: -delay, poly: poly.mirrored() },
            Part::Imaginary => Term { delay: -delay, poly: -poly.mirrored() },
        },
        Some(_) | None => Term { delay: delay.clone(), poly: poly.clone() },
    }
}

/// Adds terms whose real part is `sign`·|f(jω)|².
fn add_squared_size(terms: &mut Vec<Term>, function: &Quasi, sign: i32) {
    for (index, Term { delay, poly }) in function.terms().iter().enumerate() {
        let square = poly.times_mirrored();
        terms.push(Term { delay: Number::ZERO, poly: if sign > 0 { square } else { -square } });
        // The two products of a pair of terms are conjugates, so one is taken twice.
        for other in &function.terms()[..index] {
            terms.push(Term {
                delay: delay - &other.delay,
                poly: poly.scaled(&Number::Whole(2 * sign)) * other.poly.mirrored(),
            });
        }
    }
}

/// Differentiates the waves together while all are plainly zero at ω = 0, at `most` so many times.
/// It returns how often, and the derivatives. All lower ones vanish at 0.
fn deflate(waves: &[Wave], most: usize) -> (usize, Cow<'_, [Wave]>) {
    let mut derivatives = Cow::Borrowed(waves);
    for order in 0..most {
        let vanish_at_zero = derivatives.iter().all(|wave| wave.at_zero().is_zero());
        if !vanish_at_zero || derivatives.iter().all(Wave::is_zero) {
            return (order, derivatives);
        }
        derivatives = derivatives.iter().map(Wave::derivative).collect();
    }
    (most, derivatives)
}

impl Wave {
    pub(crate) fn new(function: &Quasi, part: Part) -> Self {
        let terms = function.terms().iter().map(|term| folded(term, part));
        Self { function: Quasi::new(terms), part }
    }

    pub(crate) fn real(function: &Quasi) -> Self {
        Self::new(function, Part::Real)
    }

    pub(crate) fn imaginary(function: &Quasi) -> Self {
        Self::new(function, Part::Imaginary)
    }

    /// |f(jω)|² − |g(jω)|².
    pub(crate) fn excess(f: &Quasi, g: &Quasi) -> Self {
        let mut terms = Vec::new();
        add_squared_size(&mut terms, f, 1);
        add_squared_size(&mut terms, g, -1);
        Self::real(&Quasi::new(terms))
    }

    /// Re(f′(jω)·f(−jω)), which has the sign of the rate at which the argument of f(jω) grows.
    pub(crate) fn turning(function: &Quasi) -> Self {
        Self::real(&(function.derivative() * function.mirrored()))
    }

    pub(crate) fn function(&self) -> &Quasi {
        &self.function
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.function.is_zero()
    }

    pub(crate) fn negated(&self) -> Self {
        Self { function: -&self.function, part: self.part }
    }

    /// The derivative in ω.
    pub(crate) fn derivative(&self) -> Self {
        // That of f(jω) is j·f′(jω) = −Im f′ + j·Re f′.
        let slope = self.function.derivative();
        match self.part {
            Part::Real => Self { function: -slope, part: Part::Imaginary },
            Part::Imaginary => Self { function: slope, part: Part::Real },
        }
    }

    pub(crate) fn at_zero(&self) -> Number {
        match self.part {
            Part::Real => self.function.at_zero(),
            Part::Imaginary => Number::ZERO,
        }
    }

    pub(super) fn start(&self) -> Option<Start> {
        // With its conjugate the function has twice its coefficients, and a zero has a lower order than that.
        let orders = 2 * self.function.numbers().count();
        let (order, derivatives) = deflate(std::slice::from_ref(self), orders.checked_sub(1)?);
        let value = derivatives[0].at_zero();
        if value.is_zero() { None } else { Some(Start { order, value }) }
    }

    /// The first derivatives of the waves that are not all plainly zero at ω = 0.
    pub(crate) fn deflated(waves: &[Wave]) -> Vec<Wave> {
        let (_, derivatives) = deflate(waves, MOST_DEFLATIONS);
        derivatives.into_owned()
    }

    /// Without a delay: the polynomial in ω² that gives the wave, or the wave over ω if it is odd.
    pub(crate) fn polynomial(&self) -> Option<Poly> {
        self.function.polynomial().map(|poly| self.in_squares(&poly))
    }

    /// This wave's part of P(jω) = even(ω²) + jω·odd(ω²).
    pub(super) fn in_squares<T: Ring>(&self, poly: &Poly<T>) -> Poly<T> {
        let (even, odd) = poly.on_axis();
        match self.part {
            Part::Real => even,
            Part::Imaginary => odd,
        }
    }

    pub(crate) fn enclosed<R: Real>(&self, work: &Work) -> EnclosedWave<R> {
        self.with_more_derivatives(0, work)
    }

    pub(super) fn with_more_derivatives<R: Real>(&self, more: usize, work: &Work) -> EnclosedWave<R> {
        EnclosedWave { curve: Curve::of_part(&self.function, self.part, more, work), part: self.part }
    }

    /// An upper bound on the size of every delay.
    pub(crate) fn longest_delay<R: Real>(function: &Quasi, work: &Work) -> R {
        let mut longest = Interval::whole(0);
        for term in function.terms() {
            longest = longest.max(&work.number::<R>(&term.delay).abs());
        }
        longest.high
    }
}
