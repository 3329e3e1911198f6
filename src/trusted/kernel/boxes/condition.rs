//! What must hold on one cell of plants and frequencies.

use super::jet::Jet;
use super::sweep::{Cut, Verdict};
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::{Checked, require};

/// A claim about the jets of one or two functions.
pub(crate) enum Condition {
    /// The one function is not zero.
    NotZero,
    /// |A| < bound·|share·A + B|, for the two functions A and B.
    PeakBelow { bound: Interval<f64>, share: Interval<f64> },
    /// The two functions, D and N, are never equal in size.
    NoCrossover,
    /// Wherever D and N are equal in size, Re(N/D) > −cosine.
    PhaseMargin { cosine: Interval<f64> },
}

impl Condition {
    /// |A| < bound·|A + B|.
    pub(crate) fn peak_below(bound: &Number) -> Checked<Self> {
        Self::peak_sharing(bound, &Number::ONE)
    }

    pub(super) fn peak_sharing(bound: &Number, share: &Number) -> Checked<Self> {
        let bound = enclose_f64(bound);
        require(bound.is_positive(), "a peak's bound is not positive")?;
        Ok(Condition::PeakBelow { bound, share: enclose_f64(share) })
    }

    /// Past 180°, the claim is that there is no crossover.
    pub(crate) fn phase_margin_above(degrees: &Number) -> Self {
        let half_turns = enclose_f64(degrees).max(&Interval::whole(0)) / Interval::whole(180);
        if half_turns.high < 1.0 {
            let (_, cosine) = (half_turns * f64::pi(0)).sin_cos();
            Condition::PhaseMargin { cosine }
        } else {
            Condition::NoCrossover
        }
    }

    /// It passes only if the claim holds throughout the cell of the jets.
    ///
    /// Proof: docs/theory/boxes.md#stability for `NotZero`, and docs/theory/boxes.md#requirements for the rest.
    pub(crate) fn test(&self, jets: &[Jet]) -> Verdict {
        match self {
            Condition::NotZero => not_zero(&jets[0]),
            Condition::PeakBelow { bound, share } => peak_below(&jets[0], &jets[1], bound, share),
            Condition::NoCrossover => no_crossover(&jets[0], &jets[1]),
            Condition::PhaseMargin { cosine } => phase_margin(&jets[0], &jets[1], cosine),
        }
    }
}

fn east() -> Complex<f64> {
    Complex::whole(1)
}

fn west() -> Complex<f64> {
    Complex::whole(-1)
}

fn north() -> Complex<f64> {
    Complex::new(Interval::whole(0), Interval::whole(1))
}

/// Heuristic: cut where the function that was tested varies most.
fn cut_steepest(tested: &Jet) -> Verdict {
    let spread = |axis: &usize| tested.slopes[*axis].squared_size().high;
    let steepest = (0..tested.slopes.len()).max_by(|a, b| spread(a).total_cmp(&spread(b)));
    Verdict::Open(steepest.map_or(Cut::GiveUp, Cut::Along))
}

fn not_zero(function: &Jet) -> Verdict {
    if function.directions().any(|direction| function.leans(&direction)) {
        return Verdict::Passes;
    }
    cut_steepest(function)
}

fn peak_below(a: &Jet, b: &Jet, bound: &Interval<f64>, share: &Interval<f64>) -> Verdict {
    // room = M²·|kA + B|² − |A|² = (M²k² − 1)·|A|² + M²·Re((2kA + B)·conj B), so that what the two sides
    // share cancels before it is enclosed.
    let square = bound.square();
    let own = a.along(a).scaled(&(&square * share.square() - Interval::whole(1)));
    let rest = a.scaled(&(share + share)).plus(&east(), b).along(b);
    let room = own.plus(&east().scaled(&square), &rest);
    if room.centre.re.is_negative() {
        return Verdict::Open(Cut::GiveUp);
    }
    if room.leans(&east()) || is_below_by_components(a, b, bound, share) {
        return Verdict::Passes;
    }
    cut_steepest(&room)
}

/// E = |D|² − |N|².
fn excess(denominator: &Jet, numerator: &Jet) -> Jet {
    denominator.along(denominator).plus(&west(), &numerator.along(numerator))
}

fn no_crossover(denominator: &Jet, numerator: &Jet) -> Verdict {
    let excess = excess(denominator, numerator);
    if excess.leans(&east()) || excess.leans(&west()) {
        return Verdict::Passes;
    }
    cut_steepest(&excess)
}

fn phase_margin(denominator: &Jet, numerator: &Jet, cosine: &Interval<f64>) -> Verdict {
    // R = Re(D·conj N) + |D|²·cosine must be positive wherever E = 0.
    let room = denominator.along(numerator).plus(&east().scaled(cosine), &denominator.along(denominator));

    // So E + jR must avoid the ray that runs down from 0, as it does if it leans sideways or upward.
    let both = excess(denominator, numerator).plus(&north(), &room);
    let upward = both.directions().filter(|direction| direction.im.is_positive());
    if [east(), west(), north()].into_iter().chain(upward).any(|direction| both.leans(&direction)) {
        return Verdict::Passes;
    }
    cut_steepest(&both)
}

/// Encloses the number of size 1 that turns this point onto the positive axis.
fn turn_back(point: &Complex<f64>) -> Complex<f64> {
    point.conjugate().scaled(&(Interval::whole(1) / point.size()))
}

/// Whether |A| < M·|kA + B| throughout, by their components along their values at the centre.
///
/// For turns u and v, |kA + B| ≥ Re(u·(kA + B)), and |A| ≤ x + y²/(2x) where v·A = x + jy and x > 0.
/// The part of that which is linear is one jet, in which the slopes of A largely cancel.
///
/// Proof: docs/theory/boxes.md#peaks-by-components.
fn is_below_by_components(a: &Jet, b: &Jet, bound: &Interval<f64>, share: &Interval<f64>) -> bool {
    let m_u = turn_back(&(a.centre.scaled(share) + &b.centre).centre()).scaled(bound);
    let m_u_k = m_u.scaled(share);
    let v = turn_back(&a.centre.centre());
    let turned = a.times(&v).range();
    if !turned.re.is_positive() {
        // |A| < Re(M·u·(kA + B)).
        let least = a.times(&m_u_k).plus(&m_u, b).range().re;
        return turned.size().is_below(&least);
    }

    // Re((M·u·k − v)·A + M·u·B) − y²/(2x) > 0.
    let mut room = a.times(&(&m_u_k - &v)).plus(&m_u, b);
    let bend = turned.im.square() / (turned.re * Interval::whole(2));
    room.centre.re = &room.centre.re - bend;
    room.leans(&east())
}
