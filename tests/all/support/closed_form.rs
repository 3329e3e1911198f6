//! The stabilizing PID gains of k·e^(−Ls)/(Ts + 1) with k > 0, after Silva, Datta and Bhattacharyya (2002).

use std::f64::consts::PI;

use super::plant::Plant;
use super::report::Polygon;
use super::roots::bisect;

#[derive(Clone, Copy, Debug)]
pub struct FirstOrder {
    pub gain: f64,
    /// Negative for an unstable plant.
    pub lag: f64,
    pub delay: f64,
}

/// The part of a convex polygon where an affine function is positive.
fn clipped(polygon: &Polygon, f: impl Fn([f64; 2]) -> f64) -> Polygon {
    let mut kept = Vec::new();
    for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        kept.extend((f(a) > 0.0).then_some(a));
        if (f(a) > 0.0) != (f(b) > 0.0) {
            kept.push([0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * f(a) / (f(a) - f(b))));
        }
    }
    kept
}

impl FirstOrder {
    pub fn plant(self) -> Plant {
        Plant::new(&[self.gain], &[self.lag, 1.0], self.delay)
    }

    /// The kp at which z/L is a singular frequency: their equation (4.6).
    fn kp_at(self, z: f64) -> f64 {
        (self.lag / self.delay * z * z.sin() - z.cos()) / self.gain
    }

    /// Their α₁, where `kp_at` first turns.
    fn turning_point(self) -> f64 {
        bisect(|z| (self.lag + self.delay) * z.sin() + self.lag * z * z.cos(), 1e-9, PI)
    }

    /// Theorems 2.1 and 2.2.
    pub fn kp_range(self) -> Option<[f64; 2]> {
        (self.lag > 0.0 || self.lag / self.delay < -0.5).then(|| {
            let (near, far) = (-1.0 / self.gain, self.kp_at(self.turning_point()));
            [near.min(far), near.max(far)]
        })
    }

    /// The (ki, kd) polygon at a kp of the range, from the lines of the first two singular frequencies.
    pub fn polygon(self, kp: f64) -> Polygon {
        let (turn, sign) = (self.turning_point(), self.lag.signum());
        let [first, second] = [(0.0, turn), (turn, 2.0 * PI)].map(|(low, high)| {
            let z = bisect(|z| self.kp_at(z) - kp, low, high);
            let height = -self.delay / (self.gain * z) * (z.sin() + self.lag / self.delay * z * z.cos());
            move |[ki, kd]: [f64; 2]| sign * (kd - (self.delay / z).powi(2) * ki - height)
        });
        let (kd, ki) = (self.lag / self.gain, sign * 1e5);
        let strip = vec![[0.0, -kd], [ki, -kd], [ki, kd], [0.0, kd]];
        clipped(&clipped(&strip, first), |point| -second(point))
    }
}
