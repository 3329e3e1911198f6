//! Finding the reason why a cell fails, or where to cut it.

use std::cell::RefCell;
use std::rc::Rc;

use num_complex::Complex64;

use super::setting::Setting;
use super::witness::{MOST_AXES, PlainWeights, Score, Witnesses};
use crate::trusted::algebra::Recipe;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::Ranges;
use crate::trusted::kernel::regions::{Chart, Expansion, Node, Test, Unstable};
use crate::trusted::kernel::{Checked, Failure, Work};

/// A reason that scores below this at every point is not tried on the cell's parts.
const HOPELESS: f64 = -1.5;
/// After so many cuts with no gain, a reason starts to give way to the others.
const MOST_IDLE_CUTS: i32 = 3;
const MOST_MISSED: usize = 4;
/// Roughly the operations in a rule for one loop, on a cell and at its centre.
const ENCLOSED_COST: usize = 60_000;

struct Probe {
    /// The reason's place in the proof.
    reason: usize,
    test: Rc<Test>,
    witnesses: Option<Witnesses>,
    /// The latest points that only a hard look has found.
    missed: RefCell<Vec<Complex64>>,
}

/// A reason that may still apply to a cell, and its best point so far.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    probe: usize,
    score: f64,
    point: Complex64,
    /// Its highest score on any cell that holds this one,
    record: f64,
    /// and the cuts that it has chosen since.
    idle_cuts: i32,
}

impl Lead {
    /// How much it counts in choosing a cut. One that cuts in vain, as it does along its own edge, gives way.
    fn say(&self) -> f64 {
        let patience = libm::pow(0.5, f64::from((self.idle_cuts - MOST_IDLE_CUTS).max(0)));
        self.score.min(self.score * patience)
    }
}

pub(super) enum Finding {
    Fails(Node),
    Unsettled(Unsettled),
}

pub(super) struct Unsettled {
    /// Positive if the centre fails, and below −1 if no part of the cell seems to.
    pub(super) score: f64,
    pub(super) axis: usize,
    /// Where a gain meets its bound, if that is across the axis.
    threshold: Option<f64>,
    pub(super) leads: Vec<Lead>,
    /// Whether the reason that chose the axis has long been cutting in vain.
    pub(super) is_stuck: bool,
}

impl Unsettled {
    pub(super) fn redirect(&mut self, axis: usize) {
        self.axis = axis;
        self.threshold = None;
    }
}

pub(super) struct Examiner<'a> {
    pub(super) chart: &'a Chart,
    probes: Vec<Probe>,
    /// For each axis, the size below which a range that ends at 0 is halved.
    floors: Vec<f64>,
    /// Whether every cell is meant to fail, so that one reason's edge need not be found.
    pub(super) expects_failure: bool,
}

/// The number with so many significant digits.
pub(super) fn short(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

impl<'a> Examiner<'a> {
    pub(super) fn new(setting: &Setting, chart: &'a Chart, work: &mut Work) -> Checked<Self> {
        let mut probes = Vec::new();
        for (place, reason) in setting.reasons.iter().enumerate() {
            let feedback = reason.plant.map_or(&setting.question.nominal, |plant| &setting.loops[plant]);
            let test = match setting.question.test(reason, feedback, chart, work) {
                Ok(test) => test,
                // Stability must have its test. Any other may not suit this chart.
                Err(failure) if failure == Failure::Budget || reason.demand.is_none() => return Err(failure),
                Err(_) => continue,
            };
            let frequencies = &setting.frequencies;
            let each = match &test {
                // Only without a delay do whole lines of gains have roots that mirror each other.
                Test::Unstable(claim) => {
                    let images = if claim.longest_delay == 0.0 { &[-1.0, 0.0][..] } else { &[-1.0] };
                    images
                        .iter()
                        .map(|image| Some(Witnesses::of_instability(claim, *image, frequencies)))
                        .collect()
                }
                Test::Exceeds { expansion, place } => {
                    vec![Some(Witnesses::new(expansion, None, place, frequencies))]
                }
                Test::Gain(_) | Test::Enclosed { .. } => vec![None],
            };
            let test = Rc::new(test);
            for witnesses in each {
                probes.push(Probe {
                    reason: place,
                    test: test.clone(),
                    witnesses,
                    missed: RefCell::default(),
                });
            }
        }
        let mut floors = vec![f64::INFINITY; chart.cell.len()];
        if chart.is_near() {
            floors[..setting.floors.len()].copy_from_slice(&setting.floors);
        }
        Ok(Self { chart, probes, floors, expects_failure: false })
    }

    pub(super) fn all_leads(&self) -> Vec<Lead> {
        // A gain is the quickest to test.
        let score = |probe: &Probe| if matches!(*probe.test, Test::Gain(_)) { 1.0 } else { 0.0 };
        let lead = |(place, probe)| Lead {
            probe: place,
            score: score(probe),
            point: Complex64::ZERO,
            record: 0.0,
            idle_cuts: 0,
        };
        self.probes.iter().enumerate().map(lead).collect()
    }

    pub(super) fn examine(&self, cell: &Ranges, leads: &[Lead], work: &mut Work) -> Checked<Finding> {
        let mut leads = leads.to_vec();
        leads.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut best = Score::NONE;
        let mut chooser = 0;
        let mut threshold = None;
        for (place, lead) in leads.iter_mut().enumerate() {
            let probe = &self.probes[lead.probe];
            let score = probe.score(cell, lead.point, self.expects_failure, work)?;
            if let Some(leaf) = probe.leaf(cell, &score) {
                return Ok(Finding::Fails(leaf));
            }
            // What the kernel does not accept is as good as nearly there.
            lead.score = score.value.min(0.99);
            lead.point = score.point;
            if let Test::Gain(room) = &*probe.test {
                threshold = threshold.or(threshold_of(room, cell, &score));
            }
            if lead.score > 1.1 * lead.record {
                lead.record = lead.score;
                lead.idle_cuts = 0;
            }
            if self.expects_failure && probe.is_spent(cell) {
                lead.score = HOPELESS;
            }
            if lead.say() > best.value {
                best = Score { value: lead.say(), ..score };
                chooser = place;
            }
        }
        let mut is_stuck = false;
        if let Some(lead) = leads.get_mut(chooser) {
            lead.idle_cuts += 1;
            is_stuck = lead.score > 0.0 && lead.idle_cuts > 2 * MOST_IDLE_CUTS;
        }
        leads.retain(|lead| lead.score > HOPELESS);

        let by_loss = (0..cell.len()).max_by(|a, b| best.losses[*a].total_cmp(&best.losses[*b]));
        let axis = by_loss.filter(|axis| best.losses[*axis] > 0.0).unwrap_or_else(|| self.widest(cell));
        let straddling = cell.iter().position(|range| range.low < 0.0 && 0.0 < range.high);
        let axis = threshold.map(|(axis, _)| axis).or(straddling).unwrap_or(axis);
        Ok(Finding::Unsettled(Unsettled {
            score: best.value,
            axis,
            threshold: threshold.map(|(_, at)| at),
            leads,
            is_stuck,
        }))
    }

    /// Whether no reason is found against one point.
    pub(super) fn seems_to_pass(&self, point: &[f64], leads: &[Lead], work: &mut Work) -> Checked<bool> {
        let cell: Ranges = point.iter().map(|value| Interval::exactly(*value)).collect();
        for lead in leads {
            if self.probes[lead.probe].score(&cell, lead.point, self.expects_failure, work)?.value > 0.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Leads from a far longer search.
    pub(super) fn look_hard(&self, cell: &Ranges, work: &mut Work) -> Checked<Vec<Lead>> {
        let mut leads = self.all_leads();
        for lead in &mut leads {
            let probe = &self.probes[lead.probe];
            if let (Some(witnesses), Some(weights)) = (&probe.witnesses, probe.weights(cell)) {
                work.spend(100 * witnesses.cost())?;
                let score = witnesses.search_hard(&weights);
                if score.value > 0.0 {
                    let mut missed = probe.missed.borrow_mut();
                    missed.retain(|known| (known - score.point).norm() > 0.1 * known.norm());
                    missed.insert(0, score.point);
                    missed.truncate(MOST_MISSED);
                }
                *lead = Lead { score: score.value, point: score.point, ..*lead };
            }
        }
        Ok(leads)
    }

    /// The axis that is widest for its place.
    pub(super) fn widest(&self, cell: &Ranges) -> usize {
        let share = |axis: &usize| {
            let floor = self.floors[*axis].min(self.chart.cell[*axis].width());
            cell[*axis].width() / (cell[*axis].abs().high + floor)
        };
        (0..cell.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(0)
    }

    /// A short number inside the range of the axis, unless that is too narrow to cut.
    pub(super) fn cut(&self, cell: &Ranges, found: &Unsettled) -> Option<f64> {
        let Interval { low, high } = cell[found.axis];
        if found.threshold.is_some() {
            return found.threshold;
        }
        if low < 0.0 && 0.0 < high {
            return Some(0.0);
        }
        let near = low.abs().min(high.abs());
        let far = low.abs().max(high.abs());
        let size = if near == 0.0 && far > 16.0 * self.floors[found.axis] {
            far / 8.0
        } else if near > 0.0 && far > 4.0 * near {
            near.sqrt() * far.sqrt()
        } else {
            near / 2.0 + far / 2.0
        };
        let digits = libm::log10(size / (size - near)).ceil() as usize + 2;
        let at = short(size.copysign(low + high), digits.min(17));
        (digits < 13 && low < at && at < high && far > 1e-100 * self.floors[found.axis].min(1.0))
            .then_some(at)
    }
}

impl Probe {
    fn expansion(&self) -> Option<&Expansion> {
        match &*self.test {
            Test::Unstable(Unstable { expansion, .. }) | Test::Exceeds { expansion, .. } => Some(expansion),
            Test::Gain(_) | Test::Enclosed { .. } => None,
        }
    }

    /// Whether this is a gain's test, and the cell lies in the sliver that its threshold leaves before the bound.
    fn is_spent(&self, cell: &Ranges) -> bool {
        let Test::Gain(room) = &*self.test else { return false };
        let losses = score_of_gain(room, cell).losses;
        let is_thin = |range: &Interval<f64>| range.width() < 1e-5 * range.abs().high;
        cell.iter().zip(losses).all(|(range, loss)| loss == 0.0 || is_thin(range))
    }

    fn weights(&self, cell: &Ranges) -> Option<PlainWeights> {
        Some(PlainWeights::new(&self.expansion()?.weights_over(cell)?))
    }

    /// `last` is the best point for a cell nearby, or 0.
    fn score(
        &self,
        cell: &Ranges,
        last: Complex64,
        expects_failure: bool,
        work: &mut Work,
    ) -> Checked<Score> {
        let Some(witnesses) = &self.witnesses else {
            if let Test::Gain(room) = &*self.test {
                return Ok(score_of_gain(room, cell));
            }
            work.spend(ENCLOSED_COST)?;
            return Ok(self.score_by_trial(cell));
        };
        work.spend(witnesses.cost())?;
        let Some(weights) = self.weights(cell) else { return Ok(Score { value: 0.0, ..Score::NONE }) };
        let mut best =
            if last == Complex64::ZERO { Score::NONE } else { witnesses.climb(&weights, last, 0.03) };
        if best.value < 1.0
            && let Test::Unstable(Unstable { at_zero: Some(at_zero), .. }) = &*self.test
        {
            best = best.or(witnesses.sign_change(&weights, &at_zero.at(cell)));
        }
        if best.value < 1.0 {
            best = best.or(witnesses.search(&weights));
        }
        for point in self.missed.borrow().iter() {
            if best.value < 1.0 {
                best = best.or(witnesses.climb(&weights, *point, 0.05));
            }
        }
        // With a delay most roots are near the axis, where the grid finds them.
        let is_about_stability = matches!(*self.test, Test::Unstable(_));
        let wants_a_root = if witnesses.has_a_delay() {
            expects_failure && is_about_stability && best.value <= 0.0
        } else {
            best.value < 0.5
        };
        if wants_a_root {
            best = best.or(witnesses.near_a_root(&weights));
        }
        let is_a_point = cell.iter().all(|range| range.low == range.high);
        if best.value < -0.9 && !is_a_point {
            best = best.or(witnesses.survey(&weights));
        }
        Ok(best)
    }

    /// A rule for one loop says only yes or no.
    fn score_by_trial(&self, cell: &Ranges) -> Score {
        let centre: Ranges = cell.iter().map(Interval::centre).collect();
        let value = match self.test.rules_out(&centre, [0.0; 2]) {
            true if self.test.rules_out(cell, [0.0; 2]) => 2.0,
            true => 0.5,
            // The corners must tell.
            false => -0.95,
        };
        Score { value, ..Score::NONE }
    }

    /// The leaf, with short digits if the kernel accepts those.
    fn leaf(&self, cell: &Ranges, score: &Score) -> Option<Node> {
        if score.value < 1.0 {
            return None;
        }
        let Complex64 { re, im } = score.point;
        let mut points = [[short(re, 2), short(im, 4)], [re, im]].into_iter();
        let point = points.find(|point| self.test.rules_out(cell, *point))?;
        Some(Node::Fails { reason: self.reason, point })
    }
}

fn score_of_gain(room: &Recipe<f64>, cell: &Ranges) -> Score {
    let centre: Ranges = cell.iter().map(Interval::centre).collect();
    let mut losses = [0.0; MOST_AXES];
    for (axis, loss) in losses.iter_mut().enumerate().take(cell.len()) {
        let mut line = centre.clone();
        line[axis] = cell[axis].clone();
        *loss = (room.at(&line).width() - room.at(&centre).width()) / 2.0;
    }
    let range = room.at(cell);
    let value = -range.middle() / (range.width() / 2.0 + f64::MIN_POSITIVE);
    Score { value: if range.is_bounded() { value } else { 0.0 }, losses, point: Complex64::ZERO }
}

/// If a gain moves with one axis alone, and meets its bound well inside the cell: a cut just on the failing side.
fn threshold_of(room: &Recipe<f64>, cell: &Ranges, score: &Score) -> Option<(usize, f64)> {
    let mut moving = (0..cell.len()).filter(|axis| score.losses[*axis] > 0.0);
    let (Some(axis), None) = (moving.next(), moving.next()) else { return None };
    let room_at = |value: f64| {
        let mut slab = cell.clone();
        slab[axis] = Interval::exactly(value);
        room.at(&slab)
    };
    let Interval { low, high } = cell[axis];
    let [at_low, at_high] = [low, high].map(|end| room_at(end).middle());
    let (failing, passing) = if at_low < at_high { (low, high) } else { (high, low) };
    let root = if at_low.abs() < at_high.abs() {
        low + (high - low) * at_low / (at_low - at_high)
    } else {
        high + (low - high) * at_high / (at_high - at_low)
    };
    let at = short(root + 2e-6 * root.abs().copysign(failing - passing), 7);
    let is_inside = low < at && at < high && (at - failing).abs() > 1e-5 * at.abs();
    (is_inside && room_at(at).is_negative() && (root - at).abs() < 1e-5 * at.abs()).then_some((axis, at))
}
