//! A whole-image method, a pixel type, a width and a height, and then bytes that are taken both as payloads and as
//! pixels: of a still image, and of several frames.

#![no_main]

use rle_studio::{Animation, Bitmap, Delay, Method, PixelType, RleFile, Sequence, WholeImage};
use rle_studio_fuzz::{
    container::{self, Second},
    limits,
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[method, pixel_type, width, height, ref bytes @ ..] = input else { return };
    let second = [None, Some(Second::Continued), Some(Second::Delta)][usize::from(height / 32) % 3];
    let method = WholeImage::ALL[usize::from(method) % WholeImage::ALL.len()];
    let pixel_type = PixelType::ALL[usize::from(pixel_type) % PixelType::ALL.len()];
    let (width, height) = (1 + u32::from(width), 1 + u32::from(height % 32));

    let file = container::whole_image_file(Method::WholeImage(method).id(), [width, height], pixel_type, second, bytes);
    container::decode(&RleFile::parse(&file, limits()).expect("only the payload can be wrong"));

    let row_bytes = pixel_type.row_bytes(width);
    let rows = if second.is_some() { height as usize } else { (bytes.len() / row_bytes).max(1) };
    let frames: Vec<_> = bytes
        .chunks_exact(rows * row_bytes)
        .map(|pixels| {
            Bitmap::with_palette(width, rows as u32, pixel_type, pixels.into(), container::palette(pixel_type))
        })
        .map(Result::unwrap)
        .collect();
    let is_animated = second == Some(Second::Delta) && frames.len() > 1;
    let animation = is_animated.then(|| Animation::new(vec![Delay::from_millis(1); frames.len()], 0));
    if let Ok(sequence) = Sequence::new(frames, animation) {
        container::round_trip(&sequence, method.into());
    }
});
