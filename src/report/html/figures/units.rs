//! The names of axes, and the places of values on them.

use crate::report::html::axis::Axis;
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::kernel::Value;
use crate::trusted::model::{Controller, Form, Gain, Margin, Measure, Problem, Requirement, Step, Uncertain};
use crate::trusted::statement::text::margins::required;

/// Names of axes, in the spec's unit of time.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub(crate) time: Option<&'static str>,
    /// The name of the unit of frequency, and its size in radians per unit of time.
    hertz: Option<(&'static str, f64)>,
}

impl Units {
    pub(crate) fn of(problem: &Problem) -> Self {
        let hertz = problem.description.frequency_unit.as_ref().map(|(name, size)| (*name, middle_of(size)));
        Self { time: problem.time_unit, hertz }
    }

    pub(crate) fn of_time(time: Option<&'static str>) -> Self {
        Self { time, hertz: None }
    }

    /// A logarithmic axis of angular frequencies, which is labelled in the spec's unit of frequency.
    pub(super) fn frequency_axis(self, low: f64, high: f64) -> Axis {
        match self.hertz {
            Some((name, size)) => {
                Axis::logarithmic(format!("frequency ({name})"), low, high).labelled_in(size)
            }
            None => Axis::logarithmic(self.frequency("frequency ω"), low, high),
        }
    }

    pub(super) fn unit(self) -> &'static str {
        self.time.unwrap_or("time unit")
    }

    pub(crate) fn time(self, name: &str) -> String {
        format!("{name} ({})", self.time.unwrap_or("time units"))
    }

    pub(super) fn rate(self, name: &str) -> String {
        format!("{name} (1/{})", self.unit())
    }

    pub(super) fn frequency(self, name: &str) -> String {
        format!("{name} (rad/{})", self.unit())
    }

    /// A gain has the units of kp, which a spec does not state, and a power of time.
    pub(super) fn gain(self, gain: Gain) -> String {
        use Gain::{Kc, Kd, Ki, Kp};
        match (gain, self.time) {
            (Kp, _) => "proportional gain kp".into(),
            (Kc, _) => "controller gain kc".into(),
            (Ki, None) => "integral gain ki".into(),
            (Kd, None) => "derivative gain kd".into(),
            (Ki, Some(_)) => self.rate("integral gain ki"),
            (Kd, Some(_)) => self.time("derivative gain kd"),
        }
    }

    /// A tuned name has the words and the unit of the setting that it stands for, if it is one.
    pub(super) fn tuned(self, tuned: &Uncertain, controller: &Controller) -> String {
        let name = &tuned.name;
        if tuned.is_percentage {
            return format!("{name} (1 is 100%)");
        }
        let symbol = Number::symbol(name);
        for (gain, value) in &controller.gains {
            if value.as_ref() == Some(&symbol) {
                return self.gain(*gain).replace(&format!("gain {}", gain.name()), &format!("gain {name}"));
            }
        }
        let setting = match &controller.form {
            Form::Parallel { filter, .. } if *filter == symbol => "filter time",
            Form::Standard { ti: Some(ti), .. } if *ti == symbol => "integral time",
            Form::Standard { td, .. } if *td == symbol => "derivative time",
            Form::Parallel { .. } | Form::Standard { .. } | Form::General(_) => return name.clone(),
        };
        self.time(&format!("{setting} {name}"))
    }

    pub(crate) fn measure(self, measure: Measure) -> String {
        let name = measure.label().to_string();
        match measure {
            Measure::Margin(Margin::Phase) => name + " (°)",
            Measure::Step(Step::Overshoot | Step::Undershoot) => name + " (%)",
            Measure::Step(Step::LoadPeak) => name,
            Measure::Margin(Margin::Delay) | Measure::Step(Step::RiseTime | Step::SettlingTime) => {
                self.time(&name)
            }
            Measure::DecayRate => self.rate(&name),
            Measure::Gain(gain) => self.gain(gain),
            Measure::Margin(Margin::GainUp | Margin::GainDown) | Measure::Peak(_) | Measure::DiskMargin => {
                name + " (ratio)"
            }
            Measure::Frequency(_) => self.frequency(&name),
        }
    }
}

pub(super) fn middle(value: &Value) -> f64 {
    let [low, high] = [&value.range.low, &value.range.high].map(rug::Float::to_f64);
    low / 2.0 + high / 2.0
}

pub(crate) fn middle_of(number: &Number) -> f64 {
    enclose_f64(number).middle()
}

/// A requirement as a legend names it, such as `phase margin ≥ 45°`.
pub(super) fn name_of(requirement: &Requirement) -> String {
    format!("{} {}", requirement.measure.label(), required(requirement))
}
