//! The calls that make a sampled model: `c2d`, and `tf`, `zpk` or `ss` with a sample time.

use super::evaluated::{Evaluated, SampledPart};
use super::fault::{Fault, Outcome, Placed};
use super::fraction::Fraction;
use super::in_z::InZ;
use super::limits::{self, SAMPLES};
use super::meter::Meter;
use super::product::Product;
use super::scope::Scope;
use super::tree::Expr;
use super::words::Method;
use crate::trusted::algebra::{Number, Poly, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Rule, Transfer};

impl Scope<'_> {
    /// `tf('z', h)`.
    #[inline(never)]
    pub(super) fn shift(&mut self, time: &Expr) -> Outcome<Evaluated> {
        self.own_sample_time(time)?;
        Ok(Evaluated::of_samples(InZ::z().into()))
    }

    /// A model of coefficients, roots or matrices, with z for its variable.
    #[inline(never)]
    pub(super) fn model_in_z(&mut self, model: &Expr, time: &Expr) -> Outcome<Evaluated> {
        self.own_sample_time(time)?;
        let value = self.evaluate(model)?;
        Ok(Evaluated::of_samples(InZ::new(&value.fraction, &mut self.meter)?.into()))
    }

    #[inline(never)]
    pub(super) fn c2d(&mut self, method: Method, model: &Expr, time: Option<&Expr>) -> Outcome<Evaluated> {
        let period = match time {
            Some(time) => self.own_sample_time(time)?,
            None => self.sample_time()?,
        };
        // What is converted is continuous, in the controller line too.
        let outer = std::mem::replace(&mut self.sampling.is_in_the_controller, false);
        let value = self.evaluate(model);
        self.sampling.is_in_the_controller = outer;
        let fraction = value?.fraction;

        let part = match method {
            Method::Hold => {
                holdable(&fraction, "model", &period, &mut self.meter).within(&model.span)?;
                SampledPart { in_z: InZ::one(), held: vec![fraction] }
            }
            Method::Rule(rule) => {
                by_rule(&fraction, rule, &period, &mut self.meter).within(&model.span)?.into()
            }
        };
        Ok(Evaluated::of_samples(part))
    }
}

/// The function of s multiplied out, if it can stand behind a hold. `label` names it in messages.
pub(super) fn holdable(
    fraction: &Fraction,
    label: &str,
    period: &Number,
    meter: &mut Meter,
) -> Outcome<Transfer> {
    let transfer = fraction.transfer(meter)?;
    if transfer.denominator.polynomial().is_none() {
        return Err(Fault::new(format!(
            "the {label} has a delay in its denominator, so it cannot be sampled"
        ))
        .help("write pade(L, n) for that delay to study an approximation"));
    }
    if !transfer.is_proper() {
        let zeros = transfer.numerator.degree();
        let poles = transfer.denominator.degree();
        return Err(Fault::new(format!(
            "the {label} is not proper: it has degree {zeros} over degree {poles}"
        ))
        .help("add the lags that are missing, since a hold cannot drive a derivative"));
    }
    for term in transfer.numerator.terms() {
        let in_samples = meter.divide(&term.delay, period)?;
        if enclose_f64(&in_samples).low > f64::from(SAMPLES) {
            return Err(limits::too_many_samples());
        }
    }
    meter.keeps_its_terms(&transfer.numerator)?;
    meter.keeps_its_terms(&transfer.denominator)?;
    Ok(transfer)
}

/// The function with (z − 1)/r(z) for s, where the rule is r(z)/(z − 1). Nothing cancels.
fn by_rule(fraction: &Fraction, rule: Rule, period: &Number, meter: &mut Meter) -> Outcome<InZ> {
    let mut substitution = Substitution { r: rule.numerator(period).into(), period, meter };
    let mut above = substitution.in_product(&fraction.above)?;
    let mut below = substitution.in_product(&fraction.below)?;

    // Each side has been multiplied by r to its own degree.
    let r = Product::from(substitution.r);
    let zeros = degree(&fraction.above);
    let poles = degree(&fraction.below);
    for _ in zeros..poles {
        above = above.times(&r, meter)?;
    }
    for _ in poles..zeros {
        below = below.times(&r, meter)?;
    }
    InZ::new(&Fraction { above, below }, meter)
}

fn degree(product: &Product) -> usize {
    product.power + product.factors.iter().map(|factor| factor.degree()).sum::<usize>()
}

/// Turns f(s) of degree n into f((z − 1)/r)·rⁿ.
struct Substitution<'a> {
    r: Quasi,
    period: &'a Number,
    meter: &'a mut Meter,
}

impl Substitution<'_> {
    fn in_product(&mut self, product: &Product) -> Outcome<Product> {
        let delay = self.whole_samples(&product.delay)?;
        let mut result = Product { delay, ..product.scale.clone().into() };
        for _ in 0..product.power {
            result = result.times(&difference().into(), self.meter)?;
        }
        for factor in &product.factors {
            let converted = self.in_factor(factor)?;
            result = result.times(&converted.into(), self.meter)?;
        }
        Ok(result)
    }

    fn in_factor(&mut self, factor: &Quasi) -> Outcome<Quasi> {
        let mut sum = Quasi::default();
        for Term { delay, poly } in factor.terms() {
            // Σ cₖ·(z − 1)ᵏ·r^(n − k), by Horner's rule.
            let mut converted = Quasi::default();
            let mut power_of_r = Quasi::whole(1);
            for k in (0..=factor.degree()).rev() {
                if k < factor.degree() {
                    converted = self.meter.multiply_functions(&converted, &difference())?;
                    power_of_r = self.meter.multiply_functions(&power_of_r, &self.r)?;
                }
                let coefficient = Quasi::from(Poly::constant(poly.coefficient(k)));
                let term = self.meter.multiply_functions(&power_of_r, &coefficient)?;
                converted = self.meter.add_functions(&converted, &term)?;
            }
            let lag = self.whole_samples(delay)?;
            sum = self.meter.add_functions(&sum, &converted.delayed(&lag))?;
        }
        Ok(sum)
    }

    fn whole_samples(&mut self, delay: &Number) -> Outcome<Number> {
        let samples = self.meter.divide(delay, self.period)?;
        if samples.integer().is_none() {
            return Err(Fault::new("this rule converts only delays of whole samples")
                .help("move the delay into the plant, where it may have any length"));
        }
        Ok(samples)
    }
}

/// z − 1.
fn difference() -> Quasi {
    Poly::new(vec![-Number::ONE, Number::ONE]).into()
}
