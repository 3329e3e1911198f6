//! Gains that are recommended as decimals.

use serde::{Deserialize, Serialize};

use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::count::{Count, count, is_ill_posed};
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::{Gain, Loop};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Gains {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kp: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ki: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kd: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kc: Option<Decimal>,
}

impl FromIterator<(Gain, Decimal)> for Gains {
    fn from_iter<I: IntoIterator<Item = (Gain, Decimal)>>(values: I) -> Self {
        let mut gains = Self::default();
        for (gain, value) in values {
            *[&mut gains.kp, &mut gains.ki, &mut gains.kd, &mut gains.kc][gain as usize] = Some(value);
        }
        gains
    }
}

impl Gains {
    pub(crate) fn list(&self) -> Vec<(Gain, &Decimal)> {
        let all = [(Gain::Kp, &self.kp), (Gain::Ki, &self.ki), (Gain::Kd, &self.kd), (Gain::Kc, &self.kc)];
        all.into_iter().filter_map(|(gain, value)| Some((gain, value.as_ref()?))).collect()
    }

    pub(crate) fn get(&self, gain: Gain) -> Option<&Decimal> {
        self.list().into_iter().find(|(listed, _)| *listed == gain).map(|(_, value)| value)
    }

    /// The loop with exactly these digits. They name each free gain. A fixed gain that they name keeps
    /// its value, to twelve digits where that is no decimal.
    pub(crate) fn apply(&self, feedback: &Loop) -> Checked<Loop> {
        let controller = &feedback.controller;
        let are_its_own = self.list().iter().all(|(gain, _)| controller.has(*gain));
        let are_complete = controller.free().iter().all(|gain| self.get(*gain).is_some());
        require(are_its_own && are_complete, "the gains are not those of the controller")?;
        for (gain, digits) in self.list() {
            if let Some(fixed) = controller.value(gain) {
                require(Self::digits_of(fixed).as_ref() == Some(digits), "a fixed gain is changed")?;
            }
        }
        Ok(self.put_into(feedback))
    }

    /// The loop with these digits in place of whatever it had for their gains.
    pub(crate) fn put_into(&self, feedback: &Loop) -> Loop {
        let mut controller = feedback.controller.clone();
        for (gain, digits) in self.list() {
            controller = controller.with(gain, Some(digits.number()));
        }
        feedback.with(controller)
    }

    /// How a fixed gain is written. One that varies over the box has no digits.
    pub(crate) fn digits_of(fixed: &Number) -> Option<Decimal> {
        if fixed.mentions(&|_| true) {
            return None;
        }
        let rounded = || {
            let nearly = crate::trusted::algebra::enclose::<rug::Float>(fixed, 256);
            let nearly = nearly.is_bounded().then(|| nearly.middle().to_rational())??;
            Some(Decimal::significant(&nearly, 12, crate::trusted::algebra::Rounding::Nearest))
        };
        fixed.rational().as_ref().and_then(Decimal::exactly).or_else(rounded)
    }
}

/// The count of the roots right of −`decay_rate`.
pub(crate) fn count_loop<R: Real>(
    feedback: &Loop,
    decay_rate: Option<&Number>,
    work: &mut Work,
) -> Checked<Count> {
    let gain = feedback.gain();
    let delta = gain.closed();
    match decay_rate.filter(|rate| !rate.is_zero()) {
        _ if is_ill_posed(&gain, &delta) => Ok(Count::IllPosed),
        Some(rate) => count::<R>(&delta.shifted(&-rate), work),
        None => count::<R>(&delta, work),
    }
}
