//! The values of expressions.

use super::checks::has_symbols;
use super::evaluated::{Evaluated, Origin, Powers};
use super::fault::{Fault, Outcome, Placed};
use super::misreadings::Summand;
use super::scope::Scope;
use super::tree::{Expr, Factor, Kind, Link, Signed};
use super::unit::Unit;
use crate::trusted::algebra::Number;

impl Scope<'_> {
    /// The value of an expression without z, which its fraction is all of. Its origin is also added to the scope's.
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Outcome<Evaluated> {
        let value = self.value_or_list(expr)?;
        if value.list.is_some() {
            return Err(self.misplaced_list(expr));
        }
        if value.sampled.is_some() {
            return Err(misplaced_z(expr));
        }
        Ok(value)
    }

    /// The same, for a caller that takes care of the sampled part.
    pub(super) fn in_s_or_z(&mut self, expr: &Expr) -> Outcome<Evaluated> {
        let value = self.value_or_list(expr)?;
        if value.list.is_some() {
            return Err(self.misplaced_list(expr));
        }
        Ok(value)
    }

    /// The same, where a list may stand too.
    pub(super) fn value_or_list(&mut self, expr: &Expr) -> Outcome<Evaluated> {
        let outer = std::mem::take(&mut self.origin);
        let earlier_doubts = self.meter.doubts.len();
        let outcome = self.dispatch(expr);
        if self.meter.doubts.len() > earlier_doubts {
            self.origin.doubt = true;
        }
        self.account_for(expr, outcome, outer)
    }

    /// Pays for a value and gives it its origin, in a frame that is not on the stack while its parts are worked out.
    #[inline(never)]
    fn account_for(&mut self, expr: &Expr, outcome: Outcome<Evaluated>, outer: Origin) -> Outcome<Evaluated> {
        let mut value = outcome.within(&expr.span)?;
        self.meter.charge(value.fraction.weight()).within(&expr.span)?;
        if !value.is_dynamic && has_a_new_magnitude(&expr.kind) {
            self.meter.check_magnitude(value.scalar()).within(&expr.span)?;
        }
        self.origin.join(value.origin);
        value.origin = self.origin;
        self.origin.join(outer);
        Ok(value)
    }

    /// Each kind has a frame of its own, so that deep brackets need little stack.
    fn dispatch(&mut self, expr: &Expr) -> Outcome<Evaluated> {
        match &expr.kind {
            Kind::Literal(literal) => self.literal(literal, expr.span.end),
            Kind::Whole(whole) => Ok(Evaluated::number(Number::Whole(*whole))),
            Kind::Name => self.look_up(&expr.span),
            Kind::Group(inner) => self.in_s_or_z(inner),
            Kind::Negated(inner) => self.negated(inner),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => self.product(factors),
            Kind::Tower(levels) => self.tower(levels),
            Kind::Call(function, call) => self.function(*function, call),
            Kind::Form(call) => self.form_as_function(call),
            Kind::Nominal(inner) => self.nominal(inner),
            Kind::List(list) => self.list(list),
            Kind::Unit(unit) => Err(without_a_number(*unit)),
            Kind::Imaginary => Err(Fault::new("a complex number stands only in the lists of zpk").help(
                "write it there, as in zpk([], [-1+2j, -1-2j], 5), or write the pair as s^2 + 2*s + 5",
            )),
            Kind::Word => Err(Fault::new("a word in quotes cannot stand here").help("leave the quotes out")),
        }
    }

    #[inline(never)]
    fn negated(&mut self, inner: &Expr) -> Outcome<Evaluated> {
        Ok(self.in_s_or_z(inner)?.negated())
    }

    #[inline(never)]
    fn nominal(&mut self, inner: &Expr) -> Outcome<Evaluated> {
        self.at_the_middle(|scope| scope.in_s_or_z(inner))
    }

    /// Adds in pairs, so that a long sum of fractions multiplies its denominators out only a few times.
    #[inline(never)]
    fn sum(&mut self, terms: &[Signed]) -> Outcome<Evaluated> {
        let mut partial_sums: Vec<Evaluated> = Vec::new();
        let mut summands = Vec::new();
        for (count, term) in (1..).zip(terms) {
            let mut sum = self.in_s_or_z(&term.expr)?.negated_if(term.negative);
            summands.push(Summand { span: &term.expr.span, is_dynamic: sum.is_dynamic, unit: sum.unit });
            // Partial sums merge as the digits of a binary counter carry. The last term takes them all.
            let merges =
                if count == terms.len() { partial_sums.len() } else { count.trailing_zeros() as usize };
            let kept = partial_sums.len() - merges;
            for earlier in partial_sums.drain(kept..).rev() {
                if sum.sampled.is_some() || earlier.sampled.is_some() {
                    sum.add_in_z(&earlier, &mut self.meter)?;
                } else {
                    sum.fraction = earlier.fraction.plus(&sum.fraction, &mut self.meter)?;
                }
                sum.is_dynamic |= earlier.is_dynamic;
                sum.is_percentage &= earlier.is_percentage;
                sum.is_plain_percentage &= earlier.is_plain_percentage;
                sum.per = sum.per.or(earlier.per);
                if sum.is_dynamic {
                    sum.powers = Powers::default();
                } else if sum.powers.hertz == 0 {
                    sum.powers = earlier.powers;
                }
                // If all terms have units, the sum has the first.
                if sum.unit.is_some() {
                    sum.unit = earlier.unit;
                }
            }
            partial_sums.push(sum);
        }
        self.warn_of_a_sum(&summands);
        Ok(partial_sums.swap_remove(0))
    }

    #[inline(never)]
    fn product(&mut self, factors: &[Factor]) -> Outcome<Evaluated> {
        let mut product = self.in_s_or_z(&factors[0].expr)?;
        // The percentages above the line, less those below it.
        let mut percentages = if product.is_percentage { 1 } else { 0 };
        let mut per = None;
        for (previous, Factor { link, expr }) in factors.iter().zip(&factors[1..]) {
            if *link == Link::Adjacent {
                self.check_is_no_call(&previous.expr, expr)?;
            }
            let factor = if let (Link::Over, Kind::Unit(unit)) = (link, &expr.kind) {
                per = Some(*unit);
                Evaluated::number(self.size_of(*unit).within(&expr.span)?)
            } else {
                per = None;
                self.in_s_or_z(expr)?
            };
            let own_percentages = if factor.is_percentage { 1 } else { 0 };
            match link {
                Link::Times | Link::Adjacent => {
                    percentages += own_percentages;
                    product.powers = product.powers.times(factor.powers, 1);
                    product.fraction = product.fraction.times(&factor.fraction, &mut self.meter)?;
                }
                Link::Over => {
                    percentages -= own_percentages;
                    product.powers = product.powers.times(factor.powers, -1);
                    let quotient = product.fraction.over(&factor.fraction, &mut self.meter);
                    product.fraction = quotient.within(&expr.span)?;
                }
            }
            product.join_in_z(*link, &factor, &mut self.meter).within(&expr.span)?;
            product.is_dynamic |= factor.is_dynamic;
        }
        if product.powers.multiply_hertz_by_pi() {
            return Err(Fault::new("hertz times pi can be read in two ways")
                .help("a number with Hz is the angular frequency already: leave 2*pi out"));
        }
        self.warn_of_a_unit_below(factors);
        Ok(Evaluated {
            unit: None,
            per,
            is_percentage: percentages == 1,
            is_plain_percentage: false,
            ..product
        })
    }

    /// Refuses G(s) for a transfer function G.
    fn check_is_no_call(&self, previous: &Expr, next: &Expr) -> Outcome<()> {
        let callee = previous.unsigned();
        let looks_like_a_call = callee.is_name() && self.written(&next.span).starts_with('(');
        if looks_like_a_call && self.names_a_function(self.written(&callee.span)) {
            let name = self.excerpt(&callee.span);
            let bracket = self.excerpt(&next.span);
            let help =
                format!("write {name} for the transfer function itself, or {name}*{bracket} for the product");
            let both = callee.span.start..next.span.end;
            return Err(Fault::at(&both, "this can be read in two ways").help(help));
        }
        Ok(())
    }

    /// From the top down: a^−b^c is a^(−(b^c)).
    #[inline(never)]
    fn tower(&mut self, levels: &[Signed]) -> Outcome<Evaluated> {
        let top = &levels[levels.len() - 1];
        let mut exponent = self.evaluate(&top.expr)?.negated_if(top.negative);
        for level in levels.iter().rev().skip(1) {
            let power = if self.is_eulers_number(&level.expr) {
                self.exponential(&exponent)?
            } else {
                let base = self.in_s_or_z(&level.expr)?;
                self.raised(&base, &exponent)?
            };
            exponent = power.negated_if(level.negative);
        }
        Ok(exponent)
    }

    #[inline(never)]
    fn raised(&mut self, base: &Evaluated, exponent: &Evaluated) -> Outcome<Evaluated> {
        if exponent.is_dynamic {
            return Err(Fault::new("an exponent cannot depend on s").help("write a delay as exp(-2*s)"));
        }
        let Some(exponent) = exponent.scalar().rational() else {
            return Err(irrational_exponent(exponent.scalar()));
        };
        let powers = Powers::default().times(base.powers, exponent.cmp0() as i32);
        if !base.is_dynamic {
            let power = self.meter.power(base.scalar(), &exponent)?;
            return Ok(Evaluated { powers, ..Evaluated::number(power) });
        }
        if !exponent.is_integer() {
            let variable = if base.sampled.is_some() { "z" } else { "s" };
            return Err(Fault::new(format!("a function of {variable} takes only whole powers")));
        }
        let power = base.fraction.power(exponent.numer(), &mut self.meter)?;
        let sampled = base.raised_in_z(exponent.numer(), &mut self.meter)?;
        Ok(Evaluated { powers, sampled, ..Evaluated::function(power) })
    }
}

/// Whether the value may have a size that no part of the expression had.
fn has_a_new_magnitude(kind: &Kind) -> bool {
    match kind {
        Kind::Name | Kind::Group(_) | Kind::Negated(_) | Kind::Unit(_) | Kind::Imaginary | Kind::Word => {
            false
        }
        Kind::Literal(_)
        | Kind::Whole(_)
        | Kind::Sum(_)
        | Kind::Product(_)
        | Kind::Tower(_)
        | Kind::Call(..)
        | Kind::Form(_)
        | Kind::Nominal(_)
        | Kind::List(_) => true,
    }
}

#[inline(never)]
fn misplaced_z(expr: &Expr) -> Fault {
    Fault::at(&expr.span, "a function of z cannot stand here")
}

fn without_a_number(unit: Unit) -> Fault {
    let name = unit.name();
    let help = format!("for a time multiply by 1 {name}, as in T*1 {name}; a rate is written 0.5/{name}");
    Fault::new("this unit has no number").help(help)
}

fn irrational_exponent(exponent: &Number) -> Fault {
    if has_symbols(exponent) {
        return Fault::new("a name that is uncertain or stays a symbol cannot stand in an exponent")
            .help("give the whole power a name of its own, or write it with exp");
    }
    Fault::new("an exponent must be a whole number, a fraction or a decimal").help("round it, or use exp")
}
