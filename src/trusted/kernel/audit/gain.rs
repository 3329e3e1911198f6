//! The gain margins of a stable loop: the nearest factors around 1 at which a root reaches the axis.

use super::critical::{Critical, Side, UNDECIDED, nearest};
use super::gain_tail::clear_beyond;
use super::measurement::Measurement;
use super::response::Response;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Part, Wave, zeros};
use crate::trusted::kernel::sets::{Family, unmoved_part};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::Transfer;

/// The first tail is where the longest delay has turned the phase by so many radians. That is most of
/// the way to the first crossing, and lags do the rest.
const FIRST_TAIL_PHASE: f64 = 2.7;
/// Below a pole on the axis the bound touches zero, which no precision decides. So many such tails are passed over.
const MOST_UNCLEAR_TAILS: usize = 10;
/// What doubling the tail costs, so that the search ends even if each try is free.
const DOUBLING_COST: usize = 1000;

pub(crate) struct GainMargins<R> {
    pub(crate) up: Measurement,
    pub(crate) down: Measurement,
    pub(crate) criticals: Vec<Critical<R>>,
}

/// Encloses both gain margins. This only searches for a tail: `Crossings::check` is the proof, for any tail.
///
/// Proof: docs/theory/margins.md#gain-margins.
pub(crate) fn gain_margins<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<GainMargins<R>> {
    let crossings = Crossings::<R>::new(gain, work)?;
    let mut tail = first_tail::<R>(&crossings.imaginary, work);
    let mut unclear = 0;
    loop {
        match crossings.check(&tail, work)? {
            Attempt::Proved(margins) => return Ok(*margins),
            Attempt::TailFails(Failure::Tail) => {}
            Attempt::TailFails(Failure::Precision(_)) if unclear < MOST_UNCLEAR_TAILS => unclear += 1,
            Attempt::TailFails(failure) => return Err(failure),
        }
        tail = tail.scaled(1);
        work.spend(DOUBLING_COST)?;
    }
}

/// Heuristic: where to start the search.
fn first_tail<R: Real>(imaginary: &Wave, work: &Work) -> R {
    let longest = Wave::longest_delay::<R>(imaginary.function(), work);
    let phase = work.real::<R>(FIRST_TAIL_PHASE);
    if longest.is_positive() { phase.div_down(&longest) } else { phase }
}

enum Attempt<R> {
    Proved(Box<GainMargins<R>>),
    /// A nearer factor was not ruled out beyond this tail.
    TailFails(Failure),
}

/// Where a loop gain N/D crosses the real axis.
struct Crossings<'a, R> {
    gain: &'a Transfer,
    numerator: Response<R>,
    denominator: Response<R>,
    /// Im(D·conj N), with N's mirror factor divided out. Where that factor vanishes so does N, and no k is critical.
    imaginary: Wave,
    /// Without a delay the crossings are finitely many, and all are found whatever the tail.
    is_delayed: bool,
}

impl<'a, R: Real> Crossings<'a, R> {
    fn new(gain: &'a Transfer, work: &Work) -> Checked<Self> {
        // D + k·N is a family only to borrow `multiplier`: conj N without its mirror factor. An odd factor is
        // imaginary on the axis, so dividing it out swaps the real and the imaginary part.
        let family = Family {
            base: gain.denominator.clone(),
            carrier: gain.numerator.clone(),
            shapes: Vec::new(),
            degree: 0,
        };
        let (multiplier, mirror) = family.multiplier();
        let moved = if mirror.degree() % 2 == 1 { Part::Imaginary } else { Part::Real };
        let imaginary = unmoved_part(&(&gain.denominator * multiplier), moved);

        let has_delay = |part: &Quasi| part.polynomial().is_none();
        let is_delayed =
            !gain.numerator.is_zero() && (has_delay(&gain.numerator) || has_delay(&gain.denominator));
        if is_delayed {
            require(!imaginary.is_zero(), "the loop gain is real at every frequency")?;
        }
        Ok(Self {
            gain,
            numerator: Response::new(&gain.numerator, work),
            denominator: Response::new(&gain.denominator, work),
            imaginary,
            is_delayed,
        })
    }

    /// Takes the nearest of the critical factors at infinity, at 0 and up to the tail, and proves that
    /// none beyond the tail is nearer.
    fn check(&self, tail: &R, work: &mut Work) -> Checked<Attempt<R>> {
        let mut criticals = Critical::<R>::at_infinity(self.gain, work)?;
        criticals.extend(Critical::at_zero(self.gain, work));

        // Where N may be 0 the factor has no enclosure, but its size |D|/|N| is no less than this.
        let mut least_unlisted = Interval::<R>::exactly(f64::INFINITY);
        let frequencies =
            if self.imaginary.is_zero() { Vec::new() } else { zeros(&self.imaginary, tail, work)?.list };
        for (frequency, _) in frequencies {
            work.spend(self.numerator.cost() + self.denominator.cost())?;
            let numerator = self.numerator.on_axis(&frequency);
            let denominator = self.denominator.on_axis(&frequency);
            if let Some(critical) = Critical::at_crossing(frequency, &numerator, &denominator) {
                criticals.push(critical);
                continue;
            }
            let positive_divisor = numerator.size().high.add_up(&R::exactly(f64::MIN_POSITIVE));
            let least_factor = denominator.size().low.div_down(&positive_divisor);
            least_unlisted = least_unlisted.min(&Interval::point(&least_factor));
        }

        let mut up = nearest(&criticals, Side::Above, work)?.unwrap_or_else(Measurement::unlimited);
        let mut down = lower_margin(&criticals, work)?;
        if self.is_delayed {
            let cleared = clear_beyond(self.gain, &self.imaginary, &mut down, &mut up, tail, work);
            if let Err(failure) = cleared {
                return Ok(Attempt::TailFails(failure));
            }
        }
        // An unlisted factor of at least the upper margin is nearest on neither side.
        if least_unlisted.low.to_float() < up.value.range.high {
            return Err(UNDECIDED);
        }
        Ok(Attempt::Proved(Box::new(GainMargins { up, down, criticals })))
    }
}

/// The nearest factor below 1, or 0 if no positive one is.
fn lower_margin<R: Real>(criticals: &[Critical<R>], work: &Work) -> Checked<Measurement> {
    let zero = Value::exactly(&Number::ZERO, work);
    Ok(match nearest(criticals, Side::Below, work)? {
        Some(lower) if lower.value.range.is_positive() => lower,
        // The factor may or may not be positive.
        Some(lower) if lower.value.range.high.is_positive() => {
            Measurement::at(Value::within(&lower.value.range.max(&zero.range)), None)
        }
        Some(_) | None => Measurement::at(zero, None),
    })
}
