//! A function of s behind a zero-order hold, as a function of z.
//!
//! Time is counted in samples here, so the variable is σ = h·s. The state matrix is multiplication by σ among the
//! polynomials modulo the denominator d, so that each function of it is one such polynomial.

use rug::Float;

use super::function::Function;
use super::quotient::{Factored, Quotient};
use crate::trusted::algebra::{Number, Poly, Term, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::Transfer;

/// The most samples of delay.
const LONGEST_LAG: f64 = 1e9;
/// The series is summed where t·‖σ‖ is below this, which must not be above 1.
const LONGEST_REACH: f64 = 0.5;
/// The norm's weight is at least 2 to this power, since it must be positive.
const LEAST_WEIGHT_EXPONENT: i32 = -12;
/// A result may lose so many of the bits that were asked for.
const LOST_BITS: i32 = 13;
/// So many times, the hold is worked out again with more bits.
const MOST_RETRIES: usize = 4;

type Enclosed<R> = Poly<Interval<R>>;

/// The polynomials modulo a monic one.
struct Residues<R> {
    modulus: Enclosed<R>,
    /// In the norm Σ |pₖ|·weightᵏ, multiplying by σ stretches by at most the weight.
    weight: Interval<R>,
}

impl<R: Real> Residues<R> {
    fn new(modulus: Enclosed<R>) -> Checked<Self> {
        // Choosing: a power of two that is at least 2·|dₙ₋ₖ|^(1/k) for every k.
        let mut exponent = LEAST_WEIGHT_EXPONENT;
        for (k, coefficient) in modulus.coefficients().iter().rev().enumerate().skip(1) {
            let size = coefficient.abs().high;
            if size.is_positive() && size.is_finite() {
                exponent = exponent.max(size.exponent().div_euclid(k as i32) + 2);
            }
        }
        let weight = Interval::point(&R::exactly(1.0).carrying(modulus.lead().low.bits()).scaled(exponent));

        // Σ |dₙ₋ₖ|/weightᵏ ≤ 1, over k from 1.
        let mut sum = Interval::whole(0);
        for coefficient in &modulus.coefficients()[..modulus.degree()] {
            sum = (sum + coefficient.abs()) / &weight;
        }
        if !(weight.is_positive() && sum.is_below(&Interval::whole(1))) {
            return Err(Failure::Precision("the size of a pole"));
        }
        Ok(Self { modulus, weight })
    }

    fn order(&self) -> usize {
        self.modulus.degree()
    }

    fn reduced(&self, poly: &Enclosed<R>) -> Enclosed<R> {
        let mut rest = poly.coefficients().to_vec();
        while rest.len() > self.order() {
            let Some(top) = rest.pop() else { break };
            let start = rest.len() - self.order();
            for (target, lower) in rest[start..].iter_mut().zip(self.modulus.coefficients()) {
                *target = &*target - &top * lower;
            }
        }
        Poly::new(rest)
    }

    fn times(&self, a: &Enclosed<R>, b: &Enclosed<R>) -> Enclosed<R> {
        self.reduced(&(a * b))
    }

    fn times_sigma(&self, a: &Enclosed<R>) -> Enclosed<R> {
        self.reduced(&a.clone().raised())
    }

    /// The sum of the residues of p/d, which is the coefficient of σⁿ⁻¹ in p modulo d.
    fn residue_sum(&self, poly: &Enclosed<R>) -> Interval<R> {
        self.reduced(poly).coefficient(self.order() - 1)
    }

    /// ψ(t) = ∫ e^(σu) du from 0 to t, for t from 0 to 1.
    ///
    /// Proof: docs/theory/sampled.md#the-hold.
    fn integral(&self, time: &Interval<R>, work: &mut Work) -> Checked<Enclosed<R>> {
        // The series is summed for a time so short that |t|·‖σ‖ < 1.
        let mut short = time.clone();
        let mut halvings = 0;
        while !(short.abs() * &self.weight).is_below(&Interval::exactly(LONGEST_REACH)) {
            work.spend(10 * self.order().pow(2))?;
            short = short * Interval::exactly(0.5);
            halvings += 1;
        }
        let reach = short.abs() * &self.weight;

        // ψ(t) = t·Σ (σt)ᵏ/(k + 1)!. What is left out is at most twice the norm of its first term.
        let mut terms = self.order();
        let mut left_out = short.abs() * Interval::whole(2);
        for k in 1..=terms {
            left_out = left_out * &reach / Interval::whole(k as i32 + 1);
        }
        let negligible = left_out.high.scaled(-(work.bits as i32));
        while left_out.high > negligible && terms < self.order() + work.bits as usize {
            terms += 1;
            left_out = left_out * &reach / Interval::whole(terms as i32 + 1);
        }
        work.spend(10 * self.order() * terms)?;
        let mut sum = Poly::whole(0);
        for k in (1..=terms).rev() {
            sum = (self.times_sigma(&sum) + Poly::whole(1)).scaled(&(&short / Interval::whole(k as i32)));
        }
        let error = |k: usize| (&left_out / self.weight.power(k as u32)).either_sign();
        sum = sum + Poly::new((0..self.order()).map(error).collect());

        // ψ(2t) = ψ(t)·(2 + σ·ψ(t))
        for _ in 0..halvings {
            sum = self.times(&sum, &(self.times_sigma(&sum) + Poly::whole(2)));
        }
        Ok(sum)
    }

    /// Π (y − x(p)) over the roots p of the modulus, by Newton's identities.
    fn characteristic(&self, x: &Enclosed<R>) -> Enclosed<R> {
        // Σ f(p) is the sum of the residues of f·d′/d.
        let mut weighted_power = self.modulus.derivative();
        let mut power_sums = Vec::new();
        let mut descending = vec![Interval::whole(1)];
        for k in 1..=self.order() {
            weighted_power = self.times(&weighted_power, x);
            power_sums.push(self.residue_sum(&weighted_power));
            // k·cₖ = −Σ cₖ₋ᵢ·sᵢ
            let mut sum = Interval::whole(0);
            for (coefficient, power_sum) in descending.iter().rev().zip(&power_sums) {
                sum = sum - coefficient * power_sum;
            }
            descending.push(sum / Interval::whole(k as i32));
        }
        descending.reverse();
        Poly::new(descending)
    }

    /// The polynomial D(y)·Σ res f/(d·(y − x)), where D is the characteristic polynomial of x.
    fn numerator(&self, f: &Enclosed<R>, x: &Enclosed<R>, characteristic: &Enclosed<R>) -> Enclosed<R> {
        // D(y)/(y − x) = Σ Hₖ·yᵏ, with Hₙ₋₁ = 1 and Hₖ₋₁ = x·Hₖ + Dₖ.
        let mut product = f.clone();
        let mut descending = Vec::new();
        for k in (0..self.order()).rev() {
            descending.push(self.residue_sum(&product));
            product = self.times(&product, x) + f.scaled(&characteristic.coefficient(k));
        }
        descending.reverse();
        Poly::new(descending)
    }
}

/// (through + rest(σ)/d(σ))·e^(−(lag − early)·σ), with 0 ≤ early < 1.
struct Path {
    through: Number,
    rest: Poly,
    lag: i64,
    early: Number,
}

/// A proper function of σ, exactly.
struct Normalized {
    /// It is monic.
    denominator: Poly,
    integrators: usize,
    paths: Vec<Path>,
}

/// The least whole number that is not below this one.
fn ceiling(samples: &Number) -> Checked<i64> {
    let range = enclose_f64(samples);
    require(range.high < LONGEST_LAG, "the delay is too many samples long")?;
    let mut whole = range.low.floor().max(0.0) as i32;
    loop {
        match sign_of(&(Number::whole(whole) - samples)) {
            Some(sign) if sign >= 0 => return Ok(whole.into()),
            Some(_) => whole += 1,
            None => return Err(Failure::Precision("whether a delay is a whole number of samples")),
        }
    }
}

impl Normalized {
    fn new(transfer: &Transfer, period: &Number) -> Checked<Self> {
        const UNSUITED: Failure =
            Failure::Hypothesis("what is held is not proper, or has a delay in its denominator");
        let rate = period.inverse().ok_or(UNSUITED)?;
        let denominator = transfer.denominator.polynomial().ok_or(UNSUITED)?.stretched(&rate);
        let has_a_lead = sign_of(&denominator.lead()).is_some_and(|sign| sign != 0);
        let scale =
            denominator.lead().inverse().filter(|_| has_a_lead && transfer.is_proper()).ok_or(UNSUITED)?;
        let order = denominator.degree();
        let lower = Poly::new(denominator.coefficients()[..order].to_vec()).scaled(&scale);

        let mut paths = Vec::new();
        for Term { delay, poly } in transfer.numerator.terms() {
            require(sign_of(delay).is_some_and(|sign| sign >= 0), "a delay may be negative")?;
            let numerator = poly.stretched(&rate).scaled(&scale);
            let through = numerator.coefficient(order);
            let rest =
                Poly::new((0..order).map(|k| numerator.coefficient(k)).collect()) - lower.scaled(&through);
            let samples = delay * &rate;
            let lag = ceiling(&samples)?;
            paths.push(Path { through, rest, lag, early: Number::whole(lag as i32) - samples });
        }
        let denominator = lower + Poly::monomial(order);
        Ok(Self { integrators: denominator.order_at_zero(), denominator, paths })
    }

    /// The numerator in z, and the denominator without its integrators.
    ///
    /// Proof: docs/theory/sampled.md#the-hold.
    fn held<R: Real>(&self, work: &mut Work) -> Checked<[Function<R>; 2]> {
        let order = self.denominator.degree();
        if order == 0 {
            let terms = self.paths.iter().map(|path| (path.lag, Poly::constant(work.number(&path.through))));
            return Ok([Function::new(terms), Function::whole(1)]);
        }
        work.spend(10 * order.pow(3) * (1 + 2 * self.paths.len()))?;
        let states = Residues::<R>::new(work.poly(&self.denominator))?;
        let whole_sample = states.integral(&Interval::point(&work.real(1.0)), work)?;
        // x = e^σ − 1
        let x = states.times_sigma(&whole_sample);

        // An integrator stays at y = 0 exactly, so the other poles are worked out without it.
        let others = Residues::<R>::new(work.poly(&self.denominator.lowered(self.integrators)))?;
        let reduced = others.characteristic(&others.reduced(&x));
        let characteristic = raised(&reduced, self.integrators);

        // z^(−lag)·(through + Σ res rest·(ψ(1) + y·ψ(early))/(d·(y − x)))
        let mut terms = Vec::new();
        for Path { through, rest, lag, early } in &self.paths {
            let rest = work.poly(rest);
            let mut sum = states.numerator(&states.times(&rest, &whole_sample), &x, &characteristic);
            if !early.is_zero() {
                let part = states.integral(&work.number(early), work)?;
                sum = sum + states.numerator(&states.times(&rest, &part), &x, &characteristic).raised();
            }
            if !through.is_zero() {
                sum = sum + characteristic.scaled(&work.number(through));
            }
            terms.push((*lag, sum));
        }
        Ok([Function::new(terms), Function::new([(0, reduced)])])
    }
}

/// The product with a power of the variable.
pub(super) fn raised<T: Ring>(poly: &Poly<T>, power: usize) -> Poly<T> {
    (0..power).fold(poly.clone(), |product, _| product.raised())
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
    let mut sides = normalized.held::<R>(work)?;

    // Poles far apart cancel digits in Newton's identities. Any precision is sound, so take one that is enough.
    let asked = work.bits;
    let mut is_enough = sides.iter().all(|side| is_tight(side, asked));
    let mut finer = work.clone();
    for _ in 0..MOST_RETRIES {
        if is_enough {
            break;
        }
        finer.bits = 2 * finer.bits + 22;
        let outcome = normalized.held::<Float>(&mut finer);
        work.budget = finer.budget;
        let found = outcome?;
        is_enough = found.iter().all(|side| is_tight(side, asked));
        sides = found.map(|side| {
            Function::new(side.0.iter().map(|(lag, poly)| (*lag, poly.map(|c| rounded(c, asked)))))
        });
    }

    // The hold keeps the leading term at frequency 0.
    let [numerator, denominator] = sides;
    let mut numerator_at_zero = Number::ZERO;
    for path in &normalized.paths {
        numerator_at_zero = numerator_at_zero
            + path.rest.coefficient(0)
            + &path.through * normalized.denominator.coefficient(0);
    }
    let denominator_at_zero = normalized.denominator.coefficient(normalized.integrators);
    Ok(Quotient {
        numerator: Factored { ones: 0, rest: numerator, at_one: numerator_at_zero },
        denominator: Factored {
            ones: normalized.integrators,
            rest: denominator,
            at_one: denominator_at_zero,
        },
    })
}
