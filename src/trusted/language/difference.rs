//! Controller forms as difference equations, and the rules that `integral =` and `derivative =` choose.

use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome, quoted};
use super::fraction::Fraction;
use super::in_z::InZ;
use super::meter::bounded_function;
use super::sample_time::GIVE_ONE;
use super::scope::Scope;
use super::tree::{Argument, Call};
use super::words::{Method, RULES};
use crate::trusted::algebra::Number;
use crate::trusted::model::{Controller, Discrete, Rule, SampledLoop, Transfer};

const KEYS: [&str; 2] = ["integral", "derivative"];

impl Scope<'_> {
    /// Which of the [`KEYS`] an argument has.
    fn key_of_a_rule(&self, argument: &Argument) -> Option<&'static str> {
        let written = self.written(argument.key.as_ref()?);
        KEYS.into_iter().find(|key| key.eq_ignore_ascii_case(written))
    }

    /// The call without its rules, if it has some. Only a difference equation may.
    pub(super) fn without_rules(&self, call: &Call) -> Outcome<Option<Call>> {
        let mut others = Vec::new();
        for argument in &call.arguments {
            let (Some(key), Some(place)) = (self.key_of_a_rule(argument), &argument.key) else {
                others.push(argument);
                continue;
            };
            if self.sampling.source.is_none() {
                return Err(Fault::at(place, format!("`{key}` chooses a rule for a sampled controller"))
                    .help(format!("{GIVE_ONE}, or leave `{key}` out")));
            }
            if !self.sampling.is_in_the_controller {
                return Err(Fault::at(place, format!("this form is continuous, so it takes no `{key}`"))
                    .help(
                        "write the form in the controller line itself, where it is a difference equation",
                    ));
            }
        }
        if others.len() == call.arguments.len() {
            return Ok(None);
        }
        Ok(Some(Call { word: call.word.clone(), arguments: others.into_iter().cloned().collect() }))
    }

    fn rule(&self, call: &Call, key: &str) -> Outcome<Rule> {
        let mut chosen = None;
        for argument in call.arguments.iter().filter(|it| self.key_of_a_rule(it) == Some(key)) {
            let place = &argument.value.span;
            if chosen.is_some() {
                return Err(Fault::at(place, format!("`{key}` is given twice")).help("remove one of the two"));
            }
            let word = self.written(place);
            let Some(Method::Rule(rule)) = Method::named(word) else {
                return Err(Fault::at(place, format!("{} is no rule for `{key}`", quoted(word)))
                    .choices(word, &RULES));
            };
            chosen = Some(rule);
        }
        Ok(chosen.unwrap_or_default())
    }

    /// A loop of just this controller, under the rules of its call.
    pub(super) fn sampled_form(
        &mut self,
        controller: Controller,
        call: Option<&Call>,
    ) -> Outcome<SampledLoop> {
        let mut sampled = bare_loop(self.sample_time()?, controller);
        if let Some(call) = call {
            sampled.integral = self.rule(call, "integral")?;
            sampled.derivative = self.rule(call, "derivative")?;
        }
        Ok(sampled)
    }

    /// A form with every gain, as a function of z.
    #[inline(never)]
    pub(super) fn form_in_z(&mut self, controller: Controller, call: &Call) -> Outcome<Evaluated> {
        let [numerator, denominator] = self.sampled_form(controller, Some(call))?.form();
        let above = bounded_function(numerator.into())?.into();
        let below = bounded_function(denominator.into())?.into();
        Ok(Evaluated::of_samples(InZ::new(&Fraction { above, below }, &mut self.meter)?.into()))
    }
}

fn bare_loop(period: Number, controller: Controller) -> SampledLoop {
    SampledLoop {
        period,
        controller,
        integral: Rule::default(),
        derivative: Rule::default(),
        factor: Discrete::one(),
        plant_in_z: Discrete::one(),
        plant_in_s: Transfer::one(),
        sensor_in_s: Transfer::one(),
        sensor_in_z: Discrete::one(),
        has_a_plant: true,
    }
}
