//! What must hold on one cell of plants and frequencies.

use super::jet::Jet;
use super::sweep::Cut;
use crate::trusted::arithmetic::{Complex, Interval, Ring};

/// A claim about the jets of one or two functions.
pub(super) enum Condition {
    /// The one function is not zero.
    NotZero,
    /// |A| < bound·|A + B|, for the two functions A and B.
    Below(Interval<f64>),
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
            Condition::Below(bound) => {
                // M²·|A + B|² − |A|², multiplied out so that what its two sides share cancels first.
                let square = bound.square();
                let own = jets[0].along(&jets[0]).scaled(&(&square - Interval::whole(1)));
                let rest = jets[0].scaled(&Interval::whole(2)).plus(&east, &jets[1]).along(&jets[1]);
                let room = own.plus(&east.scaled(&square), &rest);
                if room.centre.re.is_negative() {
                    return Cut::Fails;
                }
                (room.leans(&east) || stays_below(&jets[0], &jets[1], bound), room)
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

/// Whether |A| < M·|A + B| throughout, by their components along their values at the centre.
///
/// For turns u and v, |A + B| ≥ Re(u·(A + B)), and |A| ≤ x + y²/(2x) where v·A = x + jy and x > 0.
/// The part of that which is linear is one jet, in which the slopes of A largely cancel.
fn stays_below(a: &Jet, b: &Jet, bound: &Interval<f64>) -> bool {
    let turn_back = |centre: Complex<f64>| centre.conjugate().scaled(&(Interval::whole(1) / centre.size()));
    let u = turn_back((&a.centre + &b.centre).centre()).scaled(bound);
    let v = turn_back(a.centre.centre());
    let east = Complex::whole(1);
    let turned = a.times(&v).range();
    if !turned.re.is_positive() {
        let least = a.times(&u).plus(&u, b).range().re;
        return turned.size().is_below(&least);
    }
    let mut linear = a.times(&(&u - &v)).plus(&u, b);
    linear.centre.re = &linear.centre.re - turned.im.square() / (turned.re * Interval::whole(2));
    linear.leans(&east)
}
