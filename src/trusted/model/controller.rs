//! The controller forms and their transfer functions.

use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Ring;

/// A quotient of quasi-polynomials, with nothing cancelled.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transfer {
    pub(crate) numerator: Quasi,
    pub(crate) denominator: Quasi,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gain {
    Kp,
    Ki,
    Kd,
    /// The one gain of the ideal and series forms.
    Kc,
}

impl Gain {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Gain::Kp => "kp",
            Gain::Ki => "ki",
            Gain::Kd => "kd",
            Gain::Kc => "kc",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    /// A filter of zero is none.
    Parallel {
        filter: Number,
        /// Whether there is a derivative to filter. One that is free or uncertain counts, at 0 too.
        has_derivative: bool,
    },
    /// The ideal form, or the series form. `ti` and `n` are not zero; a `td` of zero is none.
    Standard {
        series: bool,
        ti: Option<Number>,
        td: Number,
        n: Option<Number>,
    },
    General(Transfer),
}

impl Form {
    pub(crate) const UNFILTERED: Form = Form::Parallel { filter: Number::ZERO, has_derivative: false };
}

/// Which parts a controller has is settled when it is built. Values that are put in later do not change that.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Controller {
    pub(crate) form: Form,
    /// The gains that the controller has, ascending, each with its value unless it is free.
    ///
    /// The parallel form has an integrator exactly when ki is listed, whatever its value.
    pub(crate) gains: Vec<(Gain, Option<Number>)>,
}

impl Controller {
    pub(crate) fn has(&self, gain: Gain) -> bool {
        self.gains.iter().any(|(known, _)| *known == gain)
    }

    pub(crate) fn value(&self, gain: Gain) -> Option<&Number> {
        self.gains.iter().find(|(known, _)| *known == gain).and_then(|(_, value)| value.as_ref())
    }

    pub(crate) fn free(&self) -> Vec<Gain> {
        self.gains.iter().filter(|(_, value)| value.is_none()).map(|(gain, _)| *gain).collect()
    }

    /// The controller with a gain set to a value, or set free. It keeps its integrator and its filter at 0.
    pub(crate) fn with(&self, gain: Gain, value: Option<Number>) -> Self {
        let mut controller = self.clone();
        if let (Gain::Kd, None, Form::Parallel { has_derivative, .. }) = (gain, &value, &mut controller.form)
        {
            *has_derivative = true;
        }
        if let Some(entry) = controller.gains.iter_mut().find(|(known, _)| *known == gain) {
            entry.1 = value;
        }
        controller
    }

    /// The controller as if its line gave this value: a zero leaves the integrator or the filter out.
    pub(crate) fn fixing(&self, gain: Gain, value: &Number) -> Self {
        let mut controller = self.with(gain, Some(value.clone()));
        if value.is_zero() && gain == Gain::Ki {
            controller.gains.retain(|(known, _)| *known != Gain::Ki);
        }
        if let (Gain::Kd, Form::Parallel { has_derivative, .. }) = (gain, &mut controller.form) {
            *has_derivative = !value.is_zero();
        }
        controller
    }

    /// The time constant of the derivative filter, which is zero where there is no derivative to filter.
    pub(crate) fn filter(&self) -> Number {
        match &self.form {
            Form::Parallel { filter, has_derivative: true } => filter.clone(),
            Form::Standard { td, n: Some(n), .. } => td.over(n).unwrap_or(Number::ZERO),
            Form::Parallel { .. } | Form::Standard { .. } | Form::General(_) => Number::ZERO,
        }
    }

    /// What one unit of a gain adds to the numerator. That of kp is also the denominator.
    pub(crate) fn per_gain(&self, gain: Gain) -> Poly {
        let integrates = self.has(Gain::Ki) || matches!(self.form, Form::Standard { ti: Some(_), .. });
        match gain {
            Gain::Kp if integrates => Poly::new(vec![Number::ZERO, Number::ONE, self.filter()]),
            Gain::Kp | Gain::Ki => Poly::new(vec![Number::ONE, self.filter()]),
            Gain::Kd => Poly::monomial(1 + usize::from(integrates)),
            Gain::Kc => {
                let shares = self.per_kc().into_iter();
                shares.fold(Poly::whole(0), |sum, (gain, share)| sum + self.per_gain(gain).scaled(&share))
            }
        }
    }

    /// The parallel gains, with the same filter, that kc = 1 amounts to.
    pub(crate) fn per_kc(&self) -> Vec<(Gain, Number)> {
        let Form::Standard { series, ti, td, .. } = &self.form else { return Vec::new() };
        let reset = ti.as_ref().and_then(Number::inverse);
        let (mut kp, mut kd) = (Number::ONE, td.clone());
        if *series {
            let (lead, reset) = (td - self.filter(), reset.clone().unwrap_or(Number::ZERO));
            kp = kp + &lead * &reset;
            kd = lead * (Number::ONE - self.filter() * reset);
        }
        let shares = [(Gain::Kp, Some(kp)), (Gain::Ki, reset), (Gain::Kd, (!td.is_zero()).then_some(kd))];
        shares.into_iter().filter_map(|(gain, share)| Some((gain, share?))).collect()
    }

    /// The fixed gains in the parallel form.
    pub(crate) fn parallel_gains(&self) -> Vec<(Gain, Number)> {
        match self.value(Gain::Kc) {
            Some(kc) => self.per_kc().into_iter().map(|(gain, share)| (gain, share * kc)).collect(),
            None => self.gains.iter().filter_map(|(gain, value)| Some((*gain, value.clone()?))).collect(),
        }
    }

    /// The same controller in the parallel form, if its gains are fixed.
    pub(crate) fn parallel(&self) -> Self {
        match self.form {
            Form::Standard { .. } => Self {
                form: Form::Parallel { filter: self.filter(), has_derivative: true },
                gains: self.parallel_gains().into_iter().map(|(gain, value)| (gain, Some(value))).collect(),
            },
            _ => self.clone(),
        }
    }

    /// The same parts with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let optional = |number: &Option<Number>| match number {
            Some(number) => number.substituted(values).map(Some),
            None => Some(None),
        };
        let form = match &self.form {
            Form::Parallel { filter, has_derivative } => {
                Form::Parallel { filter: filter.substituted(values)?, has_derivative: *has_derivative }
            }
            Form::Standard { series, ti, td, n } => Form::Standard {
                series: *series,
                ti: optional(ti)?,
                td: td.substituted(values)?,
                n: optional(n)?,
            },
            Form::General(transfer) => Form::General(transfer.substituted(values)?),
        };
        let mut gains = Vec::new();
        for (gain, value) in &self.gains {
            gains.push((*gain, optional(value)?));
        }
        Some(Self { form, gains })
    }

    /// The transfer function, with each free gain at zero.
    pub(crate) fn transfer(&self) -> Transfer {
        if let Form::General(transfer) = &self.form {
            return transfer.clone();
        }
        let parts = self.parallel_gains().into_iter().map(|(gain, value)| self.per_gain(gain).scaled(&value));
        Transfer {
            numerator: parts.reduce(|sum, part| sum + part).map(Quasi::from).unwrap_or_default(),
            denominator: self.per_gain(Gain::Kp).into(),
        }
    }
}
