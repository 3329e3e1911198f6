//! First-order enclosures over a cell of plants and frequencies.

use crate::trusted::arithmetic::{Complex, Interval, Ring};

/// By the mean value theorem, a function stays in centre + Σ slopeᵢ·stepᵢ throughout the cell,
/// with each step between −1 and 1.
#[derive(Clone)]
pub(crate) struct Jet {
    pub(crate) centre: Complex<f64>,
    /// The partial derivatives over the cell, each times the cell's half-width in that direction.
    pub(crate) slopes: Vec<Complex<f64>>,
}

impl Jet {
    /// Holds the function throughout the cell.
    pub(super) fn range(&self) -> Complex<f64> {
        let mut range = self.centre.clone();
        for slope in &self.slopes {
            range = range + Complex::new(slope.re.either_sign(), slope.im.either_sign());
        }
        range
    }

    /// Re(self·conj other), as a real part.
    pub(super) fn along(&self, other: &Jet) -> Jet {
        let real = |value: Interval<f64>| Complex::new(value, Interval::whole(0));

        // ∂Re(f·conj g) = Re(∂f·conj g) + Re(∂g·conj f).
        let f = self.range();
        let g = other.range();
        let slopes = self.slopes.iter().zip(&other.slopes).map(|(df, dg)| real(df.along(&g) + dg.along(&f)));
        Jet { centre: real(self.centre.along(&other.centre)), slopes: slopes.collect() }
    }

    pub(super) fn scaled(&self, factor: &Interval<f64>) -> Jet {
        Jet {
            centre: self.centre.scaled(factor),
            slopes: self.slopes.iter().map(|slope| slope.scaled(factor)).collect(),
        }
    }

    pub(super) fn times(&self, factor: &Complex<f64>) -> Jet {
        Jet {
            centre: &self.centre * factor,
            slopes: self.slopes.iter().map(|slope| slope * factor).collect(),
        }
    }

    /// self + factor·other.
    pub(super) fn plus(&self, factor: &Complex<f64>, other: &Jet) -> Jet {
        let slopes = self.slopes.iter().zip(&other.slopes).map(|(a, b)| a + b * factor);
        Jet { centre: &self.centre + &other.centre * factor, slopes: slopes.collect() }
    }

    /// Whether the function has a positive component in this direction throughout the cell.
    ///
    /// Proof: docs/theory/boxes.md#enclosures-over-a-cell.
    pub(super) fn leans(&self, direction: &Complex<f64>) -> bool {
        // Re(ū·f) ≥ Re(ū·centre) − Σ |Re(ū·slopeᵢ)|.
        let mut component = self.centre.along(direction);
        for slope in &self.slopes {
            component = component + slope.along(direction).either_sign();
        }
        component.is_positive()
    }

    /// Heuristic: how far from exact the slopes are.
    pub(super) fn slope_width(&self) -> f64 {
        self.slopes.iter().map(|slope| slope.re.width() + slope.im.width()).sum()
    }

    /// Heuristic: directions worth trying, namely that of the centre, and the normals of the slopes on the centre's side.
    pub(super) fn directions(&self) -> impl Iterator<Item = Complex<f64>> {
        let normals = self.slopes.iter().map(|slope| {
            let normal = Complex::new(-&slope.im, slope.re.clone()).centre();
            if normal.along(&self.centre).is_negative() { -normal } else { normal }
        });
        std::iter::once(self.centre.centre()).chain(normals)
    }
}
