//! Finding a case analysis over the sides of the lines, pruning sign strings as lines are added.

use super::cell::Cell;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::sets::{Field, HARD, HalfPlane, Premise, Step, disjoint};
use crate::trusted::kernel::{Checked, Failure, Work};

/// A line that cuts less than this share off a cell is not worth an edge.
const NEGLIGIBLE: f64 = 2e-6;

/// One sign string, as far as it has been chosen.
#[derive(Clone)]
pub(crate) struct Case<R> {
    pub(crate) cell: Cell<R>,
    pub(crate) sides: Vec<i32>,
    pub(crate) roots: Vec<i64>,
}

impl<R: Real> Case<R> {
    /// The whole plane, within the hard lines.
    fn start(field: &Field<R>, cell: Cell<R>) -> (Self, Option<Cell<R>>, usize) {
        let mut case = Self { cell, sides: field.given_sides(), roots: field.offsets.clone() };
        for (index, (_, line)) in field.lines.iter().enumerate().filter(|(_, (_, line))| line.weight == HARD)
        {
            let cell = case.cell.clipped(&line.holds, Some(index));
            let before = std::mem::replace(&mut case.cell, cell);
            if case.cell.is_empty() {
                return (case, Some(before), index);
            }
        }
        (case, None, 0)
    }

    fn with(&self, field: &Field<R>, index: usize, side: i32) -> Self {
        let (plant, line) = &field.lines[index];
        let (mut sides, mut roots) = (self.sides.clone(), self.roots.clone());
        sides[index] = side;
        roots[*plant] += if side < 0 { line.weight } else { 0 };
        let is_over = roots[*plant] > 0 || self.cell.is_empty();
        let cell = if is_over {
            Cell { corners: Vec::new() }
        } else {
            self.cell.clipped(&line.holds.signed(side), Some(index))
        };
        Self { cell, sides, roots }
    }

    fn is_unstable(&self) -> bool {
        self.roots.iter().any(|roots| *roots > 0)
    }
}

/// Lines of a cell that contradict a half-plane which misses the cell.
pub(crate) fn support<R: Real>(
    field: &Field<R>,
    sides: &[i32],
    cell: &Cell<R>,
    beyond: &HalfPlane<R>,
) -> Option<Vec<Premise>> {
    let count = cell.corners.len();
    let nearest = cell.ranked(beyond).into_iter().take(3);
    let pairs = nearest.map(|k| [k, (k + count - 1) % count].map(|edge| cell.corners[edge].line));
    let mut choices = pairs.flat_map(|[a, b]| [vec![a], vec![b], vec![a, b]]).chain([Vec::new()]);
    choices.find_map(|lines| {
        let premises: Vec<_> =
            lines.into_iter().map(|line| line.map(Premise::Side)).collect::<Option<_>>()?;
        let planes = premises.iter().map(|premise| field.premise(*premise, sides));
        disjoint(&planes.chain([Some(beyond.clone())]).collect::<Option<Vec<_>>>()?).ok().map(|()| premises)
    })
}

/// The steps of a case analysis, and the cases that it leaves because they may be stable.
/// Each of those has a step `Inside` whose supports are still to be filled in.
pub(crate) fn explore<R: Real>(
    field: &Field<R>,
    start: Cell<R>,
    work: &mut Work,
) -> Checked<(Vec<Step>, Vec<Case<R>>)> {
    let (mut steps, mut open) = (Vec::new(), Vec::new());
    let mut pending = vec![Case::start(field, start)];
    while let Some((case, parent, last)) = pending.pop() {
        work.spend(case.sides.len() / 4 + 100 * case.cell.corners.len() + 20)?;
        if case.is_unstable() {
            steps.push(Step::Unstable);
        } else if case.cell.is_empty() {
            let newest = field.premise(Premise::Side(last), &case.sides);
            let premises =
                parent.zip(newest).and_then(|(parent, newest)| support(field, &case.sides, &parent, &newest));
            match premises {
                Some(premises) => steps.push(Step::Empty([premises, vec![Premise::Side(last)]].concat())),
                // Lines through one point leave a cell that is neither plainly empty nor plainly not.
                None => steps.extend(
                    exclude_from(field, case, work)?
                        .ok_or(Failure::Precision("whether a polygon is empty"))?,
                ),
            }
        } else if let Some(index) = cutting_line(field, &case, last, work)? {
            steps.push(Step::Split(index));
            for side in [-1, 1] {
                let child = case.with(field, index, side);
                let parent = (child.cell.is_empty() && !child.is_unstable()).then(|| case.cell.clone());
                pending.push((child, parent, index));
            }
        } else {
            steps.push(Step::Inside(open.len(), Vec::new()));
            open.push(case);
        }
    }
    Ok((steps, open))
}

fn cutting_line<R: Real>(
    field: &Field<R>,
    case: &Case<R>,
    after: usize,
    work: &mut Work,
) -> Checked<Option<usize>> {
    let share = Interval::exactly(if case.cell.is_bounded() { NEGLIGIBLE } else { 0.0 });
    for index in (after..field.lines.len()).chain(0..after) {
        let line = &field.lines[index].1;
        if case.sides[index] == 0 && line.holds.0[0].is_bounded() {
            work.spend(6 * case.cell.corners.len())?;
            let span = case.cell.span(&line.holds);
            let cuts = (&span + &share * Interval::point(&span.width())).low.is_negative();
            if cuts && (line.weight > 0 || span.high.is_positive()) {
                return Ok(Some(index));
            }
        }
    }
    Ok(None)
}

/// A case analysis that leaves nothing, found by trying every small set of premises. It suits thick lines.
pub(crate) fn exclude<R: Real>(field: &Field<R>, work: &mut Work) -> Checked<Option<Vec<Step>>> {
    exclude_from(
        field,
        Case { cell: Cell { corners: Vec::new() }, sides: field.given_sides(), roots: field.offsets.clone() },
        work,
    )
}

fn exclude_from<R: Real>(field: &Field<R>, start: Case<R>, work: &mut Work) -> Checked<Option<Vec<Step>>> {
    let (mut steps, mut pending) = (Vec::new(), vec![(start, Vec::new(), None)]);
    while let Some((case, mut known, newest)) = pending.pop() {
        if case.is_unstable() {
            steps.push(Step::Unstable);
            continue;
        }
        let chosen = || (0..case.sides.len()).filter(|index| case.sides[*index] != 0);
        let mut fresh: Vec<_> = newest
            .map_or_else(|| chosen().collect(), |index| vec![index])
            .into_iter()
            .map(Premise::Side)
            .collect();
        if let Some(index) = newest {
            fresh
                .extend(chosen().rfind(|before| *before < index).map(|before| Premise::Slope(before, index)));
        }
        let mut conflict = None;
        for premise in fresh {
            let Some(plane) = field.premise(premise, &case.sides) else { continue };
            work.spend(30 * (known.len() + 3).pow(2))?;
            conflict = conflict.or_else(|| contradiction(&known, premise, &plane));
            known.push((premise, plane));
        }
        if let Some(premises) = conflict {
            steps.push(Step::Empty(premises));
            continue;
        }
        let undecided = |index: &usize| case.sides[*index] == 0 && field.lines[*index].1.weight > 0;
        // The plants take turns, since the low frequencies of each matter most.
        let rank = |index: &usize| {
            field.lines[..*index]
                .iter()
                .rev()
                .take_while(|(plant, _)| *plant == field.lines[*index].0)
                .count()
        };
        let mut candidates = (0..case.sides.len()).filter(undecided);
        let next = if field.offsets.len() == 1 { candidates.next() } else { candidates.min_by_key(rank) };
        let Some(index) = next else { return Ok(None) };
        steps.push(Step::Split(index));
        pending.extend([-1, 1].map(|side| (case.with(field, index, side), known.clone(), Some(index))));
    }
    Ok(Some(steps))
}

fn contradiction<R: Real>(
    known: &[(Premise, HalfPlane<R>)],
    premise: Premise,
    plane: &HalfPlane<R>,
) -> Option<Vec<Premise>> {
    if disjoint(std::slice::from_ref(plane)).is_ok() {
        return Some(vec![premise]);
    }
    known.iter().enumerate().find_map(|(k, (first, p))| {
        if disjoint(&[p.clone(), plane.clone()]).is_ok() {
            return Some(vec![*first, premise]);
        }
        let third = known[..k].iter().find(|(_, q)| disjoint(&[q.clone(), p.clone(), plane.clone()]).is_ok());
        third.map(|(second, _)| vec![*second, *first, premise])
    })
}
