//! The pictures of `find region`, by the number of names that are free.

mod boundary;
mod contour;
mod line;
mod marks;
mod plane;
mod sampler;
mod slices;
mod view;

use super::gallery::Gallery;
use super::units::Units;
use crate::report::Report;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::objective::{Extent, Feasible, region_question};
use crate::trusted::model::RegionGoal;
use marks::Marks;
use sampler::Sampler;

/// What the samples of one region may cost. Past it, the page shows only what is proved.
const BUDGET: u64 = 400_000_000;
const TOLERANCE: f64 = 1e-4;

pub(super) fn gallery(found: &Feasible, goal: &RegionGoal, report: &Report) -> Gallery {
    let context = report.source.context(&report.problem);
    let space = Space::new(&context);
    let Ok(question) = region_question(&space, goal) else { return Gallery::default() };
    let units = Units::of(&report.problem);
    let marks = Marks::new(found, goal, report);
    let work = &mut Work::rough(TOLERANCE, BUDGET);
    match &found.extent {
        Extent::EachGain(each) => {
            let mut figures = Vec::new();
            for (gain, alone) in each {
                let own = marks::own(&question.nominal, *gain);
                let sampler = Sampler::new(&question.with(*gain, None), alone, units);
                let title = format!("How far {} may move", gain.name());
                figures.push(line::figure(&title, &sampler, own.as_slice(), work));
            }
            figures.into()
        }
        Extent::Intervals(_) => {
            let sampler = Sampler::new(&question, found, units);
            vec![line::figure(&sampler.title(), &sampler, &marks.on(&found.free, None), work)].into()
        }
        Extent::Polygons { .. } => {
            let sampler = Sampler::new(&question, found, units);
            plane::figures(&sampler, &marks.on(&found.free, None), work).into()
        }
        Extent::Slices(all) if all.is_empty() => {
            vec![slices::without_any(&Sampler::new(&question, found, units))].into()
        }
        Extent::Slices(all) => slices::gallery(&question, &found.free, all, &marks, units, work),
    }
}
