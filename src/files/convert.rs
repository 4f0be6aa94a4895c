//! Turns the frames of an input into the files of any format, in memory. A still image is a source of one frame.

use std::{iter, path::Path};

use super::{Converted, Format, Opened, Report, Settings, converted::stem, watched::Watched};
use crate::{
    Bitmap, Encoder, FrameSource, Misfit, Progress, Result,
    bitmap::frames,
    firmware::{self, Extent, Previewed},
    formats::{self, ImageFormat, Loss, Written},
    reduce::{Difference, Reduction},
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
    let converted = convert_frames(opened.source(), settings, path, progress)?;
    opened.update_losses();
    let mut report = Report::new(&opened, converted.summary.clone());
    report.is_skipped = settings.only_smaller && report.summary.bytes >= report.source_bytes;
    Ok((converted, report))
}

/// Writes any number of frames as the settings say. Only C looks at `path`, where the output is to go, for its names.
///
/// A format that cannot hold all the frames gets the first, and GIF gets fewer colours if it needs them; both are
/// listed as losses. A setting that the format has no use for is ignored; [`Settings::check`] finds those.
pub fn convert_frames(
    source: &dyn FrameSource,
    settings: &Settings,
    path: &Path,
    progress: &Progress,
) -> Result<Converted> {
    Converter { settings, path, progress, fits_colors_to_gif: true }.convert(source)
}

/// As [`convert_frames`], for a still image. One with too many colours for GIF is refused, and not reduced.
pub fn convert(bitmap: &Bitmap, settings: &Settings, path: &Path, progress: &Progress) -> Result<Converted> {
    Converter { settings, path, progress, fits_colors_to_gif: false }.convert(bitmap)
}

struct Converter<'a> {
    settings: &'a Settings,
    path: &'a Path,
    progress: &'a Progress,
    fits_colors_to_gif: bool,
}

impl Converter<'_> {
    /// Takes the frames that the format has room for, reduces them, writes them, and measures what that changed.
    fn convert(&self, source: &dyn FrameSource) -> Result<Converted> {
        let Self { settings, progress, .. } = *self;
        let c_extent = if settings.format == Format::C { Extent::of(source)? } else { Extent::AllFrames };
        let takes_all = settings.format.holds_frames() && c_extent == Extent::AllFrames;
        let first = if takes_all { None } else { Some(frames::first_frame(source)?) };
        let taken = first.as_deref().map_or(source, |first| first);

        let reduced = settings.reduction.map(|it| it.apply_to_frames(taken, settings.dither, progress)).transpose()?;
        let (mut converted, previews) = self.write(reduced.as_ref().map_or(taken, |reduced| reduced), c_extent)?;

        let summary = &mut converted.summary;
        if taken.frame_count() < source.frame_count() {
            summary.losses.insert(0, Loss::FurtherImages);
        }
        // Animated formats find out only while writing whether the frames have one size.
        let lacks_frames = summary.losses.contains(&Loss::FurtherImages);
        if lacks_frames && matches!(settings.format, Format::Image(_) | Format::Standard(_)) {
            summary.notes.push("TIFF holds any number of pages, of any sizes".to_owned());
        }
        if let Some(reduced) = &reduced {
            summary.difference = Some(match previews {
                Some(previews) => Difference::between_all(frames::all_frames(taken), &previews)?,
                None if lacks_frames => reduced.difference_of_first(1, progress)?,
                None => reduced.difference(progress)?,
            });
        }
        Ok(converted)
    }

    /// A display's pixel format changes colours too, so for those formats it also returns what the display will show.
    fn write(&self, source: &dyn FrameSource, c_extent: Extent) -> Result<(Converted, Option<Vec<Bitmap>>)> {
        let Self { settings, path, progress, .. } = *self;
        match settings.format {
            Format::Rle => {
                // The encoder leaves the metadata out by itself, with no copy of the pixels.
                let encoder =
                    Encoder::for_frames(source).with_progress(progress.clone()).with_metadata(!settings.strip);
                Ok((encoder.encode(settings.choice)?.into(), None))
            }
            Format::Standard(format) => Ok((formats::write_rle_frames(&self.watch(source), format)?.into(), None)),
            Format::Image(format) => Ok((self.write_image(source, format)?.into(), None)),
            Format::Lvgl => {
                let source = self.watch(source);
                let export = firmware::export_lvgl(&*frames::first_frame(&source)?, settings.pixel, progress)?;
                let (converted, pixels) = Converted::of_lvgl(export);
                Ok((converted, Some(vec![pixels.preview])))
            }
            Format::C => {
                let Previewed { export, later_previews } =
                    c_extent.export(&self.watch(source), stem(path), settings.pixel, settings.choice, progress)?;
                let (converted, pixels) = Converted::of_c(export, path)?;
                Ok((converted, Some(iter::once(pixels.preview).chain(later_previews).collect())))
            }
        }
    }

    fn write_image(&self, source: &dyn FrameSource, format: ImageFormat) -> Result<Written> {
        if format == ImageFormat::Tiff && self.settings.compress_tiff {
            return formats::write_compressed_tiff(&self.watch(source));
        }
        let may_reduce = self.fits_colors_to_gif && format == ImageFormat::Gif;
        match formats::write_frames(&self.watch(source), format) {
            Err(error) if may_reduce && error.misfit() == Some(Misfit::TooManyColors) => {
                let fewer = Reduction::Colors(GIF_COLORS).apply_to_frames(source, None, self.progress)?;
                let mut written = formats::write_frames(&self.watch(&fewer), format)?;
                written.losses.insert(0, Loss::Colors(GIF_COLORS));
                Ok(written)
            }
            written => written,
        }
    }

    fn watch<'a>(&'a self, source: &'a dyn FrameSource) -> Watched<'a> {
        Watched { source, strip: self.settings.strip, progress: self.progress }
    }
}
