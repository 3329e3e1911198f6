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
pub(super) struct Trace(pub(super) Vec<Piece>);

impl Trace {
    pub(super) fn piece_at(&self, time: f64) -> usize {
        self.0.partition_point(|piece| piece.start <= time).saturating_sub(1)
    }

    pub(super) fn at(&self, time: f64) -> f64 {
        self.0.get(self.piece_at(time)).filter(|_| time >= 0.0).map_or(0.0, |piece| piece.at(time))
    }

    /// Times and values from one time to another, so close together that straight lines can join them.
    pub(super) fn samples(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        let pieces = self.0.iter().skip(self.piece_at(from)).take_while(move |piece| piece.start < to);
        pieces.flat_map(move |piece| {
            let start = piece.start.max(from);
            let length = (piece.start + piece.length).min(to) - start;
            (0..=16).map(move |k| start + length * f64::from(k) / 16.0).map(|time| (time, piece.at(time)))
        })
    }
}
