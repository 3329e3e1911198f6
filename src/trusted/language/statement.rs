//! Parses statements and gathers them into a spec.

use std::cell::Cell;
use std::collections::HashMap;

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::diagnose;
use super::expression::Reader;
use super::fault::{Fault, Outcome, Span, quoted};
use super::limits::UNCERTAIN;
use super::lines::{self, Line};
use super::tree::{Asks, Body, Control, Definition, Expr, Kind, Question, Spec, Subject};
use super::units::Unit;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pid.pest"]
struct Grammar;

/// Each statement's keyword, its rule, and an example for messages.
const STATEMENTS: [(&str, Rule, &str); 10] = [
    ("title", Rule::title, "title \"Reboiler temperature\""),
    ("time_unit", Rule::time_unit, "time_unit min"),
    ("tolerance", Rule::tolerance, "tolerance 1e-9"),
    ("let", Rule::definition, "let K = 2, let K = 2 +- 10% or let K in [1, 3]"),
    ("input", Rule::input, "input K, T, L"),
    ("plant", Rule::plant, "plant 2*exp(-s)/(4*s + 1)"),
    ("controller", Rule::controller, "controller pi(kp = 1, ki = 0.2)"),
    ("characteristic", Rule::characteristic, "characteristic s + 1 + 2*exp(-s)"),
    ("require", Rule::require, "require stable or require phase_margin >= 45 deg"),
    ("find", Rule::find, "find margins or find roots(right_of = -2)"),
];

#[derive(Default)]
struct Draft {
    title: Option<String>,
    time_unit: Option<Unit>,
    tolerance: Option<Expr>,
    definitions: Vec<Definition>,
    plant: Option<Expr>,
    controller: Option<Control>,
    characteristic: Option<Expr>,
    questions: Vec<Question>,
    /// The line and the keyword's place of each statement that may stand only once.
    seen: HashMap<&'static str, (usize, Span)>,
    lines_of_names: HashMap<String, usize>,
    uncertain: usize,
    uses_nominal: Cell<bool>,
}

pub(super) fn spec(text: &str) -> Outcome<Spec> {
    let (flat, lines) = lines::split(text)?;
    let mut draft = Draft::default();
    for line in &lines {
        draft.add(&flat, line)?;
    }
    let Some(last) = lines.last() else {
        return Err(Fault::at(&(0..0), "the spec is empty").help(
            "write a plant, a controller and an objective; `pidcert example` lists specs to start from",
        ));
    };
    let subject = draft.subject(&last.span)?;
    if draft.questions.is_empty() {
        return Err(Fault::at(&last.span, "the spec has no objective")
            .help("add a line such as `require stable` or `find margins`"));
    }
    let uses_nominal = draft.uses_nominal.get();
    let Draft { title, time_unit, tolerance, definitions, questions, .. } = draft;
    Ok(Spec {
        flat,
        title,
        time_unit,
        tolerance,
        definitions,
        subject,
        questions,
        uses_nominal,
        sets_plain_numbers: false,
    })
}

/// The value of a `--set`, with the text that its spans refer to.
pub(super) fn setting(text: &str) -> Outcome<(String, Expr)> {
    let (flat, _) = lines::split(text)?;
    let parts = parse(Rule::setting, &flat, &(0..flat.len()), "2.5, 1/3 or 90 sec")?;
    let reader =
        Reader { flat: &flat, offset: 0, own_names: &HashMap::new(), met_nominal: &Cell::new(false) };
    let value = reader.expression(parts[0].clone())?;
    Ok((flat, value))
}

/// The parts of a statement, without its punctuation.
fn parse<'a>(rule: Rule, flat: &'a str, span: &Span, example: &str) -> Outcome<Vec<Pair<'a, Rule>>> {
    let pairs = Grammar::parse(rule, &flat[span.clone()]).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        diagnose::stuck(rule, flat, span, span.start + at, example)
    })?;
    let punctuation = [Rule::EOI, Rule::quote, Rule::comma, Rule::equals, Rule::within, Rule::plus_minus];
    Ok(pairs.flat_map(Pair::into_inner).filter(|part| !punctuation.contains(&part.as_rule())).collect())
}

impl Draft {
    fn add(&mut self, flat: &str, line: &Line) -> Outcome<()> {
        let written = &flat[line.span.clone()];
        let word = diagnose::first_token(written);
        let place = line.span.start..line.span.start + word.len();
        let Some(&(keyword, rule, example)) =
            STATEMENTS.iter().find(|known| known.0.eq_ignore_ascii_case(word))
        else {
            return Err(diagnose::no_keyword(written, &place, &STATEMENTS.map(|known| known.0)));
        };
        let repeats = matches!(rule, Rule::definition | Rule::input | Rule::require | Rule::find);
        if !repeats && let Some((first, _)) = self.seen.insert(keyword, (line.number, place.clone())) {
            return Err(Fault::at(&place, format!("`{keyword}` is already given on line {first}"))
                .help("a spec describes one loop: remove one of the two lines"));
        }

        let parts = parse(rule, flat, &line.span, example)?;
        let reader = Reader {
            flat,
            offset: line.span.start,
            own_names: &self.lines_of_names,
            met_nominal: &self.uses_nominal,
        };
        let expression = |place: usize| reader.expression(parts[place].clone());
        let call = || reader.call(&parts[0], parts.get(1).cloned());
        let mut ask =
            |asks| self.questions.push(Question { line: line.number, span: line.span.clone(), asks });
        match rule {
            Rule::require => {
                let at_least = parts.get(1).map(|sign| sign.as_rule() == Rule::at_least);
                let bound = at_least.map(|at_least| Ok((at_least, expression(2)?))).transpose()?;
                ask(Asks::Require { word: reader.span(&parts[0]), bound });
            }
            Rule::find => ask(Asks::Find(call()?)),
            Rule::title => self.title = Some(parts[0].as_str().replace(char::is_control, " ")),
            Rule::time_unit => {
                self.time_unit = Some(Unit::of_time(parts[0].as_str(), &reader.span(&parts[0]))?)
            }
            Rule::tolerance => self.tolerance = Some(expression(0)?),
            Rule::plant => self.plant = Some(expression(0)?),
            Rule::characteristic => self.characteristic = Some(expression(0)?),
            Rule::controller if parts[0].as_rule() == Rule::form => {
                self.controller = Some(Control::Form(call()?))
            }
            Rule::controller => self.controller = Some(Control::General(expression(0)?)),
            Rule::input => {
                let spans: Vec<Span> = parts.iter().map(|name| reader.span(name)).collect();
                for (name, span) in parts.iter().zip(spans) {
                    self.define(name.as_str(), span, line.number, Body::Input)?;
                }
            }
            _ => {
                let body = match expression(1)? {
                    Expr { span, kind: Kind::Row(ends) } => Body::Range(ends.try_into().map_err(|_| {
                        Fault::at(&span, "a range has two ends")
                            .help("write [low, high], with a point in decimals")
                    })?),
                    value if parts.len() > 2 => Body::Spread(Box::new([value, expression(2)?])),
                    value => Body::Exact(value),
                };
                self.define(parts[0].as_str(), reader.span(&parts[0]), line.number, body)?;
            }
        }
        Ok(())
    }

    fn define(&mut self, name: &str, span: Span, line: usize, body: Body) -> Outcome<()> {
        if matches!(name, "s" | "pi" | "π") {
            return Err(Fault::at(&span, format!("`{name}` is built in")).help("choose another name"));
        }
        if let Some(first) = self.lines_of_names.insert(name.to_owned(), line) {
            return Err(Fault::at(&span, format!("{} is already defined on line {first}", quoted(name)))
                .help("choose another name, or remove one of the two"));
        }
        self.uncertain += usize::from(body.is_uncertain());
        if self.uncertain > UNCERTAIN {
            return Err(Fault::at(
                &span,
                format!("there are more uncertain names than the limit of {UNCERTAIN}"),
            ));
        }
        self.definitions.push(Definition { name: name.to_owned(), span, line, body });
        Ok(())
    }

    fn subject(&mut self, last: &Span) -> Outcome<Subject> {
        let place = |keyword: &str| &self.seen[keyword].1;
        match (self.plant.take(), self.controller.take(), self.characteristic.take()) {
            (Some(plant), Some(controller), None) => Ok(Subject::Loop { plant, controller }),
            (None, None, Some(delta)) => Ok(Subject::Characteristic(delta)),
            (_, _, Some(_)) => {
                Err(Fault::at(place("characteristic"), "`characteristic` replaces the plant and the controller")
                    .help("keep either this line, or `plant` and `controller`"))
            }
            (Some(_), None, None) => Err(Fault::at(place("plant"), "the spec has a plant but no controller")
                .help("add a line such as `controller pi(kp = 1, ki = 0.2)`, or `controller pid` for free gains")),
            (None, controller, None) => {
                Err(Fault::at(controller.map_or(last, |_| place("controller")), "the spec has no plant")
                    .help("add a line such as `plant 2*exp(-s)/(4*s + 1)`"))
            }
        }
    }
}
