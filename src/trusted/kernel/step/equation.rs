//! A stable closed loop as the equation δ·v = unit step, and its output as delayed polynomials of v.
//!
//! The polynomials are in s, which is d/dt, or in y = z − 1, which is the forward difference. The states are v
//! and its derivatives or differences, up to the `order`.

use super::Double;
use super::bands::norms;
use super::signal::{LAST_TICK, Lag, ticks};
use crate::trusted::algebra::{Decimal, Number, enclose_f64, same};
use crate::trusted::arithmetic::{Interval, Poly, Real, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::sampled::{LoopGain, Phase};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Entry, Transfer};

pub(crate) const IMPULSE: &str = "the response holds an impulse";

pub(crate) enum Time {
    Continuous,
    Sampled { period: Double },
}

/// A delayed polynomial. In a sampled loop its delay is counted in samples.
pub(crate) struct Term {
    pub(crate) delay: Number,
    pub(crate) poly: Poly<Double>,
}

/// The output is the sum of its paths.
pub(super) enum Output {
    Continuous(Vec<Term>),
    /// Each has its delay, and phases that cover one sample.
    Sampled(Vec<(Double, Vec<Phase>)>),
}

pub(crate) struct Equation {
    pub(crate) time: Time,
    /// No polynomial has a higher degree.
    pub(crate) order: usize,
    pub(crate) terms: Vec<Term>,
    /// Bounds on Hᵢ: for i below the order, and in a sampled loop for the order too.
    pub(crate) norms: Vec<Double>,
    pub(super) output: Output,
}

/// The length of a tick, and the delay in ticks of each of δ's terms and of each continuous path.
pub(crate) struct Clock {
    pub(crate) tick: Double,
    pub(crate) lags: Vec<Lag>,
    pub(super) of_the_paths: Vec<Lag>,
}

/// The output errs by at most Σ of_normsⱼ·‖Qⱼ‖₂ + of_supremum·sup |Qₙ|, for the residuals Q₀ to Qₙ.
pub(crate) struct Weights {
    pub(crate) of_norms: Vec<Double>,
    pub(crate) of_supremum: Double,
}

impl Equation {
    /// The response of a stable quotient to a unit step.
    pub(crate) fn continuous(quotient: &Transfer, work: &mut Work) -> Checked<Self> {
        require(quotient.is_proper(), IMPULSE)?;
        let delta = Response::<f64>::new(&quotient.denominator, work);
        let order = quotient.denominator.degree();
        let [terms, paths] = [&quotient.denominator, &quotient.numerator].map(|function| {
            function
                .terms()
                .iter()
                .map(|term| Term { delay: term.delay.clone(), poly: work.poly(&term.poly) })
                .collect()
        });
        Ok(Self {
            time: Time::Continuous,
            order,
            terms,
            norms: norms(&delta, order, work)?,
            output: Output::Continuous(paths),
        })
    }

    /// The same for a stable sampled loop, at its samples and between them.
    ///
    /// Proof: docs/theory/step.md#sampled-loops.
    pub(crate) fn sampled<R: Real>(gain: &LoopGain<R>, entry: Entry, work: &mut Work) -> Checked<Self> {
        let between = gain.between_the_samples(entry, work)?;
        let mut terms = Vec::new();
        for (lag, poly) in between.delta {
            terms.push(Term { delay: rug::Rational::from(lag).into(), poly });
        }
        let mut paths = Vec::new();
        for (samples, phases) in between.paths {
            paths.push((samples * &between.period, phases));
        }
        let time = Time::Sampled { period: between.period };
        Ok(Self { time, order: between.order, terms, norms: between.norms, output: Output::Sampled(paths) })
    }

    /// 1/δ at frequency 0, to which v tends. The other states tend to 0.
    pub(crate) fn steady_state(&self) -> Double {
        let mut at_zero = Interval::whole(0);
        for term in &self.terms {
            at_zero = at_zero + term.poly.coefficient(0);
        }
        Interval::whole(1) / at_zero
    }

    /// What the output tends to.
    pub(crate) fn final_value(&self) -> Double {
        let polys: Vec<&Poly<Double>> = match &self.output {
            Output::Continuous(paths) => paths.iter().map(|path| &path.poly).collect(),
            // At rest the output is the same all through a sample.
            Output::Sampled(paths) => paths.iter().map(|(_, phases)| &phases[0].taylor[0]).collect(),
        };
        let mut at_zero = Interval::whole(0);
        for poly in polys {
            at_zero = at_zero + poly.coefficient(0);
        }
        at_zero * self.steady_state()
    }

    /// The output's paths, if the loop is continuous.
    pub(crate) fn continuous_paths(&self) -> &[Term] {
        match &self.output {
            Output::Continuous(paths) => paths,
            Output::Sampled(_) => &[],
        }
    }

    /// Choosing: the delay that the ticks divide.
    pub(crate) fn longest_delay(&self) -> Option<&Number> {
        let delays = self.terms.iter().map(|term| &term.delay).filter(|delay| !delay.is_zero());
        delays.max_by(|a, b| enclose_f64(a).order(&enclose_f64(b)))
    }

    /// The clock with so many ticks to δ's longest delay or, if it has none, to the unit of time. A sampled loop
    /// ticks with its samples.
    pub(crate) fn clock(&self, count: &Decimal) -> Checked<Clock> {
        let count = count.number();
        let base = self.longest_delay().unwrap_or(&Number::ONE);
        let tick = match &self.time {
            Time::Continuous => enclose_f64(base) / enclose_f64(&count),
            Time::Sampled { period } => period.clone(),
        };
        require(tick.is_positive() && tick.is_bounded(), "a tick has no length")?;

        let mut lags = Vec::new();
        for Term { delay, .. } in self.terms.iter().chain(self.continuous_paths()) {
            let in_ticks = match self.time {
                Time::Sampled { .. } => delay.clone(),
                Time::Continuous if same(delay, base) => count.clone(),
                Time::Continuous => delay.over(base).ok_or(Failure::Hypothesis("a delay may be 0"))? * &count,
            };
            let range = enclose_f64(&in_ticks);
            require(range.low >= 0.0 && range.is_below(&ticks(LAST_TICK)), "a delay has too many ticks")?;
            lags.push(Lag { least: range.low.floor() as i64, most: range.high.ceil() as i64 });
        }
        let of_the_paths = lags.split_off(self.terms.len());
        Ok(Clock { tick, lags, of_the_paths })
    }

    /// ‖dᵢ‖: the sum of the sizes of δ's coefficients of one power.
    pub(crate) fn size_in_delta(&self, power: usize) -> Double {
        let mut size = Interval::whole(0);
        for term in &self.terms {
            size = size + term.poly.coefficient(power).abs();
        }
        size
    }

    /// ‖bᵢ‖: the same for the output, at any time within a sample.
    pub(crate) fn size_in_output(&self, power: usize) -> Double {
        let mut size = Interval::whole(0);
        for path in self.continuous_paths() {
            size = size + path.poly.coefficient(power).abs();
        }
        if let Output::Sampled(paths) = &self.output {
            for (_, phases) in paths {
                size = size + largest_in_a_sample(phases, power);
            }
        }
        size
    }

    /// Proof: docs/theory/step.md#the-error.
    pub(crate) fn weights(&self) -> Checked<Weights> {
        let order = self.order;
        let in_delta: Vec<Double> = (0..=order).map(|power| self.size_in_delta(power)).collect();
        let mut in_output: Vec<Double> = (0..=order).map(|power| self.size_in_output(power)).collect();

        // The highest derivative has no norm. Its error is at most (sup |Qₙ| + Σ ‖dᵢ‖·errorᵢ)/excess.
        let mut of_supremum = Interval::whole(0);
        if let Time::Continuous = self.time {
            of_supremum = &in_output[order] / self.excess()?;
            for power in 0..order {
                in_output[power] = &in_output[power] + &of_supremum * &in_delta[power];
            }
        }

        // errorᵢ ≤ Hᵢ·‖Qₙ‖ + Σⱼ ‖Qⱼ‖·Σₘ ‖dₘ‖·Hᵢ₊ₘ₋₁₋ⱼ, with m ≤ j where j < i, and m > j elsewhere.
        let mut of_norms = vec![Interval::whole(0); order + 1];
        for (i, norm) in self.norms.iter().enumerate() {
            of_norms[order] = &of_norms[order] + &in_output[i] * norm;
            for (j, weight) in of_norms[..order].iter_mut().enumerate() {
                let powers = if j < i { 0..=j } else { j + 1..=order };
                for m in powers {
                    *weight = &*weight + &in_output[i] * &in_delta[m] * &self.norms[i + m - 1 - j];
                }
            }
        }
        Ok(Weights { of_norms, of_supremum })
    }

    /// By how much the undelayed term outweighs the others in δ's highest power.
    fn excess(&self) -> Checked<Double> {
        let mut excess = Interval::whole(0);
        for term in &self.terms {
            let size = term.poly.coefficient(self.order).abs();
            excess = if term.delay.is_zero() { excess + size } else { excess - size };
        }
        require(excess.is_positive(), "the delayed terms may outweigh the undelayed one")?;
        Ok(excess)
    }
}

fn largest_in_a_sample(phases: &[Phase], power: usize) -> Double {
    let mut largest = Interval::whole(0);
    for phase in phases {
        let in_time = Poly::new(phase.taylor.iter().map(|poly| poly.coefficient(power)).collect());
        largest = largest.max(&in_time.at(&(&phase.shares - phase.shares.centre())).abs());
    }
    largest
}
