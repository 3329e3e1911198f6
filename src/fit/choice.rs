//! Which model the data support.

use super::data::{Data, does_not_follow};
use super::estimate::Estimate;
use super::least_squares::Fitted;
use super::model::Model;
use super::noise::Noise;
use super::ranges::Range;
use crate::trusted::error::Error;

pub(super) struct Chosen {
    pub(super) fitted: Fitted,
    pub(super) noise: Noise,
    pub(super) ranges: Vec<Range>,
    /// Whether an integrator stands in for a lag that shows, but that the test is too short to measure.
    pub(super) hides_a_lag: bool,
}

/// The model that is asked for, or else the simplest that no other improves on.
pub(super) fn choose(data: &Data, asked: Option<Model>) -> Result<Chosen, Error> {
    let integrating = Estimate::new(Model::Integrating, data, None);
    let first_order = Estimate::new(Model::FirstOrder, data, None);
    let [two_lags, oscillating] = [Model::TwoLags, Model::Oscillating]
        .map(|model| Estimate::new(model, data, Some(&first_order.fitted.shape)));
    if ![&integrating, &first_order, &two_lags, &oscillating].iter().any(|it| it.responds(data)) {
        return Err(does_not_follow());
    }

    let has_a_lag = first_order.improves_on(&integrating, data);
    let simplest = if first_order.ranges.is_some() && has_a_lag { &first_order } else { &integrating };
    let mut supported = simplest.fitted.shape.model;
    let second_order = if oscillating.improves_on(&two_lags, data) { &oscillating } else { &two_lags };
    if second_order.ranges.is_some()
        && second_order.improves_on(simplest, data)
        && second_order.improves_on(&first_order, data)
    {
        supported = second_order.fitted.shape.model;
    }
    // A response that levels off within a few rows is no integrator's, though its lag cannot be measured.
    let is_too_fast =
        supported == Model::Integrating && has_a_lag && first_order.fitted.shape.lag < data.span() / 10.0;

    let model = asked.unwrap_or(if is_too_fast { Model::FirstOrder } else { supported });
    let Estimate { fitted, noise, ranges } = match model {
        Model::Integrating => integrating,
        Model::FirstOrder => first_order,
        Model::TwoLags => two_lags,
        Model::Oscillating => oscillating,
    };
    let Some(ranges) = ranges else {
        let help = if is_too_fast {
            "record faster: the response is over within a few rows".to_owned()
        } else if model == supported {
            "repeat the test with a larger step, and wait until the output has settled".to_owned()
        } else {
            format!("leave the choice of the model to pidcert, which takes {}", supported.name())
        };
        return Err(Error::new(format!(
            "the data cannot tell the parameters of the model {} apart",
            model.name()
        ))
        .with_help(help));
    };
    Ok(Chosen { fitted, noise, ranges, hides_a_lag: model == Model::Integrating && has_a_lag })
}
