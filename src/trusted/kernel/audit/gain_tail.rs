//! That no factor between the two gain margins puts a root on the axis at high frequency
//! (`docs/theory/margins.md#gain-margins`).

use rug::Float;

use super::Measurement;
use crate::trusted::algebra::{Number, Poly, same};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Dominance, Wave};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::Transfer;

const UNDECIDED: Failure = Failure::Precision("a gain at which a root reaches the axis");
/// The most ranges of the factor that are tried for one tail.
const MOST_RANGES: usize = 400;

/// Proves that D + k·N has no root jω with ω ≥ `tail`, for any k between the margins, which it may widen.
/// `imaginary` vanishes wherever D/N is real.
pub(super) fn clear_beyond<R: Real>(
    gain: &Transfer,
    imaginary: &Wave,
    [down, up]: [&mut Measurement; 2],
    tail: &R,
    work: &mut Work,
) -> Checked<()> {
    let mut failure = Failure::Tail;
    let mut widened = up.clone();
    if !up.value.is_infinite() {
        if up.value.exact.as_ref().is_some_and(|exact| dominates_apart(gain, exact, tail, work).is_ok()) {
            return Ok(());
        }
        stop_short(&mut widened, -1, work);
        let factor = widened.value.range.low.to_rational().ok_or(UNDECIDED)?.max(1.into());
        let factor = match gain.denominator.part(&Number::ZERO).is_exact() {
            true => factor.into(),
            false => Number::Within(f64::enclose(&factor, work.bits), 0),
        };
        match dominates_apart(gain, &factor, tail, work) {
            Ok(()) => {
                *up = widened;
                return Ok(());
            }
            Err(reason) => failure = reason,
        }
    }

    // One delay on a strictly proper loop turns it for ever, and the test above holds from some tail on.
    let rolls_off = gain.numerator.degree() < gain.denominator.degree();
    if rolls_off && gain.numerator.terms().len() == 1 && gain.denominator.polynomial().is_some() {
        return Err(failure);
    }
    if is_never_negative(gain, imaginary, tail, work) {
        return Ok(());
    }
    if up.value.is_infinite() || failure != Failure::Tail {
        return Err(failure);
    }
    let mut lower = down.clone();
    if lower.frequency.as_ref().is_some_and(|place| !place.range.is_bounded()) {
        stop_short(&mut lower, 1, work);
    }
    dominates_together(gain, [&lower.value.range.high, &widened.value.range.low], tail, work)?;
    *down = lower;
    *up = widened;
    Ok(())
}

/// Makes a margin an enclosure. At the limit of a chain of roots no bound holds, so there it reaches
/// towards 1, which lies on this `side`, by a quarter of the tolerance.
fn stop_short(margin: &mut Measurement, side: i32, work: &Work) {
    margin.value.exact = None;
    if margin.frequency.as_ref().is_some_and(|place| !place.range.is_bounded()) {
        let share = Interval::point(&work.real::<Float>(work.tolerance / 4.0));
        let moved = &margin.value.range * (Interval::whole(1) + share.signed(side));
        margin.value.range = margin.value.range.hull(&moved);
    }
}

/// |D₀| > Σ|Dᵢ| + K·Σ|Nᵢ| from the tail on, which serves every factor from 0 to K.
fn dominates_apart<R: Real>(gain: &Transfer, factor: &Number, tail: &R, work: &mut Work) -> Checked<()> {
    let principal = gain.denominator.part(&Number::ZERO);
    let delayed = gain.denominator.terms().iter().filter(|term| !term.delay.is_zero());
    let moved: Vec<Poly> = gain.numerator.terms().iter().map(|term| term.poly.scaled(factor)).collect();
    let others: Vec<&Poly> = delayed.map(|term| &term.poly).chain(&moved).collect();
    Dominance::<R>::exact(&principal, &others, work).beyond(tail, work)
}

/// |D₀ + k·N₀| > Σ|Dᵢ + k·Nᵢ| from the tail on, for every k of a range. Terms of one delay may cancel here.
fn dominates_together<R: Real>(
    gain: &Transfer,
    [from, to]: [&Float; 2],
    tail: &R,
    work: &mut Work,
) -> Checked<()> {
    let mut delays = vec![&Number::ZERO];
    for term in gain.denominator.terms().iter().chain(gain.numerator.terms()) {
        // A delay that is not known to equal itself would lose its term.
        if !same(&term.delay, &term.delay) {
            return Err(UNDECIDED);
        }
        if !delays.iter().any(|known| same(known, &term.delay)) {
            delays.push(&term.delay);
        }
    }
    let enclosed =
        |delay: &&Number| [&gain.denominator, &gain.numerator].map(|it| work.poly::<R>(&it.part(delay)));
    let terms: Vec<_> = delays.iter().map(enclosed).collect();
    let holds = |factor: &Interval<R>, work: &mut Work| {
        let sums: Vec<_> = terms.iter().map(|[fixed, moved]| fixed + moved.scaled(factor)).collect();
        Dominance::new(&sums[0], &sums[1..]).at_its_weakest().beyond(tail, work)
    };

    let ends = from.to_rational().zip(to.to_rational()).ok_or(UNDECIDED)?;
    let whole = R::enclose(&ends.0, work.bits).hull(&R::enclose(&ends.1, work.bits));
    holds(&Interval::point(&whole.low), work)?;
    holds(&Interval::point(&whole.high), work)?;
    let mut pending = vec![whole];
    for _ in 0..MOST_RANGES {
        let Some(range) = pending.pop() else { return Ok(()) };
        if holds(&range, work).is_err() {
            let middle = range.middle();
            holds(&Interval::point(&middle), work)?;
            pending.extend([Interval::new(range.low, middle.clone()), Interval::new(middle, range.high)]);
        }
    }
    Err(Failure::Tail)
}

/// Whether the loop gain is nowhere negative from the tail on: its imaginary part keeps a sign, or its
/// real part is positive. No positive factor then puts a root on the axis there.
fn is_never_negative<R: Real>(gain: &Transfer, imaginary: &Wave, tail: &R, work: &mut Work) -> bool {
    let real = Wave::real(&(&gain.denominator * gain.numerator.mirrored()));
    [imaginary, &imaginary.negated(), &real]
        .iter()
        .any(|wave| wave.positive_tail::<R>(work)(tail, work).is_ok())
}
