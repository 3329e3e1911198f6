//! Gathers the statements of a spec into its tree.

use std::cell::Cell;
use std::collections::HashMap;

use super::expression::Reader;
use super::fault::{ByteRange, Fault, Outcome, quoted};
use super::limits::UNCERTAIN;
use super::lines::{self, Line, Split};
use super::statement::{Keyword, Statement};
use super::tree::{Asks, Body, Control, Definition, Expr, Question, Subject, Tree};
use super::unit::Unit;

pub(super) fn read(text: &str) -> Outcome<Tree> {
    let Split { flat, lines } = lines::split(text)?;
    let Some(last) = lines.last() else {
        return Err(Fault::at(&(0..0), "the spec is empty").help(
            "write a plant, a controller and an objective; `pidcert example` lists specs to start from",
        ));
    };
    let mut draft = Draft::default();
    for line in &lines {
        draft.add(&flat, line)?;
    }
    let subject = draft.subject(&last.span)?;
    if draft.questions.is_empty() {
        return Err(Fault::at(&last.span, "the spec has no objective")
            .help("add a line such as `require stable` or `find margins`"));
    }
    Ok(Tree {
        flat,
        title: draft.title,
        time_unit: draft.time_unit,
        tolerance: draft.tolerance,
        definitions: draft.definitions,
        subject,
        questions: draft.questions,
        uses_nominal: draft.uses_nominal.get(),
        sets_plain_numbers: false,
    })
}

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
    /// The keywords so far that may stand only once.
    seen: HashMap<Keyword, Seen>,
    lines_of_names: HashMap<String, usize>,
    uncertain_names: usize,
    uses_nominal: Cell<bool>,
}

struct Seen {
    line: usize,
    place: ByteRange,
}

impl Draft {
    fn add(&mut self, flat: &str, line: &Line) -> Outcome<()> {
        let (statement, place) = Statement::recognize(flat, &line.span)?;
        if !statement.keyword.may_repeat() {
            self.see_once(statement, Seen { line: line.number, place })?;
        }
        let reader = Reader {
            flat,
            offset: line.span.start,
            own_names: &self.lines_of_names,
            met_nominal: &self.uses_nominal,
        };
        let parts = statement.parse(reader, &line.span)?;
        let question = |asks| Question { line: line.number, span: line.span.clone(), asks };
        match statement.keyword {
            Keyword::Title => self.title = Some(parts.title()),
            Keyword::TimeUnit => self.time_unit = Some(parts.time_unit()?),
            Keyword::Tolerance => self.tolerance = Some(parts.expression(0)?),
            Keyword::Plant => self.plant = Some(parts.expression(0)?),
            Keyword::Controller => self.controller = Some(parts.control()?),
            Keyword::Characteristic => self.characteristic = Some(parts.expression(0)?),
            Keyword::Require => self.questions.push(question(parts.requirement()?)),
            Keyword::Find => self.questions.push(question(Asks::Find(parts.call()?))),
            Keyword::Let => {
                let name = parts.first_span();
                let body = parts.body()?;
                self.define(flat, name, line.number, body, None)?;
            }
            Keyword::Input => {
                for (name, default) in parts.inputs()? {
                    self.define_input(flat, name, line.number, default)?;
                }
            }
        }
        Ok(())
    }

    fn see_once(&mut self, statement: Statement, seen: Seen) -> Outcome<()> {
        if let Some(first) = self.seen.get(&statement.keyword) {
            let message = format!("`{}` is already given on line {}", statement.word, first.line);
            let fault = Fault::at(&seen.place, message);
            return Err(fault.help("a spec describes one loop: remove one of the two lines"));
        }
        self.seen.insert(statement.keyword, seen);
        Ok(())
    }

    fn define_input(
        &mut self,
        flat: &str,
        name: ByteRange,
        line: usize,
        default: Option<Expr>,
    ) -> Outcome<()> {
        let Some(default) = default else { return self.define(flat, name, line, Body::Input, None) };
        let place = default.span.clone();
        let written = &flat[place.clone()];
        let is_none = written.eq_ignore_ascii_case("none") && !self.lines_of_names.contains_key(written);
        let body = if is_none { Body::Input } else { Body::Exact(default) };
        self.define(flat, name, line, body, Some(place))
    }

    fn define(
        &mut self,
        flat: &str,
        span: ByteRange,
        line: usize,
        body: Body,
        default: Option<ByteRange>,
    ) -> Outcome<()> {
        let name = &flat[span.clone()];
        if matches!(name, "s" | "pi" | "π") {
            return Err(Fault::at(&span, format!("`{name}` is built in")).help("choose another name"));
        }
        if let Some(first) = self.lines_of_names.insert(name.to_owned(), line) {
            return Err(Fault::at(&span, format!("{} is already defined on line {first}", quoted(name)))
                .help("choose another name, or remove one of the two"));
        }
        if body.is_uncertain() {
            self.uncertain_names += 1;
        }
        if self.uncertain_names > UNCERTAIN {
            let message = format!("there are more uncertain names than the limit of {UNCERTAIN}");
            return Err(Fault::at(&span, message));
        }
        self.definitions.push(Definition { name: name.to_owned(), span, line, body, default });
        Ok(())
    }

    /// `last` is the last statement, which takes the blame for what is missing altogether.
    fn subject(&mut self, last: &ByteRange) -> Outcome<Subject> {
        let place = |keyword: Keyword| &self.seen[&keyword].place;
        if let Some(delta) = self.characteristic.take() {
            if self.plant.is_some() || self.controller.is_some() {
                let message = "`characteristic` replaces the plant and the controller";
                return Err(Fault::at(place(Keyword::Characteristic), message)
                    .help("keep either this line, or `plant` and `controller`"));
            }
            return Ok(Subject::Characteristic(delta));
        }
        let Some(plant) = self.plant.take() else {
            let blamed = if self.controller.is_some() { place(Keyword::Controller) } else { last };
            return Err(Fault::at(blamed, "the spec has no plant")
                .help("add a line such as `plant 2*exp(-s)/(4*s + 1)`"));
        };
        let Some(controller) = self.controller.take() else {
            return Err(Fault::at(place(Keyword::Plant), "the spec has a plant but no controller").help(
                "add a line such as `controller pi(kp = 1, ki = 0.2)`, or `controller pid` for free gains",
            ));
        };
        Ok(Subject::Loop { plant, controller })
    }
}
