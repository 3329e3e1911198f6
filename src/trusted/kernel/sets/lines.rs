//! The lines in the plane of the gains on which δ has a root on the axis, or at infinity.

use super::family::Family;
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, Zeros, polynomial_zeros, zeros};
use crate::trusted::kernel::count::size;
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// The weight of a line beyond which nothing is stable, or nothing is asked.
pub(crate) const HARD: i64 = 1 << 40;

/// The open half-plane c + a·x + b·y > 0, as enclosures of `[c, a, b]`. With one gain, b is zero.
#[derive(Clone, Debug)]
pub(crate) struct HalfPlane<R>(pub(crate) [Interval<R>; 3]);

impl<R: Real> HalfPlane<R> {
    pub(crate) fn new(parts: impl IntoIterator<Item = Interval<R>>) -> Self {
        let mut parts = parts.into_iter();
        Self(std::array::from_fn(|_| parts.next().unwrap_or_else(|| Interval::whole(0))))
    }

    pub(crate) fn at(&self, point: &[Interval<R>]) -> Interval<R> {
        self.0[1..].iter().zip(point).fold(self.0[0].clone(), |sum, (slope, gain)| sum + slope * gain)
    }

    /// The half-plane itself for a positive sign, else the one across its line.
    pub(crate) fn signed(&self, sign: i32) -> Self {
        Self::new(self.0.iter().map(|part| part.signed(sign)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Line<R> {
    /// The side on which the line holds. On the other it is violated.
    pub(crate) holds: HalfPlane<R>,
    /// How many more roots are unstable where it is violated.
    pub(crate) weight: i64,
    /// The frequency of the root on the line, unless it is at infinity.
    pub(crate) frequency: Option<Interval<R>>,
    /// The sign of the real part where the line holds.
    pub(crate) sign: i32,
    /// The coefficients of `holds`, where they are exact.
    pub(crate) exact: Option<Vec<Number>>,
}

impl<R: Real> Line<R> {
    /// The line itself for a positive sign, else the one that holds where this one is violated.
    pub(super) fn signed(&self, sign: i32) -> Self {
        let exact =
            self.exact.as_ref().map(|parts| parts.iter().map(|part| part * Number::whole(sign)).collect());
        Self { holds: self.holds.signed(sign), sign: self.sign * sign, exact, ..self.clone() }
    }

    /// The line that holds where the affine function with these coefficients has this sign.
    pub(crate) fn exact(
        parts: impl IntoIterator<Item = Number>,
        sign: i32,
        weight: i64,
        work: &Work,
    ) -> Self {
        let parts: Vec<_> = parts.into_iter().map(|part| part * Number::whole(sign)).collect();
        let holds = HalfPlane::new(parts.iter().map(|part| work.number(part)));
        Self { holds, weight, frequency: None, sign, exact: Some(parts) }
    }
}

/// δ(jω) times the multiplier, turned so that the gains move only its real part.
pub(crate) struct Parts {
    /// The real part without the gains, then per unit of each gain.
    pub(crate) real: Vec<Wave>,
    pub(crate) imaginary: Wave,
    /// Whether it was turned by a right angle, which makes the real part odd.
    pub(crate) odd: bool,
    /// The even or odd factor of the carrier, at whose zeros on the axis no gain moves δ.
    mirror: Poly,
}

impl Parts {
    pub(crate) fn of(family: &Family) -> Checked<Self> {
        let (multiplier, mirror) = family.multiplier();
        let parity = family.shapes.first().map_or(0, |shape| shape.degree() % 2);
        let pure =
            |shape: &Poly| shape.coefficients().iter().skip(1 - parity).step_by(2).all(Number::is_zero);
        require(
            family.shapes.len() <= 2 && family.shapes.iter().all(pure),
            "the gains move both parts of δ",
        )?;
        let odd = (parity + mirror.degree()) % 2 == 1;
        let products: Vec<Quasi> =
            [family.base.clone()].iter().chain(&family.directions()).map(|f| f * &multiplier).collect();
        let real = products.iter().map(|product| Wave::new(product, odd)).collect();
        Ok(Self { real, imaginary: Self::imaginary_part(&products[0], odd), odd, mirror })
    }

    pub(crate) fn imaginary_part(product: &Quasi, odd: bool) -> Wave {
        if odd { Wave::real(&-product) } else { Wave::new(product, true) }
    }

    /// The line of a root at 0, given the sign of the imaginary part just above 0.
    pub(crate) fn line_at_zero<R: Real>(&self, sign: i32, work: &Work) -> Option<Line<R>> {
        let line = || Line::exact(self.real.iter().map(Wave::at_zero), sign, 1, work);
        (!self.odd).then(|| Line { frequency: Some(Interval::whole(0)), ..line() })
    }

    /// Without a delay: the line where δ loses its leading term, given the degree of the imaginary part
    /// and its sign at high frequency.
    pub(crate) fn line_at_infinity<R: Real>(&self, imaginary: (usize, i32), work: &Work) -> Option<Line<R>> {
        let degree = self.real.iter().map(|wave| wave.function().degree()).max()?;
        let polys: Vec<_> = self.real.iter().map(Wave::polynomial).collect::<Option<_>>()?;
        let leads = polys.iter().map(|poly| poly.coefficient(degree / 2));
        (degree >= imaginary.0).then(|| Line::exact(leads, -imaginary.1, 1, work))
    }

    /// Without a delay: the squares of the frequencies at which the imaginary part and the carrier both
    /// vanish. The line of such a frequency does not depend on the gains.
    fn unmoved_squares<R: Real>(&self, work: &mut Work) -> Checked<Vec<Interval<R>>> {
        let (of_the_carrier, _) = self.mirror.lowered(self.mirror.order_at_zero()).on_axis();
        let Some(imaginary) = self.imaginary.polynomial().filter(|_| of_the_carrier.degree() > 0) else {
            return Ok(Vec::new());
        };
        let shared = polynomial_zeros::<R>(&imaginary.common_divisor(&of_the_carrier), work)?;
        Ok(shared.list.into_iter().map(|(square, _)| square).collect())
    }

    /// The same parts with another imaginary one.
    pub(super) fn with_imaginary(&self, imaginary: Wave) -> Self {
        Self { real: self.real.clone(), imaginary, odd: self.odd, mirror: self.mirror.clone() }
    }

    /// The lines of the roots at frequencies up to `up_to`, and the zeros that they come from.
    pub(crate) fn crossing_lines<R: Real>(
        &self,
        up_to: &R,
        work: &mut Work,
    ) -> Checked<(Vec<Line<R>>, Zeros<R>)> {
        let found = zeros(&self.imaginary, up_to, work)?;
        let real: Vec<_> = self.real.iter().map(|wave| wave.enclosed::<R>(work)).collect();
        let mut lines = Vec::from_iter(self.line_at_zero(found.first, work));
        let unmoved = self.unmoved_squares::<R>(work)?;
        let mut before = found.first;
        for (frequency, after) in &found.list {
            work.spend(3 * real[0].curve.cost)?;
            let is_this = |square: &Interval<R>| {
                let mut meeting = found.list.iter().filter(|(other, _)| other.square().meets(square));
                frequency.square().meets(square) && meeting.nth(1).is_none()
            };
            let parts = if unmoved.iter().any(is_this) { &real[..1] } else { &real[..] };
            let holds = HalfPlane::new(parts.iter().map(|wave| wave.value(frequency))).signed(*after);
            let weight = if *after == before { 0 } else { 2 };
            lines.push(Line { holds, weight, frequency: Some(frequency.clone()), sign: *after, exact: None });
            before = *after;
        }
        Ok((lines, found))
    }
}

/// With a delay: the pair of affine functions of the gains that are positive exactly where the
/// undelayed leading coefficient outweighs the delayed one. There are none if the gains do not matter.
pub(crate) fn chain_limits(family: &Family) -> Checked<Vec<Vec<Number>>> {
    let delay = family.delay();
    let lead = |f: &Quasi| f.part(&delay).coefficient(family.degree);
    let slopes: Vec<_> = family.directions().iter().map(lead).collect();
    if delay.is_zero() || slopes.iter().all(Number::is_zero) {
        return Ok(Vec::new());
    }
    let limit = size(&family.base.part(&Number::ZERO).lead())?;
    let side = |sign: Number| {
        [&limit + lead(&family.base) * &sign].into_iter().chain(slopes.iter().map(|x| x * &sign)).collect()
    };
    Ok(vec![side(Number::ONE), side(-Number::ONE)])
}

/// Every line up to a frequency, ascending, and then those at infinity.
pub(crate) fn lines<R: Real>(
    family: &Family,
    parts: &Parts,
    up_to: &R,
    work: &mut Work,
) -> Checked<Vec<Line<R>>> {
    let (mut lines, zeros) = parts.crossing_lines(up_to, work)?;
    lines.extend(
        parts
            .line_at_infinity((parts.imaginary.function().degree(), zeros.last()), work)
            .filter(|_| family.delay().is_zero()),
    );
    lines.extend(chain_limits(family)?.into_iter().map(|limit| Line::exact(limit, 1, HARD, work)));
    Ok(lines)
}

/// The total weight of the lines that a point violates. It must lie on none.
pub(crate) fn violated<R: Real>(lines: &[Line<R>], point: &[Interval<R>]) -> Checked<i64> {
    lines.iter().try_fold(0, |sum, line| match line.holds.at(point).sign() {
        Some(sign) => Ok(sum + if sign < 0 { line.weight } else { 0 }),
        None => Err(Failure::Precision("on which side of a line a point lies")),
    })
}
