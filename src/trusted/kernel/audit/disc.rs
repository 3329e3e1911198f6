//! How many roots a disc holds.

use serde::{Deserialize, Serialize};

use super::response::Response;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Disc {
    pub(crate) re: Decimal,
    pub(crate) im: Decimal,
    pub(crate) radius: Decimal,
    pub(crate) multiplicity: u16,
}

impl Disc {
    /// The roots that it claims, with those of its mirror image if its centre is not real.
    pub(super) fn roots_with_conjugates(&self) -> i64 {
        let roots = i64::from(self.multiplicity);
        if *self.im.rational() == 0 { roots } else { 2 * roots }
    }
}

/// The square that holds a disc.
pub(super) fn square_around<R: Real>(centre: &Complex<R>, radius: &Interval<R>) -> Complex<R> {
    centre + Complex::new(radius.either_sign(), radius.either_sign())
}

/// Proves by Rouché's theorem that a disc holds exactly `multiplicity` roots: on its rim, that term of
/// the Taylor series outweighs the lower ones and the remainder. `derivatives` starts with the function.
///
/// Proof: docs/theory/roots.md#discs.
pub(crate) fn rouche<R: Real>(
    derivatives: &[Response<R>],
    centre: &Complex<R>,
    radius: &Interval<R>,
    multiplicity: usize,
) -> Checked<()> {
    let square = square_around(centre, radius);

    // excess = tₘ − Σ over k ≠ m of tₖ, where tₖ = |δ⁽ᵏ⁾|·rᵏ/k! for k from 0 to m + 1.
    let mut excess = Interval::whole(0);
    let mut scale = Interval::whole(1);
    for (order, derivative) in derivatives[..multiplicity + 2].iter().enumerate() {
        let is_remainder = order > multiplicity;
        let place = if is_remainder { &square } else { centre };
        let term = derivative.at(place).size() * &scale;
        excess = if order == multiplicity { excess + term } else { excess - term };
        scale = scale * radius / Interval::whole(order as i32 + 1);
    }
    if radius.is_positive() && excess.is_positive() {
        Ok(())
    } else {
        Err(Failure::Precision("how many roots a disc holds"))
    }
}
