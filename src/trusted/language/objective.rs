//! The `require` and `find` statements.

use super::arguments::Arguments;
use super::checks::Sign;
use super::evaluate::{Origin, Scope};
use super::fault::{Fault, Outcome, Span, listed, quoted};
use super::tree::{Asks, Call, Expr, Question};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{
    Gain, Goal, MARGINS, Measure, Objective, Quantity, Requirement, SetGoal, Target,
};

const MOST_SLICES: usize = 1000;

/// The things to find, with the names of their arguments.
const FINDS: [(&str, &[&str]); 14] = [
    ("derivation", &[]),
    ("interlacing", &["up_to"]),
    ("stabilizing_set", &["kp", "ki", "kd", "kc", "pb", "slices", "window", "decay_rate"]),
    ("margins", &[]),
    ("stable_delays", &["up_to"]),
    ("roots", &["right_of"]),
    ("decay_rate", &[]),
    ("placement", &["decay", "frequency"]),
    ("mid", &[]),
    ("real_roots", &[]),
    ("sensitivity", &["to"]),
    ("step_response", &["until"]),
    ("tunings", &["lambda"]),
    ("optimum", &["minimize", "maximize", "weight"]),
];

impl Scope<'_> {
    /// `free` holds the controller's free gains.
    pub(super) fn objective(&mut self, question: &Question, free: &[Gain]) -> Outcome<Objective> {
        let (name, goal) = match &question.asks {
            Asks::Require { word, bound } => self.requirement(word, bound.as_ref(), question.span.end),
            Asks::Find(call) => {
                self.origin = Origin::default();
                self.find(call, free).inspect(|_| self.warn_of_an_argument(&question.span))
            }
        }
        .map_err(|fault| fault.within(&question.span))?;
        Ok(Objective { name, line: question.line, span: question.span.clone(), goal })
    }

    fn requirement(
        &mut self,
        word: &Span,
        bound: Option<&(bool, Expr)>,
        end: usize,
    ) -> Outcome<(&'static str, Goal)> {
        let written = self.flat[word.clone()].to_ascii_lowercase();
        let measure = Measure::ALL.iter().find(|measure| measure.name() == written);
        match (measure, bound) {
            (None, None) if written == "stable" => Ok(("stable", Goal::Stable)),
            (None, Some(_)) if written == "stable" => Err(Fault::new("`stable` takes no bound")
                .help("write require stable, or bound a measure, as in require decay_rate >= 0.1")),
            (None, _) => {
                let fault = Fault::at(word, format!("{} cannot be required", quoted(&written)));
                let names: Vec<&str> =
                    ["stable"].into_iter().chain(Measure::ALL.iter().map(|known| known.name())).collect();
                Err(if FINDS.iter().any(|(name, _)| *name == written) {
                    fault.help(format!("write find {written}"))
                } else if Target::FIGURES.iter().any(|figure| figure.name() == written) {
                    fault.help("it is only estimated: use find step_response, or find optimum")
                } else {
                    fault.choices(&written, &names)
                })
            }
            (Some(_), None) => Err(Fault::at(word, format!("`{written}` needs a bound"))
                .help(format!("write require {written} >= VALUE, or <= VALUE"))),
            (Some(&measure), Some((at_least, expr))) => {
                self.origin = Origin::default();
                let bound =
                    self.quantity(expr, &format!("`{written}`"), measure.quantity())?.scalar().clone();
                if self.origin.uncertain != 0 {
                    return Err(Fault::at(&expr.span, "a bound cannot depend on an uncertain name")
                        .help("write the number that every plant must meet"));
                }
                let spelled: Vec<&str> = self.flat[expr.span.start..end].split_whitespace().collect();
                let requirement =
                    Requirement { measure, at_least: *at_least, bound, written: spelled.join(" ") };
                Ok((measure.name(), Goal::Require(requirement)))
            }
        }
    }

    fn find(&mut self, call: &Call, free: &[Gain]) -> Outcome<(&'static str, Goal)> {
        let written = self.flat[call.word.clone()].to_ascii_lowercase();
        let Some(&(name, keys)) = FINDS.iter().find(|(name, _)| *name == written) else {
            let fault = Fault::at(&call.word, format!("{} is nothing that pidcert finds", quoted(&written)));
            return Err(match written.as_str() {
                "stable" | "stability" => fault.help("write require stable"),
                _ if MARGINS.iter().any(|known| known.name() == written) => fault.help("write find margins"),
                _ if Target::FIGURES.iter().any(|figure| figure.name() == written) => {
                    fault.help("write find step_response")
                }
                _ => fault.choices(&written, &FINDS.map(|known| known.0)),
            });
        };
        if name == "derivation" {
            return Ok((name, self.derivation(call, free)?));
        }
        let arguments = Arguments::read(call, keys, self.flat)?;
        let needs = |example: &str| {
            Fault::new(format!("`{name}` lacks an argument"))
                .help(format!("write it like find {name}({example})"))
        };
        let mut positive = |key: &str, quantity| arguments.number(key, quantity, Some(Sign::Positive), self);
        let goal = match name {
            "interlacing" => Goal::Interlacing { up_to: positive("up_to", Quantity::Plain)? },
            "stabilizing_set" => Goal::StabilizingSet(self.stabilizing_set(&arguments, free)?),
            "margins" => Goal::Margins,
            "stable_delays" => Goal::StableDelays { up_to: positive("up_to", Quantity::Time)? },
            "roots" => Goal::Roots { right_of: arguments.number("right_of", Quantity::Plain, None, self)? },
            "decay_rate" => Goal::DecayRate,
            "placement" => {
                let pair = positive("decay", Quantity::Plain)?.zip(positive("frequency", Quantity::Plain)?);
                let (decay, frequency) = pair.ok_or_else(|| needs("decay = 0.5, frequency = 1"))?;
                Goal::Placement { decay, frequency }
            }
            "mid" => Goal::Mid,
            "real_roots" => Goal::RealRoots,
            "sensitivity" => Goal::Sensitivity {
                to: self.parameter(arguments.get("to").ok_or_else(|| needs("to = K"))?)?.into(),
            },
            "step_response" => Goal::StepResponse { until: positive("until", Quantity::Time)? },
            "tunings" => Goal::Tunings { lambda: positive("lambda", Quantity::Time)? },
            _ => self.optimum(&arguments)?.ok_or_else(|| needs("minimize = peak_sensitivity"))?,
        };
        Ok((name, goal))
    }

    fn derivation(&self, call: &Call, free: &[Gain]) -> Outcome<Goal> {
        let mut symbols: Vec<String> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for argument in &call.arguments {
            let (expr, written) = (&argument.value, &self.flat[argument.value.span.clone()]);
            if let Some(key) = &argument.key {
                return Err(Fault::at(key, "`derivation` takes only names")
                    .help("write it like find derivation(K, T)"));
            }
            let is_gain = free.iter().any(|gain| gain.name() == written);
            if is_gain && !self.values.contains_key(written) {
                continue;
            }
            let name = self.parameter(expr)?;
            if is_gain || name == "w" {
                let meaning = if is_gain { "a free gain" } else { "the frequency" };
                return Err(Fault::at(
                    &expr.span,
                    format!("`{name}` already stands for {meaning} in the formulas"),
                )
                .help("give your number another name"));
            }
            symbols.extend(seen.insert(name).then(|| name.to_owned()));
        }
        Ok(Goal::Derivation { symbols })
    }

    fn stabilizing_set(&mut self, arguments: &Arguments, free: &[Gain]) -> Outcome<SetGoal> {
        let mut fixed = Vec::new();
        for gain in [Gain::Kp, Gain::Ki, Gain::Kd, Gain::Kc] {
            let value = match gain {
                Gain::Kc => arguments.kc(self)?,
                Gain::Kd => arguments.number("kd", Quantity::Gain, None, self)?,
                _ => arguments.number(gain.name(), Quantity::Ratio, None, self)?,
            };
            let Some((value, place)) = value.zip(arguments.place(gain.name()).or(arguments.place("pb")))
            else {
                continue;
            };
            if !free.contains(&gain) {
                let names: Vec<&str> = free.iter().map(|gain| gain.name()).collect();
                let fault = Fault::at(place, format!("`{}` is not a free gain of this loop", gain.name()));
                return Err(match free {
                    [] => fault.help("a gain is free when the controller line leaves it out"),
                    _ => fault.help(format!("only {} can be fixed here", listed(&names))),
                });
            }
            self.work.shapes_the_loop(&value);
            fixed.push((gain, value));
        }
        Ok(SetGoal {
            fixed,
            slices: arguments
                .get("slices")
                .map(|expr| self.count(expr, "`slices`", MOST_SLICES))
                .transpose()?,
            window: arguments.number("window", Quantity::Plain, Some(Sign::Positive), self)?,
            decay_rate: arguments.number("decay_rate", Quantity::Plain, Some(Sign::NotNegative), self)?,
        })
    }

    /// None if the arguments name nothing to optimize.
    fn optimum(&mut self, arguments: &Arguments) -> Outcome<Option<Goal>> {
        arguments.at_most_one("minimize", "maximize")?;
        let Some(expr) = arguments.get("minimize").or(arguments.get("maximize")) else { return Ok(None) };
        let written = &self.flat[expr.span.clone()];
        let targets: Vec<Target> =
            Measure::ALL.iter().copied().map(Target::Measure).chain(Target::FIGURES).collect();
        let Some(&target) = targets.iter().find(|target| target.name().eq_ignore_ascii_case(written)) else {
            let names: Vec<&str> = targets.iter().map(|target| target.name()).collect();
            return Err(Fault::at(&expr.span, format!("{} cannot be optimized", quoted(written)))
                .choices(written, &names));
        };
        let mut weight = None;
        if let Some(expr) = arguments.get("weight") {
            if !matches!(target, Target::Measure(Measure::Peak(_))) {
                return Err(Fault::at(&expr.span, format!("`{}` takes no weight", target.name()))
                    .help("a weight goes with peak_sensitivity or peak_complementary"));
            }
            let transfer = self.evaluate(expr)?.fraction.transfer(&mut self.work)?;
            if transfer.numerator.is_zero() {
                return Err(Fault::at(&expr.span, "the weight is zero"));
            }
            self.work.keeps_its_terms(&transfer.numerator)?;
            weight = Some(transfer);
        }
        Ok(Some(Goal::Optimum { maximize: arguments.get("maximize").is_some(), target, weight }))
    }
}
