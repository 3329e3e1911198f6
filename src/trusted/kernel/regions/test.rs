//! The reasons for which all unknowns in a cell can fail.

use serde::{Deserialize, Serialize};

use super::expansion::Expansion;
use crate::trusted::algebra::{Decimal, Recipe};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::Failure;
use crate::trusted::kernel::boxes::{Shortfall, is_defined};
use crate::trusted::model::Channel;

type Double = Interval<f64>;

pub(super) const UNSUITED: Failure = Failure::Hypothesis("a reason does not suit its requirement");
/// Roughly the operations in a rule for one loop on one cell,
const ENCLOSED_COST: usize = 30_000;
/// and in enclosing a gain.
const GAIN_COST: usize = 200;

/// A reason as a proof gives it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Reason {
    /// Its place among the proof's plants. Without one it is the nominal plant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) plant: Option<usize>,
    /// The place of the demand that is broken. Without one the loop is not stable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) demand: Option<usize>,
    /// For a margin or a decay rate: a change within its bound that the loop does not survive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) change: Option<Decimal>,
}

/// A reason, made ready for the cells of one chart.
pub(crate) enum Test {
    Unstable(Unstable),
    /// The first function is larger than the second at a point.
    Exceeds {
        expansion: Expansion,
        place: Place,
    },
    /// By how much a gain meets its bound, which must be negative.
    Gain(Recipe<f64>),
    /// A rule for one loop puts the measure on the wrong side, with each number enclosed over the cell.
    Enclosed {
        channel: EnclosedChannel,
        claim: Shortfall,
        must_be_safe: bool,
    },
}

type EnclosedChannel = Box<dyn Fn(&[Double]) -> Channel + Sync>;

/// The claim that f = D + turn·N is not stable.
pub(crate) struct Unstable {
    /// Of D and N.
    pub(crate) expansion: Expansion,
    pub(crate) turn: Complex<f64>,
    /// No delay is longer.
    pub(crate) longest_delay: f64,
    /// f(0) times a positive number, if the turn is 1.
    pub(crate) at_zero: Option<Recipe<f64>>,
}

/// Where a point may lie.
#[derive(Clone)]
pub(crate) enum Place {
    /// On the axis or right of it.
    Right,
    /// On the axis, at one of these frequencies.
    Axis(Double),
}

impl Test {
    pub(super) fn cost(&self) -> usize {
        match self {
            Test::Unstable(Unstable { expansion, .. }) | Test::Exceeds { expansion, .. } => expansion.cost(),
            Test::Gain(_) => GAIN_COST,
            Test::Enclosed { .. } => ENCLOSED_COST,
        }
    }

    /// True only if all unknowns in the cell fail. The point is where to look.
    ///
    /// Proof: docs/theory/regions.md#reasons.
    pub(crate) fn rules_out(&self, cell: &[Double], [re, im]: [f64; 2]) -> bool {
        let point = Complex::new(Interval::exactly(re), Interval::exactly(im));
        match self {
            Test::Unstable(claim) => re > 0.0 && claim.holds(cell, &point),
            Test::Exceeds { expansion, place } => {
                let is_allowed = match place {
                    Place::Right => re >= 0.0,
                    Place::Axis(band) => re == 0.0 && band.low <= im && im <= band.high,
                };
                let Some(weights) = expansion.weights_over(cell) else { return false };
                let (first, second): (Vec<_>, Vec<_>) =
                    expansion.at(&point).into_iter().map(|[first, second]| (first, second)).unzip();
                is_allowed && weights.first_is_larger(&first, &second)
            }
            Test::Gain(room) => is_defined(room, cell) && room.at(cell).is_negative(),
            Test::Enclosed { channel, claim, must_be_safe: true } => claim.holds(&channel(cell), &[]),
            Test::Enclosed { channel, claim, must_be_safe: false } => claim.is_exceeded(&channel(cell)),
        }
    }
}

impl Unstable {
    /// For a point right of the axis.
    ///
    /// Proof: docs/theory/regions.md#a-point-that-shows-instability.
    fn holds(&self, cell: &[Double], point: &Complex<f64>) -> bool {
        let Some(weights) = self.expansion.weights_over(cell) else { return false };
        let values_at = |s: &Complex<f64>| -> Vec<Complex<f64>> {
            self.expansion.at(s).into_iter().map(|[fixed, turned]| fixed + turned * &self.turn).collect()
        };
        let values = values_at(point);

        // f has a real root from 0 to the point.
        if let Some(at_zero) = &self.at_zero
            && point.im.is_zero()
            && let Some(sign) =
                weights.sum(&values.iter().map(|value| value.re.clone()).collect::<Vec<_>>()).sign()
            && is_defined(at_zero, cell)
            && at_zero.at(cell).signed(sign).high <= 0.0
        {
            return true;
        }

        // |f(s′)|·e^(−L·Re(s − s′)/2) > |f(s)|, where s′ is the mirror image of s in the axis, or its foot on it.
        // The first is the sharper, but sees no root whose image is a root too.
        for image in [-&point.re, Interval::whole(0)] {
            let half_way = (&point.re - &image) / Interval::whole(2);
            let decay = (-(half_way * Interval::exactly(self.longest_delay))).exp();
            let at_the_image = values_at(&Complex::new(image, point.im.clone()));
            let mirrored: Vec<_> = at_the_image.iter().map(|value| value.scaled(&decay)).collect();
            if weights.first_is_larger(&mirrored, &values) {
                return true;
            }
        }
        false
    }
}
