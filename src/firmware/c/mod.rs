//! Export as C source.

mod decoder;
mod flash;
mod names;
mod text;

use std::ffi::OsStr;

use decoder::Decoder;
pub use flash::Flash;

use super::{Conversion, PixelFormat};
use crate::{
    Bitmap, Choice, Error, Filter, Layout, Progress, Result, memory, parallel,
    variant::{Parameter, Variant, scan::Scan},
};

const NAME: &str = "C export";

/// A byte of data is six characters of source, in a buffer that doubles as it grows and is then copied.
const WORKING_BYTES_PER_BYTE: u64 = 24;

/// The splits tried besides the default, from mostly literals to mostly runs. Each costs a pass over the data.
const SPLITS: [u8; 7] = [16, 40, 128, 176, 208, 232, 246];

/// An image as three files of C99, to be saved in one folder.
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
    /// The pixels that it holds.
    pub conversion: Conversion,
}

impl CExport {
    /// Sentences for the user: what was lost, and whether compression pays.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.conversion.notes();
        if self.flash.plain_is_smaller() {
            let plain = self.flash.plain;
            let total = self.flash.total();
            notes.push(format!("plain uncompressed data would be smaller: {plain} bytes of flash, not {total}"));
        }
        notes
    }
}

/// Rejects a pixel format or a choice that C export does not support. [`export_c`] does too; this needs no image.
pub(crate) fn check_c(pixel: Option<PixelFormat>, choice: impl Into<Choice>) -> Result<()> {
    pixel.map_or(Ok(()), |format| format.check_among(PixelFormat::FOR_C, NAME))?;
    candidates(choice.into()).map(drop)
}

/// Writes an image as C source, for files named `stem` with `.c` and `.h`. Any stem yields valid identifiers.
///
/// With no `pixel` format, it uses the narrowest lossless one. The data is always in scanlines with no filter,
/// which is what a decoder with no buffer can read, and in a classic variant. If `choice` leaves the variant open,
/// the one that takes the least [flash](Flash::total) wins, and parameters other than the defaults are tried too.
pub fn export_c(
    bitmap: &Bitmap,
    stem: &OsStr,
    pixel: Option<PixelFormat>,
    choice: impl Into<Choice>,
    progress: &Progress,
) -> Result<CExport> {
    let choice = choice.into();
    check_c(pixel, choice)?;
    if let Some(stem) = stem.to_str().filter(|stem| Decoder::is_stem_taken(stem)) {
        return Err(Error::invalid(format!("{stem}.c is the name of a shared decoder; give the image another")));
    }
    let format = pixel.unwrap_or_else(|| PixelFormat::narrowest(PixelFormat::FOR_C, bitmap));
    let raw_bytes = format.row_bytes(bitmap.width()) as u64 * u64::from(bitmap.height());
    if raw_bytes > u32::MAX.into() {
        return Err(Error::unfit(NAME, format!("as {format} it would pass 4 GiB"), "make the image smaller"));
    }
    let conversion = format.convert(bitmap, progress)?;
    let mut pixels = memory::with_capacity(raw_bytes as usize)?;
    conversion.append_pixels(&mut pixels);

    // For the scan, which takes a bit for each symbol.
    memory::check_spare(raw_bytes / 4)?;
    let scan = Scan::new(&pixels, format.symbol_size()).cached();
    let (variant, decoder) = smallest_candidate(&scan, &candidates(choice)?, progress)?;
    memory::check_spare(WORKING_BYTES_PER_BYTE * variant.codec().encoded_len(&scan) as u64)?;
    let mut data = Vec::new();
    variant.codec().encode(&scan, &mut data);

    let [header, source] = text::image_files(stem, &conversion, variant, decoder, &data);
    let flash = Flash::new(pixels.len(), conversion.palette().len(), data.len(), decoder);
    Ok(CExport {
        source,
        header,
        decoder_name: decoder.file_name(),
        decoder: decoder.source(),
        variant,
        flash,
        conversion,
    })
}

type Candidate = (Variant, &'static Decoder);

/// The variants to try, of which there is at least one.
fn candidates(choice: Choice) -> Result<Vec<Candidate>> {
    let recipes = choice.recipes();
    let streamable =
        recipes.iter().filter(|it| (it.layout(), it.filter()) == (Some(Layout::Scanlines), Some(Filter::None)));
    let mut variants: Vec<_> = streamable.filter_map(|recipe| recipe.variant()).collect();
    if variants.is_empty() && recipes.iter().any(|recipe| recipe.variant().is_some()) {
        return Err(Error::invalid(format!(
            "{NAME} takes only the scanlines layout and no filter: its decoders have no buffer to undo the others in"
        )));
    }
    if variants.len() > 1 {
        let splits = SPLITS.map(|split| Variant::JUMP_SPLIT.with(Parameter::Split, split));
        let widths = Parameter::CountBits.range().map(|bits| Variant::BIT_RUNS.with(Parameter::CountBits, bits));
        variants.extend(splits.into_iter().chain(widths).flatten());
    }
    let candidates: Vec<_> = variants.into_iter().filter_map(|it| Some((it, Decoder::of(it)?))).collect();
    if candidates.is_empty() {
        let name = recipes[0].variant_name();
        return Err(Error::invalid(format!("{NAME} has no decoder for the {name} variant; choose another, or auto")));
    }
    Ok(candidates)
}

/// The candidate that takes the least flash; the first wins a tie.
fn smallest_candidate(scan: &Scan<'_>, candidates: &[Candidate], progress: &Progress) -> Result<Candidate> {
    let measure = |&(variant, decoder): &Candidate| {
        progress.advance(0)?;
        let variant = variant.fitted_to(scan);
        Ok((variant.codec().encoded_len(scan) as u64 + decoder.code_bytes, (variant, decoder)))
    };
    let measured = parallel::try_map(candidates, measure)?;
    Ok(measured.into_iter().min_by_key(|&(bytes, _)| bytes).expect("there is a candidate").1)
}
