//! What a spec is about: a plant under a controller, a whole loop, or a characteristic function.

use super::evaluated::Origin;
use super::fault::{Fault, Outcome, Placed};
use super::scope::Scope;
use super::tree::{Control, Expr, Subject};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{
    Controller, Description, Dynamics, FACTOR, Form, Loop, Parts, System, Transfer, Wiring,
};

impl Scope<'_> {
    /// The system, and what went into it.
    pub(super) fn system(&mut self, subject: &Subject) -> Outcome<(Dynamics, Origin)> {
        self.origin = Origin::default();
        self.description = Description::default();
        if self.sampling.source.is_some() {
            let sampled = self.sampled_loop(subject)?;
            return Ok((Dynamics::Sampled(Box::new(sampled)), self.origin));
        }
        let is_in_parts = matches!(subject, Subject::Loop { .. });
        if !is_in_parts && let Some(range) = self.meter.tuned.first() {
            return Err(Fault::at(
                &self.definitions[range.name.as_str()].span,
                "a tuned name needs a controller",
            )
            .help("write plant and controller lines"));
        }
        let system = match subject {
            Subject::Characteristic(expr) => {
                System::Characteristic(self.characteristic(expr).within(&expr.span)?)
            }
            Subject::LoopGain(expr) => System::Loop(self.loop_gain(expr).within(&expr.span)?),
            Subject::ClosedLoop(expr) => System::Loop(self.closed_loop(expr).within(&expr.span)?),
            Subject::Loop { plant, sensor, controller } => {
                System::Loop(self.in_parts(plant, sensor.as_ref(), controller)?)
            }
        };
        Ok((Dynamics::Continuous(system), self.origin))
    }

    fn characteristic(&mut self, expr: &Expr) -> Outcome<Quasi> {
        let value = self.evaluate(expr)?;
        let Some(delta) = value.fraction.entire(&mut self.meter)? else {
            return Err(Fault::new("the characteristic function cannot have s in a denominator")
                .help("multiply through by the denominator, or write a plant and a controller"));
        };
        if delta.is_zero() {
            return Err(Fault::new("the characteristic function is zero"));
        }
        self.meter.keeps_its_terms(&delta)?;
        self.describe("δ(s)", Some(expr), &value.fraction);
        Ok(delta)
    }

    fn loop_gain(&mut self, expr: &Expr) -> Outcome<Loop> {
        let gain = self.block("loop gain", expr)?;
        self.under_one(gain, Wiring::LoopGain)
    }

    /// For T = n/d the loop gain is n/(d − n), so δ is d.
    fn closed_loop(&mut self, expr: &Expr) -> Outcome<Loop> {
        let closed = self.proper_block("closed loop", expr)?;
        let denominator = self.meter.add_functions(&closed.denominator, &-&closed.numerator)?;
        if denominator.part(&Number::ZERO).is_zero() {
            return Err(Fault::new(
                "this closed loop passes its input on at once, so its loop gain is infinite",
            ));
        }
        self.meter.keeps_its_terms(&denominator)?;
        self.under_one(Transfer { numerator: closed.numerator, denominator }, Wiring::ClosedLoop)
    }

    fn under_one(&mut self, gain: Transfer, wiring: Wiring) -> Outcome<Loop> {
        let controller = Controller::new(Form::General(Transfer::one()), Vec::new());
        self.closes_within_limits(&gain, &controller)?;
        Ok(Loop { plant: gain, controller, wiring, tuned: Vec::new() })
    }

    fn in_parts(&mut self, plant: &Expr, sensor: Option<&Expr>, control: &Control) -> Outcome<Loop> {
        let driven = self.proper_block("plant", plant).within(&plant.span)?;
        let mut measurement = None;
        if let Some(sensor) = sensor {
            measurement = Some(self.proper_block("sensor", sensor).within(&sensor.span)?);
        }
        let instead = "for a number that is not known, write let with its range";
        self.check_is_not_tuned("the plant or its sensor", instead, &plant.span)?;
        let plant_origin = std::mem::take(&mut self.origin);

        let place = control.span();
        let controller = self.controller(control).within(&place)?;
        let mut factor = None;
        if let Control::Form { factor: Some(expr), .. } = control {
            factor = Some(self.block(FACTOR, expr).within(&expr.span)?);
        }
        let shared_names = plant_origin.uncertain & self.origin.uncertain;
        self.warn_of_retuning(shared_names, &place);
        self.origin.join(plant_origin);

        let outcome = self.wired(driven, measurement, factor, controller);
        let feedback =
            outcome.map_err(|fault| fault.elsewhere("with this controller in the loop").within(&place))?;
        self.with_tuned_names(feedback).within(&place)
    }

    fn wired(
        &mut self,
        driven: Transfer,
        sensor: Option<Transfer>,
        factor: Option<Transfer>,
        controller: Controller,
    ) -> Outcome<Loop> {
        let mut plant = driven.clone();
        for part in sensor.iter().chain(&factor) {
            plant.numerator = self.meter.multiply_functions(&plant.numerator, &part.numerator)?;
            plant.denominator = self.meter.multiply_functions(&plant.denominator, &part.denominator)?;
            self.meter.keeps_its_terms(&plant.numerator)?;
            self.meter.keeps_its_terms(&plant.denominator)?;
        }
        self.closes_within_limits(&plant, &controller)?;
        if sensor.is_none() && factor.is_none() {
            return Ok(Loop { plant, controller, wiring: Wiring::Direct, tuned: Vec::new() });
        }
        let factor = factor.unwrap_or_else(Transfer::one);
        let sensor = sensor.unwrap_or_else(Transfer::one);
        Ok(Loop {
            plant,
            controller,
            wiring: Wiring::InParts(Box::new(Parts { factor, driven, sensor })),
            tuned: Vec::new(),
        })
    }

    /// A transfer function that is not zero. `label` names it in messages and in the report.
    fn block(&mut self, label: &'static str, expr: &Expr) -> Outcome<Transfer> {
        let value = self.evaluate(expr)?;
        let block = value.fraction.transfer(&mut self.meter)?;
        // A gain whose range holds 0 leaves the loop open there, and that is a plant of the box like any other.
        if block.numerator.is_zero() && !value.origin.is_uncertain() {
            return Err(Fault::new(format!("the {label} is zero, so there is no loop")));
        }
        self.meter.keeps_its_terms(&block.numerator)?;
        self.meter.keeps_its_terms(&block.denominator)?;
        // The text of a factor has the form in it too.
        self.describe(label, if label == FACTOR { None } else { Some(expr) }, &value.fraction);
        Ok(block)
    }

    fn proper_block(&mut self, label: &'static str, expr: &Expr) -> Outcome<Transfer> {
        let block = self.block(label, expr)?;
        if !block.is_proper() {
            let zeros = block.numerator.degree();
            let poles = block.denominator.degree();
            let message = format!("the {label} is not proper: it has degree {zeros} over degree {poles}");
            return Err(Fault::new(message)
                .help("check the brackets around the denominator, or add the lags that are missing"));
        }
        Ok(block)
    }

    /// Multiplies δ out once, on the spec's budget, so that later stages can do so without one.
    fn closes_within_limits(&mut self, plant: &Transfer, controller: &Controller) -> Outcome<()> {
        let mut tuned = controller.clone();
        for gain in controller.free() {
            tuned = tuned.with(gain, Some(Number::ONE));
        }
        // δ is the loop gain's numerator plus its denominator.
        let tuned = tuned.transfer();
        let numerator = self.meter.multiply_functions(&tuned.numerator, &plant.numerator)?;
        let denominator = self.meter.multiply_functions(&tuned.denominator, &plant.denominator)?;
        self.meter.add_functions(&numerator, &denominator)?;
        Ok(())
    }
}
