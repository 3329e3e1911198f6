//! The polynomials in σ modulo a plant's denominator d.
//!
//! Multiplying by σ is the plant's state matrix there, so each function of that matrix is one such polynomial.

use super::dual::Scalar;
use crate::trusted::arithmetic::{Interval, Poly, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The series is summed where |t|·‖σ‖ is below this, which must not be above 1.
const LONGEST_REACH: f64 = 0.5;
/// The norm's weight is at least 2 to this power, since it must be positive.
const LEAST_WEIGHT_EXPONENT: i32 = -12;

pub(super) struct Residues<T: Scalar> {
    /// It is monic, and its degree is at least 1 unless only its characteristic polynomial is asked for.
    modulus: Poly<T>,
    /// In the norm Σ |pₖ|·weightᵏ, multiplying by σ stretches by at most the weight.
    weight: Interval<T::Real>,
}

impl<T: Scalar> Residues<T> {
    pub(super) fn new(modulus: Poly<T>, work: &Work) -> Checked<Self> {
        // Choosing: a power of two that is at least 2·|dₙ₋ₖ|^(1/k) for every k.
        let mut exponent = LEAST_WEIGHT_EXPONENT;
        for (k, coefficient) in modulus.coefficients().iter().rev().enumerate().skip(1) {
            let size = coefficient.norm().high;
            if size.is_positive() && size.is_finite() {
                exponent = exponent.max(size.exponent().div_euclid(k as i32) + 2);
            }
        }
        let weight = Interval::point(&work.real::<T::Real>(1.0).scaled(exponent));

        // Σ |dₙ₋ₖ|/weightᵏ < 1, over k from 1.
        let mut sum = Interval::whole(0);
        for coefficient in &modulus.coefficients()[..modulus.degree()] {
            sum = (sum + coefficient.norm()) / &weight;
        }
        if !(weight.is_positive() && sum.is_below(&Interval::whole(1))) {
            return Err(Failure::Precision("the size of a pole"));
        }
        Ok(Self { modulus, weight })
    }

    fn order(&self) -> usize {
        self.modulus.degree()
    }

    pub(super) fn reduced(&self, poly: &Poly<T>) -> Poly<T> {
        let mut rest = poly.coefficients().to_vec();
        while rest.len() > self.order() {
            let Some(top) = rest.pop() else { break };
            let start = rest.len() - self.order();
            for (target, lower) in rest[start..].iter_mut().zip(self.modulus.coefficients()) {
                *target = target.plus(&top.times(lower).negated());
            }
        }
        Poly::new(rest)
    }

    pub(super) fn times(&self, a: &Poly<T>, b: &Poly<T>) -> Poly<T> {
        self.reduced(&(a * b))
    }

    pub(super) fn times_sigma(&self, a: &Poly<T>) -> Poly<T> {
        self.reduced(&a.clone().raised())
    }

    /// The sum of the residues of p/d, which is the coefficient of σⁿ⁻¹ in p modulo d.
    fn residue_sum(&self, poly: &Poly<T>) -> T {
        self.reduced(poly).coefficient(self.order() - 1)
    }

    /// 1/k.
    fn share(k: usize, work: &Work) -> T {
        T::known(Interval::point(&work.real(1.0)) / Interval::whole(k as i32))
    }

    /// ψ(t) = ∫ e^(σu) du from 0 to t.
    ///
    /// Proof: docs/theory/sampled.md#the-hold.
    pub(super) fn integral(&self, time: &T, work: &mut Work) -> Checked<Poly<T>> {
        if !time.norm().is_bounded() {
            return Err(Failure::Precision("a fraction of a sample"));
        }
        let mut short = time.clone();
        let mut halvings = 0;
        while !(short.norm() * &self.weight).is_below(&Interval::exactly(LONGEST_REACH)) {
            work.spend(10 * self.order().pow(2))?;
            short = short.times(&T::known(Interval::exactly(0.5)));
            halvings += 1;
        }
        let reach = short.norm() * &self.weight;

        // ψ(t) = t·Σ (σt)ᵏ/(k + 1)!. What is left out is at most twice the norm of its first term.
        let mut terms = self.order();
        let mut left_out = short.norm() * Interval::whole(2);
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
            sum = (self.times_sigma(&sum) + Poly::whole(1)).scaled(&short.times(&Self::share(k, work)));
        }
        let slopes =
            self.modulus.coefficients().iter().map(T::slope_count).fold(time.slope_count(), usize::max);
        let error = |k: usize| T::error(&(&left_out / self.weight.power(k as u32)), slopes);
        sum = sum + Poly::new((0..self.order()).map(error).collect());

        // ψ(2t) = ψ(t)·(2 + σ·ψ(t))
        for _ in 0..halvings {
            sum = self.times(&sum, &(self.times_sigma(&sum) + Poly::whole(2)));
        }
        Ok(sum)
    }

    /// Π (y − x(p)) over the roots p of the modulus, by Newton's identities.
    pub(super) fn characteristic(&self, x: &Poly<T>, work: &Work) -> Poly<T> {
        // Σ f(p) is the sum of the residues of f·d′/d.
        let mut weighted_power = self.modulus.derivative();
        let mut power_sums = Vec::new();
        let mut descending = vec![T::whole(1)];
        for k in 1..=self.order() {
            weighted_power = self.times(&weighted_power, x);
            power_sums.push(self.residue_sum(&weighted_power));
            // k·cₖ = −Σ cₖ₋ᵢ·sᵢ
            let mut sum = T::whole(0);
            for (coefficient, power_sum) in descending.iter().rev().zip(&power_sums) {
                sum = coefficient.times_plus(power_sum, &sum);
            }
            descending.push(sum.times(&Self::share(k, work)).negated());
        }
        descending.reverse();
        Poly::new(descending)
    }

    /// The polynomial D(y)·Σ res f/(d·(y − x)), where D is the characteristic polynomial of x.
    pub(super) fn numerator(&self, f: &Poly<T>, x: &Poly<T>, characteristic: &Poly<T>) -> Poly<T> {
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
