//! Where a chain of roots lies, for messages and guesses. No proof rests on it.

use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::count::by_delay;

/// Roughly the real part that a chain of roots approaches, at its worst under small changes of the delays.
pub(crate) fn chain_abscissa<R: Real>(delta: &Quasi, work: &Work) -> Option<Interval<R>> {
    let Response(terms) = Response::<R>::new(&by_delay(delta).ok()?, work);
    let ((_, principal), delayed) = terms.split_first()?;
    let rivals = delayed.iter().filter(|(_, poly)| poly.degree() == principal.degree());
    let rivals: Vec<_> =
        rivals.map(|(delay, poly)| (delay, (poly.lead() / principal.lead()).abs())).collect();
    let outweighed = |x: &Interval<R>| {
        rivals
            .iter()
            .fold(Interval::whole(-1), |sum, (delay, size)| {
                sum + size * (-(*delay * x)).exp().min(&Interval::exactly(1e300))
            })
            .middle()
            .is_positive()
    };
    let reach = Interval::whole(5000) / rivals.first()?.0;
    let mut range = reach.either_sign();
    for _ in 0..work.bits.min(400) + 30 {
        let middle = range.centre();
        range = if outweighed(&middle) {
            Interval::new(middle.low, range.high)
        } else {
            Interval::new(range.low, middle.high)
        };
    }
    Some(range.centre())
}
