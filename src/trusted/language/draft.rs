//! Gathers the statements of a spec into its tree.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::expression::Reader;
use super::fault::{ByteRange, Fault, Outcome, quoted};
use super::limits::UNCERTAIN;
use super::lines::{self, Line, Split};
use super::sampled_calls::sample_time_in;
use super::statement::{Keyword, Parsed, Statement};
use super::tree::{Asks, Body, Control, Definition, Expr, Question, SampleTime, Subject, Tree};
use super::unit::Unit;

/// Each of these stands for the whole loop.
const WHOLE_LOOPS: [Keyword; 3] = [Keyword::Characteristic, Keyword::LoopGain, Keyword::ClosedLoop];
const PARTS_OF_A_LOOP: [Keyword; 3] = [Keyword::Plant, Keyword::Controller, Keyword::Sensor];

pub(super) fn read(text: &str) -> Outcome<Tree> {
    let Split { flat, lines } = lines::split(text)?;
    let Some(last) = lines.last() else {
        return Err(Fault::at(&(0..0), "the spec is empty").help(
            "write a plant, a controller and an objective; `pidcert example` lists specs to start from",
        ));
    };
    // A plant may use a name that a later line defines, so all names are known before any expression is read.
    let statements: Vec<_> = lines.iter().map(|line| Parsed::new(&flat, &line.span)).collect();
    let own_names: HashSet<&str> =
        statements.iter().flatten().flatten().flat_map(Parsed::defined_names).collect();

    let mut draft = Draft::default();
    let met_nominal = Cell::new(false);
    let reader = Reader { text, flat: &flat, offset: 0, own_names: &own_names, met_nominal: &met_nominal };
    for (line, parsed) in lines.iter().zip(statements) {
        let Some(parsed) = parsed? else { continue };
        draft.add(parsed, line, Reader { offset: line.span.start, ..reader })?;
    }
    let idle_sampling = draft.check_assigned_keywords(&flat)?;
    let sample_time = draft.sample_time()?;
    let subject = draft.subject(&last.span)?;
    if draft.questions.is_empty() {
        return Err(Fault::at(&last.span, "the spec has no objective")
            .help("add a line such as `require stable` or `find margins`"));
    }
    if draft.frequency_unit.is_some() && draft.time_unit.is_none() {
        return Err(Fault::at(draft.place(Keyword::FrequencyUnit), "hertz need the spec's `time_unit`")
            .help("add a line such as `time_unit sec`, which says what s is measured in"));
    }
    Ok(Tree {
        uses_nominal: met_nominal.get(),
        flat,
        title: draft.title,
        time_unit: draft.time_unit,
        frequency_unit: draft.frequency_unit,
        sample_time,
        idle_sampling,
        tolerance: draft.tolerance,
        definitions: draft.definitions,
        subject,
        questions: draft.questions,
        sets_plain_numbers: false,
    })
}

/// The fault for a line such as `sensor = …`, whose name nothing uses.
pub(super) fn unused_keyword(name: &str, place: &ByteRange) -> Fault {
    Fault::at(place, format!("this defines a name `{name}`, which nothing uses"))
        .help(format!("leave the = out for the statement `{name}`"))
}

#[derive(Default)]
struct Draft {
    title: Option<String>,
    time_unit: Option<Unit>,
    frequency_unit: Option<Unit>,
    sample_time: Option<Expr>,
    sample_rate: Option<Expr>,
    tolerance: Option<Expr>,
    definitions: Vec<Definition>,
    plant: Option<Expr>,
    sensor: Option<Expr>,
    controller: Option<Control>,
    /// What stands in place of those three.
    whole_loop: Option<Subject>,
    questions: Vec<Question>,
    /// The keywords so far that may stand only once.
    seen: HashMap<Keyword, Seen>,
    lines_of_names: HashMap<String, usize>,
    uncertain_names: usize,
    /// Where a line such as `sensor = …` starts.
    assigned_keywords: Vec<ByteRange>,
}

struct Seen {
    word: &'static str,
    line: usize,
    place: ByteRange,
}

impl Draft {
    fn add<'a>(&mut self, parsed: Parsed<'a>, line: &Line, reader: Reader<'a>) -> Outcome<()> {
        let flat = reader.flat;
        let Statement { keyword, word, .. } = parsed.statement;
        if !keyword.may_repeat() {
            self.see_once(keyword, Seen { word, line: line.number, place: parsed.place.clone() })?;
        }
        if parsed.is_an_assignment() && Statement::of(&flat[parsed.place.clone()]).is_some() {
            self.assigned_keywords.push(parsed.place.clone());
        }
        let parts = parsed.parts(reader);
        match keyword {
            Keyword::Title => self.title = Some(parts.title()),
            Keyword::TimeUnit => self.time_unit = Some(parts.time_unit()?),
            Keyword::FrequencyUnit => self.frequency_unit = parts.frequency_unit()?,
            Keyword::SampleTime => self.sample_time = Some(parts.expression(0)?),
            Keyword::SampleRate => self.sample_rate = Some(parts.expression(0)?),
            Keyword::Tolerance => self.tolerance = Some(parts.expression(0)?),
            Keyword::Plant => self.plant = Some(parts.expression(0)?),
            Keyword::Sensor => self.sensor = Some(parts.expression(0)?),
            Keyword::Controller => self.controller = Some(parts.control()?),
            Keyword::LoopGain => self.whole_loop = Some(Subject::LoopGain(parts.expression(0)?)),
            Keyword::ClosedLoop => self.whole_loop = Some(Subject::ClosedLoop(parts.expression(0)?)),
            Keyword::Characteristic => self.whole_loop = Some(Subject::Characteristic(parts.expression(0)?)),
            Keyword::Require => self.ask(line, parts.requirement()?)?,
            Keyword::Find => self.ask(line, Asks::Find(parts.call()?))?,
            Keyword::Let => {
                let name = parts.first_span();
                let body = parts.body()?;
                self.define(flat, name, line.number, body, None)?;
            }
            Keyword::Tune => {
                let Body::Uncertain(range) = parts.body()? else {
                    unreachable!("the grammar gives `tune` a range")
                };
                self.define(flat, parts.first_span(), line.number, Body::Tuned(range), None)?;
            }
            Keyword::Input => {
                for (name, default) in parts.inputs()? {
                    self.define_input(flat, name, line.number, default)?;
                }
            }
        }
        Ok(())
    }

    fn ask(&mut self, line: &Line, asks: Asks) -> Outcome<()> {
        // Results and proofs are told apart by their lines.
        if self.questions.last().is_some_and(|last| last.line == line.number) {
            return Err(
                Fault::at(&line.span, "this line has an objective already").help("give each its own line")
            );
        }
        self.questions.push(Question { line: line.number, span: line.span.clone(), asks });
        Ok(())
    }

    fn see_once(&mut self, keyword: Keyword, seen: Seen) -> Outcome<()> {
        if let Some(first) = self.seen.get(&keyword) {
            let message = format!("`{}` is already given on line {}", seen.word, first.line);
            let fault = Fault::at(&seen.place, message);
            return Err(fault.help("a spec describes one loop: remove one of the two lines"));
        }
        self.seen.insert(keyword, seen);
        Ok(())
    }

    fn place(&self, keyword: Keyword) -> &ByteRange {
        &self.seen[&keyword].place
    }

    /// `sensor = …` defines a name. If nothing uses that, the statement was meant, and would be lost.
    ///
    /// Returns the unused names of the sampling statements. They are only warned of, since a continuous spec may
    /// well have pasted one.
    fn check_assigned_keywords(&self, flat: &str) -> Outcome<Vec<ByteRange>> {
        let mut idle_sampling = Vec::new();
        for place in &self.assigned_keywords {
            let name = &flat[place.clone()];
            let is_used =
                |expr: &Expr| expr.holds(&|part| part.is_name() && &flat[part.span.clone()] == name);
            if self.expressions().into_iter().any(is_used) {
                continue;
            }
            let keyword = Statement::of(name).map(|statement| statement.keyword);
            if keyword != Some(Keyword::SampleTime) && keyword != Some(Keyword::SampleRate) {
                return Err(unused_keyword(name, place));
            }
            idle_sampling.push(place.clone());
        }
        Ok(idle_sampling)
    }

    fn sample_time(&self) -> Outcome<Option<SampleTime>> {
        match (&self.sample_time, &self.sample_rate) {
            (Some(_), Some(_)) => {
                Err(Fault::at(self.place(Keyword::SampleRate), "`sample_time` says this already")
                    .help("remove one of the two lines"))
            }
            (Some(time), None) => Ok(Some(SampleTime::Time(time.clone()))),
            (None, Some(rate)) => Ok(Some(SampleTime::Rate(rate.clone()))),
            (None, None) => {
                let of_models = self.expressions().into_iter().filter_map(sample_time_in);
                Ok(of_models.min_by_key(|time| time.span.start).map(SampleTime::Time))
            }
        }
    }

    /// Those that the loop can be built from.
    fn expressions(&self) -> Vec<&Expr> {
        let mut all: Vec<&Expr> = self.plant.iter().chain(&self.sensor).collect();
        all.extend(self.sample_time.iter().chain(&self.sample_rate));
        all.extend(self.whole_loop.iter().flat_map(Subject::expressions));
        all.extend(self.controller.iter().flat_map(Control::expressions));
        all.extend(self.definitions.iter().flat_map(|definition| definition.body.expressions()));
        all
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
        if let Some(subject) = self.whole_loop.take() {
            self.check_stands_alone()?;
            return Ok(subject);
        }
        let Some(plant) = self.plant.take() else {
            let blamed = if self.controller.is_some() { self.place(Keyword::Controller) } else { last };
            return Err(Fault::at(blamed, "the spec has no plant").help(
                "add a line such as `plant 2*exp(-s)/(4*s + 1)`, or `loop …` for the whole loop gain",
            ));
        };
        let Some(controller) = self.controller.take() else {
            return Err(Fault::at(self.place(Keyword::Plant), "the spec has a plant but no controller").help(
                "add a line such as `controller pi(kp = 1, ki = 0.2)`, or `controller pid` for free gains",
            ));
        };
        Ok(Subject::Loop { plant, sensor: self.sensor.take(), controller })
    }

    /// Refuses any other part of a loop beside a statement that gives all of it.
    fn check_stands_alone(&self) -> Outcome<()> {
        let mut given =
            WHOLE_LOOPS.iter().chain(&PARTS_OF_A_LOOP).filter_map(|keyword| self.seen.get(keyword));
        let (Some(whole), Some(other)) = (given.next(), given.next()) else { return Ok(()) };
        let message =
            format!("`{}` gives the whole loop, so `{}` cannot stand beside it", whole.word, other.word);
        Err(Fault::at(&whole.place, message).help("keep either this line, or `plant` and `controller`"))
    }
}
