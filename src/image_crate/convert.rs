//! [`Bitmap`] to [`DynamicImage`] and back.

use image::{ColorType, DynamicImage, ExtendedColorType, ImageBuffer};

use crate::{Bitmap, Error, PixelType, Result, bitmap::convert, sys::memory};

/// The pixel types that `image` has too.
const SHARED_TYPES: [(PixelType, ColorType); 8] = [
    (PixelType::Gray8, ColorType::L8),
    (PixelType::Gray16, ColorType::L16),
    (PixelType::GrayAlpha8, ColorType::La8),
    (PixelType::GrayAlpha16, ColorType::La16),
    (PixelType::Rgb8, ColorType::Rgb8),
    (PixelType::Rgb16, ColorType::Rgb16),
    (PixelType::Rgba8, ColorType::Rgba8),
    (PixelType::Rgba16, ColorType::Rgba16),
];

/// The narrowest type of `image` that has every colour of such a bitmap, under both its names.
pub(super) fn widened(own: PixelType, palette: &[[u8; 4]], has_color_key: bool) -> (PixelType, ColorType) {
    let has_alpha = own.has_alpha() || has_color_key || palette.iter().any(|color| color[3] != u8::MAX);
    let direct = convert::direct_type(own.is_indexed() || own.channels() >= 3, has_alpha, own.depth() == 16);
    SHARED_TYPES.into_iter().find(|&(pixel_type, _)| pixel_type == direct).expect("every direct type is listed")
}

/// Fills `out` with the pixels as `image` lays out that type.
pub(super) fn to_native_bytes(bitmap: &Bitmap, pixel_type: PixelType, out: &mut [u8]) {
    for (row, y) in out.chunks_exact_mut(pixel_type.row_bytes(bitmap.width())).zip(0..) {
        row.copy_from_slice(&convert::direct_row(bitmap, y, pixel_type));
    }
    swap_to_or_from_native(pixel_type, out);
}

pub(crate) fn from_native_bytes(
    width: u32,
    height: u32,
    color_type: ExtendedColorType,
    mut data: Vec<u8>,
) -> Result<Bitmap> {
    let pixel_type = match color_type {
        ExtendedColorType::L1 => PixelType::Gray1,
        ExtendedColorType::L2 => PixelType::Gray2,
        ExtendedColorType::L4 => PixelType::Gray4,
        ExtendedColorType::Rgb32F | ExtendedColorType::Rgba32F => {
            return Err(Error::Unsupported("floating-point pixels, which would have to be rounded,".to_owned()));
        }
        other => {
            let shared = SHARED_TYPES.into_iter().find(|&(_, known)| other == known.into());
            shared.ok_or_else(|| Error::Unsupported(format!("the colour type {other:?}")))?.0
        }
    };
    swap_to_or_from_native(pixel_type, &mut data);
    Bitmap::new(width, height, pixel_type, data)
}

/// Our 16-bit samples are big-endian.
pub(super) fn swap_to_or_from_native(pixel_type: PixelType, data: &mut [u8]) {
    if pixel_type.depth() == 16 {
        for sample in data.as_chunks_mut().0 {
            *sample = u16::from_be_bytes(*sample).to_ne_bytes();
        }
    }
}

/// Every colour stays exact. Palettes, colour keys and depths below 8 bits are widened, and the metadata is left
/// behind.
impl From<&Bitmap> for DynamicImage {
    fn from(bitmap: &Bitmap) -> Self {
        let (pixel_type, color_type) = widened(bitmap.pixel_type(), bitmap.palette(), bitmap.color_key().is_some());
        let (width, height) = (bitmap.width(), bitmap.height());
        let len = pixel_type.row_bytes(width) * height as usize;
        let [byte_count, word_count] = if pixel_type.depth() == 16 { [0, len / 2] } else { [len, 0] };
        let mut bytes = vec![0_u8; byte_count];
        let mut words = vec![0_u16; word_count];
        to_native_bytes(
            bitmap,
            pixel_type,
            if word_count == 0 { &mut bytes } else { bytemuck::cast_slice_mut(&mut words) },
        );
        let image = match color_type {
            ColorType::L8 => ImageBuffer::from_raw(width, height, bytes).map(Self::ImageLuma8),
            ColorType::La8 => ImageBuffer::from_raw(width, height, bytes).map(Self::ImageLumaA8),
            ColorType::Rgb8 => ImageBuffer::from_raw(width, height, bytes).map(Self::ImageRgb8),
            ColorType::Rgba8 => ImageBuffer::from_raw(width, height, bytes).map(Self::ImageRgba8),
            ColorType::L16 => ImageBuffer::from_raw(width, height, words).map(Self::ImageLuma16),
            ColorType::La16 => ImageBuffer::from_raw(width, height, words).map(Self::ImageLumaA16),
            ColorType::Rgb16 => ImageBuffer::from_raw(width, height, words).map(Self::ImageRgb16),
            _ => ImageBuffer::from_raw(width, height, words).map(Self::ImageRgba16),
        };
        image.expect("the buffer has the image's size")
    }
}

/// As for a reference.
impl From<Bitmap> for DynamicImage {
    fn from(bitmap: Bitmap) -> Self {
        Self::from(&bitmap)
    }
}

/// Fails for an empty image, and for floating-point pixels: round those yourself, such as with `to_rgba16`.
impl TryFrom<&DynamicImage> for Bitmap {
    type Error = Error;

    fn try_from(image: &DynamicImage) -> Result<Self> {
        // An `ImageBuffer` may be longer than its pixels.
        let len = image.width() as usize * image.height() as usize * usize::from(image.color().bytes_per_pixel());
        from_native_bytes(
            image.width(),
            image.height(),
            image.color().into(),
            memory::copy_of(&image.as_bytes()[..len])?,
        )
    }
}

/// As for a reference.
impl TryFrom<DynamicImage> for Bitmap {
    type Error = Error;

    fn try_from(image: DynamicImage) -> Result<Self> {
        Self::try_from(&image)
    }
}
