//! Designs in words.

use super::margins::attached_unit;
use super::page::Page;
use crate::trusted::algebra::Rounding;
use crate::trusted::kernel::objective::{
    Margins, Mid, Optimum, Placement, Recommendation, Sensitivity, Tuning,
};
use crate::trusted::model::{Goal, MARGINS, Margin, Measure, Peak, RULES, Target};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::{safe_side, shown, shown_number, shown_towards, signed};
use crate::trusted::notation::formula::transfer;
use crate::trusted::statement::asked::Asked;

/// In the order of [`RULES`].
pub(crate) const RULE_NAMES: [&str; RULES.len()] =
    ["Z–N step", "Z–N ultimate", "Cohen–Coon", "IMC", "SIMC", "AMIGO"];
/// A multiple root is sensitive to its gains, so they get more digits than other values.
const IDEAL_GAIN_DIGITS: usize = 7;
/// With more, the table of tunings would not fit the page.
const TABLE_DIGITS: usize = 4;
/// Room for the label of a sensitivity's formula.
const LABEL_WIDTH: usize = 10;

/// A measure's heading in the table of tunings, if it has a column there.
fn column_heading(measure: Measure) -> Option<&'static str> {
    match measure {
        Measure::Margin(Margin::GainUp) => Some("gain m."),
        Measure::Margin(Margin::Phase) => Some("phase m."),
        Measure::Margin(Margin::Delay) => Some("delay m."),
        Measure::Peak(Peak::Sensitivity) => Some("peak S"),
        Measure::Margin(Margin::GainDown)
        | Measure::Peak(Peak::Complementary | Peak::Control | Peak::Load)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::DecayRate
        | Measure::Gain(_)
        | Measure::Step(_) => None,
    }
}

fn tuning_row(name: &str, tuning: &Tuning) -> Vec<String> {
    let (gains, audit) = match tuning {
        Ok(applied) => applied,
        Err(reason) => return vec![name.into(), format!("does not apply: {reason}")],
    };
    let mut row = vec![name.to_owned()];
    for (_, value) in gains.list() {
        row.push(signed(&value.to_string()));
    }
    match audit {
        Ok(margins) => row.extend(margin_cells(margins)),
        Err(_) => row.push("NOT STABLE".into()),
    }
    row
}

/// kc = kp, ti = kp/ki and td = kd/kp.
fn ideal_row(name: &str, tuning: &Tuning) -> Option<Vec<String>> {
    let (gains, _) = tuning.as_ref().ok()?;
    let kp = gains.kp.as_ref()?.number();
    let ti = kp.over(&gains.ki.as_ref()?.number())?;
    let td = gains.kd.as_ref()?.number().over(&kp)?;
    let mut row = vec![name.to_owned()];
    row.extend([kp, ti, td].iter().map(|setting| shown_number(setting, TABLE_DIGITS)));
    Some(row)
}

fn margin_cells(margins: &Margins) -> Vec<String> {
    let mut cells = Vec::new();
    for (measure, measured) in MARGINS.into_iter().zip(&margins.measures) {
        if column_heading(measure).is_some() {
            let digits = shown_towards(&measured.value, TABLE_DIGITS, safe_side(measure));
            cells.push(digits + attached_unit(measure));
        }
    }
    cells
}

impl Page<'_> {
    fn recommendation(&mut self, found: &Recommendation) {
        self.recommended(&found.gains);
        let rate = self.measure(Measure::DecayRate, &found.decay_rate);
        let mut note = format!("These digits give a decay rate of {rate}.");
        if let Some(rate) = &found.with_four_digits {
            let rate = self.towards(rate, Rounding::Down);
            note += &format!(" Cut to four digits they give {rate}, so type them in full.");
        }
        self.note(&note);
    }

    pub(super) fn placement(&mut self, found: &Placement, goal: &Goal) {
        let Asked::Placement { decay, frequency } = Asked::by(goal) else { return };
        let pair = format!("{} ± {}j", shown_number(&-decay, 6), shown_number(frequency, 6));
        let is_possible = found.recommended.is_some();
        let summary = if is_possible {
            format!("{pair} can be the rightmost roots")
        } else {
            format!("no gains make {pair} the rightmost roots")
        };
        self.headline("placement", &summary);

        let [kp, ki] = found.gains.each_ref().map(|gain| self.value(gain));
        let note = match &found.along_kd {
            None if is_possible => format!("They are for kp = {kp} and ki = {ki}."),
            None => {
                format!("Only kp = {kp} and ki = {ki} put roots there, and then others lie further right.")
            }
            Some((slopes, spans)) => {
                let [kp_slope, ki_slope] = slopes.each_ref().map(|slope| self.value(slope));
                let kd = self.spans("kd", spans);
                format!(
                    "Roots lie there for kp = {kp} + {kp_slope}·kd and ki = {ki} + {ki_slope}·kd. \
                     All others are further left for {kd}."
                )
            }
        };
        self.note(&note);
        if let Some(recommended) = &found.recommended {
            self.recommendation(recommended);
        }
    }

    pub(super) fn mid(&mut self, found: Option<&Mid>) {
        let Some(found) = found else {
            return self.headline("mid", "no gains make a negative root of that multiplicity the rightmost");
        };
        let multiplicity = found.gains.len() + 1;
        let root = self.value(&found.root);
        self.headline("mid", &format!("a root of multiplicity {multiplicity} at {root} is the rightmost"));

        let mut gains = Vec::new();
        for (gain, value) in &found.gains {
            gains.push(format!("{} {}", gain.name(), shown(value, IDEAL_GAIN_DIGITS)));
        }
        let delay_limit = self.time(&found.delay_limit, Rounding::Down);
        self.table(&[
            vec!["ideal gains".into(), gains.join(", ")],
            vec!["delay limit".into(), format!("they stay stable as the delay grows to {delay_limit}")],
        ]);
        self.recommendation(&found.recommended);

        // An error ε splits a root of multiplicity m by about ε^(1/m), and m is 2, 3 or 4.
        let order = ["square", "cube", "fourth"][multiplicity - 2];
        self.note(&format!(
            "The design is fragile: an error in a gain or in the plant moves the roots by about its {order} root."
        ));
    }

    pub(super) fn sensitivity(&mut self, found: &Sensitivity, goal: &Goal) {
        let Asked::Sensitivity { to } = Asked::by(goal) else { return };
        self.headline("sensitivity", &format!("of the closed loop to {to}"));
        self.labelled("formula", LABEL_WIDTH, &transfer(&found.function, Notation::Pretty));
        let peak = self.towards(&found.peak.value, Rounding::Up);
        let place = self.details(Measure::Peak(Peak::Sensitivity), &found.peak);
        self.table(&[
            // The space lines the table up with the formula.
            vec!["static ".into(), self.value(&found.at_zero)],
            vec!["peak".into(), format!("{peak} {place}")],
        ]);
    }

    pub(super) fn tunings(&mut self, tunings: &[Tuning]) {
        self.headline("tunings", "each verdict and margin is proved for the digits shown");
        let mut rows = Vec::new();
        if tunings.iter().any(Result::is_ok) {
            let mut headings = vec!["rule", "kp", "ki", "kd"];
            headings.extend(MARGINS.into_iter().filter_map(column_heading));
            rows.push(headings.into_iter().map(String::from).collect());
        }
        for (name, tuning) in RULE_NAMES.into_iter().zip(tunings) {
            rows.push(tuning_row(name, tuning));
        }
        self.table(&rows);

        let mut ideal = vec![["ideal form", "kc", "ti", "td"].map(String::from).to_vec()];
        ideal
            .extend(RULE_NAMES.into_iter().zip(tunings).filter_map(|(name, tuning)| ideal_row(name, tuning)));
        if ideal.len() > 1 {
            self.blank();
            self.table(&ideal);
            self.note("These are the same gains, rounded.");
        }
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
        let Asked::Optimum { maximize, target, is_weighted } = Asked::by(goal) else { return };
        let value = match self.proved_value(found, target) {
            Some(value) => value,
            None => format!("{} {for_value}", target.name().replace('_', " ")),
        };
        let beyond = if maximize { "more" } else { "less" };
        let bound = match &found.bound {
            Some(bound) => {
                signed(&format!("no gain that meets the requirements gives {beyond} than {bound}"))
            }
            None => for_bound.to_owned(),
        };
        let weighted = if is_weighted { "weighted " } else { "" };
        self.headline("optimum", &format!("{weighted}{value}; {bound}"));
    }

    /// The optimized measure with its label, unless it is only estimated.
    fn proved_value(&self, found: &Optimum, target: Target) -> Option<String> {
        match target {
            Target::Measure(measure) => {
                let value = found.value.as_ref().ok()?;
                Some(format!("{} {}", measure.label(), self.measure(measure, value)))
            }
            Target::Step(_) | Target::Iae => None,
        }
    }
}
