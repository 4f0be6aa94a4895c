//! WebP input, through `image-webp`.

use std::io::{self, Cursor};

use image_webp::{DecodingError, WebPDecoder};

use super::{
    Loss, Losses, convert, exif,
    input::{Budget, Fault, Input, Parsed},
    loss,
};
use crate::{Bitmap, Limits, Metadata};

/// A flat lossless image takes next to nothing, so this only keeps tiny files from claiming gigabytes.
const BELIEVABLE_EXPANSION: u64 = 1 << 16;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"RIFF") && file.get(8..12) == Some(b"WEBP")
}

pub(super) fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let mut riff = Input::at(file, 4_u8)?;
    let len = riff.u32()?;
    riff.take(len)?;

    let mut decoder = WebPDecoder::new(Cursor::new(file)).map_err(fault)?;
    decoder.set_memory_limit(file.len());
    let (width, height) = decoder.dimensions();
    let pixel_type = convert::direct_type(true, decoder.has_alpha(), false);
    let mut canvas = Budget::new(limits, file, BELIEVABLE_EXPANSION).with_skips().canvas(width, height, pixel_type)?;
    decoder.read_image(&mut canvas.data).map_err(fault)?;

    if decoder.num_frames() > 1 {
        losses.add(Loss::FurtherImages);
    }
    if decoder.xmp_metadata().map_err(fault)?.is_some() {
        losses.add_metadata(loss::XMP);
    }
    let metadata = Metadata { icc_profile: decoder.icc_profile().map_err(fault)?, ..Metadata::default() };
    let exif = decoder.exif_metadata().map_err(fault)?;
    Ok(exif::apply(canvas.finish()?, metadata, exif.as_deref(), losses)?)
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => Fault::CutShort,
        other => Fault::damaged(other),
    }
}
