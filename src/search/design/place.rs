//! Finding proofs for `placement` and `mid`.

use rug::Float;

use crate::search::audit::decay;
use crate::search::rough::{attempt, digits, within};
use crate::search::sets::frame::with_enough_lines;
use crate::search::sets::{known_spans, middle, natural_size};
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::design::{Multiple, Placed, multiples};
use crate::trusted::kernel::effort::at_rising_precision;
use crate::trusted::kernel::objective::{DesignProof, Gains, placeable};
use crate::trusted::kernel::{Checked, Failure, Work, with_real};
use crate::trusted::model::{Gain, Loop};

/// The fewest digits of the ideal gains that keep the decay rate at `at_least`, with that rate's bounds.
fn recommend<R: Real>(
    feedback: &Loop,
    ideal: &[(Gain, Interval<Float>)],
    at_least: &Interval<Float>,
    work: &mut Work,
) -> Checked<DesignProof> {
    let line = -digits(at_least, 6)?.number();
    // An enclosure of 0 holds only rounding errors.
    let cut = |value: &Interval<Float>, count| {
        value.sign().map_or(Ok(Decimal::default()), |_| digits(value, count))
    };
    for count_of_digits in 4..=16 {
        let gains: Gains = ideal
            .iter()
            .map(|(gain, value)| Ok((*gain, cut(value, count_of_digits)?)))
            .collect::<Checked<_>>()?;
        if attempt(count_closed::<R>(&gains.apply(feedback)?.gain().shifted(&line), work))?
            .is_some_and(Count::is_stable)
        {
            let mut bounds = |gains: &Gains| {
                let (delta, bits) = (gains.apply(feedback)?.gain().closed(), work.bits);
                let found =
                    at_rising_precision(work, |work| with_real!(work, Fine => decay::<Fine>(&delta, work)));
                work.bits = bits;
                found.map(|proof| proof.decay_rate)
            };
            let short = Some(gains.cut_to_four_digits()).filter(|short| *short != gains);
            let decay_rates = [Some(&gains), short.as_ref()]
                .into_iter()
                .flatten()
                .map(&mut bounds)
                .collect::<Checked<_>>()?;
            return Ok(DesignProof { recommended: Some(gains), decay_rates, ..DesignProof::default() });
        }
    }
    Err(Failure::Precision("how many digits the gains need"))
}

pub(crate) fn placement<R: Real>(
    feedback: &Loop,
    decay: &Number,
    frequency: &Number,
    work: &mut Work,
) -> Checked<DesignProof> {
    let placed = Placed::new(feedback, decay, frequency)?;
    let frame = match placed.other_roots() {
        Some(rest) if rest.shapes.is_empty() => None,
        Some(rest) => known_spans::<R>(&rest, work)?.0.frame,
        None => match placed.regular::<R>(work)? {
            Some(family) => with_enough_lines::<R, _>(&[family], work, |slices, work| {
                placeable(&placed, &slices[0], work)
            })?
            .0
            .pop(),
            None => None,
        },
    };
    let (family, spans) = (&placed.family, placed.kd_values::<R>(frame.as_ref(), work)?);
    let size = natural_size::<R>(&family.with_shapes(&family.shapes[family.shapes.len() - 1..]), work);
    let kd = if spans.iter().all(|span| span.from.range.is_zero() && span.to.range.is_zero()) {
        spans.first().map(|_| Decimal::default())
    } else {
        middle(&spans, &size)?
    };
    let Some(kd) = kd.as_ref().map(Decimal::number) else {
        return Ok(DesignProof { frame, ..DesignProof::default() });
    };
    let ideal = [
        (Gain::Kp, &placed.gains[0] + &placed.per_kd[0] * &kd),
        (Gain::Ki, &placed.gains[1] + &placed.per_kd[1] * &kd),
        (Gain::Kd, kd),
    ];
    let ideal: Vec<_> = ideal
        .iter()
        .filter(|(gain, _)| feedback.controller.has(*gain))
        .map(|(gain, value)| (*gain, crate::trusted::algebra::enclose(value, 256)))
        .collect();
    let proof = recommend::<R>(feedback, &ideal, &(work.number(decay) * Interval::exactly(0.999)), work)?;
    Ok(DesignProof { frame, ..proof })
}

/// A line left of the root with only that root right of it (`Ok`), or one right of it that is not clear.
fn telling_line<R: Real>(
    feedback: &Loop,
    multiple: &Multiple<R>,
    work: &mut Work,
) -> Checked<Result<Option<Decimal>, Decimal>> {
    if multiple.uses_every_coefficient(feedback) {
        return Ok(Ok(None));
    }
    // Under a short lag the other roots lie on a curve that passes very near the multiple one.
    let shares = [0.5, 0.1, 0.02, 4e-3, 1e-3, 2e-4, 4e-5, 1e-5, 1e-6, 1e-7];
    for (share, side) in shares.into_iter().flat_map(|share| [(share, -1), (share, 1)]) {
        let step = multiple.root.abs() * Interval::exactly(share);
        let line = within(&(&multiple.root + step.signed(side)), &(step * Interval::exactly(0.1)))?;
        // Far left a line has too many roots to count, and then the one right of the root tells.
        match work.lend(100, |work| multiple.count_beyond(feedback, &line, work)).ok() {
            Some(Count::Right(roots)) if side < 0 && roots == multiple.gains.len() as i64 + 1 => {
                return Ok(Ok(Some(line)));
            }
            Some(counted) if side > 0 && !counted.is_stable() => return Ok(Err(line)),
            _ => {}
        }
    }
    Err(Failure::Precision("whether the multiple root is the rightmost"))
}

pub(crate) fn mid<R: Real>(feedback: &Loop, work: &mut Work) -> Checked<DesignProof> {
    let mut lines = Vec::new();
    // Of several designs, the one whose root is furthest left decays fastest.
    for (choice, multiple) in multiples::<R>(feedback, work)?.0.iter().enumerate().rev() {
        match telling_line(feedback, multiple, work) {
            Ok(Ok(line)) => {
                let ideal: Vec<_> =
                    multiple.gains.iter().map(|(gain, value)| (*gain, value.to_float())).collect();
                let proof = recommend::<R>(
                    feedback,
                    &ideal,
                    &(multiple.root.to_float() * Interval::exactly(-0.90001)),
                    work,
                )?;
                return Ok(DesignProof { choice: Some(choice), lines: Vec::from_iter(line), ..proof });
            }
            Ok(Err(line)) => lines.insert(0, Ok(line)),
            Err(failure) => lines.insert(0, Err(failure)),
        }
    }
    Ok(DesignProof { lines: lines.into_iter().collect::<Checked<_>>()?, ..DesignProof::default() })
}
