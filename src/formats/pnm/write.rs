//! Netpbm output, always binary.

use std::borrow::Cow;

use crate::{
    Bitmap, Error, PixelType, Result, Text,
    bitmap::convert,
    formats::{Findings, ImageFormat, direct, loss},
};

/// The header and the raster, apart, so that pixels that need no change need no copy either.
pub fn write<'a>(bitmap: &'a Bitmap, format: ImageFormat, findings: &mut Findings) -> Result<(String, Cow<'a, [u8]>)> {
    let pixel_type = pixel_type_for(bitmap, format)?;
    let (comments, others): (Vec<_>, Vec<_>) =
        bitmap.metadata().texts.iter().partition(|text| text.keyword.eq_ignore_ascii_case(Text::COMMENT));
    findings.add_unwritten(bitmap.metadata(), if others.is_empty() { &[loss::TEXT] } else { &[] });
    // Every line gets its own mark, so that no text is read as a field.
    let as_lines =
        |text: &&Text| text.to_string().split(['\r', '\n']).map(|line| format!("# {line}\n")).collect::<String>();
    let comments: String = comments.iter().map(as_lines).collect();
    let direct = direct::to_direct(bitmap, pixel_type, findings)?;

    let (width, height) = (bitmap.width(), bitmap.height());
    let channels = pixel_type.channels();
    let max_sample = (1_u32 << pixel_type.depth()) - 1;
    let header = if format == ImageFormat::Pam || pixel_type.has_alpha() {
        let tuple = ["GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"][channels - 1];
        let tuple = if max_sample == 1 { "BLACKANDWHITE" } else { tuple };
        format!(
            "P7\n{comments}WIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {max_sample}\nTUPLTYPE {tuple}\nENDHDR\n"
        )
    } else if pixel_type == PixelType::Gray1 {
        return Ok((format!("P4\n{comments}{width} {height}\n"), packed_bits(Bitmap::try_from_cow(direct)?).into()));
    } else {
        format!("P{}\n{comments}{width} {height}\n{max_sample}\n", if channels == 1 { 5 } else { 6 })
    };
    let raster = match direct {
        _ if pixel_type.depth() < 8 => direct.rows().flat_map(|row| convert::row_indices(&direct, row)).collect(),
        Cow::Borrowed(bitmap) => bitmap.data().into(),
        Cow::Owned(bitmap) => bitmap.into_data().into(),
    };
    Ok((header, raster))
}

fn pixel_type_for(bitmap: &Bitmap, format: ImageFormat) -> Result<PixelType> {
    let own = bitmap.pixel_type();
    let deep = own.depth() == 16;
    let alpha = convert::can_be_transparent(bitmap);
    let unfit = |reason| Err(Error::unfit(format.name(), reason, "use .ppm, or .pnm for whichever fits"));
    match format {
        ImageFormat::Pbm if convert::is_bilevel(bitmap) => Ok(PixelType::Gray1),
        ImageFormat::Pbm => unfit("it has other colours than black and white"),
        ImageFormat::Pgm if matches!(own, PixelType::Gray2 | PixelType::Gray4) => Ok(own),
        ImageFormat::Pgm if convert::is_gray(bitmap) => Ok(convert::direct_type(false, false, deep)),
        ImageFormat::Pgm => unfit("it has other colours than grey"),
        ImageFormat::Ppm => Ok(convert::direct_type(true, false, deep)),
        _ if own.is_indexed() || alpha => Ok(convert::direct_type(convert::has_color(bitmap), alpha, deep)),
        _ => Ok(own),
    }
}

fn packed_bits(bitmap: Bitmap) -> Vec<u8> {
    let row_bytes = bitmap.row_bytes();
    let padding = bitmap.width().wrapping_neg() % 8;
    let mut bits = bitmap.into_data();
    super::invert(&mut bits);
    // Inverting has set the bits that pad each row.
    for row in bits.chunks_exact_mut(row_bytes) {
        row[row_bytes - 1] &= u8::MAX << padding;
    }
    bits
}
