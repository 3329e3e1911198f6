//! Bounds on the peaks and the phase margin of every plant of a box.

use super::condition::Condition;
use super::exclusion::throughout;
use super::space::Space;
use super::tail::Outweighs;
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::{Channel, Transfer};

/// Choosing: above this bound, a peak's numerator has little in common with δ.
const LARGE_PEAK: f64 = 2.0;

/// Proves that |A| < M·|D + N| everywhere, for the channel's output A.
///
/// Proof: docs/theory/boxes.md#requirements.
pub(super) fn peak_below(space: &Space, channel: &Channel, bound: &Number, work: &mut Work) -> Checked<()> {
    let mut condition = Condition::peak_below(bound)?;
    // Equal enclosures need not hold equal numbers.
    let is_exact = channel.output.numbers().all(Number::is_exact);
    require(is_exact, "the loop's numbers are only enclosed")?;
    let Channel { gain, output: above } = channel;
    let Transfer { numerator, denominator } = gain;

    // The first tail is by M·|D + N| ≥ M·|D| − M·|N|, which keeps the terms that the two sides share together.
    let mut tails = Vec::new();
    let rest = if above == denominator {
        // (M − 1)·|D| > M·|N|.
        let less_one = bound - Number::ONE;
        if enclose_f64(&less_one).is_positive() {
            tails.push(Outweighs::new(&denominator.scaled(&less_one), &numerator.scaled(bound), space));
        }
        numerator.clone()
    } else if above == numerator {
        // M·|D| > (M + 1)·|N|.
        let plus_one = bound + Number::ONE;
        tails.push(Outweighs::new(&denominator.scaled(bound), &numerator.scaled(&plus_one), space));
        denominator.clone()
    } else if enclose_f64(bound).low > LARGE_PEAK {
        // δ is the small difference of A and δ − A there, so it is better enclosed by itself.
        condition = Condition::peak_sharing(bound, &Number::ZERO)?;
        gain.closed()
    } else {
        gain.closed() - above
    };
    // The second is the claim itself.
    tails.push(Outweighs::new(&gain.closed().scaled(bound), above, space));

    throughout(space, &[above, &rest], &condition, &tails, work)
}

/// Proves that each crossover is more than so many degrees from −1. Past 180, there is no crossover.
///
/// Proof: docs/theory/boxes.md#requirements.
pub(super) fn phase_margin_above(
    space: &Space,
    gain: &Transfer,
    degrees: &Number,
    work: &mut Work,
) -> Checked<()> {
    let condition = Condition::phase_margin_above(degrees);

    // There is no crossover where either outweighs the other.
    let Transfer { numerator, denominator } = gain;
    let tails =
        [Outweighs::new(denominator, numerator, space), Outweighs::new(numerator, denominator, space)];
    throughout(space, &[denominator, numerator], &condition, &tails, work)
}
