//! A function of s behind a zero-order hold, as a function of z.
//!
//! Time is counted in samples here, so the variable is σ = h·s.

use rug::Float;

use super::dual::Scalar;
use super::function::{Function, Terms, raised};
use super::quotient::{Factored, Quotient};
use super::residues::Residues;
use crate::trusted::algebra::{Number, Poly, Term, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::Transfer;

/// The most samples of delay.
pub(super) const LONGEST_LAG: f64 = 1e9;
/// A result may lose so many of the bits that were asked for.
const LOST_BITS: i32 = 16;
/// So many times, the hold is worked out again with more bits.
const MOST_RETRIES: usize = 4;

/// (through + rest(σ)/d(σ))·e^(−samples·σ).
pub(super) struct Path<T> {
    through: T,
    rest: Vec<T>,
    pub(super) samples: T,
}

/// A proper function of σ.
pub(super) struct Normalized<T> {
    /// The coefficients of d below its leading 1.
    lower: Vec<T>,
    /// What d was divided by, which must not be zero.
    pub(super) lead: T,
    pub(super) integrators: usize,
    pub(super) paths: Vec<Path<T>>,
}

impl<T> Normalized<T> {
    pub(super) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Normalized<U> {
        let all = |numbers: &[T]| numbers.iter().map(&convert).collect();
        let path = |path: &Path<T>| Path {
            through: convert(&path.through),
            rest: all(&path.rest),
            samples: convert(&path.samples),
        };
        Normalized {
            lower: all(&self.lower),
            lead: convert(&self.lead),
            integrators: self.integrators,
            paths: self.paths.iter().map(path).collect(),
        }
    }
}

impl Normalized<Number> {
    pub(super) fn new(transfer: &Transfer, period: &Number) -> Checked<Self> {
        const UNSUITED: Failure =
            Failure::Hypothesis("what is held is not proper, or has a delay in its denominator");
        let rate = period.inverse().ok_or(UNSUITED)?;
        let denominator = transfer.denominator.polynomial().ok_or(UNSUITED)?.stretched(&rate);
        let lead = denominator.lead();
        let scale = lead.inverse().filter(|_| transfer.is_proper()).ok_or(UNSUITED)?;
        let order = denominator.degree();
        let lower: Vec<Number> = (0..order).map(|k| denominator.coefficient(k) * &scale).collect();

        let mut paths = Vec::new();
        for Term { delay, poly } in transfer.numerator.terms() {
            let numerator = poly.stretched(&rate).scaled(&scale);
            let through = numerator.coefficient(order);
            let rest = (0..order).map(|k| numerator.coefficient(k) - &lower[k] * &through).collect();
            paths.push(Path { through, rest, samples: delay * &rate });
        }
        Ok(Self { lower, lead, integrators: denominator.order_at_zero(), paths })
    }

    /// The numerator at σ = 0, and the denominator without its integrators there.
    fn at_zero(&self) -> [Number; 2] {
        let denominator = |power: usize| self.lower.get(power).cloned().unwrap_or(Number::ONE);
        let mut numerator = Number::ZERO;
        for Path { through, rest, .. } in &self.paths {
            numerator = numerator + through * denominator(0) + rest.first().unwrap_or(&Number::ZERO);
        }
        [numerator, denominator(self.integrators)]
    }

    fn enclosed<R: Real>(&self, timings: &[(i64, Number)], work: &mut Work) -> Checked<[Function<R>; 2]> {
        let timings: Vec<_> = timings.iter().map(|(lag, early)| (*lag, work.number::<R>(early))).collect();
        let (numerator, reduced) = self.map(|number| work.number::<R>(number)).held(&timings, work)?;
        Ok([Function::new(numerator), Function::new([(0, reduced)])])
    }
}

impl<T: Scalar> Normalized<T> {
    pub(super) fn order(&self) -> usize {
        self.lower.len()
    }

    /// Whether every pole is smaller than this, by Cauchy's bound.
    pub(super) fn is_slower_than(&self, rate: &Interval<T::Real>) -> bool {
        let mut sum = Interval::whole(0);
        for coefficient in &self.lower {
            sum = (sum + coefficient.norm()) / rate;
        }
        sum.is_below(&Interval::whole(1))
    }

    /// The paths whose outputs are that of one path and its derivatives, up to an order, while the input is held.
    pub(super) fn derivatives(&self, path: usize, highest: usize) -> Self {
        let mut derivatives = self.map(T::clone);
        let mut path = derivatives.paths.swap_remove(path);
        derivatives.paths.clear();
        for _ in 0..=highest {
            // σ·rest/d = top + (σ·rest − top·d)/d, and a constant input has no derivative to pass through.
            let top = path.rest.last().cloned().unwrap_or_else(|| T::whole(0));
            let raised = std::iter::once(T::whole(0)).chain(path.rest.iter().cloned());
            let rest = raised.zip(&self.lower).map(|(own, lower)| own.minus(&top.times(lower))).collect();
            let next = Path { through: top, rest, samples: path.samples.clone() };
            derivatives.paths.push(std::mem::replace(&mut path, next));
        }
        derivatives
    }

    /// The numerator in z, and the denominator without its integrators. Each path's timing is a whole number of
    /// samples, and how much earlier than that its delay ends.
    ///
    /// Proof: docs/theory/sampled.md#the-hold.
    pub(super) fn held(&self, timings: &[(i64, T)], work: &mut Work) -> Checked<(Terms<T>, Poly<T>)> {
        let paths = self.paths.iter().zip(timings);
        if self.lower.is_empty() {
            let terms = paths.map(|(path, (lag, _))| (*lag, Poly::constant(path.through.clone())));
            return Ok((terms.collect(), Poly::whole(1)));
        }
        work.spend(10 * self.lower.len().pow(3) * (1 + 2 * self.paths.len()))?;
        let denominator = Poly::new([&self.lower[..], &[T::whole(1)]].concat());
        let states = Residues::new(denominator.clone(), work)?;
        let whole_sample = states.integral(&T::known(Interval::point(&work.real(1.0))), work)?;
        // x = e^σ − 1
        let x = states.times_sigma(&whole_sample);

        // An integrator stays at y = 0 exactly, so the other poles are worked out without it.
        let others = Residues::new(Poly::new(denominator.coefficients()[self.integrators..].to_vec()), work)?;
        let reduced = others.characteristic(&others.reduced(&x), work);
        let characteristic = raised(&reduced, self.integrators);

        // z^(−lag)·(through + Σ res rest·(ψ(1) + y·ψ(early))/(d·(y − x)))
        let mut terms = Vec::new();
        for (Path { through, rest, .. }, (lag, early)) in paths {
            let rest = Poly::new(rest.clone());
            let mut sum = states.numerator(&states.times(&rest, &whole_sample), &x, &characteristic);
            if !early.is_zero() {
                let part = states.integral(early, work)?;
                sum = sum + states.numerator(&states.times(&rest, &part), &x, &characteristic).raised();
            }
            if !through.is_zero() {
                sum = sum + characteristic.scaled(through);
            }
            terms.push((*lag, sum));
        }
        Ok((terms, reduced))
    }
}

/// The least whole number that is not below this one, and by how much it is above.
fn timing(samples: &Number) -> Checked<(i64, Number)> {
    let range = enclose_f64(samples);
    require(sign_of(samples).is_some_and(|sign| sign >= 0), "a delay may be negative")?;
    require(range.high < LONGEST_LAG, "the delay is too many samples long")?;
    let mut lag = range.low.floor().max(0.0) as i32;
    loop {
        let early = Number::whole(lag) - samples;
        match sign_of(&early) {
            Some(sign) if sign >= 0 => return Ok((lag.into(), early)),
            Some(_) => lag += 1,
            None => return Err(Failure::Precision("whether a delay is a whole number of samples")),
        }
    }
}

/// Choosing: whether each coefficient has nearly these bits.
fn is_tight<R: Real>(function: &Function<R>, bits: u32) -> bool {
    function.0.iter().flat_map(|(_, poly)| poly.coefficients()).all(|coefficient| {
        coefficient.is_bounded()
            && coefficient.width() <= coefficient.abs().high.scaled(LOST_BITS - bits as i32)
    })
}

/// An interval of this precision around one of more bits.
fn rounded<R: Real>(value: &Interval<Float>, bits: u32) -> Interval<R> {
    // A tiny end would be a huge fraction.
    let floor = Float::exactly(1.0).scaled(-16 * bits as i32);
    let outward = |end: &Float, side: i32| {
        let end = if end.as_abs().lt(&floor) && !end.is_zero() { floor.clone() * side } else { end.clone() };
        end.to_rational().map_or_else(Interval::everything, |end| R::enclose(&end, bits))
    };
    if value.abs().high.exponent() > 16 * bits as i32 {
        return Interval::everything();
    }
    outward(&value.low, -1).hull(&outward(&value.high, 1))
}

/// The function of z from the samples that are held to the samples of the response. No mode cancels.
///
/// Proof: docs/theory/sampled.md#the-hold.
pub(super) fn hold<R: Real>(transfer: &Transfer, period: &Number, work: &mut Work) -> Checked<Quotient<R>> {
    let normalized = Normalized::new(transfer, period)?;
    require(sign_of(&normalized.lead).is_some_and(|sign| sign != 0), "a plant may lose its order")?;
    let timings: Vec<_> =
        normalized.paths.iter().map(|path| timing(&path.samples)).collect::<Checked<_>>()?;
    let mut sides = normalized.enclosed::<R>(&timings, work)?;

    // Poles far apart cancel digits in Newton's identities. Any precision is sound, so take one that is enough.
    let asked = work.bits;
    // More bits do nothing for numbers that are only enclosed.
    let is_exact = transfer.numerator.numbers().chain(transfer.denominator.numbers()).all(Number::is_exact);
    let mut is_enough = !is_exact || sides.iter().all(|side| is_tight(side, asked));
    let mut finer = work.clone();
    for _ in 0..MOST_RETRIES {
        if is_enough {
            break;
        }
        finer.bits = 2 * finer.bits + 22;
        let outcome = normalized.enclosed::<Float>(&timings, &mut finer);
        work.budget = finer.budget;
        let found = outcome?;
        is_enough = found.iter().all(|side| is_tight(side, asked));
        sides = found.map(|side| {
            Function::new(side.0.iter().map(|(lag, poly)| (*lag, poly.map(|c| rounded(c, asked)))))
        });
    }

    // The hold keeps the leading term at frequency 0.
    let [numerator, denominator] = sides;
    let [numerator_at_zero, denominator_at_zero] = normalized.at_zero();
    Ok(Quotient {
        numerator: Factored { ones: 0, rest: numerator, at_one: numerator_at_zero },
        denominator: Factored {
            ones: normalized.integrators,
            rest: denominator,
            at_one: denominator_at_zero,
        },
    })
}
