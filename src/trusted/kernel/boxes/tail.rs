//! Bounds that hold at every high frequency, for every plant of a box.

use super::enclosure::ResponseEnclosure;
use super::space::Space;
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::axis::Dominance;

/// Leading terms that leave less than this share of room are close.
const CLOSE: f64 = 0.1;

/// The claim that the first function's undelayed term outweighs its other terms and those of the second.
pub(super) struct Outweighs {
    principal: ResponseEnclosure,
    rest_of_first: ResponseEnclosure,
    second: ResponseEnclosure,
    /// Whether the leading coefficient may reach zero, as a lag does, if the next one can take its place.
    may_vanish: bool,
}

impl Outweighs {
    pub(super) fn new(first: &Quasi, second: &Quasi, space: &Space) -> Self {
        let principal = Quasi::from(first.part(&Number::ZERO));
        // The last two names of a piece run over a trapezoid, and both occur twice in a gain. A plain enclosure would
        // reach beyond the edge on which a bound at infinite frequency binds.
        let count = space.names.len();
        let axes = if space.is_a_piece && count >= 2 { vec![count - 2, count - 1] } else { Vec::new() };
        let enclosure = |function: &Quasi| ResponseEnclosure::sharp_along(function, &space.names, &axes);
        Self {
            principal: enclosure(&principal),
            rest_of_first: enclosure(&(first - &principal)),
            second: enclosure(second),
            may_vanish: true,
        }
    }

    pub(super) fn vanishing(self, may_vanish: bool) -> Self {
        Self { may_vanish, ..self }
    }

    /// Whether it holds from a frequency on for every plant of the cell, with leading terms to match.
    ///
    /// Proof: docs/theory/boxes.md#tails.
    pub(super) fn holds(&self, cell: &[Interval<f64>], from: f64) -> bool {
        let Response(undelayed) = self.principal.over(cell);
        let Some((_, principal)) = undelayed.first() else { return false };
        let Response(rest_of_first) = self.rest_of_first.over(cell);
        let Response(second) = self.second.over(cell);
        let others = || rest_of_first.iter().chain(&second).map(|(_, poly)| poly);

        // No other term has a higher degree, and at that degree |F₀| − Σ |others| > 0.
        let mut degree = principal.degree();
        if self.may_vanish && next_can_lead(principal) {
            degree -= 1;
        }
        if others().any(|other| other.degree() > degree) {
            return false;
        }
        let mut excess = principal.coefficient(degree).abs();
        for other in others() {
            excess = excess - other.coefficient(degree).abs();
        }
        if !excess.is_positive() {
            return false;
        }

        // Enough for some dozens of steps of Descartes' rule. A cell that needs more is better cut.
        let budget = 100 * (principal.degree() as u64 + 5).pow(2);
        let dominance = Dominance::new(principal, others()).at_its_weakest();
        let holds = |sharp_at: f64| {
            dominance.beyond_sharp_at(&from, &sharp_at, &mut Work::rough(1.0, budget)).is_ok()
        };

        // Where the leading terms leave little room, the bound must be sharp further up.
        let is_close = excess.low < CLOSE * principal.coefficient(degree).abs().low;
        holds(from) || (is_close && (holds(4.0 * from) || holds(16.0 * from)))
    }
}

/// Whether the leading coefficient c may be zero, but never opposes the sign of the next, a.
/// Then |c·s + a| ≥ |a| right of the axis.
fn next_can_lead(poly: &Poly<Interval<f64>>) -> bool {
    let lead = poly.lead();
    if poly.degree() == 0 || lead.sign().is_some() {
        return false;
    }
    let Some(sign) = poly.coefficient(poly.degree() - 1).sign() else { return false };
    lead.signed(sign).low >= 0.0
}
