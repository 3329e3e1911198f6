//! The one sample time of a spec, which a statement or a model gives.

use super::checks::{Sign, has_symbols};
use super::evaluated::{Evaluated, Powers};
use super::fault::{ByteRange, Fault, Outcome, Placed};
use super::scope::Scope;
use super::tree::{Expr, SampleTime, Subject};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Quantity;

pub(super) const GIVE_ONE: &str = "add a line such as `sample_time 0.1`";

impl Scope<'_> {
    /// On the line of the rate, 10 Hz is ten samples a second. Anywhere else it is 2π times that.
    pub(super) fn check_rate_has_one_reading(&self, subject: &Subject) -> Outcome<()> {
        let Some(SampleTime::Rate(rate)) = self.sampling.source else { return Ok(()) };
        let mut others = subject.expressions();
        others.extend(self.definitions.values().flat_map(|definition| definition.body.expressions()));
        let mut shared = Vec::new();
        for (name, value) in &self.values {
            let is_it = |part: &Expr| part.is_name() && self.written(&part.span) == *name;
            if value.origin.hertz && rate.holds(&is_it) && others.iter().any(|expr| expr.holds(&is_it)) {
                shared.push(*name);
            }
        }
        let Some(name) = shared.into_iter().min() else { return Ok(()) };
        let message = format!("`{name}` counts samples here, but radians where else it is used");
        Err(Fault::at(&rate.span, message)
            .help("name the sample time itself, as in let Ts = 0.1 sec, and write sample_time Ts"))
    }

    /// The spec's sample time. It is worked out when it is needed, since its line may use any name.
    pub(super) fn sample_time(&mut self) -> Outcome<Number> {
        // While it is taken out, a sample time that needs itself finds none.
        let Some(source) = self.sampling.source.take() else {
            return Err(Fault::new("this needs a sample time").help(GIVE_ONE));
        };
        let period = match source {
            SampleTime::Time(expr) => self.own_sample_time(expr),
            SampleTime::Rate(expr) => self.one_over_the_rate(expr).within(&expr.span),
        };
        self.sampling.source = Some(source);
        period
    }

    /// The value of a sample time, which must be the same as every other.
    pub(super) fn own_sample_time(&mut self, expr: &Expr) -> Outcome<Number> {
        let value = self.one_number(expr, "the sample time", Quantity::Time)?;
        if value.origin.hertz {
            return Err(Fault::at(&expr.span, "a sample time that comes from hertz can be read in two ways")
                .help("write the time itself, or the rate on a line such as `sample_rate 500 Hz`"));
        }
        self.agree_on(value.scalar().clone(), &expr.span)
    }

    fn one_over_the_rate(&mut self, expr: &Expr) -> Outcome<Number> {
        let rate = self.one_number(expr, "the sample rate", Quantity::Frequency)?;
        let needs_its_unit = || {
            Fault::new("a sample rate needs its unit").help(
                "write it like sample_rate 500 Hz, in a spec with a `time_unit`, or give the `sample_time`",
            )
        };
        if rate.per.is_some() && !rate.origin.hertz {
            if rate.powers.pi != 0 {
                return Err(Fault::new("a sample rate counts samples, not radians").help("leave 2*pi out"));
            }
            let period = self.meter.divide(&Number::ONE, rate.scalar())?;
            return self.agree_on(period, &expr.span);
        }
        // A number with Hz is 2π times the samples in a unit of time.
        let period = self.meter.divide(&(Number::pi() * Number::Whole(2)), rate.scalar())?;
        let is_in_hertz = rate.powers == Powers { hertz: 1, pi: 0 };
        if !is_in_hertz || (period.rational().is_none() && !has_symbols(&period)) {
            return Err(needs_its_unit());
        }
        self.agree_on(period, &expr.span)
    }

    /// A positive number that is the same for every plant and every tuning.
    fn one_number(&mut self, expr: &Expr, what: &str, quantity: Quantity) -> Outcome<Evaluated> {
        // A rate's hertz are no part of the expression that needs the sample time.
        let outer = self.origin;
        let value = self.quantity(expr, what, quantity)?;
        self.origin = outer;
        if value.origin.is_uncertain() || value.origin.tuned {
            return Err(Fault::at(&expr.span, format!("{what} cannot be uncertain or tuned"))
                .help("give it one value, or make it an `input` and try several"));
        }
        if let Err(fault) = self.meter.check(value.scalar(), Sign::Positive, what) {
            let help = if value.scalar().is_zero() {
                "leave it out for continuous time"
            } else {
                "write the true one: the margins depend on it"
            };
            return Err(fault.within(&expr.span).help(help));
        }
        Ok(value)
    }

    fn agree_on(&mut self, period: Number, place: &ByteRange) -> Outcome<Number> {
        let (first, first_place) = self.sampling.first.get_or_insert((period.clone(), place.clone())).clone();
        if self.meter.subtract(&period, &first)?.is_zero() {
            return Ok(first);
        }
        let (earlier, later) =
            if first_place.start < place.start { (&first_place, place) } else { (place, &first_place) };
        Err(Fault::at(later, format!("this differs from the sampling at {}", self.excerpt(earlier)))
            .help("a loop has one sample time: write the same in both places"))
    }
}
