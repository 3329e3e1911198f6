//! The built-in functions.

use rug::Rational;

use super::checks::Sign;
use super::diagnose::decimal_comma;
use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome, Placed};
use super::fraction::Fraction;
use super::limits::{self, ORDER};
use super::product::Product;
use super::scope::Scope;
use super::tree::{Call, Expr, Kind};
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Quantity;

/// A function, as far as messages need it.
pub(super) struct Function {
    pub(super) name: &'static str,
    pub(super) example: &'static str,
}

pub(super) const FUNCTIONS: [Function; 6] = [
    Function { name: "exp", example: "exp(-2*s)" },
    Function { name: "sqrt", example: "sqrt(2)" },
    Function { name: "delay", example: "delay(2)" },
    Function { name: "pade", example: "pade(2, 3), for a delay of 2 and order 3" },
    Function { name: "tf", example: "tf([1, 2], [1, 3, 2])" },
    Function { name: "zpk", example: "zpk([-1], [-2, -3], 5)" },
];

impl Scope<'_> {
    pub(super) fn function(&mut self, call: &Call) -> Outcome<Evaluated> {
        let written = self.written(&call.word);
        let name = written.to_ascii_lowercase();
        if written != name && self.definitions.contains_key(written) {
            return Err(Fault::new("this can be read in two ways")
                .help(format!("write {name}(…) for the function, or {written}*(…) for the product")));
        }
        if call.arguments.iter().any(|argument| argument.key.is_some()) {
            return Err(self.wrong_arguments(&name, call));
        }
        let arguments: Vec<&Expr> = call.arguments.iter().map(|argument| &argument.value).collect();
        match (name.as_str(), &arguments[..]) {
            ("exp", [exponent]) => {
                let exponent = self.evaluate(exponent)?;
                self.exponential(&exponent)
            }
            ("sqrt", [radicand]) => self.sqrt(radicand),
            ("delay", [time]) => Ok(delayed(Number::ONE, self.delay(time)?)),
            ("pade", [time, order]) => self.pade(time, order),
            ("tf", [above, below]) => self.tf(above, below),
            ("zpk", [zeros, poles, gain]) => self.zpk(zeros, poles, gain),
            _ => Err(self.wrong_arguments(&name, call)),
        }
    }

    fn wrong_arguments(&self, name: &str, call: &Call) -> Fault {
        for argument in &call.arguments {
            if let Some(fault) = decimal_comma(self.flat, argument.value.span.end) {
                return fault;
            }
        }
        let example = FUNCTIONS.iter().find(|known| known.name == name).map_or("", |known| known.example);
        Fault::new(format!("`{name}` does not take these arguments")).help(format!("write it like {example}"))
    }

    /// e to the power a − L·s, which is the gain eᵃ with the delay L.
    pub(super) fn exponential(&mut self, exponent: &Evaluated) -> Outcome<Evaluated> {
        if !exponent.is_dynamic {
            return Ok(Evaluated::number(self.meter.exp(exponent.scalar())?));
        }
        let line = self.linear_exponent(&exponent.fraction)?;
        let delay = -line.coefficient(1);
        if let Err(mut fault) = self.meter.check(&delay, Sign::NotNegative, "a delay") {
            if delay.rational().is_some() {
                fault = fault.help("a delay of 2 is exp(-2*s), with a minus");
            }
            return Err(fault);
        }
        let gain = self.meter.exp(&line.coefficient(0))?;
        self.meter.check_magnitude(&gain)?;
        Ok(delayed(gain, delay))
    }

    fn linear_exponent(&mut self, exponent: &Fraction) -> Outcome<Poly> {
        if let Some(function) = exponent.entire(&mut self.meter)?
            && let Some(poly) = function.polynomial()
            && poly.degree() <= 1
        {
            return Ok(poly);
        }
        let fault = Fault::new("the exponent must be a number plus a multiple of s");
        Err(fault.help("write a delay as exp(-2*s)"))
    }

    fn sqrt(&mut self, radicand: &Expr) -> Outcome<Evaluated> {
        let radicand = self.number(radicand, "what stands under a root")?;
        let root = self.meter.power(&radicand, &Rational::from((1, 2)))?;
        Ok(Evaluated::number(root))
    }

    fn delay(&mut self, expr: &Expr) -> Outcome<Number> {
        let delay = self.quantity(expr, "a delay", Quantity::Time)?.scalar().clone();
        self.meter.check(&delay, Sign::NotNegative, "a delay").within(&expr.span)?;
        Ok(delay)
    }

    /// q(−s)/q(s), the Padé approximant of e^(−L·s) of order n.
    fn pade(&mut self, time: &Expr, order: &Expr) -> Outcome<Evaluated> {
        let delay = self.delay(time)?;
        let n = self.count(order, "the order of a Padé approximant", ORDER)? as i32;
        // q₀ = 1 and qₖ₊₁ = qₖ·L·(n − k)/((2n − k)(k + 1)).
        let mut coefficients = vec![Number::ONE];
        for k in 0..n {
            let ratio = Number::fraction(n - k, (2 * n - k) * (k + 1));
            let step = self.meter.multiply(&delay, &ratio)?;
            let next = self.meter.multiply(&coefficients[k as usize], &step)?;
            coefficients.push(next);
        }
        let q = Quasi::from(Poly::new(coefficients));
        self.origin.pade = true;
        Ok(Evaluated::function(Fraction { above: q.mirrored().into(), below: q.into() }))
    }

    fn tf(&mut self, above: &Expr, below: &Expr) -> Outcome<Evaluated> {
        let numerator = self.with_coefficients(above)?;
        let denominator = self.with_coefficients(below)?;
        let quotient = numerator.over(&denominator, &mut self.meter).within(&below.span)?;
        Ok(Evaluated::function(quotient))
    }

    /// gain·∏(s − zero)/∏(s − pole).
    fn zpk(&mut self, zeros: &Expr, poles: &Expr, gain: &Expr) -> Outcome<Evaluated> {
        let monic = self.with_roots(zeros)?;
        let below = self.with_roots(poles)?;
        let gain = self.number(gain, "the gain")?;
        let above = monic.times(&gain.into(), &mut self.meter)?;
        Ok(Evaluated::function(Fraction { above, below }))
    }

    /// The entries of a row. A number alone is a row of one.
    fn row(&mut self, expr: &Expr, what: &str) -> Outcome<Vec<Number>> {
        let entries = if let Kind::Row(entries) = &expr.kind { entries } else { std::slice::from_ref(expr) };
        for pair in entries.windows(2) {
            self.warn_of_plus_minus(&pair[0].span, &pair[1].span);
        }
        entries.iter().map(|entry| self.number(entry, what)).collect()
    }

    /// The polynomial of a row, which starts at the highest power.
    fn with_coefficients(&mut self, expr: &Expr) -> Outcome<Fraction> {
        let mut row = self.row(expr, "a coefficient")?;
        if row.is_empty() {
            let fault = Fault::at(&expr.span, "this row has no coefficients");
            return Err(fault.help("write [1] for a constant of 1"));
        }
        row.reverse();
        let poly = Poly::new(row);
        if poly.degree() > ORDER {
            return Err(limits::order_too_high().within(&expr.span));
        }
        Ok(Quasi::from(poly).into())
    }

    /// ∏(s − root) over a row.
    fn with_roots(&mut self, expr: &Expr) -> Outcome<Product> {
        let mut product = Product::from(Number::ONE);
        for root in &self.row(expr, "a zero or a pole")? {
            let factor = Quasi::from(Poly::new(vec![-root, Number::whole(1)]));
            product = product.times(&factor.into(), &mut self.meter)?;
        }
        Ok(product)
    }
}

/// gain·e^(−delay·s).
fn delayed(gain: Number, delay: Number) -> Evaluated {
    let product = Product { delay, ..gain.into() };
    Evaluated::function(product.into())
}
