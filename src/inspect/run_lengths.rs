//! The histogram of run lengths.

use rayon::prelude::*;

use super::{
    Coding,
    stretches::{self, Geometry},
};
use crate::{Progress, Result, RleFile, container::check_whole};

/// How much of an image is in runs of each length. The shares and `outside` add up to 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RunLengths {
    /// The share that is in runs of length 1, 2 to 3, 4 to 7, and so on, up to the longest run.
    pub shares: Vec<f64>,
    /// The share that is in no run.
    pub outside: f64,
    /// What the lengths count: `pixel`, `byte` or `bit`.
    pub unit: &'static str,
}

/// Counts the runs as the file has them, so one that is too long for a packet counts as several.
/// The copies of `adaptive` count as runs.
pub fn run_lengths(file: &RleFile<'_>, progress: &Progress) -> Result<RunLengths> {
    let strips = file.strips();
    check_whole(&strips)?;
    progress.expect(file.height().into());
    let tallies = strips.par_iter().with_max_len(1).map(|strip| {
        let geometry = Geometry::of(file.strip_coder(), strip)?;
        let (mut bits, mut start) = ([0; u64::BITS as usize], 0);
        stretches::visit(file, strip, progress, |stretch, _| {
            let len = stretch.end - std::mem::replace(&mut start, stretch.end);
            if let Coding::Run | Coding::Copy = stretch.coding {
                bits[(len / geometry.unit_bits).ilog2() as usize] += len;
            }
        })?;
        let strip_share = strip.rows.len() as f64 / f64::from(file.height());
        Ok((bits.map(|bits| bits as f64 / start as f64 * strip_share), (!strip.is_stored).then(|| geometry.unit())))
    });
    let tallies: Vec<_> = tallies.collect::<Result<_>>()?;

    let share = |bucket: usize| tallies.iter().map(|(shares, _)| shares[bucket]).sum();
    let mut shares: Vec<f64> = (0..u64::BITS as usize).map(share).collect();
    while shares.pop_if(|share| *share == 0.0).is_some() {}
    let outside = (1.0 - shares.iter().sum::<f64>()).max(0.0);
    Ok(RunLengths { shares, outside, unit: tallies.iter().find_map(|&(_, unit)| unit).unwrap_or("pixel") })
}
