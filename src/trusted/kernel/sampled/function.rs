//! Functions Σ p(y)·z^(−lag) of z. In y = z − 1 the polynomials keep their digits under fast sampling.

use super::arc::{Arc, Local};
use crate::trusted::arithmetic::{Complex, Interval, Poly, Real, Ring, operators};
use crate::trusted::kernel::{Checked, Work};

/// Roughly the operations in turning a term by its lag, on an arc and at its middle,
const TERM_COST: usize = 300;
/// and in one coefficient of it and of its derivatives.
const COEFFICIENT_COST: usize = 30;

/// Each term's lag and its polynomial in y. No two terms have the same lag.
#[derive(Clone, Debug)]
pub(crate) struct Function<R>(pub(crate) Vec<(i64, Poly<Interval<R>>)>);

impl<R: Real> Function<R> {
    pub(super) fn new(terms: impl IntoIterator<Item = (i64, Poly<Interval<R>>)>) -> Self {
        let mut merged: Vec<(i64, Poly<Interval<R>>)> = Vec::new();
        for (lag, poly) in terms {
            match merged.iter_mut().find(|(known, _)| *known == lag) {
                Some((_, sum)) => *sum = &*sum + &poly,
                None => merged.push((lag, poly)),
            }
        }
        merged.retain(|(_, poly)| !poly.is_zero());
        Self(merged)
    }

    pub(super) fn scaled(&self, factor: &Interval<R>) -> Self {
        Self::new(self.0.iter().map(|(lag, poly)| (*lag, poly.scaled(factor))))
    }

    /// The product with z^(−by).
    pub(crate) fn lagged(&self, by: i64) -> Self {
        Self(self.0.iter().map(|(lag, poly)| (lag + by, poly.clone())).collect())
    }

    /// The function without the lag that all its terms share. On the unit circle it has the same size.
    pub(super) fn unlagged(&self) -> Self {
        self.lagged(-self.0.iter().map(|(lag, _)| *lag).min().unwrap_or(0))
    }

    /// No higher power of z occurs.
    pub(crate) fn top(&self) -> i64 {
        self.0.iter().map(|(lag, poly)| poly.degree() as i64 - lag).max().unwrap_or(i64::MIN)
    }

    /// The coefficient of the [top](Self::top) power.
    pub(crate) fn lead(&self) -> Interval<R> {
        let top = self.top();
        let mut sum = Interval::whole(0);
        for (lag, poly) in &self.0 {
            if poly.degree() as i64 - lag == top {
                sum = sum + poly.lead();
            }
        }
        sum
    }

    pub(crate) fn longest_lag(&self) -> i64 {
        self.0.iter().map(|(lag, _)| *lag).max().unwrap_or(0)
    }

    /// z·f′(z) = Σ ((1 + y)·p′ − lag·p)·z^(−lag).
    fn times_z_derivative(&self) -> Self {
        let term = |(lag, poly): &(i64, Poly<Interval<R>>)| {
            let slope = poly.derivative();
            (*lag, slope.clone().raised() + slope - poly.scaled(&whole(*lag)))
        };
        Self(self.0.iter().map(term).collect())
    }

    pub(crate) fn derivative(&self) -> Self {
        self.times_z_derivative().lagged(1)
    }

    /// The value at z = 1 + y.
    pub(crate) fn at(&self, y: &Complex<R>) -> Complex<R> {
        let z = y + Complex::whole(1);
        let mut sum = Complex::whole(0);
        for (lag, poly) in &self.0 {
            let base = if *lag > 0 { Complex::whole(1) / &z } else { z.clone() };
            sum = sum + horner(poly, y) * power(&base, lag.unsigned_abs());
        }
        sum
    }

    pub(crate) fn cost(&self) -> usize {
        self.0.iter().map(|(_, poly)| TERM_COST + COEFFICIENT_COST * poly.coefficients().len()).sum()
    }

    /// The function on the circle |z| = radius.
    pub(super) fn on_circle(&self, radius: &Interval<R>) -> Curve<R> {
        // With z = radius·e^(jθ), d/dθ = j·z·d/dz.
        let first = self.times_z_derivative();
        let second = first.times_z_derivative();
        let mut terms = Vec::new();
        for (place, (lag, poly)) in self.0.iter().enumerate() {
            let base = if *lag > 0 { Interval::whole(1) / radius } else { radius.clone() };
            let size = if is_one(radius) { radius.clone() } else { power(&base, lag.unsigned_abs()) };
            terms.push((*lag, [poly, &first.0[place].1, &second.0[place].1].map(|it| it.scaled(&size))));
        }
        Curve { terms, cost: self.cost() }
    }

    pub(super) fn on_unit_circle(&self) -> Curve<R> {
        self.on_circle(&Interval::whole(1))
    }
}

/// Each term's lag and its polynomial in y = z − 1.
pub(super) type Terms<T> = Vec<(i64, Poly<T>)>;

/// The product with a power of the variable.
pub(super) fn raised<T: Ring>(poly: &Poly<T>, power: usize) -> Poly<T> {
    (0..power).fold(poly.clone(), |product, _| product.raised())
}

fn is_one<R: Real>(radius: &Interval<R>) -> bool {
    radius.low == R::exactly(1.0) && radius.high == radius.low
}

/// Lags are far below 2⁵³, so a double holds them exactly.
fn whole<R: Real>(lag: i64) -> Interval<R> {
    Interval::exactly(lag as f64)
}

fn power<T: Ring>(base: &T, exponent: u64) -> T {
    let high = base.power(1 << 16).power((exponent >> 16) as u32);
    let low = base.power((exponent & 0xffff) as u32);
    if exponent >> 16 == 0 { low } else { low.times(&high) }
}

fn horner<R: Real>(poly: &Poly<Interval<R>>, y: &Complex<R>) -> Complex<R> {
    let mut coefficients = poly.coefficients().iter().rev();
    let Some(lead) = coefficients.next() else { return Complex::whole(0) };
    let mut sum = Complex::new(lead.clone(), Interval::whole(0));
    for coefficient in coefficients {
        sum = sum * y;
        sum.re = sum.re + coefficient;
    }
    sum
}

impl<R: Real> Ring for Function<R> {
    fn whole(value: i32) -> Self {
        Self::new([(0, Poly::whole(value))])
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).cloned())
    }

    fn times(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Self::new(pairs.map(|((lag, poly), (other_lag, other_poly))| (lag + other_lag, poly * other_poly)))
    }

    fn negated(&self) -> Self {
        Self(self.0.iter().map(|(lag, poly)| (*lag, -poly)).collect())
    }
}

operators!([R: Real] Function<R>);

/// Some angles θ, and y = radius·e^(jθ) − 1 at them.
pub(super) struct Points<R> {
    angles: Interval<R>,
    y: Complex<R>,
}

impl<R: Real> Points<R> {
    pub(super) fn new(arc: &Arc<R>, radius: &Interval<R>, work: &Work) -> Self {
        // e^(jθ) − 1 = 2·sin(θ/2)·(−sin(θ/2) + j·cos(θ/2)), in which nothing cancels near θ = 0.
        let angles = arc.angles(work);
        let (sine, cosine) = (&angles * Interval::exactly(0.5)).sin_cos();
        let mut y = Complex::new(-sine.square(), sine * cosine).scaled(&Interval::whole(2));
        if !is_one(radius) {
            y = y.scaled(radius);
            y.re = y.re + (radius - Interval::whole(1));
        }
        Self { angles, y }
    }

    pub(super) fn on_unit_circle(arc: &Arc<R>, work: &Work) -> Self {
        Self::new(arc, &Interval::whole(1), work)
    }
}

/// An arc, made ready for the functions on its circle.
pub(super) struct Stretch<R> {
    pub(super) middle: Points<R>,
    pub(super) all: Points<R>,
    /// Holds θ less the angle at the middle.
    pub(super) step: Interval<R>,
}

impl<R: Real> Stretch<R> {
    pub(super) fn new(arc: &Arc<R>, radius: &Interval<R>, work: &Work) -> Self {
        let middle = arc.middle();
        let step = (&arc.0 - &middle.0) * R::pi(work.bits);
        Self { middle: Points::new(&middle, radius, work), all: Points::new(arc, radius, work), step }
    }

    pub(super) fn on_unit_circle(arc: &Arc<R>, work: &Work) -> Self {
        Self::new(arc, &Interval::whole(1), work)
    }
}

/// Each lag, with the polynomials of f, of z·f′ and of z·(z·f′)′, times radius^(−lag).
type CurveTerm<R> = (i64, [Poly<Interval<R>>; 3]);

/// A function on one circle.
pub(super) struct Curve<R> {
    terms: Vec<CurveTerm<R>>,
    pub(super) cost: usize,
}

impl<R: Real> Curve<R> {
    /// The value and its first derivatives in θ.
    pub(super) fn derivatives<const COUNT: usize>(&self, points: &Points<R>) -> [Complex<R>; COUNT] {
        let mut sums = std::array::from_fn(|_| Complex::whole(0));
        for (lag, polys) in &self.terms {
            let turn = if *lag == 0 { None } else { Some(Complex::turn(&-(&points.angles * whole(*lag)))) };
            for (sum, poly) in sums.iter_mut().zip(polys) {
                let value = horner(poly, &points.y);
                *sum = &*sum + if let Some(turn) = &turn { value * turn } else { value };
            }
        }
        // Each derivative brings a factor j.
        for (order, sum) in sums.iter_mut().enumerate() {
            for _ in 0..order {
                *sum = Complex::new(-&sum.im, sum.re.clone());
            }
        }
        sums
    }

    pub(super) fn at(&self, points: &Points<R>) -> Complex<R> {
        let [value] = self.derivatives(points);
        value
    }

    /// Proof: docs/theory/sampled.md#arcs.
    pub(super) fn over(&self, stretch: &Stretch<R>, work: &mut Work) -> Checked<Local<Complex<R>>> {
        work.spend(TERM_COST + self.cost)?;
        let local = Local { centre: self.derivatives(&stretch.middle), over: self.derivatives(&stretch.all) };
        Ok(local.narrowed(&stretch.step))
    }
}
