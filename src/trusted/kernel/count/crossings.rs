//! The root count for one delay, from the frequencies at which roots cross the axis as it grows.

use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::axis::simple_zeros;
use crate::trusted::kernel::{Checked, Failure, Work};

/// A pair of roots lies at ±j·frequency whenever frequency·delay is the angle plus whole turns.
pub(crate) struct Crossing<R> {
    pub(crate) frequency: Interval<R>,
    /// Strictly between 0 and 2π.
    pub(crate) angle: Interval<R>,
    /// 1 if the pair moves right as the delay grows, −1 if left.
    pub(crate) direction: i32,
}

/// Encloses p(jω).
pub(crate) fn on_axis<R: Real>(p: &Poly<Interval<R>>, omega: &Interval<R>) -> Complex<R> {
    // Horner's rule, with (x + jy)·jω + c = (c − y·ω) + j·x·ω.
    let mut sum = Complex::<R>::whole(0);
    for coefficient in p.coefficients().iter().rev() {
        sum = Complex::new(coefficient - sum.im * omega, sum.re * omega);
    }
    sum
}

/// Every crossing of P + Q·e^(−τs). It fails if one is tangential or lies at τ = 0.
///
/// Proof: docs/theory/counting.md#crossings.
pub(crate) fn crossings<R: Real>(
    p: &Poly<Interval<R>>,
    q: &Poly<Interval<R>>,
    work: &mut Work,
) -> Checked<Vec<Crossing<R>>> {
    // W(ω²) = |P(jω)|² − |Q(jω)|².
    let excess = p.squared_size() - q.squared_size();
    let (mut sign_of_excess, squares) = simple_zeros(&excess, work)?;
    let mut found = Vec::with_capacity(squares.len());
    for square in squares {
        // The direction is the sign of W just above the zero, and a simple zero changes that sign.
        sign_of_excess = -sign_of_excess;

        // θ = π + arg(Q(jω)·P(−jω)).
        let frequency = square.root(2);
        let product = on_axis(q, &frequency) * on_axis(p, &frequency).conjugate();
        let Some(phase) = product.argument() else {
            return Err(Failure::Precision("whether a root lies on the axis without the delay"));
        };
        found.push(Crossing { frequency, angle: phase + R::pi(work.bits), direction: sign_of_excess });
    }
    Ok(found)
}

/// How many more roots are unstable at this delay than without one. No root lies on the axis there.
///
/// Proof: docs/theory/counting.md#crossings.
pub(crate) fn gained<R: Real>(crossings: &[Crossing<R>], delay: &Interval<R>, work: &Work) -> Checked<i64> {
    // 2·Σ d·⌈(ωL − θ)/2π⌉.
    let mut roots = 0;
    for Crossing { frequency, angle, direction } in crossings {
        let full_turn = R::pi(work.bits) * Interval::whole(2);
        let turns = (frequency * delay - angle) / full_turn;
        let passed = turns.ceiling().ok_or(Failure::Precision("whether a root lies on the axis"))?;
        roots += 2 * i64::from(*direction) * passed;
    }
    Ok(roots)
}
