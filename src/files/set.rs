//! Turns several inputs into one set of images in C.

use std::{ffi::OsString, iter, path::Path};

use super::{Converted, Opened, Report, Settings, converted::stem};
use crate::{
    Progress, Result,
    firmware::{self, Previewed},
    reduce::Difference,
};

impl Converted {
    /// Converts named inputs into [one set](firmware::export_c_set) in C, whatever the format of the settings.
    /// A reduction of colours makes one palette for all. The report is of all together.
    pub fn of_set(
        inputs: &[(OsString, Opened)],
        settings: &Settings,
        path: &Path,
        progress: &Progress,
    ) -> Result<(Self, Report)> {
        let originals: Vec<_> = inputs.iter().map(|(_, opened)| &opened.bitmap).collect();
        let reduced =
            settings.reduction.map(|it| it.apply_together(&originals, settings.dither, progress)).transpose()?;
        let bitmaps = match &reduced {
            Some(reduced) => reduced.iter().collect(),
            None => originals.clone(),
        };
        let images: Vec<_> = inputs.iter().map(|(name, _)| name.as_os_str()).zip(bitmaps).collect();
        let Previewed { export, later_previews } =
            firmware::export_set(&images, stem(path), settings.pixel, settings.choice, progress)?;
        let (mut converted, pixels) = Self::of_c(export, path)?;
        converted.summary.notes.insert(0, format!("images in the set: {}", inputs.len()));
        if reduced.is_some() {
            let previews: Vec<_> = iter::once(pixels.preview).chain(later_previews).collect();
            converted.summary.difference = Some(Difference::between_all(originals.into_iter().map(Ok), &previews)?);
        }

        let mut report = Report::new(&inputs[0].1, converted.summary.clone());
        for (_, opened) in &inputs[1..] {
            let summary = &mut report.summary;
            firmware::merge_losses(&mut summary.losses, &opened.losses);
            // Each note is listed once.
            summary.notes.retain(|note| !opened.notes.contains(note));
            summary.notes.extend_from_slice(&opened.notes);
            report.source_bytes += opened.source_bytes;
            report.raw_bytes += opened.raw_bytes();
        }
        report.is_skipped = settings.only_smaller && report.summary.bytes >= report.source_bytes;
        Ok((converted, report))
    }
}
