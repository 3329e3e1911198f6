//! From a parsed spec and its settings to a problem.

use std::collections::HashSet;

use rug::Rational;
use rug::ops::Pow;

use super::checks::Guard;
use super::evaluate::{Origin, Scope};
use super::fault::{Fault, Outcome, quoted};
use super::names::Declared;
use super::settings::Settings;
use super::structure::{Evaluation, Structure};
use super::tree::{Body, Expr, Spec, Subject};
use super::units::Unit;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Controller, Loop, Problem, Quantity, System, Transfer};

pub(super) struct Built {
    pub(super) problem: Problem,
    /// What the inputs without values must meet, unless no such list makes the problem right for them.
    pub(super) guards: Option<Vec<Guard>>,
}

pub(super) fn build(
    spec: &Spec,
    source: &str,
    set: &[(String, String)],
    symbols: &[String],
) -> Outcome<Built> {
    let settings = Settings::read(spec, set)?;
    let wanted: HashSet<&str> = symbols.iter().map(String::as_str).collect();
    let mut nominal = Scope::new(spec);
    let declared = nominal.define_nominal(spec, &settings, &wanted)?;
    if let Some(name) =
        symbols.iter().find(|name| nominal.values.get(name.as_str()).is_none_or(|value| value.dynamic))
    {
        return Err(Fault::new(format!("{} is not the name of a number", quoted(name))));
    }
    let tolerance = spec.tolerance.as_ref().map(|expr| nominal.tolerance(expr)).transpose()?;

    // The spec with numbers for its uncertain names shows whether it is valid, and which names it uses.
    let has_no_value =
        |name: &&str| matches!(nominal.definitions[name].body, Body::Input) && settings.get(name).is_none();
    let mut symbolic = None;
    if !wanted.iter().all(has_no_value) {
        let evaluation = Evaluation { spec, settings: &settings, nominal: &nominal, declared: &declared };
        symbolic = Some(evaluation.with_symbols(&wanted)?);
    }
    let scope = symbolic.as_mut().unwrap_or(&mut nominal);
    let (with_numbers, origin) = scope.system(&spec.subject)?;
    let doubts = if origin.doubt { std::mem::take(&mut scope.work.doubts) } else { Vec::new() };

    let is_used = |(bit, _): &(usize, _)| origin.uncertain >> bit & 1 == 1;
    let used: Vec<_> = declared.into_iter().enumerate().filter(is_used).map(|(_, name)| name).collect();
    let evaluation = Evaluation { spec, settings: &settings, nominal: &nominal, declared: &used };
    let numbers = symbolic.as_ref().unwrap_or(&nominal);
    let unstructured = Structure { at_the_middle: with_numbers, over_the_box: None, doubts };
    let Structure { at_the_middle: system, over_the_box, doubts } =
        evaluation.structure(&wanted, numbers, unstructured);

    let free = system.as_loop().map(|feedback| feedback.controller.free()).unwrap_or_default();
    let objectives =
        spec.questions.iter().map(|question| nominal.objective(question, &free)).collect::<Outcome<_>>()?;
    let mut warnings = settings.warnings.in_source(source);
    warnings.extend(nominal.warnings.in_source(source));
    warnings.sort_by_key(|warning| warning.error.line());
    let problem = Problem {
        title: spec.title.clone(),
        time_unit: spec.time_unit.map(Unit::name),
        tolerance,
        values: symbols.iter().map(|name| nominal.values[name.as_str()].scalar().clone()).collect(),
        uncertain: used.iter().filter_map(Declared::open_range).collect(),
        system,
        structure: over_the_box,
        doubts,
        warnings,
        subject: spec.subject.span(),
        approximated: origin.pade,
        objectives,
    };
    Ok(Built { problem, guards: (!nominal.work.irregular).then_some(nominal.work.guards) })
}

/// Checks that the loop is valid input with these values of its uncertain names.
pub(super) fn check_plant(
    spec: &Spec,
    set: &[(String, String)],
    plant: &[(String, Number)],
    budget: &mut u64,
) -> Outcome<()> {
    let mut settings = Settings::read(spec, set)?;
    let declared = Scope::new(spec).define_nominal(spec, &settings, &HashSet::new())?;
    for range in declared.iter().filter_map(Declared::open_range) {
        if let Some((name, value)) = plant.iter().find(|(name, _)| *name == range.name) {
            settings.pick(name, value, range.is_percentage);
        }
    }
    let mut scope = Scope::new(spec);
    let outcome =
        scope.define_nominal(spec, &settings, &HashSet::new()).and_then(|_| scope.system(&spec.subject));
    *budget = budget.saturating_sub(scope.work.in_kernel_units());
    outcome.map(drop)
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

    pub(super) fn system(&mut self, subject: &Subject) -> Outcome<(System, Origin)> {
        self.origin = Origin::default();
        let system = match subject {
            Subject::Characteristic(expr) => {
                System::Characteristic(self.characteristic(expr).map_err(|fault| fault.within(&expr.span))?)
            }
            Subject::Loop { plant, controller: control } => {
                let plant = self.plant(plant).map_err(|fault| fault.within(&plant.span))?;
                let of_the_plant = std::mem::take(&mut self.origin);
                let controller = self.controller(control).map_err(|fault| fault.within(&control.span()))?;
                self.warn_of_retuning(of_the_plant.uncertain & self.origin.uncertain, &control.span());
                self.origin.join(of_the_plant);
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
        // A gain whose range holds 0 leaves the loop open there, and that is a plant of the box like any other.
        if plant.numerator.is_zero() && self.origin.uncertain == 0 {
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
