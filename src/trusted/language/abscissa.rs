//! Where a chain of roots lies, for messages and guesses. No proof rests on it.

use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::count::by_delay;

/// The search covers this over the shortest delay, on either side of 0: e⁵⁰⁰⁰ outweighs any written number.
const REACH: i32 = 5000;
/// Exponentials are capped here, so that doubles do not overflow.
const LARGEST_EXPONENTIAL: f64 = 1e300;
/// One halving for each bit of precision, up to this many.
const MOST_BITS: u32 = 400;
/// These make up for the width of the first range.
const EXTRA_HALVINGS: u32 = 30;

/// A delayed term of the highest degree.
struct Rival<'a, R> {
    delay: &'a Interval<R>,
    /// The size of its leading coefficient over that of the principal term.
    size: Interval<R>,
}

/// Roughly the real part that a chain of roots approaches, at its worst under small changes of the delays.
pub(crate) fn chain_abscissa<R: Real>(delta: &Quasi, work: &Work) -> Option<Interval<R>> {
    let sorted = by_delay(delta).ok()?;
    let Response(terms) = Response::<R>::new(&sorted, work);
    let ((_, principal), delayed) = terms.split_first()?;
    let mut rivals = Vec::new();
    for (delay, poly) in delayed {
        if poly.degree() == principal.degree() {
            rivals.push(Rival { delay, size: (poly.lead() / principal.lead()).abs() });
        }
    }
    // The excess falls as x grows, so bisection finds its zero.
    let reach = Interval::whole(REACH) / rivals.first()?.delay;
    let mut range = reach.either_sign();
    for _ in 0..work.bits.min(MOST_BITS) + EXTRA_HALVINGS {
        let middle = range.centre();
        range = if excess(&rivals, &middle).middle().is_positive() {
            Interval::new(middle.low, range.high)
        } else {
            Interval::new(range.low, middle.high)
        };
    }
    Some(range.centre())
}

/// Σ size·e^(−delay·x) − 1.
fn excess<R: Real>(rivals: &[Rival<R>], x: &Interval<R>) -> Interval<R> {
    let mut sum = Interval::whole(-1);
    for rival in rivals {
        let exponential = (-(rival.delay * x)).exp().min(&Interval::exactly(LARGEST_EXPONENTIAL));
        sum = sum + &rival.size * exponential;
    }
    sum
}
