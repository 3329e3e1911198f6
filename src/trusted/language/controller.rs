//! The `controller` statement.

use super::arguments::Arguments;
use super::checks::{Sign, has_symbols};
use super::evaluate::{Scope, Value};
use super::fault::{Fault, Outcome, Span};
use super::tree::{Call, Control, Expr, Kind};
use super::work::weight;
use crate::trusted::algebra::{Number, Poly, Quasi, sign_of};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Controller, Form, Gain, Quantity};

const PARALLEL: [&str; 4] = ["kp", "ki", "kd", "filter"];
const STANDARD: [&str; 5] = ["kc", "pb", "ti", "td", "n"];

impl Control {
    pub(super) fn span(&self) -> Span {
        match self {
            Control::Form(call) => call.word.clone(),
            Control::General(expr) => expr.span.clone(),
        }
    }
}

impl Scope<'_> {
    pub(super) fn controller(&mut self, control: &Control) -> Outcome<Controller> {
        let call = match control {
            Control::Form(call) => call,
            Control::General(expr) => return self.general(expr),
        };
        let written = &self.flat[call.word.clone()];
        if call.arguments.is_empty() && self.values.get(written).is_some_and(|value| value.dynamic) {
            return self.general(&Expr { span: call.word.clone(), kind: Kind::Name });
        }
        match written.to_ascii_lowercase().as_str() {
            form @ ("ideal" | "series") => self.standard(call, form == "series"),
            form => self.parallel(call, form),
        }
    }

    fn general(&mut self, expr: &Expr) -> Outcome<Controller> {
        let forms = ["p", "pi", "pd", "pid", "ideal", "series"];
        let value: Value = self.evaluate(expr).map_err(|fault| match expr.kind {
            Kind::Name => fault.choices(&self.flat[expr.span.clone()], &forms),
            _ => fault,
        })?;
        let transfer = value.fraction.transfer(&mut self.work)?;
        self.work.keeps_its_terms(&transfer.numerator)?;
        self.work.keeps_its_terms(&transfer.denominator)?;
        Ok(Controller { form: Form::General(transfer), gains: Vec::new() })
    }

    fn parallel(&mut self, call: &Call, form: &str) -> Outcome<Controller> {
        self.refuse_foreign(call, &STANDARD, "ideal(kc = …, ti = …, td = …)")?;
        let arguments = Arguments::read(call, &PARALLEL, self.flat)?;
        let has = |letter: char, key: &str| form.contains(letter) || arguments.get(key).is_some();
        let mut gains = Vec::new();
        let mut has_derivative = form.contains('d');
        let mut may_have_derivative = has_derivative;
        for (gain, letter) in [(Gain::Kp, 'p'), (Gain::Ki, 'i'), (Gain::Kd, 'd')] {
            let key = gain.name();
            if !form.contains(letter) {
                let Some(place) = arguments.place(key) else { continue };
                let wider = format!(
                    "p{}{}",
                    if has('i', "ki") { "i" } else { "" },
                    if has('d', "kd") { "d" } else { "" }
                );
                return Err(Fault::at(place, format!("a `{form}` controller has no `{key}`"))
                    .help(format!("use `{wider}`")));
            }
            let Some(expr) = arguments.get(key) else {
                gains.push((gain, None));
                continue;
            };
            let quantity = if gain == Gain::Kd { Quantity::Gain } else { Quantity::Ratio };
            let value = self.quantity(expr, &format!("`{key}`"), quantity)?;
            self.work.shapes_the_loop(value.scalar());
            // A gain that is declared uncertain keeps its part of the controller, at 0 too.
            let is_absent = value.scalar().is_zero() && value.origin.uncertain == 0;
            if gain == Gain::Kd {
                has_derivative = !value.scalar().is_zero() || value.origin.uncertain & !self.plain != 0;
                may_have_derivative = has_derivative || value.origin.given;
            }
            if gain != Gain::Ki || !is_absent {
                gains.push((gain, Some(value.scalar().clone())));
            }
        }
        let filter = arguments
            .number("filter", Quantity::Time, Some(Sign::NotNegative), self)?
            .unwrap_or(Number::ZERO);
        for value in gains.iter().filter_map(|(_, value)| value.as_ref()) {
            self.work.charge(weight(value).saturating_mul(weight(&filter)))?;
        }
        if let Some(place) = arguments.place("filter").filter(|_| !may_have_derivative && !filter.is_zero()) {
            self.warn_of_an_idle_filter(place, arguments.get("filter"));
        }
        let controller = Controller { form: Form::Parallel { filter, has_derivative }, gains };
        // A kd that cannot be told from zero may or may not bring the filter's pole.
        if controller.value(Gain::Kd).is_some_and(|kd| !has_symbols(kd) && sign_of(kd).is_none()) {
            let pole = Quasi::from(Poly::new(vec![Number::ONE, controller.filter()]));
            self.work.doubts.push([pole.clone(), pole]);
            self.origin.doubt = true;
        }
        Ok(controller)
    }

    fn standard(&mut self, call: &Call, series: bool) -> Outcome<Controller> {
        self.refuse_foreign(call, &PARALLEL, "pid(kp = …, ki = …, kd = …)")?;
        let arguments = Arguments::read(call, &STANDARD, self.flat)?;
        let kc = arguments.kc(self)?;
        let ti = arguments.number("ti", Quantity::Time, None, self)?;
        let earlier = std::mem::take(&mut self.origin);
        let td = arguments.number("td", Quantity::Time, None, self)?.unwrap_or(Number::ZERO);
        let may_have_derivative = !td.is_zero() || self.origin.given || self.origin.uncertain != 0;
        self.origin.join(earlier);
        if let Some(place) = arguments.place("n").filter(|_| !may_have_derivative) {
            self.warn_of_an_idle_filter(place, None);
        }
        let n = arguments.number("n", Quantity::Plain, None, self)?;
        for (key, value, part) in [("ti", &ti, "integral action"), ("n", &n, "a filter")] {
            if let Some((value, expr)) = value.as_ref().zip(arguments.get(key)) {
                self.work.check(value, Sign::NotZero, &format!("`{key}`")).map_err(|fault| {
                    fault
                        .within(&expr.span)
                        .help(format!("leave `{key}` out for a controller without {part}"))
                })?;
            }
        }
        if let Some(n) = &n {
            let filter = self.work.divide(&td, n)?;
            self.work.check(&filter, Sign::NotNegative, "the filter's time constant td/n")?;
        }
        kc.iter().chain([&td]).for_each(|value| self.work.shapes_the_loop(value));
        // The model multiplies the settings with each other whenever it needs the transfer function.
        let settings = kc.iter().chain(&ti).chain(&ti).chain(&n).chain([&td, &td]);
        self.work.charge(settings.map(weight).fold(1, u64::saturating_mul) / 8)?;
        Ok(Controller { form: Form::Standard { series, ti, td, n }, gains: vec![(Gain::Kc, kc)] })
    }

    /// Refuses a setting of the other family of forms.
    fn refuse_foreign(&self, call: &Call, foreign: &[&str], other_form: &str) -> Outcome<()> {
        let mut keys = call.arguments.iter().filter_map(|argument| argument.key.as_ref());
        match keys
            .find(|key| foreign.iter().any(|name| name.eq_ignore_ascii_case(&self.flat[(*key).clone()])))
        {
            Some(key) => Err(Fault::at(
                key,
                format!("`{}` is no setting of `{}`", self.text(key), self.text(&call.word)),
            )
            .help(format!("it belongs to the form {other_form}"))),
            None => Ok(()),
        }
    }
}
