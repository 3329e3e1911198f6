//! Gives names their values, and explains the ones that have none.

use std::collections::{HashMap, HashSet};

use super::checks::Sign;
use super::evaluate::{Origin, Scope, Value};
use super::fault::{Fault, Outcome, Span, brief, nearest, quoted};
use super::functions::FUNCTIONS;
use super::product::Product;
use super::settings::Settings;
use super::tree::{Body, Definition, Expr, Spec};
use super::units::Unit;
use super::work::bounded;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Uncertain;

/// A name that is declared uncertain.
#[derive(Clone)]
pub(super) struct Declared<'a> {
    pub(super) name: &'a str,
    /// A name that is set may lack one, since its line then need not make sense.
    pub(super) range: Option<Uncertain>,
    pub(super) is_set: bool,
}

impl Declared<'_> {
    /// The range, unless the name is set.
    pub(super) fn open_range(&self) -> Option<Uncertain> {
        self.range.clone().filter(|_| !self.is_set)
    }
}

impl<'a> Scope<'a> {
    pub(super) fn new(spec: &'a Spec) -> Self {
        let definitions =
            spec.definitions.iter().map(|definition| (definition.name.as_str(), definition)).collect();
        let middles = spec.uses_nominal.then(HashMap::new);
        Self { flat: &spec.flat, time_unit: spec.time_unit, definitions, middles, ..Self::default() }
    }

    /// Gives every name its nominal value. Only an input in `symbols` may lack one.
    ///
    /// Returns the names that are declared uncertain, in the order of their bits.
    pub(super) fn define_nominal(
        &mut self,
        spec: &'a Spec,
        settings: &Settings,
        symbols: &HashSet<&str>,
    ) -> Outcome<Vec<Declared<'a>>> {
        let mut declared = Vec::new();
        for definition in &spec.definitions {
            let Definition { name, span, body, .. } = definition;
            let mut range = None;
            let mut value = match (settings.get(name), body) {
                (Some(value), _) => value.clone(),
                (None, Body::Input) if symbols.contains(name.as_str()) => {
                    let origin = Origin { given: true, ..Origin::default() };
                    Value { origin, ..Value::number(Number::symbol(name)) }
                }
                (None, Body::Input) => {
                    return Err(Fault::at(span, format!("the input {} has no value", quoted(name))).help(
                        format!("give it one with --set {}=VALUE, or in a column of a table", brief(name)),
                    ));
                }
                (None, Body::Exact(expr)) => {
                    self.warn_of_seconds(expr);
                    self.evaluate(expr)?
                }
                (None, Body::Spread(parts) | Body::Range(parts)) => {
                    let (middle, ends) = self.ends(name, body, parts)?;
                    range = Some(ends);
                    middle
                }
            };
            // Further on, only a percentage can be taken for one.
            value.origin.percentage &= value.percent;
            if let Body::Spread(parts) | Body::Range(parts) = body {
                let is_set = settings.get(name).is_some();
                value.origin.uncertain = 1 << declared.len();
                if is_set {
                    let warnings = std::mem::take(&mut self.warnings);
                    range = self.ends(name, body, parts).ok().map(|(_, ends)| ends);
                    self.warnings = warnings;
                } else if range.as_ref().is_some_and(Uncertain::is_ranging) {
                    self.ranging |= value.origin.uncertain;
                }
                if is_set && spec.sets_plain_numbers {
                    self.plain |= value.origin.uncertain;
                }
                declared.push(Declared { name, range, is_set });
            }
            self.define(definition, settings, symbols, value)?;
        }
        Ok(declared)
    }

    /// Gives the names in `symbols` themselves as values, and works out again what follows from them.
    pub(super) fn define_symbolic(
        &mut self,
        spec: &'a Spec,
        settings: &Settings,
        symbols: &HashSet<&str>,
        nominal: &Scope,
    ) -> Outcome<()> {
        self.plain = nominal.plain;
        for definition in &spec.definitions {
            let name = definition.name.as_str();
            let known = &nominal.values[name];
            let value = if symbols.contains(name) {
                Value { fraction: Number::symbol(name).into(), ..known.clone() }
            } else if settings.get(name).is_some() {
                known.clone()
            } else {
                match self.by_definition(&definition.body)? {
                    Some(value) if definition.body.is_uncertain() => Value { origin: known.origin, ..value },
                    Some(value) => value,
                    None => known.clone(),
                }
            };
            self.define(definition, settings, symbols, value)?;
        }
        Ok(())
    }

    /// Records a name's value, and its value at the middle of the box.
    fn define(
        &mut self,
        definition: &'a Definition,
        settings: &Settings,
        symbols: &HashSet<&str>,
        value: Value,
    ) -> Outcome<()> {
        let name = definition.name.as_str();
        if self.middles.is_some() {
            // Setting an uncertain name picks a plant of the box. It does not move the box's middle.
            let is_given =
                settings.get(name).is_some() || (symbols.contains(name) && value.origin.uncertain == 0);
            let mut middle = self.at_the_middle(|scope| {
                if is_given && !definition.body.is_uncertain() {
                    return Ok(value.clone());
                }
                Ok(scope.by_definition(&definition.body)?.unwrap_or_else(|| value.clone()))
            })?;
            middle.origin.uncertain = 0;
            self.middles.get_or_insert_default().insert(name, middle);
        }
        self.values.insert(name, value);
        Ok(())
    }

    /// The value that a `let` gives, which for an uncertain name is its middle. An input has none.
    pub(super) fn by_definition(&mut self, body: &Body) -> Outcome<Option<Value>> {
        Ok(match body {
            Body::Input => None,
            Body::Exact(expr) => Some(self.evaluate(expr)?),
            Body::Spread(parts) => Some(self.numeric(&parts[0], "an uncertain value")?),
            Body::Range(parts) => Some(self.middle_of_range(parts)?.0),
        })
    }

    /// The middle and the two ends of an uncertain name.
    fn ends(&mut self, name: &str, body: &Body, parts: &[Expr; 2]) -> Outcome<(Value, Uncertain)> {
        let whole = parts[0].span.start..parts[1].span.end;
        self.origin = Origin::default();
        let found = if matches!(body, Body::Spread(_)) { self.spread(parts) } else { self.range(parts) };
        let (middle, [low, high]) = found.map_err(|fault| fault.within(&whole))?;
        if self.origin.uncertain != 0 {
            return Err(Fault::at(&whole, "a range cannot depend on an uncertain name")
                .help("give the name a range of its own, and multiply or add the two where they are used"));
        }
        let range = Uncertain { name: name.to_owned(), low, high, is_percentage: middle.percent };
        Ok((middle, range))
    }

    pub(super) fn numeric(&mut self, expr: &Expr, what: &str) -> Outcome<Value> {
        let value = self.evaluate(expr)?;
        if value.dynamic { Err(self.not_a_number(expr, what)) } else { Ok(value) }
    }

    fn spread(&mut self, [middle, spread]: &[Expr; 2]) -> Outcome<(Value, [Number; 2])> {
        let (middle, off) =
            (self.numeric(middle, "an uncertain value")?, self.numeric(spread, "the uncertainty")?);
        if off.unit == Some(Unit::Decibel) {
            return Err(Fault::at(&spread.span, "an uncertainty in dB has no middle")
                .help("write the two ends, as in let K in [2*(-3 dB), 2*(3 dB)]"));
        }
        self.work
            .check(off.scalar(), Sign::NotNegative, "the uncertainty")
            .map_err(|fault| fault.within(&spread.span))?;
        self.warn_of_a_spread(spread, &off);
        let (centre, mut radius) = (middle.scalar(), off.scalar().clone());
        if off.percent {
            let size = match self.work.sign(centre)? {
                Some(-1) => -centre,
                Some(_) => centre.clone(),
                None => bounded(self.work.multiply(centre, centre)?.root(2))?,
            };
            radius = self.work.multiply(&radius, &size)?;
        }
        let ends = [self.work.add(centre, &-&radius)?, self.work.add(centre, &radius)?];
        Ok((middle, ends))
    }

    fn range(&mut self, parts: &[Expr; 2]) -> Outcome<(Value, [Number; 2])> {
        let (middle, [low, high]) = self.middle_of_range(parts)?;
        let width = self.work.add(&high, &-&low)?;
        self.work
            .check(&width, Sign::NotNegative, "the width of a range")
            .map_err(|fault| fault.help("write the lower end first"))?;
        Ok((middle, [low, high]))
    }

    /// The middle is of the upper end's kind: a percentage, a time or a plain number.
    fn middle_of_range(&mut self, [low, high]: &[Expr; 2]) -> Outcome<(Value, [Number; 2])> {
        let low = self.numeric(low, "the end of a range")?;
        let high = self.numeric(high, "the end of a range")?;
        let sum = self.work.add(low.scalar(), high.scalar())?;
        let ends = [low.scalar().clone(), high.scalar().clone()];
        let mut middle =
            Value { fraction: self.work.multiply(&sum, &Number::fraction(1, 2))?.into(), ..high };
        middle.origin.join(low.origin);
        middle.is_plain_percentage &= low.is_plain_percentage || low.scalar().is_zero();
        Ok((middle, ends))
    }

    /// A name of the user's hides a built-in one that is spelled with capitals.
    pub(super) fn look_up(&self, span: &Span) -> Outcome<Value> {
        let name = &self.flat[span.clone()];
        if let Some(value) = self.values.get(name) {
            return Ok(value.clone());
        }
        if let Some(later) = self.definitions.get(name) {
            return Err(Fault::new(format!(
                "{} is used before line {} defines it",
                quoted(name),
                later.line
            ))
            .help("a `let` can use only the names above it"));
        }
        match name.to_ascii_lowercase().as_str() {
            "s" => Ok(Value::function(Product { power: 1, ..Number::ONE.into() }.into())),
            "pi" | "π" => Ok(Value::number(Number::pi())),
            _ => Err(self.unknown(span)),
        }
    }

    pub(super) fn is_eulers_number(&self, span: &Span) -> bool {
        let name = &self.flat[span.clone()];
        name.eq_ignore_ascii_case("e") && !self.definitions.contains_key(name)
    }

    /// The name that an expression is, if it is a number's.
    pub(super) fn parameter(&self, expr: &Expr) -> Outcome<&'a str> {
        let name = &self.flat[expr.span.clone()];
        match self.values.get(name) {
            Some(value) if !value.dynamic => Ok(name),
            Some(_) => {
                Err(Fault::at(&expr.span, format!("{} is a transfer function, not a number", quoted(name))))
            }
            None => {
                let fault = Fault::at(
                    &expr.span,
                    format!("{} is not the name of a `let` or an `input`", quoted(name)),
                );
                Err(match nearest(name, self.names().into_iter()) {
                    Some(near) => fault.help(format!("did you mean {}?", quoted(near))),
                    None => fault.help("name the number with `let`, and use that name in the loop and here"),
                })
            }
        }
    }

    /// In a fixed order, so that messages are the same on every run.
    fn names(&self) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.definitions.keys().copied().collect();
        names.sort_unstable();
        names
    }

    fn unknown(&self, span: &Span) -> Fault {
        let name = &self.flat[span.clone()];
        let called = self.flat[span.end..].starts_with('(');
        let fault =
            Fault::at(span, format!("unknown {} {}", if called { "function" } else { "name" }, quoted(name)));
        let after_number =
            self.flat[..span.start].trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '.');
        let known = |part: &str| part == "s" || self.definitions.contains_key(part);
        let mut halves = name.char_indices().skip(1).take(64).map(|(at, _)| name.split_at(at));
        let functions = FUNCTIONS.map(|function| function.0);
        if let Some((left, right)) = halves.find(|(left, right)| known(left) && known(right)) {
            fault.help(format!("write {}*{} for the product", brief(left), brief(right)))
        } else if let Some(unit) = Unit::meant_by(name).filter(|_| after_number) {
            fault.help(format!("the unit is spelled {}", unit.name()))
        } else if Unit::named(name).is_some() && !called {
            fault.help(format!("a unit follows a number directly: multiply by 1 {name}"))
        } else if let Some((_, example)) =
            FUNCTIONS.iter().find(|function| function.0.eq_ignore_ascii_case(name))
        {
            fault.help(format!("a function needs brackets, as in {example}"))
        } else if let Some(near) = nearest(name, self.names().into_iter()) {
            fault.help(format!("did you mean {}?", quoted(near)))
        } else if called {
            fault.choices(name, &functions)
        } else {
            match name {
                "e" | "E" => fault.help("write e^(-2*s) for a delay, or exp(1) for the number"),
                "rad" => fault.help("angles are in degrees: multiply by 180/pi"),
                "i" | "j" => {
                    fault.help("numbers are real: write a complex pair as a quadratic, such as s^2 + 2*s + 5")
                }
                _ if self.definitions.is_empty() && span.len() == self.flat.trim().len() => {
                    fault.help("write a number")
                }
                _ => fault.help(format!("define it with `let {} = …`", brief(name))),
            }
        }
    }
}
