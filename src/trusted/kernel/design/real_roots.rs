//! The gains for which every root of a polynomial is real.

use rug::Float;

use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::polynomial_zeros;
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};

const UNDECIDED: Failure = Failure::Precision("the order of the gains at which two roots meet");

fn has_only_negative_roots<R: Real>(poly: &Poly, work: &mut Work) -> Checked<bool> {
    if poly.coefficient(0).is_zero() {
        return Ok(false);
    }
    let simple = poly.without_repeats();
    let distinct =
        crate::trusted::kernel::axis::simple_zeros(&work.poly::<R>(&simple.mirrored()), work)?.1.len();
    Ok(distinct == simple.degree())
}

/// Gains at which negative roots meet, and which cannot be told apart.
struct Meeting {
    at: Interval<Float>,
    /// At how many places roots meet.
    places: usize,
    /// Whether just two roots meet. They are then real on one side.
    is_pair: bool,
}

/// The polynomials fixed + gain·moved.
struct Locus {
    fixed: Poly,
    moved: Poly,
    /// Ascending.
    meetings: Vec<Meeting>,
    /// The gain at which three or more roots meet, if they do at just one place.
    crowded: Option<Number>,
}

impl Locus {
    fn new<R: Real>(fixed: Poly, moved: Poly, work: &mut Work) -> Checked<Self> {
        let mut wronskian = fixed.derivative() * &moved - &fixed * moved.derivative();
        if wronskian.is_zero() {
            return Ok(Self { fixed, moved, meetings: Vec::new(), crowded: None });
        }
        wronskian = wronskian.quotient(&moved.common_divisor(&moved.derivative())).unwrap_or(wronskian);
        let zeros = polynomial_zeros::<R>(&wronskian.mirrored(), work)?.list;
        let single = |(size, _): &(Interval<R>, i32)| {
            let value = |poly: &Poly| work.poly::<R>(poly).at(&-size);
            let is_pair = value(&wronskian.derivative()).sign().is_some();
            Meeting { at: (-value(&fixed) / value(&moved)).to_float(), places: 1, is_pair }
        };
        let mut singles: Vec<_> = zeros.iter().map(single).collect();
        singles.sort_by(|a, b| a.at.order(&b.at));
        let mut meetings: Vec<Meeting> = Vec::new();
        for next in singles {
            match meetings.last_mut().filter(|last| last.at.meets(&next.at)) {
                Some(last) => {
                    *last = Meeting { at: last.at.hull(&next.at), places: last.places + 1, is_pair: false };
                }
                None => meetings.push(next),
            }
        }
        let repeated = wronskian.common_divisor(&wronskian.derivative()).without_repeats();
        let place = (-repeated.coefficient(0)).over(&repeated.lead()).filter(|_| repeated.degree() == 1);
        let crowded = place.and_then(|place| (-fixed.at(&place)).over(&moved.at(&place)));
        Ok(Self { fixed, moved, meetings, crowded })
    }

    fn at(&self, gain: &Number) -> Poly {
        &self.fixed + self.moved.scaled(gain)
    }

    /// Whether the roots of this meeting all meet at exactly this gain.
    fn is_at<R: Real>(&self, meeting: &Meeting, gain: &Number, work: &mut Work) -> bool {
        let (range, poly) = (work.number::<Float>(gain), self.at(gain));
        self.meetings.iter().all(|other| other.at.meets(&range) == std::ptr::eq(other, meeting))
            && polynomial_zeros::<R>(&poly.common_divisor(&poly.derivative()).mirrored(), work)
                .is_ok_and(|zeros| zeros.list.len() == meeting.places)
    }

    /// Whether every root is real and negative between two ends with no meeting between them.
    fn is_real_between<R: Real>(&self, low: &Value, high: &Value, work: &mut Work) -> Checked<bool> {
        let between = Interval::new(low.range.high.clone(), high.range.low.clone());
        let beyond = |end: &Float, side: i32| {
            Interval::point(end) + (Interval::point(end).abs() + Interval::whole(1)).signed(side)
        };
        let sample = match (low.is_infinite(), high.is_infinite()) {
            (false, true) => beyond(&between.low, 1),
            (true, false) => beyond(&between.high, -1),
            _ => between.centre(),
        };
        let gain = sample.low.to_rational().filter(|_| between.low < sample.low && sample.low < between.high);
        has_only_negative_roots::<R>(&self.at(&gain.ok_or(UNDECIDED)?.into()), work)
    }
}

/// The parts of the `stable` intervals in which every root is real, and single gains where that is so.
/// Roots leave the real axis only by meeting.
pub(crate) fn real_roots<R: Real>(family: &Family, stable: &[Span], work: &mut Work) -> Checked<Vec<Span>> {
    let parts = family.base.polynomial().zip(family.direction(0).polynomial());
    let (fixed, moved) = parts.ok_or(Failure::Hypothesis("the loop has a delay"))?;
    let shared = fixed.common_divisor(&moved);
    let (fixed, moved) = fixed.quotient(&shared).zip(moved.quotient(&shared)).ok_or(UNDECIDED)?;
    if stable.is_empty() || !has_only_negative_roots::<R>(&shared, work)? {
        return Ok(Vec::new());
    }
    let (locus, mut spans, mut suspects) = (Locus::new::<R>(fixed, moved, work)?, Vec::new(), Vec::new());
    for Span { from, to } in stable {
        let mut ends = vec![from.clone()];
        for meeting in &locus.meetings {
            if let Some(end) = [from, to].into_iter().find(|end| meeting.at.meets(&end.range)) {
                // Unless the two are one gain, a short interval could hide between them.
                let gain = end.exact.clone().filter(|gain| locus.is_at::<R>(meeting, gain, work));
                suspects.push((meeting, Some(gain.ok_or(UNDECIDED)?)));
            } else if from.range.is_below(&meeting.at) && meeting.at.is_below(&to.range) {
                ends.push(Value::within(&meeting.at));
                suspects.extend((!meeting.is_pair).then_some((meeting, None)));
            }
        }
        ends.push(to.clone());
        for pair in ends.windows(2) {
            if locus.is_real_between::<R>(&pair[0], &pair[1], work)? {
                spans.push(Span { from: pair[0].clone(), to: pair[1].clone() });
            }
        }
    }
    // Where more than a pair meets, the roots can be real at that gain and on neither side.
    for (meeting, known) in suspects {
        if spans.iter().any(|span| span.from.range.hull(&span.to.range).meets(&meeting.at)) {
            continue;
        }
        let mut guesses = locus.crowded.iter().cloned().chain([Number::ZERO]);
        let gain = known.or_else(|| guesses.find(|gain| locus.is_at::<R>(meeting, gain, work)));
        let gain = gain.ok_or(UNDECIDED)?;
        let (poly, gain) = (locus.at(&gain), Value::exactly(&gain, work));
        if poly.degree() + shared.degree() >= family.degree && has_only_negative_roots::<R>(&poly, work)? {
            spans.push(Span { from: gain.clone(), to: gain });
        }
    }
    spans.sort_by(|a, b| a.from.range.order(&b.from.range));
    spans.into_iter().map(|span| span.tight(work)).collect()
}
