//! A pixel type, a width and a height, and then bytes that are taken both as a strip's payload and as pixels.

#![no_main]

use rle_studio::{Bitmap, PixelType, Recipe, RleFile};
use rle_studio_fuzz::{container, limits};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[pixel_type, width, height, ref bytes @ ..] = input else { return };
    let pixel_type = PixelType::ALL[usize::from(pixel_type) % PixelType::ALL.len()];
    let (width, height) = (1 + u32::from(width), 1 + u32::from(height % 32));

    let file = container::adaptive_file(width, height, pixel_type, bytes);
    container::decode(&RleFile::parse(&file, limits()).expect("only the payload can be wrong"));

    let rows = bytes.len() / pixel_type.row_bytes(width);
    if rows > 0 {
        let pixels = bytes[..rows * pixel_type.row_bytes(width)].to_vec();
        let bitmap = Bitmap::with_palette(width, rows as u32, pixel_type, pixels, container::palette(pixel_type));
        container::round_trip(&bitmap.unwrap(), Recipe::ADAPTIVE);
    }
});
