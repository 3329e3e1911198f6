//! The four models, and their exact responses to an input that is held between its moves.

use super::data::Data;
use crate::trusted::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// K·e^(−Ls)/s
    Integrating,
    /// K·e^(−Ls)/(T·s + 1)
    FirstOrder,
    /// K·e^(−Ls)/((T1·s + 1)(T2·s + 1))
    TwoLags,
    /// K·e^(−Ls)/(T²s² + 2·zeta·T·s + 1)
    Oscillating,
}

impl Model {
    const ALL: [Model; 4] = [Model::FirstOrder, Model::TwoLags, Model::Oscillating, Model::Integrating];

    pub(crate) fn named(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|model| model.name() == name.to_lowercase().replace('-', "_"));
        known.ok_or_else(|| {
            Error::new(format!("there is no model named {name:.40}"))
                .with_help(format!("the models are {}", Self::ALL.map(Model::name).join(", ")))
        })
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Model::Integrating => "integrating",
            Model::FirstOrder => "first_order",
            Model::TwoLags => "two_lags",
            Model::Oscillating => "oscillating",
        }
    }

    pub(super) fn order(self) -> usize {
        match self {
            Model::Integrating => 0,
            Model::FirstOrder => 1,
            Model::TwoLags | Model::Oscillating => 2,
        }
    }
}

/// A model with its times. Two lags are a second-order plant with T² = T1·T2 and 2·zeta·T = T1 + T2.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) model: Model,
    pub(super) lag: f64,
    pub(super) zeta: f64,
    pub(super) delay: f64,
}

/// T1 and T2, for a zeta that is taken to be at least 1.
pub(super) fn two_lags(lag: f64, zeta: f64) -> [f64; 2] {
    let zeta = zeta.max(1.0);
    let ratio = zeta + (zeta * zeta - 1.0).sqrt();
    [lag * ratio, lag / ratio]
}

impl Shape {
    /// The time constant of the slowest decay.
    pub(super) fn slowest(&self) -> f64 {
        match self.model {
            Model::Integrating => 0.0,
            Model::FirstOrder => self.lag,
            Model::TwoLags | Model::Oscillating => two_lags(self.lag, self.zeta)[0] / self.zeta.min(1.0),
        }
    }

    /// What a time makes of the output's distance from the input, and of its rate times T.
    fn transition(&self, time: f64) -> [[f64; 2]; 2] {
        let time = time / self.lag;
        if self.model == Model::FirstOrder {
            return [[libm::exp(-time), 0.0], [0.0, 0.0]];
        }
        // e^(At) = even·I + odd·(A + zeta·I), for A = [0 1; −1 −2·zeta].
        let zeta = self.zeta;
        let root = (zeta * zeta - 1.0).abs().sqrt().max(1e-9);
        let (even, odd) = if zeta < 1.0 {
            let (sin, cos) = libm::sincos(root * time);
            let decay = libm::exp(-zeta * time);
            (decay * cos, decay * sin / root)
        } else {
            let slow = libm::exp(-time / (zeta + root));
            let gone = -libm::expm1(-2.0 * root * time);
            (slow * (1.0 - gone / 2.0), slow * gone / (2.0 * root))
        };
        [[even + odd * zeta, odd], [-odd, even - odd * zeta]]
    }

    /// The output at each reading, for a gain of 1 and a plant that starts at rest.
    pub(super) fn response(&self, data: &Data) -> Vec<f64> {
        let mut plant = Plant {
            shape: self,
            now: data.moves[0].time + self.delay,
            input: 0.0,
            state: [0.0; 2],
            last: (0.0, [[1.0, 0.0], [0.0, 1.0]]),
        };
        let mut moves = data.moves.iter().peekable();
        let mut outputs = Vec::with_capacity(data.times.len());
        for time in &data.times {
            while let Some(arrived) = moves.next_if(|it| it.time + self.delay <= *time) {
                plant.advance_to(arrived.time + self.delay);
                plant.input = arrived.level;
            }
            plant.advance_to(*time);
            outputs.push(plant.state[0]);
        }
        outputs
    }
}

struct Plant<'a> {
    shape: &'a Shape,
    now: f64,
    input: f64,
    /// The output, and its rate times T.
    state: [f64; 2],
    /// The last step and its transition, since most rows are evenly spaced.
    last: (f64, [[f64; 2]; 2]),
}

impl Plant<'_> {
    fn advance_to(&mut self, time: f64) {
        let step = time - self.now;
        if step <= 0.0 {
            return;
        }
        self.now = time;
        if self.shape.model == Model::Integrating {
            self.state[0] += self.input * step;
            return;
        }
        if (step - self.last.0).abs() > 1e-10 * step {
            self.last = (step, self.shape.transition(step));
        }
        let distance = self.state[0] - self.input;
        let [distance, rate] = self.last.1.map(|row| row[0] * distance + row[1] * self.state[1]);
        self.state = [self.input + distance, rate];
    }
}
