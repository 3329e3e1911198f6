//! What the search for a tree starts from: plants, reasons, frequencies, and the sizes of the gains.

use crate::numeric::plain::{Plain, polynomial_roots};
use crate::search::rough::digits;
use crate::search::scale::Scale;
use crate::search::stand_in::stand_in;
use crate::trusted::algebra::{Decimal, Number, Quasi, enclose_f64};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::Plant;
use crate::trusted::kernel::regions::{Exclusion, Question, Reason, Scaling, Tree};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::{Feedback, Form, Gain, Loop, Margin, Measure, Requirement, Tunable, Uncertain};

/// The grid reaches so many octaves below the slowest corner, and so many above the fastest.
const OCTAVES: [f64; 2] = [11.0, 8.0];
/// The grid follows a delay up to this phase, in these steps.
const PHASES: [f64; 2] = [16.0, 0.6];
/// A change stays this share short of its margin's bound.
const JUST_WITHIN: f64 = 1.0 - 1e-6;

pub(super) struct Setting<'a> {
    pub(super) question: &'a Question<'a>,
    plants: Vec<Plant>,
    pub(super) loops: Vec<Feedback>,
    pub(super) reasons: Vec<Reason>,
    /// Ascending.
    pub(super) frequencies: Vec<f64>,
    /// For each free gain, a size at which it starts to matter.
    pub(super) floors: Vec<f64>,
    /// The nominal loop with its tuned names at their middles, and its gains still free.
    middle: Loop,
    scale: Scale,
}

/// The loop with each tuned name at this share of its range.
fn tuned_at(feedback: &Loop, share: Number) -> Option<Loop> {
    let value = |it: &Uncertain| (it.name.clone(), &it.low + (&it.high - &it.low) * &share);
    feedback.substituted(&feedback.tuned.iter().map(value).collect::<Vec<_>>())
}

impl<'a> Setting<'a> {
    pub(super) fn new(question: &'a Question<'a>, plants: Vec<Plant>, work: &mut Work) -> Checked<Self> {
        let mut loops = Vec::new();
        for plant in &plants {
            loops.push(question.loop_at(Some(plant), work)?);
        }
        let mut reasons = Vec::new();
        for plant in [None].into_iter().chain((0..plants.len()).map(Some)) {
            reasons.push(Reason { plant, demand: None, change: None });
            for (place, demand) in
                question.demands.iter().enumerate().filter(|(_, it)| plant.is_none() || !it.is_nominal)
            {
                let changes = changes(&demand.requirement).into_iter();
                reasons.extend(changes.map(|change| Reason { plant, demand: Some(place), change }));
            }
        }

        let nominal = &stand_in(&question.nominal, work)?;
        let middle = tuned_at(nominal, Number::fraction(1, 2))
            .ok_or(Failure::Hypothesis("the controller divides by zero"))?;
        let ends = [Number::fraction(1, 100), Number::ONE].map(|share| tuned_at(nominal, share));
        let mut functions = vec![middle.plant.numerator.clone(), middle.gain().denominator];
        if !nominal.tuned.is_empty() {
            functions.extend(
                ends.iter().flatten().map(Loop::gain).flat_map(|gain| [gain.numerator, gain.denominator]),
            );
        }
        let scale = Scale::of(&functions.iter().collect::<Vec<_>>());
        let frequencies = frequencies(&functions, &scale, question);
        let mut setting =
            Self { question, plants, loops, reasons, frequencies, floors: Vec::new(), middle, scale };
        let [slow, typical] =
            [scale.slowest, scale.typical].map(|octaves| setting.balancing_gains(libm::exp2(octaves)));
        setting.floors = slow.into_iter().zip(typical).map(|(slow, typical)| slow.min(typical)).collect();
        Ok(setting)
    }

    /// For each free gain, the size that alone gives the loop gain a size of about 1 at this frequency.
    pub(super) fn balancing_gains(&self, omega: f64) -> Vec<f64> {
        let size = |function: &Quasi| {
            let terms = Plain::new(function).0.into_iter();
            terms
                .map(|(_, coefficients)| {
                    coefficients.iter().rev().fold(0.0, |sum, c| libm::hypot(sum * omega, *c))
                })
                .sum::<f64>()
        };
        let fixed = size(&self.middle.gain().denominator);
        self.middle
            .controller
            .free()
            .into_iter()
            .map(|gain| fixed / size(&self.middle.per_gain(gain)))
            .collect()
    }

    pub(super) fn typical_frequency(&self) -> f64 {
        libm::exp2(self.scale.typical)
    }

    /// The ways in which the gains might grow, the likeliest first. `reach` stretches the near chart.
    pub(super) fn scalings(&self, reach: f64) -> Checked<Vec<Scaling>> {
        let gain = self.middle.gain();
        let free = self.middle.controller.free();
        let delays = self.middle.plant.numerator.terms().iter().map(|term| enclose_f64(&term.delay).middle());
        let delay = delays.fold(0.0, f64::max);
        let omega = if delay > 0.0 { 6.0 / delay } else { 6.0 * libm::exp2(self.scale.fastest) };
        let sizes = |omega: f64, room: f64| -> Checked<Vec<Decimal>> {
            self.balancing_gains(omega)
                .into_iter()
                .map(|size| digits(&Interval::<f64>::exactly(room * size), 2))
                .collect()
        };
        let uniform =
            Scaling { sizes: sizes(omega, 3.0 * reach)?, powers: vec![1; free.len()], is_fast: false };
        if delay > 0.0 || gain.denominator.polynomial().is_none() || free.is_empty() {
            return Ok(vec![uniform]);
        }
        // Each gain grows as the power of the frequency that its term lacks. With a filter, the terms are 1, s and s².
        let mut plain = self.middle.controller.clone();
        if free.contains(&Gain::Kp) && free.contains(&Gain::Kd) {
            plain.form = Form::UNFILTERED;
        }
        let plain = self.middle.with(plain);
        let lacking =
            |it: &Gain| gain.denominator.degree().saturating_sub(plain.per_gain(*it).degree()).max(1) as u32;
        let fixed = Plain::new(&gain.denominator).on_axis(omega * reach).norm();
        let size = |it: &Gain| {
            digits(
                &Interval::<f64>::exactly(
                    fixed / Plain::new(&plain.per_gain(*it)).on_axis(omega * reach).norm(),
                ),
                2,
            )
        };
        let fast = Scaling {
            sizes: free.iter().map(size).collect::<Checked<_>>()?,
            powers: free.iter().map(lacking).collect(),
            is_fast: true,
        };
        Ok(vec![fast, uniform])
    }

    pub(super) fn proof(&self, scaling: Scaling, trees: Vec<Tree>) -> Exclusion {
        Exclusion { plants: self.plants.clone(), reasons: self.reasons.clone(), scaling, trees }
    }
}

/// The changes that a loop with this margin survives. `None` stands for the measure itself.
fn changes(requirement: &Requirement) -> Vec<Option<Decimal>> {
    let bound = enclose_f64(&requirement.bound).middle();
    let values = match requirement.measure {
        measure if requirement.at_least != measure.is_better_large() => return vec![None],
        Measure::Margin(Margin::GainUp | Margin::GainDown) => {
            vec![libm::pow(bound, JUST_WITHIN), bound.sqrt()]
        }
        Measure::Margin(Margin::Phase) => {
            [JUST_WITHIN, 0.5, -JUST_WITHIN].map(|share| share * bound.min(180.0)).into()
        }
        Measure::Margin(Margin::Delay) => [JUST_WITHIN, 0.6, 0.3].map(|share| share * bound).into(),
        Measure::DecayRate => vec![bound - bound.abs() * (1.0 - JUST_WITHIN)],
        Measure::Peak(_)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::Gain(_)
        | Measure::Step(_) => {
            return vec![None];
        }
    };
    values
        .into_iter()
        .filter_map(|value| digits(&Interval::<f64>::exactly(value), 9).ok())
        .map(Some)
        .collect()
}

/// Two to the octave, more where a delay turns, and more around each resonance.
fn frequencies(functions: &[Quasi], scale: &Scale, question: &Question) -> Vec<f64> {
    let plains: Vec<Plain> = functions.iter().map(Plain::new).collect();
    let mut delay = plains.iter().map(Plain::longest_delay).fold(0.0, f64::max);
    let mut octaves = [scale.slowest, scale.fastest];
    for demand in &question.demands {
        let bound = enclose_f64(&demand.requirement.bound).middle();
        let named = match demand.requirement.measure {
            Measure::Margin(Margin::Delay) if bound > 0.0 => {
                delay += bound;
                1.0 / bound
            }
            Measure::DecayRate | Measure::Frequency(_) if bound > 0.0 => bound,
            _ => continue,
        };
        octaves = [octaves[0].min(libm::log2(named)), octaves[1].max(libm::log2(named))];
    }
    let end = libm::exp2(octaves[1] + OCTAVES[1]);
    // The zeros of three gains may resonate, and make peaks of their own.
    let has_three_gains = question.nominal.unknowns().len() > 2;
    let next = |omega: &f64| {
        let is_central = (octaves[0] - 2.0..octaves[1] + 3.0).contains(&libm::log2(*omega));
        let by_octaves = omega * libm::exp2(if has_three_gains && is_central { 0.2 } else { 0.5 });
        let is_followed = omega * delay < PHASES[0];
        (*omega < end)
            .then(|| if is_followed { by_octaves.min(omega + PHASES[1] / delay) } else { by_octaves })
    };
    let mut all: Vec<f64> =
        std::iter::successors(Some(libm::exp2(octaves[0] - OCTAVES[0])), next).take(400).collect();
    for (_, coefficients) in plains.iter().take(2).flat_map(|plain| &plain.0).take(8) {
        let without_zero: Vec<f64> = coefficients.iter().copied().skip_while(|c| *c == 0.0).collect();
        for root in polynomial_roots(&without_zero).into_iter().filter(|root| root.im > 3.0 * root.re.abs()) {
            let width = root.re.abs().max(1e-4 * root.im);
            let flanks = [-27.0, -9.0, -3.0, -1.0, 0.1, 1.0, 3.0, 9.0, 27.0].map(|steps| steps * width);
            all.extend(
                flanks
                    .into_iter()
                    .filter(|offset| offset.abs() < 0.4 * root.im)
                    .map(|offset| root.im + offset),
            );
        }
    }
    if let Feedback::Sampled(sampled) = &question.nominal {
        // Beyond half the sample rate the response repeats itself.
        let end = std::f64::consts::PI / enclose_f64(&sampled.period).middle();
        all.retain(|omega| *omega < 0.5 * end);
        all.extend([0.5, 0.6, 0.7, 0.8, 0.9, 1.0].map(|share| share * end));
    }
    all.sort_by(f64::total_cmp);
    all.dedup();
    all
}
