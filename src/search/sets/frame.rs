//! Choosing the anchor and the tail frequency.

use crate::search::rough::tail;
use crate::search::scale::Scale;
use crate::trusted::algebra::{Decimal, Number, Quasi, Rounding};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::Curve;
use crate::trusted::kernel::sets::{Arrangement, Family, Frame, chain_limits};
use crate::trusted::kernel::{Checked, Failure, Work};

/// Odd shares of a gain's natural size, to try in turn until the anchor is on no line.
const SHARES: [f64; 4] = [0.137, -0.0713, 0.003_19, 0.431];

/// The frequency at which searches over a family start.
pub(crate) fn pace<R: Real>(family: &Family, work: &Work) -> R {
    Scale::of(&[&family.base, &family.carrier]).frequency(work)
}

/// For each gain, a size at which it starts to matter.
pub(crate) fn natural_sizes<R: Real>(family: &Family, work: &Work) -> Vec<Interval<R>> {
    let scale = Scale::of(&[&family.base, &family.carrier]);
    if family.delay().is_zero() {
        return family.directions().iter().map(|moved| scale.gain(&family.base, moved, work)).collect();
    }
    // Over its first turns a delay brings any phase, so the least ratio there is about where stability ends.
    let base = Curve::<R>::new(&family.base, work);
    let size = |direction: &Quasi| {
        let direction = Curve::<R>::new(direction, work);
        let ratios = (0..6).map(|octave| {
            let omega = Interval::point(&scale.frequency::<R>(work).scaled(octave));
            let ([fixed], [moved]) = (base.at(&omega), direction.at(&omega));
            (fixed.size() / moved.size()).centre()
        });
        ratios.filter(Interval::is_positive).reduce(|a, b| a.min(&b)).unwrap_or_else(|| Interval::whole(1))
    };
    family.directions().iter().map(size).collect()
}

/// Small gains, well within the limits of a chain of roots.
pub(crate) fn anchors<R: Real>(family: &Family, work: &Work) -> Checked<Vec<Vec<Decimal>>> {
    let (mut sizes, mut centres) =
        (natural_sizes::<R>(family, work), vec![Interval::whole(0); family.shapes.len()]);
    if let [plus, minus] = &chain_limits(family)?[..]
        && let Some(gain) = plus[1..].iter().position(|slope| !slope.is_zero())
    {
        let ends = [plus, minus].map(|limit| -work.number::<R>(&limit[0]) / work.number(&limit[gain + 1]));
        sizes[gain] = sizes[gain].min(&((&ends[0] - &ends[1]).abs() * Interval::exactly(0.5)));
        centres[gain] = (&ends[0] + &ends[1]) * Interval::exactly(0.5);
    }
    let anchor = |share: &f64| {
        let offsets = sizes
            .iter()
            .zip([1.0, 0.619, 0.383])
            .map(|(size, spread)| size * Interval::exactly(share * spread));
        offsets
            .zip(&centres)
            .map(|(offset, centre)| {
                crate::search::rough::within(&(centre + &offset), &(offset * Interval::exactly(0.01)))
            })
            .collect()
    };
    SHARES.iter().map(anchor).collect()
}

pub(crate) fn scaled(tail: &Decimal, factor: i32) -> Decimal {
    Decimal::significant(&(tail.rational().clone() * factor), 3, Rounding::Up)
}

/// The first frame for which the signature formula can be set up.
pub(crate) fn arrangement<R: Real>(family: &Family, work: &mut Work) -> Checked<(Frame, Arrangement<R>)> {
    let mut last = Failure::Tail;
    for anchor in anchors::<R>(family, work)? {
        let point: Vec<Interval<R>> = anchor.iter().map(|gain| work.decimal(gain)).collect();
        let gains: Vec<Number> = anchor.iter().map(Decimal::number).collect();
        let (inner, outer) = (family.inner_bound::<R>(work), family.outer_bound::<R>(&gains, work));
        let guess = pace::<R>(family, work).scaled(4);
        let found =
            tail(guess, work, |from, work| inner(&point, from, work).and_then(|()| outer(from, work)));
        let frame = found.map(|tail| Frame { anchor, tail });
        match frame.and_then(|frame| Ok((Arrangement::new(family.clone(), &frame, work)?, frame))) {
            Ok((arrangement, frame)) => return Ok((frame, arrangement)),
            Err(Failure::Budget) => return Err(Failure::Budget),
            Err(failure) => last = failure,
        }
    }
    Err(last)
}

/// Draws more and more lines until `attempt` no longer blames the tail.
pub(crate) fn with_enough_lines<R: Real, T>(
    families: &[Family],
    work: &mut Work,
    mut attempt: impl FnMut(&[Arrangement<R>], &mut Work) -> Checked<T>,
) -> Checked<(Vec<Frame>, T)> {
    let found: Vec<_> =
        families.iter().map(|family| arrangement::<R>(family, work)).collect::<Checked<_>>()?;
    let (mut frames, mut arrangements): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    loop {
        match attempt(&arrangements, work) {
            Err(Failure::Tail) if families.iter().any(|family| !family.delay().is_zero()) => {}
            outcome => return Ok((frames, outcome?)),
        }
        for (frame, arrangement) in frames.iter_mut().zip(&mut arrangements) {
            frame.tail = scaled(&frame.tail, 3);
            *arrangement = Arrangement::new(arrangement.family.clone(), frame, work)?;
        }
    }
}
