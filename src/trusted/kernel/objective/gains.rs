//! Gains that are recommended as decimals.

use rug::Float;
use serde::{Deserialize, Serialize};

use crate::trusted::algebra::{Decimal, Number, Rounding, enclose};
use crate::trusted::kernel::{Checked, require};
use crate::trusted::model::{Gain, Loop};

/// The significant digits for a fixed gain that is no decimal.
const FIXED_DIGITS: u32 = 12;
/// Such a gain is enclosed far more finely than that, and alike at every precision of the proof.
const FIXED_BITS: u32 = 256;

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
            match gain {
                Gain::Kp => gains.kp = Some(value),
                Gain::Ki => gains.ki = Some(value),
                Gain::Kd => gains.kd = Some(value),
                Gain::Kc => gains.kc = Some(value),
            }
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
        match gain {
            Gain::Kp => self.kp.as_ref(),
            Gain::Ki => self.ki.as_ref(),
            Gain::Kd => self.kd.as_ref(),
            Gain::Kc => self.kc.as_ref(),
        }
    }

    /// Checks that the digits name each free gain of the loop, and no gain that it lacks. A fixed gain that
    /// they name keeps its value, to twelve digits where that is no decimal.
    pub(super) fn fit(&self, feedback: &Loop) -> Checked<()> {
        let controller = &feedback.controller;
        let are_its_own = self.list().iter().all(|(gain, _)| controller.has(*gain));
        let are_complete = controller.free().iter().all(|gain| self.get(*gain).is_some());
        require(are_its_own && are_complete, "the gains are not those of the controller")?;
        for (gain, digits) in self.list() {
            if let Some(fixed) = controller.value(gain) {
                require(Self::digits_of(fixed).as_ref() == Some(digits), "a fixed gain is changed")?;
            }
        }
        Ok(())
    }

    /// The loop with exactly these digits, if they [fit](Self::fit) it.
    pub(crate) fn apply(&self, feedback: &Loop) -> Checked<Loop> {
        self.fit(feedback)?;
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
        if let Some(digits) = fixed.rational().as_ref().and_then(Decimal::exactly) {
            return Some(digits);
        }
        let enclosure = enclose::<Float>(fixed, FIXED_BITS);
        if !enclosure.is_bounded() {
            return None;
        }
        let middle = enclosure.middle().to_rational()?;
        Some(Decimal::significant(&middle, FIXED_DIGITS, Rounding::Nearest))
    }
}
