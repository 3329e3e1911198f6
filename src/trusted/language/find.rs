//! The `find` statement.

use std::collections::HashSet;

use super::arguments::Arguments;
use super::checks::Sign;
use super::fault::{ByteRange, Fault, Outcome, listed, quoted};
use super::scope::Scope;
use super::tree::{Call, Expr};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Gain, Goal, Measure, Quantity, RegionGoal, SetGoal, Target, Transfer};

/// Each slice of a set is a proof of its own.
const MOST_SLICES: usize = 1000;

/// A thing to find.
#[derive(Clone, Copy)]
pub(super) struct Find {
    name: &'static str,
    /// The names of its arguments.
    keys: &'static [&'static str],
    topic: Topic,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    Derivation,
    Interlacing,
    StabilizingSet,
    Region,
    Margins,
    StableDelays,
    Roots,
    DecayRate,
    Placement,
    Mid,
    RealRoots,
    Sensitivity,
    StepResponse,
    Tunings,
    Optimum,
}

const SET_KEYS: &[&str] = &["kp", "ki", "kd", "kc", "pb", "slices", "window", "decay_rate"];

const FINDS: [Find; 15] = [
    Find { name: "derivation", keys: &[], topic: Topic::Derivation },
    Find { name: "interlacing", keys: &["up_to"], topic: Topic::Interlacing },
    Find { name: "stabilizing_set", keys: SET_KEYS, topic: Topic::StabilizingSet },
    Find { name: "region", keys: &["kp", "ki", "kd", "kc", "pb", "slices", "window"], topic: Topic::Region },
    Find { name: "margins", keys: &[], topic: Topic::Margins },
    Find { name: "stable_delays", keys: &["up_to"], topic: Topic::StableDelays },
    Find { name: "roots", keys: &["right_of", "outside"], topic: Topic::Roots },
    Find { name: "decay_rate", keys: &[], topic: Topic::DecayRate },
    Find { name: "placement", keys: &["decay", "frequency"], topic: Topic::Placement },
    Find { name: "mid", keys: &[], topic: Topic::Mid },
    Find { name: "real_roots", keys: &[], topic: Topic::RealRoots },
    Find { name: "sensitivity", keys: &["to"], topic: Topic::Sensitivity },
    Find { name: "step_response", keys: &["until"], topic: Topic::StepResponse },
    Find { name: "tunings", keys: &["lambda"], topic: Topic::Tunings },
    Find { name: "optimum", keys: &["minimize", "maximize", "weight"], topic: Topic::Optimum },
];

impl Find {
    pub(super) fn named(name: &str) -> Option<Self> {
        FINDS.iter().find(|find| find.name == name).copied()
    }

    fn lacks_an_argument(self, example: &str) -> Fault {
        let name = self.name;
        Fault::new(format!("`{name}` lacks an argument"))
            .help(format!("write it like find {name}({example})"))
    }
}

impl Scope<'_> {
    /// The name and the goal of a `find` statement.
    pub(super) fn find(&mut self, call: &Call, free: &[Gain]) -> Outcome<(&'static str, Goal)> {
        let name = self.written(&call.word).to_ascii_lowercase();
        let Some(find) = Find::named(&name) else {
            let Some(&measure) = Measure::ALL.iter().find(|measure| measure.name() == name) else {
                return Err(nothing_to_find(&call.word, &name));
            };
            Arguments::read(call, &[], self.flat)?;
            return Ok((measure.name(), Goal::Measure(measure)));
        };
        // A derivation takes bare names, and reads them itself.
        let arguments = if find.topic == Topic::Derivation {
            Arguments::default()
        } else {
            Arguments::read(call, find.keys, self.flat)?
        };
        let mut positive = |key: &str, quantity| arguments.signed(key, quantity, Sign::Positive, self);
        let goal = match find.topic {
            Topic::Derivation => self.derivation(call, free)?,
            Topic::Interlacing => Goal::Interlacing { up_to: positive("up_to", Quantity::Frequency)? },
            Topic::StabilizingSet => Goal::StabilizingSet(self.stabilizing_set(&arguments, free)?),
            Topic::Region => Goal::Region(RegionGoal {
                arguments: self.stabilizing_set(&arguments, free)?,
                has_requirements: true,
            }),
            Topic::Margins => Goal::Margins,
            Topic::StableDelays => Goal::StableDelays { up_to: positive("up_to", Quantity::Time)? },
            Topic::Roots => self.roots(&arguments)?,
            Topic::DecayRate => Goal::DecayRate,
            Topic::Placement => {
                let decay = positive("decay", Quantity::Plain)?;
                let frequency = positive("frequency", Quantity::Frequency)?;
                let (Some(decay), Some(frequency)) = (decay, frequency) else {
                    return Err(find.lacks_an_argument("decay = 0.5, frequency = 1"));
                };
                Goal::Placement { decay, frequency }
            }
            Topic::Mid => Goal::Mid,
            Topic::RealRoots => Goal::RealRoots,
            Topic::Sensitivity => {
                let Some(to) = arguments.get("to") else { return Err(find.lacks_an_argument("to = K")) };
                Goal::Sensitivity { to: self.parameter(to)?.into() }
            }
            Topic::StepResponse => Goal::StepResponse { until: positive("until", Quantity::Time)? },
            Topic::Tunings => Goal::Tunings { lambda: positive("lambda", Quantity::Time)? },
            Topic::Optimum => self.optimum(find, &arguments)?,
        };
        Ok((find.name, goal))
    }

    /// The roots of a continuous loop are in s, and those of a sampled one in z.
    fn roots(&mut self, arguments: &Arguments) -> Outcome<Goal> {
        if self.sampling.source.is_none() {
            if let Some(place) = arguments.place("outside") {
                return Err(Fault::at(place, "`outside` is for the roots in z of a sampled loop")
                    .help("write right_of = -1 for the roots in s right of that line"));
            }
            return Ok(Goal::Roots { right_of: arguments.number("right_of", Quantity::Plain, self)? });
        }
        if let Some(place) = arguments.place("right_of") {
            return Err(Fault::at(
                place,
                "the roots of a sampled loop are in z, so `right_of` does not suit them",
            )
            .help("write outside = 0.5 for those with |z| > 0.5; a line at x in s is the circle exp(x*h)"));
        }
        Ok(Goal::RootsOutside { radius: arguments.signed("outside", Quantity::Plain, Sign::Positive, self)? })
    }

    fn derivation(&self, call: &Call, free: &[Gain]) -> Outcome<Goal> {
        let mut symbols = Vec::new();
        let mut seen = HashSet::new();
        for argument in &call.arguments {
            if let Some(key) = &argument.key {
                return Err(Fault::at(key, "`derivation` takes only names")
                    .help("write it like find derivation(K, T)"));
            }
            let expr = &argument.value;
            let written = self.written(&expr.span);
            let is_gain = free.iter().any(|gain| gain.name() == written);
            // A free gain is a symbol anyway.
            if is_gain && !self.values.contains_key(written) {
                continue;
            }
            let name = self.parameter(expr)?;
            if is_gain || name == "w" {
                let meaning = if is_gain { "a free gain" } else { "the frequency" };
                let message = format!("`{name}` already stands for {meaning} in the formulas");
                return Err(Fault::at(&expr.span, message).help("give your number another name"));
            }
            if seen.insert(name) {
                symbols.push(name.to_owned());
            }
        }
        Ok(Goal::Derivation { symbols })
    }

    fn stabilizing_set(&mut self, arguments: &Arguments, free: &[Gain]) -> Outcome<SetGoal> {
        let fixed = self.fixed_gains(arguments, free)?;
        let mut slices = None;
        if let Some(expr) = arguments.get("slices") {
            slices = Some(self.count(expr, "`slices`", MOST_SLICES)?);
        }
        let window = arguments.signed("window", Quantity::Plain, Sign::Positive, self)?;
        let decay_rate = arguments.signed("decay_rate", Quantity::Plain, Sign::NotNegative, self)?;
        Ok(SetGoal { fixed, slices, window, decay_rate })
    }

    /// The free gains that the arguments give values.
    fn fixed_gains(&mut self, arguments: &Arguments, free: &[Gain]) -> Outcome<Vec<(Gain, Number)>> {
        let mut fixed = Vec::new();
        for gain in [Gain::Kp, Gain::Ki, Gain::Kd, Gain::Kc] {
            let value = match gain {
                Gain::Kp | Gain::Ki => arguments.number(gain.name(), Quantity::Ratio, self)?,
                Gain::Kd => arguments.number(gain.name(), Quantity::Gain, self)?,
                Gain::Kc => arguments.kc(self)?,
            };
            let Some(value) = value else { continue };
            // Only kc can have a value without its name.
            let Some(place) = arguments.place(gain.name()).or(arguments.place("pb")) else { continue };
            if !free.contains(&gain) {
                return Err(not_free(gain, place, free));
            }
            self.meter.shapes_the_loop(&value);
            fixed.push((gain, value));
        }
        Ok(fixed)
    }

    fn optimum(&mut self, find: Find, arguments: &Arguments) -> Outcome<Goal> {
        arguments.at_most_one("minimize", "maximize")?;
        let maximized = arguments.get("maximize");
        let Some(expr) = arguments.get("minimize").or(maximized) else {
            return Err(find.lacks_an_argument("minimize = peak_sensitivity"));
        };
        let target = self.target(expr)?;
        let mut weight = None;
        if let Some(expr) = arguments.get("weight") {
            weight = Some(self.frequency_weight(expr, target)?);
        }
        Ok(Goal::Optimum { maximize: maximized.is_some(), target, weight })
    }

    fn target(&self, expr: &Expr) -> Outcome<Target> {
        let written = self.written(&expr.span);
        let measures = Measure::ALL.iter().copied().map(Target::of);
        let targets: Vec<Target> = measures.chain([Target::Iae]).collect();
        if let Some(&target) = targets.iter().find(|target| target.name().eq_ignore_ascii_case(written)) {
            return Ok(target);
        }
        let names: Vec<&str> = targets.iter().map(|target| target.name()).collect();
        let fault = Fault::at(&expr.span, format!("{} cannot be optimized", quoted(written)));
        Err(fault.choices(written, &names))
    }

    fn frequency_weight(&mut self, expr: &Expr, target: Target) -> Outcome<Transfer> {
        if !takes_a_weight(target) {
            return Err(Fault::at(&expr.span, format!("`{}` takes no weight", target.name()))
                .help("a weight goes with a peak, such as peak_sensitivity"));
        }
        let value = self.evaluate(expr)?;
        let weight = value.fraction.transfer(&mut self.meter)?;
        if weight.numerator.is_zero() {
            return Err(Fault::at(&expr.span, "the weight is zero"));
        }
        self.meter.keeps_its_terms(&weight.numerator)?;
        Ok(weight)
    }
}

fn takes_a_weight(target: Target) -> bool {
    match target {
        Target::Measure(Measure::Peak(_)) => true,
        Target::Measure(
            Measure::Margin(_)
            | Measure::DiskMargin
            | Measure::Frequency(_)
            | Measure::DecayRate
            | Measure::Gain(_)
            | Measure::Step(_),
        ) => false,
        Target::Step(_) | Target::Iae => false,
    }
}

fn nothing_to_find(word: &ByteRange, name: &str) -> Fault {
    let fault = Fault::at(word, format!("{} is nothing that pidcert finds", quoted(name)));
    if name == "stable" || name == "stability" {
        return fault.help("write require stable");
    }
    if name == Target::Iae.name() {
        return fault.help("write find step_response");
    }
    let measures = Measure::ALL.iter().map(|measure| measure.name());
    fault.choices(name, &FINDS.iter().map(|find| find.name).chain(measures).collect::<Vec<_>>())
}

fn not_free(gain: Gain, place: &ByteRange, free: &[Gain]) -> Fault {
    let fault = Fault::at(place, format!("`{}` is not a free gain of this loop", gain.name()));
    if free.is_empty() {
        return fault.help("a gain is free when the controller line leaves it out");
    }
    let names: Vec<&str> = free.iter().map(|gain| gain.name()).collect();
    fault.help(format!("only {} can be fixed here", listed(&names)))
}
