//! The values of expressions.

use std::collections::HashMap;

use super::checks::has_symbols;
use super::fault::{Fault, Outcome, Span, brief};
use super::fraction::Fraction;
use super::tree::{Definition, Expr, Kind, Link};
use super::units::Unit;
use super::warnings::{Summand, Warnings};
use super::work::Work;
use crate::trusted::algebra::Number;

#[derive(Clone)]
pub(super) struct Value {
    pub(super) fraction: Fraction,
    /// Whether s went into it. Otherwise it is a number.
    pub(super) dynamic: bool,
    /// The unit that it was written with, until arithmetic changes it.
    pub(super) unit: Option<Unit>,
    /// Whether it is a percentage, or a sum or multiple of percentages.
    pub(super) percent: bool,
    /// Whether it is written as a percentage, or as a sum of such. Only then is there no other reading.
    pub(super) is_plain_percentage: bool,
    pub(super) origin: Origin,
}

/// What went into a value.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// A bit for each name that is declared uncertain, in the order of their lines.
    pub(super) uncertain: u32,
    pub(super) pade: bool,
    pub(super) percentage: bool,
    /// An input or a `--set` value.
    pub(super) given: bool,
    /// A sum or a quotient whose denominators may share more than was found.
    pub(super) doubt: bool,
}

impl Value {
    pub(super) fn number(number: Number) -> Self {
        Self { dynamic: false, ..Self::function(number.into()) }
    }

    pub(super) fn function(fraction: Fraction) -> Self {
        Self {
            fraction,
            dynamic: true,
            unit: None,
            percent: false,
            is_plain_percentage: false,
            origin: Origin::default(),
        }
    }

    /// The number, for a value that is not dynamic.
    pub(super) fn scalar(&self) -> &Number {
        &self.fraction.above.scale
    }

    fn negated_if(self, negative: bool) -> Self {
        if negative { Self { fraction: self.fraction.negated(), ..self } } else { self }
    }
}

/// The names of a spec with the values that they have so far.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) flat: &'a str,
    pub(super) time_unit: Option<Unit>,
    pub(super) definitions: HashMap<&'a str, &'a Definition>,
    pub(super) values: HashMap<&'a str, Value>,
    /// The same names with every uncertain one at its middle, if the spec uses `nominal`.
    pub(super) middles: Option<HashMap<&'a str, Value>>,
    /// The bits of [`Origin::uncertain`] whose names are not set and have more than one value.
    pub(super) ranging: u32,
    /// The bits of those that are set and count as plain numbers.
    pub(super) plain: u32,
    pub(super) warnings: Warnings,
    pub(super) work: Work,
    /// What the expression under way has drawn on so far.
    pub(super) origin: Origin,
}

impl Origin {
    pub(super) fn join(&mut self, other: Self) {
        self.uncertain |= other.uncertain;
        self.pade |= other.pade;
        self.percentage |= other.percentage;
        self.given |= other.given;
        self.doubt |= other.doubt;
    }
}

impl Scope<'_> {
    /// The spec's text, cut short for a message.
    pub(super) fn text(&self, span: &Span) -> String {
        brief(&self.flat[span.clone()])
    }

    /// The value of an expression. Its origin is also added to the scope's.
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Outcome<Value> {
        let outer = std::mem::take(&mut self.origin);
        let doubts = self.work.doubts.len();
        let mut value = self.dispatch(expr).map_err(|fault| fault.within(&expr.span))?;
        self.origin.doubt |= self.work.doubts.len() > doubts;
        let cost = 1 + value.fraction.above.weight() + value.fraction.below.weight();
        self.work.charge(cost).map_err(|fault| fault.within(&expr.span))?;
        if !matches!(expr.kind, Kind::Name | Kind::Group(_) | Kind::Negated(_)) && !value.dynamic {
            self.work.in_range(value.scalar()).map_err(|fault| fault.within(&expr.span))?;
        }
        self.origin.join(value.origin);
        value.origin = self.origin;
        self.origin.join(outer);
        Ok(value)
    }

    /// The value of an expression that must be a number. `what` names it in the message.
    pub(super) fn number(&mut self, expr: &Expr, what: &str) -> Outcome<Number> {
        let value = self.evaluate(expr)?;
        if value.dynamic { Err(self.not_a_number(expr, what)) } else { Ok(value.scalar().clone()) }
    }

    fn dispatch(&mut self, expr: &Expr) -> Outcome<Value> {
        match &expr.kind {
            Kind::Literal { digits, unit, negative } => self.literal(digits, *unit, *negative, expr.span.end),
            Kind::Superscript(exponent) => Ok(Value::number(Number::Whole(*exponent))),
            Kind::Name => self.look_up(&expr.span),
            Kind::Group(inner) => self.evaluate(inner),
            Kind::Negated(inner) => self.evaluate(inner).map(|value| value.negated_if(true)),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => self.product(factors),
            Kind::Tower(levels) => self.tower(levels),
            Kind::Call(call) => self.function(call),
            Kind::Nominal(inner) => self.at_the_middle(|scope| scope.evaluate(inner)),
            Kind::Row(_) => {
                Err(Fault::new("a row in square brackets belongs in tf or zpk")
                    .help("group with round brackets"))
            }
        }
    }

    /// A value that is worked out with every uncertain name at its middle, and so depends on none.
    pub(super) fn at_the_middle(
        &mut self,
        work_out: impl FnOnce(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let Some(middles) = self.middles.take() else { return work_out(self) };
        let values = std::mem::replace(&mut self.values, middles);
        let value = work_out(self);
        self.middles = Some(std::mem::replace(&mut self.values, values));
        value
    }

    /// Adds in pairs, so that a long sum of fractions multiplies its denominators out only a few times.
    fn sum(&mut self, terms: &[(bool, Expr)]) -> Outcome<Value> {
        let mut partial_sums: Vec<Value> = Vec::new();
        let mut written = Vec::new();
        for (count, (subtracted, expr)) in (1..).zip(terms) {
            let mut sum = self.evaluate(expr)?.negated_if(*subtracted);
            written.push(Summand { span: &expr.span, is_dynamic: sum.dynamic, unit: sum.unit });
            let merges =
                if count == terms.len() { partial_sums.len() } else { count.trailing_zeros() as usize };
            for earlier in partial_sums.drain(partial_sums.len() - merges..).rev() {
                sum.fraction = earlier.fraction.plus(&sum.fraction, &mut self.work)?;
                sum.dynamic |= earlier.dynamic;
                sum.percent &= earlier.percent;
                sum.is_plain_percentage &= earlier.is_plain_percentage;
                sum.unit = sum.unit.and(earlier.unit);
            }
            partial_sums.push(sum);
        }
        self.warn_of_a_sum(&written);
        Ok(partial_sums.swap_remove(0))
    }

    fn product(&mut self, factors: &[(Link, Expr)]) -> Outcome<Value> {
        let mut product = self.evaluate(&factors[0].1)?;
        let mut percentages = i32::from(product.percent);
        for ((_, previous), (link, expr)) in factors.iter().zip(&factors[1..]) {
            if *link == Link::Adjacent {
                self.is_no_call(previous, expr)?;
            }
            let factor = self.evaluate(expr)?;
            product.fraction = if *link == Link::Over {
                percentages -= i32::from(factor.percent);
                product
                    .fraction
                    .over(&factor.fraction, &mut self.work)
                    .map_err(|fault| fault.within(&expr.span))?
            } else {
                percentages += i32::from(factor.percent);
                product.fraction.times(&factor.fraction, &mut self.work)?
            };
            product.dynamic |= factor.dynamic;
        }
        self.warn_of_a_unit_below(factors);
        Ok(Value { unit: None, percent: percentages == 1, is_plain_percentage: false, ..product })
    }

    /// Refuses G(s) for a transfer function G.
    fn is_no_call(&self, previous: &Expr, next: &Expr) -> Outcome<()> {
        let callee = previous.unsigned();
        if matches!(callee.kind, Kind::Name)
            && self.flat[next.span.clone()].starts_with('(')
            && self.values.get(&self.flat[callee.span.clone()]).is_some_and(|value| value.dynamic)
        {
            let (name, bracket) = (self.text(&callee.span), self.text(&next.span));
            return Err(Fault::at(&(callee.span.start..next.span.end), "this can be read in two ways").help(
                format!("write {name} for the transfer function itself, or {name}*{bracket} for the product"),
            ));
        }
        Ok(())
    }

    fn tower(&mut self, levels: &[(bool, Expr)]) -> Outcome<Value> {
        let (negative, top) = &levels[levels.len() - 1];
        let mut exponent = self.evaluate(top)?.negated_if(*negative);
        for (negative, base) in levels.iter().rev().skip(1) {
            let power = if matches!(base.kind, Kind::Name) && self.is_eulers_number(&base.span) {
                self.exponential(&exponent)?
            } else {
                let base = self.evaluate(base)?;
                self.raised(&base, &exponent)?
            };
            exponent = power.negated_if(*negative);
        }
        Ok(exponent)
    }

    fn raised(&mut self, base: &Value, exponent: &Value) -> Outcome<Value> {
        if exponent.dynamic {
            return Err(Fault::new("an exponent cannot depend on s").help("write a delay as exp(-2*s)"));
        }
        let Some(exponent) = exponent.scalar().rational() else {
            return Err(if has_symbols(exponent.scalar()) {
                Fault::new("a name that is uncertain or stays a symbol cannot stand in an exponent")
                    .help("give the whole power a name of its own, or write it with exp")
            } else {
                Fault::new("an exponent must be a whole number, a fraction or a decimal")
                    .help("round it, or use exp")
            });
        };
        if !base.dynamic {
            Ok(Value::number(self.work.power(base.scalar(), &exponent)?))
        } else if exponent.is_integer() {
            Ok(Value::function(base.fraction.power(exponent.numer(), &mut self.work)?))
        } else {
            Err(Fault::new("a function of s takes only whole powers"))
        }
    }
}
