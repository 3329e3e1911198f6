//! What a spec is about: a plant under a controller, or a characteristic function.

use super::evaluated::Origin;
use super::fault::{Fault, Outcome, Placed};
use super::scope::Scope;
use super::tree::{Control, Expr, Subject};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Controller, Loop, System, Transfer};

impl Scope<'_> {
    /// The system, and what went into it.
    pub(super) fn system(&mut self, subject: &Subject) -> Outcome<(System, Origin)> {
        self.origin = Origin::default();
        let system = match subject {
            Subject::Characteristic(expr) => {
                System::Characteristic(self.characteristic(expr).within(&expr.span)?)
            }
            Subject::Loop { plant, controller } => System::Loop(self.feedback(plant, controller)?),
        };
        Ok((system, self.origin))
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
        Ok(delta)
    }

    fn feedback(&mut self, plant: &Expr, control: &Control) -> Outcome<Loop> {
        let plant = self.plant(plant).within(&plant.span)?;
        let plant_origin = std::mem::take(&mut self.origin);
        let place = control.span();
        let controller = self.controller(control).within(&place)?;
        let shared_names = plant_origin.uncertain & self.origin.uncertain;
        self.warn_of_retuning(shared_names, &place);
        self.origin.join(plant_origin);
        if let Err(fault) = self.closes_within_limits(&plant, &controller) {
            return Err(fault.elsewhere("with this controller in the loop").within(&place));
        }
        Ok(Loop { plant, controller })
    }

    fn plant(&mut self, expr: &Expr) -> Outcome<Transfer> {
        let value = self.evaluate(expr)?;
        let plant = value.fraction.transfer(&mut self.meter)?;
        // A gain whose range holds 0 leaves the loop open there, and that is a plant of the box like any other.
        if plant.numerator.is_zero() && !self.origin.is_uncertain() {
            return Err(Fault::new("the plant is zero, so there is no loop"));
        }
        let zeros = plant.numerator.degree();
        let poles = plant.denominator.degree();
        if zeros > poles {
            let message = format!("the plant is not proper: it has degree {zeros} over degree {poles}");
            return Err(Fault::new(message)
                .help("check the brackets around the denominator, or add the lags that are missing"));
        }
        self.meter.keeps_its_terms(&plant.numerator)?;
        self.meter.keeps_its_terms(&plant.denominator)?;
        Ok(plant)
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
