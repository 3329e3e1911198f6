//! Bode and Nyquist plots and the sensitivity curves, with the proved margins on them.

use num_complex::Complex64;

use super::curves::Curves;
use super::plants::{FAILING, SPREAD};
use super::surround::{BOUND, OF_THE_FAILING, Surround};
use super::sweep::{Quotient, Samples, sample, size};
use super::units::{Units, middle};
use crate::numeric::plain::turn;
use crate::report::html::axis::{Axis, extent};
use crate::report::html::path::{Marker, Point, circle};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::objective::Sensitivity;
use crate::trusted::model::{Frequency, Margin, Measure, Peak, Problem};
use crate::trusted::notation::digits::{safe_side, shown_towards};

const MOST_CROSSOVERS: usize = 40;
/// The Nyquist plot has the curves of so many corners of a box,
const MOST_CORNERS: usize = 8;
/// and an arrow where the loop gain first falls below each of these sizes.
const ARROWS: [f64; 3] = [1.3, 0.7, 0.2];
/// The axis of a sampled loop goes on by this share of its length, so that the end of the curves shows.
const BEYOND_THE_END: f64 = 0.03;
/// A plant at the edge of stability must not squeeze the others' sensitivities against the axis.
const HIGHEST_SPREAD: f64 = 6.0;
const HALF_THE_RATE: &str = "half the sample rate";

/// A proved margin. Its frequency is not finite if it has none.
struct Marked {
    measure: Option<Measure>,
    name: String,
    value: f64,
    omega: f64,
}

impl Marked {
    fn new(measure: Option<Measure>, margin: &Measurement, units: Units) -> Self {
        let unit = match (measure, units.time) {
            (Some(Measure::Margin(Margin::Phase)), _) => "°".into(),
            (Some(Measure::Margin(Margin::Delay)), Some(unit)) => format!(" {unit}"),
            _ => String::new(),
        };
        // A frequency is read off the axis, which has the spec's unit.
        if let Some(Measure::Frequency(which)) = measure {
            let omega = middle(&margin.value);
            let name = Measure::Frequency(which).label().into();
            return Self { measure, name, value: omega, omega: if omega > 0.0 { omega } else { f64::NAN } };
        }
        let name = measure.map(|measure| {
            format!("{} {}{unit}", measure.label(), shown_towards(&margin.value, 4, safe_side(measure)))
        });
        let omega = margin.frequency.as_ref().map_or(f64::NAN, middle);
        Self { measure, name: name.unwrap_or("gain crossover".into()), value: middle(&margin.value), omega }
    }

    fn marker(&self) -> Marker {
        match self.measure {
            Some(Measure::Margin(Margin::GainUp)) => Marker::Square,
            Some(Measure::Margin(Margin::GainDown)) => Marker::Down,
            Some(Measure::Margin(Margin::Phase)) => Marker::Diamond,
            Some(Measure::Margin(Margin::Delay)) => Marker::Ring,
            Some(Measure::Peak(Peak::Sensitivity)) => Marker::Up,
            Some(Measure::Peak(Peak::Complementary)) => Marker::Star,
            _ => Marker::Dot,
        }
    }

    fn is_gain_margin(&self) -> bool {
        matches!(self.measure, Some(Measure::Margin(Margin::GainUp | Margin::GainDown)))
    }

    fn is_at_crossover(&self) -> bool {
        matches!(
            self.measure,
            None | Some(
                Measure::Margin(Margin::Phase | Margin::Delay) | Measure::Frequency(Frequency::Crossover)
            )
        )
    }
}

pub(super) struct Response {
    gain: Quotient,
    control: Option<Quotient>,
    load: Option<Quotient>,
    band: (f64, f64),
    marks: Vec<Marked>,
    axis: Axis,
    /// The loop gain without its delay, whose phase turns slowly enough to follow.
    undelayed: Samples,
    /// One plus the loop gain.
    distance: Samples,
    surround: Surround,
    caption: String,
}

fn decibels(ratio: f64) -> f64 {
    20.0 * libm::log10(ratio)
}

fn degrees(value: Complex64) -> f64 {
    libm::atan2(value.im, value.re).to_degrees()
}

/// The angle that is `angle` up to whole turns and lies nearest to `near`.
fn branch(angle: f64, near: f64) -> f64 {
    angle + 360.0 * ((near - angle) / 360.0).round()
}

/// The loop gains at which |S − ½| is the reciprocal of this disk margin.
fn disk_edge(margin: f64) -> impl Iterator<Item = Point> {
    // G = 1/S − 1. The steps are fine because the circle grows without bound as the margin nears 2.
    let sensitivities = (0..=720).map(move |k| turn((f64::from(k) / 2.0).to_radians()) / margin + 0.5);
    sensitivities.map(|s| s.inv() - 1.0).map(|gain| (gain.re, gain.im))
}

impl Response {
    pub(super) fn new(
        Curves { gain, complementary, control, load }: Curves,
        problem: &Problem,
        margins: Vec<(Measure, &Measurement)>,
        crossovers: &[Measurement],
        surround: Surround,
    ) -> Self {
        let units = Units::of(problem);
        let crossovers = crossovers.iter().filter(|_| crossovers.len() > 1).take(MOST_CROSSOVERS);
        let all = crossovers
            .map(|it| (None, it))
            .chain(margins.into_iter().map(|(measure, it)| (Some(measure), it)));
        let mut marks: Vec<_> = all.map(|(measure, margin)| Marked::new(measure, margin, units)).collect();
        if let Some(end) = gain.end() {
            // The middle of an enclosure of half the sample rate can lie just beyond the curves.
            for mark in marks.iter_mut().filter(|mark| mark.omega.is_finite()) {
                mark.omega = mark.omega.min(end);
            }
        }
        let marked: Vec<_> = marks.iter().map(|mark| mark.omega).collect();
        let (band, closed_band) = (gain.band(&marked), complementary.band(&marked));
        let band = (band.0.min(closed_band.0), band.1.max(closed_band.1));
        let seeds = gain.seeds(band, &marked);
        let nominal = if problem.uncertain.is_empty() {
            ""
        } else {
            " The blue curve and those values are of the nominal plant."
        };
        let is_tuned = !problem.system.unknowns().is_empty();
        let gains = if is_tuned { ", for the recommended gains" } else { "" };
        let proved = if marks.is_empty() { "" } else { "; the values in the legend are proved" };
        let (sampled, room) = match gain.end() {
            Some(_) => (
                " The loop is taken at z = e^(jωh), up to half the sample rate.",
                libm::pow(band.1 / band.0, BEYOND_THE_END),
            ),
            None => ("", 1.0),
        };
        Self {
            undelayed: undelayed(&gain, seeds.clone()),
            distance: sample(seeds, |omega| gain.at(omega) + 1.0),
            axis: units.frequency_axis(band.0, room * band.1),
            caption: format!("Drawn from samples{gains}{proved}.{sampled}{nominal}"),
            gain,
            control,
            load,
            band,
            marks,
            surround,
        }
    }

    pub(super) fn figures(&self) -> Vec<Figure> {
        let mut figures = vec![self.magnitude(), self.phase(), self.nyquist(), self.sensitivities()];
        for which in [Peak::Control, Peak::Load] {
            figures.extend(self.figure_of(Measure::Peak(which)));
        }
        figures
    }

    /// The picture that shows a measure best.
    pub(super) fn figure_of(&self, measure: Measure) -> Option<Figure> {
        match measure {
            Measure::Margin(Margin::GainUp | Margin::GainDown) | Measure::Frequency(Frequency::Crossover) => {
                Some(self.magnitude())
            }
            Measure::Margin(Margin::Phase | Margin::Delay) => Some(self.phase()),
            Measure::Peak(Peak::Sensitivity | Peak::Complementary)
            | Measure::Frequency(Frequency::Bandwidth) => Some(self.sensitivities()),
            Measure::Peak(Peak::Control) => {
                self.path(measure, self.control.as_ref()?, "Noise to the actuator", "|C·S|")
            }
            Measure::Peak(Peak::Load) => {
                self.path(measure, self.load.as_ref()?, "Load to the output", "|P·S|")
            }
            Measure::DiskMargin => Some(self.nyquist()),
            Measure::DecayRate | Measure::Gain(_) | Measure::Step(_) => None,
        }
    }

    /// A plot over the frequencies, with their end if they have one.
    fn plot(&self, y: Axis) -> Plot {
        let mut plot = Plot::new(self.axis.clone(), y);
        if let Some(end) = self.gain.end() {
            plot.vertical("limit c4", HALF_THE_RATE, end);
        }
        plot
    }

    fn name_of_the_gain(&self) -> &'static str {
        if self.gain.end().is_some() { "G(z)" } else { "G(jω)" }
    }

    /// A closed-loop function with a scale of its own, if its peak is marked.
    fn path(&self, measure: Measure, function: &Quotient, title: &str, name: &str) -> Option<Figure> {
        let mark = self.marks.iter().find(|mark| mark.measure == Some(measure))?;
        let seeds = function.seeds(self.band, &[mark.omega]);
        let samples = sample(seeds, |omega| function.at(omega));
        let curve = samples.iter().map(|(omega, value)| (*omega, size(*value)));
        let height = |plant: &Curves, omega: f64| {
            let function = if measure == Measure::Peak(Peak::Control) { &plant.control } else { &plant.load };
            function.as_ref().map_or(f64::NAN, |function| size(function.at(omega)))
        };
        let bounds = self.surround.bounds_on(measure).map(|(bound, _)| bound);
        let heights =
            curve.clone().map(|point| point.1).chain([mark.value, self.surround.highest(self.band, height)]);
        let mut plot = self.plot(from_zero(&format!("magnitude {name}"), heights.chain(bounds)));
        self.around(&mut plot, height);
        self.levels(&mut plot, measure, BOUND, |bound| bound);
        plot.graph("sampled c0", &format!("{name}, sampled"), curve);
        peak(&mut plot, mark);
        Some(plot.finish(title, &self.caption))
    }

    /// Draws the other plants of the box.
    fn around(&self, plot: &mut Plot, height: impl Fn(&Curves, f64) -> f64) {
        self.surround.draw(plot, self.band, |plant, omegas| {
            omegas.iter().map(|omega| height(plant, *omega)).collect()
        });
    }

    /// Draws each bound on a measure as a level.
    fn levels(&self, plot: &mut Plot, measure: Measure, class: &str, level: fn(f64) -> f64) {
        for (bound, name) in self.surround.bounds_on(measure) {
            plot.horizontal(class, name, level(bound));
        }
    }

    /// The marks that have a place on the frequency axis.
    fn placed(&self) -> impl Iterator<Item = &Marked> + Clone {
        self.marks.iter().filter(|mark| mark.omega.is_finite() && mark.value.is_finite())
    }

    fn magnitude(&self) -> Figure {
        let curve = self.undelayed.iter().map(|(omega, value)| (*omega, decibels(size(*value))));
        let margins = || self.placed().filter(|mark| mark.is_gain_margin());
        let levels = curve.clone().map(|(_, level)| level.clamp(-80.0, 80.0));
        let levels = levels.chain(margins().map(|mark| -decibels(mark.value))).chain([-5.0, 5.0]);
        let mut plot = self.plot(Axis::around("loop gain |G| (dB)", levels));
        plot.horizontal("guide", "", 0.0);
        self.around(&mut plot, |plant, omega| decibels(size(plant.gain.at(omega))));
        self.levels(&mut plot, Measure::Margin(Margin::GainUp), BOUND, |bound| -decibels(bound));
        self.levels(&mut plot, Measure::Margin(Margin::GainDown), "limit c3", |bound| -decibels(bound));
        for (omega, name) in self.surround.bounds_on(Measure::Frequency(Frequency::Crossover)) {
            plot.vertical("limit c2", name, omega);
        }
        plot.graph("sampled c0", &format!("|{}|, sampled", self.name_of_the_gain()), curve);
        for mark in margins() {
            let point = (self.axis.nearest(mark.omega), -decibels(mark.value));
            plot.line("proved", "", [(point.0, 0.0), point]);
            plot.mark(
                mark.marker(),
                &format!("{}{}", mark.name, if mark.omega > 0.0 { "" } else { " at ω = 0" }),
                point,
            );
        }
        for mark in self.placed().filter(|mark| mark.is_at_crossover()) {
            plot.mark(mark.marker(), &mark.name, (mark.omega, 0.0));
        }
        plot.finish("Bode plot: magnitude", &self.caption).in_the_first_column()
    }

    fn phase(&self) -> Figure {
        let curve = unwrapped_phase(&self.gain, &self.undelayed, self.axis.low);
        let at = |omega: f64| curve.iter().find(|point| point.0 >= omega).map_or(f64::NAN, |point| point.1);
        let marks = || self.placed().filter(|mark| mark.is_at_crossover() || mark.is_gain_margin());
        let floor = marks().map(|mark| at(mark.omega)).chain([at(0.0)]).fold(-270.0, f64::min) - 90.0;
        let angles = curve.iter().map(|(_, angle)| angle.max(floor)).chain([-180.0]);
        let critical =
            marks().filter(|mark| mark.measure.is_some()).map(|mark| branch(180.0, at(mark.omega)));
        let y = Axis::around("phase of G (°)", angles.chain(critical.clone())).in_degrees();
        let mut plot = self.plot(y);
        critical.chain([-180.0]).for_each(|angle| plot.horizontal("guide", "", angle));
        self.surround.draw(&mut plot, self.band, |plant, omegas| {
            let phase = unwrapped_phase(&plant.gain, &undelayed(&plant.gain, omegas.to_vec()), self.axis.low);
            let at = |omega: &f64| {
                phase.get(phase.partition_point(|point| point.0 < *omega)).map_or(f64::NAN, |point| point.1)
            };
            omegas.iter().map(at).collect()
        });
        self.levels(&mut plot, Measure::Margin(Margin::Phase), BOUND, |bound| bound - 180.0);
        for (bound, name) in self.surround.bounds_on(Measure::Margin(Margin::Delay)) {
            plot.graph(
                "limit c3",
                name,
                curve.iter().map(|(omega, _)| (*omega, (bound * omega).to_degrees() - 180.0)),
            );
        }
        plot.graph(
            "sampled c0",
            &format!("phase of {}, sampled", self.name_of_the_gain()),
            curve.iter().copied(),
        );
        for mark in marks() {
            let point = (mark.omega, at(mark.omega));
            if mark.measure == Some(Measure::Margin(Margin::Phase)) {
                plot.line("proved", "", [(mark.omega, branch(180.0, point.1)), point]);
            }
            plot.mark(mark.marker(), &mark.name, point);
        }
        plot.finish("Bode plot: phase", &self.caption).in_the_first_column()
    }

    fn nyquist(&self) -> Figure {
        let lower = self.placed().filter(|mark| mark.measure == Some(Measure::Margin(Margin::GainDown)));
        let reach = lower.map(|mark| 0.5 / mark.value + 0.4).filter(|reach| *reach < 4.0).fold(1.5, f64::max);
        let x = Axis::between("real part of G", 1.0 - 2.0 * reach, 1.0);
        let mut plot = Plot::to_scale(x, Axis::between("imaginary part of G", -reach, reach));
        plot.line("guide", "|G| = 1", circle(0.0, 1.0));
        let curve = self.distance.iter().map(|(_, value)| (value.re - 1.0, value.im));
        let curve_of = |plant: &Curves| {
            let distance = sample(plant.gain.seeds(self.band, &[]), |omega| plant.gain.at(omega) + 1.0);
            distance.into_iter().map(|(_, value)| (value.re - 1.0, value.im))
        };
        let corners = &self.surround.corners;
        for plant in corners.iter().step_by(corners.len() / (MOST_CORNERS + 1) * 2 + 1) {
            plot.line("corner", SPREAD, curve_of(plant));
        }
        if let Some(plant) = &self.surround.failing {
            plot.line(OF_THE_FAILING, FAILING, curve_of(plant));
        }
        for (bound, name) in self.surround.bounds_on(Measure::Peak(Peak::Sensitivity)) {
            plot.line(BOUND, name, circle(-1.0, 1.0 / bound));
        }
        for (bound, name) in self.surround.bounds_on(Measure::DiskMargin) {
            plot.line("limit c3", name, disk_edge(bound));
        }
        let points: Vec<Point> = curve.clone().collect();
        for level in ARROWS {
            let is_above = |(re, im): Point| libm::hypot(re, im) > level;
            if let Some(pair) = points.windows(2).find(|pair| is_above(pair[0]) && !is_above(pair[1])) {
                plot.arrow("marker c0", pair[0], pair[1]);
            }
        }
        plot.line("sampled faint", "ω < 0", curve.clone().map(|(re, im)| (re, -im)));
        plot.line("sampled c0", &format!("{} for ω > 0, sampled", self.name_of_the_gain()), curve);
        if let Some(end) = self.gain.end() {
            plot.mark(Marker::Sample, HALF_THE_RATE, (self.gain.at(end).re, 0.0));
        }
        plot.mark(Marker::Cross, "−1", (-1.0, 0.0));
        for mark in self.marks.iter().filter(|mark| mark.value.is_finite()) {
            let value = self.gain.at(mark.omega);
            if mark.measure == Some(Measure::Peak(Peak::Sensitivity)) {
                plot.line("limit", &mark.name, circle(-1.0, 1.0 / mark.value));
            } else if mark.measure == Some(Measure::DiskMargin) {
                plot.line("limit c2", &mark.name, disk_edge(mark.value));
            } else if mark.is_gain_margin() {
                plot.mark(mark.marker(), &mark.name, (-1.0 / mark.value, 0.0));
            } else if mark.is_at_crossover() {
                plot.mark(mark.marker(), &mark.name, (value.re, value.im));
            }
        }
        plot.finish("Nyquist plot", &self.caption)
    }

    fn sensitivities(&self) -> Figure {
        let s = self.distance.iter().map(|(omega, value)| (*omega, 1.0 / size(*value)));
        let t = self.distance.iter().map(|(omega, value)| (*omega, size(value - 1.0) / size(*value)));
        let is_peak = |mark: &&Marked| {
            matches!(mark.measure, Some(Measure::Peak(Peak::Sensitivity | Peak::Complementary)))
        };
        let peaks = || self.marks.iter().filter(is_peak);
        let heights = s.clone().chain(t.clone()).map(|point| point.1).chain(peaks().map(|mark| mark.value));
        let sensitivity = |plant: &Curves, omega: f64| 1.0 / size(plant.gain.at(omega) + 1.0);
        let bounds = [Peak::Sensitivity, Peak::Complementary]
            .into_iter()
            .flat_map(|peak| self.surround.bounds_on(Measure::Peak(peak)));
        let heights = heights
            .chain(bounds.map(|(bound, _)| bound))
            .chain([self.surround.highest(self.band, sensitivity).min(HIGHEST_SPREAD)]);
        let mut plot = self.plot(from_zero("magnitude (ratio)", heights));
        self.around(&mut plot, sensitivity);
        self.levels(&mut plot, Measure::Peak(Peak::Sensitivity), BOUND, |bound| bound);
        self.levels(&mut plot, Measure::Peak(Peak::Complementary), "limit c1", |bound| bound);
        for (omega, name) in self.surround.bounds_on(Measure::Frequency(Frequency::Bandwidth)) {
            plot.vertical("limit c3", name, omega);
        }
        plot.graph("sampled c0", "sensitivity |S|, sampled", s);
        plot.graph("sampled dotted c1", "complementary |T|, sampled", t);
        peaks().for_each(|mark| peak(&mut plot, mark));
        for mark in self.placed() {
            if mark.measure == Some(Measure::Frequency(Frequency::Bandwidth)) {
                plot.vertical("limit c2", &mark.name, mark.omega);
            }
        }
        plot.finish("Sensitivity", &self.caption)
    }
}

/// The loop gain without its delay.
fn undelayed(gain: &Quotient, seeds: Vec<f64>) -> Samples {
    let delay = gain.delay();
    sample(seeds, |omega| gain.at(omega) * turn(delay * omega))
}

fn unwrapped_phase(gain: &Quotient, undelayed: &Samples, lowest: f64) -> Vec<Point> {
    // Each integrator starts the phase 90° lower, and a negative gain another 180°.
    let slope = libm::log2(size(gain.at(2.0 * lowest)) / size(gain.at(lowest)));
    let mut last = if slope.is_finite() { 90.0 * slope.round() - 90.0 } else { 0.0 };
    let delay = gain.delay();
    let follow = |(omega, value): &(f64, Complex64)| {
        // A pole on the axis turns the phase by half a turn either way; down is the convention.
        last = branch(degrees(*value), last - 1.0);
        (*omega, last - (delay * omega).to_degrees())
    };
    undelayed.iter().map(follow).collect()
}

fn from_zero(name: &str, heights: impl Iterator<Item = f64>) -> Axis {
    Axis::between(
        name,
        0.0,
        extent(heights).map(|(_, top)| 1.1 * top).filter(|top| *top > 0.0).unwrap_or(1.0),
    )
}

/// A peak that is reached only in a limit is a level, not a point.
fn peak(plot: &mut Plot, mark: &Marked) {
    if (plot.x.low..=plot.x.high).contains(&mark.omega) {
        plot.mark(mark.marker(), &mark.name, (mark.omega, mark.value));
    } else {
        plot.horizontal("limit", &mark.name, mark.value);
    }
}

pub(super) fn sensitivity_to(name: &str, found: &Sensitivity, units: Units) -> Figure {
    let mark = Marked::new(Some(Measure::Peak(Peak::Sensitivity)), &found.peak, units);
    let function = Quotient::new(&found.function);
    let band = function.band(&[mark.omega]);
    let samples = sample(function.seeds(band, &[mark.omega]), |omega| function.at(omega));
    let curve = samples.iter().map(|(omega, value)| (*omega, size(*value)));
    let y = from_zero("magnitude (ratio)", curve.clone().map(|point| point.1).chain([mark.value]));
    let mut plot = Plot::new(units.frequency_axis(band.0, band.1), y);
    plot.graph("sampled c0", "magnitude, sampled", curve);
    peak(&mut plot, &mark);
    plot.finish(format!("Sensitivity to {name}"), "Drawn from samples; the peak is proved.")
}
