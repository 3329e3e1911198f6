//! The built-in functions.

use rug::Rational;

use super::cancel::{Cancelled, cancelled};
use super::checks::Sign;
use super::diagnose::decimal_comma;
use super::evaluated::{Evaluated, Numbers};
use super::fault::{Fault, Outcome, Placed};
use super::fraction::Fraction;
use super::in_z::InZ;
use super::limits::ORDER;
use super::meter::Meter;
use super::product::Product;
use super::scope::Scope;
use super::tree::{Call, Expr};
use super::words::Function;
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::model::Quantity;

impl Scope<'_> {
    #[inline(never)]
    pub(super) fn function(&mut self, function: Function, call: &Call) -> Outcome<Evaluated> {
        if call.arguments.iter().any(|argument| argument.key.is_some()) {
            return Err(self.wrong_arguments(function, call));
        }
        let arguments: Vec<&Expr> = call.arguments.iter().map(|argument| &argument.value).collect();
        match (function, &arguments[..]) {
            (Function::Exp, [exponent]) => {
                let exponent = self.evaluate(exponent)?;
                self.exponential(&exponent)
            }
            (Function::Sqrt, [radicand]) => self.sqrt(radicand),
            (Function::Delay, [time]) => Ok(delayed(Number::ONE, self.delay(time)?)),
            (Function::Pade, [time, order]) => self.pade(time, order),
            (Function::Tf, [above, below]) => self.tf(above, below),
            (Function::Zpk, [zeros, poles, gain]) => self.zpk(zeros, poles, gain),
            (Function::Ss, [a, b, c, d]) => self.state_space([a, b, c, d]),
            (Function::Feedback, [forward]) => self.feedback(forward, None, None),
            (Function::Feedback, [forward, back]) => self.feedback(forward, Some(back), None),
            (Function::Feedback, [forward, back, sign]) => self.feedback(forward, Some(back), Some(sign)),
            (Function::Minreal, [model]) => self.minreal(model),
            (Function::Conv, [left, right]) => self.conv(left, right),
            (Function::Poly, [roots]) => Ok(Evaluated::list(Numbers::Coefficients(self.with_roots(roots)?))),
            (Function::C2d(method), [model]) => self.c2d(method, model, None),
            (Function::C2d(method), [model, time]) => self.c2d(method, model, Some(time)),
            (Function::Shift, [time]) => self.shift(time),
            (Function::InZ, [model, time]) => self.model_in_z(model, time),
            _ => Err(self.wrong_arguments(function, call)),
        }
    }

    fn wrong_arguments(&self, function: Function, call: &Call) -> Fault {
        for argument in &call.arguments {
            if let Some(fault) = decimal_comma(self.flat, argument.value.span.end) {
                return fault;
            }
        }
        let name = self.written(&call.word).to_ascii_lowercase();
        Fault::new(format!("`{name}` does not take these arguments"))
            .help(format!("write it like {}", function.example()))
    }

    /// e to the power a − L·s, which is the gain eᵃ with the delay L.
    pub(super) fn exponential(&mut self, exponent: &Evaluated) -> Outcome<Evaluated> {
        if !exponent.is_dynamic {
            return Ok(Evaluated::number(self.meter.exp(exponent.scalar())?));
        }
        let line = self.linear_exponent(&exponent.fraction)?;
        let delay = -line.coefficient(1);
        check_is_no_period(exponent, "a delay")?;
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
        let radicand = self.numeric(radicand, "what stands under a root")?;
        let root = self.meter.power(radicand.scalar(), &Rational::from((1, 2)))?;
        Ok(Evaluated { powers: radicand.powers, ..Evaluated::number(root) })
    }

    fn delay(&mut self, expr: &Expr) -> Outcome<Number> {
        let value = self.quantity(expr, "a delay", Quantity::Time)?;
        check_is_no_period(&value, "a delay").within(&expr.span)?;
        let delay = value.scalar().clone();
        self.meter.check(&delay, Sign::NotNegative, "a delay").within(&expr.span)?;
        Ok(delay)
    }

    /// q(−s)/q(s), the Padé approximant of e^(−L·s) of order n.
    fn pade(&mut self, time: &Expr, order: &Expr) -> Outcome<Evaluated> {
        if self.names_a_function(self.written(&time.span)) {
            return Err(Fault::at(&time.span, "`pade` takes the delay itself, and this is a model")
                .help("use the model as it is, since its delay is exact, or write pade(L, n) in place of that delay"));
        }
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
        let numerator = Fraction::from(self.with_coefficients(above)?);
        let denominator = Fraction::from(self.with_coefficients(below)?);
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

    fn conv(&mut self, left: &Expr, right: &Expr) -> Outcome<Evaluated> {
        let left = self.with_coefficients(left)?;
        let right = self.with_coefficients(right)?;
        Ok(Evaluated::list(Numbers::Coefficients(left.times(&right, &mut self.meter)?)))
    }

    /// G/(1 + G·H), or G/(1 − G·H) for the sign +1. Nothing cancels.
    #[inline(never)]
    fn feedback(&mut self, forward: &Expr, back: Option<&Expr>, sign: Option<&Expr>) -> Outcome<Evaluated> {
        let g = self.in_s_or_z(forward)?;
        let mut h = match back {
            Some(back) => self.in_s_or_z(back)?,
            None => Evaluated::number(Number::ONE),
        };
        if let Some(expr) = sign {
            let sign = self.number(expr, "the sign")?;
            if sign != Number::ONE && sign != -Number::ONE {
                return Err(Fault::at(&expr.span, "the sign of a feedback is +1 or -1"));
            }
            h = h.negated_if(sign == Number::ONE);
        }
        if g.sampled.is_some() || h.sampled.is_some() {
            return closed_in_z(&g, &h, &mut self.meter);
        }
        let closed = closed(&g.fraction, &h.fraction, &mut self.meter)?;
        Ok(Evaluated { is_dynamic: g.is_dynamic || h.is_dynamic, ..Evaluated::function(closed) })
    }

    #[inline(never)]
    fn minreal(&mut self, model: &Expr) -> Outcome<Evaluated> {
        let value = self.evaluate(model)?;
        let Fraction { above, below } = &value.fraction;
        let Cancelled { left, right, shared } = cancelled(above, below, &mut self.meter)?;
        for factor in shared {
            self.cancelled.push((model.span.clone(), factor));
        }
        Ok(Evaluated { fraction: Fraction { above: left, below: right }, ..value })
    }
}

/// (a/b)/(1 + a·c/(b·d)) = a·d/(b·d + a·c)
#[inline(never)]
fn closed(g: &Fraction, h: &Fraction, meter: &mut Meter) -> Outcome<Fraction> {
    let around = g.times(h, meter)?;
    let open = around.below.expanded(meter)?;
    let fed_back = around.above.expanded(meter)?;
    let below = Fraction::from(meter.add_functions(&open, &fed_back)?);
    let above = Fraction::from(g.above.times(&h.below, meter)?);
    above.over(&below, meter)
}

#[inline(never)]
fn closed_in_z(g: &Evaluated, h: &Evaluated, meter: &mut Meter) -> Outcome<Evaluated> {
    let forward = g.in_z_alone(meter)?;
    let back = h.in_z_alone(meter)?;
    let closed = closed(forward.fraction(), back.fraction(), meter)?;
    Ok(Evaluated::of_samples(InZ::new(&closed, meter)?.into()))
}

/// Refuses a time that comes from hertz: 1/(500 Hz) is 1/(2π·500) of a second, and its author may mean the period.
fn check_is_no_period(time: &Evaluated, what: &str) -> Outcome<()> {
    if time.origin.hertz {
        return Err(Fault::new(format!("{what} that comes from hertz can be read in two ways"))
            .help("write the time itself, such as 2 msec for one period of 500 Hz"));
    }
    Ok(())
}

/// gain·e^(−delay·s).
fn delayed(gain: Number, delay: Number) -> Evaluated {
    let product = Product { delay, ..gain.into() };
    Evaluated::function(product.into())
}
