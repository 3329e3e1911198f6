//! The zeros of a real function of the angle, from 0 to π.

use super::arc::{Arc, Local};
use super::function::Stretch;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Work};

const UNCLEAR: &str = "where a curve crosses a line, as it may just touch it";
/// Newton's method doubles the bits with each step.
const MOST_NEWTON_STEPS: usize = 60;
/// Choosing: a zero is enclosed to this share of the tolerance, which leaves room for what is computed from it.
const SHARE_OF_TOLERANCE: f64 = 1e-6;

/// Encloses a function that is even or odd about 0, and about π too.
pub(super) type Enclose<'a, R> = &'a dyn Fn(&Stretch<R>, &mut Work) -> Checked<Local<Interval<R>>>;

/// The zeros in ascending order, each of them simple.
pub(super) struct Zeros<'a, R> {
    enclose: Enclose<'a, R>,
    /// Whether algebra shows a zero at 0, and at π. Those are not listed.
    vanishes_at: [bool; 2],
    pending: Vec<Arc<R>>,
}

impl<'a, R: Real> Zeros<'a, R> {
    pub(super) fn new(enclose: Enclose<'a, R>, vanishes_at: [bool; 2], work: &Work) -> Self {
        Self { enclose, vanishes_at, pending: Arc::first_cover(work) }
    }

    fn over(&self, arc: &Arc<R>, work: &mut Work) -> Checked<Local<Interval<R>>> {
        let stretch = Stretch::on_unit_circle(arc, work);
        Ok((self.enclose)(&stretch, work)?.narrowed(&stretch.step))
    }

    /// The next zero, but for those on arcs that do not matter.
    ///
    /// Proof: docs/theory/sampled.md#zeros.
    pub(super) fn next(
        &mut self,
        mut matters: impl FnMut(&Arc<R>, &mut Work) -> bool,
        work: &mut Work,
    ) -> Checked<Option<Arc<R>>> {
        while let Some(arc) = self.pending.pop() {
            if !matters(&arc, work) {
                continue;
            }
            let local = self.over(&arc, work)?;
            let [is_signed, is_monotone, is_bent] =
                local.over.each_ref().map(|range| range.abs().is_positive());
            let has_a_known_zero = (self.vanishes_at[0] && arc.starts_at_zero())
                || (self.vanishes_at[1] && arc.ends_at_half_a_turn());
            // A function that is bent at an end is even there, so it is monotone from that end on.
            if is_signed || (has_a_known_zero && (is_monotone || is_bent)) {
                continue;
            }
            if is_monotone {
                // Any zero lies in Newton's interval, and there is one if the arc holds all of that.
                let newton = newton_step(&arc, &local.centre[0], &local.over[1], work);
                if !newton.meets(&arc.0) {
                    continue;
                }
                if arc.0.low < newton.low && newton.high < arc.0.high {
                    return self.refined(arc, local, work).map(Some);
                }
                let at_start = self.over(&arc.start(), work)?.centre[0].clone();
                let at_end = self.over(&arc.end(), work)?.centre[0].clone();
                let product = at_start.sign().zip(at_end.sign()).map(|(start, end)| start * end);
                if product == Some(1) {
                    continue;
                }
                if product == Some(-1) {
                    return self.refined(arc, local, work).map(Some);
                }
            }
            self.pending.extend(arc.halves(UNCLEAR, work)?);
        }
        Ok(None)
    }

    /// A shorter arc that holds the one zero of this one, by the interval Newton method.
    fn refined(&self, mut arc: Arc<R>, mut local: Local<Interval<R>>, work: &mut Work) -> Checked<Arc<R>> {
        let mut slopes = local.over[1].clone();
        for _ in 0..MOST_NEWTON_STEPS {
            slopes = slopes.narrowed(&local.over[1]);
            let newton = newton_step(&arc, &local.centre[0], &slopes, work);
            let shorter = arc.0.narrowed(&newton);
            let has_stalled = shorter.width() >= arc.0.width();
            let goal = shorter.low.mul_down(&R::exactly(SHARE_OF_TOLERANCE * work.tolerance));
            arc = Arc(shorter);
            if has_stalled
                || arc.0.width() <= goal
                || arc.0.width() <= arc.0.low.scaled(10 - work.bits as i32)
            {
                break;
            }
            local = self.over(&arc, work)?;
        }
        Ok(arc)
    }
}

/// c − f(c)/f′ for the arc's middle c, in half turns.
fn newton_step<R: Real>(arc: &Arc<R>, value: &Interval<R>, slopes: &Interval<R>, work: &Work) -> Interval<R> {
    arc.middle().0 - value / (slopes * R::pi(work.bits))
}
