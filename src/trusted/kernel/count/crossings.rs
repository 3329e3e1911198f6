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

pub(crate) fn on_axis<R: Real>(p: &Poly<Interval<R>>, omega: &Interval<R>) -> Complex<R> {
    let step = |sum: Complex<R>, c: &Interval<R>| Complex::new(c - sum.im * omega, sum.re * omega);
    p.coefficients().iter().rev().fold(Complex::whole(0), step)
}

/// Every crossing of P + Q·e^(−τs), unless one is tangential or lies at τ = 0.
pub(crate) fn crossings<R: Real>(
    p: &Poly<Interval<R>>,
    q: &Poly<Interval<R>>,
    work: &mut Work,
) -> Checked<Vec<Crossing<R>>> {
    let (first, squares) = simple_zeros(&(p.squared_size() - q.squared_size()), work)?;
    let crossing = |(square, direction): (Interval<R>, i32)| {
        let frequency = square.root(2);
        let gain = on_axis(q, &frequency) * on_axis(p, &frequency).conjugate();
        let phase =
            gain.argument().ok_or(Failure::Precision("whether a root lies on the axis without the delay"))?;
        Ok(Crossing { frequency, angle: phase + R::pi(work.bits), direction })
    };
    squares.into_iter().zip([-first, first].into_iter().cycle()).map(crossing).collect()
}

/// How many more roots are unstable at this delay than without one. No root lies on the axis there.
pub(crate) fn gained<R: Real>(crossings: &[Crossing<R>], delay: &Interval<R>, work: &Work) -> Checked<i64> {
    crossings.iter().try_fold(0, |sum, Crossing { frequency, angle, direction }| {
        let turns = (frequency * delay - angle) / (R::pi(work.bits) * Interval::whole(2));
        let passed = turns.ceiling().ok_or(Failure::Precision("whether a root lies on the axis"))?;
        Ok(sum + 2 * i64::from(*direction) * passed)
    })
}

/// The unstable roots of a polynomial, if Routh's first column has no zero. Then none is on the axis.
pub(crate) fn routh<R: Real>(p: &Poly<Interval<R>>) -> Option<i64> {
    let mut table = p.coefficients().to_vec();
    let (mut last, mut changes) = (table.last()?.sign()?, 0);
    while let [lower @ .., pivot, top] = &mut table[..] {
        let sign = pivot.sign()?;
        (last, changes) = (sign, changes + i64::from(sign != last));
        let ratio = &*top / &*pivot;
        for pair in lower.rchunks_exact_mut(2) {
            pair[1] = &pair[1] - &ratio * &pair[0];
        }
        table.pop();
    }
    Some(changes)
}
