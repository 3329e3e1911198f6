//! `find stabilizing_set` for a known plant.

use serde::{Deserialize, Serialize};

use super::gains::{Gains, count_loop};
use super::region::{Region, flat_region, region};
use super::robust_set::{self, Member};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::boxes::{Plant, Space, closes_stable};
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::kernel::sets::{
    Arrangement, Branches, Family, Frame, Outlook, Piece, Polygon, Segment, Step, kp_range, stable_along,
    stable_intervals,
};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};
use crate::trusted::model::{Gain, Loop, SetGoal};

pub(crate) const DEFAULT_SLICES: usize = 12;

/// Each kind of set uses the fields that it needs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SetProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) frame: Option<Frame>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) cases: Vec<Step>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) pieces: Vec<Piece>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) slices: Vec<SetProof>,
    /// With no free gain: a proof for each gain set free in turn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) each_gain: Vec<SetProof>,
    /// Over a box: the plants that bound the set from outside.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) members: Vec<Member>,
    /// Over a box: the stretch of each interval that is stable.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) stable: Vec<[Decimal; 2]>,
    /// Over a box, with no free gain: a plant that the tuning does not stabilize.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fails_at: Option<Plant>,
    pub(crate) kp: Option<Decimal>,
    pub(crate) inner: Vec<Polygon>,
    pub(crate) outer: Vec<Polygon>,
    pub(crate) window: Option<Decimal>,
    pub(crate) recommended: Option<Gains>,
}

#[derive(Clone, Debug)]
pub(crate) struct Set {
    pub(crate) free: Vec<Gain>,
    pub(crate) shape: Shape,
    pub(crate) recommended: Option<Gains>,
    /// What algebra alone says of the set.
    pub(crate) remark: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Intervals(Vec<Span>),
    Polygons(Region),
    Range { kp: Vec<Span>, slices: Vec<(Decimal, Set)> },
    Tuning { count: Count, each_gain: Vec<(Gain, Vec<Span>)>, region: Option<Region> },
}

const NEVER_HURWITZ: &str = "the structure of δ fails Hurwitz's test whatever the gains";
const ONLY_ZERO: &str =
    "the plant is biproper and delayed, so any derivative action gives infinitely many unstable roots";

impl SetGoal {
    /// The loop with the gains that this objective fixes.
    pub(crate) fn apply(&self, feedback: &Loop) -> Loop {
        let mut controller = feedback.controller.clone();
        for (gain, value) in &self.fixed {
            controller = controller.fixing(*gain, value);
        }
        feedback.with(controller)
    }
}

/// The loop with ki and kd free, if its controller is a PID without a filter.
pub(crate) fn at_its_kp(feedback: &Loop) -> Option<Loop> {
    let controller = feedback.controller.parallel().with(Gain::Ki, None).with(Gain::Kd, None);
    (controller.gains.len() == 3 && controller.filter().is_zero()).then(|| feedback.with(controller))
}

impl SetProof {
    pub(crate) fn frame(&self) -> Checked<&Frame> {
        self.frame.as_ref().ok_or(Failure::Hypothesis("the anchor and the tail frequency are missing"))
    }
}

impl Segment {
    pub(crate) fn check<R: Real>(&self, family: &Family, for_ever: bool, work: &mut Work) -> Checked<()> {
        let [start, step] =
            [&self.start, &self.step].map(|gains| gains.iter().map(Decimal::number).collect::<Vec<_>>());
        let tail = Frame { anchor: Vec::new(), tail: self.tail.clone() }.tail::<R>(work)?;
        stable_along(&family.along(&start, &step), for_ever, &tail, work)
    }
}

/// The stabilizing values of the one gain of a regular family.
pub(super) fn known_spans<R: Real>(family: Family, frame: &Frame, work: &mut Work) -> Checked<Vec<Span>> {
    stable_intervals(&Arrangement::<R>::new(family, frame, work)?, work)
}

/// The stabilizing values of a family's first gain, where its others are free to be anything.
pub(super) fn spans<R: Real>(
    space: Option<&Space>,
    family: &Family,
    proof: &SetProof,
    work: &mut Work,
) -> Checked<(Vec<Span>, Option<&'static str>)> {
    if let Some(space) = space {
        return robust_set::spans::<R>(space, family, proof, work);
    }
    let spans = match family.outlook::<R>(work)? {
        Outlook::Hopeless(reason) => return Ok((Vec::new(), Some(reason))),
        Outlook::LastGainZero if family.shapes.len() == 1 => {
            let stable = count::<R>(&family.base, work)?.is_stable();
            let zero = Value::exactly(&Number::ZERO, work);
            return Ok((
                Vec::from_iter(stable.then(|| Span { from: zero.clone(), to: zero })),
                Some(ONLY_ZERO),
            ));
        }
        Outlook::LastGainZero => {
            return Ok((spans::<R>(None, &family.without_last_gain(), proof, work)?.0, Some(ONLY_ZERO)));
        }
        Outlook::Regular(family) if proof.frame.is_none() && family.is_never_hurwitz::<R>(work)? => {
            return Ok((Vec::new(), Some(NEVER_HURWITZ)));
        }
        Outlook::Regular(family) if family.shapes.len() == 1 => {
            known_spans::<R>(family, proof.frame()?, work)?
        }
        Outlook::Regular(family) => {
            let branches = Branches::<R>::new(family.clone(), proof.frame()?, work)?;
            kp_range(
                &[branches],
                &proof.pieces,
                |segment, for_ever, work| segment.check::<R>(&family, for_ever, work),
                work,
            )?
        }
    };
    Ok((spans.into_iter().map(|span| span.tight(work)).collect::<Checked<_>>()?, None))
}

/// An objective, and the box if its loop has symbols.
#[derive(Clone, Copy)]
pub(crate) struct SetQuestion<'a> {
    pub(crate) goal: &'a SetGoal,
    pub(crate) space: Option<&'a Space<'a>>,
}

impl SetQuestion<'_> {
    fn polygons<R: Real>(
        self,
        feedback: &Loop,
        proof: &SetProof,
        work: &mut Work,
    ) -> Checked<(Region, Option<&'static str>)> {
        let family = Family::of(feedback, None);
        require(self.goal.decay_rate.is_none(), "a decay rate does not give polygons")?;
        let asked = self.goal.window.as_ref().and_then(Gains::digits_of);
        let is_fair = if asked.is_some() { proof.window == asked } else { !proof.inner.is_empty() };
        require(proof.window.is_none() || is_fair, "the window is not the one asked for")?;
        if let Some(space) = self.space {
            return robust_set::polygons::<R>(space, &family, proof, work);
        }
        match family.outlook::<R>(work)? {
            Outlook::Hopeless(reason) => Ok((Region::default(), Some(reason))),
            Outlook::LastGainZero => Ok((
                flat_region(&spans::<R>(None, &family.without_last_gain(), proof, work)?.0),
                Some(ONLY_ZERO),
            )),
            Outlook::Regular(family) if proof.frame.is_none() && family.is_never_hurwitz::<R>(work)? => {
                Ok((Region::default(), Some(NEVER_HURWITZ)))
            }
            Outlook::Regular(family) => {
                Ok((region(Arrangement::<R>::new(family, proof.frame()?, work)?, proof, work)?, None))
            }
        }
    }

    /// The count for fixed gains. Over a box it is that of the plant that fails, if one is named.
    fn count<R: Real>(self, feedback: &Loop, fails_at: Option<&Plant>, work: &mut Work) -> Checked<Count> {
        let rate = self.goal.decay_rate.as_ref();
        let Some(space) = self.space else { return count_loop::<R>(feedback, rate, work) };
        let gain = feedback.gain().shifted(&-rate.unwrap_or(&Number::ZERO));
        let Some(plant) = fails_at else {
            return closes_stable(space, &gain, work).map(|()| Count::Right(0));
        };
        let gain = gain
            .substituted(&space.values(plant)?)
            .ok_or(Failure::Hypothesis("a plant that is named divides by zero"))?;
        let count = count_closed::<R>(&gain, work)?;
        require(!count.is_stable(), "the counterexample is stable").map(|()| count)
    }

    fn tuning<R: Real>(self, feedback: &Loop, proof: &SetProof, work: &mut Work) -> Checked<Shape> {
        let (gains, rate) = (&feedback.controller.gains, self.goal.decay_rate.as_ref());
        require(proof.each_gain.len() == gains.len(), "a gain is left out")?;
        let (count, mut each_gain) = (self.count::<R>(feedback, proof.fails_at.as_ref(), work)?, Vec::new());
        for ((gain, _), proof) in gains.iter().zip(&proof.each_gain) {
            let family = Family::of(&feedback.with(feedback.controller.with(*gain, None)), rate);
            each_gain.push((*gain, spans::<R>(self.space, &family, proof, work)?.0));
        }
        let slice = at_its_kp(feedback).filter(|_| rate.is_none());
        let region = slice.map(|slice| self.polygons::<R>(&slice, proof, work)).transpose()?;
        Ok(Shape::Tuning { count, each_gain, region: region.map(|(region, _)| region) })
    }

    fn range<R: Real>(
        self,
        feedback: &Loop,
        proof: &SetProof,
        work: &mut Work,
    ) -> Checked<(Shape, Option<&'static str>)> {
        let rate = self.goal.decay_rate.as_ref();
        require(
            rate.is_none() || !feedback.controller.has(Gain::Kd),
            "a decay rate needs one free gain or PI",
        )?;
        let (kp, remark) = spans::<R>(self.space, &Family::of(feedback, rate), proof, work)?;
        let wanted = if kp.is_empty() { 0 } else { self.goal.slices.unwrap_or(DEFAULT_SLICES) };
        require(
            proof.slices.len() == wanted && proof.slices.is_sorted_by(|a, b| a.kp < b.kp),
            "a slice is missing or out of order",
        )?;
        let slice = |proof: &SetProof| {
            let kp = proof.kp.as_ref().ok_or(Failure::Hypothesis("a slice has no kp"))?;
            Ok((
                kp.clone(),
                self.answer::<R>(
                    &feedback.with(feedback.controller.with(Gain::Kp, Some(kp.number()))),
                    proof,
                    work,
                )?,
            ))
        };
        Ok((Shape::Range { kp, slices: proof.slices.iter().map(slice).collect::<Checked<_>>()? }, remark))
    }

    /// For a loop that already has the objective's fixed gains.
    pub(crate) fn answer<R: Real>(self, feedback: &Loop, proof: &SetProof, work: &mut Work) -> Checked<Set> {
        let (free, rate) = (feedback.controller.free(), self.goal.decay_rate.as_ref());
        let (shape, remark) = match free[..] {
            [] => (self.tuning::<R>(feedback, proof, work)?, None),
            [_] => spans::<R>(self.space, &Family::of(feedback, rate), proof, work)
                .map(|(spans, remark)| (Shape::Intervals(spans), remark))?,
            [Gain::Ki, Gain::Kd] => self
                .polygons::<R>(feedback, proof, work)
                .map(|(region, remark)| (Shape::Polygons(region), remark))?,
            _ => self.range::<R>(feedback, proof, work)?,
        };
        if let Some(gains) = &proof.recommended {
            require(
                self.count::<R>(&gains.apply(feedback)?, None, work)?.is_stable(),
                "the recommended gains are not stabilizing",
            )?;
        }
        Ok(Set { free, shape, recommended: proof.recommended.clone(), remark })
    }
}
