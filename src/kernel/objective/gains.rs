//! Gains that are recommended as decimals.

use serde::{Deserialize, Serialize};

use crate::kernel::count::{Count, count, is_ill_posed};
use crate::kernel::{Checked, Real, Work, require};
use crate::model::{Controller, Decimal, Gain, Loop, Number, Ring};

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

    /// The loop with exactly these digits. They name each gain of the controller and keep the fixed
    /// ones, to twelve digits where those are no decimals.
    pub(crate) fn apply(&self, feedback: &Loop) -> Checked<Loop> {
        let (given, had) = (self.list(), &feedback.controller.gains);
        require(
            given.iter().map(|(gain, _)| gain).eq(had.iter().map(|(gain, _)| gain)),
            "the gains are not those of the controller",
        )?;
        for ((_, value), (_, fixed)) in given.iter().zip(had) {
            require(
                fixed.as_ref().is_none_or(|fixed| Self::digits_of(fixed).as_ref() == Some(value)),
                "a fixed gain is changed",
            )?;
        }
        let gains = given.iter().map(|(gain, value)| (*gain, Some(value.number()))).collect();
        Ok(feedback.with(Controller { form: feedback.controller.form.clone(), gains }))
    }

    /// How a fixed gain is written.
    pub(crate) fn digits_of(fixed: &Number) -> Option<Decimal> {
        let rounded = || {
            let nearly = crate::kernel::enclose::<rug::Float>(fixed, 256);
            let nearly = nearly.is_bounded().then(|| nearly.middle().to_rational())??;
            Some(Decimal::significant(&nearly, 12, crate::model::Rounding::Nearest))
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
