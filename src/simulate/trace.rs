//! A signal as quartic pieces.

/// Values at the start, the quarters and the end of a step.
pub(super) type Nodes = [f64; 5];

/// The coefficients of the quartic through the nodes, in the number of quarters since the start.
pub(super) fn quartic([a, b, c, d, e]: Nodes) -> Nodes {
    let (first, second, third, fourth) =
        (b - a, c - 2.0 * b + a, d - 3.0 * (c - b) - a, e - 4.0 * (d + b) + 6.0 * c + a);
    [
        a,
        first - second / 2.0 + third / 3.0 - fourth / 4.0,
        (second - third) / 2.0 + 11.0 * fourth / 24.0,
        third / 6.0 - fourth / 4.0,
        fourth / 24.0,
    ]
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) start: f64,
    pub(super) length: f64,
    pub(super) coefficients: Nodes,
}

impl Piece {
    pub(super) fn at(&self, time: f64) -> f64 {
        let quarters = 4.0 * (time - self.start) / self.length;
        self.coefficients.iter().rev().fold(0.0, |sum, c| sum * quarters + c)
    }
}

/// A signal that is zero before time 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace(pub(super) Vec<Piece>);

impl Trace {
    pub(super) fn piece_at(&self, time: f64) -> usize {
        self.0.partition_point(|piece| piece.start <= time).saturating_sub(1)
    }

    pub(super) fn at(&self, time: f64) -> f64 {
        self.0.get(self.piece_at(time)).filter(|_| time >= 0.0).map_or(0.0, |piece| piece.at(time))
    }

    /// Times and values up to `until`, so close together that straight lines can join them.
    pub(crate) fn samples(&self, until: f64) -> Vec<(f64, f64)> {
        let within = |piece: &Piece| {
            let (piece, length) = (piece.clone(), piece.length.min(until - piece.start));
            (0..=16)
                .map(move |k| piece.start + length * f64::from(k) / 16.0)
                .map(move |time| (time, piece.at(time)))
        };
        [(0.0, 0.0)]
            .into_iter()
            .chain(self.0.iter().filter(|piece| piece.start < until).flat_map(within))
            .collect()
    }
}
