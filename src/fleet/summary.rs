//! The counts of an audit, and its worst loops.

use super::digest::{Digest, VERDICTS, rank, word};
use crate::report::text::painted;
use crate::trusted::error::harmless;
use crate::trusted::statement::Status;
use crate::trusted::statement::text::page::{aligned, mark, plural};

/// So many rows of each verdict are listed. Memory does not grow with the rest.
const LISTED: usize = 50;

#[derive(Default)]
pub(crate) struct Summary {
    /// In the order of [`VERDICTS`].
    pub(crate) counts: [usize; VERDICTS.len()],
    worst: [Vec<Digest>; VERDICTS.len()],
    /// The rows that have a remark, as those that pass have with a warning.
    remarked: [usize; VERDICTS.len()],
}

impl Summary {
    pub(crate) fn add(&mut self, digest: &Digest) {
        self.remarked[rank(digest.verdict)] += usize::from(!digest.remark.is_empty());
        let worst = &mut self.worst[rank(digest.verdict)];
        let place = worst.partition_point(|known| known.order(digest).is_lt());
        if place < LISTED && !digest.remark.is_empty() {
            worst.insert(place, digest.clone());
            worst.truncate(LISTED);
        }
    }

    /// The verdict of the worst row.
    pub(crate) fn verdict(&self) -> Option<Status> {
        VERDICTS[self.counts.iter().rposition(|count| *count > 0).unwrap_or(0)]
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let counts = VERDICTS.iter().zip(self.counts).rev().filter(|(_, count)| *count > 0);
        let counts = counts.map(|(verdict, count)| {
            let words = verdict
                .map_or_else(|| plural(count, word(None)), |status| format!("{count} {}", status.word()));
            painted(&words, verdict.unwrap_or(Status::Refuted), colour)
        });
        let mut text = format!(
            "{}: {}\n",
            plural(self.counts.iter().sum(), "loop"),
            counts.collect::<Vec<_>>().join(", ")
        );
        for verdict in [
            Some(Status::Refuted),
            Some(Status::Undecided),
            None,
            Some(Status::Estimated),
            Some(Status::Proved),
        ] {
            let (listed, sign) = (&self.worst[rank(verdict)], verdict.map_or("!", mark));
            let row = |digest: &Digest| {
                vec![format!("{sign} {:.40}", harmless(&digest.tag)), harmless(&digest.remark)]
            };
            text += if listed.is_empty() { "" } else { "\n" };
            aligned(&listed.iter().map(row).collect::<Vec<_>>())
                .iter()
                .for_each(|line| text += &format!("  {line}\n"));
            if self.remarked[rank(verdict)] > listed.len() {
                text += &format!(
                    "    and {} more; --out FILE.csv lists them all\n",
                    self.remarked[rank(verdict)] - listed.len()
                );
            }
        }
        text
    }
}
