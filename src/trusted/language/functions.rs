//! The built-in functions.

use rug::Rational;

use super::checks::Sign;
use super::diagnose::decimal_comma;
use super::evaluate::{Scope, Value};
use super::fault::{Fault, Outcome};
use super::fraction::Fraction;
use super::limits::{self, ORDER};
use super::product::Product;
use super::tree::{Call, Expr, Kind};
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Quantity;

/// Each function with an example of its use.
pub(super) const FUNCTIONS: [(&str, &str); 6] = [
    ("exp", "exp(-2*s)"),
    ("sqrt", "sqrt(2)"),
    ("delay", "delay(2)"),
    ("pade", "pade(2, 3), for a delay of 2 and order 3"),
    ("tf", "tf([1, 2], [1, 3, 2])"),
    ("zpk", "zpk([-1], [-2, -3], 5)"),
];

impl Scope<'_> {
    pub(super) fn function(&mut self, call: &Call) -> Outcome<Value> {
        let written = &self.flat[call.word.clone()];
        let name = written.to_ascii_lowercase();
        if written != name && self.definitions.contains_key(written) {
            return Err(Fault::new("this can be read in two ways")
                .help(format!("write {name}(…) for the function, or {written}*(…) for the product")));
        }
        let named = call.arguments.iter().any(|argument| argument.key.is_some());
        let arguments: Vec<&Expr> = call.arguments.iter().map(|argument| &argument.value).collect();
        match (name.as_str(), &arguments[..], named) {
            ("exp", [exponent], false) => {
                let exponent = self.evaluate(exponent)?;
                self.exponential(&exponent)
            }
            ("sqrt", [radicand], false) => {
                let radicand = self.number(radicand, "what stands under a root")?;
                Ok(Value::number(self.work.power(&radicand, &Rational::from((1, 2)))?))
            }
            ("delay", [time], false) => Ok(delayed(Number::ONE, self.delay(time)?)),
            ("pade", [time, order], false) => self.pade(time, order),
            ("tf", [above, below], false) => {
                let (above, divisor) = (self.coefficients(above)?, self.coefficients(below)?);
                let quotient =
                    above.over(&divisor, &mut self.work).map_err(|fault| fault.within(&below.span))?;
                Ok(Value::function(quotient))
            }
            ("zpk", [zeros, poles, gain], false) => {
                let (zeros, below) = (self.with_roots(zeros)?, self.with_roots(poles)?);
                let above = zeros.times(&self.number(gain, "the gain")?.into(), &mut self.work)?;
                Ok(Value::function(Fraction { above, below }))
            }
            _ => {
                let comma = arguments.iter().find_map(|argument| decimal_comma(self.flat, argument.span.end));
                let example = FUNCTIONS.iter().find(|known| known.0 == name).map_or("", |known| known.1);
                Err(comma.unwrap_or_else(|| {
                    Fault::new(format!("`{name}` does not take these arguments"))
                        .help(format!("write it like {example}"))
                }))
            }
        }
    }

    /// e to the power a − L·s.
    pub(super) fn exponential(&mut self, exponent: &Value) -> Outcome<Value> {
        if !exponent.dynamic {
            return Ok(Value::number(self.work.exp(exponent.scalar())?));
        }
        let poly = exponent.fraction.entire(&mut self.work)?.and_then(|function| function.polynomial());
        let Some(line) = poly.filter(|poly| poly.degree() <= 1) else {
            return Err(Fault::new("the exponent must be a number plus a multiple of s")
                .help("write a delay as exp(-2*s)"));
        };
        let delay = -line.coefficient(1);
        self.work.check(&delay, Sign::NotNegative, "a delay").map_err(|fault| match delay.rational() {
            Some(_) => fault.help("a delay of 2 is exp(-2*s), with a minus"),
            None => fault,
        })?;
        let gain = self.work.exp(&line.coefficient(0))?;
        self.work.in_range(&gain)?;
        Ok(delayed(gain, delay))
    }

    fn delay(&mut self, expr: &Expr) -> Outcome<Number> {
        let delay = self.quantity(expr, "a delay", Quantity::Time)?.scalar().clone();
        self.work.check(&delay, Sign::NotNegative, "a delay").map_err(|fault| fault.within(&expr.span))?;
        Ok(delay)
    }

    fn pade(&mut self, time: &Expr, order: &Expr) -> Outcome<Value> {
        let delay = self.delay(time)?;
        let n = self.count(order, "the order of a Padé approximant", ORDER)? as i32;
        let mut coefficients = vec![Number::ONE];
        for k in 0..n {
            let step = self.work.multiply(&delay, &Number::fraction(n - k, (2 * n - k) * (k + 1)))?;
            coefficients.push(self.work.multiply(&coefficients[k as usize], &step)?);
        }
        let below = Quasi::from(Poly::new(coefficients));
        self.origin.pade = true;
        Ok(Value::function(Fraction { above: below.mirrored().into(), below: below.into() }))
    }

    /// A whole number from 1 to `most`.
    pub(super) fn count(&mut self, expr: &Expr, what: &str, most: usize) -> Outcome<usize> {
        match self.quantity(expr, what, Quantity::Plain)?.scalar() {
            Number::Whole(count) if (1..=most as i32).contains(count) => Ok(*count as usize),
            _ => Err(Fault::at(
                &expr.span,
                format!("{what} must be a whole number from 1 to the limit of {most}"),
            )),
        }
    }

    /// The entries of a row. A number alone is a row of one.
    fn row(&mut self, expr: &Expr, what: &str) -> Outcome<Vec<Number>> {
        let entries = if let Kind::Row(entries) = &expr.kind { entries } else { std::slice::from_ref(expr) };
        for pair in entries.windows(2) {
            self.warn_of_plus_minus(&pair[0].span, &pair[1].span);
        }
        entries.iter().map(|entry| self.number(entry, what)).collect()
    }

    fn coefficients(&mut self, expr: &Expr) -> Outcome<Fraction> {
        let mut row = self.row(expr, "a coefficient")?;
        if row.is_empty() {
            return Err(
                Fault::at(&expr.span, "this row has no coefficients").help("write [1] for a constant of 1")
            );
        }
        row.reverse();
        let poly = Poly::new(row);
        if poly.degree() > ORDER {
            return Err(limits::order_too_high().within(&expr.span));
        }
        Ok(Quasi::from(poly).into())
    }

    fn with_roots(&mut self, expr: &Expr) -> Outcome<Product> {
        self.row(expr, "a zero or a pole")?.iter().try_fold(Product::from(Number::ONE), |product, root| {
            product.times(&Quasi::from(Poly::new(vec![-root, Number::whole(1)])).into(), &mut self.work)
        })
    }
}

fn delayed(gain: Number, delay: Number) -> Value {
    Value::function(Product { delay, ..gain.into() }.into())
}
