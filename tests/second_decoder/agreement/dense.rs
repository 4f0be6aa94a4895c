//! `dense`. Both decoders are slow, so the pictures are small.

use rle_studio::{Bitmap, FrameSource, PixelType, Recipe, SequenceEncoder, WholeImage};

use super::frames::{EDITS_WITH_SAME_COLORS, coded_count, round_trip};
use crate::{
    common::{Random, sample_bitmap},
    dense::{Strip, StripCoder},
    frames::Kind,
    pictures::{drawn, letters, twins, type_of, varied},
    sequences::{Edit, animation, animation_of, pages, speckles, text},
    validity::parts_of,
};

fn dense() -> Recipe {
    WholeImage::DENSE.into()
}

/// Checks too that the pixels were not just stored.
fn assert_codes(source: &dyn FrameSource, kind: Kind, at_least: usize, name: impl std::fmt::Debug + Copy) {
    assert!(coded_count(&round_trip(source, dense(), name), kind) >= at_least, "{name:?}");
}

#[test]
fn on_every_pixel_type() {
    for &pixel_type in PixelType::ALL {
        assert_codes(&varied(pixel_type), Kind::Still, 1, pixel_type);
    }
}

#[test]
fn on_palettes_with_twins() {
    for has_color in [false, true] {
        assert_codes(&twins(has_color), Kind::Still, 1, has_color);
    }
}

#[test]
fn on_narrow_pictures() {
    for pixel_type in [PixelType::Gray1, PixelType::GrayAlpha8] {
        for width in [1, 2, 5] {
            assert_codes(&sample_bitmap(pixel_type, width, 100, 1), Kind::Still, 1, (pixel_type, width));
        }
    }
}

#[test]
fn on_columns_that_share_their_statistics() {
    let mut random = Random(1);
    let is_busy = |x: usize| !(30..8170).contains(&(x % 8192));
    let bitmap = drawn(PixelType::Gray8, [8230, 3], |x, _, _| if is_busy(x) { x % 64 + random.below(9) } else { 0 });
    assert_codes(&bitmap, Kind::Still, 1, "wide");
}

#[test]
fn on_the_extremes_of_16_bits() {
    let mut random = Random(1);
    let bitmap = drawn(PixelType::Rgba16, [24, 16], |_, _, _| [0, 1, 0xfffe, 0xffff][random.below(4)]);
    assert_codes(&bitmap, Kind::Still, 1, "extremes");
}

#[test]
fn on_more_colours_than_the_set_holds() {
    assert_codes(&speckles(60, 50, 640, 1), Kind::Still, 1, "speckles");
}

#[test]
fn on_wrong_guesses_that_share_a_certain_sample() {
    let colors = Random(1).bytes(64);
    let mut random = Random(2);
    let mut pick = 0;
    let bitmap = drawn(PixelType::Rgba8, [32, 24], |x, y, channel| match channel {
        3 => 255 - usize::from(x + y == 0),
        _ if (x + y) % 11 == 0 => random.below(256),
        _ => {
            pick = if channel == 0 { random.below(6) } else { pick };
            colors[4 * pick + channel].into()
        }
    });
    assert_codes(&bitmap, Kind::Still, 1, "opaque");
}

#[test]
fn on_pages_of_glyphs() {
    let sequence = pages(vec![letters(150, 1, 1), letters(161, 0, 2), letters(180, 1, 3)]);
    assert_codes(&sequence, Kind::Continued, 2, "letters");

    let parts = parts_of(&SequenceEncoder::new(&sequence).encode(dense()).unwrap().bytes);
    let strip = Strip { stored: type_of(PixelType::Gray1), palette: &[], width: 150, rows: 0..72, before: None };
    let mut coder = StripCoder::new(true);
    coder.decode(&parts[1], &strip).unwrap();
    assert!(coder.shape_count() >= 3);
}

#[test]
fn on_pages_whose_palettes_differ() {
    let plain = sample_bitmap(PixelType::Indexed4, 30, 12, 2);
    assert_codes(&pages(vec![twins(true), plain, twins(false)]), Kind::Continued, 2, "palettes");
}

#[test]
fn on_delta_frames() {
    let edits = [&EDITS_WITH_SAME_COLORS[..], &[Edit::Paint, Edit::Noise, Edit::Copy, Edit::Stripe]].concat();
    for pixel_type in [PixelType::Gray1, PixelType::Indexed4, PixelType::Gray16, PixelType::Rgba8] {
        assert_codes(&animation(sample_bitmap(pixel_type, 32, 12, 1), &edits), Kind::Delta, 5, pixel_type);
    }
}

#[test]
fn on_more_delta_frames_than_the_canvas_holds() {
    // Each is like an earlier one, which only the matcher's table can find.
    let mut flaws = Random(99);
    let frame = |at: u64| {
        let mut random = Random(at * at % 11);
        drawn(PixelType::Gray8, [12, 4], |_, _, _| random.below(4) ^ usize::from(flaws.below(12) == 0))
    };
    assert_codes(&animation_of((0..72).map(frame).collect()), Kind::Delta, 71, "cycle");
}

#[test]
fn on_a_colour_table_after_a_palette() {
    // Both scenes are stored as one-bit indices, so one coder has them all.
    let bits = text(PixelType::Gray1, 64, 16, 2);
    let palette = vec![[0, 0, 0, 255], [255; 4]];
    let indexed = Bitmap::with_palette(64, 16, PixelType::Indexed1, bits.data().to_vec(), palette).unwrap();
    let two_greys = drawn(PixelType::Gray8, [64, 16], |x, y, _| 9 * usize::from(bits.samples(x as u32, y as u32)[0]));
    let scenes = [indexed, two_greys].map(|first| animation(first, &[Edit::Scroll; 2]));
    let sequence = animation_of(scenes.iter().flat_map(|scene| scene.frames()).cloned().collect());
    assert_codes(&sequence, Kind::Delta, 4, "scenes");
}
