//! The pictures of one result.

use serde::Serialize;

use crate::report::html::plot::Figure;

#[derive(Default, Serialize)]
pub(crate) struct Gallery {
    /// What is said above them.
    pub(super) remark: String,
    pub(super) figures: Vec<Figure>,
    /// Small figures on the same axes, which are read side by side.
    pub(super) multiples: Vec<Figure>,
    /// What holds of all those.
    pub(super) legend: String,
    /// The figures of each slice, under its name, for a slider.
    pub(super) slices: Vec<(String, Vec<Figure>)>,
    pub(super) is_left_out: bool,
}

impl From<Vec<Figure>> for Gallery {
    fn from(figures: Vec<Figure>) -> Self {
        Self { figures, ..Self::default() }
    }
}

impl Gallery {
    pub(crate) fn into_figures(self) -> impl Iterator<Item = Figure> {
        self.figures
            .into_iter()
            .chain(self.multiples)
            .chain(self.slices.into_iter().flat_map(|(_, figures)| figures))
    }

    /// Draws the gallery if the page still has room, in bytes, and takes that room.
    pub(crate) fn within(room: &mut usize, draw: impl FnOnce() -> Self) -> Self {
        let gallery = (*room > 0).then(draw).and_then(|gallery| {
            let all = gallery.figures.iter().chain(gallery.slices.iter().flat_map(|(_, figures)| figures));
            let size: usize = all.chain(&gallery.multiples).map(Figure::size).sum();
            let fits = size <= *room;
            *room = room.saturating_sub(size);
            fits.then_some(gallery)
        });
        gallery.unwrap_or(Self { is_left_out: true, ..Self::default() })
    }
}
