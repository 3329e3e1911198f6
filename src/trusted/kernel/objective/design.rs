//! `find placement` and `find mid`.

use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::known_set::{NO_FRAME, only_zero, spans};
use super::set_parts::KnownSpans;
use crate::trusted::algebra::{Decimal, Number, Rounding};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{crossovers, decay_rate, delay_margin};
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::kernel::design::{Multiple, Placed, multiples};
use crate::trusted::kernel::sets::{Arrangement, Family, Frame, Outlook};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};
use crate::trusted::model::{Gain, Loop};

// The places in a proof's `decay_rates`.
const OF_ALL_DIGITS: usize = 0;
const OF_FOUR_DIGITS: usize = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct DesignProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) frame: Option<Frame>,
    /// For `mid`: which multiple root is the rightmost, counted from the right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) choice: Option<usize>,
    /// For `mid`: a line just left of that root or, without one, a line right of each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) lines: Vec<Decimal>,
    pub(crate) recommended: Option<Gains>,
    /// Bounds on the decay rate of the recommended gains, and then of those gains cut to four digits.
    pub(crate) decay_rates: Vec<Option<[Decimal; 2]>>,
}

/// Digits to type in, and what they make of the decay rate.
#[derive(Clone, Debug)]
pub(crate) struct Recommendation {
    pub(crate) gains: Gains,
    pub(crate) decay_rate: Value,
    pub(crate) with_four_digits: Option<Value>,
}

#[derive(Clone, Debug)]
pub(crate) struct Placement {
    /// kp and ki at kd = 0.
    pub(crate) gains: [Value; 2],
    /// For a PID: their slopes, and the range of kd.
    pub(crate) along_kd: Option<([Value; 2], Vec<Span>)>,
    /// There is one exactly if the placed roots can be the rightmost.
    pub(crate) recommended: Option<Recommendation>,
}

#[derive(Clone, Debug)]
pub(crate) struct Mid {
    pub(crate) root: Value,
    pub(crate) gains: Vec<(Gain, Value)>,
    pub(crate) delay_limit: Value,
    pub(crate) recommended: Recommendation,
}

impl Gains {
    pub(crate) fn cut_to_four_digits(&self) -> Gains {
        self.list()
            .into_iter()
            .map(|(gain, value)| (gain, Decimal::significant(value.rational(), 4, Rounding::Nearest)))
            .collect()
    }
}

impl DesignProof {
    /// Proves that the recommended digits are stabilizing, and encloses their decay rate.
    fn recommendation<R: Real>(&self, feedback: &Loop, work: &mut Work) -> Checked<Recommendation> {
        let gains = self.recommended.clone().ok_or(Failure::Hypothesis("no gains are recommended"))?;
        let gain = gains.apply(feedback)?.gain();
        require(count_closed::<R>(&gain, work)?.is_stable(), "the recommended gains are not stabilizing")?;
        let rate = decay_rate::<R>(&gain.closed(), self.decay_bounds(OF_ALL_DIGITS), work)?;

        let short = gains.cut_to_four_digits();
        let mut with_four_digits = None;
        if short != gains {
            let delta = short.apply(feedback)?.gain().closed();
            with_four_digits = Some(decay_rate::<R>(&delta, self.decay_bounds(OF_FOUR_DIGITS), work)?);
        }
        Ok(Recommendation { gains, decay_rate: rate, with_four_digits })
    }

    fn decay_bounds(&self, place: usize) -> Option<&[Decimal; 2]> {
        self.decay_rates.get(place)?.as_ref()
    }
}

/// The gains that place a pair of roots, and the values of kd at which those are the rightmost.
///
/// Proof: docs/theory/design.md#placement.
pub(super) fn placement<R: Real>(
    feedback: &Loop,
    decay: &Number,
    frequency: &Number,
    proof: &DesignProof,
    work: &mut Work,
) -> Checked<Placement> {
    let placed = Placed::new(feedback, decay, frequency)?;
    let kd_values = placed.kd_values::<R>(proof.frame.as_ref(), work)?;
    let mut recommended = None;
    if !kd_values.is_empty() {
        recommended = Some(proof.recommendation::<R>(feedback, work)?);
    }
    let mut along_kd = None;
    if feedback.controller.has(Gain::Kd) {
        along_kd = Some((placed.per_kd.each_ref().map(Value::of), kd_values));
    }
    Ok(Placement { gains: placed.gains.each_ref().map(Value::of), along_kd, recommended })
}

/// The values of kd that make the placed roots the rightmost. Without kd, that is 0 or nothing.
pub(crate) fn placeable<R: Real>(
    placed: &Placed,
    slice: &Arrangement<R>,
    work: &mut Work,
) -> Checked<Vec<Span>> {
    let has_kd = slice.family.shapes.len() == 2;
    if has_kd {
        return placed.kd_range(slice, work)?.into_iter().map(|span| span.tight(work)).collect();
    }
    if placed.is_rightmost(slice, work)? { Ok(only_zero(work)) } else { Ok(Vec::new()) }
}

impl Placed {
    /// What [`placeable`] gives, by whichever rule suits the loop.
    pub(crate) fn kd_values<R: Real>(&self, frame: Option<&Frame>, work: &mut Work) -> Checked<Vec<Span>> {
        if let Some(others) = self.other_roots() {
            return keeping_left::<R>(&others, frame, work);
        }
        let Some(family) = self.regular::<R>(work)? else { return Ok(Vec::new()) };
        let slice = Arrangement::<R>::new(family, frame.ok_or(NO_FRAME)?, work)?;
        placeable(self, &slice, work)
    }

    /// The regular family, unless no gains can do.
    pub(crate) fn regular<R: Real>(&self, work: &mut Work) -> Checked<Option<Family>> {
        let mut outlook = self.family.outlook::<R>(work)?;
        if let Outlook::LastGainZero = outlook {
            outlook = self.family.without_last_gain().outlook::<R>(work)?;
        }
        match outlook {
            Outlook::Regular(family) => Ok(Some(family)),
            Outlook::Hopeless(_) | Outlook::LastGainZero => Ok(None),
        }
    }
}

/// The values of kd that keep the other roots left of the placed ones, where those can be divided out.
fn keeping_left<R: Real>(others: &Family, frame: Option<&Frame>, work: &mut Work) -> Checked<Vec<Span>> {
    let has_kd = !others.shapes.is_empty();
    if has_kd {
        return Ok(spans::<R>(others, KnownSpans { frame, pieces: &[] }, work)?.found);
    }
    let keeps_its_degree = others.base.degree() >= others.degree;
    if keeps_its_degree && count::<R>(&others.base, work)?.is_stable() {
        Ok(only_zero(work))
    } else {
        Ok(Vec::new())
    }
}

/// The gains that make a multiple root the rightmost, or `None` if no multiple root is.
///
/// Proof: docs/theory/design.md#multiple-roots.
pub(super) fn mid<R: Real>(feedback: &Loop, proof: &DesignProof, work: &mut Work) -> Checked<Option<Mid>> {
    let (multiples, is_complete) = multiples::<R>(feedback, work)?;
    let Some(choice) = proof.choice else {
        require(is_complete, "the plant's numerator and denominator may share a negative root")?;
        none_is_rightmost(feedback, &multiples, &proof.lines, work)?;
        return Ok(None);
    };
    let multiple = multiples.get(choice).ok_or(Failure::Hypothesis("there is no such multiple root"))?;
    // A root that uses every coefficient is the rightmost by a theorem, and any other needs a count.
    if !multiple.uses_every_coefficient(feedback) {
        let line = proof
            .lines
            .first()
            .ok_or(Failure::Hypothesis("the line left of the multiple root is missing"))?;
        is_alone_beyond(feedback, multiple, line, work)?;
    }
    let delay_limit = delay_limit(feedback, multiple, work)?;

    let mut gains = Vec::new();
    for (gain, value) in &multiple.gains {
        gains.push((*gain, Value::within(value).tight(work)?));
    }
    let root = Value::within(&multiple.root).tight(work)?;
    let delay_limit = delay_limit.tight(work)?;
    let recommended = proof.recommendation::<R>(feedback, work)?;
    Ok(Some(Mid { root, gains, delay_limit, recommended }))
}

/// Proves that each multiple root lies left of its line, and that not all other roots do.
fn none_is_rightmost<R: Real>(
    feedback: &Loop,
    multiples: &[Multiple<R>],
    lines: &[Decimal],
    work: &mut Work,
) -> Checked<()> {
    require(lines.len() == multiples.len(), "a multiple root is left out")?;
    for (multiple, line) in multiples.iter().zip(lines) {
        let beyond = multiple.count_beyond(feedback, line, work)?;
        let is_left = multiple.root.is_below(&work.decimal(line));
        require(is_left && !beyond.is_stable(), "a multiple root may be the rightmost")?;
    }
    Ok(())
}

/// Proves that the multiple root lies right of the line, and that no other root does.
fn is_alone_beyond<R: Real>(
    feedback: &Loop,
    multiple: &Multiple<R>,
    line: &Decimal,
    work: &mut Work,
) -> Checked<()> {
    let beyond = multiple.count_beyond(feedback, line, work)?;
    let multiplicity = multiple.gains.len() as i64 + 1;
    let is_right = work.decimal(line).is_below(&multiple.root);
    require(is_right && beyond == Count::Right(multiplicity), "the multiple root is not the rightmost")
}

/// The delay at which the design loses stability: the plant's own, plus the delay margin.
fn delay_limit<R: Real>(feedback: &Loop, multiple: &Multiple<R>, work: &mut Work) -> Checked<Value> {
    let gain = multiple.tuned(feedback).gain();
    let crossovers = crossovers::<R>(&gain, work)?;
    let margin = delay_margin(&gain, &crossovers, work)?.value;
    if margin.is_infinite() {
        return Ok(margin);
    }
    let delay = &feedback.plant.numerator.terms()[0].delay;
    Ok(Value::within(&(margin.range + work.number(delay))))
}
