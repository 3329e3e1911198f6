//! Gains that are recommended as decimals.

use std::collections::BTreeMap;

use rug::Float;
use serde::{Deserialize, Serialize};

use crate::trusted::algebra::{Decimal, Number, Rounding, enclose};
use crate::trusted::kernel::{Checked, Failure, require};
use crate::trusted::model::{Gain, Loop, Tunable};

/// The significant digits for a fixed gain that is no decimal.
const FIXED_DIGITS: u32 = 12;
/// Such a gain is enclosed far more finely than that, and alike at every precision of the proof.
const FIXED_BITS: u32 = 256;

const OTHER_GAINS: &str = "the gains are not those of the controller";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Gains {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kp: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ki: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kd: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kc: Option<Decimal>,
    /// The tuned names, but for one that is spelled like a gain: it is that gain.
    #[serde(flatten)]
    pub(crate) named: BTreeMap<String, Decimal>,
}

impl FromIterator<(Gain, Decimal)> for Gains {
    fn from_iter<I: IntoIterator<Item = (Gain, Decimal)>>(values: I) -> Self {
        let mut gains = Self::default();
        for (gain, value) in values {
            gains.set(gain.name(), value);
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

    pub(crate) fn by_name(&self, name: &str) -> Option<&Decimal> {
        match Gain::named(name) {
            Some(gain) => self.get(gain),
            None => self.named.get(name),
        }
    }

    pub(crate) fn set(&mut self, name: &str, value: Decimal) {
        match Gain::named(name) {
            Some(Gain::Kp) => self.kp = Some(value),
            Some(Gain::Ki) => self.ki = Some(value),
            Some(Gain::Kd) => self.kd = Some(value),
            Some(Gain::Kc) => self.kc = Some(value),
            None => drop(self.named.insert(name.to_owned(), value)),
        }
    }

    /// The digits of the loop's unknowns, in their order. Each tuned name must be in its range.
    pub(crate) fn of_unknowns(&self, feedback: &impl Tunable) -> Checked<Vec<Number>> {
        let mut values = Vec::new();
        for name in feedback.unknowns() {
            values.push(self.by_name(name).ok_or(Failure::Hypothesis(OTHER_GAINS))?.number());
        }
        let of_names = &values[values.len() - feedback.tuned().len()..];
        let are_inside = feedback.tuned().iter().zip(of_names).all(|(range, value)| range.holds(value));
        require(are_inside, "a tuned name lies outside its range")?;
        Ok(values)
    }

    /// The loop with these digits for its unknowns.
    pub(super) fn solve(&self, feedback: &Loop) -> Checked<Loop> {
        feedback.solved(&self.of_unknowns(feedback)?).ok_or(Failure::Hypothesis("the gains divide by zero"))
    }

    /// Checks that the digits name each unknown of the loop, and nothing that it lacks. A fixed gain that
    /// they name keeps its value, to twelve digits where that is no decimal.
    pub(super) fn fit(&self, feedback: &impl Tunable) -> Checked<()> {
        self.of_unknowns(feedback)?;
        let unknowns = feedback.unknowns();
        require(self.named.keys().all(|name| unknowns.contains(&name.as_str())), OTHER_GAINS)?;
        for (gain, digits) in self.list() {
            if !unknowns.contains(&gain.name()) {
                let fixed = feedback.controller().value(gain).ok_or(Failure::Hypothesis(OTHER_GAINS))?;
                require(Self::digits_of(fixed).as_ref() == Some(digits), "a fixed gain is changed")?;
            }
        }
        Ok(())
    }

    /// The loop with exactly these digits, if they [fit](Self::fit) it.
    pub(crate) fn apply(&self, feedback: &Loop) -> Checked<Loop> {
        self.fit(feedback)?;
        Ok(self.put_into(&self.solve(feedback)?))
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
