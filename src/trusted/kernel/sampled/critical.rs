//! The factors k at which D + k·N has a root on the unit circle, and the gain margins among them.

use super::arc::Arc;
use super::function::{Pair, Stretch};
use super::loop_gain::LoopGain;
use super::quotient::Quotient;
use super::tail::Tail;
use super::zeros::Zeros;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::{Checked, Failure, Value, Work};

pub(super) const UNCLEAR: Failure = Failure::Precision("the factor that puts a root on the unit circle");

pub(super) struct Critical<R> {
    pub(super) arc: Arc<R>,
    pub(super) factor: Interval<R>,
    pub(super) exact: Option<Number>,
}

impl<R: Real> Critical<R> {
    pub(super) fn value(&self, work: &Work) -> Value {
        match &self.exact {
            Some(exact) => Value::exactly(exact, work),
            None => Value::within(&self.factor),
        }
    }
}

/// The critical factors that were found.
pub(super) struct Criticals<R> {
    pub(super) listed: Vec<Critical<R>>,
    /// Where N may be 0 the factor has no enclosure, but its size is no less than this.
    pub(super) least_unlisted: R,
    pub(super) unlisted: usize,
}

impl<R: Real> Criticals<R> {
    /// Takes note of an arc on which D/N is real somewhere.
    fn add(&mut self, arc: Arc<R>, sides: &Pair<R>, work: &Work) {
        let [above, below] = sides.at(&arc, work);
        if above.squared_size().is_positive() {
            // k = −Re(D·conj N)/|N|²
            self.listed.push(Critical {
                arc,
                factor: -below.along(&above) / above.squared_size(),
                exact: None,
            });
            return;
        }
        self.unlisted += 1;
        let least = least_quotient(&below, &above);
        if least < self.least_unlisted {
            self.least_unlisted = least;
        }
    }
}

/// A lower bound on |a|/|b|.
fn least_quotient<R: Real>(a: &Complex<R>, b: &Complex<R>) -> R {
    let positive_divisor = b.size().high.add_up(&R::exactly(f64::MIN_POSITIVE));
    a.size().low.div_down(&positive_divisor)
}

/// Every critical factor. With `nearest_only`, some that are further from 1 than a listed positive one may be missing.
///
/// Proof: docs/theory/sampled.md#critical-factors.
pub(super) fn criticals<R: Real>(
    gain: &Quotient<R>,
    nearest_only: bool,
    work: &mut Work,
) -> Checked<Criticals<R>> {
    let mut found = Criticals { listed: Vec::new(), least_unlisted: R::exactly(f64::INFINITY), unlisted: 0 };
    if gain.numerator.rest.is_zero() {
        return Ok(found);
    }
    let sides = [&gain.numerator, &gain.denominator];
    let functions = sides.map(|side| side.function());
    let curves = Pair::turned_alike(functions.each_ref());

    // At z = 1 algebra gives the factor, and at z = −1 the quotient is real too.
    let at_one = gain.numerator.value_at_one();
    if let Some(exact) = (-gain.denominator.value_at_one()).over(&at_one) {
        found.listed.push(Critical {
            arc: Arc::all(work).start(),
            factor: work.number(&exact),
            exact: Some(exact),
        });
    }
    found.add(Arc::all(work).end(), &curves, work);

    // Between them, D/N is real where Im(N·conj D) = 0.
    let directions = Pair::turned_alike(sides.map(|side| side.direction()).each_ref());
    let imaginary = |stretch: &Stretch<R>, work: &mut Work| {
        let cross = |a: &Complex<R>, b: &Complex<R>| &a.im * &b.re - &a.re * &b.im;
        let [above, below] = directions.over(stretch, work)?;
        Ok(above.product(&below, cross))
    };
    let sizes = Pair::of_sizes(functions.each_ref());
    let mut tail = Tail::new(&functions[1], &functions[0]);
    let mut zeros = Zeros::new(&imaginary, [true, true], work);
    loop {
        let [down, up] = nearest(&found.listed);
        let matters = |arc: &Arc<R>, work: &mut Work| {
            if !nearest_only {
                return true;
            }
            if up.as_ref().is_some_and(|up| tail.holds(arc, &up.square().high, work)) {
                return false;
            }
            if up.is_none() && down.is_none() {
                return true;
            }
            let [above, below] = sizes.at(arc, work).map(|side| side.squared_size());
            let is_beyond_up = up.as_ref().is_some_and(|up| (&above * up.square()).is_below(&below));
            let is_beyond_down = down.as_ref().is_some_and(|down| below.is_below(&(&above * down.square())));
            !(is_beyond_up || is_beyond_down)
        };
        let Some(arc) = zeros.next(matters, work)? else { return Ok(found) };
        work.spend(found.listed.len())?;
        found.add(arc, &curves, work);
    }
}

/// The greatest of the factors that are plainly between 0 and 1, and the least of those plainly above 1.
fn nearest<R: Real>(listed: &[Critical<R>]) -> [Option<Interval<R>>; 2] {
    let one = Interval::whole(1);
    let factors = || listed.iter().map(|critical| critical.factor.clone());
    let down =
        factors().filter(|factor| factor.is_positive() && factor.is_below(&one)).reduce(|a, b| a.max(&b));
    let up = factors().filter(|factor| one.is_below(factor)).reduce(|a, b| a.min(&b));
    [down, up]
}

/// The gain margins of a stable loop: upward, and downward.
///
/// Proof: docs/theory/sampled.md#margins.
pub(crate) fn gain_margins<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<[Measurement; 2]> {
    let Criticals { listed, least_unlisted, .. } = criticals(&feedback.gain, true, work)?;
    let one = Interval::whole(1);
    let [_, up] = nearest(&listed);
    let reaches_an_unlisted = up.as_ref().map_or(least_unlisted.is_finite(), |up| least_unlisted < up.high);
    if reaches_an_unlisted || listed.iter().any(|critical| critical.factor.meets(&one)) {
        return Err(UNCLEAR);
    }
    // A factor that may or may not be positive leaves the lower margin between 0 and it.
    let mut down = Interval::whole(0);
    for critical in listed.iter().filter(|critical| critical.factor.is_below(&one)) {
        down = down.max(&critical.factor);
    }

    let measured = |margin: &Interval<R>| {
        let candidates: Vec<_> = listed.iter().filter(|critical| critical.factor.meets(margin)).collect();
        let angles = candidates.iter().map(|critical| critical.arc.angles(work)).reduce(|a, b| a.hull(&b));
        let frequency = angles.map(|angles| Value::within(&(angles / &feedback.period)));
        match candidates[..] {
            [only] => Measurement::at(only.value(work), frequency),
            [] | [_, _, ..] => Measurement::at(Value::within(margin), frequency),
        }
    };
    let lower = if down.is_positive() {
        measured(&down)
    } else if down.high.is_positive() {
        Measurement::at(Value::within(&down), None)
    } else {
        Measurement::at(Value::exactly(&Number::ZERO, work), None)
    };
    let upper = up.as_ref().map_or_else(|| Measurement::at(Value::infinite(1), None), measured);
    Ok([upper, lower])
}
