//! Figures that are only simulated, in words and in JSON.

use crate::numeric::simulate::{Figure, StepResponse, rounded};
use crate::trusted::kernel::objective::Optimum;
use crate::trusted::model::{Goal, Step, Target};
use crate::trusted::notation::digits::signed;
use crate::trusted::statement::fact::{Fact, Fields};
use crate::trusted::statement::text::page::Page;

fn estimate(value: f64) -> String {
    let value: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    let is_plain = value == 0.0 || (1e-4..1e9).contains(&value.abs());
    signed(&if is_plain { value.to_string() } else { format!("{value:e}") })
}

fn why_missing(figure: Figure) -> Option<&'static str> {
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
    fn figure(&self, target: Target, figure: Figure) -> String {
        let unit = match target {
            Target::Step(Step::Overshoot) | Target::Step(Step::Undershoot) => "%".into(),
            Target::Step(Step::LoadPeak) => String::new(),
            _ => self.problem.time_unit.map_or(String::new(), |unit| format!(" {unit}")),
        };
        with_unit(figure, &unit)
    }

    /// An optimum with what the search adds to it: an estimate of its value, and a warning.
    pub(super) fn optimum_as_found(&mut self, found: &Optimum, goal: &Goal) {
        let Goal::Optimum { target, .. } = goal else { return };
        let estimate = match found.value {
            Ok(_) => String::new(),
            Err(estimate) => self.figure(*target, Figure::Is(estimate)),
        };
        self.optimum_headline(found, goal, &estimate, "the best found, with no proof that none is better");
        if let Some(warning) = &found.warning {
            self.note(&format!("Warning: {warning}."));
        }
        self.recommended(&found.recommended);
    }

    pub(super) fn step_response(&mut self, found: &StepResponse) {
        let StepResponse { until, setpoint, disturbance } = found;
        let time = |figure| self.figure(Target::Step(Step::RiseTime), figure);
        let plain = |figure| with_unit(figure, "");
        let of = |target| self.figure(target, setpoint.figure(target, *until));
        let growing = |has_offset: bool| if has_offset { ", and growing" } else { "" };
        let [peak, peak_time] = setpoint.peak(*until);
        let mut rows = vec![
            ("setpoint step", "final value", estimate(setpoint.final_value)),
            ("", "peak", plain(peak)),
            ("", "peak time", time(peak_time)),
            ("", "overshoot", of(Target::Step(Step::Overshoot))),
            ("", "undershoot", of(Target::Step(Step::Undershoot))),
            ("", "rise time (10–90%)", of(Target::Step(Step::RiseTime))),
            ("", "settling time (2%)", of(Target::Step(Step::SettlingTime))),
            (
                "",
                "integral of |error|",
                of(Target::Iae) + growing((setpoint.final_value - 1.0).abs() > 1e-12),
            ),
        ];
        if let Some(disturbance) = disturbance {
            let integral = time(Figure::Is(disturbance.integral(0.0, *until)));
            rows.extend([
                ("load step", "final value", estimate(disturbance.final_value)),
                ("", "peak", estimate(disturbance.largest_size(*until))),
                ("", "peak time", time(disturbance.time_of_largest_size(*until))),
                ("", "integral of |output|", integral + growing(disturbance.final_value != 0.0)),
            ]);
        }
        self.headline("step response", &format!("estimated up to time {}", time(Figure::Is(*until))));
        let rows: Vec<_> =
            rows.into_iter().map(|(side, name, value)| vec![side.into(), name.into(), value]).collect();
        self.table(&rows);
    }
}

/// Estimates by name, and then why those that are `null` are missing.
fn estimates(figures: Vec<(&'static str, Figure)>) -> Fact {
    let mut fields = Vec::new();
    let mut missing = Vec::new();
    for (name, figure) in figures {
        fields.push((name, Fact::plain(figure.value().map(rounded))));
        missing.extend(why_missing(figure).map(|why| (name, Fact::plain(why))));
    }
    if !missing.is_empty() {
        fields.push(("missing", Fact::Object(missing)));
    }
    Fact::Object(fields)
}

pub(super) fn step_response_facts(found: &StepResponse) -> Fields {
    let StepResponse { until, setpoint, disturbance } = found;
    let mut figures = Target::FIGURES.map(|figure| (figure.name(), setpoint.figure(figure, *until))).to_vec();
    let [peak, peak_time] = setpoint.peak(*until);
    figures.extend([
        ("final_value", Figure::Is(setpoint.final_value)),
        ("peak", peak),
        ("peak_time", peak_time),
    ]);
    let of_the_load = disturbance.as_ref().map(|disturbance| {
        estimates(vec![
            ("peak", Figure::Is(disturbance.largest_size(*until))),
            ("iae", Figure::Is(disturbance.integral(0.0, *until))),
            ("final_value", Figure::Is(disturbance.final_value)),
            ("peak_time", disturbance.time_of_largest_size(*until)),
        ])
    });
    vec![
        ("setpoint", estimates(figures)),
        ("disturbance", of_the_load.into()),
        ("until", Fact::plain(*until)),
    ]
}
