//! Designs and time responses in words.

use super::margins::label;
use super::page::Page;
use crate::kernel::objective::{MARGINS, Mid, Optimum, Placement, Recommendation, Sensitivity, Tuning};
use crate::model::{Goal, Measure, RULES, Rounding, Target};
use crate::report::digits::{safe_side, shown, shown_number, shown_towards, signed};
use crate::report::formula::{Notation, transfer};
use crate::simulate::{Figure, StepResponse};

pub(crate) const FIGURES: [Target; 5] =
    [Target::Overshoot, Target::Undershoot, Target::RiseTime, Target::SettlingTime, Target::Iae];

/// In the order of [`RULES`].
pub(crate) const RULE_NAMES: [&str; RULES.len()] =
    ["Z–N step", "Z–N ultimate", "Cohen–Coon", "IMC", "SIMC", "AMIGO"];

fn estimate(value: f64) -> String {
    let value: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    let is_plain = value == 0.0 || (1e-4..1e9).contains(&value.abs());
    signed(&if is_plain { value.to_string() } else { format!("{value:e}") })
}

pub(crate) fn why_missing(figure: Figure) -> Option<&'static str> {
    match figure {
        Figure::Is(_) => None,
        Figure::NotReached => Some("not reached"),
        Figure::DoesNotExist => Some("does not exist"),
    }
}

fn with_unit(figure: Figure, unit: &str) -> String {
    figure
        .value()
        .map_or_else(|| why_missing(figure).unwrap_or_default().into(), |value| estimate(value) + unit)
}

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
            self.details(Measure::PeakSensitivity, &found.peak)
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
                    let cell = |margins: &crate::kernel::objective::Margins, k: usize| {
                        shown_towards(&margins.measures[k].value, 4, safe_side(MARGINS[k]))
                            + if MARGINS[k] == Measure::PhaseMargin { "°" } else { "" }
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

    fn figure(&self, target: Target, figure: Figure) -> String {
        let unit = match target {
            Target::Overshoot | Target::Undershoot => "%".into(),
            _ => self.problem.time_unit.map_or(String::new(), |unit| format!(" {unit}")),
        };
        with_unit(figure, &unit)
    }

    pub(super) fn optimum(&mut self, found: Option<&Optimum>, goal: &Goal) {
        let Goal::Optimum { maximize, target, weight } = goal else { return };
        let Some(found) = found else {
            return self.headline("optimum", "no stabilizing gains meet every requirement");
        };
        let (name, value) = match (target, &found.value) {
            (Target::Measure(measure), Ok(value)) => (label(*measure), self.measure(*measure, value)),
            _ if self.is_checked_only => (target.name().replace('_', " "), "not checked".into()),
            (_, value) => (
                target.name().replace('_', " "),
                self.figure(*target, value.as_ref().err().map_or(Figure::NotReached, |it| Figure::Is(*it))),
            ),
        };
        let bound = found.bound.as_ref().map(|bound| {
            signed(&format!(
                "no gain that meets the requirements gives {} than {bound}",
                if *maximize { "more" } else { "less" }
            ))
        });
        let weighted = if weight.is_some() { "weighted " } else { "" };
        self.headline(
            "optimum",
            &format!(
                "{weighted}{name} {value}; {}",
                bound.unwrap_or(
                    if self.is_checked_only {
                        "nothing shows that none is better"
                    } else {
                        "the best found, with no proof that none is better"
                    }
                    .into()
                )
            ),
        );
        if let Some(warning) = found.warning.as_ref().filter(|_| !self.is_checked_only) {
            self.note(&format!("Warning: {warning}."));
        }
        self.recommended(&found.recommended);
    }

    pub(super) fn step_response(&mut self, found: &StepResponse) {
        let StepResponse { until, setpoint, disturbance } = found;
        let time = |figure| self.figure(Target::RiseTime, figure);
        let plain = |figure| with_unit(figure, "");
        let of = |target| self.figure(target, setpoint.figure(target, *until));
        let growing = |has_offset: bool| if has_offset { ", and growing" } else { "" };
        let [peak, peak_time] = setpoint.peak(*until);
        let load_integral = time(Figure::Is(disturbance.integral(0.0, *until)));
        let rows = [
            ("setpoint step", "final value", estimate(setpoint.final_value)),
            ("", "peak", plain(peak)),
            ("", "peak time", time(peak_time)),
            ("", "overshoot", of(Target::Overshoot)),
            ("", "undershoot", of(Target::Undershoot)),
            ("", "rise time (10–90%)", of(Target::RiseTime)),
            ("", "settling time (2%)", of(Target::SettlingTime)),
            (
                "",
                "integral of |error|",
                of(Target::Iae) + growing((setpoint.final_value - 1.0).abs() > 1e-12),
            ),
            ("load step", "final value", estimate(disturbance.final_value)),
            ("", "peak", estimate(disturbance.largest_size(*until))),
            ("", "peak time", time(disturbance.time_of_largest_size(*until))),
            ("", "integral of |output|", load_integral + growing(disturbance.final_value != 0.0)),
        ];
        self.headline("step response", &format!("estimated up to time {}", time(Figure::Is(*until))));
        self.table(&rows.map(|(side, name, value)| vec![side.into(), name.into(), value]));
    }
}
