//! First-order enclosures over a cell of plants and frequencies.

use crate::trusted::arithmetic::{Complex, Interval, Ring};

/// By the mean value theorem, a function stays in centre + Σ slopeᵢ·stepᵢ throughout the cell.
#[derive(Clone)]
pub(super) struct Jet {
    pub(super) centre: Complex<f64>,
    /// The partial derivatives over the cell, each times the cell's half-width in that direction.
    pub(super) slopes: Vec<Complex<f64>>,
}

impl Jet {
    pub(super) fn range(&self) -> Complex<f64> {
        self.slopes.iter().fold(self.centre.clone(), |sum, slope| {
            sum + Complex::new(slope.re.either_sign(), slope.im.either_sign())
        })
    }

    /// Re(self·conj other), as a real part.
    pub(super) fn along(&self, other: &Jet) -> Jet {
        let (mine, theirs) = (self.range(), other.range());
        let real = |value: Interval<f64>| Complex::new(value, Interval::whole(0));
        let slopes =
            self.slopes.iter().zip(&other.slopes).map(|(a, b)| real(a.along(&theirs) + b.along(&mine)));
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
    pub(super) fn leans(&self, direction: &Complex<f64>) -> bool {
        self.slopes
            .iter()
            .fold(self.centre.along(direction), |sum, slope| sum + slope.along(direction).either_sign())
            .is_positive()
    }

    /// How far from exact the slopes are. It only guides choices.
    pub(super) fn blur(&self) -> f64 {
        self.slopes.iter().map(|slope| slope.re.width() + slope.im.width()).sum()
    }

    /// Directions worth trying: that of the centre, and the normals of the slopes on the centre's side.
    pub(super) fn directions(&self) -> impl Iterator<Item = Complex<f64>> {
        let normals = self.slopes.iter().map(|slope| {
            let normal = Complex::new(-&slope.im, slope.re.clone()).centre();
            if normal.along(&self.centre).is_negative() { -normal } else { normal }
        });
        std::iter::once(self.centre.centre()).chain(normals)
    }
}
