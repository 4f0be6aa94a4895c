//! The histogram of run lengths.

use super::{
    Coding,
    spans::{self, Geometry, StoredRows},
};
use crate::{Progress, Result, RleFile, sys::parallel};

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
/// Copies, and pixels that are taken from the frame before, count as runs.
pub fn run_lengths(file: &RleFile<'_>, progress: &Progress) -> Result<RunLengths> {
    count(file, StoredRows::AsStored, progress)
}

pub(super) fn count(file: &RleFile<'_>, stored: StoredRows, progress: &Progress) -> Result<RunLengths> {
    let bands = spans::bands(file, stored, 0..file.height())?;
    progress.expect(file.height().into());
    let counts = parallel::try_map(&bands, |band| {
        let geometry = Geometry::of(band)?;
        let mut bits = [0; u64::BITS as usize];
        let mut start = 0;
        spans::visit(file, band, progress, &mut |span| {
            let len = span.end - std::mem::replace(&mut start, span.end);
            if let Coding::Run | Coding::Copy | Coding::Unchanged = span.coding {
                bits[(len / geometry.unit_bits).ilog2() as usize] += len;
            }
        })?;
        let band_share = band.rows.len() as f64 / f64::from(file.height());
        Ok((bits.map(|bits| bits as f64 / start as f64 * band_share), band.bypass.is_none().then(|| geometry.unit())))
    })?;

    let share = |bucket: usize| counts.iter().map(|(shares, _)| shares[bucket]).sum();
    let mut shares: Vec<f64> = (0..u64::BITS as usize).map(share).collect();
    while shares.pop_if(|share| *share == 0.0).is_some() {}
    let outside = (1.0 - shares.iter().sum::<f64>()).max(0.0);
    Ok(RunLengths { shares, outside, unit: counts.iter().find_map(|&(_, unit)| unit).unwrap_or("pixel") })
}
