//! The zeros of a wave with a delay, up to a frequency.

use super::refine::{cuts, refine};
use super::wave::Wave;
use super::zeros::{UNDECIDED, Zeros};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

pub(super) enum Wanted<'a, R> {
    Zeros,
    Positive { focus: Option<&'a R> },
}

/// Cuts (0, `up_to`] into ranges on which the wave keeps its sign or is monotonic.
pub(super) fn by_bisection<R: Real>(
    wave: &Wave,
    up_to: &R,
    wanted: Wanted<R>,
    work: &mut Work,
) -> Checked<Zeros<R>> {
    if !(up_to.is_positive() && up_to.is_finite()) {
        return Err(Failure::Precision("the end of a range of frequencies"));
    }
    // Near 0 the wave has the sign of its first derivative that does not vanish there.
    let (flatness, start) = wave.start().ok_or(UNDECIDED)?;
    let enclosed = wave.with_more_derivatives::<R>(flatness.saturating_sub(1), work);
    let (must_be_positive, focus) = match wanted {
        Wanted::Zeros => (false, None),
        Wanted::Positive { focus } => (true, focus),
    };
    let signed = |at: R, value: Interval<R>| match value.sign() {
        Some(-1) if must_be_positive => Err(Failure::Dips(at.to_float())),
        sign => Ok((at, sign.ok_or(UNDECIDED)?)),
    };
    let sample = |at: R| (at.clone(), enclosed.value(&Interval::point(&at)));
    let cut = |preferred: (R, Interval<R>), Interval { low, high }: &Interval<R>| {
        let mut candidates = std::iter::once(preferred).chain(cuts(low, high).map(sample));
        let found = candidates.find(|(at, value)| low < at && at < high && value.sign().is_some());
        found.map_or(Err(UNDECIDED), |(at, value)| signed(at, value))
    };
    let (mut low, first) = signed(work.real::<R>(0.0), work.number(&start))?;
    let (mut before, mut places) = (first, Vec::new());
    let mut ends = vec![signed(up_to.clone(), enclosed.value(&Interval::point(up_to)))?];
    for at in focus.iter().flat_map(|focus| [1.2, 0.8].map(|share| focus.mul_down(&R::exactly(share)))) {
        if low < at && at < ends[ends.len() - 1].0 {
            ends.push(cut(sample(at), &Interval::new(low.clone(), ends[ends.len() - 1].0.clone()))?);
        }
    }
    while let Some((high, after)) = ends.last().cloned() {
        work.spend(enclosed.curve.expansion_cost())?;
        let range = Interval::new(low.clone(), high.clone());
        // Over more than an octave a wave that changes sign is seldom monotonic, so that is not tried.
        if before != after && low.scaled(1) < high {
            ends.push(cut(sample(range.middle()), &range)?);
            continue;
        }
        // An expansion is sharpest at its centre, so that goes where the wave is flat.
        let flat =
            focus.filter(|focus| low < **focus && **focus < high).or((!low.is_positive()).then_some(&low));
        let centre = flat.cloned().unwrap_or_else(|| range.middle());
        let expansion = enclosed.curve.expand(&range, &centre);
        let keeps_sign = |order| expansion.enclosure(wave.odd, order).sign().is_some();
        let at_the_centre = |order| enclosed.part(expansion.at_the_centre(order).clone());
        let is_settled = match flatness {
            1.. if !low.is_positive() => keeps_sign(flatness),
            _ => (before == after && keeps_sign(0)) || keeps_sign(1),
        };
        if is_settled {
            if before != after {
                let guess = (Interval::point(&centre) - at_the_centre(0) / at_the_centre(1)).middle();
                let cost = 2 * enclosed.curve.cost;
                places.push(refine(|omega| enclosed.at(omega), range, before, Some(guess), cost, work)?);
            }
            (low, before) = (high, after);
            ends.pop();
            continue;
        }
        let preferred = if flat.is_some() {
            let further = if centre < range.middle() { &high } else { &low };
            sample(Interval::point(&centre).hull(&Interval::point(further)).middle())
        } else {
            (centre.clone(), at_the_centre(0))
        };
        ends.push(cut(preferred, &range)?);
    }
    Ok(Zeros::alternating(first, places))
}
