//! Levels and differences: the reversible steps that keep sparse samples and gradients small.

use rle_studio::{
    Bitmap, Choice, Limits, PixelType, Progress, RleFile, WholeImage,
    formats::{self, ImageFormat},
};

use crate::{decode, encode};

fn drawn(pixel_type: PixelType, pixel: impl Fn(u32, u32) -> Vec<u8>) -> Bitmap {
    let data = (0..160).flat_map(|y| (0..200).map(move |x| (x, y))).flat_map(|(x, y)| pixel(x, y)).collect();
    Bitmap::new(200, 160, pixel_type, data).unwrap()
}

/// A slope with a little noise, in 10 bits.
fn tone(x: u32, y: u32) -> u16 {
    (2 * x + 3 * y + ((x * 7919 + y * 104_729).wrapping_pow(3) >> 9) % 16) as u16
}

#[test]
fn gaps_between_samples_cost_next_to_nothing() {
    let ten_bits = |shift: u32| drawn(PixelType::Gray16, |x, y| (tone(x, y) << shift).to_be_bytes().into());
    let rgb565 = |[low, high]: [u32; 2]| {
        let channel = |x, y, bits: u32, shift| ((tone(x, y) >> (10 - bits)) << shift) as u8;
        drawn(PixelType::Rgb8, |x, y| vec![channel(x, y, 5, high), channel(y, x, 6, low), channel(199 - x, y, 5, high)])
    };
    for (tight, sparse) in [(ten_bits(0), ten_bits(6)), (rgb565([0, 0]), rgb565([2, 3]))] {
        for method in [WholeImage::ADAPTIVE, WholeImage::DENSE] {
            let file = encode(&sparse, method);
            assert_eq!(decode(&file).unwrap(), sparse);
            assert!(file.len() < encode(&tight, method).len() * 102 / 100 + 60, "{method:?}: {}", file.len());
        }
    }
}

#[test]
fn a_gradient_is_smaller_than_its_png_and_any_rows_of_it_decode() {
    let gradient =
        drawn(PixelType::Rgb8, |x, y| vec![(x * 255 / 199) as u8, (y * 255 / 159) as u8, ((x + y) * 2 / 3) as u8]);
    let file = encode(&gradient, Choice::AUTO);
    assert!(file.len() < formats::write(&gradient, ImageFormat::Png).unwrap().bytes.len(), "{}", file.len());
    assert_eq!(file[file[5] as usize + 4..][..2], [0x86, 0], "the last chunk says that it has differences");
    let rows = RleFile::parse(&file, Limits::default()).unwrap().decode_rows(70..72, &Progress::new()).unwrap();
    assert_eq!(rows.data(), [gradient.row(70), gradient.row(71)].concat());
}

#[test]
fn only_auto_max_tries_dense() {
    let dense = WholeImage::DENSE.into();
    assert!(!Choice::AUTO.recipes().contains(&dense));
    assert_eq!(Choice::AUTO_MAX.recipes(), [Choice::AUTO.recipes(), vec![dense]].concat());
    let bitmap = drawn(PixelType::Gray8, |x, y| vec![(tone(x, y) / 4) as u8]);
    assert_eq!(encode(&bitmap, Choice::AUTO_MAX), encode(&bitmap, dense));
}
