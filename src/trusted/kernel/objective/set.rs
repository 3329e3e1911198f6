//! `find stabilizing_set`: the kind of set that the free gains call for, and the recommended gains.

use super::gains::Gains;
use super::region::Region;
use super::remark::Remarked;
use super::set_parts::{Outline, Plants, PolygonsProof, RangeProof, SetParts, SpansProof, TuningProof};
use super::set_proof::SetProof;
use super::{known_set, robust_set};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::boxes::{Plant, Space, closes_stable};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure, Span, Work, require};
use crate::trusted::model::{Controller, Gain, Loop, SetGoal};

/// How many values of kp get a set of their own, unless the spec says.
pub(crate) const DEFAULT_SLICES: usize = 12;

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

impl SetGoal {
    /// The loop with the gains that this objective fixes.
    pub(crate) fn apply(&self, feedback: &Loop) -> Loop {
        feedback.with(self.fixing(&feedback.controller))
    }

    /// The controller with them.
    pub(crate) fn fixing(&self, controller: &Controller) -> Controller {
        let mut controller = controller.clone();
        for (gain, value) in &self.fixed {
            controller = controller.fixing(*gain, value);
        }
        controller
    }
}

/// The loop with ki and kd free, if its controller is a PID without a filter.
pub(crate) fn at_its_kp(feedback: &Loop) -> Option<Loop> {
    let controller = feedback.controller.parallel().with(Gain::Ki, None).with(Gain::Kd, None);
    let is_pid = controller.gains.len() == 3;
    if is_pid && controller.filter().is_zero() { Some(feedback.with(controller)) } else { None }
}

/// The stabilizing values of a family's first gain, where its others are free to be anything.
fn spans<R: Real>(family: &Family, proof: SpansProof, work: &mut Work) -> Checked<Remarked<Vec<Span>>> {
    match proof {
        SpansProof::Known(proof) => known_set::spans::<R>(family, proof, work),
        SpansProof::Robust(proof) => robust_set::spans::<R>(family, proof, work),
    }
}

/// An objective, and the box if its loop has symbols.
#[derive(Clone, Copy)]
pub(crate) struct SetQuestion<'a> {
    pub(crate) goal: &'a SetGoal,
    pub(crate) space: Option<&'a Space<'a>>,
}

impl SetQuestion<'_> {
    /// The stabilizing set of a loop that already has the objective's fixed gains. Gains that are
    /// recommended are stabilizing at exactly their digits.
    ///
    /// Proof: docs/theory/sets.md#what-a-proof-holds.
    pub(crate) fn answer<R: Real>(self, feedback: &Loop, proof: &SetProof, work: &mut Work) -> Checked<Set> {
        let free = feedback.controller.free();
        let shape = match proof.parts(&free, self.space) {
            SetParts::Tuning(proof) => Remarked::plain(self.tuning::<R>(feedback, proof, work)?),
            SetParts::Intervals(proof) => {
                spans::<R>(&self.family(feedback), proof, work)?.map(Shape::Intervals)
            }
            SetParts::Polygons(proof) => self.polygons::<R>(feedback, proof, work)?.map(Shape::Polygons),
            SetParts::Range(proof) => self.range::<R>(feedback, proof, work)?,
        };
        if let Some(gains) = &proof.recommended {
            let count = self.count::<R>(&gains.apply(feedback)?, None, work)?;
            require(count.is_stable(), "the recommended gains are not stabilizing")?;
        }
        Ok(Set { free, shape: shape.found, recommended: proof.recommended.clone(), remark: shape.remark })
    }

    /// The family whose stable members have the decay rate that is asked for.
    fn family(self, feedback: &Loop) -> Family {
        Family::of(feedback, self.goal.decay_rate.as_ref())
    }

    /// With no free gain: the count, and how far each gain can move while the others stay.
    fn tuning<R: Real>(self, feedback: &Loop, proof: TuningProof, work: &mut Work) -> Checked<Shape> {
        let controller = &feedback.controller;
        require(proof.each_gain.len() == controller.gains.len(), "a gain is left out")?;
        let count = self.count::<R>(feedback, proof.fails_at, work)?;
        let mut each_gain = Vec::new();
        for ((gain, _), proof) in controller.gains.iter().zip(proof.each_gain) {
            let freed = feedback.with(controller.with(*gain, None));
            let stabilizing = spans::<R>(&self.family(&freed), proof, work)?.found;
            each_gain.push((*gain, stabilizing));
        }
        let mut region = None;
        if self.goal.decay_rate.is_none()
            && let Some(slice) = at_its_kp(feedback)
        {
            region = Some(self.polygons::<R>(&slice, proof.at_its_kp, work)?.found);
        }
        Ok(Shape::Tuning { count, each_gain, region })
    }

    /// With ki and kd free.
    fn polygons<R: Real>(
        self,
        feedback: &Loop,
        proof: PolygonsProof,
        work: &mut Work,
    ) -> Checked<Remarked<Region>> {
        require(self.goal.decay_rate.is_none(), "a decay rate does not give polygons")?;
        require(self.allows_window(proof.outline), "the window is not the one asked for")?;
        let family = Family::of(feedback, None);
        match proof.plants {
            Plants::Known { frame } => known_set::polygons::<R>(&family, frame, proof.outline, work),
            Plants::Robust { space, members } => {
                robust_set::polygons::<R>(space, &family, members, proof.outline, work)
            }
        }
    }

    /// A window is the spec's if that names one. Otherwise it must not hide the whole set.
    fn allows_window(self, outline: Outline) -> bool {
        let Some(window) = outline.window else { return true };
        match self.goal.window.as_ref().and_then(Gains::digits_of) {
            Some(asked) => *window == asked,
            None => !outline.inner.is_empty(),
        }
    }

    /// With kp and more free: the range of kp, and the set at each of some values of it.
    fn range<R: Real>(self, feedback: &Loop, proof: RangeProof, work: &mut Work) -> Checked<Remarked<Shape>> {
        let controller = &feedback.controller;
        if self.goal.decay_rate.is_some() {
            require(!controller.has(Gain::Kd), "a decay rate needs one free gain or PI")?;
        }
        let range = spans::<R>(&self.family(feedback), proof.kp, work)?;

        let wanted = if range.found.is_empty() { 0 } else { self.goal.slices.unwrap_or(DEFAULT_SLICES) };
        let ascend = proof.slices.is_sorted_by(|a, b| a.kp < b.kp);
        require(proof.slices.len() == wanted && ascend, "a slice is missing or out of order")?;
        let mut slices = Vec::new();
        for slice in proof.slices {
            let kp = slice.kp.as_ref().ok_or(Failure::Hypothesis("a slice has no kp"))?;
            let at_kp = feedback.with(controller.with(Gain::Kp, Some(kp.number())));
            slices.push((kp.clone(), self.answer::<R>(&at_kp, slice, work)?));
        }
        Ok(range.map(|kp| Shape::Range { kp, slices }))
    }

    /// The count of the roots right of −`decay_rate`, for fixed gains. Over a box it is that of the plant
    /// that fails, if one is named, and else every plant must be stable.
    fn count<R: Real>(self, feedback: &Loop, fails_at: Option<&Plant>, work: &mut Work) -> Checked<Count> {
        let rate = self.goal.decay_rate.as_ref().unwrap_or(&Number::ZERO);
        let gain = feedback.gain();
        let Some(space) = self.space else {
            let shifted = if rate.is_zero() { gain } else { gain.shifted(&-rate) };
            return count_closed::<R>(&shifted, work);
        };
        let shifted = gain.shifted(&-rate);
        let Some(plant) = fails_at else {
            closes_stable(space, &shifted, work)?;
            return Ok(Count::Right(0));
        };
        let values = space.values(plant)?;
        let at_plant = shifted
            .substituted(&values)
            .ok_or(Failure::Hypothesis("a plant that is named divides by zero"))?;
        let count = count_closed::<R>(&at_plant, work)?;
        require(!count.is_stable(), "the counterexample is stable")?;
        Ok(count)
    }
}
