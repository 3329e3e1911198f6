//! Results over an uncertainty box in words.

use super::controller::as_in_the_spec;
use super::margins::required;
use super::page::{GLUE, Page};
use super::stability::{Part, in_words, zeros_in_order};
use crate::trusted::algebra::{Poly, enclose_f64};
use crate::trusted::kernel::Value;
use crate::trusted::kernel::boxes::Plant;
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::{Interlacing, RobustJudgement, RobustStability};
use crate::trusted::model::{Goal, Requirement};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{outward, shown_against, signed};
use crate::trusted::notation::formula::poly;
use crate::trusted::statement::asked::Asked;

/// The worst value in a box is enclosed more widely than one plant's.
const WORST_DIGITS: usize = 4;
/// A bound that stands in for an end of that enclosure has the digits of any other value.
const BOUND_DIGITS: usize = 5;
/// Room for the labels K1 to K4.
const LABEL_WIDTH: usize = 4;

/// The enclosure of the worst value in the box, where the requirement `holds` or not.
fn worst_in_words(worst: &Value, requirement: &Requirement, holds: bool) -> String {
    let [mut low, mut high] = outward(worst, WORST_DIGITS);

    // Rounding outward must not carry a proved end across the bound.
    let towards_failing = if requirement.at_least { &mut low } else { &mut high };
    if holds && reaches_failing_side(towards_failing, requirement) {
        *towards_failing = shown_against(&Value::of(&requirement.bound), BOUND_DIGITS, requirement, false);
    }
    if low == high { signed(&low) } else { signed(&format!("{low} to {high}")) }
}

/// Plain floating point will do: the end and the bound are both true, and this only chooses which to show.
fn reaches_failing_side(end: &str, requirement: &Requirement) -> bool {
    let Ok(end) = end.parse::<f64>() else { return false };
    let is_below = end < enclose_f64(&requirement.bound).middle();
    if requirement.at_least { is_below } else { !is_below }
}

impl Page<'_> {
    /// The plant's names and values, in the order of the spec.
    fn values(&self, plant: &Plant) -> Vec<(&str, String)> {
        let mut values = Vec::new();
        for uncertain in &self.problem.uncertain {
            if uncertain.is_ranging()
                && let Some(value) = plant.get(&uncertain.name)
            {
                values.push((uncertain.name.as_str(), as_in_the_spec(uncertain, value)));
            }
        }
        values
    }

    fn named(&self, plant: &Plant) -> String {
        let mut equations = Vec::new();
        for (name, value) in self.values(plant) {
            equations.push(format!("{name}{GLUE}={GLUE}{}", signed(&value)));
        }
        equations.join(", ")
    }

    fn how_to_repeat(&mut self, plant: &Plant) {
        let mut flags = Vec::new();
        for (name, value) in self.values(plant) {
            flags.push(format!("--set{GLUE}{name}={value}"));
        }
        self.note(&format!("To see that plant alone, add {}", flags.join(" ")));
    }

    pub(super) fn robust_stability(&mut self, found: &RobustStability) {
        match &found.counterexample {
            None => self.headline("stable", "for every plant in the box"),
            Some((plant, count)) => {
                self.headline(
                    "not stable",
                    &format!("at {}: {}", self.named(plant), in_words(*count, self.problem)),
                );
                self.how_to_repeat(plant);
            }
        }
        if !found.kharitonov.is_empty() {
            self.note("δ is an interval polynomial, so Kharitonov's four polynomials decide:");
        }
        for (place, (polynomial, count, interlacing)) in found.kharitonov.iter().enumerate() {
            self.kharitonov(place + 1, polynomial, *count, interlacing.as_ref());
        }
    }

    fn kharitonov(
        &mut self,
        number: usize,
        polynomial: &Poly,
        count: Count,
        interlacing: Option<&Interlacing>,
    ) {
        self.labelled(&format!("K{number}"), LABEL_WIDTH, &poly(polynomial, "s", Notation::Pretty));

        let mut zeros = Vec::new();
        for zero in interlacing.map(zeros_in_order).unwrap_or_default() {
            let part = match zero.part {
                Part::Real => "Re",
                Part::Imaginary => "Im",
            };
            zeros.push(format!("{part}{GLUE}{}", self.value(zero.frequency)));
        }
        let mut verdict = if count.is_stable() { "stable".into() } else { in_words(count, self.problem) };
        if !zeros.is_empty() {
            verdict += &format!("; its parts vanish in the order {}", zeros.join(", "));
        }
        self.labelled("", LABEL_WIDTH, &verdict);
    }

    pub(super) fn robust_requirement(&mut self, found: &RobustJudgement, goal: &Goal) {
        let Asked::Requirement(requirement) = Asked::by(goal) else { return };
        let holds = found.at_plant.holds;

        let nominal = match &found.nominal.measured {
            Ok(measured) => self.judged(requirement, &measured.value, found.nominal.holds),
            Err(_) => "not stable".into(),
        };
        let mut values = format!("nominal {nominal}");
        if let Some(worst) = &found.worst {
            values += &format!(", worst {}", worst_in_words(worst, requirement, holds));
        }
        self.headline(
            requirement.measure.label(),
            &format!("{values:<42} required {}", required(requirement)),
        );

        let plant = self.named(&found.plant);
        let at_plant = match &found.at_plant.measured {
            Ok(measured) => {
                let value = self.judged(requirement, &measured.value, holds);
                if holds {
                    format!("It holds for every plant in the box. The worst found is {value} at {plant}.")
                } else {
                    let when = self
                        .when(requirement.measure, measured)
                        .map_or(String::new(), |it| format!(", {it}"));
                    format!("It fails at {plant}, with {value}{when}.")
                }
            }
            Err(unstable) => format!("At {plant}, {}.", self.unstable(unstable)),
        };
        self.note(&at_plant);
        if !holds {
            self.how_to_repeat(&found.plant);
        }
    }
}
