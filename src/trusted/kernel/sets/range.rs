//! The range of kp for which some stabilizing gains exist.

use super::branches::Branches;
use super::field::Field;
use super::pieces::{Exclusion, Piece, Reason, Segment, spans_of};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Span, Work, require};

/// Each unsure sign doubles the cases, so this keeps them to 256.
const MOST_UNSURE: usize = 8;

/// Holds every kp of a piece. A missing end is infinite.
pub(crate) fn slab<R: Real>(from: Option<&Decimal>, to: Option<&Decimal>, work: &Work) -> Interval<R> {
    let enclosed = |end: Option<&Decimal>| match end {
        Some(end) => work.decimal(end),
        None => Interval::everything(),
    };
    Interval::new(enclosed(from).low, enclosed(to).high)
}

/// The lines of all plants over a slab, in one case of the signs that are unsure.
pub(crate) fn field<'a, R: Real>(
    plants: &'a [Branches<R>],
    slab: &Interval<R>,
    unsure: &[(usize, usize)],
    case: usize,
    work: &mut Work,
) -> Checked<Field<'a, R>> {
    let mut field = Field::new();
    for (plant, branches) in plants.iter().enumerate() {
        let mut signs = branches.signs(slab);
        for (breakpoint, sign) in signs.iter_mut().enumerate() {
            if let Some(bit) = unsure.iter().position(|listed| *listed == (plant, breakpoint)) {
                let is_negative = (case >> bit) & 1 == 1;
                *sign = Some(if is_negative { -1 } else { 1 });
            }
        }
        branches.add_to(&mut field, slab, &signs, work)?;
    }
    Ok(field)
}

/// The lines of all plants in the other gains divided by kp, over a bounded slab that ends at 0.
pub(crate) fn field_per_kp<'a, R: Real>(
    plants: &[Branches<R>],
    slab: &Interval<R>,
    work: &mut Work,
) -> Checked<Field<'a, R>> {
    let starts_at_zero = Interval::point(&slab.low).is_zero();
    let ends_at_zero = Interval::point(&slab.high).is_zero();
    require(slab.is_bounded() && starts_at_zero != ends_at_zero, "the stretch of kp does not end at 0")?;
    let sign_of_kp = if starts_at_zero { 1 } else { -1 };
    let mut field = Field::new();
    for branches in plants {
        branches.add_per_kp_to(&mut field, slab, sign_of_kp, work)?;
    }
    Ok(field)
}

/// The intervals of kp at which some gains stabilize all the plants. `stable` proves that a segment is
/// stable, for ever if its second argument says so.
///
/// Proof: docs/theory/kp-range.md#pieces.
pub(crate) fn kp_range<R: Real>(
    plants: &[Branches<R>],
    pieces: &[Piece],
    stable: impl Fn(&Segment, bool, &mut Work) -> Checked<()>,
    work: &mut Work,
) -> Checked<Vec<Span>> {
    // The order comes first, so that no slab has its ends the wrong way round.
    let spans = spans_of(pieces, work)?;
    for Piece { from, to, because } in pieces {
        let from = from.as_ref();
        let to = to.as_ref();
        match because {
            Reason::Stable(segment) => {
                require(segment.spans(from, to), "a segment of gains does not span its piece of kp")?;
                let for_ever = from.is_none() || to.is_none();
                stable(segment, for_ever, work)?;
            }
            Reason::ExcludedPerKp(steps) => {
                let field = field_per_kp(plants, &slab(from, to, work), work)?;
                field.covered(steps, &[], work)?;
            }
            Reason::Excluded(exclusion) => excluded(plants, &slab(from, to, work), exclusion, work)?,
        }
    }
    Ok(spans)
}

/// Proves that at no kp of the slab do any gains stabilize all the plants.
fn excluded<R: Real>(
    plants: &[Branches<R>],
    slab: &Interval<R>,
    Exclusion { unsure, cases }: &Exclusion,
    work: &mut Work,
) -> Checked<()> {
    let has_every_case = unsure.len() <= MOST_UNSURE && cases.len() == 1 << unsure.len();
    require(has_every_case, "a case of signs is missing")?;
    for (case, steps) in cases.iter().enumerate() {
        // To be covered by no polygons, the stable gains must be none.
        field(plants, slab, unsure, case, work)?.covered(steps, &[], work)?;
    }
    Ok(())
}
