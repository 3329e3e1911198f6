//! Differential evolution, which copes with the kinks and jumps that margins and settling times have.

use rayon::prelude::*;

/// How far a choice is from meeting the requirements, and then its cost. Less is better.
pub(super) type Score = (f64, f64);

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

fn ranked(points: Vec<Vec<f64>>, score: &(impl Fn(&[f64]) -> Score + Sync)) -> Vec<(Score, Vec<f64>)> {
    points.into_par_iter().map(|point| (score(&point), point)).collect()
}

fn order(a: &(Score, Vec<f64>), b: &(Score, Vec<f64>)) -> std::cmp::Ordering {
    a.0.0.total_cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1))
}

/// The best point found from the best of the seeds.
pub(super) fn evolve(
    seeds: Vec<Vec<f64>>,
    generations: usize,
    score: impl Fn(&[f64]) -> Score + Sync,
) -> Option<(Score, Vec<f64>)> {
    let (mut random, mut members) = (Random::new(), ranked(seeds, &score));
    members.sort_by(order);
    members.truncate(10 * members.first()?.1.len());
    for _ in 0..generations {
        let trial = |own: &Vec<f64>| {
            let [leader, a, b] = [members.len().div_ceil(4), members.len(), members.len()]
                .map(|among| &members[random.below(among)].1);
            let (pull, spread) = (random.next(), 0.4 + 0.7 * random.next());
            (0..own.len())
                .map(|k| {
                    own[k]
                        + pull * (leader[k] - own[k])
                        + spread * (a[k] - b[k]) * (0.95 + 0.1 * random.next())
                })
                .collect()
        };
        let trials = ranked(members.iter().map(|(_, own)| own).map(trial).collect(), &score);
        members
            .iter_mut()
            .zip(trials)
            .filter(|(member, trial)| order(trial, member).is_le())
            .for_each(|(member, trial)| *member = trial);
        members.sort_by(order);
        let (best, worst) = (members[0].0, members[members.len() - 1].0);
        if worst.0 == 0.0 && (worst.1 == best.1 || worst.1 - best.1 <= 2e-6 * best.1.abs()) {
            break;
        }
    }
    members.into_iter().next().map(|best| stretched(best, &score))
}

/// The point, doubled for as long as that helps. Members crowd together long before they reach a far optimum.
fn stretched(mut best: (Score, Vec<f64>), score: &impl Fn(&[f64]) -> Score) -> (Score, Vec<f64>) {
    loop {
        let doubled: Vec<_> = best.1.iter().map(|value| 2.0 * value).collect();
        let trial = (score(&doubled), doubled);
        if order(&trial, &best).is_ge() {
            return best;
        }
        best = trial;
    }
}
