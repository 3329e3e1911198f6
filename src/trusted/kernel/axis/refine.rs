//! Closing in on a zero that is known to be alone in its bracket.

use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Work};

/// Points to cut a range at, off its middle so that round numbers are missed. Ranges that span many
/// octaves are cut on a logarithmic scale.
pub(super) fn cuts<R: Real>(low: &R, high: &R) -> impl Iterator<Item = R> {
    [0.493_7, 0.561_3, 0.371_9].into_iter().filter_map(move |share| {
        let share = R::exactly(share);
        let octaves = high.exponent() - low.exponent();
        let cut = match (low.is_positive(), high.is_finite()) {
            (false, false) => share.carrying(low.bits().max(high.bits())),
            (false, true) => high.mul_down(&share).scaled(-2),
            (true, false) => low.mul_down(&share).scaled(4),
            (true, true) if octaves > 2 => low.mul_down(&share).scaled(1 + octaves / 2),
            (true, true) => low.add_down(&high.add_down(&low.negated()).mul_down(&share)),
        };
        (*low < cut && cut < *high).then_some(cut)
    })
}

/// Narrows the bracket of a function that has the sign `before` up to its one zero there, and the
/// other sign after it. An end moves only to a point with a proved sign; the guess and the slope merely guide.
pub(crate) fn refine<R: Real>(
    value_and_slope: impl Fn(&Interval<R>) -> [Interval<R>; 2],
    mut bracket: Interval<R>,
    before: i32,
    guess: Option<R>,
    cost: usize,
    work: &mut Work,
) -> Checked<Interval<R>> {
    let mut probe = |x: &R, bracket: &mut Interval<R>| {
        work.spend(cost)?;
        let [value, slope] = value_and_slope(&Interval::point(x));
        match value.sign() {
            Some(sign) if sign == before => bracket.low = x.clone(),
            Some(_) => bracket.high = x.clone(),
            None => {}
        }
        Ok((value.sign().is_some(), value / slope.centre()))
    };
    let inside = |x: &R, bracket: &Interval<R>| bracket.low < *x && *x < bracket.high;
    let mut next = guess.filter(|x| inside(x, &bracket)).or_else(|| cuts(&bracket.low, &bracket.high).next());
    let mut last_step = bracket.width();
    while let Some(x) = next {
        let (decided, step) = probe(&x, &mut bracket)?;
        let size = step.abs().high;
        if !decided {
            // Rounding hides the sign here, so step out to either side until it shows.
            let mut reach = if size.is_finite() { size.mul_up(&R::exactly(1.25)) } else { x.scaled(-40) };
            reach = reach.add_up(&x.scaled(1 - x.bits() as i32));
            loop {
                let sides = [x.add_down(&reach.negated()), x.add_up(&reach)];
                if !sides.iter().any(|side| inside(side, &bracket)) {
                    return Ok(bracket);
                }
                for side in &sides {
                    if inside(side, &bracket) {
                        probe(side, &mut bracket)?;
                    }
                }
                reach = reach.scaled(1);
            }
        }
        let newton = (Interval::point(&x) - step).middle();
        let converges =
            size.is_finite() && size.scaled(1) < last_step && size.scaled(1) < x && inside(&newton, &bracket);
        last_step = if converges { size } else { bracket.width() };
        next = if converges { Some(newton) } else { cuts(&bracket.low, &bracket.high).next() };
    }
    Ok(bracket)
}
