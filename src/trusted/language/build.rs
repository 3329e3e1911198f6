//! From a parsed spec and its settings to a problem.

use std::collections::HashSet;

use rug::Rational;
use rug::ops::Pow;

use super::draft::unused_keyword;
use super::evaluated::Origin;
use super::fault::{Fault, Outcome, quoted};
use super::guard::Guard;
use super::names::Declared;
use super::scope::Scope;
use super::settings::Settings;
use super::structure::{NominalSpec, Structure};
use super::tree::Tree;
use super::unit::Unit;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Description, Dynamics, Goal, Problem, Quantity, RegionGoal, System, Uncertain};

pub(super) struct Built {
    pub(super) problem: Problem,
    /// What the inputs without values must meet, unless no such list makes the problem right for them.
    pub(super) guards: Option<Vec<Guard>>,
}

pub(super) fn build(
    tree: &Tree,
    source: &str,
    set: &[(String, String)],
    symbols: &[String],
) -> Outcome<Built> {
    let settings = Settings::read(tree, set)?;
    let wanted: HashSet<&str> = symbols.iter().map(String::as_str).collect();
    let mut nominal = Scope::new(tree);
    let declared = nominal.define_nominal(tree, &settings, &wanted)?;
    let values = nominal_values(symbols, &nominal)?;
    let tolerance = tolerance(tree, &mut nominal)?;

    // An input without a value is a symbol already. Any other wanted name needs a scope of its own.
    let has_no_value =
        |name: &&str| nominal.definitions[name].body.is_input() && settings.get(name).is_none();
    let mut symbolic = None;
    if !wanted.iter().all(has_no_value) {
        let spec = NominalSpec { tree, settings: &settings, nominal: &nominal, declared: &declared };
        symbolic = Some(spec.with_symbols(&wanted)?);
    }

    // The spec with numbers for its uncertain names shows whether it is valid, and which names it uses.
    let numbers = symbolic.as_mut().unwrap_or(&mut nominal);
    let (system, origin) = numbers.system(&tree.subject)?;
    let doubts = if origin.doubt { std::mem::take(&mut numbers.meter.doubts) } else { Vec::new() };
    let description = std::mem::take(&mut numbers.description);
    let cancelled = std::mem::take(&mut numbers.cancelled);
    let with_numbers =
        Structure { at_the_middle: system, over_the_box: None, doubts, description, cancelled };
    let used = used_in(origin, declared);

    let spec = NominalSpec { tree, settings: &settings, nominal: &nominal, declared: &used };
    let numbers = symbolic.as_ref().unwrap_or(&nominal);
    let structure = spec.structure(&wanted, numbers, with_numbers);

    let free = match &structure.at_the_middle {
        Dynamics::Continuous(System::Loop(feedback)) => feedback.controller.free(),
        Dynamics::Continuous(System::Characteristic(_)) => Vec::new(),
        Dynamics::Sampled(sampled) => sampled.controller.free(),
    };
    let mut objectives = Vec::new();
    for question in &tree.questions {
        let mut objective = nominal.objective(question, &free)?;
        objective.goal = as_a_region_if_need_be(
            objective.goal,
            &structure.at_the_middle,
            structure.over_the_box.is_some(),
        );
        objectives.push(objective);
    }

    let uncertain: Vec<Uncertain> = used.iter().filter_map(Declared::open_range).collect();
    for (place, factor) in &structure.cancelled {
        nominal.warn_of_a_lost_mode(place, factor, &uncertain);
    }
    for place in &tree.idle_sampling {
        nominal.warnings.add(unused_keyword(&tree.flat[place.clone()], place));
    }
    let mut description = Description { set: set.to_vec(), ..structure.description };
    if let Some(unit) = tree.frequency_unit {
        description.frequency_unit = Some((unit.name(), nominal.size_of(unit)?));
    }

    let mut warnings = settings.warnings.in_source(source);
    warnings.extend(nominal.warnings.in_source(source));
    warnings.sort_by_key(|warning| warning.error.line());
    let problem = Problem {
        title: tree.title.clone(),
        time_unit: tree.time_unit.map(Unit::name),
        tolerance,
        values,
        uncertain,
        system: structure.at_the_middle,
        structure: structure.over_the_box,
        description,
        doubts: structure.doubts,
        warnings,
        subject: tree.subject.span(),
        approximated: origin.pade,
        objectives,
    };
    let guards = if nominal.meter.irregular { None } else { Some(nominal.meter.guards.into_list()) };
    Ok(Built { problem, guards })
}

/// A stabilizing set with tuned names, or with a filter and several free gains, has no exact rule.
/// For a sampled loop, only that of one gain and one plant has.
fn as_a_region_if_need_be(goal: Goal, system: &Dynamics, has_a_box: bool) -> Goal {
    if let (Goal::StabilizingSet(arguments), Some(sampled)) = (&goal, system.as_sampled()) {
        let has_one_gain = arguments.fixing(&sampled.controller).free().len() == 1;
        let has_a_rule = has_one_gain && arguments.decay_rate.is_none() && !has_a_box;
        let region = RegionGoal { arguments: arguments.clone(), has_requirements: false };
        return if has_a_rule { goal } else { Goal::Region(region) };
    }
    let (Goal::StabilizingSet(arguments), Some(feedback)) = (&goal, system.as_loop()) else { return goal };
    let controller = arguments.apply(feedback).controller;
    let is_filtered = controller.free().len() > 1 && !controller.filter().is_zero();
    if is_filtered || !feedback.tuned.is_empty() {
        return Goal::Region(RegionGoal { arguments: arguments.clone(), has_requirements: false });
    }
    goal
}

/// Checks that the loop is valid input with these values of its uncertain names.
pub(super) fn check_plant(
    tree: &Tree,
    set: &[(String, String)],
    plant: &[(String, Number)],
    budget: &mut u64,
) -> Outcome<()> {
    let mut settings = Settings::read(tree, set)?;
    let declared = Scope::new(tree).define_nominal(tree, &settings, &HashSet::new())?;
    for range in declared.iter().filter_map(Declared::open_range) {
        if let Some((_, value)) = plant.iter().find(|(name, _)| *name == range.name) {
            settings.pick(&range, value);
        }
    }
    let mut scope = Scope::new(tree);
    let outcome = check_loop(tree, &settings, &mut scope);
    // A plant that is refused is paid for too.
    *budget = budget.saturating_sub(scope.meter.in_kernel_units());
    outcome
}

fn check_loop<'a>(tree: &'a Tree, settings: &Settings, scope: &mut Scope<'a>) -> Outcome<()> {
    scope.define_nominal(tree, settings, &HashSet::new())?;
    scope.system(&tree.subject)?;
    Ok(())
}

/// The value of each name, which must be a number's.
fn nominal_values(names: &[String], nominal: &Scope) -> Outcome<Vec<Number>> {
    let mut values = Vec::new();
    for name in names {
        match nominal.values.get(name.as_str()) {
            Some(value) if !value.is_dynamic => values.push(value.scalar().clone()),
            Some(_) | None => {
                return Err(Fault::new(format!("{} is not the name of a number", quoted(name))));
            }
        }
    }
    Ok(values)
}

fn tolerance(tree: &Tree, nominal: &mut Scope) -> Outcome<Option<Rational>> {
    let Some(expr) = &tree.tolerance else { return Ok(None) };
    let allowed = Rational::from(10).pow(-100)..=Rational::from((1, 10));
    let value = nominal.quantity(expr, "the tolerance", Quantity::Ratio)?;
    if let Some(tolerance) = value.scalar().rational()
        && allowed.contains(&tolerance)
    {
        return Ok(Some(tolerance));
    }
    Err(Fault::at(&expr.span, "the tolerance must be a decimal from 1e-100 to 0.1")
        .help("write it like tolerance 1e-9"))
}

/// The declared names whose bits are in the origin.
fn used_in(origin: Origin, declared: Vec<Declared>) -> Vec<Declared> {
    let mut used = Vec::new();
    for (index, name) in declared.into_iter().enumerate() {
        let bit = 1 << index;
        if origin.uncertain & bit != 0 {
            used.push(name);
        }
    }
    used
}
