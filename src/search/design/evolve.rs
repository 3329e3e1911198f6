//! Differential evolution, which copes with the kinks and jumps that margins and settling times have.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::trusted::kernel::Work;

/// How far a choice is from meeting the requirements, and then its cost. Less is better.
pub(super) type Score = (f64, f64);

/// Members for each coordinate.
pub(super) const MEMBERS: usize = 12;
const MOST_GENERATIONS: usize = 600;
/// What one score may spend.
const BUDGET: u64 = 100_000_000;

pub(super) struct Random(u64);

impl Random {
    pub(super) fn new() -> Self {
        Self(0x2545_f491_4f6c_dd1d)
    }

    /// A number from 0 up to 1, the same on every run.
    pub(super) fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, count: usize) -> usize {
        (self.next() * count as f64) as usize
    }
}

#[derive(Clone)]
pub(super) struct Member {
    pub(super) point: Vec<f64>,
    pub(super) score: Score,
}

impl Member {
    fn order(&self, other: &Self) -> Ordering {
        self.score.0.total_cmp(&other.score.0).then(self.score.1.total_cmp(&other.score.1))
    }

    fn is_feasible(&self) -> bool {
        self.score.0 == 0.0
    }
}

pub(super) struct Evolution<'a> {
    pub(super) score: &'a (dyn Fn(&[f64], &mut Work) -> Score + Sync),
    /// For each coordinate, the size below which it is searched evenly. Above, that goes by its logarithm.
    pub(super) floors: &'a [f64],
    /// For each coordinate, its least and its greatest value.
    pub(super) limits: &'a [[f64; 2]],
    /// The share of the cost within which the members must agree.
    pub(super) accuracy: f64,
}

impl Evolution<'_> {
    /// Scores the points on all cores. Each has an account of its own, so their number changes nothing.
    fn scored(&self, points: Vec<Vec<f64>>, work: &mut Work) -> Vec<Member> {
        let with_cost = |point: Vec<f64>| {
            let mut own = Work::rough(1e-4, BUDGET);
            let score = (self.score)(&point, &mut own);
            (Member { point, score }, BUDGET - own.budget)
        };
        let (members, costs): (Vec<_>, Vec<u64>) = points.into_par_iter().map(with_cost).unzip();
        work.charge(costs.iter().sum());
        members
    }

    /// A step from a member towards a leader, and along the difference of two others.
    fn trial(&self, own: &Member, members: &[Member], random: &mut Random) -> Vec<f64> {
        let [leader, a, b] = [members.len().div_ceil(4), members.len(), members.len()]
            .map(|among| &members[random.below(among)]);
        let pull = random.next();
        let spread = 0.4 + 0.7 * random.next();
        // Even steps follow the straight edges of a stabilizing set, and logarithmic ones cross decades.
        let is_logarithmic = random.next() < 0.5;
        let coordinate = |(k, floor): (usize, &f64)| {
            let place = |member: &Member| {
                if is_logarithmic { libm::asinh(member.point[k] / floor) } else { member.point[k] }
            };
            let jitter = 0.95 + 0.1 * random.next();
            let moved =
                place(own) + pull * (place(leader) - place(own)) + spread * jitter * (place(a) - place(b));
            let value = if is_logarithmic { floor * libm::sinh(moved) } else { moved };
            value.max(self.limits[k][0]).min(self.limits[k][1])
        };
        self.floors.iter().enumerate().map(coordinate).collect()
    }

    /// The members that grow from the best of the seeds, best first, for as long as the budget lasts.
    pub(super) fn run(&self, seeds: &[Vec<f64>], work: &mut Work) -> Vec<Member> {
        let mut random = Random::new();
        let mut members = Vec::new();
        for batch in seeds.chunks(64) {
            members.extend(self.scored(batch.to_vec(), work));
            if work.budget == 0 {
                break;
            }
        }
        members.sort_by(Member::order);
        members.truncate(MEMBERS * self.floors.len());
        for _ in 0..MOST_GENERATIONS {
            if members.is_empty() || work.budget == 0 {
                break;
            }
            let trials = members.iter().map(|own| self.trial(own, &members, &mut random)).collect();
            for (member, trial) in members.iter_mut().zip(self.scored(trials, work)) {
                if trial.order(member).is_le() {
                    *member = trial;
                }
            }
            members.sort_by(Member::order);
            if self.agree(&members[0], &members[members.len() * 3 / 4]) {
                break;
            }
        }
        if let Some(best) = members.first_mut() {
            self.stretch(best, work);
        }
        members
    }

    fn agree(&self, best: &Member, worst: &Member) -> bool {
        let are_close = |best: f64, worst: f64| best == worst || worst - best <= self.accuracy * best.abs();
        match (best.is_feasible(), worst.is_feasible()) {
            (true, true) => are_close(best.score.1, worst.score.1),
            // Members that are all unstable agree too, but may yet find a way.
            (false, false) => best.score.0 < 1e6 && are_close(best.score.0, worst.score.0),
            _ => false,
        }
    }

    /// Doubles the point for as long as that helps. Members crowd together long before they reach a far optimum.
    fn stretch(&self, best: &mut Member, work: &mut Work) {
        loop {
            let doubled = best.point.iter().map(|value| 2.0 * value).collect();
            match self.scored(vec![doubled], work).pop() {
                Some(trial) if trial.order(best).is_lt() => *best = trial,
                _ => return,
            }
        }
    }
}
