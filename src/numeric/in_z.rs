//! A sampled loop's functions of z, in plain floating point.

use num_complex::Complex64;

use super::plain::{polynomial_roots, turn};
use crate::trusted::algebra::enclose_f64;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::effort::at_rising_precision;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::kernel::sampled::{Function, LoopGain};
use crate::trusted::kernel::{Checked, Value, Work, with_real};
use crate::trusted::model::{Entry, SampledLoop};

/// Σ p(y)·z^(−lag) with y = z − 1: each lag with its coefficients, from the constant up.
#[derive(Clone, Debug)]
pub(crate) struct InZ(Vec<(f64, Vec<f64>)>);

fn middle<R: Real>(number: &Interval<R>) -> f64 {
    let range = Value::within(number).range;
    range.low.to_f64() / 2.0 + range.high.to_f64() / 2.0
}

impl InZ {
    fn new<R: Real>(function: &Function<R>) -> Self {
        let mut terms = Vec::new();
        for (lag, poly) in &function.0 {
            terms.push((*lag as f64, poly.coefficients().iter().map(middle).collect()));
        }
        Self(terms)
    }

    /// The value at z = e^(j·angle).
    pub(crate) fn on_circle(&self, angle: f64) -> Complex64 {
        // In this form of z − 1, nothing cancels at small angles.
        let half = turn(angle / 2.0);
        let y = half * Complex64::new(0.0, 2.0 * half.im);
        let mut sum = Complex64::ZERO;
        for (lag, coefficients) in &self.0 {
            let value = coefficients.iter().rev().fold(Complex64::ZERO, |value, c| value * y + c);
            sum += value * turn(-lag * angle);
        }
        sum
    }

    /// The value and the slope at z = 1.
    pub(crate) fn at_one(&self) -> (f64, f64) {
        let mut value = 0.0;
        let mut slope = 0.0;
        for (lag, coefficients) in &self.0 {
            let coefficient = |power: usize| coefficients.get(power).copied().unwrap_or(0.0);
            value += coefficient(0);
            slope += coefficient(1) - lag * coefficient(0);
        }
        (value, slope)
    }

    /// The least and the greatest lag, in samples.
    pub(crate) fn lags(&self) -> (f64, f64) {
        let lags = self.0.iter().map(|(lag, _)| (*lag, *lag));
        lags.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0))
    }

    /// ln z at the roots of the first few polynomials, other than z = 0 and z = 1.
    pub(crate) fn corners(&self) -> Vec<Complex64> {
        let mut corners = Vec::new();
        for (_, coefficients) in self.0.iter().take(4) {
            let rest: Vec<f64> = coefficients.iter().copied().skip_while(|c| *c == 0.0).collect();
            for y in polynomial_roots(&rest) {
                let growth = libm::log1p(2.0 * y.re + y.norm_sqr()) / 2.0;
                corners.push(Complex64::new(growth, libm::atan2(y.im, 1.0 + y.re)));
            }
        }
        corners.retain(|corner| corner.is_finite());
        corners
    }
}

/// The loop gain, δ, and what each closed-loop function is times δ.
pub(crate) struct Functions {
    pub(crate) period: f64,
    pub(crate) numerator: InZ,
    pub(crate) denominator: InZ,
    pub(crate) characteristic: InZ,
    pub(crate) setpoint: InZ,
    /// There is none of these two where the plant is not known apart from the controller.
    pub(crate) load: Option<InZ>,
    pub(crate) control: Option<InZ>,
}

impl Functions {
    pub(crate) fn of(feedback: &SampledLoop, work: &mut Work) -> Checked<Self> {
        at_rising_precision(work, |work| with_real!(work, R => Self::enclosed::<R>(feedback, work)))
    }

    fn enclosed<R: Real>(feedback: &SampledLoop, work: &mut Work) -> Checked<Self> {
        let gain = LoopGain::<R>::new(feedback, work)?;
        let [numerator, denominator] = gain.sides().each_ref().map(InZ::new);
        let mut load = None;
        let mut control = None;
        if feedback.has_a_plant {
            load = Some(InZ::new(&gain.load_path(work)?));
            control = Some(InZ::new(&gain.control_path(work)?));
        }
        Ok(Self {
            period: enclose_f64(&feedback.period).middle(),
            numerator,
            denominator,
            characteristic: InZ::new(&gain.characteristic()),
            setpoint: InZ::new(&gain.step_path(Entry::Setpoint, work)?),
            load,
            control,
        })
    }
}

/// The loop with these digits for its free gains, unless one stays free.
pub(crate) fn tuned(feedback: &SampledLoop, gains: Option<&Gains>) -> Option<SampledLoop> {
    let mut tuned = feedback.clone();
    for gain in feedback.controller.free() {
        tuned.controller = tuned.controller.with(gain, Some(gains?.get(gain)?.number()));
    }
    Some(tuned)
}
