//! Crossings of P + Q·e^(−τs) that happen at the very same delay.

use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::squared_frequencies;
use crate::trusted::kernel::count::Crossing;
use crate::trusted::kernel::{Checked, Failure, Work};

pub(super) const UNDECIDED: Failure =
    Failure::Precision("the order of the delays at which roots cross the axis");

/// Crossings are shown to coincide if their frequencies are as two whole numbers up to this.
const LARGEST_MULTIPLE: i32 = 32;
/// What an exact common divisor costs, for each pair of coefficients.
const DIVISOR_COST: usize = 2000;

/// Proves that two of the `crossings`, whose delays both lie in `at`, happen at the very same delay.
///
/// Their frequencies are m·u and n·u. With z = −P/Q = e^(−jωτ) at each, z₁ⁿ = z₂ᵐ gives
/// m·n·u·(τ₁ − τ₂) = 0 modulo 2π, and `at` is too narrow for a whole turn.
///
/// Proof: docs/theory/roots.md#crossings-that-coincide.
pub(super) fn coincide<R: Real>(
    p: &Poly,
    q: &Poly,
    crossings: &[Crossing<R>],
    [first, second]: [usize; 2],
    at: &Interval<R>,
    work: &mut Work,
) -> Checked<()> {
    let (m, n) = guess_ratio(&crossings[first].frequency, &crossings[second].frequency).ok_or(UNDECIDED)?;
    let coefficients = (m + n) as usize * (p.degree() + 1);
    work.spend(DIVISOR_COST * coefficients.pow(2))?;

    // P(ms), Q(ms), P(ns) and Q(ns).
    let p_m = p.stretched(&Number::whole(m));
    let q_m = q.stretched(&Number::whole(m));
    let p_n = p.stretched(&Number::whole(n));
    let q_n = q.stretched(&Number::whole(n));

    // Each of these three vanishes at s = ju. The last is z₁ⁿ − z₂ᵐ without its denominators.
    let crosses_at_m = p_m.times_mirrored() - q_m.times_mirrored();
    let crosses_at_n = p_n.times_mirrored() - q_n.times_mirrored();
    let first_power = (-p_m).power(n as u32) * q_n.power(m as u32);
    let second_power = (-p_n).power(m as u32) * q_m.power(n as u32);
    let in_phase = first_power - second_power;
    let shared = crosses_at_m.common_divisor(&crosses_at_n).common_divisor(&in_phase);

    for square in squared_frequencies::<R>(&shared.mirror_factor(), work)? {
        let unit = square.root(2);
        let is_first = meets_only(crossings, first, &(&unit * Interval::whole(m)));
        let is_second = meets_only(crossings, second, &(&unit * Interval::whole(n)));
        let spread = &unit * Interval::whole(m * n) * Interval::point(&at.width());
        if is_first && is_second && spread.is_below(&Interval::whole(1)) {
            return Ok(());
        }
    }
    Err(UNDECIDED)
}

/// Whether the frequency meets that of this crossing and of no other.
fn meets_only<R: Real>(crossings: &[Crossing<R>], wanted: usize, frequency: &Interval<R>) -> bool {
    let mut others = crossings[..wanted].iter().chain(&crossings[wanted + 1..]);
    crossings[wanted].frequency.meets(frequency) && !others.any(|other| other.frequency.meets(frequency))
}

/// Heuristic: the least m and n for which first : second may be m : n.
fn guess_ratio<R: Real>(first: &Interval<R>, second: &Interval<R>) -> Option<(i32, i32)> {
    for m in 1..=LARGEST_MULTIPLE {
        for n in 1..=LARGEST_MULTIPLE {
            if (first * Interval::whole(n)).meets(&(second * Interval::whole(m))) {
                return Some((m, n));
            }
        }
    }
    None
}
