//! The loop of a spec that has a sample time.

use super::discretize::holdable;
use super::evaluated::{Evaluated, SampledPart};
use super::fault::{Fault, Outcome, Placed};
use super::in_z::samples_ahead;
use super::limits::{self, ORDER};
use super::scope::Scope;
use super::tree::{Control, Expr, Kind, Subject};
use crate::trusted::algebra::{Number, Term};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Controller, Discrete, Domain, FACTOR, Form, Pulse, Rule, SampledLoop, Transfer};

/// The two parts of a plant or a sensor.
struct Path {
    in_z: Discrete,
    in_s: Transfer,
}

impl Scope<'_> {
    pub(super) fn sampled_loop(&mut self, subject: &Subject) -> Outcome<SampledLoop> {
        let period = self.sample_time()?;
        self.check_rate_has_one_reading(subject)?;
        if let Some(range) = self.meter.tuned.first() {
            let place = &self.definitions[range.name.as_str()].span;
            return Err(Fault::at(place, "tune is not available for a sampled loop")
                .help("give the name a value with let, or try one with --set"));
        }
        let sampled = match subject {
            Subject::Loop { plant, sensor, controller } => {
                self.sampled_parts(plant, sensor.as_ref(), controller, &period)?
            }
            Subject::LoopGain(expr) => {
                let Path { in_z, in_s } = self.path("loop gain", expr, &period).within(&expr.span)?;
                let under_one = self.sampled_form(unit_controller(), None)?;
                SampledLoop { plant_in_z: in_z, plant_in_s: in_s, has_a_plant: false, ..under_one }
            }
            Subject::ClosedLoop(expr) | Subject::Characteristic(expr) => {
                return Err(Fault::at(
                    &expr.span,
                    "a sampled loop is given by its parts or by its loop gain",
                )
                .help("write plant and controller lines, or a loop line"));
            }
        };
        if sampled.order() > ORDER {
            return Err(limits::order_too_high().within(&subject.span()));
        }
        self.check_has_one_hold(&sampled).within(&subject.expressions()[0].span)?;
        Ok(sampled)
    }

    /// Behind a model that is sampled already, a part in s would get a second hold, and a delay would be rounded up.
    fn check_has_one_hold(&self, sampled: &SampledLoop) -> Outcome<()> {
        if !sampled.has_a_sampled_model() {
            return Ok(());
        }
        let in_s = sampled.between_hold_and_sampler();
        let is_whole = |term: &Term| {
            let samples = term.delay.over(&sampled.period).unwrap_or(Number::ZERO);
            // An input is checked when it has its value.
            let has_a_range =
                samples.mentions(&|name| self.meter.ranges.iter().any(|range| range.name == name));
            samples.integer().is_some() || (samples.mentions(&|_| true) && !has_a_range)
        };
        if in_s.denominator.degree() == 0 && in_s.numerator.terms().iter().all(is_whole) {
            return Ok(());
        }
        Err(Fault::new(
            "this model is sampled already, so a part in s would be held and sampled a second time",
        )
        .help(
            "write the whole plant in s, with a sample_time line; or write the other part in z, such as z^-2",
        ))
    }

    fn sampled_parts(
        &mut self,
        plant: &Expr,
        sensor: Option<&Expr>,
        control: &Control,
        period: &Number,
    ) -> Outcome<SampledLoop> {
        let driven = self.path("plant", plant, period).within(&plant.span)?;
        let mut measurement = Path { in_z: Discrete::one(), in_s: Transfer::one() };
        if let Some(sensor) = sensor {
            measurement = self.path("sensor", sensor, period).within(&sensor.span)?;
        }
        let plant_origin = std::mem::take(&mut self.origin);

        let place = control.span();
        self.sampling.is_in_the_controller = true;
        let controlled = self.sampled_controller(control, period);
        self.sampling.is_in_the_controller = false;
        let controlled = controlled.within(&place)?;
        check_needs_no_future(&controlled).within(&place)?;
        self.warn_of_retuning(plant_origin.uncertain & self.origin.uncertain, &place);
        self.origin.join(plant_origin);

        Ok(SampledLoop {
            plant_in_z: driven.in_z,
            plant_in_s: driven.in_s,
            sensor_in_s: measurement.in_s,
            sensor_in_z: measurement.in_z,
            ..controlled
        })
    }

    /// `label` names it in messages and in the report.
    fn path(&mut self, label: &'static str, expr: &Expr, period: &Number) -> Outcome<Path> {
        let value = self.in_s_or_z(expr)?;
        check_is_not_zero(label, &value)?;
        let first_block = self.description.blocks.len();
        let mut path = Path { in_z: Discrete::one(), in_s: Transfer::one() };
        if value.sampled.is_some() {
            // A gain goes with the part in s, if there is one.
            let part = value.as_samples(&mut self.meter)?.unwrap_or_else(|| value.sampled_part());
            path.in_z = self.discrete(label, &part, period)?;
        }
        if value.sampled.is_none() || value.has_s() {
            path.in_s = holdable(&value.fraction, label, period, &mut self.meter)?;
            self.describe_part(label, Domain::S, &value.fraction);
        }
        self.describe_as_one(first_block, Some(expr));
        if let Some(ahead @ 1..) = samples_ahead(&path.in_z.in_z) {
            return Err(Fault::new(format!("the {label} needs a future sample")).help(format!(
                "z^-1 is a delay of one sample; check the powers of z, or multiply by z^-{ahead}"
            )));
        }
        Ok(path)
    }

    fn discrete(&mut self, label: &'static str, part: &SampledPart, period: &Number) -> Outcome<Discrete> {
        let in_z = part.in_z.pulse(&mut self.meter)?;
        if part.held.is_empty() || in_z != Discrete::one().in_z {
            self.describe_part(label, Domain::Z, part.in_z.fraction());
        }
        let mut held = Vec::new();
        for fraction in &part.held {
            held.push(holdable(fraction, label, period, &mut self.meter)?);
            self.describe_part(label, Domain::Held, fraction);
        }
        Ok(Discrete { in_z, held })
    }

    /// A loop of just the controller and its factor.
    fn sampled_controller(&mut self, control: &Control, period: &Number) -> Outcome<SampledLoop> {
        let (call, factor) = match control {
            Control::Form { call, factor } => (call, factor),
            Control::General(expr) => return self.general_in_z(expr, period),
        };
        if self.hides_the_form(call, factor.as_ref()) {
            return self.general_in_z(&Expr { span: call.word.clone(), kind: Kind::Name }, period);
        }
        let controller = self.controller(control)?;
        let mut sampled = self.sampled_form(controller, Some(call))?;
        if let Some(expr) = factor {
            sampled.factor = self.computed(FACTOR, expr, period).within(&expr.span)?;
        }
        Ok(sampled)
    }

    fn general_in_z(&mut self, expr: &Expr, period: &Number) -> Outcome<SampledLoop> {
        let factor = self.computed("controller", expr, period)?;
        Ok(SampledLoop { factor, ..self.sampled_form(unit_controller(), None)? })
    }

    /// What the processor computes, which can have no part in s.
    fn computed(&mut self, label: &'static str, expr: &Expr, period: &Number) -> Outcome<Discrete> {
        let value = self.in_s_or_z(expr)?;
        if label == FACTOR {
            check_is_not_zero(label, &value)?;
        }
        let Some(part) = value.as_samples(&mut self.meter)? else {
            return Err(Fault::new("the controller of a sampled loop is a difference equation, and this is in s")
                .help("say how it is computed, as in c2d(C, tustin), or write it in z; a delay can go into the plant"));
        };
        let first_block = self.description.blocks.len();
        let discrete = self.discrete(label, &part, period)?;
        // The text of a factor has the form in it too.
        self.describe_as_one(first_block, if label == FACTOR { None } else { Some(expr) });
        Ok(discrete)
    }
}

fn unit_controller() -> Controller {
    Controller::new(Form::General(Transfer::one()), Vec::new())
}

fn check_is_not_zero(label: &str, value: &Evaluated) -> Outcome<()> {
    let SampledPart { in_z, held } = value.sampled_part();
    let mut factors = held.iter().chain([in_z.fraction(), &value.fraction]);
    // A gain whose range holds 0 leaves the loop open there, and that is a plant of the box like any other.
    if factors.any(|factor| factor.above.scale.is_zero()) && !value.origin.is_uncertain() {
        return Err(Fault::new(format!("the {label} is zero, so there is no loop")));
    }
    Ok(())
}

/// Refuses a form times its factor that is ahead of its input, for any value of the free gains.
fn check_needs_no_future(sampled: &SampledLoop) -> Outcome<()> {
    let mut general = sampled.clone();
    for gain in sampled.controller.free() {
        general.controller = general.controller.with(gain, Some(Number::symbol(gain.name())));
    }
    let [numerator, denominator] = general.form();
    let Some(by_form) = samples_ahead(&Pulse::of(numerator, denominator)) else { return Ok(()) };
    let Some(by_factor) = samples_ahead(&sampled.factor.in_z) else { return Ok(()) };
    let ahead = by_form + by_factor;
    if ahead <= 0 {
        return Ok(());
    }
    let fault = Fault::new("the controller needs a future sample");
    if by_form > 0 && sampled.derivative == Rule::Forward {
        return Err(fault.help("give the derivative a filter, or write derivative = backward"));
    }
    Err(fault
        .help(format!("z^-1 is a delay of one sample; check the powers of z, or multiply by z^-{ahead}")))
}
