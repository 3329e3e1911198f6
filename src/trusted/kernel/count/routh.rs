//! The root count of a polynomial.

use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Interval, Real};

/// The unstable roots of a polynomial, if Routh's first column has no zero. Then none is on the axis.
///
/// Proof: docs/theory/counting.md#rouths-table.
pub(crate) fn routh<R: Real>(p: &Poly<Interval<R>>) -> Option<i64> {
    // Two rows of the table, interleaved as p = A + B, where A has the leading term and B the other parity.
    let mut rows = p.coefficients().to_vec();
    let mut last_sign = rows.last()?.sign()?;
    let mut changes = 0;
    while let [lower @ .., lead_of_b, lead_of_a] = &mut rows[..] {
        let sign = lead_of_b.sign()?;
        if sign != last_sign {
            changes += 1;
        }
        last_sign = sign;

        // A becomes A − c·s·B, where c cancels the leading term.
        let ratio = &*lead_of_a / &*lead_of_b;
        for pair in lower.rchunks_exact_mut(2) {
            pair[1] = &pair[1] - &ratio * &pair[0];
        }
        rows.pop();
    }
    Some(changes)
}
