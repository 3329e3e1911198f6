//! The controller forms and their transfer functions.

use super::gain::Gain;
use super::transfer::Transfer;
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Ring;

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

    fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        match self {
            Form::Parallel { filter, has_derivative } => {
                let filter = filter.substituted(values)?;
                Some(Form::Parallel { filter, has_derivative: *has_derivative })
            }
            Form::Standard { series, ti, td, n } => {
                let ti = if let Some(ti) = ti { Some(ti.substituted(values)?) } else { None };
                let td = td.substituted(values)?;
                let n = if let Some(n) = n { Some(n.substituted(values)?) } else { None };
                Some(Form::Standard { series: *series, ti, td, n })
            }
            Form::General(transfer) => Some(Form::General(transfer.substituted(values)?)),
        }
    }
}

/// The proportional part acts on b·r − y, and the derivative on c·r − y. The parts are those of the parallel form.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SetpointWeights {
    pub(crate) b: Number,
    pub(crate) c: Number,
}

impl SetpointWeights {
    /// Every part acts on the error.
    pub(crate) const NONE: Self = Self { b: Number::ONE, c: Number::ONE };

    pub(crate) fn of(&self, gain: Gain) -> &Number {
        match gain {
            Gain::Kp => &self.b,
            Gain::Kd => &self.c,
            Gain::Ki | Gain::Kc => &Number::ONE,
        }
    }
}

/// Which parts a controller has is settled when it is built. Values that are put in later do not change that.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Controller {
    pub(crate) form: Form,
    /// The gains that the controller has, ascending, each with its value unless it is free.
    ///
    /// The parallel form has an integrator exactly when ki is listed, whatever its value.
    pub(crate) gains: Vec<(Gain, Option<Number>)>,
    pub(crate) weights: SetpointWeights,
}

impl Controller {
    pub(crate) fn new(form: Form, gains: Vec<(Gain, Option<Number>)>) -> Self {
        Self { form, gains, weights: SetpointWeights::NONE }
    }

    pub(crate) fn has(&self, gain: Gain) -> bool {
        self.gains.iter().any(|(known, _)| *known == gain)
    }

    pub(crate) fn value(&self, gain: Gain) -> Option<&Number> {
        let (_, value) = self.gains.iter().find(|(known, _)| *known == gain)?;
        value.as_ref()
    }

    pub(crate) fn free(&self) -> Vec<Gain> {
        self.gains.iter().filter(|(_, value)| value.is_none()).map(|(gain, _)| *gain).collect()
    }

    /// The controller with a gain set to a value, or set free. It keeps its integrator and its filter at 0.
    pub(crate) fn with(&self, gain: Gain, value: Option<Number>) -> Self {
        let mut controller = self.clone();
        if gain == Gain::Kd
            && value.is_none()
            && let Form::Parallel { has_derivative, .. } = &mut controller.form
        {
            *has_derivative = true;
        }
        if let Some((_, setting)) = controller.gains.iter_mut().find(|(known, _)| *known == gain) {
            *setting = value;
        }
        controller
    }

    /// The controller as if its line gave this value: a zero leaves the integrator or the filter out.
    pub(crate) fn fixing(&self, gain: Gain, value: &Number) -> Self {
        let mut controller = self.with(gain, Some(value.clone()));
        if value.is_zero() && gain == Gain::Ki {
            controller.gains.retain(|(known, _)| *known != Gain::Ki);
        }
        if gain == Gain::Kd
            && let Form::Parallel { has_derivative, .. } = &mut controller.form
        {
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

    fn has_integrator(&self) -> bool {
        let has_reset_time = match &self.form {
            Form::Standard { ti, .. } => ti.is_some(),
            Form::Parallel { .. } | Form::General(_) => false,
        };
        self.has(Gain::Ki) || has_reset_time
    }

    /// What one unit of a gain adds to the numerator. That of kp is also the denominator.
    pub(crate) fn per_gain(&self, gain: Gain) -> Poly {
        // With the filter F = 1 + tf·s:
        //   kp + ki/s + kd·s/F = (kp·s·F + ki·F + kd·s²)/(s·F)
        //   kp        + kd·s/F = (kp·F + kd·s)/F
        match gain {
            Gain::Kp if self.has_integrator() => Poly::new(vec![Number::ZERO, Number::ONE, self.filter()]),
            Gain::Kp | Gain::Ki => Poly::new(vec![Number::ONE, self.filter()]),
            Gain::Kd if self.has_integrator() => Poly::monomial(2),
            Gain::Kd => Poly::monomial(1),
            Gain::Kc => {
                let mut sum = Poly::whole(0);
                for (gain, share) in self.per_kc() {
                    sum = sum + self.per_gain(gain).scaled(&share);
                }
                sum
            }
        }
    }

    /// The parallel gains, with the same filter, that kc = 1 amounts to.
    pub(crate) fn per_kc(&self) -> Vec<(Gain, Number)> {
        let (series, ti, td) = match &self.form {
            Form::Standard { series, ti, td, .. } => (*series, ti, td),
            Form::Parallel { .. } | Form::General(_) => return Vec::new(),
        };
        // The ideal form is 1 + 1/(ti·s) + td·s/(1 + tf·s).
        let mut kp = Number::ONE;
        let ki = ti.as_ref().and_then(Number::inverse);
        let mut kd = td.clone();
        if series {
            // (1 + 1/(ti·s))·(1 + td·s)/(1 + tf·s) has the same ki, and with lead = td − tf
            // it has kp = 1 + lead/ti and kd = lead·(1 − tf/ti).
            let filter = self.filter();
            let lead = td - &filter;
            let reset_rate = ki.clone().unwrap_or(Number::ZERO);
            kp = Number::ONE + &lead * &reset_rate;
            kd = lead * (Number::ONE - filter * reset_rate);
        }

        let mut shares = Vec::with_capacity(3);
        shares.push((Gain::Kp, kp));
        if let Some(ki) = ki {
            shares.push((Gain::Ki, ki));
        }
        if !td.is_zero() {
            shares.push((Gain::Kd, kd));
        }
        shares
    }

    /// The fixed gains in the parallel form.
    pub(crate) fn parallel_gains(&self) -> Vec<(Gain, Number)> {
        if let Some(kc) = self.value(Gain::Kc) {
            return self.per_kc().into_iter().map(|(gain, share)| (gain, share * kc)).collect();
        }
        let mut fixed = Vec::new();
        for (gain, value) in &self.gains {
            if let Some(value) = value {
                fixed.push((*gain, value.clone()));
            }
        }
        fixed
    }

    /// The same controller in the parallel form, if its gains are fixed. A general one stays as it is.
    pub(crate) fn parallel(&self) -> Self {
        match self.form {
            Form::Standard { .. } => {
                let form = Form::Parallel { filter: self.filter(), has_derivative: true };
                let gains = self.parallel_gains().into_iter().map(|(gain, value)| (gain, Some(value)));
                Self { form, gains: gains.collect(), weights: self.weights.clone() }
            }
            Form::Parallel { .. } | Form::General(_) => self.clone(),
        }
    }

    /// The same parts with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let form = self.form.substituted(values)?;
        let mut gains = Vec::new();
        for (gain, value) in &self.gains {
            match value {
                Some(value) => gains.push((*gain, Some(value.substituted(values)?))),
                None => gains.push((*gain, None)),
            }
        }
        let b = self.weights.b.substituted(values)?;
        let c = self.weights.c.substituted(values)?;
        Some(Self { form, gains, weights: SetpointWeights { b, c } })
    }

    /// The transfer function, with each free gain at zero.
    pub(crate) fn transfer(&self) -> Transfer {
        match &self.form {
            Form::General(transfer) => transfer.clone(),
            Form::Parallel { .. } | Form::Standard { .. } => {
                Transfer { numerator: self.numerator(), denominator: self.per_gain(Gain::Kp).into() }
            }
        }
    }

    /// What takes the place of the numerator on the way from the setpoint.
    pub(crate) fn setpoint_numerator(&self) -> Quasi {
        let mut numerator = self.transfer().numerator;
        for (gain, value) in self.parallel_gains() {
            let left_out = value * (Number::ONE - self.weights.of(gain));
            numerator = numerator - Quasi::from(self.per_gain(gain).scaled(&left_out));
        }
        numerator
    }

    /// Σ gain·per_gain, over the fixed gains in the parallel form.
    fn numerator(&self) -> Quasi {
        let parts = self.parallel_gains().into_iter().map(|(gain, value)| self.per_gain(gain).scaled(&value));
        match parts.reduce(|sum, part| sum + part) {
            Some(sum) => Quasi::from(sum),
            None => Quasi::default(),
        }
    }
}
