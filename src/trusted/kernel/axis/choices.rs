//! Heuristics: where to cut a range, where to expand, and where a tail starts.
//!
//! A poor choice costs time or makes a rule fail. Only two things here bear on what is proved: a cut or a
//! centre lies in its range, and `doubling` returns a frequency at which its bound held.

use super::wave::Wave;
use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

/// Shares of a range to cut at, in turn. They are off the middle, so that round numbers are missed.
const CUT_SHARES: [f64; 3] = [0.493_7, 0.561_3, 0.371_9];
/// Multiples of the focus to cut at, descending, so that one narrow piece holds it.
const AROUND_THE_FOCUS: [f64; 2] = [1.2, 0.8];
/// Just below 1, so that a guess at a zero misses the powers of two.
const OFF_A_POWER_OF_TWO: f64 = 0.987_3;
/// Not round, so that its doublings miss the zeros of round functions.
const PACE: f64 = 0.553;
/// Sixty decades, which is beyond any loop.
const MOST_DOUBLINGS: usize = 200;
/// After so many undecided starts of a tail, more bits are likelier to help than a higher frequency.
const MOST_UNDECIDED: usize = 24;

/// Points strictly inside a range to cut it at. Ranges that span many octaves are cut on a logarithmic scale.
pub(super) fn cuts<R: Real>(low: &R, high: &R) -> impl Iterator<Item = R> {
    let candidates = CUT_SHARES.into_iter().map(move |share| cut_at(R::exactly(share), low, high));
    candidates.filter(move |cut| low < cut && cut < high)
}

fn cut_at<R: Real>(share: R, low: &R, high: &R) -> R {
    let octaves = high.exponent() - low.exponent();
    match (low.is_positive(), high.is_finite()) {
        (false, false) => share.carrying(low.bits().max(high.bits())),
        (false, true) => high.mul_down(&share).scaled(-2),
        (true, false) => low.mul_down(&share).scaled(4),
        (true, true) if octaves > 2 => low.mul_down(&share).scaled(1 + octaves / 2),
        (true, true) => {
            let width = high.add_down(&low.negated());
            low.add_down(&width.mul_down(&share))
        }
    }
}

/// Frequencies on either side of the focus, descending.
pub(super) fn around<R: Real>(focus: &R) -> [R; 2] {
    AROUND_THE_FOCUS.map(|share| focus.mul_down(&R::exactly(share)))
}

/// Over more than an octave a wave that changes sign is seldom monotonic, so that is not worth trying.
pub(super) fn is_too_wide_for_a_zero<R: Real>(range: &Interval<R>) -> bool {
    range.low.scaled(1) < range.high
}

/// A point of the range where the wave is known to be flat: the focus, or else 0. An expansion is sharpest
/// at its centre, so that goes there.
pub(super) fn flat_point<'a, R: Real>(range: &'a Interval<R>, focus: Option<&'a R>) -> Option<&'a R> {
    if focus.is_some_and(|focus| range.low < *focus && *focus < range.high) {
        return focus;
    }
    if range.low.is_positive() { None } else { Some(&range.low) }
}

/// Halfway from a flat point to the further end of its range, since a cut at that point would gain nothing.
pub(super) fn cut_beside<R: Real>(flat: &R, range: &Interval<R>) -> R {
    let further = if *flat < range.middle() { &range.high } else { &range.low };
    Interval::point(flat).hull(&Interval::point(further)).middle()
}

/// Roughly where a term of the other sign first matches the constant one: no zero lies far below.
pub(super) fn first_balance<R: Real>(p: &Poly<Interval<R>>, work: &Work) -> Option<R> {
    let (constant, others) = p.coefficients().split_first()?;
    let exponent = |c: &Interval<R>| c.abs().high.exponent();
    let opposed = (1..).zip(others).filter(|(_, c)| c.sign().is_some() && c.sign() != constant.sign());
    let octaves = opposed.map(|(power, c)| (exponent(constant) - exponent(c)) / power).min()?;
    Some(work.real::<R>(OFF_A_POWER_OF_TWO).scaled(octaves))
}

/// Where to cut a range of a polynomial, best first. Each point is strictly inside.
pub(super) fn polynomial_cuts<'a, R: Real>(
    p: &Poly<Interval<R>>,
    range: &'a Interval<R>,
    work: &Work,
) -> impl Iterator<Item = R> + use<'a, R> {
    let is_whole_axis = !range.low.is_positive() && !range.high.is_finite();
    let guess = if is_whole_axis { first_balance(p, work) } else { None };
    let guess = guess.filter(|cut| cut.is_positive() && cut.is_finite());
    guess.into_iter().chain(cuts(&range.low, &range.high))
}

impl Wave {
    /// About the inverse of the longest delay, which is where a search for the tail can start.
    pub(crate) fn pace<R: Real>(function: &Quasi, work: &Work) -> R {
        let longest = Self::longest_delay::<R>(function, work);
        let octaves = if longest.is_positive() { -longest.exponent() } else { 0 };
        work.real::<R>(PACE).scaled(octaves)
    }
}

/// The first frequency in a doubling sequence from `guess` at which a bound for the tail holds.
pub(crate) fn doubling<R: Real>(
    guess: R,
    work: &mut Work,
    holds: impl Fn(&R, &mut Work) -> Checked<()>,
) -> Checked<R> {
    let mut from = guess;
    let mut undecided = 0;
    for _ in 0..MOST_DOUBLINGS {
        match holds(&from, work) {
            Ok(()) => return Ok(from),
            Err(Failure::Tail) => {}
            Err(Failure::Precision(_)) if undecided < MOST_UNDECIDED => undecided += 1,
            Err(failure) => return Err(failure),
        }
        from = from.scaled(1);
    }
    Err(Failure::Tail)
}
