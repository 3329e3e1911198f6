//! δ on the axis, split into a part that the gains move and one that they do not, and the lines that follow.

use super::family::Family;
use super::half_plane::HalfPlane;
use super::lines::{HARD, Line, ONE_ROOT, PAIR_OF_ROOTS, chain_limits};
use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Part, Wave, Zeros, polynomial_zeros, zeros};
use crate::trusted::kernel::{Checked, Work, require};

/// g + jh: δ(jω) times the multiplier, turned so that the gains move only its real part.
pub(crate) struct Parts {
    /// g without the gains, then per unit of each gain.
    pub(super) real: Vec<Wave>,
    /// h.
    pub(super) imaginary: Wave,
    /// The part of the product that the gains move. If it is the imaginary one, the product was turned by −j,
    /// which makes g odd.
    pub(super) moved: Part,
    /// The even or odd factor of the carrier, at whose zeros on the axis no gain moves δ.
    mirror: Poly,
}

/// h of a product with the multiplier, given the part of it that the gains move.
pub(crate) fn unmoved_part(product: &Quasi, moved: Part) -> Wave {
    match moved {
        Part::Real => Wave::imaginary(product),
        // Im(−j·z) = −Re z
        Part::Imaginary => Wave::real(&-product),
    }
}

/// Whether a polynomial has only powers of s that show in this part.
fn shows_only_in(part: Part, poly: &Poly) -> bool {
    let mut coefficients = poly.coefficients().iter().enumerate();
    coefficients.all(|(power, coefficient)| Part::of_power(power) == part || coefficient.is_zero())
}

/// Whether a zero that is known to have this square can only be the one at `frequency`.
fn is_only_match<R: Real>(frequency: &Interval<R>, square: &Interval<R>, zeros: &Zeros<R>) -> bool {
    let fits = |omega: &Interval<R>| omega.square().meets(square);
    fits(frequency) && zeros.list.iter().filter(|(other, _)| fits(other)).count() == 1
}

impl Parts {
    /// Proves that the gains, at most two, move just one part.
    ///
    /// Proof: docs/theory/sets.md#the-lines.
    pub(crate) fn of(family: &Family) -> Checked<Self> {
        let (multiplier, mirror) = family.multiplier();
        let shape_degree = family.shapes.first().map_or(0, Poly::degree);
        let shapes_agree =
            family.shapes.iter().all(|shape| shows_only_in(Part::of_power(shape_degree), shape));
        require(family.shapes.len() <= 2 && shapes_agree, "the gains move both parts of δ")?;

        // A gain multiplies shape·mirror·|multiplier|².
        let moved = Part::of_power(shape_degree + mirror.degree());
        let base = &family.base * &multiplier;
        let mut real = vec![Wave::new(&base, moved)];
        for direction in &family.directions() {
            real.push(Wave::new(&(direction * &multiplier), moved));
        }
        Ok(Self { real, imaginary: unmoved_part(&base, moved), moved, mirror })
    }

    /// The same parts with another imaginary one.
    pub(super) fn with_imaginary(&self, imaginary: Wave) -> Self {
        Self { real: self.real.clone(), imaginary, moved: self.moved, mirror: self.mirror.clone() }
    }

    /// Every line of the family up to a frequency, ascending, and then those at infinity.
    ///
    /// Proof: docs/theory/sets.md#the-lines.
    pub(super) fn lines<R: Real>(
        &self,
        family: &Family,
        up_to: &R,
        work: &mut Work,
    ) -> Checked<Vec<Line<R>>> {
        let (mut lines, zeros) = self.crossing_lines(up_to, work)?;
        if family.delay().is_zero() {
            lines.extend(self.line_at_infinity(self.imaginary.function().degree(), zeros.last(), work));
        }
        for limit in chain_limits(family)? {
            lines.push(Line::exact(limit, 1, HARD, work));
        }
        Ok(lines)
    }

    /// The line of a root at 0, given the sign of h just above 0.
    pub(super) fn line_at_zero<R: Real>(&self, sign: i32, work: &Work) -> Option<Line<R>> {
        match self.moved {
            Part::Real => {
                let line = Line::exact(self.real.iter().map(Wave::at_zero), sign, ONE_ROOT, work);
                Some(Line { frequency: Some(Interval::whole(0)), ..line })
            }
            // An odd g vanishes at 0 for all gains.
            Part::Imaginary => None,
        }
    }

    /// Without a delay: the line where δ loses its leading term, given the degree of h and its sign at
    /// high frequency.
    pub(super) fn line_at_infinity<R: Real>(
        &self,
        imaginary_degree: usize,
        last_sign: i32,
        work: &Work,
    ) -> Option<Line<R>> {
        let real_degree = self.real.iter().map(|wave| wave.function().degree()).max()?;
        if real_degree < imaginary_degree {
            return None;
        }
        let in_squares: Vec<_> = self.real.iter().map(Wave::polynomial).collect::<Option<_>>()?;
        let leads = in_squares.iter().map(|poly| poly.coefficient(real_degree / 2));
        Some(Line::exact(leads, -last_sign, ONE_ROOT, work))
    }

    /// The lines of the roots at frequencies up to `up_to`, and the zeros of h that they come from.
    pub(super) fn crossing_lines<R: Real>(
        &self,
        up_to: &R,
        work: &mut Work,
    ) -> Checked<(Vec<Line<R>>, Zeros<R>)> {
        let found = zeros(&self.imaginary, up_to, work)?;
        let real: Vec<_> = self.real.iter().map(|wave| wave.enclosed::<R>(work)).collect();
        let mut lines = Vec::from_iter(self.line_at_zero(found.first, work));
        let unmoved_squares = self.unmoved_squares::<R>(work)?;

        let mut before = found.first;
        for (frequency, after) in &found.list {
            work.spend(3 * real[0].curve.cost)?;
            // At a zero of the carrier, the gains' coefficients are left exactly zero.
            let is_unmoved = unmoved_squares.iter().any(|square| is_only_match(frequency, square, &found));
            let waves = if is_unmoved { &real[..1] } else { &real[..] };
            let holds = HalfPlane::new(waves.iter().map(|wave| wave.value(frequency))).signed(*after);
            let weight = if *after == before { 0 } else { PAIR_OF_ROOTS };
            lines.push(Line { holds, weight, frequency: Some(frequency.clone()), sign: *after, exact: None });
            before = *after;
        }
        Ok((lines, found))
    }

    /// Without a delay: the squares of the frequencies at which h and the carrier both vanish.
    fn unmoved_squares<R: Real>(&self, work: &mut Work) -> Checked<Vec<Interval<R>>> {
        let (of_the_carrier, _) = self.mirror.lowered(self.mirror.order_at_zero()).on_axis();
        if of_the_carrier.degree() == 0 {
            return Ok(Vec::new());
        }
        let Some(imaginary) = self.imaginary.polynomial() else { return Ok(Vec::new()) };
        let shared = imaginary.common_divisor(&of_the_carrier);
        Ok(polynomial_zeros::<R>(&shared, work)?.into_places())
    }
}
