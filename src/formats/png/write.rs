//! PNG output.

use std::io;

use png::{BitDepth, ColorType, Info, PixelDimensions, ScaledFloat, Unit};

use crate::{
    Bitmap, Resolution, Result,
    formats::{Findings, convert},
    memory,
};

const END_OF_HEADER: usize = 33;

pub fn write(bitmap: &Bitmap, findings: &mut Findings) -> Result<Vec<u8>> {
    let mut info = info_of(bitmap);
    info.icc_profile = findings.profile_for(bitmap.metadata(), convert::has_color(bitmap)).map(Into::into);
    // The crate holds the compressed rows, and then copies them.
    memory::check_spare(3 * bitmap.data().len() as u64)?;
    let mut file = Vec::new();
    let encode = |file| {
        let mut writer = png::Encoder::with_info(file, info)?.write_header()?;
        writer.write_image_data(bitmap.data())?;
        writer.finish()
    };
    encode(&mut file).map_err(io::Error::other)?;

    // Told of this chunk, the crate would leave out the profile, gamma and chromaticities.
    if let Some(intent) = bitmap.metadata().srgb_intent {
        let chunk = [b's', b'R', b'G', b'B', intent];
        let framed = [&1_u32.to_be_bytes()[..], &chunk, &crc32fast::hash(&chunk).to_be_bytes()].concat();
        file.splice(END_OF_HEADER..END_OF_HEADER, framed);
    }
    Ok(file)
}

fn info_of(bitmap: &Bitmap) -> Info<'_> {
    let (pixel_type, metadata, palette) = (bitmap.pixel_type(), bitmap.metadata(), bitmap.palette());
    let mut info = Info::with_size(bitmap.width(), bitmap.height());
    info.bit_depth = BitDepth::from_u8(pixel_type.depth() as u8).expect("every pixel type is one of PNG's");
    info.color_type = match pixel_type.channels() {
        _ if pixel_type.is_indexed() => ColorType::Indexed,
        1 => ColorType::Grayscale,
        2 => ColorType::GrayscaleAlpha,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    };
    if pixel_type.is_indexed() {
        info.palette = Some(palette.iter().flat_map(|color| &color[..3]).copied().collect());
        let last_transparent = palette.iter().rposition(|color| color[3] != u8::MAX);
        info.trns = last_transparent.map(|last| palette[..=last].iter().map(|color| color[3]).collect());
    } else if let Some(key) = bitmap.color_key() {
        info.trns = Some(key[..pixel_type.channels()].iter().flat_map(|sample| sample.to_be_bytes()).collect());
    }
    info.source_gamma = metadata.gamma.map(ScaledFloat::from_scaled);
    info.source_chromaticities = metadata.chromaticities.map(|values| {
        let [white, red, green, blue] =
            [0, 2, 4, 6].map(|at| (ScaledFloat::from_scaled(values[at]), ScaledFloat::from_scaled(values[at + 1])));
        png::SourceChromaticities { white, red, green, blue }
    });
    info.pixel_dims = metadata.resolution.map(|Resolution { x, y, per_metre }| PixelDimensions {
        xppu: x,
        yppu: y,
        unit: if per_metre { Unit::Meter } else { Unit::Unspecified },
    });
    info
}
