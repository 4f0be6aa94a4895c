//! Turns all the frames of an input, or a set of inputs, into the files of any format, in memory.

use std::{ffi::OsString, path::Path};

use super::{
    Converted, Format, Opened, Report, Settings, convert,
    convert::{c, stem},
};
use crate::{
    Animation, Error, FrameIter, FrameSource, Metadata, Progress, Result, SequenceEncoder, firmware,
    formats::{self, ImageFormat, Loss},
    reduce::{Difference, ReducedFrames, Reduction},
};

/// What GIF has room for beside a transparent colour.
const GIF_COLORS: u16 = 255;

/// Converts an input as the settings say: all its frames, or the [one](Settings::frame) that they name.
pub fn convert_opened(
    mut opened: Opened,
    settings: &Settings,
    path: &Path,
    progress: &Progress,
) -> Result<(Converted, Report)> {
    opened.rle = None;
    if let Some(index) = settings.frame {
        opened = opened.into_frame(index)?;
    }
    let converted = match &opened.frames {
        Some(frames) => convert_frames(&**frames, settings, path, progress)?,
        None if settings.format == Format::Image(ImageFormat::Gif) => {
            convert_frames(&opened.bitmap, settings, path, progress)?
        }
        None => convert(&opened.bitmap, settings, path, progress)?,
    };
    opened.update_losses();
    let mut report = Report::new(&opened, converted.summary.clone());
    report.is_skipped = settings.only_smaller && report.summary.bytes >= report.source_bytes;
    Ok((converted, report))
}

/// As [`convert`], for any number of frames. A format that cannot hold them all gets the first, and GIF gets fewer
/// colours if it needs them; both are listed as losses.
pub fn convert_frames(
    source: &dyn FrameSource,
    settings: &Settings,
    path: &Path,
    progress: &Progress,
) -> Result<Converted> {
    let gif = ImageFormat::Gif;
    let is_still = source.frame_count() == 1 && settings.format != Format::Image(gif);
    let takes_first = settings.format == Format::Lvgl || settings.format == Format::C && source.animation().is_none();
    if is_still || takes_first {
        return convert_first(source, settings, path, progress);
    }
    let original = source;
    let reduced = settings.reduction.map(|reduction| ReducedFrames::new(source, reduction, progress)).transpose()?;
    let reduced = reduced.map(|reduced| reduced.with_dither(settings.dither));
    let source = reduced.as_ref().map_or(source, |reduced| reduced);
    let watched = |source| Watched { source, strip: settings.strip, progress };
    let mut converted: Converted = match settings.format {
        Format::Standard(format) => formats::write_rle_frames(&watched(source), format)?.into(),
        Format::Image(format) => match formats::write_frames(&watched(source), format) {
            Err(Error::Unfit { reason, .. }) if format == gif && reason == formats::fit::TOO_MANY_COLORS => {
                let fewer = ReducedFrames::new(source, Reduction::Colors(GIF_COLORS), progress)?;
                let mut written = formats::write_frames(&Watched { source: &fewer, ..watched(source) }, format)?;
                written.losses.insert(0, Loss::Colors(GIF_COLORS));
                written.into()
            }
            written => written?.into(),
        },
        Format::C => {
            match firmware::export_c_animation(&watched(source), stem(path), settings.pixel, settings.choice, progress)
            {
                Err(too_large @ Error::Unfit { .. }) => {
                    let mut converted = convert_first(original, settings, path, progress)?;
                    converted.summary.notes.push(too_large.to_string());
                    return Ok(converted);
                }
                export => c(export?, path)?.0,
            }
        }
        _ => SequenceEncoder::new(source)
            .with_progress(progress.clone())
            .with_metadata(!settings.strip)
            .encode(settings.choice)?
            .into(),
    };
    if converted.summary.losses.contains(&Loss::FurtherImages) {
        converted.summary.notes.push("TIFF holds any number of pages, of any sizes".to_owned());
    }
    if let Some(reduced) = reduced {
        converted.summary.difference = Some(reduced.difference(progress)?);
    }
    Ok(converted)
}

fn convert_first(source: &dyn FrameSource, settings: &Settings, path: &Path, progress: &Progress) -> Result<Converted> {
    let mut converted = convert(&source.frame(0)?, settings, path, progress)?;
    converted.summary.losses.splice(..0, (source.frame_count() > 1).then_some(Loss::FurtherImages));
    Ok(converted)
}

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
        let bitmaps = reduced.as_ref().map_or(originals.clone(), |reduced| reduced.iter().collect());
        let images: Vec<_> = inputs.iter().map(|(name, _)| name.as_os_str()).zip(bitmaps).collect();
        let export = firmware::export_c_set(&images, stem(path), settings.pixel, settings.choice, progress)?;
        let (mut converted, _) = c(export, path)?;
        converted.summary.notes.insert(0, format!("images in the set: {}", inputs.len()));
        if let Some(reduced) = &reduced {
            let differences = originals.iter().zip(reduced).map(|(before, after)| Difference::between(before, after));
            let differences = differences.collect::<Result<Vec<_>>>()?;
            converted.summary.difference = differences.into_iter().reduce(Difference::plus);
        }

        let mut report = Report::new(&inputs[0].1, converted.summary.clone());
        for (_, opened) in &inputs[1..] {
            let summary = &mut report.summary;
            firmware::merge_losses(&mut summary.losses, &opened.losses);
            summary.notes.retain(|note| !opened.notes.contains(note));
            summary.notes.extend_from_slice(&opened.notes);
            report.source_bytes += opened.source_bytes;
            report.raw_bytes += opened.raw_bytes();
        }
        report.is_skipped = settings.only_smaller && report.summary.bytes >= report.source_bytes;
        Ok((converted, report))
    }
}

/// Frames for a writer that knows nothing of progress or of stripping.
pub(super) struct Watched<'a> {
    pub source: &'a dyn FrameSource,
    pub strip: bool,
    pub progress: &'a Progress,
}

impl FrameSource for Watched<'_> {
    fn frame_count(&self) -> usize {
        self.source.frame_count()
    }

    fn animation(&self) -> Option<&Animation> {
        self.source.animation()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        // A writer may look at the first frame alone, so the pass is announced only once it goes on.
        Box::new(self.source.frames_from(first).enumerate().map(move |(nth, frame)| {
            self.progress.expect(if nth == 1 { (self.frame_count() - first - 1) as u64 } else { 0 });
            self.progress.advance((nth > 0).into())?;
            frame.map(|frame| if self.strip { frame.with_metadata(Metadata::default()) } else { frame })
        }))
    }
}
