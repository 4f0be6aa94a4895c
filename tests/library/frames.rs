//! Animations and pages come back as they were.

use rle_studio::{
    Animation, Bitmap, Choice, Delay, Error, FrameIter, FrameSource, Limits, Method, PixelType, Recipe, RleFile,
    Sequence, SequenceEncoder, variant::Variant,
};

use crate::{
    common::{Random, assert_invalid, sample_animation, sample_bitmap},
    decode, decode_frames, each_kind_of_method, encode, encode_frames,
    images::{display_metadata, full_metadata},
    parse,
};

/// Pages that differ in size, pixel type and metadata, among some that do not.
pub fn mixed_pages(side: u32) -> Sequence {
    let pages = vec![
        sample_bitmap(PixelType::Gray1, 8 * side, side, 1),
        sample_bitmap(PixelType::Gray1, 8 * side, side, 2),
        sample_bitmap(PixelType::Gray1, 5 * side, 2 * side, 3).with_metadata(display_metadata()),
        sample_bitmap(PixelType::Rgb8, side, side, 4).with_metadata(display_metadata()),
        sample_bitmap(PixelType::Rgb8, side, side, 4).with_metadata(display_metadata()),
        sample_bitmap(PixelType::Indexed4, side, 1, 5),
    ];
    Sequence::new(pages, None).unwrap()
}

#[test]
fn every_method_keeps_an_animation_of_every_pixel_type() {
    for &pixel_type in PixelType::ALL {
        for (width, height) in [(1, 1), (3, 20), (67, 13)] {
            let animation = sample_animation(pixel_type, width, height, 9);
            for method in Method::all() {
                let back = decode_frames(&encode_frames(&animation, method)).unwrap();
                assert!(back == animation, "{method}, {pixel_type}, {width} x {height}");
            }
        }
    }
}

#[test]
fn every_recipe_keeps_frames_and_pages_at_the_size_that_the_table_says() {
    for source in [sample_animation(PixelType::Rgb8, 40, 17, 9), mixed_pages(21)] {
        let encoder = SequenceEncoder::new(&source);
        let rows = encoder.measure(&Recipe::all(), |_| {}).unwrap();
        assert_eq!(rows.len(), Recipe::all().len());
        for row in &rows {
            let file = encoder.encode(row.recipe).unwrap().bytes;
            assert_eq!(file.len() as u64, row.bytes, "{}", row.recipe);
            assert!(decode_frames(&file).unwrap() == source, "{}", row.recipe);
        }
        assert_eq!(encoder.encode(Choice::AUTO).unwrap().recipe, rows[0].recipe);
    }
}

#[test]
fn any_frame_decodes_by_itself_and_the_first_is_the_image() {
    for source in [sample_animation(PixelType::GrayAlpha8, 30, 11, 70), mixed_pages(12)] {
        for method in each_kind_of_method() {
            let bytes = encode_frames(&source, method);
            let file = parse(&bytes).unwrap();
            for (index, frame) in source.frames().iter().enumerate().rev().step_by(1 + source.frame_count() / 10) {
                assert!(file.frame(index).unwrap() == *frame, "{method}, frame {index}");
            }
            let count = source.frame_count();
            assert_invalid(file.at_frame(count), &format!("there is no frame {}: it has {count}", count + 1));
            assert_eq!(decode(&bytes).unwrap(), source.frames()[0]);
        }
    }
}

#[test]
fn a_frame_costs_what_changed_in_it() {
    let first = sample_bitmap(PixelType::Rgb8, 200, 200, 1);
    let mut data = first.data().to_vec();
    data[50_000] ^= 1;
    let touched = Bitmap::new(200, 200, PixelType::Rgb8, data).unwrap();
    let animation = Animation::new(vec![Delay::from_millis(10); 3], 0);
    let source = Sequence::new(vec![first.clone(), first, touched], Some(animation)).unwrap();
    for method in each_kind_of_method() {
        let bytes = parse(&encode_frames(&source, method)).unwrap().frame_bytes();
        assert!(bytes[0] > 10_000 && bytes[1] == 0 && bytes[2] < 50, "{method}: {bytes:?}");
    }
}

#[test]
fn adaptive_keeps_what_it_learnt_from_page_to_page() {
    let pages = [40, 41].map(|height| sample_bitmap(PixelType::Gray1, 400, height, 1));
    let file = encode_frames(&Sequence::new(pages.to_vec(), None).unwrap(), Recipe::ADAPTIVE);
    let bytes = parse(&file).unwrap().frame_bytes();
    assert!(bytes[1] * 10 < bytes[0] * 9, "{bytes:?}");
}

/// Frames of noise, made as they are asked for. They are slow to decode, and so need key frames.
struct Noise(Animation);

impl FrameSource for Noise {
    fn frame_count(&self) -> usize {
        self.0.delays.len()
    }

    fn animation(&self) -> Option<&Animation> {
        Some(&self.0)
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        let frame = |seed| {
            let mut data = Random(0).bytes(1 << 20);
            data[..400_000].copy_from_slice(&Random(seed as u64).bytes(400_000));
            Bitmap::new(1024, 1024, PixelType::Gray8, data)
        };
        Box::new((first..self.frame_count()).map(frame))
    }
}

#[test]
fn key_frames_bound_the_work_of_seeking() {
    let source = Noise(Animation::new(vec![Delay::from_millis(10); 20], 0));
    let mut bytes =
        encode_frames(&source, Recipe::all().into_iter().find(|it| it.variant() == Some(Variant::JUMP)).unwrap());
    let is_key = |index: &usize| parse(&bytes).unwrap().at_frame(*index).unwrap().is_key_frame();
    assert_eq!((0..20).filter(is_key).collect::<Vec<_>>(), [0, 9, 18]);
    bytes[10_000] ^= 1;
    let file = parse(&bytes).unwrap();
    // The damage is in the first frame, on which frame 8 builds.
    let error = file.frame(8).unwrap_err();
    assert!(matches!(error, Error::DamagedRows { cut_short: false, .. }), "{error:?}");
    assert!(file.frame(17).unwrap() == source.frame(17).unwrap());
}

#[test]
fn one_frame_is_a_still_image() {
    let bitmap = sample_bitmap(PixelType::Rgb8, 20, 9, 1);
    let source = Sequence::new(vec![bitmap.clone()], None).unwrap();
    assert_eq!(encode_frames(&source, Choice::AUTO), encode(&bitmap, Choice::AUTO));
}

#[test]
fn stripping_drops_the_metadata_of_every_page() {
    let bare = [1, 2].map(|seed| sample_bitmap(PixelType::Gray8, 9, 9, seed));
    let described = Sequence::new(bare.clone().map(|page| page.with_metadata(full_metadata())).to_vec(), None).unwrap();
    assert_eq!(decode_frames(&encode_frames(&described, Choice::AUTO)).unwrap(), described);
    let stripped = SequenceEncoder::new(&described).with_metadata(false).encode(Choice::AUTO).unwrap();
    assert_eq!(decode_frames(&stripped.bytes).unwrap().frames(), bare);
}

#[test]
fn all_frames_together_keep_to_the_limit() {
    let bytes = encode_frames(&sample_animation(PixelType::Gray8, 40, 40, 17), Variant::JUMP);
    assert!(RleFile::parse(&bytes, Limits::default().with_max_bytes(1700)).is_ok());
    assert!(matches!(RleFile::parse(&bytes, Limits::default().with_max_bytes(1699)), Err(Error::Limit { .. })));
}

#[test]
fn an_animation_needs_one_size_and_a_duration_for_each_frame() {
    let frame = |width| sample_bitmap(PixelType::Gray8, width, 1, 1);
    let timing = |count| Some(Animation::new(vec![Delay::from_millis(1); count], 0));
    assert!(Sequence::new(vec![frame(1), frame(1)], timing(2)).is_ok());
    assert_invalid(Sequence::new(vec![frame(1), frame(2)], timing(2)), "must have one size");
    assert_invalid(Sequence::new(vec![frame(1), frame(1)], timing(1)), "2 frames cannot have 1 duration");
    assert_invalid(Sequence::new(Vec::new(), None), "there are no frames");
    assert_invalid(Delay::new(1, 0), "a denominator of 0");
}
