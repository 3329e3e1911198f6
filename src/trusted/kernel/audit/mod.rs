//! The measures of one tuning.

mod coincidence;
mod critical;
mod decay;
mod delays;
mod disc;
mod gain;
mod gain_tail;
mod margin;
mod measurement;
mod peak;
mod phase;
mod response;
mod roots;
mod shift;
mod speed;

pub(crate) use decay::{decay_meets, decay_rate, infinite_decay};
pub(crate) use delays::stable_delays;
pub(crate) use disc::{Disc, rouche};
pub(crate) use gain::gain_margins;
pub(crate) use margin::margin;
pub(crate) use measurement::Measurement;
pub(crate) use peak::{PeakProof, limit, peak, reached, size_at, stays_below};
pub(crate) use phase::{
    Crossover, crossovers, delay_margin, least_extra_delay, phase_margin, phase_margin_is,
};
pub(crate) use response::Response;
pub(crate) use roots::{Root, RootsProof, roots};
pub(crate) use shift::shifted;
pub(crate) use speed::{frequency, is_faster, is_slower, three_decibels_down};
