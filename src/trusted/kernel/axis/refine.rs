//! Closing in on a zero that is known to be alone in its bracket.

use super::choices::cuts;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Work};

/// A little more than Newton's step, so that the first points on either side are past the rounding.
const OVERSHOOT: f64 = 1.25;
/// Without a step of Newton's, the first points on either side of x are x·2⁻⁴⁰ away.
const BLIND_REACH: i32 = -40;

/// A range that holds the one zero of a function.
struct Bracket<R, F> {
    range: Interval<R>,
    value_and_slope: F,
    /// The sign of the function below its zero. It has the other one above.
    before: i32,
    /// The operations in one value and slope.
    cost: usize,
}

struct Probe<R> {
    has_a_sign: bool,
    /// The value over the slope.
    newton_step: Interval<R>,
}

impl<R: Real, F: Fn(&Interval<R>) -> [Interval<R>; 2]> Bracket<R, F> {
    /// Checking: an end moves only here, and only to a point with its proved sign.
    fn probe(&mut self, x: &R, work: &mut Work) -> Checked<Probe<R>> {
        work.spend(self.cost)?;
        let [value, slope] = (self.value_and_slope)(&Interval::point(x));
        let sign = value.sign();
        match sign {
            Some(sign) if sign == self.before => self.range.low = x.clone(),
            Some(_) => self.range.high = x.clone(),
            None => {}
        }
        Ok(Probe { has_a_sign: sign.is_some(), newton_step: value / slope.centre() })
    }

    fn surrounds(&self, x: &R) -> bool {
        self.range.low < *x && *x < self.range.high
    }

    fn first_cut(&self) -> Option<R> {
        cuts(&self.range.low, &self.range.high).next()
    }

    /// Choosing: rounding hides the sign at `x`, so this steps out to either side until it shows.
    fn step_out(&mut self, x: &R, step_size: &R, work: &mut Work) -> Checked<()> {
        let blur = if step_size.is_finite() {
            step_size.mul_up(&R::exactly(OVERSHOOT))
        } else {
            x.scaled(BLIND_REACH)
        };
        let last_place = x.scaled(1 - x.bits() as i32);
        let mut reach = blur.add_up(&last_place);
        loop {
            let sides = [x.add_down(&reach.negated()), x.add_up(&reach)];
            if !sides.iter().any(|side| self.surrounds(side)) {
                return Ok(());
            }
            for side in &sides {
                if self.surrounds(side) {
                    self.probe(side, work)?;
                }
            }
            reach = reach.scaled(1);
        }
    }
}

/// Narrows the bracket of a function that has the sign `before` up to its one zero there, and the
/// other sign after it. The zero stays inside; the guess and the slope merely choose where to probe.
///
/// Proof: docs/theory/zeros.md#zeros-of-polynomials.
pub(crate) fn refine<R: Real>(
    value_and_slope: impl Fn(&Interval<R>) -> [Interval<R>; 2],
    bracket: Interval<R>,
    before: i32,
    guess: Option<R>,
    cost: usize,
    work: &mut Work,
) -> Checked<Interval<R>> {
    let mut bracket = Bracket { range: bracket, value_and_slope, before, cost };
    let mut next = match guess {
        Some(guess) if bracket.surrounds(&guess) => Some(guess),
        Some(_) | None => bracket.first_cut(),
    };
    let mut last_step_size = bracket.range.width();
    while let Some(x) = next {
        let probe = bracket.probe(&x, work)?;
        let step_size = probe.newton_step.abs().high;
        if !probe.has_a_sign {
            bracket.step_out(&x, &step_size, work)?;
            break;
        }

        // Newton's method is followed while it halves its steps, and else the bracket is cut.
        let newton = (Interval::point(&x) - probe.newton_step).middle();
        let converges =
            step_size.is_finite() && step_size.scaled(1) < last_step_size && step_size.scaled(1) < x;
        if converges && bracket.surrounds(&newton) {
            last_step_size = step_size;
            next = Some(newton);
        } else {
            last_step_size = bracket.range.width();
            next = bracket.first_cut();
        }
    }
    Ok(bracket.range)
}
