//! The root count in general, by following the argument along the axis.

use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Curve, Dominance, Part, Wave, doubling, positive_beyond};
use crate::trusted::kernel::{Checked, Failure, Work};

const UNDECIDED: Failure = Failure::Precision("whether a root lies on the axis");

/// Where the search for a polynomial's tail starts. It is not round, so that cuts miss round roots.
const FIRST_TAIL: f64 = 1.037;

/// An open half-plane of values.
#[derive(Clone, Copy)]
enum Side {
    Right,
    Upper,
    Left,
    Lower,
}

impl Side {
    fn with_real_part(sign: i32) -> Self {
        if sign > 0 { Side::Right } else { Side::Left }
    }

    fn with_imaginary_part(sign: i32) -> Self {
        if sign > 0 { Side::Upper } else { Side::Lower }
    }

    /// The argument of its middle.
    fn quarter_turns(self) -> i64 {
        match self {
            Side::Right => 0,
            Side::Upper => 1,
            Side::Left => 2,
            Side::Lower => 3,
        }
    }
}

/// The continuous argument of a curve, to within less than a quarter turn.
struct Heading {
    quarter_turns: i64,
    /// The way of the next step if it is a half turn: 1 for anticlockwise, −1 for clockwise.
    /// Only the step from one curve to another has one.
    half_turn: Option<i32>,
}

impl Heading {
    fn turn_to(&mut self, side: Side) -> Checked<()> {
        let half_turn = self.half_turn.take();
        let ahead = (side.quarter_turns() - self.quarter_turns).rem_euclid(4);
        self.quarter_turns += match ahead {
            0 => 0,
            1 => 1,
            2 => 2 * i64::from(half_turn.ok_or(UNDECIDED)?),
            // Three quarters ahead is one quarter back.
            _ => -1,
        };
        Ok(())
    }

    /// Follows the curve up a range of frequencies, in pieces that each stay on one side of 0.
    fn follow<R: Real>(&mut self, curve: &Curve<R>, range: Interval<R>, work: &mut Work) -> Checked<()> {
        let mut pending = vec![range];
        while let Some(range) = pending.pop() {
            work.spend(curve.expansion_cost())?;
            let middle = range.middle();
            let expansion = curve.expand(&range, &middle);
            if let Some(sign) = expansion.derivative(Part::Real, 0).sign() {
                self.turn_to(Side::with_real_part(sign))?;
                continue;
            }
            if let Some(sign) = expansion.derivative(Part::Imaginary, 0).sign() {
                self.turn_to(Side::with_imaginary_part(sign))?;
                continue;
            }

            // Heuristic: give up where halving will not help.
            let value = expansion.at_the_centre(0);
            let may_be_zero = value.re.sign().is_none() && value.im.sign().is_none();
            if may_be_zero && range.low.scaled(1) > range.high {
                return Err(UNDECIDED);
            }
            if middle <= range.low || middle >= range.high {
                return Err(UNDECIDED);
            }

            // The lower half goes on top, so that the pieces come in order.
            pending.push(Interval::new(middle.clone(), range.high));
            pending.push(Interval::new(range.low, middle));
        }
        Ok(())
    }
}

/// The unstable roots of a function δ whose first term P is undelayed and outweighs the rest at infinity.
/// It also proves that no root lies on the axis.
///
/// Proof: docs/theory/counting.md#winding.
pub(crate) fn winding<R: Real>(function: &Quasi, work: &mut Work) -> Checked<i64> {
    // `principal` is P and `delayed` holds the Qᵢ. That P outweighs them at infinity is the caller's to check.
    let (principal, delayed) = function.terms().split_first().ok_or(UNDECIDED)?;
    let sign_at_zero = work.number::<R>(&function.at_zero()).sign().ok_or(UNDECIDED)?;
    let start = Side::with_real_part(sign_at_zero).quarter_turns();
    let mut heading = Heading { quarter_turns: start, half_turn: None };
    let principal_curve = Curve::new(&principal.poly.clone().into(), work);

    // Follow δ up to Ω, from where P dominates. Without delays Ω is 0.
    let mut reached = work.real::<R>(0.0);
    if !delayed.is_empty() {
        let others: Vec<_> = delayed.iter().map(|term| &term.poly).collect();
        let dominance = Dominance::exact(&principal.poly, &others, work);
        let curve = Curve::new(function, work);
        let guess = Wave::pace::<R>(function, work);
        let tail = doubling(guess, work, |from, work| dominance.beyond(from, work))?;
        heading.follow(&curve, Interval::new(reached, tail.clone()), work)?;

        // At Ω the two are less than a right angle apart, and Im(P·conj δ) says which way P lies from δ.
        let [of_function] = curve.at(&Interval::point(&tail));
        let [of_principal] = principal_curve.at(&Interval::point(&tail));
        heading.half_turn = (of_principal * of_function.conjugate()).im.sign();
        reached = tail;
    }

    // Follow P from there until it stays on one side for ever.
    let guess = if reached.is_positive() { reached.scaled(1) } else { work.real(FIRST_TAIL) };
    let (end, final_side) = last_side(&principal.poly, guess, work)?;
    heading.follow(&principal_curve, Interval::new(reached, end), work)?;
    heading.turn_to(final_side)?;

    // Both δ(0) and P(j∞) lie in the middle of their sides, so the argument changes by exactly Δ = quarter_turns·π/2.
    // Around a large right half-disc it changes by n·π on the arc and by −2Δ down the axis, and that
    // is 2π for each root inside: n/2 − Δ/π = (n − quarter_turns)/2.
    let degree = principal.poly.degree() as i64;
    let quarter_turns = heading.quarter_turns - start;
    Ok((degree - quarter_turns) / 2)
}

/// A frequency from which p(jω) stays on the side of its leading term, and that side.
fn last_side<R: Real>(p: &Poly, guess: R, work: &mut Work) -> Checked<(R, Side)> {
    // p(jω) = even(ω²) + jω·odd(ω²).
    let (even, odd) = work.poly::<R>(p).on_axis();
    let is_even = p.degree().is_multiple_of(2);
    let leading_part = if is_even { even } else { odd };
    let sign = leading_part.lead().sign().ok_or(UNDECIDED)?;
    let side = if is_even { Side::with_real_part(sign) } else { Side::with_imaginary_part(sign) };

    let positive = leading_part.scaled(&Interval::whole(sign));
    let end = doubling(guess, work, |from, work| {
        let square = Interval::point(from).square();
        positive_beyond(&positive, &square.low, work)
    })?;
    Ok((end, side))
}
