//! The gains for which every root of a polynomial is real.

use rug::Float;

use super::locus::{Locus, Meeting};
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::simple_zeros;
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};

const UNDECIDED: Failure = Failure::Precision("the order of the gains at which two roots meet");

/// A meeting at which every root may be real, even if that is so on neither side.
struct Suspect<'a> {
    meeting: &'a Meeting,
    /// Its exact gain, if that is already proved.
    gain: Option<Number>,
}

/// The parts of the `stable` intervals in which every root is real, and single gains where that is so.
/// Roots leave the real axis only by meeting.
///
/// Proof: docs/theory/design.md#real-roots.
pub(crate) fn real_roots<R: Real>(family: &Family, stable: &[Span], work: &mut Work) -> Checked<Vec<Span>> {
    // δ = G·(A + k·B), where no gain moves the roots of G.
    let (Some(fixed), Some(moved)) = (family.base.polynomial(), family.direction(0).polynomial()) else {
        return Err(Failure::Hypothesis("the loop has a delay"));
    };
    let shared = fixed.common_divisor(&moved);
    let fixed = fixed.quotient(&shared).ok_or(UNDECIDED)?;
    let moved = moved.quotient(&shared).ok_or(UNDECIDED)?;
    if stable.is_empty() || !has_only_negative_roots::<R>(&shared, work)? {
        return Ok(Vec::new());
    }
    let locus = Locus::new::<R>(fixed, moved, work)?;

    // Between two meetings, one gain decides for all.
    let mut spans = Vec::new();
    let mut suspects = Vec::new();
    for span in stable {
        let ends = cut_at_meetings::<R>(&locus, span, &mut suspects, work)?;
        for (from, to) in ends.iter().zip(&ends[1..]) {
            let poly = locus.at(&gain_between(from, to)?);
            if has_only_negative_roots::<R>(&poly, work)? {
                spans.push(Span { from: from.clone(), to: to.clone() });
            }
        }
    }

    // Where more than a pair meets, the roots can be real at that gain and on neither side.
    for Suspect { meeting, gain } in suspects {
        let borders_a_span = spans.iter().any(|span| span.from.range.hull(&span.to.range).meets(&meeting.at));
        if borders_a_span {
            continue;
        }
        let gain = match gain {
            Some(gain) => gain,
            None => locus.exact_gain::<R>(meeting, work).ok_or(UNDECIDED)?,
        };
        let poly = locus.at(&gain);
        let is_well_posed = poly.degree() + shared.degree() >= family.degree;
        if is_well_posed && has_only_negative_roots::<R>(&poly, work)? {
            let gain = Value::exactly(&gain, work);
            spans.push(Span { from: gain.clone(), to: gain });
        }
    }
    spans.sort_by(|a, b| a.from.range.order(&b.from.range));
    spans.into_iter().map(|span| span.tight(work)).collect()
}

/// The ends of a span with the meetings between them, ascending. It notes the `suspects` among those.
fn cut_at_meetings<'a, R: Real>(
    locus: &'a Locus,
    Span { from, to }: &Span,
    suspects: &mut Vec<Suspect<'a>>,
    work: &mut Work,
) -> Checked<Vec<Value>> {
    let mut ends = vec![from.clone()];
    for meeting in &locus.meetings {
        if let Some(end) = [from, to].into_iter().find(|end| meeting.at.meets(&end.range)) {
            // Unless the two are one gain, a short interval could hide between them.
            let gain = end.exact.clone().ok_or(UNDECIDED)?;
            if !locus.is_at::<R>(meeting, &gain, work) {
                return Err(UNDECIDED);
            }
            suspects.push(Suspect { meeting, gain: Some(gain) });
        } else if from.range.is_below(&meeting.at) && meeting.at.is_below(&to.range) {
            ends.push(Value::within(&meeting.at));
            if !meeting.is_pair {
                suspects.push(Suspect { meeting, gain: None });
            }
        }
    }
    ends.push(to.clone());
    Ok(ends)
}

/// A rational gain strictly between two enclosures.
fn gain_between(from: &Value, to: &Value) -> Checked<Number> {
    let gap = Interval::new(from.range.high.clone(), to.range.low.clone());

    // Heuristic: the middle, or a step of |end| + 1 from the only finite end.
    let beyond = |end: &Float, side: i32| {
        let end = Interval::point(end);
        let step = end.abs() + Interval::whole(1);
        end + step.signed(side)
    };
    let choice = match (from.is_infinite(), to.is_infinite()) {
        (false, true) => beyond(&gap.low, 1).low,
        (true, false) => beyond(&gap.high, -1).low,
        (false, false) | (true, true) => gap.centre().low,
    };

    let is_inside = gap.low < choice && choice < gap.high;
    if !is_inside {
        return Err(UNDECIDED);
    }
    Ok(choice.to_rational().ok_or(UNDECIDED)?.into())
}

/// Whether every root is real and negative: without repeats, there are as many such roots as the degree.
fn has_only_negative_roots<R: Real>(poly: &Poly, work: &mut Work) -> Checked<bool> {
    if poly.coefficient(0).is_zero() {
        return Ok(false);
    }
    let simple = poly.without_repeats();
    let (_, negative) = simple_zeros(&work.poly::<R>(&simple.mirrored()), work)?;
    Ok(negative.len() == simple.degree())
}
