//! Levels and differences. The encoder decides on them, so the tests check that it did.

use rle_studio::{PixelType, Recipe, WholeImage};

use super::frames::round_trip;
use crate::pictures::{gapped, gradient};

#[test]
fn on_levels() {
    let cases = [(PixelType::Gray16, 1001), (PixelType::Rgb8, 4), (PixelType::Rgba16, 64)];
    for ((pixel_type, gap), recipe) in cases.into_iter().zip([WholeImage::DENSE.into(), Recipe::ADAPTIVE].repeat(2)) {
        let fields = &round_trip(&gapped(pixel_type, gap), recipe, pixel_type)[0].fields;
        assert!(fields.chunks.levels.is_some() && fields.narrowing.stored_type().depth == 8, "{pixel_type}");
    }
}

#[test]
fn on_differences() {
    for pixel_type in [PixelType::Rgb8, PixelType::Rgb16] {
        let frames = round_trip(&gradient(pixel_type), Recipe::ADAPTIVE, pixel_type);
        assert!(frames[0].fields.chunks.has_differences, "{pixel_type}");
    }
}
