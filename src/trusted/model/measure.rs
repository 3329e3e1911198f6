//! The figures by which a tuning is judged. `docs/architecture.md` walks through adding one.

use super::gain::Gain;

/// A figure that can be required, by its kind. The kernel has one way to enclose each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[deny(dead_code, reason = "a variant that `Measure::ALL` leaves out could not be written in a spec")]
pub(crate) enum Measure {
    Margin(Margin),
    Peak(Peak),
    /// The reciprocal of the peak of S − ½.
    DiskMargin,
    Frequency(Frequency),
    DecayRate,
    Gain(Gain),
    Step(Step),
}

/// A figure of the response to a unit step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[deny(dead_code, reason = "as for `Measure`")]
pub(crate) enum Step {
    Overshoot,
    Undershoot,
    RiseTime,
    SettlingTime,
    LoadPeak,
}

/// Where a step enters the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Setpoint,
    /// At the plant's input.
    Load,
}

impl Step {
    pub(crate) fn entry(self) -> Entry {
        match self {
            Step::Overshoot | Step::Undershoot | Step::RiseTime | Step::SettlingTime => Entry::Setpoint,
            Step::LoadPeak => Entry::Load,
        }
    }
}

/// How far the loop gain may change in one way before the loop is unstable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[deny(dead_code, reason = "as for `Measure`")]
pub(crate) enum Margin {
    GainUp,
    GainDown,
    Phase,
    Delay,
}

/// A closed-loop function, whose greatest size along the imaginary axis is the measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[deny(dead_code, reason = "as for `Measure`")]
pub(crate) enum Peak {
    Sensitivity,
    Complementary,
    /// C·S, from noise to the actuator.
    Control,
    /// P·S, from a load to the output.
    Load,
}

/// How fast the loop is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[deny(dead_code, reason = "as for `Measure`")]
pub(crate) enum Frequency {
    /// The lowest frequency at which the closed loop is 3 dB below its size at 0.
    Bandwidth,
    /// The highest frequency at which the loop gain has size 1.
    Crossover,
}

/// What a number is, which decides the units that it may be written in and is shown with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Time,
    Angle,
    Ratio,
    /// A derivative gain is a time, or a ratio where the user thinks of it so.
    Gain,
    Frequency,
    /// In points: 5% is 5.
    Percentage,
    /// A count or a rate.
    Plain,
}

/// The side of a value on which the loop is safer.
#[derive(Clone, Copy)]
enum Safer {
    Larger,
    Smaller,
}

struct Definition {
    /// In specs and in JSON.
    name: &'static str,
    /// In a sentence.
    label: &'static str,
    quantity: Quantity,
    safer: Safer,
}

/// What `find margins` gives, in the order of its report. Its JSON has these six for ever.
pub(crate) const MARGINS: [Measure; 6] = [
    Measure::Margin(Margin::GainUp),
    Measure::Margin(Margin::GainDown),
    Measure::Margin(Margin::Phase),
    Measure::Margin(Margin::Delay),
    Measure::Peak(Peak::Sensitivity),
    Measure::Peak(Peak::Complementary),
];

impl Measure {
    /// Those that a spec can name.
    pub(crate) const ALL: &[Measure] = &[
        Measure::Margin(Margin::GainUp),
        Measure::Margin(Margin::GainDown),
        Measure::Margin(Margin::Phase),
        Measure::Margin(Margin::Delay),
        Measure::Peak(Peak::Sensitivity),
        Measure::Peak(Peak::Complementary),
        Measure::Peak(Peak::Control),
        Measure::Peak(Peak::Load),
        Measure::DiskMargin,
        Measure::Frequency(Frequency::Bandwidth),
        Measure::Frequency(Frequency::Crossover),
        Measure::DecayRate,
        Measure::Gain(Gain::Kp),
        Measure::Gain(Gain::Ki),
        Measure::Gain(Gain::Kd),
        Measure::Step(Step::Overshoot),
        Measure::Step(Step::Undershoot),
        Measure::Step(Step::RiseTime),
        Measure::Step(Step::SettlingTime),
        Measure::Step(Step::LoadPeak),
    ];

    fn definition(self) -> Definition {
        use Quantity::{Angle, Percentage, Plain, Ratio, Time};
        use Safer::{Larger, Smaller};
        let row = |name, label, quantity, safer| Definition { name, label, quantity, safer };
        match self {
            Self::Margin(Margin::GainUp) => row("gain_margin", "gain margin", Ratio, Larger),
            Self::Margin(Margin::GainDown) => row("gain_margin_down", "lower gain margin", Ratio, Smaller),
            Self::Margin(Margin::Phase) => row("phase_margin", "phase margin", Angle, Larger),
            Self::Margin(Margin::Delay) => row("delay_margin", "delay margin", Time, Larger),
            Self::Peak(Peak::Sensitivity) => row("peak_sensitivity", "peak sensitivity", Ratio, Smaller),
            Self::Peak(Peak::Complementary) => {
                row("peak_complementary", "peak complementary", Ratio, Smaller)
            }
            Self::Peak(Peak::Control) => row("peak_control", "peak control", Ratio, Smaller),
            Self::Peak(Peak::Load) => row("peak_load", "peak load", Ratio, Smaller),
            Self::DiskMargin => row("disk_margin", "disk margin", Plain, Larger),
            Self::Frequency(Frequency::Bandwidth) => {
                row("bandwidth", "bandwidth", Quantity::Frequency, Larger)
            }
            Self::Frequency(Frequency::Crossover) => {
                row("crossover", "crossover", Quantity::Frequency, Larger)
            }
            Self::DecayRate => row("decay_rate", "decay rate", Plain, Larger),
            // A gain has no safe side of its own. Its digits are rounded down.
            Self::Gain(gain @ (Gain::Kp | Gain::Ki | Gain::Kc)) => {
                row(gain.name(), gain.name(), Ratio, Larger)
            }
            Self::Gain(gain @ Gain::Kd) => row(gain.name(), gain.name(), Quantity::Gain, Larger),
            Self::Step(Step::Overshoot) => row("overshoot", "overshoot", Percentage, Smaller),
            Self::Step(Step::Undershoot) => row("undershoot", "undershoot", Percentage, Smaller),
            Self::Step(Step::RiseTime) => row("rise_time", "rise time", Time, Smaller),
            Self::Step(Step::SettlingTime) => row("settling_time", "settling time", Time, Smaller),
            Self::Step(Step::LoadPeak) => row("load_peak", "load peak", Plain, Smaller),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.definition().name
    }

    pub(crate) fn label(self) -> &'static str {
        self.definition().label
    }

    pub(crate) fn quantity(self) -> Quantity {
        self.definition().quantity
    }

    /// Whether a larger value is the safer one.
    pub(crate) fn is_better_large(self) -> bool {
        match self.definition().safer {
            Safer::Larger => true,
            Safer::Smaller => false,
        }
    }
}

/// What `optimum` optimizes. Of a figure of the step response it only estimates the best value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Never a [`Measure::Step`].
    Measure(Measure),
    Step(Step),
    Iae,
}

impl Target {
    /// Those of the setpoint's response that `find step_response` estimates.
    pub(crate) const FIGURES: [Target; 5] = [
        Target::Step(Step::Overshoot),
        Target::Step(Step::Undershoot),
        Target::Step(Step::RiseTime),
        Target::Step(Step::SettlingTime),
        Target::Iae,
    ];

    pub(crate) fn of(measure: Measure) -> Self {
        if let Measure::Step(figure) = measure { Target::Step(figure) } else { Target::Measure(measure) }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Target::Measure(measure) => measure.name(),
            Target::Step(figure) => Measure::Step(figure).name(),
            Target::Iae => "iae",
        }
    }
}
