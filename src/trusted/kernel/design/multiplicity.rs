//! Gains that give a real root of the greatest multiplicity that they can.

use crate::trusted::algebra::{Decimal, Number, Poly};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::polynomial_zeros;
use crate::trusted::kernel::count::{Count, by_delay, chain, count, winding};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Controller, Gain, Loop};

/// A negative root of multiplicity one more than the gains, and the gains that put it there.
pub(crate) struct Multiple<R> {
    pub(crate) root: Interval<R>,
    pub(crate) gains: Vec<(Gain, Interval<R>)>,
}

impl<R: Real> Multiple<R> {
    /// Whether it is a triple root of a δ of degree 1. In z = L·(s − root) that δ can only be
    /// a multiple of (2 − z) − (2 + z)·e^(−z), whose roots all lie on the line through this one.
    pub(crate) fn uses_every_coefficient(&self, feedback: &Loop) -> bool {
        let gain = self.tuned(feedback).gain();
        self.gains.len() == 2
            && gain.denominator.degree() == 1
            && gain.numerator.degree() == 1
            && gain.numerator.polynomial().is_none()
    }

    /// The count of the roots right of a line, with these gains.
    pub(crate) fn count_beyond(&self, feedback: &Loop, line: &Decimal, work: &mut Work) -> Checked<Count> {
        let delta = by_delay(&self.tuned(feedback).gain().closed().shifted(&line.number()))?;
        match count::<R>(&delta, work) {
            // Beside a multiple root the crossings lose more digits than the gains have, and winding does not.
            Err(Failure::Precision(_)) if chain(&delta)?.is_none() => {
                winding::<R>(&delta, work).map(Count::Right)
            }
            counted => counted,
        }
    }

    /// The loop with these gains, as far as they are known.
    pub(crate) fn tuned(&self, feedback: &Loop) -> Loop {
        let gains = self
            .gains
            .iter()
            .map(|(gain, value)| (*gain, Some(Number::Within(value.to_float().to_double(), 0))));
        feedback.with(Controller { form: feedback.controller.form.clone(), gains: gains.collect() })
    }
}

impl Loop {
    /// Whether it is a P, PI, PD or PID with free gains and no filter, on a rational function times a delay.
    pub(super) fn leaves_every_gain_free(&self) -> bool {
        let Self { plant, controller } = self;
        plant.numerator.terms().len() == 1
            && plant.denominator.polynomial().is_some()
            && controller.has(Gain::Kp)
            && controller.free().len() == controller.gains.len()
            && controller.filter().is_zero()
    }
}

/// Every such root, from right to left, and whether the list is known to be complete.
///
/// With F = P·e^(Ls)/Q, δ has the root where the controller's numerator is minus the Taylor polynomial
/// of F and the next derivative of F vanishes. The k-th derivative is Rₖ·e^(Ls)/Qᵏ⁺¹.
pub(crate) fn multiples<R: Real>(feedback: &Loop, work: &mut Work) -> Checked<(Vec<Multiple<R>>, bool)> {
    let (free, numerator) = (feedback.controller.free(), feedback.plant.numerator.terms());
    require(feedback.leaves_every_gain_free(), "the loop does not suit mid")?;
    let (delay, q) = (&numerator[0].delay, &numerator[0].poly);
    let p = feedback.gain().denominator.part(&Number::ZERO);
    work.spend(2000 * (p.degree() + 4 * q.degree() + 2).pow(2))?;
    let mut numerators = vec![p.clone()];
    for k in 0..free.len() {
        let last = &numerators[k];
        numerators.push(
            (last.derivative() + last.scaled(delay)) * q
                - (last * q.derivative()).scaled(&Number::whole(k as i32 + 1)),
        );
    }
    let mut equation = numerators.pop().unwrap_or_else(|| Poly::whole(0));
    // At a zero of Q, δ has a root only if P vanishes too.
    let is_complete = polynomial_zeros::<R>(&q.mirrored(), work)
        .is_ok_and(|zeros| zeros.list.iter().all(|(size, _)| work.poly::<R>(&p).at(&-size).sign().is_some()));
    if equation.is_zero() {
        return Ok((Vec::new(), is_complete));
    }
    while let Some(lower) = Some(equation.common_divisor(q))
        .filter(|shared| shared.degree() > 0)
        .and_then(|shared| equation.quotient(&shared))
    {
        equation = lower;
    }
    let zeros = polynomial_zeros::<R>(&equation.mirrored(), work)?.list;
    let multiple = |(size, _): (Interval<R>, i32)| {
        let (root, mut taylor) = (-size, Vec::new());
        let divisor = work.poly::<R>(q).at(&root);
        let mut factor = -(work.number::<R>(delay) * &root).exp() / &divisor;
        for (k, numerator) in numerators.iter().enumerate() {
            taylor.push(work.poly::<R>(numerator).at(&root) * &factor);
            factor = factor / &divisor / Interval::whole(k as i32 + 1);
        }
        let controller = Poly::new(taylor).shifted(&-&root);
        Multiple {
            gains: free
                .iter()
                .map(|gain| (*gain, controller.coefficient(feedback.controller.per_gain(*gain).degree())))
                .collect(),
            root,
        }
    };
    Ok((zeros.into_iter().map(multiple).collect(), is_complete))
}
