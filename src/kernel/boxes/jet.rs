//! First-order enclosures over a cell of plants and frequencies.

use super::space::{Prepared, Space};
use crate::kernel::{Complex, Interval};
use crate::model::{Quasi, Ring};

/// By the mean value theorem, a function stays in centre + Σ slopeᵢ·stepᵢ throughout the cell.
#[derive(Clone)]
pub(super) struct Jet {
    pub(super) centre: Complex<f64>,
    /// The partial derivatives over the cell, each times the cell's half-width in that direction.
    pub(super) slopes: Vec<Complex<f64>>,
}

/// A function with its partial derivatives. The last coordinate of a cell is the frequency.
pub(super) struct Differentiated {
    function: Prepared,
    partials: Vec<Prepared>,
}

impl Differentiated {
    pub(super) fn new(function: &Quasi, space: &Space) -> Self {
        let partials = space.names.iter().map(|name| function.partial(name)).chain([function.derivative()]);
        Self {
            function: space.prepared(function),
            partials: partials.map(|partial| space.prepared(&partial)).collect(),
        }
    }

    pub(super) fn over(&self, cell: &[Interval<f64>]) -> Jet {
        let (centre, last): (Vec<_>, _) = (cell.iter().map(Interval::centre).collect(), cell.len() - 1);
        let slope = |(axis, partial): (usize, &Prepared)| {
            let Complex { re, im } = partial.over(cell).on_axis(&cell[last]);
            let slope = if axis == last { Complex::new(-im, re) } else { Complex::new(re, im) };
            slope.scaled(&Interval::point(&(&cell[axis] - &centre[axis]).abs().high))
        };
        Jet {
            centre: self.function.over(&centre).on_axis(&centre[last]),
            slopes: self.partials.iter().enumerate().map(slope).collect(),
        }
    }
}

impl Jet {
    fn range(&self) -> Complex<f64> {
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

    /// Directions worth trying: that of the centre, and the normals of the slopes on the centre's side.
    pub(super) fn directions(&self) -> impl Iterator<Item = Complex<f64>> {
        let normals = self.slopes.iter().map(|slope| {
            let normal = Complex::new(-&slope.im, slope.re.clone()).centre();
            if normal.along(&self.centre).is_negative() { -normal } else { normal }
        });
        std::iter::once(self.centre.centre()).chain(normals)
    }
}
