//! From a parsed spec and its settings to a problem.

use std::collections::HashSet;

use rug::Rational;
use rug::ops::Pow;

use super::checks::Guard;
use super::evaluate::{Origin, Scope};
use super::fault::{Fault, Outcome, quoted};
use super::names;
use super::tree::{Body, Expr, Spec, Subject};
use super::units::{Quantity, Unit};
use crate::model::{Controller, Loop, Number, Problem, Quasi, Ring, System, Transfer};

pub(super) struct Built {
    pub(super) problem: Problem,
    /// What the inputs without values must meet, unless no such list makes the problem right for them.
    pub(super) guards: Option<Vec<Guard>>,
}

pub(super) fn build(spec: &Spec, set: &[(String, String)], symbols: &[String]) -> Outcome<Built> {
    let settings = names::settings(spec, set)?;
    let wanted: HashSet<&str> = symbols.iter().map(String::as_str).collect();
    let mut nominal = Scope::new(spec);
    let ranges = nominal.define_nominal(spec, &settings, &wanted)?;
    if let Some(name) =
        symbols.iter().find(|name| nominal.values.get(name.as_str()).is_none_or(|value| value.dynamic))
    {
        return Err(Fault::new(format!("{} is not the name of a number", quoted(name))));
    }
    let tolerance = spec.tolerance.as_ref().map(|expr| nominal.tolerance(expr)).transpose()?;

    let has_no_value =
        |name: &&str| matches!(nominal.definitions[name].body, Body::Input) && !settings.contains_key(name);
    let (system, origin) = if wanted.iter().all(has_no_value) {
        nominal.system(&spec.subject)?
    } else {
        let mut symbolic = Scope::new(spec);
        symbolic.work.ranges = ranges.iter().flatten().cloned().collect();
        symbolic.define_symbolic(spec, &settings, &wanted, &nominal)?;
        symbolic.system(&spec.subject)?
    };

    let free = system.as_loop().map(|feedback| feedback.controller.free()).unwrap_or_default();
    let objectives =
        spec.questions.iter().map(|question| nominal.objective(question, &free)).collect::<Outcome<_>>()?;
    let used = ranges.into_iter().enumerate().filter(|(bit, _)| origin.uncertain >> bit & 1 == 1);
    let problem = Problem {
        title: spec.title.clone(),
        time_unit: spec.time_unit.map(Unit::name),
        tolerance,
        values: symbols.iter().map(|name| nominal.values[name.as_str()].scalar().clone()).collect(),
        uncertain: used.filter_map(|(_, range)| range).collect(),
        system,
        approximated: origin.pade,
        objectives,
    };
    Ok(Built { problem, guards: (!nominal.work.irregular).then_some(nominal.work.guards) })
}

impl Scope<'_> {
    fn tolerance(&mut self, expr: &Expr) -> Outcome<Rational> {
        let allowed = Rational::from(10).pow(-100)..=Rational::from((1, 10));
        let tolerance = self.quantity(expr, "the tolerance", Quantity::Ratio)?.scalar().rational();
        tolerance.filter(|tolerance| allowed.contains(tolerance)).ok_or_else(|| {
            Fault::at(&expr.span, "the tolerance must be a decimal from 1e-100 to 0.1")
                .help("write it like tolerance 1e-9")
        })
    }

    fn system(&mut self, subject: &Subject) -> Outcome<(System, Origin)> {
        self.origin = Origin::default();
        let system = match subject {
            Subject::Characteristic(expr) => {
                System::Characteristic(self.characteristic(expr).map_err(|fault| fault.within(&expr.span))?)
            }
            Subject::Loop { plant, controller: control } => {
                let plant = self.plant(plant).map_err(|fault| fault.within(&plant.span))?;
                let controller = self.controller(control).map_err(|fault| fault.within(&control.span()))?;
                self.closes_within_limits(&plant, &controller).map_err(|fault| {
                    fault.elsewhere("with this controller in the loop").within(&control.span())
                })?;
                System::Loop(Loop { plant, controller })
            }
        };
        Ok((system, self.origin))
    }

    fn characteristic(&mut self, expr: &Expr) -> Outcome<Quasi> {
        let Some(delta) = self.evaluate(expr)?.fraction.entire(&mut self.work)? else {
            return Err(Fault::new("the characteristic function cannot have s in a denominator")
                .help("multiply through by the denominator, or write a plant and a controller"));
        };
        if delta.is_zero() {
            return Err(Fault::new("the characteristic function is zero"));
        }
        self.work.keeps_its_terms(&delta)?;
        Ok(delta)
    }

    fn plant(&mut self, expr: &Expr) -> Outcome<Transfer> {
        let plant = self.evaluate(expr)?.fraction.transfer(&mut self.work)?;
        if plant.numerator.is_zero() {
            return Err(Fault::new("the plant is zero, so there is no loop"));
        }
        let (zeros, poles) = (plant.numerator.degree(), plant.denominator.degree());
        if zeros > poles {
            return Err(Fault::new(format!(
                "the plant is not proper: it has degree {zeros} over degree {poles}"
            ))
            .help("check the brackets around the denominator, or add the lags that are missing"));
        }
        self.work.keeps_its_terms(&plant.numerator)?;
        self.work.keeps_its_terms(&plant.denominator)?;
        Ok(plant)
    }

    /// Multiplies δ out once, on the spec's budget, so that later stages can do so without one.
    fn closes_within_limits(&mut self, plant: &Transfer, controller: &Controller) -> Outcome<()> {
        let tuned = controller
            .free()
            .into_iter()
            .fold(controller.clone(), |so_far, gain| so_far.with(gain, Some(Number::ONE)));
        let Transfer { numerator, denominator } = tuned.transfer();
        let numerator = self.work.multiply_functions(&numerator, &plant.numerator)?;
        let denominator = self.work.multiply_functions(&denominator, &plant.denominator)?;
        self.work.add_functions(&numerator, &denominator).map(drop)
    }
}
