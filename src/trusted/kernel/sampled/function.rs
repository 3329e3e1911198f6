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
        self.lagged(-self.least_lag())
    }

    fn least_lag(&self) -> i64 {
        self.0.iter().map(|(lag, _)| *lag).min().unwrap_or(0)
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
        self.turned_back(0, self.degree(), radius)
    }

    pub(super) fn on_unit_circle(&self) -> Curve<R> {
        self.on_circle(&Interval::whole(1))
    }

    /// The highest of any term.
    pub(super) fn degree(&self) -> usize {
        self.0.iter().map(|(_, poly)| poly.degree()).max().unwrap_or(0)
    }

    /// Choosing: the spin by which to turn back, so that the term of least lag needs no turn at all.
    pub(super) fn spin(&self, degree: usize) -> i64 {
        degree as i64 - 2 * self.least_lag()
    }

    /// f(radius·e^(jθ))·e^(−j·spin·θ/2), in forms of a degree that is at least the function's own.
    ///
    /// Proof: docs/theory/sampled.md#half-angles.
    pub(super) fn turned_back(&self, spin: i64, degree: usize, radius: &Interval<R>) -> Curve<R> {
        let mut terms = Vec::new();
        for (lag, poly) in &self.0 {
            let value = if is_one(radius) {
                in_half_angles(poly, degree)
            } else {
                // p(radius·z − 1) = p(radius·y + radius − 1), and the lag brings radius^(−lag).
                let moved = poly.shifted(&(radius - Interval::whole(1))).stretched(radius);
                let base = if *lag > 0 { Interval::whole(1) / radius } else { radius.clone() };
                in_half_angles(&moved.scaled(&power(&base, lag.unsigned_abs())), degree)
            };
            let spin = degree as i64 - 2 * lag - spin;
            let first = over_j_derivative(&value, spin);
            let second = over_j_derivative(&first, spin);
            terms.push(CurveTerm { spin, forms: [value, first, second].map(with_signs) });
        }
        Curve { degree, terms, cost: self.cost() }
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

/// A double holds half of a spin exactly too.
fn half_of<R: Real>(spin: i64) -> Interval<R> {
    Interval::exactly(0.5 * spin as f64)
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

/// The coefficients q₀ to qₙ of Σ qₖ·(j·sin(θ/2))ᵏ·cos(θ/2)ⁿ⁻ᵏ.
type Form<R> = Vec<Interval<R>>;

/// The form of degree n for p(y)·e^(−j·n·θ/2), where n is at least the degree of p.
///
/// Proof: docs/theory/sampled.md#half-angles.
pub(super) fn in_half_angles<R: Real>(poly: &Poly<Interval<R>>, degree: usize) -> Form<R> {
    // q(x) = Σ pᵢ·(2x)ⁱ·(1 − x)ⁿ⁻ⁱ. Each round multiplies what there is by 1 − x, and adds the next pᵢ·(2x)ⁱ.
    let doubled = poly.stretched(&Interval::whole(2));
    let mut form = Vec::with_capacity(degree + 1);
    for i in 0..=degree {
        form.push(doubled.coefficient(i));
        for k in (1..=i).rev() {
            form[k] = &form[k] - &form[k - 1];
        }
    }
    form
}

/// The form that stands beside e^(j·spin·θ/2) in the derivative of their product, over j.
///
/// Proof: docs/theory/sampled.md#half-angles.
fn over_j_derivative<R: Real>(form: &Form<R>, spin: i64) -> Form<R> {
    // (spin·qₖ + (k + 1)·qₖ₊₁ + (n − k + 1)·qₖ₋₁)/2
    let degree = form.len() - 1;
    let mut derivative = Vec::with_capacity(form.len());
    for k in 0..=degree {
        let mut sum = &form[k] * half_of(spin);
        if k < degree {
            sum = sum + &form[k + 1] * half_of((k + 1) as i64);
        }
        if k > 0 {
            sum = sum + &form[k - 1] * half_of((degree - k + 1) as i64);
        }
        derivative.push(sum);
    }
    derivative
}

/// Numbers for k from 0 to n, as pairs for an even and the next odd k. The last may be filled up with 0.
type InPairs<R> = Vec<Interval<R>>;

/// The coefficients times jᵏ, less a factor j for the odd ones.
fn with_signs<R: Real>(mut form: Form<R>) -> InPairs<R> {
    for (k, coefficient) in form.iter_mut().enumerate() {
        if k % 4 >= 2 {
            *coefficient = -&*coefficient;
        }
    }
    form.resize(form.len().next_multiple_of(2), Interval::whole(0));
    form
}

/// Σ qₖ·jᵏ·monomialₖ, for coefficients [`with_signs`].
fn value_of<R: Real>(coefficients: &InPairs<R>, monomials: &InPairs<R>) -> Complex<R> {
    let pairs = coefficients.as_chunks::<2>().0.iter().zip(monomials.as_chunks::<2>().0);
    let re = R::dot(pairs.clone().map(|([even, _], [monomial, _])| (even, monomial)));
    let im = R::dot(pairs.map(|([_, odd], [_, monomial])| (odd, monomial)));
    Complex::new(re, im)
}

/// Some angles θ, with sin(θ/2) and cos(θ/2) at them.
#[derive(Clone)]
pub(super) struct Points<R> {
    angles: Interval<R>,
    sine: Interval<R>,
    cosine: Interval<R>,
}

impl<R: Real> Points<R> {
    pub(super) fn on_unit_circle(arc: &Arc<R>, work: &Work) -> Self {
        let angles = arc.angles(work);
        let half_angle = (&angles * Interval::exactly(0.5)).sin_cos();
        Self::new(angles, half_angle)
    }

    fn new(angles: Interval<R>, (sine, cosine): (Interval<R>, Interval<R>)) -> Self {
        // θ/2 is between 0 and π/2.
        let possible = Interval::new(R::exactly(0.0), R::exactly(1.0));
        Self { angles, sine: sine.narrowed(&possible), cosine: cosine.narrowed(&possible) }
    }

    /// tan(θ/2).
    pub(super) fn half_tangent(&self) -> Interval<R> {
        &self.sine / &self.cosine
    }

    /// sin(θ/2)ᵏ·cos(θ/2)ⁿ⁻ᵏ, for k from 0 to n.
    fn monomials(&self, degree: usize) -> InPairs<R> {
        let mut monomials = vec![Interval::whole(0); (degree + 1).next_multiple_of(2)];
        if degree == 0 {
            monomials[0] = Interval::whole(1);
            return monomials;
        }
        let mut sines = self.sine.clone();
        for monomial in &mut monomials[1..degree] {
            *monomial = sines.clone();
            sines = sines * &self.sine;
        }
        monomials[degree] = sines;
        let mut cosines = self.cosine.clone();
        for monomial in monomials[1..degree].iter_mut().rev() {
            *monomial = &*monomial * &cosines;
            cosines = cosines * &self.cosine;
        }
        monomials[0] = cosines;
        monomials
    }
}

/// An arc, made ready for the functions on a circle.
pub(super) struct Stretch<R> {
    pub(super) middle: Points<R>,
    pub(super) all: Points<R>,
    /// Holds θ less the angle at the middle.
    pub(super) step: Interval<R>,
}

impl<R: Real> Stretch<R> {
    /// It serves a curve on any other circle too, since the radius is in the curve's coefficients.
    pub(super) fn on_unit_circle(arc: &Arc<R>, work: &Work) -> Self {
        let centre = arc.middle();
        let step = arc.steps_from(&centre, work);
        let middle = Points::on_unit_circle(&centre, work);
        if step.is_zero() {
            return Self { all: middle.clone(), middle, step };
        }
        let half_step = &step * Interval::exactly(0.5);
        let half_angle = half_step.added_to(&(middle.sine.clone(), middle.cosine.clone()));
        Self { all: Points::new(arc.angles(work), half_angle), middle, step }
    }

    fn monomials(&self, degree: usize) -> Monomials<R> {
        let throughout = if self.step.is_zero() { None } else { Some(self.all.monomials(degree)) };
        Monomials { at_the_middle: self.middle.monomials(degree), throughout }
    }
}

/// Those of one degree on an arc.
struct Monomials<R> {
    at_the_middle: InPairs<R>,
    /// None if the arc is one point.
    throughout: Option<InPairs<R>>,
}

/// A form times e^(j·spin·θ/2).
struct CurveTerm<R> {
    spin: i64,
    /// Those of the term, of its derivative over j, and of its second derivative over j², each [`with_signs`].
    forms: [InPairs<R>; 3],
}

impl<R: Real> CurveTerm<R> {
    /// e^(j·spin·θ/2), unless that is 1.
    fn turn(&self, points: &Points<R>) -> Option<Complex<R>> {
        if self.spin == 0 { None } else { Some(Complex::turn(&(&points.angles * half_of(self.spin)))) }
    }

    /// The same for every angle of an arc, from that at its middle.
    fn spread(&self, turn: &Complex<R>, step: &Interval<R>) -> Complex<R> {
        let (sine, cosine) = (step * half_of(self.spin)).added_to(&(turn.im.clone(), turn.re.clone()));
        Complex::new(cosine, sine)
    }

    /// Adds the term's value and its first derivatives in θ to the sums.
    fn add_to(&self, sums: &mut [Complex<R>], monomials: &InPairs<R>, turn: Option<&Complex<R>>) {
        for (order, (sum, form)) in sums.iter_mut().zip(&self.forms).enumerate() {
            let mut value = value_of(form, monomials);
            if let Some(turn) = turn {
                value = value * turn;
            }
            // Each derivative brings a factor j.
            for _ in 0..order {
                value = Complex::new(-value.im, value.re);
            }
            *sum = if sum.is_zero() { value } else { &*sum + value };
        }
    }
}

/// A function on one circle.
pub(super) struct Curve<R> {
    /// That of every form.
    degree: usize,
    terms: Vec<CurveTerm<R>>,
    pub(super) cost: usize,
}

impl<R: Real> Curve<R> {
    /// The value and its first derivatives in θ.
    pub(super) fn derivatives<const COUNT: usize>(&self, points: &Points<R>) -> [Complex<R>; COUNT] {
        self.derivatives_by(&points.monomials(self.degree), points)
    }

    fn derivatives_by<const COUNT: usize>(
        &self,
        monomials: &InPairs<R>,
        points: &Points<R>,
    ) -> [Complex<R>; COUNT] {
        let mut sums = std::array::from_fn(|_| Complex::whole(0));
        for term in &self.terms {
            term.add_to(&mut sums, monomials, term.turn(points).as_ref());
        }
        sums
    }

    pub(super) fn at(&self, points: &Points<R>) -> Complex<R> {
        let [value] = self.derivatives(points);
        value
    }

    pub(super) fn over(&self, stretch: &Stretch<R>, work: &mut Work) -> Checked<Local<Complex<R>>> {
        self.over_by(&stretch.monomials(self.degree), stretch, work)
    }

    /// Proof: docs/theory/sampled.md#arcs.
    fn over_by(
        &self,
        monomials: &Monomials<R>,
        stretch: &Stretch<R>,
        work: &mut Work,
    ) -> Checked<Local<Complex<R>>> {
        work.spend(TERM_COST + self.cost)?;
        let Some(throughout) = &monomials.throughout else {
            let over: [_; 3] = self.derivatives_by(&monomials.at_the_middle, &stretch.middle);
            return Ok(Local { centre: [over[0].clone(), over[1].clone()], over });
        };
        let mut centre = std::array::from_fn(|_| Complex::whole(0));
        let mut over = std::array::from_fn(|_| Complex::whole(0));
        for term in &self.terms {
            let turn = term.turn(&stretch.middle);
            let turns = turn.as_ref().map(|turn| term.spread(turn, &stretch.step));
            term.add_to(&mut centre, &monomials.at_the_middle, turn.as_ref());
            term.add_to(&mut over, throughout, turns.as_ref());
        }
        Ok(Local { centre, over }.narrowed(&stretch.step))
    }
}

/// Two curves on the unit circle. They have one degree, and so share their monomials.
pub(super) struct Pair<R>([Curve<R>; 2]);

impl<R: Real> Pair<R> {
    /// Each has its function's size, whatever its direction is.
    pub(super) fn of_sizes([a, b]: [&Function<R>; 2]) -> Self {
        let degree = a.degree().max(b.degree());
        Self([a, b].map(|function| function.turned_back(function.spin(degree), degree, &Interval::whole(1))))
    }

    /// Both are turned by the same angle, which keeps their sizes and a·conj b.
    pub(super) fn turned_alike([a, b]: [&Function<R>; 2]) -> Self {
        let degree = a.degree().max(b.degree());
        Self([a, b].map(|function| function.turned_back(b.spin(degree), degree, &Interval::whole(1))))
    }

    pub(super) fn at(&self, arc: &Arc<R>, work: &Work) -> [Complex<R>; 2] {
        let [a, b] = &self.0;
        let points = Points::on_unit_circle(arc, work);
        let monomials = points.monomials(a.degree);
        let [of_a] = a.derivatives_by(&monomials, &points);
        let [of_b] = b.derivatives_by(&monomials, &points);
        [of_a, of_b]
    }

    pub(super) fn over(&self, stretch: &Stretch<R>, work: &mut Work) -> Checked<[Local<Complex<R>>; 2]> {
        let [a, b] = &self.0;
        let monomials = stretch.monomials(a.degree);
        Ok([a.over_by(&monomials, stretch, work)?, b.over_by(&monomials, stretch, work)?])
    }
}
