//! Export as C source.

mod decoder;
mod extent;
mod flash;
mod names;
mod plan;
mod text;

use std::ffi::OsStr;

use decoder::Decoder;
pub(crate) use decoder::is_earlier_decoder;
pub(crate) use extent::Extent;
pub use flash::Flash;
use plan::Pixels;

use super::{Conversion, PixelFormat};
use crate::{Animation, Bitmap, Choice, Error, FrameSource, Progress, Result, formats::Loss, variant::Variant};

const NAME: &str = "C export";

/// The size of `rle_stream` on a 32-bit processor, which a test measures.
const STATE_BYTES: u64 = 24;

/// An image, an animation or a set of images as three files of C99, to be saved in one folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CExport {
    /// The text of `STEM.c`: the data, and the image's functions.
    pub source: String,
    /// The text of `STEM.h`, which is all that a program includes.
    pub header: String,
    /// The name of the decoder's file, such as `rle_jump.c`.
    pub decoder_name: String,
    /// The text of that file. It is the same in every export, so that images can share it.
    pub decoder: String,
    /// The variant of the data, with its parameters.
    pub variant: Variant,
    /// What it takes on the microcontroller.
    pub flash: Flash,
    /// The [flash](Flash::total) that naming [`Variant::KEEP`] would take, if the choice was open and that is less.
    pub flash_with_keep: Option<u64>,
    /// The bytes of RAM that showing it takes: the decoder's state, and the longest row or an animation's frame.
    pub ram: u64,
    /// The pixels that it holds. Of several images it has the preview of the first, and the losses of all.
    pub conversion: Conversion,
    /// How many images or frames it holds.
    pub image_count: usize,
    /// Why it holds only the first frame of an animation.
    why_first_only: Option<String>,
}

impl CExport {
    /// Sentences for the user: what was lost, whether compression pays, and what `keep` would save.
    pub fn notes(&self) -> Vec<String> {
        self.notes_with(&self.conversion.losses)
    }

    /// As [`notes`](Self::notes), naming only these losses.
    pub(crate) fn notes_with(&self, losses: &[Loss]) -> Vec<String> {
        let mut notes = self.conversion.notes_with(losses);
        let total = self.flash.total();
        if self.flash.plain_is_smaller() {
            let plain = self.flash.plain;
            notes.push(format!("plain uncompressed data would be smaller: {plain} bytes of flash, not {total}"));
        }
        if let Some(with_keep) = self.flash_with_keep.filter(|&bytes| bytes < self.flash.plain) {
            let saved = total.saturating_sub(with_keep);
            let percent = 100.0 * saved as f64 / total as f64;
            notes.push(format!(
                "asking for the variant keep by name would save {saved} bytes of flash ({percent:.1} %), \
                 for a program that leaves each row unchanged until it has the next"
            ));
        }
        notes.extend(self.why_first_only.clone());
        notes
    }
}

/// An export, and all that the display will show of it.
pub(crate) struct Previewed {
    pub export: CExport,
    /// The previews of the images after the first.
    pub later_previews: Vec<Bitmap>,
}

/// What the images of one export are to each other.
#[derive(Clone, Copy)]
enum Content<'a> {
    Still,
    Animation(&'a Animation),
    /// With the identifier of each.
    Set(&'a [String]),
}

/// Rejects a pixel format or a choice that C export does not support. [`export_c`] does too; this needs no image.
pub(crate) fn check_c(pixel: Option<PixelFormat>, choice: impl Into<Choice>) -> Result<()> {
    pixel.map_or(Ok(()), |format| format.check_among(PixelFormat::FOR_C, NAME))?;
    plan::candidates(choice.into()).map(drop)
}

/// Writes an image as C source, for files named `stem` with `.c` and `.h`. Any stem yields valid identifiers.
///
/// With no `pixel` format, it uses the narrowest lossless one. The data is always in scanlines with no filter,
/// which is what a decoder with no buffer can read, and in a classic variant. If `choice` leaves the variant open,
/// the one that takes the least [flash](Flash::total) wins, and parameters other than the defaults are tried too.
/// Rows then never depend on what the program does with its buffers, which leaves out [`Variant::KEEP`].
pub fn export_c(
    bitmap: &Bitmap,
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: impl Into<Choice>,
    progress: &Progress,
) -> Result<CExport> {
    export_c_frames(bitmap, stem, pixel, choice, progress)
}

/// As [`export_c`], for any source. An animation comes with all its frames and their durations. Of pages, and of an
/// animation whose frames have more than 2^27 pixels in all, only the first is taken: see [`CExport::image_count`].
///
/// Each frame is coded against the one before, for a program that keeps a frame buffer. The header has all that
/// [`export_c`] declares for the first frame, on the same terms.
pub fn export_c_frames(
    source: &dyn FrameSource,
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: impl Into<Choice>,
    progress: &Progress,
) -> Result<CExport> {
    Ok(Extent::of(source)?.export(source, stem, pixel, choice.into(), progress)?.export)
}

/// As [`export_c_frames`], but it never leaves frames out. It fails if `source` is no animation, and with
/// [`Error::Unfit`] if that is too large.
pub fn export_c_animation(
    source: &dyn FrameSource,
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: impl Into<Choice>,
    progress: &Progress,
) -> Result<CExport> {
    if source.animation().is_none() {
        return Err(Error::invalid("the frames have no durations"));
    }
    if extent::is_too_large(source)? {
        return Err(extent::too_large());
    }
    Ok(Extent::AllFrames.export(source, stem, pixel, choice.into(), progress)?.export)
}

/// As [`export_c`], for a set of images such as icons: one table, one pixel format, one palette and one decoder.
///
/// Each image comes with a name, which becomes its constant. It fails if two names yield the same constant.
pub fn export_c_set(
    images: &[(&OsStr, &Bitmap)],
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: impl Into<Choice>,
    progress: &Progress,
) -> Result<CExport> {
    Ok(export_set(images, stem, pixel, choice.into(), progress)?.export)
}

pub(crate) fn export_set(
    images: &[(&OsStr, &Bitmap)],
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: Choice,
    progress: &Progress,
) -> Result<Previewed> {
    if images.is_empty() {
        return Err(Error::invalid("there are no images for the set"));
    }
    if let Some((name, _)) = images.iter().find(|(_, it)| it.width().max(it.height()) > u16::MAX.into()) {
        let reason = format!("a side of {} passes 65535 pixels, the most in a set", name.display());
        return Err(Error::unfit(NAME, reason, "export that image by itself"));
    }
    let (names, bitmaps): (Vec<_>, Vec<_>) = images.iter().copied().unzip();
    export(&bitmaps, Content::Set(&names::constants(&names)?), stem, pixel, choice, progress)
}

fn export(
    bitmaps: &[&Bitmap],
    content: Content<'_>,
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: Choice,
    progress: &Progress,
) -> Result<Previewed> {
    check_c(pixel, choice)?;
    if let Some(stem) = stem.to_str().filter(|stem| Decoder::is_stem_taken(stem)) {
        return Err(Error::invalid(format!("{stem}.c is the name of a shared decoder; give the image another")));
    }
    let format = pixel.unwrap_or_else(|| PixelFormat::narrowest(PixelFormat::FOR_C, bitmaps));
    let raw_bytes: u64 = bitmaps.iter().map(|bitmap| format.image_bytes(bitmap)).sum();
    if raw_bytes > u32::MAX.into() {
        return Err(Error::unfit(NAME, format!("as {format} it would pass 4 GiB"), "make the image smaller"));
    }
    let conversions = format.convert_together(bitmaps, progress)?;
    let coded = Pixels::of(&conversions, content)?.encode(choice, progress)?;
    let decoder = coded.decoder;

    let [header, source] = text::files(stem, content, &conversions, &coded);
    let colors = conversions[0].palette().len();
    let flash = Flash::new(content, raw_bytes, colors, coded.data.len(), decoder);
    let buffer_bytes = match content {
        Content::Animation(_) => format.image_bytes(bitmaps[0]),
        _ => conversions.iter().map(Conversion::row_bytes).max().unwrap_or_default() as u64,
    };
    let (conversion, later_previews) = Conversion::merge(conversions);
    let export = CExport {
        source,
        header,
        decoder_name: decoder.file_name(),
        decoder: decoder.source(),
        variant: coded.variant,
        flash,
        flash_with_keep: coded.keep_saving.map(|saving| flash.total() - saving),
        ram: STATE_BYTES + buffer_bytes,
        conversion,
        image_count: bitmaps.len(),
        why_first_only: None,
    };
    Ok(Previewed { export, later_previews })
}
