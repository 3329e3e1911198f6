//! The root count in general, by following the argument along the axis.

use crate::trusted::algebra::Quasi;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Curve, Dominance, Wave, doubling, positive_beyond};
use crate::trusted::kernel::{Checked, Failure, Work};

const UNDECIDED: Failure = Failure::Precision("whether a root lies on the axis");

/// The argument in quarter turns, to within less than one: which open half-plane the value is in.
struct Heading(i64);

impl Heading {
    /// Moves to the half-plane around j^`quarter` the short way, or in the `direction` if it is opposite.
    fn turn_to(&mut self, quarter: i64, direction: Option<i32>) -> Checked<()> {
        self.0 += match (quarter - self.0).rem_euclid(4) {
            2 => 2 * i64::from(direction.ok_or(UNDECIDED)?),
            3 => -1,
            step => step,
        };
        Ok(())
    }

    fn follow<R: Real>(
        &mut self,
        curve: &Curve<R>,
        range: Interval<R>,
        mut direction: Option<i32>,
        work: &mut Work,
    ) -> Checked<()> {
        let mut pending = vec![range];
        while let Some(range) = pending.pop() {
            work.spend(curve.expansion_cost())?;
            let middle = range.middle();
            let expansion = curve.expand(&range, &middle);
            let side = |imaginary| {
                expansion
                    .enclosure(imaginary, 0)
                    .sign()
                    .map(|sign| i64::from(1 - sign + i32::from(imaginary)))
            };
            if let Some(quarter) = side(false).or_else(|| side(true)) {
                self.turn_to(quarter, direction.take())?;
                continue;
            }
            let value = expansion.at_the_centre(0);
            if value.re.sign().or(value.im.sign()).is_none() && range.low.scaled(1) > range.high
                || middle <= range.low
                || middle >= range.high
            {
                return Err(UNDECIDED);
            }
            pending.extend([Interval::new(middle.clone(), range.high), Interval::new(range.low, middle)]);
        }
        Ok(())
    }
}

/// The unstable roots of a function whose first term is undelayed and outweighs the rest at infinity.
/// It also proves that no root lies on the axis.
pub(crate) fn winding<R: Real>(function: &Quasi, work: &mut Work) -> Checked<i64> {
    let (principal, delayed) = function.terms().split_first().ok_or(UNDECIDED)?;
    let start = 1 - i64::from(work.number::<R>(&function.at_zero()).sign().ok_or(UNDECIDED)?);
    let mut heading = Heading(start);
    let (polynomial, degree) =
        (Curve::new(&principal.poly.clone().into(), work), principal.poly.degree() as i64);
    let (mut tail, mut direction) = (work.real::<R>(0.0), None);
    if !delayed.is_empty() {
        let dominance =
            Dominance::exact(&principal.poly, &delayed.iter().map(|t| &t.poly).collect::<Vec<_>>(), work);
        let (curve, end) = (
            Curve::new(function, work),
            doubling(Wave::pace::<R>(function, work), work, |from, work| dominance.beyond(from, work))?,
        );
        heading.follow(&curve, Interval::new(tail, end.clone()), None, work)?;
        // From here on the function is within a right angle of its first term, which takes over.
        let ([whole], [first]) = (curve.at(&Interval::point(&end)), polynomial.at(&Interval::point(&end)));
        (tail, direction) = (end, (first * whole.conjugate()).im.sign());
    }
    let (even, odd) = work.poly::<R>(&principal.poly).on_axis();
    let leading = if degree % 2 == 0 { even } else { odd };
    let sign = leading.lead().sign().ok_or(UNDECIDED)?;
    let leading = leading.scaled(&Interval::whole(sign));
    let guess = if tail.is_positive() { tail.scaled(1) } else { work.real(1.037) };
    let end = doubling(guess, work, |from, work| {
        positive_beyond(&leading, &Interval::point(from).square().low, work)
    })?;
    heading.follow(&polynomial, Interval::new(tail, end), direction, work)?;
    heading.turn_to(i64::from(1 - sign) + degree % 2, None)?;
    Ok((degree - (heading.0 - start)) / 2)
}
