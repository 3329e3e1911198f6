//! `find placement` and `find mid`.

use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::set::{SetProof, spans};
use crate::trusted::algebra::{Decimal, Number, Rounding};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{crossovers, decay_rate, delay_margin};
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::kernel::design::{Placed, multiples};
use crate::trusted::kernel::sets::{Arrangement, Family, Frame, Outlook};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};
use crate::trusted::model::{Gain, Loop};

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
    fn recommendation<R: Real>(&self, feedback: &Loop, work: &mut Work) -> Checked<Recommendation> {
        let gains = self.recommended.clone().ok_or(Failure::Hypothesis("no gains are recommended"))?;
        require(
            count_closed::<R>(&gains.apply(feedback)?.gain(), work)?.is_stable(),
            "the recommended gains are not stabilizing",
        )?;
        let mut rate = |gains: &Gains, which: usize| {
            decay_rate::<R>(
                &gains.apply(feedback)?.gain().closed(),
                self.decay_rates.get(which).and_then(Option::as_ref),
                work,
            )
        };
        let short = Some(gains.cut_to_four_digits()).filter(|short| *short != gains);
        Ok(Recommendation {
            decay_rate: rate(&gains, 0)?,
            with_four_digits: short.map(|short| rate(&short, 1)).transpose()?,
            gains,
        })
    }
}

/// The values of kd that make the placed roots the rightmost. Without kd, that is 0 or nothing.
pub(crate) fn placeable<R: Real>(
    placed: &Placed,
    slice: &Arrangement<R>,
    work: &mut Work,
) -> Checked<Vec<Span>> {
    if slice.family.shapes.len() == 2 {
        return placed.kd_range(slice, work)?.into_iter().map(|span| span.tight(work)).collect();
    }
    Ok(only_zero(placed.is_rightmost(slice, work)?, work))
}

fn only_zero(holds: bool, work: &Work) -> Vec<Span> {
    let zero = Value::exactly(&Number::ZERO, work);
    Vec::from_iter(holds.then(|| Span { from: zero.clone(), to: zero }))
}

impl Placed {
    /// What [`placeable`] gives, by whichever rule suits the loop.
    pub(crate) fn kd_values<R: Real>(&self, frame: Option<&Frame>, work: &mut Work) -> Checked<Vec<Span>> {
        let proof = SetProof { frame: frame.cloned(), ..SetProof::default() };
        match self.other_roots() {
            Some(rest) if rest.shapes.is_empty() => {
                let is_left = rest.base.degree() >= rest.degree && count::<R>(&rest.base, work)?.is_stable();
                Ok(only_zero(is_left, work))
            }
            Some(rest) => Ok(spans::<R>(None, &rest, &proof, work)?.0),
            None => {
                let Some(family) = self.regular::<R>(work)? else { return Ok(Vec::new()) };
                placeable(self, &Arrangement::<R>::new(family, proof.frame()?, work)?, work)
            }
        }
    }

    /// The regular family, unless no gains can do.
    pub(crate) fn regular<R: Real>(&self, work: &mut Work) -> Checked<Option<Family>> {
        let outlook = match self.family.outlook::<R>(work)? {
            Outlook::LastGainZero => self.family.without_last_gain().outlook::<R>(work)?,
            outlook => outlook,
        };
        Ok(if let Outlook::Regular(family) = outlook { Some(family) } else { None })
    }
}

pub(super) fn placement<R: Real>(
    feedback: &Loop,
    decay: &Number,
    frequency: &Number,
    proof: &DesignProof,
    work: &mut Work,
) -> Checked<Placement> {
    let placed = Placed::new(feedback, decay, frequency)?;
    let spans = placed.kd_values::<R>(proof.frame.as_ref(), work)?;
    let recommended = (!spans.is_empty()).then(|| proof.recommendation::<R>(feedback, work)).transpose()?;
    let values = |numbers: &[Number; 2]| numbers.each_ref().map(Value::of);
    let along_kd = feedback.controller.has(Gain::Kd).then(|| (values(&placed.per_kd), spans));
    Ok(Placement { gains: values(&placed.gains), along_kd, recommended })
}

/// The design, or `None` if no multiple root is the rightmost.
pub(super) fn mid<R: Real>(feedback: &Loop, proof: &DesignProof, work: &mut Work) -> Checked<Option<Mid>> {
    let (multiples, is_complete) = multiples::<R>(feedback, work)?;
    let Some(choice) = proof.choice else {
        require(is_complete, "the plant's numerator and denominator may share a negative root")?;
        require(proof.lines.len() == multiples.len(), "a multiple root is left out")?;
        for (multiple, line) in multiples.iter().zip(&proof.lines) {
            let counted = multiple.count_beyond(feedback, line, work)?;
            require(
                multiple.root.is_below(&work.decimal(line)) && !counted.is_stable(),
                "a multiple root may be the rightmost",
            )?;
        }
        return Ok(None);
    };
    let multiple = multiples.get(choice).ok_or(Failure::Hypothesis("there is no such multiple root"))?;
    let gain = multiple.tuned(feedback).gain();
    if !multiple.uses_every_coefficient(feedback) {
        let line = proof
            .lines
            .first()
            .ok_or(Failure::Hypothesis("the line left of the multiple root is missing"))?;
        let counted = multiple.count_beyond(feedback, line, work)?;
        let is_alone = counted == Count::Right(multiple.gains.len() as i64 + 1);
        require(
            work.decimal(line).is_below(&multiple.root) && is_alone,
            "the multiple root is not the rightmost",
        )?;
    }
    let extra = delay_margin(&gain, &crossovers::<R>(&gain, work)?, work)?.value;
    let limit = if extra.is_infinite() {
        extra
    } else {
        Value::within(&(extra.range + work.number(&feedback.plant.numerator.terms()[0].delay)))
    };
    let gains = multiple
        .gains
        .iter()
        .map(|(gain, value)| Ok((*gain, Value::within(value).tight(work)?)))
        .collect::<Checked<_>>()?;
    let (root, delay_limit) = (Value::within(&multiple.root).tight(work)?, limit.tight(work)?);
    Ok(Some(Mid { root, gains, delay_limit, recommended: proof.recommendation::<R>(feedback, work)? }))
}
