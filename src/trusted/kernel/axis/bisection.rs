//! The zeros of a wave with a delay, up to a frequency.

use super::choices;
use super::enclosed_wave::EnclosedWave;
use super::expansion::Expansion;
use super::part::Part;
use super::refine::refine;
use super::wave::Wave;
use super::zeros::{UNDECIDED, Zeros};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Failure, Work};

pub(super) enum Wanted<'a, R> {
    Zeros,
    /// Fails at the first negative value. The `focus` is a hint at where the wave is least.
    Positive {
        focus: Option<&'a R>,
    },
}

/// A frequency and an enclosure of the wave there.
struct Sample<R> {
    at: R,
    value: Interval<R>,
}

/// An end of a piece, with the proved sign of the wave there. At 0 it is the sign just above.
#[derive(Clone)]
struct End<R> {
    at: R,
    sign: i32,
}

struct Bisection<'a, R> {
    wave: EnclosedWave<R>,
    /// The order of the first derivative that is not plainly zero at ω = 0.
    flatness: usize,
    wanted: Wanted<'a, R>,
}

/// The sign of the wave just above 0, and every zero in (0, `up_to`]. The sign changes at each.
///
/// Proof: docs/theory/zeros.md#zeros-of-waves.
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
    let start = wave.start().ok_or(UNDECIDED)?;
    let wave = wave.with_more_derivatives::<R>(start.order.saturating_sub(1), work);
    let bisection = Bisection { wave, flatness: start.order, wanted };
    let mut low = bisection.end(Sample { at: work.real(0.0), value: work.number(&start.value) })?;
    let first_sign = low.sign;

    // `places` has every zero up to `low`. The ends of the pieces above it descend, so the nearest is last.
    let mut places = Vec::new();
    let mut ends = vec![bisection.end(bisection.sample(up_to.clone()))?];
    bisection.cut_around_the_focus(&low, &mut ends)?;
    while let Some(high) = ends.last().cloned() {
        work.spend(bisection.wave.curve.expansion_cost())?;
        let range = Interval::new(low.at.clone(), high.at.clone());
        if low.sign != high.sign && choices::is_too_wide_for_a_zero(&range) {
            ends.push(bisection.cut(bisection.sample(range.middle()), &range)?);
            continue;
        }

        let centre = bisection.centre(&range);
        let expansion = bisection.wave.curve.expand(&range, &centre);
        if !bisection.is_settled(&expansion, &low, &high) {
            ends.push(bisection.cut(bisection.preferred_cut(&range, centre, &expansion), &range)?);
            continue;
        }

        if low.sign != high.sign {
            let guess = bisection.guess_at_the_zero(&centre, &expansion);
            let cost = 2 * bisection.wave.curve.cost;
            places.push(refine(|omega| bisection.wave.at(omega), range, low.sign, Some(guess), cost, work)?);
        }
        low = high;
        ends.pop();
    }
    Ok(Zeros::alternating(first_sign, places))
}

/// Checking.
impl<R: Real> Bisection<'_, R> {
    /// Whether the piece has exactly one zero if its ends differ in sign, and else none.
    fn is_settled(&self, expansion: &Expansion<R>, low: &End<R>, high: &End<R>) -> bool {
        let has_a_sign = |order| expansion.derivative(self.part(), order).sign().is_some();
        if self.flatness > 0 && !low.at.is_positive() {
            // The lower derivatives vanish at 0, so by Taylor's theorem the wave has the sign of this one.
            return has_a_sign(self.flatness);
        }
        if low.sign == high.sign && has_a_sign(0) {
            return true;
        }
        // The wave is monotonic if its slope has a sign.
        has_a_sign(1)
    }

    fn part(&self) -> Part {
        self.wave.part
    }

    fn sample(&self, at: R) -> Sample<R> {
        let value = self.wave.value(&Interval::point(&at));
        Sample { at, value }
    }

    /// Proves that the sample has a sign, and one that is wanted.
    fn end(&self, Sample { at, value }: Sample<R>) -> Checked<End<R>> {
        let sign = value.sign().ok_or(UNDECIDED)?;
        match self.wanted {
            Wanted::Positive { .. } if sign < 0 => Err(Failure::Dips(at.to_float())),
            Wanted::Positive { .. } | Wanted::Zeros => Ok(End { at, sign }),
        }
    }

    /// An end strictly inside the range: the preferred one if it will do.
    fn cut(&self, preferred: Sample<R>, Interval { low, high }: &Interval<R>) -> Checked<End<R>> {
        let others = choices::cuts(low, high).map(|at| self.sample(at));
        for sample in std::iter::once(preferred).chain(others) {
            if *low < sample.at && sample.at < *high && sample.value.sign().is_some() {
                return self.end(sample);
            }
        }
        Err(UNDECIDED)
    }
}

/// Choosing, which matters only for speed.
impl<R: Real> Bisection<'_, R> {
    fn focus(&self) -> Option<&R> {
        match self.wanted {
            Wanted::Zeros => None,
            Wanted::Positive { focus } => focus,
        }
    }

    fn cut_around_the_focus(&self, low: &End<R>, ends: &mut Vec<End<R>>) -> Checked<()> {
        let Some(focus) = self.focus() else { return Ok(()) };
        for at in choices::around(focus) {
            let high = &ends[ends.len() - 1];
            if low.at < at && at < high.at {
                let range = Interval::new(low.at.clone(), high.at.clone());
                ends.push(self.cut(self.sample(at), &range)?);
            }
        }
        Ok(())
    }

    /// A point of the range to expand about.
    fn centre(&self, range: &Interval<R>) -> R {
        match choices::flat_point(range, self.focus()) {
            Some(flat) => flat.clone(),
            None => range.middle(),
        }
    }

    fn preferred_cut(&self, range: &Interval<R>, centre: R, expansion: &Expansion<R>) -> Sample<R> {
        match choices::flat_point(range, self.focus()) {
            Some(flat) => self.sample(choices::cut_beside(flat, range)),
            // The expansion has the value at its centre already.
            None => Sample { at: centre, value: self.part().of(expansion.at_the_centre(0)).clone() },
        }
    }

    /// One step of Newton's method from the centre.
    fn guess_at_the_zero(&self, centre: &R, expansion: &Expansion<R>) -> R {
        let value = self.part().of(expansion.at_the_centre(0));
        let slope = self.part().of(expansion.at_the_centre(1));
        (Interval::point(centre) - value / slope).middle()
    }
}
