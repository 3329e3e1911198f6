//! The controller forms and their transfer functions.

use super::number::Number;
use super::poly::Poly;
use super::quasi::Quasi;
use super::ring::Ring;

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

    /// The controller with a gain set to a value, or set free. It keeps its integrator at ki = 0.
    pub(crate) fn with(&self, gain: Gain, value: Option<Number>) -> Self {
        let set = |(known, old): &(Gain, Option<Number>)| {
            (*known, if *known == gain { &value } else { old }.clone())
        };
        Self { form: self.form.clone(), gains: self.gains.iter().map(set).collect() }
    }

    /// The time constant of the derivative filter, which is zero where there is no derivative to filter.
    pub(crate) fn filter(&self) -> Number {
        match &self.form {
            Form::Parallel { filter }
                if self.has(Gain::Kd) && !self.value(Gain::Kd).is_some_and(Number::is_zero) =>
            {
                filter.clone()
            }
            Form::Standard { td, n: Some(n), .. } => td.over(n).unwrap_or(Number::ZERO),
            _ => Number::ZERO,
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
                form: Form::Parallel { filter: self.filter() },
                gains: self.parallel_gains().into_iter().map(|(gain, value)| (gain, Some(value))).collect(),
            },
            _ => self.clone(),
        }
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
