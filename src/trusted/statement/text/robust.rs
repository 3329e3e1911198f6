//! Results over an uncertainty box in words.

use super::margins::required;
use super::page::{GLUE, Page};
use super::stability::in_words;
use crate::trusted::algebra::{Decimal, enclose_f64};
use crate::trusted::kernel::Value;
use crate::trusted::kernel::boxes::Plant;
use crate::trusted::kernel::objective::{RobustJudgement, RobustStability};
use crate::trusted::model::Goal;
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{outward, shown_against, signed};
use crate::trusted::notation::formula::poly;

impl Page<'_> {
    /// The plant's values in the order of the spec, each of the kind that the spec gives its name.
    fn values<'a>(&'a self, plant: &'a Plant) -> impl Iterator<Item = (&'a str, String)> {
        let ranging = self.problem.uncertain.iter().filter(|it| it.is_ranging());
        ranging.filter_map(|it| {
            let value = plant.get(&it.name)?;
            let percent = Decimal::exactly(&(value.rational().clone() * 100)).filter(|_| it.is_percentage);
            Some((
                it.name.as_str(),
                percent.map_or_else(|| value.to_string(), |percent| format!("{percent}%")),
            ))
        })
    }

    fn named(&self, plant: &Plant) -> String {
        let values = self.values(plant).map(|(name, value)| format!("{name}{GLUE}={GLUE}{}", signed(&value)));
        values.collect::<Vec<_>>().join(", ")
    }

    fn how_to_repeat(&mut self, plant: &Plant) {
        let flags: Vec<_> =
            self.values(plant).map(|(name, value)| format!("--set{GLUE}{name}={value}")).collect();
        self.note(&format!("To see that plant alone, add {}", flags.join(" ")));
    }

    pub(super) fn robust_stability(&mut self, found: &RobustStability) {
        match &found.counterexample {
            None => self.headline("stable", "for every plant in the box"),
            Some((plant, count)) => {
                self.headline("not stable", &format!("at {}: {}", self.named(plant), in_words(*count)));
                self.how_to_repeat(plant);
            }
        }
        if !found.kharitonov.is_empty() {
            self.note("δ is an interval polynomial, so Kharitonov's four polynomials decide:");
        }
        for (number, (corner, count, interlacing)) in found.kharitonov.iter().enumerate() {
            self.wrapped(&format!("      K{}  ", number + 1), 10, &poly(corner, "s", Notation::Pretty));
            let mut zeros: Vec<_> = interlacing
                .iter()
                .flat_map(|it| it.zeros.iter().zip(["Re", "Im"]))
                .flat_map(|(zeros, part)| zeros.iter().map(move |(at, _)| (at, part)))
                .collect();
            zeros.sort_by(|a, b| a.0.range.low.total_cmp(&b.0.range.low));
            let zeros = zeros
                .iter()
                .map(|(at, part)| format!("{part}{GLUE}{}", self.value(at)))
                .collect::<Vec<_>>()
                .join(", ");
            let verdict = if count.is_stable() { "stable".into() } else { in_words(*count) };
            self.wrapped(
                "          ",
                10,
                &if zeros.is_empty() {
                    verdict
                } else {
                    format!("{verdict}; its parts vanish in the order {zeros}")
                },
            );
        }
    }

    pub(super) fn robust_requirement(&mut self, found: &RobustJudgement, goal: &Goal) {
        let Goal::Require(requirement) = goal else { return };
        let (measure, place) = (requirement.measure, self.named(&found.plant));
        let nominal = found.nominal.measured.as_ref().map_or("not stable".into(), |margin| {
            self.judged(requirement, &margin.value, found.nominal.holds)
        });
        let ends = |worst: &Value| {
            let mut ends = outward(worst, 4);
            // Rounding outward must not carry a proved end across the bound.
            let (end, bound) = (usize::from(!requirement.at_least), enclose_f64(&requirement.bound).middle());
            if found.at_plant.holds
                && ends[end].parse::<f64>().is_ok_and(|end| (end < bound) == requirement.at_least)
            {
                ends[end] = shown_against(&Value::of(&requirement.bound), 5, requirement, false);
            }
            if ends[0] == ends[1] { signed(&ends[0]) } else { signed(&ends.join(" to ")) }
        };
        let worst = found.worst.as_ref().map_or(String::new(), |worst| format!(", worst {}", ends(worst)));
        self.headline(
            &measure.label(),
            &format!("{:<42} required {}", format!("nominal {nominal}{worst}"), required(requirement)),
        );
        self.note(&match &found.at_plant.measured {
            Ok(margin) if found.at_plant.holds => format!(
                "It holds for every plant in the box. The worst found is {} at {place}.",
                self.judged(requirement, &margin.value, true)
            ),
            Ok(margin) => {
                format!("It fails at {place}, with {}.", self.judged(requirement, &margin.value, false))
            }
            Err(unstable) => format!("At {place}, {}.", self.unstable(unstable)),
        });
        if !found.at_plant.holds {
            self.how_to_repeat(&found.plant);
        }
    }
}
