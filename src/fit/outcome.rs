//! A finished fit, and its JSON.

use serde_json::{Map, Value, json};

use super::choice::{Chosen, choose};
use super::data::Data;
use super::doubts::doubts;
use super::model::Model;
use crate::numeric::simulate::rounded;
use crate::report::json::laid_out;
use crate::table::Trend;
use crate::trusted::error::{Error, harmless};
use crate::trusted::statement::facts::FORMAT;

pub(crate) struct Fit {
    pub(super) data: Data,
    pub(super) chosen: Chosen,
    pub(super) time_unit: Option<&'static str>,
    /// Those of the time, the input and the output.
    pub(super) titles: [String; 3],
    pub(crate) warnings: Vec<String>,
}

impl Fit {
    /// Without a model, the simplest that the data support.
    pub(crate) fn new(trend: Trend, model: Option<Model>) -> Result<Self, Error> {
        let data = Data::new(&trend.readings)?;
        let chosen = choose(&data, model)?;
        let mut warnings = Vec::from_iter(trend.skipped.as_deref().map(harmless));
        warnings.extend(doubts(&chosen, &data, trend.time_unit));
        Ok(Self { data, chosen, time_unit: trend.time_unit, titles: trend.titles, warnings })
    }

    pub(crate) fn to_json(&self) -> String {
        let mut parameters = Map::new();
        for range in &self.chosen.ranges {
            parameters
                .insert(range.name.into(), json!({"value": range.value, "from": range.from, "to": range.to}));
        }
        let [time, input, output] = &self.titles;
        let warnings: Vec<Value> = self.warnings.iter().map(|message| json!({"message": message})).collect();
        laid_out(&json!({
            "format": FORMAT,
            "verdict": "estimated",
            "model": self.chosen.fitted.shape.model.name(),
            "time_unit": self.time_unit,
            "rms": rounded(self.chosen.fitted.rms()),
            "parameters": parameters,
            "columns": {"time": time, "input": input, "output": output},
            "warnings": warnings,
        }))
    }
}
