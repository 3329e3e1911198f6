//! The spec that a fit prints: its box, and requirements that a PI controller can meet.

use super::model::{Model, two_lags};
use super::outcome::Fit;
use super::ranges::short;
use crate::trusted::error::harmless;

/// The closed loop is kept slower than so many rows of the test, which shows nothing faster,
const FEWEST_ROWS: f64 = 4.0;
/// and its proportional gain within so many times the one that undoes the plant's.
const HIGHEST_LOOP_GAIN: f64 = 20.0;

/// A number as the language reads it.
pub(super) fn numeral(number: f64) -> String {
    if number == 0.0 || (1e-4..1e9).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

fn comment(text: &str) -> String {
    let one_line = harmless(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    textwrap::fill(&one_line, textwrap::Options::new(100).initial_indent("# ").subsequent_indent("# ")) + "\n"
}

impl Fit {
    pub(super) fn summary(&self) -> String {
        let [time, input, output] = &self.titles;
        format!(
            "An estimate from {} readings, with the time from {time:.60}, the input from {input:.60} and the output from {output:.60}. \
             The model is {}, and misses the data by {} in rms.",
            self.data.times.len(),
            self.chosen.fitted.shape.model.name(),
            numeral(short(self.chosen.fitted.rms())),
        )
    }

    /// The greatest kp, where the delay is too short to limit it.
    fn highest_kp(&self) -> Option<f64> {
        let fitted = &self.chosen.fitted;
        let shape = &fitted.shape;
        let by_the_rows = FEWEST_ROWS * self.data.spacing();
        // Under kp, the closed loop has about the time constant lag/(K·kp).
        let (lag, fastest) = match shape.model {
            Model::Integrating => (1.0, by_the_rows.max(self.data.span() / 100.0)),
            Model::FirstOrder => (shape.lag, by_the_rows.max(shape.lag / HIGHEST_LOOP_GAIN)),
            Model::TwoLags => {
                let [lag, _] = two_lags(shape.lag, shape.zeta);
                (lag, by_the_rows.max(lag / HIGHEST_LOOP_GAIN))
            }
            Model::Oscillating => return None,
        };
        (fastest > 1.5 * shape.delay).then(|| short(lag / (fitted.gain.abs() * fastest)))
    }

    pub(crate) fn spec(&self) -> String {
        let fitted = &self.chosen.fitted;
        let mut text = comment(&self.summary());
        text += &comment(
            "What pidcert proves holds for every plant in these ranges. Widen them for other operating points.",
        );
        for warning in &self.warnings {
            text += &comment(&format!("Warning: {warning}."));
        }
        text += &match self.time_unit {
            Some(unit) => format!("time_unit {unit}\n\n"),
            None => {
                comment("Times are in the unit of the data. Name it with a line such as: time_unit sec")
                    + "\n"
            }
        };

        let lines: Vec<String> = self
            .chosen
            .ranges
            .iter()
            .map(|it| format!("let {} in [{}, {}]", it.name, numeral(it.from), numeral(it.to)))
            .collect();
        let width = lines.iter().map(String::len).max().unwrap_or(0);
        for (line, range) in lines.iter().zip(&self.chosen.ranges) {
            text += &format!("{line:<width$}  # best fit {}\n", numeral(range.value));
        }
        text += match fitted.shape.model {
            Model::Integrating => "plant K*exp(-L*s)/s\n\n",
            Model::FirstOrder => "plant K*exp(-L*s)/(T*s + 1)\n\n",
            Model::TwoLags => "plant K*exp(-L*s)/((T1*s + 1)*(T2*s + 1))\n\n",
            Model::Oscillating => "plant K*exp(-L*s)/(T^2*s^2 + 2*zeta*T*s + 1)\n\n",
        };

        if fitted.gain < 0.0 {
            text += &comment(
                "The output falls as the input rises, so the controller is direct-acting, with positive gains.",
            );
        }
        text += if fitted.gain < 0.0 { "controller -pi()\n\n" } else { "controller pi\n\n" };
        text += &comment("Lower these peaks for a calmer loop, or raise them for a faster one.");
        text += "require peak_sensitivity <= 1.6\n";
        // An integrator under PI always has a peak above 1.
        let peak = if fitted.shape.model == Model::Integrating { "1.4" } else { "1.2" };
        text += &format!("require peak_complementary <= {peak}\n");
        if let Some(kp) = self.highest_kp() {
            text += &format!(
                "require kp <= {}  # the delay is short, and more would mostly amplify noise\n",
                numeral(kp)
            );
        }
        if fitted.shape.model == Model::Oscillating {
            let kp = short((0.2 * fitted.shape.zeta).min(0.05) / fitted.gain.abs());
            text += &format!(
                "require kp >= {}  # a resonance would otherwise favour a negative gain\n",
                numeral(kp)
            );
        }
        text + "find optimum(maximize = ki)\n"
    }
}
