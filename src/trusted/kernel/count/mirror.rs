//! Even and odd polynomials, whose roots mirror each other in the axis.

use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::axis::simple_zeros;
use crate::trusted::kernel::{Checked, Failure, Work};

/// The roots of an even or odd polynomial that lie on the axis, with multiplicity.
///
/// Proof: docs/theory/counting.md#mirror-factor.
pub(crate) fn roots_on_axis<R: Real>(mirror: &Poly, work: &mut Work) -> Checked<usize> {
    // m(jω) = (jω)ᵏ·r(ω²) has k roots at 0, and two for each positive zero of r.
    let mut roots = mirror.order_at_zero();
    let (mut rest, _) = mirror.lowered(roots).on_axis();

    // Each round counts every zero of r once, and lowers its multiplicity by one.
    while rest.degree() > 0 {
        let repeated = rest.common_divisor(&rest.derivative());
        let Some(simple) = rest.quotient(&repeated) else {
            return Err(Failure::Precision("the multiplicity of a root on the axis"));
        };
        let (_, squares) = simple_zeros(&work.poly::<R>(&simple), work)?;
        roots += 2 * squares.len();
        rest = repeated;
    }
    Ok(roots)
}
