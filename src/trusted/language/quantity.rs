//! Expressions that must be numbers, in a unit that suits them. `what` names each in messages.

use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome, brief};
use super::scope::Scope;
use super::tree::{Expr, Factor, Kind, Link, Literal};
use crate::trusted::algebra::Number;
use crate::trusted::model::Quantity;

impl Scope<'_> {
    /// The value of an expression that must not depend on s.
    pub(super) fn numeric(&mut self, expr: &Expr, what: &str) -> Outcome<Evaluated> {
        let value = self.evaluate(expr)?;
        if value.is_dynamic {
            return Err(self.not_a_number(expr, what));
        }
        Ok(value)
    }

    pub(super) fn number(&mut self, expr: &Expr, what: &str) -> Outcome<Number> {
        Ok(self.numeric(expr, what)?.scalar().clone())
    }

    /// The value of an expression that must be a number of this kind.
    pub(super) fn quantity(&mut self, expr: &Expr, what: &str, quantity: Quantity) -> Outcome<Evaluated> {
        let value = self.numeric(expr, what)?;
        if let Some(unit) = value.unit
            && !unit.suits(quantity)
        {
            let fault = Fault::at(&expr.span, format!("{what} is not measured in {}", unit.name()));
            return Err(fault.help(how_to_write(quantity)));
        }
        if quantity == Quantity::Time {
            self.check_is_no_rate(expr, what)?;
            if value.per.is_some() {
                let rate = self.excerpt(&expr.span);
                let fault = Fault::at(&expr.span, format!("{what} is a time, but this is a rate"));
                return Err(fault.help(format!("write 1/({rate}) for the time that has this rate")));
            }
        }
        Ok(value)
    }

    /// A whole number from 1 to `most`.
    pub(super) fn count(&mut self, expr: &Expr, what: &str, most: usize) -> Outcome<usize> {
        let value = self.quantity(expr, what, Quantity::Plain)?;
        if let Number::Whole(count) = value.scalar()
            && (1..=most as i32).contains(count)
        {
            return Ok(*count as usize);
        }
        Err(Fault::at(&expr.span, format!("{what} must be a whole number from 1 to the limit of {most}")))
    }

    /// Refuses `1/2 min` for a time, since it is 1/(2 min).
    fn check_is_no_rate(&self, expr: &Expr, what: &str) -> Outcome<()> {
        let Kind::Product(factors) = &expr.kind else { return Ok(()) };
        let [above, Factor { link: Link::Over, expr: below }] = &factors[..] else { return Ok(()) };
        let Some(Literal { unit: Some(unit), digits, .. }) = below.as_literal() else { return Ok(()) };
        if !above.expr.is_literal_without_unit() || !unit.is_time() {
            return Ok(());
        }
        let above = self.excerpt(&above.expr.span);
        let below = self.excerpt(digits);
        Err(Fault::at(&expr.span, format!("{what} is a time, but this divides by one"))
            .help(format!("write {above} {}/{below}", unit.name())))
    }

    pub(super) fn not_a_number(&self, expr: &Expr, what: &str) -> Fault {
        let fault = Fault::at(&expr.span, format!("{what} must be a number, but this depends on s"));
        let Some(before_s) = self.written(&expr.span).strip_suffix(['s', 'S']) else { return fault };
        let digits = before_s.trim_end();
        if digits.parse::<f64>().is_err() {
            return fault;
        }
        let advice = self.time_unit_advice();
        fault.help(format!("s is the Laplace variable; for seconds write {}sec{advice}", brief(digits)))
    }
}

fn how_to_write(quantity: Quantity) -> &'static str {
    match quantity {
        Quantity::Time => "write a plain number, or one with msec, sec, min or hour",
        Quantity::Frequency => "write a plain number in radians, or one with Hz or kHz",
        Quantity::Angle => "write an angle, such as 45 deg",
        Quantity::Ratio => "write a ratio, such as 2 or 6 dB",
        Quantity::Percentage => "write a percentage, such as 5%",
        Quantity::Gain | Quantity::Plain => "write a plain number",
    }
}
