//! Where the negative roots of A + k·B meet as the gain k varies.

use rug::Float;

use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::polynomial_zeros;
use crate::trusted::kernel::{Checked, Work};

/// Gains at which negative roots meet, and which cannot be told apart.
pub(super) struct Meeting {
    pub(super) at: Interval<Float>,
    /// At how many places roots meet.
    places: usize,
    /// Whether just two roots meet. They are then real on one side.
    pub(super) is_pair: bool,
}

/// The polynomials fixed + gain·moved.
pub(super) struct Locus {
    fixed: Poly,
    moved: Poly,
    /// Ascending.
    pub(super) meetings: Vec<Meeting>,
    /// The gain at which three or more roots meet, if they do at just one place.
    crowded: Option<Number>,
}

impl Locus {
    /// Finds every meeting, for two polynomials without a common factor.
    ///
    /// Proof: docs/theory/design.md#real-roots.
    pub(super) fn new<R: Real>(fixed: Poly, moved: Poly, work: &mut Work) -> Checked<Self> {
        // A repeated root is a zero of W = A′B − AB′.
        let wronskian = fixed.derivative() * &moved - &fixed * moved.derivative();
        if wronskian.is_zero() {
            return Ok(Self { fixed, moved, meetings: Vec::new(), crowded: None });
        }
        // So is a repeated zero of B, which no finite gain makes a root.
        let repeated = moved.common_divisor(&moved.derivative());
        let wronskian = wronskian.quotient(&repeated).unwrap_or(wronskian);

        let mut singles = Vec::new();
        for (size, _) in polynomial_zeros::<R>(&wronskian.mirrored(), work)?.list {
            // Roots meet at r for the gain −A(r)/B(r), and just two do if r is a simple zero of W.
            let root = -size;
            let value = |poly: &Poly| work.poly::<R>(poly).at(&root);
            let gain = -value(&fixed) / value(&moved);
            let is_pair = value(&wronskian.derivative()).sign().is_some();
            singles.push(Meeting { at: gain.to_float(), places: 1, is_pair });
        }
        let crowded = crowded_gain(&fixed, &moved, &wronskian);
        Ok(Self { fixed, moved, meetings: merged(singles), crowded })
    }

    pub(super) fn at(&self, gain: &Number) -> Poly {
        &self.fixed + self.moved.scaled(gain)
    }

    /// Whether the roots of this meeting all meet at exactly this gain: the gain lies in its enclosure
    /// alone, and gives as many repeated negative roots as the meeting has places.
    pub(super) fn is_at<R: Real>(&self, meeting: &Meeting, gain: &Number, work: &mut Work) -> bool {
        let range = work.number::<Float>(gain);
        let mut others = self.meetings.iter().filter(|other| !std::ptr::eq(*other, meeting));
        if !meeting.at.meets(&range) || others.any(|other| other.at.meets(&range)) {
            return false;
        }
        let poly = self.at(gain);
        let repeated = poly.common_divisor(&poly.derivative());
        polynomial_zeros::<R>(&repeated.mirrored(), work)
            .is_ok_and(|zeros| zeros.list.len() == meeting.places)
    }

    /// The exact gain of a meeting, if it is one of two guesses.
    pub(super) fn exact_gain<R: Real>(&self, meeting: &Meeting, work: &mut Work) -> Option<Number> {
        let mut guesses = self.crowded.iter().cloned().chain([Number::ZERO]);
        guesses.find(|gain| self.is_at::<R>(meeting, gain, work))
    }
}

/// Meetings of one place each, in ascending order and with those that overlap taken as one.
fn merged(mut singles: Vec<Meeting>) -> Vec<Meeting> {
    singles.sort_by(|a, b| a.at.order(&b.at));
    let mut meetings: Vec<Meeting> = Vec::new();
    for next in singles {
        match meetings.last_mut() {
            Some(last) if last.at.meets(&next.at) => {
                last.at = last.at.hull(&next.at);
                last.places += 1;
                last.is_pair = false;
            }
            Some(_) | None => meetings.push(next),
        }
    }
    meetings
}

/// Heuristic: −A(r)/B(r), if r is the only repeated zero of W.
fn crowded_gain(fixed: &Poly, moved: &Poly, wronskian: &Poly) -> Option<Number> {
    let repeated = wronskian.common_divisor(&wronskian.derivative()).without_repeats();
    if repeated.degree() != 1 {
        return None;
    }
    let root = (-repeated.coefficient(0)).over(&repeated.lead())?;
    (-fixed.at(&root)).over(&moved.at(&root))
}
