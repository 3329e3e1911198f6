//! Linear and logarithmic axes with round ticks.

use crate::trusted::notation::digits::signed;

#[derive(Clone)]
pub(crate) struct Axis {
    pub(crate) name: String,
    pub(crate) low: f64,
    pub(crate) high: f64,
    steps: Steps,
    /// The value that is labelled 1 on a logarithmic axis.
    unit: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Steps {
    Round,
    Whole,
    Degrees,
    Decades,
    Unmarked,
}

/// The least and the greatest of the finite values.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

pub(crate) fn power_of_ten(exponent: f64) -> f64 {
    libm::pow(10.0, exponent)
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let unit = power_of_ten(libm::log10(least).floor());
    [1.0, 2.0, 5.0].into_iter().map(|k| k * unit).find(|step| *step >= least).unwrap_or(10.0 * unit)
}

/// A number with at most so many significant digits.
pub(crate) fn numeral(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    match short.abs() {
        0.0 => "0".into(),
        1e-4..1e6 => signed(&short.to_string()),
        _ => signed(&format!("{short:e}")),
    }
}

impl Axis {
    pub(crate) fn between(name: impl Into<String>, low: f64, high: f64) -> Self {
        Self { name: name.into(), low, high, steps: Steps::Round, unit: 1.0 }
    }

    /// An axis that holds the finite values, with some room at both ends.
    pub(crate) fn around(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values).unwrap_or((0.0, 0.0));
        let size = low.abs().max(high.abs());
        let room = match high - low {
            _ if size < 1e-300 => 1.0,
            0.0 => size / 2.0,
            width => (0.08 * width).max(1e-13 * size),
        };
        Self::between(name, low - room, high + room)
    }

    pub(crate) fn logarithmic(name: impl Into<String>, low: f64, high: f64) -> Self {
        Self { steps: Steps::Decades, ..Self::between(name, low, high) }
    }

    /// The vertical axis of a number line.
    pub(crate) fn unmarked() -> Self {
        Self { steps: Steps::Unmarked, ..Self::between("", -1.0, 1.0) }
    }

    pub(crate) fn labelled_in(self, unit: f64) -> Self {
        Self { unit, ..self }
    }

    pub(super) fn as_labelled(&self, value: f64) -> f64 {
        value / self.unit
    }

    pub(crate) fn in_degrees(self) -> Self {
        Self { steps: Steps::Degrees, ..self }
    }

    pub(crate) fn counting(self) -> Self {
        Self { steps: Steps::Whole, ..self }
    }

    pub(crate) fn is_unmarked(&self) -> bool {
        self.steps == Steps::Unmarked
    }

    pub(crate) fn width(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn nearest(&self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(crate) fn share(&self, value: f64) -> f64 {
        match self.steps {
            Steps::Decades => libm::log(value / self.low) / libm::log(self.high / self.low),
            _ => (value - self.low) / self.width(),
        }
    }

    /// Values with their labels, in at most about `most` steps. A minor tick has no label.
    pub(crate) fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let least = self.width() / most as f64;
        let step = match self.steps {
            Steps::Unmarked => return Vec::new(),
            Steps::Decades => return self.decades(most),
            Steps::Degrees if least > 90.0 => 180.0 * (least / 180.0).ceil(),
            Steps::Degrees if least > 10.0 => {
                [15.0, 30.0, 45.0].into_iter().find(|step| *step >= least).unwrap_or(90.0)
            }
            Steps::Whole => round_step(least.max(1.0)),
            _ => round_step(least),
        };
        let values = (0..=most).map(|k| ((self.low / step - 1e-9).ceil() + k as f64) * step);
        values.filter(|value| self.share(*value) < 1.0001).map(|value| (value, numeral(value, 14))).collect()
    }

    fn decades(&self, most: usize) -> Vec<(f64, String)> {
        let [first, last] =
            [self.low, self.high].map(|end| libm::log10(end / self.unit).clamp(-308.0, 308.0).floor() as i32);
        let stride = (last - first).max(0) as usize / (most + 1) + 1;
        let multiples = if stride == 1 { 1..=9 } else { 1..=1 };
        let tick = |exponent: i32, k: i32| {
            let value = f64::from(k) * power_of_ten(exponent.into());
            let is_labelled = k == 1 || (self.high < 200.0 * self.low && matches!(k, 2 | 5));
            (value * self.unit, if is_labelled { numeral(value, 3) } else { String::new() })
        };
        (first..=last)
            .step_by(stride)
            .flat_map(|exponent| multiples.clone().map(move |k| tick(exponent, k)))
            .filter(|(value, _)| (-0.0001..1.0001).contains(&self.share(*value)))
            .collect()
    }
}
