//! What must hold on one cell of plants and frequencies.

use super::jet::Jet;
use super::sweep::Cut;
use crate::kernel::{Complex, Interval};
use crate::model::Ring;

/// A claim about the jets of one or two functions.
pub(super) enum Condition {
    /// The one function is not zero.
    NotZero,
    /// The first function is larger in size than the second.
    Larger,
    /// Wherever the denominator and the numerator are equal in size, their quotient's real part is
    /// above minus this cosine. Without one, they are never equal.
    Clear(Option<Interval<f64>>),
}

impl Condition {
    pub(super) fn test(&self, jets: &[Jet]) -> Cut {
        let (west, east) = (Complex::whole(-1), Complex::whole(1));
        let north = Complex::new(Interval::whole(0), Interval::whole(1));
        let excess = || jets[0].along(&jets[0]).plus(&west, &jets[1].along(&jets[1]));
        let (holds, tested) = match self {
            Condition::NotZero => {
                (jets[0].directions().any(|direction| jets[0].leans(&direction)), jets[0].clone())
            }
            Condition::Larger => {
                let excess = excess();
                if excess.centre.re.is_negative() {
                    return Cut::Fails;
                }
                (excess.leans(&east), excess)
            }
            Condition::Clear(None) => {
                let excess = excess();
                (excess.leans(&east) || excess.leans(&west), excess)
            }
            Condition::Clear(Some(cosine)) => {
                let room = jets[0].along(&jets[1]).plus(&east.scaled(cosine), &jets[0].along(&jets[0]));
                // excess + j·room must avoid the ray that runs down from 0.
                let both = excess().plus(&north, &room);
                let upward = both.directions().filter(|direction| direction.im.is_positive());
                let holds =
                    [east, west, north].into_iter().chain(upward).any(|direction| both.leans(&direction));
                (holds, both)
            }
        };
        let spread = |axis: &usize| tested.slopes[*axis].squared_size().high;
        let widest = || (0..tested.slopes.len()).max_by(|a, b| spread(a).total_cmp(&spread(b)));
        if holds { Cut::Done } else { widest().map_or(Cut::Fails, Cut::Along) }
    }
}
