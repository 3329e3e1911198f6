//! Critical factors on the loop gain: those k for which D + k·N has a root on the axis, or a chain that reaches it.

use super::measurement::Measurement;
use crate::trusted::algebra::{Number, same, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::count::{by_delay, size};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::Transfer;

pub(super) const UNDECIDED: Failure = Failure::Precision("a gain at which a root reaches the axis");

/// Each delay that N and D share at the top degree doubles the cases at infinity. With more cases than
/// these, any further delay fails the rule.
const MOST_CASES: usize = 64;

/// A side of the factor 1.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Above,
    Below,
}

impl Side {
    /// The sign of k − 1.
    pub(super) fn sign(self) -> i32 {
        match self {
            Side::Above => 1,
            Side::Below => -1,
        }
    }
}

/// The function k ↦ fixed + k·moved.
struct Linear {
    fixed: Number,
    moved: Number,
}

impl Linear {
    /// The coefficient of s to this power in the term of D + k·N that has this delay.
    fn coefficient(gain: &Transfer, delay: &Number, power: usize) -> Self {
        Self {
            fixed: gain.denominator.part(delay).coefficient(power),
            moved: gain.numerator.part(delay).coefficient(power),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        Self { fixed: &self.fixed - &other.fixed, moved: &self.moved - &other.moved }
    }

    /// Functions whose greatest is the size of this one, for every positive k.
    fn size_cases(self) -> Checked<Vec<Self>> {
        if self.fixed.is_zero() || self.moved.is_zero() {
            return Ok(vec![Self { fixed: size(&self.fixed)?, moved: size(&self.moved)? }]);
        }
        let negated = Self { fixed: -&self.fixed, moved: -&self.moved };
        Ok(vec![negated, self])
    }
}

/// A row of the table of critical factors. The loop is not stable at the nearest positive one on either side
/// of 1; a further one from infinity may belong to a choice of signs that does not apply there.
pub(crate) struct Critical<R> {
    pub(crate) factor: Interval<R>,
    exact: Option<Number>,
    frequency: Interval<R>,
}

impl<R: Real> Critical<R> {
    /// The factor at which a linear function vanishes, if there is one.
    fn zero_of(linear: &Linear, frequency: f64, work: &Work) -> Option<Self> {
        let factor = (-&linear.fixed).over(&linear.moved)?;
        Some(Self {
            factor: work.number(&factor),
            exact: Some(factor),
            frequency: Interval::exactly(frequency),
        })
    }

    /// −D(0)/N(0), which puts a root at 0.
    pub(super) fn at_zero(gain: &Transfer, work: &Work) -> Option<Self> {
        let at_zero = Linear { fixed: gain.denominator.at_zero(), moved: gain.numerator.at_zero() };
        Self::zero_of(&at_zero, 0.0, work)
    }

    /// −Re(D·conj N)/|N|², from their values at a frequency where D/N is real. `None` if N may be 0 there.
    pub(super) fn at_crossing(
        frequency: Interval<R>,
        numerator: &Complex<R>,
        denominator: &Complex<R>,
    ) -> Option<Self> {
        let squared_size = numerator.squared_size();
        if !squared_size.is_positive() {
            return None;
        }
        Some(Self { factor: -denominator.along(numerator) / squared_size, exact: None, frequency })
    }

    /// The factors at which the undelayed leading coefficient stops outweighing the delayed ones.
    ///
    /// Proof: docs/theory/margins.md#gain-margins.
    pub(super) fn at_infinity(gain: &Transfer, work: &Work) -> Checked<Vec<Self>> {
        let delta = by_delay(&gain.closed())?;
        let degree = gain.numerator.degree();
        if degree < delta.degree() {
            return Ok(Vec::new());
        }

        // e(k) = σ·(d₀ + k·n₀) − Σ |dᵢ + k·nᵢ| is the least of the linear `excesses`, one for each choice of signs.
        let sign = Number::whole(sign_of(&delta.part(&Number::ZERO).lead()).ok_or(UNDECIDED)?);
        let Linear { fixed, moved } = Linear::coefficient(gain, &Number::ZERO, degree);
        let mut excesses = vec![Linear { fixed: fixed * &sign, moved: moved * &sign }];
        for delay in distinct_delays(gain) {
            let sizes = Linear::coefficient(gain, delay, degree).size_cases()?;
            require(
                excesses.len() <= MOST_CASES,
                "too many delays are shared by the loop gain's numerator and denominator",
            )?;
            let mut reduced = Vec::new();
            for excess in &excesses {
                reduced.extend(sizes.iter().map(|size| excess.minus(size)));
            }
            excesses = reduced;
        }
        Ok(excesses.iter().filter_map(|excess| Self::zero_of(excess, f64::INFINITY, work)).collect())
    }
}

/// The delays of D and N other than 0.
fn distinct_delays(gain: &Transfer) -> Vec<&Number> {
    let mut delays: Vec<&Number> = Vec::new();
    for term in gain.denominator.terms().iter().chain(gain.numerator.terms()) {
        if !term.delay.is_zero() && !delays.iter().any(|known| same(known, &term.delay)) {
            delays.push(&term.delay);
        }
    }
    delays
}

/// Encloses the factor that is nearest to 1 on this side, if there is one. Every factor must have a side.
pub(super) fn nearest<R: Real>(
    criticals: &[Critical<R>],
    side: Side,
    work: &Work,
) -> Checked<Option<Measurement>> {
    let sign = side.sign();
    let mut candidates = Vec::new();
    for critical in criticals {
        let offset = &critical.factor - Interval::whole(1);
        if offset.sign().ok_or(UNDECIDED)? == sign {
            candidates.push(critical);
        }
    }

    // Times the sign, the nearest factor is the least on either side.
    let Some(least) = candidates.iter().map(|it| it.factor.signed(sign)).reduce(|a, b| a.min(&b)) else {
        return Ok(None);
    };
    candidates.retain(|it| it.factor.signed(sign).meets(&least));

    // The value is exact if all that may be the nearest are one exact number.
    let all_are = |number: &Number| candidates.iter().all(|it| it.exact.as_ref() == Some(number));
    let value = match &candidates[0].exact {
        Some(number) if number.is_exact() && all_are(number) => Value::exactly(number, work),
        Some(_) | None => Value::within(&least.signed(sign)),
    };
    let frequency = candidates.iter().map(|it| it.frequency.clone()).reduce(|a, b| a.hull(&b));
    Ok(Some(Measurement::at(value, frequency.as_ref().map(Value::within))))
}
