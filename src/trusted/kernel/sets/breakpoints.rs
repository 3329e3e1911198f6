//! The frequencies between which K(ω) = −q₁/q₂ is monotonic.

use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, zeros};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The imaginary part h = q₁ + kp·q₂.
pub(super) struct ImaginaryPart {
    /// q₁ and q₂.
    pub(super) waves: [Wave; 2],
    /// ±(q₁′q₂ − q₁q₂′), which vanishes where the slope of K does.
    pub(super) slope: Wave,
}

/// 0, an extremum or a pole of K, or infinity.
pub(crate) struct Breakpoint<R> {
    pub(super) at: Interval<R>,
    /// A positive multiple of q₁ and q₂ there, or in the limit.
    pub(crate) parts: [Interval<R>; 2],
}

impl<R: Real> Breakpoint<R> {
    /// The sign of h, if it is the same throughout the slab.
    pub(crate) fn sign(&self, slab: &Interval<R>) -> Option<i32> {
        let [q1, q2] = &self.parts;
        (q1 + q2 * slab).sign()
    }

    /// The same for the kp other than 0 of a slab that ends at 0, which all have this sign.
    pub(super) fn sign_beside_zero(&self, slab: &Interval<R>, sign_of_kp: i32) -> Option<i32> {
        let [q1, q2] = &self.parts;
        if q1.is_zero() { q2.signed(sign_of_kp).sign() } else { self.sign(slab) }
    }

    /// Whether K is exactly 0 here.
    pub(super) fn is_at_kp_zero(&self) -> bool {
        let [q1, _] = &self.parts;
        q1.is_zero()
    }
}

/// The breakpoints, ascending and apart: up to `up_to`, or all of them without a delay. The first is 0.
///
/// Proof: docs/theory/kp-range.md#branches.
pub(super) fn breakpoints<R: Real>(
    h: &ImaginaryPart,
    up_to: &R,
    work: &mut Work,
) -> Checked<Vec<Breakpoint<R>>> {
    let [q1, q2] = &h.waves;
    let enclosed_q1 = q1.enclosed::<R>(work);
    let enclosed_q2 = q2.enclosed::<R>(work);

    let deflated = Wave::deflated(&h.waves);
    let parts = [&deflated[0], &deflated[1]].map(|wave| work.number(&wave.at_zero()));
    let mut all = vec![Breakpoint { at: Interval::whole(0), parts }];

    let poles = zeros(q2, up_to, work)?;
    if h.slope.is_zero() {
        // K is constant, so it has no branches.
        return Ok(all);
    }
    for (at, _) in poles.list {
        let parts = [enclosed_q1.value(&at), Interval::whole(0)];
        all.push(Breakpoint { at, parts });
    }
    let extrema = zeros(&h.slope, up_to, work)?;
    for (at, _) in extrema.list {
        let parts = [enclosed_q1.value(&at), enclosed_q2.value(&at)];
        all.push(Breakpoint { at, parts });
    }
    all.sort_by(|a, b| a.at.order(&b.at));

    if let [Some(q1), Some(q2)] = [q1.polynomial(), q2.polynomial()] {
        let degree = q1.degree().max(q2.degree());
        let parts = [q1, q2].map(|poly| work.number(&poly.coefficient(degree)));
        all.push(Breakpoint { at: Interval::exactly(f64::INFINITY), parts });
    }
    if !all.windows(2).all(|pair| pair[0].at.is_below(&pair[1].at)) {
        return Err(Failure::Precision("the order of the extrema in frequency"));
    }
    Ok(all)
}
