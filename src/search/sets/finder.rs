//! Finding the proof for the kind of set that the free gains call for.

use rug::Float;

use super::frame::with_enough_lines;
use super::over_box::Doubts;
use super::region;
use super::spans::{complete, known_spans, middle, natural_size, spread};
use crate::search::boxes::unstable_plant;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::objective::{DEFAULT_SLICES, Gains, SetProof, at_its_kp, loop_of};
use crate::trusted::kernel::sets::{Family, Outlook};
use crate::trusted::kernel::{Checked, Span, Work};
use crate::trusted::model::{Gain, Loop, SetGoal, System};

/// An objective, and the box if its loop has symbols.
#[derive(Clone, Copy)]
pub(crate) struct Finder<'a> {
    pub(crate) goal: &'a SetGoal,
    pub(crate) doubts: Option<Doubts<'a>>,
}

impl Finder<'_> {
    /// A proof of the stabilizing values of the first gain, those values, and that gain's natural size.
    fn spans<R: Real>(
        self,
        family: &Family,
        work: &mut Work,
    ) -> Checked<(SetProof, Vec<Span>, Interval<Float>)> {
        let Some(doubts) = self.doubts else {
            return known_spans::<R>(family, work)
                .map(|(proof, spans)| (proof, spans, natural_size::<R>(family, work)));
        };
        let (proof, spans) = doubts.spans::<R>(family, work)?;
        Ok((proof, spans, Interval::whole(1)))
    }

    fn polygons<R: Real>(self, feedback: &Loop, work: &mut Work) -> Checked<SetProof> {
        let (family, window) =
            (Family::of(feedback, None), self.goal.window.as_ref().and_then(Gains::digits_of));
        let (proof, gains) = match self.doubts {
            Some(doubts) => doubts.polygons::<R>(&family, window.as_ref(), work)?,
            None => match family.outlook::<R>(work)? {
                Outlook::Hopeless(_) => (SetProof::default(), None),
                Outlook::LastGainZero => {
                    let (proof, spans, size) = self.spans::<R>(&family.without_last_gain(), work)?;
                    (proof, middle(&spans, &size)?.map(|ki| vec![ki, Decimal::default()]))
                }
                Outlook::Regular(family) if family.is_never_hurwitz::<R>(work)? => {
                    (SetProof::default(), None)
                }
                Outlook::Regular(family) => {
                    let found = with_enough_lines::<R, _>(&[family], work, |plants, work| {
                        region::polygons(&plants[0], window.as_ref(), work)
                    });
                    found.map(|(mut frames, (proof, gains))| {
                        (SetProof { frame: frames.pop(), ..proof }, gains)
                    })?
                }
            },
        };
        Ok(SetProof { recommended: gains.map(|gains| complete(feedback, gains)), ..proof })
    }

    fn tuning<R: Real>(self, feedback: &Loop, work: &mut Work) -> Checked<SetProof> {
        let (controller, rate) = (&feedback.controller, self.goal.decay_rate.as_ref());
        let slice = at_its_kp(feedback).filter(|_| rate.is_none());
        let proof = slice.map(|slice| self.polygons::<R>(&slice, work)).transpose()?.unwrap_or_default();
        let freed = controller
            .gains
            .iter()
            .map(|(gain, _)| Family::of(&feedback.with(controller.with(*gain, None)), rate));
        let each_gain = freed.map(|family| Ok(self.spans::<R>(&family, work)?.0)).collect::<Checked<_>>()?;
        let shifted = |system: System| {
            Ok(System::Characteristic(
                self.goal.apply(loop_of(&system)?).gain().closed().shifted(&-rate.unwrap_or(&Number::ZERO)),
            ))
        };
        let fails_at = self
            .doubts
            .map(|Doubts { space, hints }| unstable_plant::<R>(space, &shifted, hints, work))
            .transpose()?
            .flatten();
        Ok(SetProof { each_gain, fails_at, recommended: None, ..proof })
    }

    /// For a loop that already has the objective's fixed gains.
    pub(crate) fn set<R: Real>(self, feedback: &Loop, work: &mut Work) -> Checked<SetProof> {
        let (controller, family) =
            (&feedback.controller, || Family::of(feedback, self.goal.decay_rate.as_ref()));
        match controller.free()[..] {
            [] => self.tuning::<R>(feedback, work),
            [_] => {
                let (proof, spans, size) = self.spans::<R>(&family(), work)?;
                Ok(SetProof {
                    recommended: middle(&spans, &size)?.map(|gain| complete(feedback, vec![gain])),
                    ..proof
                })
            }
            [Gain::Ki, Gain::Kd] => self.polygons::<R>(feedback, work),
            _ => {
                let (mut proof, spans, size) = self.spans::<R>(&family(), work)?;
                for kp in spread(&spans, &size, self.goal.slices.unwrap_or(DEFAULT_SLICES))? {
                    let slice =
                        self.set::<R>(&feedback.with(controller.with(Gain::Kp, Some(kp.number()))), work)?;
                    proof.slices.push(SetProof { kp: Some(kp), ..slice });
                }
                proof.recommended = recommended_slice(&proof.slices);
                Ok(proof)
            }
        }
    }
}

/// The recommendation of the middle slice, among those whose gains agree in sign if there are any.
fn recommended_slice(slices: &[SetProof]) -> Option<Gains> {
    let all: Vec<_> = slices.iter().filter_map(|slice| slice.recommended.as_ref()).collect();
    let agree = |gains: &&Gains| {
        gains.list().windows(2).all(|pair| pair[0].1.rational().cmp0() == pair[1].1.rational().cmp0())
    };
    let usual: Vec<_> = all.iter().copied().filter(agree).collect();
    let choices = if usual.is_empty() { all } else { usual };
    choices.get(choices.len().saturating_sub(1) / 2).map(|gains| (*gains).clone())
}
