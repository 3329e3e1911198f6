//! That no factor between the two gain margins puts a root on the axis at high frequency.

use rug::Float;

use super::critical::{Side, UNDECIDED};
use super::measurement::Measurement;
use crate::trusted::algebra::{Number, Poly, same};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Dominance, Wave};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::Transfer;

/// The most ranges of the factor that are tried for one tail.
const MOST_RANGES: usize = 400;
/// The share of the tolerance by which a margin stops short of the limit of a chain.
const SHORT_OF_A_CHAIN: f64 = 0.25;

/// Proves that D + k·N has no root jω with ω ≥ `tail`, for any k between the margins, which it may widen.
/// `imaginary` vanishes wherever D/N is real. Any one of three bounds will do.
///
/// Proof: docs/theory/margins.md#gain-margins.
pub(super) fn clear_beyond<R: Real>(
    gain: &Transfer,
    imaginary: &Wave,
    down: &mut Measurement,
    up: &mut Measurement,
    tail: &R,
    work: &mut Work,
) -> Checked<()> {
    // Apart: up to the exact margin, or else up to the lower end of its enclosure.
    let mut failure = Failure::Tail;
    let mut wider_up = up.clone();
    if !up.value.is_infinite() {
        if up.value.exact.as_ref().is_some_and(|exact| dominates_apart(gain, exact, tail, work).is_ok()) {
            return Ok(());
        }
        stop_short(&mut wider_up, Side::Above, work);
        let factor = lower_end(gain, &wider_up, work)?;
        match dominates_apart(gain, &factor, tail, work) {
            Ok(()) => {
                *up = wider_up;
                return Ok(());
            }
            Err(reason) => failure = reason,
        }
    }
    if turns_for_ever(gain) {
        return Err(failure);
    }

    // Never negative: for every positive factor.
    if is_never_negative(gain, imaginary, tail, work) {
        return Ok(());
    }
    if up.value.is_infinite() || failure != Failure::Tail {
        return Err(failure);
    }

    // Together: from one enclosure to the other.
    let mut wider_down = down.clone();
    if wider_down.may_be_at_infinity() {
        stop_short(&mut wider_down, Side::Below, work);
    }
    // A margin very near 1 is widened past it, and the factors on the other side must still be covered from 1 on.
    let one = Float::exactly(1.0);
    let from = wider_down.value.range.high.clone().min(&one);
    let to = wider_up.value.range.low.clone().max(&one);
    dominates_together(gain, &from, &to, tail, work)?;
    *down = wider_down;
    *up = wider_up;
    Ok(())
}

/// Heuristic: one delay on a strictly proper loop turns it for ever. The first bound then holds from
/// some tail on, so the others are not worth trying.
fn turns_for_ever(gain: &Transfer) -> bool {
    let rolls_off = gain.numerator.degree() < gain.denominator.degree();
    rolls_off && gain.numerator.terms().len() == 1 && gain.denominator.polynomial().is_some()
}

/// Makes the margin on this side of 1 an enclosure. At the limit of a chain of roots no bound holds, so
/// there it is widened towards 1.
fn stop_short(margin: &mut Measurement, side: Side, work: &Work) {
    margin.value.exact = None;
    if margin.may_be_at_infinity() {
        let share = Interval::point(&work.real::<Float>(work.tolerance * SHORT_OF_A_CHAIN));
        let towards_one = Interval::whole(1) + share.signed(-side.sign());
        let moved = &margin.value.range * towards_one;
        margin.value.range = margin.value.range.hull(&moved);
    }
}

/// The lower end of the upper margin, and at least 1. It is exact where that lets leading terms cancel.
fn lower_end(gain: &Transfer, up: &Measurement, work: &Work) -> Checked<Number> {
    let end = up.value.range.low.to_rational().ok_or(UNDECIDED)?;
    let factor = end.max(1.into());
    if gain.denominator.part(&Number::ZERO).is_exact() {
        return Ok(factor.into());
    }
    Ok(Number::Within(f64::enclose(&factor, work.bits), 0))
}

/// |D₀| > Σ|Dᵢ| + K·Σ|Nᵢ| from the tail on, which serves every factor from 0 to K.
fn dominates_apart<R: Real>(gain: &Transfer, factor: &Number, tail: &R, work: &mut Work) -> Checked<()> {
    let principal = gain.denominator.part(&Number::ZERO);
    let delayed = gain.denominator.terms().iter().filter(|term| !term.delay.is_zero());
    let moved: Vec<Poly> = gain.numerator.terms().iter().map(|term| term.poly.scaled(factor)).collect();
    let others: Vec<&Poly> = delayed.map(|term| &term.poly).chain(&moved).collect();
    Dominance::<R>::exact(&principal, &others, work).beyond(tail, work)
}

/// Dᵢ and Nᵢ, the terms of one delay.
struct Pair<R> {
    fixed: Poly<Interval<R>>,
    moved: Poly<Interval<R>>,
}

/// Every term of D and N, with the undelayed pair first.
fn pairs_by_delay<R: Real>(gain: &Transfer, work: &Work) -> Checked<Vec<Pair<R>>> {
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
    let pair = |delay: &Number| Pair {
        fixed: work.poly(&gain.denominator.part(delay)),
        moved: work.poly(&gain.numerator.part(delay)),
    };
    Ok(delays.into_iter().map(pair).collect())
}

/// |D₀ + k·N₀| > Σ|Dᵢ + k·Nᵢ| from the tail on, for every k of a range. Terms of one delay may cancel here.
fn dominates_together<R: Real>(
    gain: &Transfer,
    from: &Float,
    to: &Float,
    tail: &R,
    work: &mut Work,
) -> Checked<()> {
    let pairs = pairs_by_delay::<R>(gain, work)?;
    let dominates = |factors: &Interval<R>, work: &mut Work| {
        let sums: Vec<_> = pairs.iter().map(|pair| &pair.fixed + pair.moved.scaled(factors)).collect();
        Dominance::new(&sums[0], &sums[1..]).at_its_weakest().beyond(tail, work)
    };
    let from = from.to_rational().ok_or(UNDECIDED)?;
    let to = to.to_rational().ok_or(UNDECIDED)?;
    let whole = R::enclose(&from, work.bits).hull(&R::enclose(&to, work.bits));

    // The tests at single factors prove nothing: they only give up early where halving cannot help.
    dominates(&Interval::point(&whole.low), work)?;
    dominates(&Interval::point(&whole.high), work)?;
    let mut pending = vec![whole];
    for _ in 0..MOST_RANGES {
        let Some(range) = pending.pop() else { return Ok(()) };
        if dominates(&range, work).is_ok() {
            continue;
        }
        let middle = range.middle();
        dominates(&Interval::point(&middle), work)?;
        pending.push(Interval::new(range.low, middle.clone()));
        pending.push(Interval::new(middle, range.high));
    }
    Err(Failure::Tail)
}

/// Whether the loop gain is nowhere negative from the tail on: its imaginary part keeps a sign, or its
/// real part is positive. No positive factor then puts a root on the axis there.
fn is_never_negative<R: Real>(gain: &Transfer, imaginary: &Wave, tail: &R, work: &mut Work) -> bool {
    let real = Wave::real(&(&gain.denominator * gain.numerator.mirrored()));
    let mut is_positive = |wave: &Wave| {
        let positive_beyond = wave.positive_tail::<R>(work);
        positive_beyond(tail, work).is_ok()
    };
    is_positive(imaginary) || is_positive(&imaginary.negated()) || is_positive(&real)
}
