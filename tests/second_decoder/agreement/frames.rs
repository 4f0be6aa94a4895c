//! Files of several frames. The encoder decides how each frame is coded, so the tests check that it chose what they
//! are about.

use rle_studio::{
    Bitmap, FrameSource, Limits, PixelType, Progress, Recipe, Sequence, SequenceEncoder, WholeImage, files,
    variant::Variant,
};

use super::{classic, contents_of};
use crate::{
    common::{Random, files_under, sample_bitmap, shared},
    container::{decode, read_header},
    fields::{Payload, Strip},
    frames::{Frame, FrameTable, Kind},
    reading::Reader,
    sequences::{Edit, animation, animation_of, metadata, pages, speckles, text, with_height},
};

pub const EDITS_WITH_SAME_COLORS: [Edit; 6] =
    [Edit::Copy, Edit::Undo, Edit::Undo, Edit::Nothing, Edit::Scroll, Edit::Copy];

/// Returns the frames as the file has them.
pub fn round_trip(source: &dyn FrameSource, recipe: Recipe, name: impl std::fmt::Debug) -> Vec<Frame> {
    let file = SequenceEncoder::new(source).encode(recipe).unwrap().bytes;
    assert_eq!(decode(&file).map(|found| found == contents_of(source).unwrap()), Ok(true), "{name:?}, {recipe}");
    FrameTable::read(read_header(&mut Reader(&file)).unwrap()).unwrap().frames
}

fn strips_of(frames: &[Frame], kind: Kind) -> impl Iterator<Item = &Strip> {
    frames.iter().filter(move |frame| frame.kind == kind).flat_map(|frame| &frame.fields.strips)
}

/// How many payloads in frames of this kind are not stored.
pub fn coded_count(frames: &[Frame], kind: Kind) -> usize {
    strips_of(frames, kind).flat_map(|strip| &strip.payload).filter(|payload| !payload.is_stored).count()
}

fn has_stored_payload(frames: &[Frame], kind: Kind) -> bool {
    strips_of(frames, kind).flat_map(|strip| &strip.payload).any(|payload| payload.is_stored)
}

fn has_empty_and_partial_strips(frames: &[Frame]) -> bool {
    let is_partial = |payload: &Payload| payload.rows.start > 0 && !payload.is_stored;
    strips_of(frames, Kind::Delta).any(|strip| strip.payload.is_none())
        && strips_of(frames, Kind::Delta).flat_map(|strip| &strip.payload).any(is_partial)
}

/// A share of them that depends on `turn`. A turn for each pixel type covers all.
fn some_classic_recipes(turn: usize) -> impl Iterator<Item = Recipe> {
    Recipe::all().into_iter().filter(|recipe| recipe.variant().is_some()).skip(turn).step_by(PixelType::ALL.len())
}

fn some_recipes(turn: usize) -> impl Iterator<Item = Recipe> {
    // The slow ones have smaller tests of their own.
    let whole_image = WholeImage::ALL.iter().map(|&method| Recipe::from(method));
    whole_image.filter(|recipe| !recipe.method().is_slow()).chain(some_classic_recipes(turn))
}

fn varied_animation(first: Bitmap) -> Sequence {
    animation(first, &[&EDITS_WITH_SAME_COLORS[..], &[Edit::Paint, Edit::Noise], &EDITS_WITH_SAME_COLORS].concat())
}

#[test]
fn on_adaptive_animations_of_every_pixel_type() {
    for &pixel_type in PixelType::ALL {
        let files = [sample_bitmap(pixel_type, 67, 21, 1), text(pixel_type, 150, 40, 2)]
            .map(|first| round_trip(&varied_animation(first), Recipe::ADAPTIVE, pixel_type));
        assert!(files.iter().all(|frames| has_empty_and_partial_strips(frames)), "{pixel_type}");
        // The samples of a small picture of 16 bits are numbered as levels, and then even a row of noise shrinks.
        let frames = if pixel_type.depth() == 16 {
            let noise = Random(1).bytes(pixel_type.row_bytes(67) * 21);
            let first = Bitmap::new(67, 21, pixel_type, noise).unwrap();
            round_trip(&varied_animation(first), Recipe::ADAPTIVE, pixel_type)
        } else {
            files.into_iter().flatten().collect()
        };
        assert!(has_stored_payload(&frames, Kind::Delta), "{pixel_type}");
    }
}

#[test]
fn on_classic_animations_of_every_pixel_type() {
    for (turn, &pixel_type) in PixelType::ALL.iter().enumerate() {
        let sequence = varied_animation(sample_bitmap(pixel_type, 67, 21, 1));
        let files = some_classic_recipes(turn).map(|recipe| round_trip(&sequence, recipe, pixel_type));
        let frames: Vec<_> = files.flatten().collect();
        assert!(has_empty_and_partial_strips(&frames) && has_stored_payload(&frames, Kind::Delta), "{pixel_type}");
    }
}

#[test]
fn on_narrow_frames() {
    for pixel_type in [PixelType::Gray1, PixelType::Gray8] {
        for width in 1..=5 {
            let sequence = animation(sample_bitmap(pixel_type, width, 300, 1), &EDITS_WITH_SAME_COLORS);
            assert!(coded_count(&round_trip(&sequence, Recipe::ADAPTIVE, (pixel_type, width)), Kind::Delta) > 0);
        }
    }
}

#[test]
fn on_rows_that_are_wider_than_a_run() {
    for pixel_type in [PixelType::Gray1, PixelType::Gray8] {
        round_trip(&animation(text(pixel_type, 9000, 16, 1), &EDITS_WITH_SAME_COLORS), Recipe::ADAPTIVE, pixel_type);
    }
}

#[test]
fn on_more_delta_frames_than_the_canvas_holds() {
    for first in [text(PixelType::Gray1, 64, 40, 3), text(PixelType::Rgb8, 48, 30, 3)] {
        let frames = round_trip(&animation(first, &EDITS_WITH_SAME_COLORS.repeat(30)), Recipe::ADAPTIVE, "small");
        // Stored rows would start a new canvas.
        let mut stretches = frames.split(|frame| has_stored_payload(std::slice::from_ref(frame), Kind::Delta));
        assert!(stretches.any(|frames| coded_count(frames, Kind::Delta) > 64));
    }
}

#[test]
fn on_frames_so_large_that_the_canvas_holds_few() {
    let first = with_height(&text(PixelType::Gray2, 700, 32, 3), 700);
    let frames = round_trip(&animation(first, &[Edit::Scroll; 10]), Recipe::ADAPTIVE, "large");
    // 2^22 positions are 8 of these frames.
    assert!(frames[0].fields.strips.len() == 1 && coded_count(&frames, Kind::Delta) == 10);
}

#[test]
fn on_more_colours_than_a_delta_frame_keeps() {
    // The palette grows past 768 with 900 colours, and falls out of use with 3000.
    let counts = [200, 900, 900, 3000, 900, 3000];
    let frames = counts.into_iter().zip(0..).map(|(count, seed)| speckles(60, 60, count, seed));
    let frames = round_trip(&animation_of(frames.collect()), Recipe::ADAPTIVE, counts);
    assert_eq!(coded_count(&frames, Kind::Delta), counts.len() - 1);
}

#[test]
fn on_more_wrong_guesses_than_the_exclusions_hold() {
    // Tiles of 3 x 3 different greys around a random one. Two kinds of corner make the successors differ too. The
    // corners have greys that the centres have, so that it matters whether the palette skips them.
    let mut random = Random(1);
    let mut gray = |x: u8, y: u8| match (x % 3, y % 3) {
        (1, 1) => 10 + random.below(32) as u8,
        (1, _) | (_, 1) => x % 3 + 3 * (y % 3),
        _ => 10 + x % 6 + 6 * (y % 3),
    };
    let next_frame = |_| {
        let data = (0..60).flat_map(|y| (0..60).map(move |x| (x, y))).map(|(x, y)| gray(x, y)).collect();
        Bitmap::new(60, 60, PixelType::Gray8, data).unwrap()
    };
    let frames = round_trip(&animation_of((0..12).map(next_frame).collect()), Recipe::ADAPTIVE, "tiles");
    assert_eq!(coded_count(&frames, Kind::Delta), 11);
}

#[test]
fn on_colour_tables() {
    for color_count in [2, 20] {
        let sequence = animation(speckles(50, 30, color_count, 1), &EDITS_WITH_SAME_COLORS);
        let frames = round_trip(&sequence, classic(Variant::VARINT), color_count);
        assert!(frames[0].fields.chunks.table.is_some() && has_empty_and_partial_strips(&frames));
    }
}

#[test]
fn on_animations_of_several_strips() {
    let sequence = animation(text(PixelType::Gray2, 8, 70_000, 1), &[Edit::Copy, Edit::Scroll, Edit::Copy]);
    for recipe in [Recipe::ADAPTIVE, classic(Variant::VARINT)] {
        let frames = round_trip(&sequence, recipe, "strips");
        assert!(frames[0].fields.strips.len() > 1 && coded_count(&frames, Kind::Delta) > 1, "{recipe}");
    }
}

#[test]
fn on_more_strips_than_dense_keeps_coders_for() {
    let frame = |value: u8| {
        let data = (0..5 << 16).map(|y: u32| if y % 4096 == 9 { value } else { 0 }).collect();
        rle_studio::Bitmap::new(1, 5 << 16, PixelType::Gray2, data).unwrap()
    };
    let frames = round_trip(&pages(vec![frame(0x40), frame(0x80)]), WholeImage::DENSE.into(), "coders");
    assert!(frames[1].fields.strips.len() > 4 && coded_count(&frames, Kind::Key) == frames[0].fields.strips.len());
}

#[test]
fn on_pages_of_every_pixel_type() {
    for (turn, &pixel_type) in PixelType::ALL.iter().enumerate() {
        let sequence = pages(vec![
            text(pixel_type, 120, 50, 1),
            sample_bitmap(pixel_type, 67, 21, 2),
            sample_bitmap(pixel_type, 70, 20, 3),
            // One pixel is always stored.
            sample_bitmap(pixel_type, 1, 1, 4),
            text(pixel_type, 90, 60, 5),
            text(pixel_type, 100, 40, 6),
        ]);
        for recipe in some_recipes(turn) {
            let frames = round_trip(&sequence, recipe, pixel_type);
            assert!(recipe != Recipe::ADAPTIVE || coded_count(&frames, Kind::Continued) >= 2, "{pixel_type}");
        }
    }
}

#[test]
fn on_pages_that_change_type() {
    use PixelType::{Gray1, Gray8, Indexed1, Indexed8};
    // Grey and indices of one depth are different types too.
    let types = PixelType::ALL.iter().chain(&[Gray8, Indexed8, Gray1, Indexed1, Gray1]);
    let sequence = pages(types.map(|&pixel_type| text(pixel_type, 80, 40, 1)).collect());
    for recipe in some_recipes(0) {
        round_trip(&sequence, recipe, "types");
    }
}

#[test]
fn on_pages_that_change_their_strip_count() {
    let heights = [66_000, 66_001, 100, 66_000];
    let sequence = pages(heights.map(|height| text(PixelType::Gray2, 8, height, height.into())).into());
    for recipe in [Recipe::ADAPTIVE, classic(Variant::VARINT)] {
        let frames = round_trip(&sequence, recipe, heights);
        assert!(frames.iter().map(|frame| frame.fields.strips.len() > 1).eq([true, true, false, true]), "{recipe}");
    }
}

#[test]
fn on_pages_of_repeated_glyphs() {
    let sequence = pages((1..=3).map(|seed| text(PixelType::Gray1, 400 + seed, 300, seed.into())).collect());
    assert_eq!(coded_count(&round_trip(&sequence, Recipe::ADAPTIVE, "glyphs"), Kind::Continued), 2);
}

#[test]
fn on_pictures_between_delta_frames() {
    // A change of metadata ends a series of delta frames.
    for pixel_type in [PixelType::Gray1, PixelType::Gray4, PixelType::Rgba8] {
        let scenes = ["one", "two", "three"].map(|title| {
            animation(text(pixel_type, 90, 40, 1).with_metadata(metadata(title)), &EDITS_WITH_SAME_COLORS)
        });
        let sequence = animation_of(scenes.iter().flat_map(Sequence::frames).cloned().collect());
        assert_eq!(coded_count(&round_trip(&sequence, Recipe::ADAPTIVE, pixel_type), Kind::Continued), 2);
    }
}

#[test]
fn on_shared_and_own_metadata() {
    let all = [metadata("one"), metadata("one"), metadata("two"), metadata("two"), Default::default()];
    let page = |(metadata, width)| text(PixelType::Gray8, width, 20, 1).with_metadata(metadata);
    let sequence = pages(all.into_iter().zip(40..).map(page).collect());
    for recipe in [Recipe::ADAPTIVE, classic(Variant::JUMP)] {
        let frames = round_trip(&sequence, recipe, "metadata");
        assert!(frames.iter().map(|frame| frame.shares_metadata).eq([false, true, false, true, false]), "{recipe}");
    }
}

#[test]
#[ignore = "needs the reference images"]
fn shared_sequences_of_up_to_thirty_million_pixels() {
    let paths = ["gif", "png", "tif"].map(|extension| files_under(&shared().join("frames"), extension)).concat();
    let mut checked = 0;
    for (turn, path) in paths.iter().enumerate() {
        let opened = files::open_whole(path, Limits::default(), &Progress::new()).unwrap();
        if opened.bitmap.pixel_count() * opened.source().frame_count() as u64 <= 30_000_000 {
            for recipe in some_recipes(turn).take(2) {
                round_trip(opened.source(), recipe, path);
            }
            checked += 1;
        }
    }
    assert!(checked > 0);
}
