//! The classical tuning rules for K·e^(−Ls)/(Ts + 1).

use super::controller::{Controller, Form, Gain};
use super::system::Loop;
use crate::trusted::algebra::{Number, sign_of};
use crate::trusted::arithmetic::Ring;

pub(crate) const RULES: [&str; 6] =
    ["ziegler_nichols_step", "ziegler_nichols_ultimate", "cohen_coon", "imc", "simc", "amigo"];

/// A first-order plant with a delay.
pub(crate) struct FirstOrder {
    pub(crate) gain: Number,
    lag: Number,
    delay: Number,
}

impl Loop {
    /// The same plant under a parallel controller without a filter.
    pub(crate) fn under(&self, gains: impl IntoIterator<Item = (Gain, Option<Number>)>) -> Loop {
        self.with(Controller { form: Form::UNFILTERED, gains: gains.into_iter().collect() })
    }
}

impl FirstOrder {
    /// The plant's gain, lag and delay, or why the rules do not apply. `None` if it has another form.
    pub(crate) fn of(feedback: &Loop) -> Option<Result<Self, &'static str>> {
        let ([above], below) = (feedback.plant.numerator.terms(), feedback.plant.denominator.polynomial()?)
        else {
            return None;
        };
        if above.poly.degree() > 0 || below.degree() != 1 || above.delay.is_zero() {
            return None;
        }
        let Some(scale) = below.coefficient(0).inverse() else {
            return Some(Err("it needs a finite static gain, and this plant integrates"));
        };
        let plant =
            Self { gain: above.poly.lead() * &scale, lag: below.lead() * scale, delay: above.delay.clone() };
        Some(if sign_of(&plant.lag) == Some(1) { Ok(plant) } else { Err("it is meant for a stable plant") })
    }

    /// A rule's kp, ki and kd, given the ultimate gain and period.
    pub(crate) fn tuned(
        &self,
        rule: &str,
        with_derivative: bool,
        lambda: Option<&Number>,
        [ku, pu]: &[Number; 2],
    ) -> Option<[Number; 3]> {
        let Self { gain: k, lag: t, delay: l } = self;
        let (n, whole) = (Number::fraction, Number::whole);
        let (r, lambda) = (l.over(t)?, lambda.unwrap_or(l));
        let reaction = (k * &r).inverse()?;
        let [kc, ti, td] = match (rule, with_derivative) {
            ("ziegler_nichols_step", true) => [n(6, 5) * reaction, whole(2) * l, n(1, 2) * l],
            ("ziegler_nichols_step", false) => [n(9, 10) * reaction, n(10, 3) * l, Number::ZERO],
            ("ziegler_nichols_ultimate", true) => [n(3, 5) * ku, n(1, 2) * pu, n(1, 8) * pu],
            ("ziegler_nichols_ultimate", false) => [n(9, 20) * ku, n(5, 6) * pu, Number::ZERO],
            ("cohen_coon", true) => [
                (n(4, 3) + n(1, 4) * &r) * reaction,
                (l * (whole(32) + whole(6) * &r)).over(&(whole(13) + whole(8) * &r))?,
                (whole(4) * l).over(&(whole(11) + whole(2) * &r))?,
            ],
            ("cohen_coon", false) => [
                (n(9, 10) + n(1, 12) * &r) * reaction,
                (l * (whole(30) + whole(3) * &r)).over(&(whole(9) + whole(20) * &r))?,
                Number::ZERO,
            ],
            ("imc", true) => [
                (whole(2) * t + l).over(&(k * (whole(2) * lambda + l)))?,
                t + n(1, 2) * l,
                (t * l).over(&(whole(2) * t + l))?,
            ],
            ("imc", false) => [t.over(&(k * (lambda + l)))?, t.clone(), Number::ZERO],
            ("simc", _) => {
                let cap = whole(4) * (lambda + l);
                [
                    t.over(&(k * (lambda + l)))?,
                    if sign_of(&(t - &cap)) == Some(1) { cap } else { t.clone() },
                    Number::ZERO,
                ]
            }
            ("amigo", true) => [
                (n(1, 5) + n(9, 20).over(&r)?).over(k)?,
                (l * (n(2, 5) * l + n(4, 5) * t)).over(&(l + n(1, 10) * t))?,
                (n(1, 2) * l * t).over(&(n(3, 10) * l + t))?,
            ],
            ("amigo", false) => [
                (n(3, 20) + (n(7, 20) - (l * t).over(&(l + t).power(2))?).over(&r)?).over(k)?,
                n(7, 20) * l
                    + (whole(13) * l * t * t).over(&(t * t + whole(12) * l * t + whole(7) * l * l))?,
                Number::ZERO,
            ],
            _ => return None,
        };
        Some([kc.clone(), kc.over(&ti)?, kc * td])
    }
}
