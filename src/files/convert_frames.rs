//! Turns all the frames of an input into the files of any format, in memory.

use std::path::Path;

use super::{Converted, Format, Opened, Report, Settings, convert};
use crate::{
    Animation, Error, FrameIter, FrameSource, Metadata, Progress, Result, SequenceEncoder,
    formats::{self, ImageFormat, Loss},
    reduce::{ReducedFrames, Reduction},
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
    if is_still || matches!(settings.format, Format::C | Format::Lvgl) {
        let mut converted = convert(&source.frame(0)?, settings, path, progress)?;
        converted.summary.losses.splice(..0, (!is_still).then_some(Loss::FurtherImages));
        return Ok(converted);
    }
    let reduced = settings.reduction.map(|reduction| ReducedFrames::new(source, reduction, progress)).transpose()?;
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
        _ => SequenceEncoder::new(source)
            .with_progress(progress.clone())
            .with_metadata(!settings.strip)
            .encode(settings.choice)?
            .into(),
    };
    if converted.summary.losses.contains(&Loss::FurtherImages) {
        converted.summary.notes.push("TIFF holds any number of pages, of any sizes".to_owned());
    }
    converted.summary.difference = reduced.map(|reduced| reduced.difference(progress)).transpose()?;
    Ok(converted)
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
