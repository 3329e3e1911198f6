//! Designs in words.

use super::page::Page;
use crate::trusted::algebra::Rounding;
use crate::trusted::kernel::objective::{Mid, Optimum, Placement, Recommendation, Sensitivity, Tuning};
use crate::trusted::model::{Goal, MARGINS, Margin, Measure, Peak, RULES, Target};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{safe_side, shown, shown_number, shown_towards, signed};
use crate::trusted::notation::formula::transfer;

/// In the order of [`RULES`].
pub(crate) const RULE_NAMES: [&str; RULES.len()] =
    ["Z–N step", "Z–N ultimate", "Cohen–Coon", "IMC", "SIMC", "AMIGO"];

impl Page<'_> {
    fn recommendation(&mut self, found: &Recommendation) {
        self.recommended(&found.gains);
        let short = found.with_four_digits.as_ref().map(|rate| {
            format!(
                " Cut to four digits they give {}, so type them in full.",
                self.towards(rate, Rounding::Down)
            )
        });
        self.note(&format!(
            "These digits give a decay rate of {}.{}",
            self.measure(Measure::DecayRate, &found.decay_rate),
            short.unwrap_or_default()
        ));
    }

    pub(super) fn placement(&mut self, found: &Placement, goal: &Goal) {
        let Goal::Placement { decay, frequency } = goal else { return };
        let pair = format!("{} ± {}j", shown_number(&-decay, 6), shown_number(frequency, 6));
        let [kp, ki] = found.gains.each_ref().map(|gain| self.value(gain));
        self.headline(
            "placement",
            &if found.recommended.is_some() {
                format!("{pair} can be the rightmost roots")
            } else {
                format!("no gains make {pair} the rightmost roots")
            },
        );
        match &found.along_kd {
            None if found.recommended.is_some() => self.note(&format!("They are for kp = {kp} and ki = {ki}.")),
            None => self.note(&format!("Only kp = {kp} and ki = {ki} put roots there, and then others lie further right.")),
            Some(([per_kp, per_ki], spans)) => self.note(&format!(
                "Roots lie there for kp = {kp} + {}·kd and ki = {ki} + {}·kd. All others are further left for {}.",
                self.value(per_kp),
                self.value(per_ki),
                self.spans("kd", spans)
            )),
        }
        found.recommended.iter().for_each(|recommended| self.recommendation(recommended));
    }

    pub(super) fn mid(&mut self, found: Option<&Mid>) {
        let Some(found) = found else {
            return self.headline("mid", "no gains make a negative root of that multiplicity the rightmost");
        };
        self.headline(
            "mid",
            &format!(
                "a root of multiplicity {} at {} is the rightmost",
                found.gains.len() + 1,
                self.value(&found.root)
            ),
        );
        let gains = found
            .gains
            .iter()
            .map(|(gain, value)| format!("{} {}", gain.name(), shown(value, 7)))
            .collect::<Vec<_>>()
            .join(", ");
        self.table(&[
            vec!["ideal gains".into(), gains],
            vec![
                "delay limit".into(),
                format!(
                    "they stay stable as the delay grows to {}",
                    self.time(&found.delay_limit, Rounding::Down)
                ),
            ],
        ]);
        self.recommendation(&found.recommended);
        let order = ["square", "cube", "fourth"][found.gains.len() - 1];
        self.note(&format!("The design is fragile: an error in a gain or in the plant moves the roots by about its {order} root."));
    }

    pub(super) fn sensitivity(&mut self, found: &Sensitivity, goal: &Goal) {
        let Goal::Sensitivity { to } = goal else { return };
        self.headline("sensitivity", &format!("of the closed loop to {to}"));
        self.wrapped("      formula   ", 16, &transfer(&found.function, Notation::Pretty));
        let peak = format!(
            "{} {}",
            self.towards(&found.peak.value, Rounding::Up),
            self.details(Measure::Peak(Peak::Sensitivity), &found.peak)
        );
        self.table(&[vec!["static ".into(), self.value(&found.at_zero)], vec!["peak".into(), peak]]);
    }

    pub(super) fn tunings(&mut self, tunings: &[Tuning]) {
        self.headline("tunings", "each verdict and margin is proved for the digits shown");
        let mut rows = vec![
            ["rule", "kp", "ki", "kd", "gain m.", "phase m.", "delay m.", "peak S"]
                .map(String::from)
                .to_vec(),
        ];
        for (name, tuning) in RULE_NAMES.iter().zip(tunings) {
            let mut row = vec![(*name).to_owned()];
            match tuning {
                Err(reason) => row.push(format!("does not apply: {reason}")),
                Ok((gains, margins)) => {
                    row.extend(gains.list().into_iter().map(|(_, value)| signed(&value.to_string())));
                    let cell = |margins: &crate::trusted::kernel::objective::Margins, k: usize| {
                        shown_towards(&margins.measures[k].value, 4, safe_side(MARGINS[k]))
                            + if MARGINS[k] == Measure::Margin(Margin::Phase) { "°" } else { "" }
                    };
                    row.extend(margins.as_ref().map_or(vec!["NOT STABLE".into()], |margins| {
                        [0, 2, 3, 4].map(|k| cell(margins, k)).into()
                    }));
                }
            }
            rows.push(row);
        }
        if tunings.iter().all(Result::is_err) {
            rows.remove(0);
        }
        self.table(&rows);
    }

    pub(super) fn optimum(&mut self, found: Option<&Optimum>, goal: &Goal) {
        let Some(found) = found else {
            return self.headline("optimum", "no stabilizing gains meet every requirement");
        };
        self.optimum_headline(found, goal, "not checked", "nothing shows that none is better");
        self.recommended(&found.recommended);
    }

    /// The value of an optimum and the bound on all others, with words to stand in for each if it is not proved.
    pub(crate) fn optimum_headline(
        &mut self,
        found: &Optimum,
        goal: &Goal,
        for_value: &str,
        for_bound: &str,
    ) {
        let Goal::Optimum { maximize, target, weight } = goal else { return };
        let value = if let (Target::Measure(measure), Ok(value)) = (target, &found.value) {
            format!("{} {}", measure.label(), self.measure(*measure, value))
        } else {
            format!("{} {for_value}", target.name().replace('_', " "))
        };
        let beyond = if *maximize { "more" } else { "less" };
        let bound = match &found.bound {
            Some(bound) => {
                signed(&format!("no gain that meets the requirements gives {beyond} than {bound}"))
            }
            None => for_bound.to_owned(),
        };
        let weighted = if weight.is_some() { "weighted " } else { "" };
        self.headline("optimum", &format!("{weighted}{value}; {bound}"));
    }
}
