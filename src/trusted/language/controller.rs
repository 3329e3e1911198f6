//! The `controller` statement, and the forms inside expressions.

use super::arguments::Arguments;
use super::checks::{Sign, has_symbols};
use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome, Placed};
use super::fraction::Fraction;
use super::meter::bounded_function;
use super::scope::Scope;
use super::tree::{Call, Control, Expr, Kind};
use super::unit::Unit;
use super::weight::weight;
use super::words::FORMS;
use crate::trusted::algebra::{Number, Poly, Quasi, sign_of};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Controller, Form, Gain, Measure, Quantity, SetpointWeights, Style, Transfer};

pub(super) const PARALLEL: [&str; 4] = ["kp", "ki", "kd", "filter"];
pub(super) const STANDARD: [&str; 7] = ["kc", "pb", "ti", "repeats", "td", "n", "alpha"];
const WEIGHTS: [&str; 2] = ["b", "c"];

/// The parallel gains, each with the letter that stands for it in a form's name.
const LETTERS: [(Gain, char); 3] = [(Gain::Kp, 'p'), (Gain::Ki, 'i'), (Gain::Kd, 'd')];

/// Whether a parallel controller has a derivative for its filter to act on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Derivative {
    Present,
    /// kd is zero with these inputs and settings. With others it need not be.
    GivenAsZero,
    Absent,
}

struct ParallelGains {
    /// Each with its value, unless it is free.
    gains: Vec<(Gain, Option<Number>)>,
    derivative: Derivative,
}

impl Scope<'_> {
    pub(super) fn controller(&mut self, control: &Control) -> Outcome<Controller> {
        let (call, factor) = match control {
            Control::Form { call, factor } => (call, factor),
            Control::General(expr) => return self.general(expr),
        };
        if self.hides_the_form(call, factor.as_ref()) {
            return self.general(&Expr { span: call.word.clone(), kind: Kind::Name });
        }
        self.description.style = Style::default();
        self.form(call)
    }

    /// A transfer function of the user's hides the form of the same name.
    pub(super) fn hides_the_form(&self, call: &Call, factor: Option<&Expr>) -> bool {
        call.arguments.is_empty() && factor.is_none() && self.names_a_function(self.written(&call.word))
    }

    fn form(&mut self, call: &Call) -> Outcome<Controller> {
        let settings = self.without_rules(call)?;
        let call = settings.as_ref().unwrap_or(call);
        let [of_the_form, of_the_setpoint] = self.weights_apart(call);
        let controller = match self.written(&call.word).to_ascii_lowercase().as_str() {
            form @ ("ideal" | "series") => self.standard(&of_the_form, form)?,
            form => self.parallel(&of_the_form, form)?,
        };
        Ok(Controller { weights: self.setpoint_weights(&of_the_setpoint)?, ..controller })
    }

    /// The call without the setpoint's weights, and with them alone. They are never given by position.
    fn weights_apart(&self, call: &Call) -> [Call; 2] {
        let mut calls = [0, 1].map(|_| Call { word: call.word.clone(), arguments: Vec::new() });
        for argument in &call.arguments {
            let key = argument.key.as_ref().map_or("", |key| self.written(key));
            let is_a_weight = WEIGHTS.iter().any(|weight| weight.eq_ignore_ascii_case(key));
            calls[usize::from(is_a_weight)].arguments.push(argument.clone());
        }
        calls
    }

    fn setpoint_weights(&mut self, call: &Call) -> Outcome<SetpointWeights> {
        let arguments = self.settings(call, &WEIGHTS)?;
        let b = arguments.number("b", Quantity::Ratio, self)?.unwrap_or(Number::ONE);
        let c = arguments.number("c", Quantity::Ratio, self)?.unwrap_or(Number::ONE);
        Ok(SetpointWeights { b, c })
    }

    /// A form inside an expression, which has every gain.
    #[inline(never)]
    pub(super) fn form_as_function(&mut self, call: &Call) -> Outcome<Evaluated> {
        // The report's settings are those of the `controller` line.
        let style = self.description.style.clone();
        let controller = self.form(call)?;
        self.description.style = style;
        if controller.weights != SetpointWeights::NONE {
            return Err(Fault::new("a form inside an expression has one input, so it takes no `b` or `c`")
                .help("leave them out; they belong in the first form of the controller line"));
        }
        if let Some(gain) = controller.free().first() {
            let name = gain.name();
            return Err(Fault::new(format!(
                "a form inside an expression needs every gain, and this lacks {name}"
            ))
            .help(format!(
                "give {name} a value; a gain is free only in the first form of the controller line"
            )));
        }
        if self.sampling.is_in_the_controller {
            return self.form_in_z(controller, call);
        }
        let Transfer { numerator, denominator } = controller.transfer();
        let above = bounded_function(numerator)?.into();
        Ok(Evaluated::function(Fraction { above, below: bounded_function(denominator)?.into() }))
    }

    /// The settings of a form, without those that are an input which is `none`.
    fn settings<'c>(&self, call: &'c Call, keys: &[&'static str]) -> Outcome<Arguments<'c>> {
        let mut arguments = Arguments::read(call, keys, self.flat)?;
        arguments.leave_out(|value| value.is_name() && self.is_absent(&value.span));
        Ok(arguments)
    }

    fn general(&mut self, expr: &Expr) -> Outcome<Controller> {
        let value = match self.evaluate(expr) {
            Ok(value) => value,
            Err(fault) if expr.is_name() => return Err(fault.choices(self.written(&expr.span), &FORMS)),
            Err(fault) => return Err(fault),
        };
        let transfer = value.fraction.transfer(&mut self.meter)?;
        self.meter.keeps_its_terms(&transfer.numerator)?;
        self.meter.keeps_its_terms(&transfer.denominator)?;
        self.describe("controller", Some(expr), &value.fraction);
        Ok(Controller::new(Form::General(transfer), Vec::new()))
    }

    /// `form` is `p`, `pi`, `pd` or `pid`.
    fn parallel(&mut self, call: &Call, form: &str) -> Outcome<Controller> {
        self.refuse_foreign(call, &STANDARD)?;
        let arguments = self.settings(call, &PARALLEL)?;
        let ParallelGains { gains, derivative } = self.parallel_gains(&arguments, form)?;
        let filter = arguments.signed("filter", Quantity::Time, Sign::NotNegative, self)?;
        let filter = filter.unwrap_or(Number::ZERO);
        // The model multiplies each gain by the filter whenever it needs the transfer function.
        for value in gains.iter().filter_map(|(_, value)| value.as_ref()) {
            self.meter.charge(weight(value).saturating_mul(weight(&filter)))?;
        }
        if derivative == Derivative::Absent
            && !filter.is_zero()
            && let Some(place) = arguments.place("filter")
        {
            self.warn_of_an_idle_filter(place, arguments.get("filter"));
        }
        let has_derivative = derivative == Derivative::Present;
        let controller = Controller::new(Form::Parallel { filter, has_derivative }, gains);
        self.doubt_the_filter_unless_sure(&controller);
        Ok(controller)
    }

    fn parallel_gains(&mut self, arguments: &Arguments, form: &str) -> Outcome<ParallelGains> {
        let mut gains = Vec::new();
        let mut derivative = if form.contains('d') { Derivative::Present } else { Derivative::Absent };
        for (gain, letter) in LETTERS {
            let key = gain.name();
            if !form.contains(letter) {
                refuse_if_given(key, arguments, form)?;
                continue;
            }
            let value = match arguments.get(key) {
                Some(expr) => self.quantity(expr, &format!("`{key}`"), Measure::Gain(gain).quantity())?,
                // As in MATLAB, pid(1, 2) has no derivative.
                None if arguments.are_positional => Evaluated::number(Number::ZERO),
                None => {
                    gains.push((gain, None));
                    continue;
                }
            };
            self.note_unit(key, &value)?;
            self.meter.shapes_the_loop(value.scalar());

            // A gain of 0 leaves its part of the controller out, unless it is declared uncertain.
            let is_zero = value.scalar().is_zero();
            if gain == Gain::Ki && is_zero && !value.origin.is_uncertain() {
                continue;
            }
            let uncertain_names = value.origin.uncertain & !self.plain;
            if gain == Gain::Kd && is_zero && uncertain_names == 0 {
                derivative = if value.origin.given { Derivative::GivenAsZero } else { Derivative::Absent };
            }
            gains.push((gain, Some(value.scalar().clone())));
        }
        Ok(ParallelGains { gains, derivative })
    }

    /// Notes a doubt if kd cannot be told from zero, since it may or may not bring the filter's pole.
    ///
    /// Proof: docs/theory/structure.md#doubts.
    fn doubt_the_filter_unless_sure(&mut self, controller: &Controller) {
        let Some(kd) = controller.value(Gain::Kd) else { return };
        if !has_symbols(kd) && sign_of(kd).is_none() {
            let pole = Quasi::from(Poly::new(vec![Number::ONE, controller.filter()]));
            self.meter.doubts.push([pole.clone(), pole]);
            self.origin.doubt = true;
        }
    }

    /// `form` is `ideal` or `series`.
    fn standard(&mut self, call: &Call, form: &str) -> Outcome<Controller> {
        self.refuse_foreign(call, &PARALLEL)?;
        let arguments = self.settings(call, &STANDARD)?;
        let kc = arguments.kc(self)?;
        let ti = self.itself_or_reciprocal(&arguments, ["ti", "repeats"], Quantity::Time)?;
        let td = self.derivative_time(&arguments)?;
        let n = self.itself_or_reciprocal(&arguments, ["n", "alpha"], Quantity::Plain)?;
        self.description.style.has_band = arguments.get("pb").is_some();
        self.description.style.has_repeats = arguments.get("repeats").is_some();
        self.description.style.has_alpha = arguments.get("alpha").is_some();

        if let Some(ti) = &ti {
            self.refuse_zero("ti", ti, "integral action", &arguments)?;
        }
        if let Some(n) = &n {
            self.refuse_zero("n", n, "a filter", &arguments)?;
            let filter = self.meter.divide(&td, n)?;
            self.meter.check(&filter, Sign::NotNegative, "the filter's time constant td/n")?;
        }
        if let Some(kc) = &kc {
            self.meter.shapes_the_loop(kc);
        }
        self.meter.shapes_the_loop(&td);

        // The model multiplies the settings with each other whenever it needs the transfer function:
        // at most kc, n, and ti and td twice each.
        let factors = [kc.as_ref(), ti.as_ref(), ti.as_ref(), n.as_ref(), Some(&td), Some(&td)];
        let product_of_weights = factors.into_iter().flatten().map(weight).fold(1, u64::saturating_mul);
        self.meter.charge(product_of_weights / 8)?;

        let form = Form::Standard { series: form == "series", ti, td, n };
        Ok(Controller::new(form, vec![(Gain::Kc, kc)]))
    }

    /// A setting that may be given by its reciprocal, which at 0 leaves it out.
    fn itself_or_reciprocal(
        &mut self,
        arguments: &Arguments,
        [key, reciprocal]: [&str; 2],
        quantity: Quantity,
    ) -> Outcome<Option<Number>> {
        arguments.at_most_one(key, reciprocal)?;
        let Some(expr) = arguments.get(reciprocal) else { return arguments.number(key, quantity, self) };
        let unit = expr.as_literal().and_then(|literal| literal.unit);
        if quantity == Quantity::Time && unit.is_some_and(Unit::is_time) {
            let time = self.excerpt(&expr.span);
            let help = format!("write {key} = {time} for the time of one repeat, or a rate such as 0.5/min");
            return Err(
                Fault::at(&expr.span, format!("`{reciprocal}` is a rate, but this is a time")).help(help)
            );
        }
        let value = self.quantity(expr, &format!("`{reciprocal}`"), Quantity::Plain)?;
        self.note_unit(reciprocal, &value)?;
        if value.scalar().is_zero() && !value.origin.is_uncertain() {
            return Ok(None);
        }
        let what = format!("an uncertain `{reciprocal}`");
        self.meter.check(value.scalar(), Sign::NotZero, &what).within(&expr.span)?;
        Ok(Some(self.meter.divide(&Number::ONE, value.scalar())?))
    }

    /// td, which is 0 if it is left out.
    fn derivative_time(&mut self, arguments: &Arguments) -> Outcome<Number> {
        let earlier = std::mem::take(&mut self.origin);
        let td = arguments.number("td", Quantity::Time, self)?.unwrap_or(Number::ZERO);
        let is_given = self.origin.given || arguments.is_left_out("td");
        let is_always_zero = td.is_zero() && !is_given && !self.origin.is_uncertain();
        self.origin.join(earlier);
        if is_always_zero && let Some(place) = arguments.place("n").or(arguments.place("alpha")) {
            self.warn_of_an_idle_filter(place, None);
        }
        Ok(td)
    }

    /// Refuses 0 for a setting that the controller divides by. `part` is what it lacks without that setting.
    fn refuse_zero(&mut self, key: &str, value: &Number, part: &str, arguments: &Arguments) -> Outcome<()> {
        let Some(expr) = arguments.get(key) else { return Ok(()) };
        if let Err(fault) = self.meter.check(value, Sign::NotZero, &format!("`{key}`")) {
            // A range that only reaches 0 comes with its own advice.
            if value.mentions(&|name| self.meter.tuned.iter().any(|range| range.name == name)) {
                return Err(fault.within(&expr.span));
            }
            let help = format!("leave `{key}` out for a controller without {part}");
            return Err(fault.within(&expr.span).help(help));
        }
        Ok(())
    }

    /// Refuses a setting of the other family of forms.
    fn refuse_foreign(&self, call: &Call, foreign: &[&str]) -> Outcome<()> {
        for argument in &call.arguments {
            let Some(key) = &argument.key else { continue };
            if foreign.iter().any(|name| name.eq_ignore_ascii_case(self.written(key))) {
                let message =
                    format!("`{}` is no setting of `{}`", self.excerpt(key), self.excerpt(&call.word));
                return Err(Fault::at(key, message).help(advice_for(&self.written(key).to_ascii_lowercase())));
            }
        }
        Ok(())
    }
}

/// What to write for a setting of the other family of forms. The three forms are three different controllers.
fn advice_for(foreign: &str) -> &'static str {
    match foreign {
        "kp" => "write kc for this form's gain",
        "ki" | "kd" | "filter" => {
            "this form takes ti, td and n; for kp + ki/s + kd*s write pid(kp = …, ki = …, kd = …)"
        }
        _ => {
            "write ideal(kc = …, ti = …, td = …) for kc*(1 + 1/(ti*s) + td*s), \
             or series(…) for kc*(1 + 1/(ti*s))*(1 + td*s)"
        }
    }
}

/// Refuses a gain that the form lacks, and names the form that has all the given ones.
fn refuse_if_given(key: &str, arguments: &Arguments, form: &str) -> Outcome<()> {
    let Some(place) = arguments.place(key) else { return Ok(()) };
    let mut wider = String::new();
    for (gain, letter) in LETTERS {
        if form.contains(letter) || arguments.get(gain.name()).is_some() {
            wider.push(letter);
        }
    }
    Err(Fault::at(place, format!("a `{form}` controller has no `{key}`")).help(format!("use `{wider}`")))
}
