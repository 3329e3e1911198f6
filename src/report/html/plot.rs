//! A plot, from data to the shapes that the figure template draws.
//!
//! Whatever needs a name gets it in the legend below the axes, where no label can cover another.

use serde::Serialize;

use super::axis::Axis;
use super::path::{self, Marker, Point};

const WIDTH: f64 = 480.0;
const TOP: f64 = 12.0;
const RIGHT: f64 = 458.0;
/// A generous width of one character.
const LETTER: f64 = 7.6;
const LEGEND_ROW: f64 = 20.0;
const LEGEND_SAMPLE: f64 = 32.0;

#[derive(Serialize)]
struct Shape {
    class: String,
    path: String,
}

#[derive(Serialize)]
struct Label {
    class: &'static str,
    x: i32,
    y: i32,
    text: String,
}

#[derive(Serialize)]
pub(crate) struct Figure {
    pub(super) title: String,
    caption: String,
    height: i32,
    shapes: Vec<Shape>,
    labels: Vec<Label>,
    is_in_the_first_column: bool,
    #[serde(skip)]
    pub(super) data: Data,
}

/// What a plot shows, in the units of its axes' labels.
#[derive(Default)]
pub(super) struct Data {
    pub(super) axes: [String; 2],
    /// Each with its name in the legend.
    pub(super) series: Vec<(String, Vec<Point>)>,
}

impl Figure {
    /// Two such figures stand one above the other.
    pub(super) fn in_the_first_column(self) -> Self {
        Self { is_in_the_first_column: true, ..self }
    }

    /// About how many bytes it takes on a page.
    pub(crate) fn size(&self) -> usize {
        500 + 90 * self.labels.len() + self.shapes.iter().map(|shape| 40 + shape.path.len()).sum::<usize>()
    }
}

enum Sample {
    Line,
    Area,
    Marker(Marker),
}

pub(crate) struct Plot {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    left: f64,
    bottom: f64,
    shapes: Vec<Shape>,
    labels: Vec<Label>,
    legend: Vec<(Sample, String, String)>,
    series: Vec<(String, Vec<Point>)>,
}

fn longest(ticks: &[(f64, String)]) -> f64 {
    LETTER * ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0) as f64
}

impl Plot {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        let (left, height) =
            if y.is_unmarked() { (22.0, 44.0) } else { ((38.0 + longest(&y.ticks(7))).max(66.0), 264.0) };
        let mut plot = Self {
            x,
            y,
            left,
            bottom: TOP + height,
            shapes: Vec::new(),
            labels: Vec::new(),
            legend: Vec::new(),
            series: Vec::new(),
        };
        plot.rule();
        plot
    }

    /// A plot on which circles are round.
    pub(crate) fn to_scale(mut x: Axis, y: Axis) -> Self {
        let trial = Self::new(x.clone(), y.clone());
        let more = y.width() * (RIGHT - trial.left) / (trial.bottom - TOP) - x.width();
        (x.low, x.high) = (x.low - more / 2.0, x.high + more / 2.0);
        Self::new(x, y)
    }

    fn share(&self, (x, y): Point) -> Point {
        (self.x.share(x), self.y.share(y))
    }

    fn place(&self, (across, up): Point) -> Point {
        (self.left + across * (RIGHT - self.left), self.bottom - up * (self.bottom - TOP))
    }

    fn label(&mut self, class: &'static str, (x, y): Point, text: String) {
        let label = Label { class, x: x.round() as i32, y: y.round() as i32, text };
        self.labels.extend(Some(label).filter(|label| !label.text.is_empty()));
    }

    /// The grid, the ticks and the names of the axes.
    fn rule(&mut self) {
        let most = ((RIGHT - self.left) / (longest(&self.x.ticks(8)) + 16.0)).clamp(2.0, 8.0) as usize;
        for (value, text) in self.x.ticks(most) {
            self.vertical(if text.is_empty() { "grid minor" } else { "grid" }, "", value);
            self.label("middle", (self.place((self.x.share(value), 0.0)).0, self.bottom + 21.0), text);
        }
        for (value, text) in self.y.ticks(7) {
            self.horizontal("grid", "", value);
            self.label("end", (self.left - 6.0, self.place((0.0, self.y.share(value))).1 + 4.0), text);
        }
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|corner| self.place(corner));
        self.add(Sample::Area, "frame", "", path::polygon(corners.into_iter()));
        let middle = self.place((0.5, 0.5));
        self.label("middle name", (middle.0, self.bottom + 41.0), self.x.name.clone());
        self.label("middle name upright", (-middle.1, 15.0), self.y.name.clone());
    }

    fn add(&mut self, sample: Sample, class: &str, name: &str, path: String) {
        if path.is_empty() || path.contains("NaN") || path.contains("inf") {
            return;
        }
        match self.shapes.last_mut().filter(|last| last.class == class && matches!(sample, Sample::Line)) {
            Some(last) if last.path.ends_with(&path) => {}
            Some(last) => last.path += &path,
            None => self.shapes.push(Shape { class: class.into(), path }),
        }
        if !name.is_empty() && self.legend.iter().all(|(_, _, known)| known != name) {
            self.legend.push((sample, class.into(), name.into()));
        }
    }

    fn stroke(&mut self, class: &str, name: &str, shares: &[Point]) {
        self.add(Sample::Line, class, name, path::line(shares, |share| self.place(share)));
    }

    /// A line that breaks at points that are not finite. An empty name keeps it out of the legend.
    pub(crate) fn line(&mut self, class: &str, name: &str, points: impl IntoIterator<Item = Point>) {
        let shares = self.keep(name, points);
        self.stroke(class, name, &shares);
    }

    /// A function of x, thinned without losing a peak.
    pub(crate) fn graph(&mut self, class: &str, name: &str, points: impl IntoIterator<Item = Point>) {
        let shares = self.keep(name, points);
        self.stroke(class, name, &path::envelope(&shares));
    }

    /// Keeps the data of what has a name, and gives the points' shares of the axes.
    fn keep(&mut self, name: &str, points: impl IntoIterator<Item = Point>) -> Vec<Point> {
        let points: Vec<Point> = points.into_iter().collect();
        if !name.is_empty() && !points.is_empty() {
            let labelled = points.iter().map(|(x, y)| (self.x.as_labelled(*x), self.y.as_labelled(*y)));
            self.series.push((name.into(), labelled.collect()));
        }
        points.into_iter().map(|point| self.share(point)).collect()
    }

    /// An arrowhead at one point of a curve, which comes from another.
    pub(super) fn arrow(&mut self, class: &str, from: Point, at: Point) {
        let share = self.share(at);
        if [share.0, share.1].iter().all(|share| (0.0..1.0).contains(share)) {
            self.add(
                Sample::Area,
                class,
                "",
                path::arrowhead(self.place(self.share(from)), self.place(share)),
            );
        }
    }

    pub(crate) fn horizontal(&mut self, class: &str, name: &str, y: f64) {
        self.line(class, name, [(self.x.low, y), (self.x.high, y)]);
    }

    pub(crate) fn vertical(&mut self, class: &str, name: &str, x: f64) {
        self.line(class, name, [(x, self.y.low), (x, self.y.high)]);
    }

    /// A polygon that the axes hold.
    pub(crate) fn area(&mut self, class: &str, name: &str, corners: &[Point]) {
        let shares = self.keep(name, corners.iter().copied());
        let path = path::polygon(shares.into_iter().map(|share| self.place(share)));
        self.add(Sample::Area, class, name, if corners.is_empty() { String::new() } else { path });
    }

    /// Polygons as one shape, so that no seam shows. One that runs the other way round is a hole.
    pub(super) fn areas(&mut self, class: &str, name: &str, polygons: &[Vec<Point>]) {
        let mut path = String::new();
        for corners in polygons {
            let shares = self.keep(name, corners.iter().copied());
            path += &path::polygon(shares.into_iter().map(|share| self.place(share)));
        }
        self.add(Sample::Area, class, name, path);
    }

    /// Words across the upper part of the plot, clear of the marks on a number line.
    pub(super) fn notice(&mut self, text: &str) {
        let (x, y) = self.place((0.5, 0.8));
        self.label("notice", (x, y + 4.0), text.into());
    }

    pub(super) fn mark(&mut self, marker: Marker, name: &str, point: Point) {
        let share = self.keep(name, [point])[0];
        if [share.0, share.1].iter().all(|share| (-0.001..1.001).contains(share)) {
            self.add(Sample::Marker(marker), marker.class(), name, marker.at(self.place(share)));
        }
    }

    pub(crate) fn finish(mut self, title: impl Into<String>, caption: impl Into<String>) -> Figure {
        let (mut x, mut y) = (WIDTH, self.bottom + 46.0);
        for (sample, class, name) in std::mem::take(&mut self.legend) {
            let width = LEGEND_SAMPLE + 6.0 + (LETTER - 0.8) * name.chars().count() as f64;
            if x + width > WIDTH {
                (x, y) = (10.0, y + LEGEND_ROW);
            }
            let path = match sample {
                Sample::Line => format!("M{x:.0} {y:.0}h26"),
                Sample::Area => format!("M{x:.0} {y:.0}m3-6h20v12h-20z"),
                Sample::Marker(marker) => marker.at((x + 13.0, y)),
            };
            self.shapes.push(Shape { class, path });
            self.label("legend", (x + LEGEND_SAMPLE, y + 4.0), name);
            x += width + 10.0;
        }
        let height = y as i32 + 14;
        let Self { shapes, labels, series, x, y, .. } = self;
        let data = Data { axes: [x.name, y.name], series };
        Figure {
            title: title.into(),
            caption: caption.into(),
            height,
            shapes,
            labels,
            is_in_the_first_column: false,
            data,
        }
    }
}
