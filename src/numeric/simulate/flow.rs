//! The exact flow of a linear system over steps that double in length.

/// A square matrix by rows.
type Matrix = Vec<Vec<f64>>;

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let row = |row: &Vec<f64>| {
        let mut sum = vec![0.0; b.len()];
        for (factor, other) in row.iter().zip(b).filter(|(factor, _)| **factor != 0.0) {
            sum.iter_mut().zip(other).for_each(|(sum, entry)| *sum += factor * entry);
        }
        sum
    };
    a.iter().map(row).collect()
}

fn combined(a: &Matrix, of_a: f64, b: &Matrix, of_b: f64) -> Matrix {
    a.iter().zip(b).map(|(a, b)| a.iter().zip(b).map(|(a, b)| of_a * a + of_b * b).collect()).collect()
}

/// e^(M·h) − 1 for h = shortest·2^level. Leaving out the 1 keeps slow modes accurate beside stiff ones.
pub(super) struct Flow(Vec<Matrix>);

impl Flow {
    /// The shortest step must be short beside the fastest mode.
    pub(super) fn new(system: &Matrix, shortest: f64) -> Self {
        let first = combined(system, shortest, system, 0.0);
        Self(vec![
            (2..=8).rev().fold(first.clone(), |sum, k| {
                combined(&first, 1.0, &product(&first, &sum), 1.0 / f64::from(k))
            }),
        ])
    }

    /// The flow whose shortest step adds this matrix times the state.
    pub(super) fn of_step(change: Matrix) -> Self {
        Self(vec![change])
    }

    /// How many lengths of step are worked out.
    pub(super) fn levels(&self) -> usize {
        self.0.len()
    }

    pub(super) fn advance(&mut self, state: &[f64], level: usize) -> Vec<f64> {
        while self.0.len() <= level {
            let last = &self.0[self.0.len() - 1];
            self.0.push(combined(last, 2.0, &product(last, last), 1.0));
        }
        self.0[level]
            .iter()
            .zip(state)
            .map(|(row, old)| old + row.iter().zip(state).map(|(a, b)| a * b).sum::<f64>())
            .collect()
    }
}
