//! QOI, through the `qoi` crate.

use qoi::ColorSpace;

use super::{
    Losses, convert,
    input::{Budget, Fault, Input, Parsed},
    loss,
};
use crate::{Bitmap, Error, Limits, Metadata, Result};

/// A run of 62 RGBA pixels takes one byte.
const EXPANSION: u64 = 62 * 4;
const LINEAR_GAMMA: u32 = 100_000;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"qoif")
}

pub(super) fn read(file: &[u8], limits: Limits, _: &mut Losses) -> Parsed<Bitmap> {
    let mut header = Input::at(file, 4_u8)?;
    let (width, height, channels) = (header.u32_be()?, header.u32_be()?, header.u8()?);
    let pixel_type = convert::direct_type(true, channels == 4, false);
    let mut canvas = Budget::new(limits, file, EXPANSION).canvas(width, height, pixel_type)?;
    let header = qoi::decode_to_buf(&mut canvas.data, file).map_err(|error| match error {
        qoi::Error::UnexpectedBufferEnd => Fault::CutShort,
        qoi::Error::InvalidImageDimensions { .. } => Fault::unsupported("QOI of more than 400 megapixels"),
        other => Fault::damaged(other),
    })?;
    let gamma = header.colorspace.is_linear().then_some(LINEAR_GAMMA);
    Ok(canvas.finish()?.with_metadata(Metadata { gamma, ..Metadata::default() }))
}

pub(super) fn write(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    let unfit = |reason: &str| Error::unfit("QOI", reason, "use PNG");
    if bitmap.pixel_count() > 400_000_000 {
        return Err(unfit("it has more than 400 megapixels"));
    }
    let is_linear = bitmap.metadata().gamma == Some(LINEAR_GAMMA);
    losses.add_unwritten(bitmap.metadata(), if is_linear { &[loss::GAMMA] } else { &[] });
    let pixel_type = convert::direct_type(true, convert::can_be_transparent(bitmap), false);
    let direct = convert::to_direct(bitmap, pixel_type, losses)?;
    let colorspace = if is_linear { ColorSpace::Linear } else { ColorSpace::Srgb };
    qoi::Encoder::new(direct.data(), direct.width(), direct.height())
        .and_then(|encoder| encoder.with_colorspace(colorspace).encode_to_vec())
        .map_err(|error| unfit(&error.to_string()))
}
