//! The loop as its spec writes it. It is only shown: no rule reads it.

use std::sync::Arc;

use crate::trusted::algebra::{Number, Quasi};

/// The label of the block that a controller's form is multiplied by.
pub(crate) const FACTOR: &str = "factor";

#[derive(Clone, Debug, Default)]
pub(crate) struct Description {
    pub(crate) blocks: Vec<Block>,
    pub(crate) style: Style,
    /// The names and expressions of `--set`.
    pub(crate) set: Vec<(String, String)>,
    /// The name of the unit that frequencies are shown in, and its size in radians per unit of time.
    pub(crate) frequency_unit: Option<(&'static str, Number)>,
}

/// A transfer function of the loop, such as the plant.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) label: &'static str,
    /// The spec's own text, if that has names in it.
    pub(crate) with_names: Option<String>,
    pub(crate) above: Factored,
    pub(crate) below: Factored,
    pub(crate) domain: Domain,
    /// Whether it is a further factor of the block before it.
    pub(crate) is_continued: bool,
}

/// What a block is a function of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    S,
    /// Its polynomials are in z, and its delays count samples.
    Z,
    /// Of s, between a hold and a sampler of its own.
    Held,
}

/// scale·s^power·e^(−delay·s) times the factors.
#[derive(Clone, Debug)]
pub(crate) struct Factored {
    pub(crate) scale: Number,
    pub(crate) power: usize,
    pub(crate) delay: Number,
    pub(crate) factors: Vec<Arc<Quasi>>,
}

/// How the controller's settings are written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    /// `pb` in place of `kc`.
    pub(crate) has_band: bool,
    /// `repeats` in place of `ti`.
    pub(crate) has_repeats: bool,
    /// `alpha` in place of `n`.
    pub(crate) has_alpha: bool,
    pub(crate) units: Vec<WrittenUnit>,
}

#[derive(Clone, Debug)]
pub(crate) struct WrittenUnit {
    pub(crate) setting: String,
    /// Such as ` min` or `/min`.
    pub(crate) suffix: String,
    /// One such, in the spec's unit of time.
    pub(crate) size: Number,
}

impl Description {
    /// The same with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(mut self, values: &[(String, Number)]) -> Option<Self> {
        for side in self.blocks.iter_mut().flat_map(|block| [&mut block.above, &mut block.below]) {
            side.scale = side.scale.substituted(values)?;
            side.delay = side.delay.substituted(values)?;
            for factor in &mut side.factors {
                *factor = Arc::new(factor.substituted(values)?);
            }
        }
        Some(self)
    }
}
