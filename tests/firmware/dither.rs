//! Dithering.

use std::collections::HashSet;

use rle_studio::{
    Animation, Bitmap, Delay, FrameSource, PixelType, Progress, Sequence,
    reduce::{Dither, ReducedFrames, Reduction},
};

use crate::{colors_of, common::sample_bitmap};

fn reduce(bitmap: &Bitmap, how: &str, dither: Option<Dither>) -> Bitmap {
    how.parse::<Reduction>().unwrap().apply_dithered(bitmap, dither, &Progress::new()).unwrap()
}

fn flat(gray: u8) -> Bitmap {
    Bitmap::new(64, 64, PixelType::Gray8, vec![gray; 64 * 64]).unwrap()
}

fn ramp() -> Bitmap {
    Bitmap::new(192, 32, PixelType::Gray8, (0..192 * 32).map(|at| (at % 192) as u8).collect()).unwrap()
}

fn mean(bitmap: &Bitmap) -> f64 {
    colors_of(bitmap).iter().map(|color| f64::from(color[0])).sum::<f64>() / bitmap.pixel_count() as f64
}

#[test]
fn a_gray_becomes_its_share_of_white_and_the_threshold_becomes_half() {
    for &dither in Dither::ALL {
        for gray in [5, 64, 128, 200, 250] {
            let found = mean(&reduce(&flat(gray), "bilevel", Some(dither)));
            assert!((found - f64::from(gray)).abs() < 2.5, "{dither}: {gray} became {found}");
        }
        assert!((mean(&reduce(&flat(60), "bilevel=60", Some(dither))) - 127.5).abs() < 2.5, "{dither}");
        for how in ["bilevel=0", "bilevel", "bilevel=255"] {
            assert_eq!([0, 255].map(|gray| mean(&reduce(&flat(gray), how, Some(dither)))), [0.0, 255.0], "{how}");
        }
    }
}

#[test]
fn the_ordered_pattern_is_bayers() {
    assert_eq!(reduce(&flat(128), "bilevel", Some(Dither::Ordered)).data()[7..9], [0x55, 0xaa]);
    assert_eq!(reduce(&flat(64), "bilevel", Some(Dither::Ordered)).data()[7..9], [0x00, 0xaa]);
}

#[test]
fn from_a_distance_a_ramp_is_closer_with_no_more_colours() {
    let blurred_error = |reduced: &Bitmap| {
        let band = |left: u32| {
            let pixels = (0..32).flat_map(|y| (left..left + 8).map(move |x| (x, y)));
            pixels.map(|(x, y)| i32::from(reduced.rgba8(x, y)[0]) - x as i32).sum::<i32>().abs()
        };
        // A palette has nothing to mix for what lies beyond its darkest and its lightest colour.
        (32..160).step_by(8).map(band).sum::<i32>()
    };
    for (how, max_colors) in [("bilevel", 2), ("bits=2", 4), ("colors=4", 4)] {
        for &dither in Dither::ALL {
            let dithered = reduce(&ramp(), how, Some(dither));
            assert!(4 * blurred_error(&dithered) < blurred_error(&reduce(&ramp(), how, None)), "{how}, {dither}");
            assert!(colors_of(&dithered).into_iter().collect::<HashSet<_>>().len() <= max_colors);
        }
    }
}

#[test]
fn every_pixel_type_keeps_its_alpha_and_gets_only_the_reductions_colours() {
    for (&pixel_type, &dither) in PixelType::ALL.iter().flat_map(|it| Dither::ALL.iter().map(move |how| (it, how))) {
        let bitmap = sample_bitmap(pixel_type, 23, 9, 1);
        let alphas = |bitmap: &Bitmap| colors_of(bitmap).into_iter().map(|color| color[3]).collect::<Vec<_>>();
        for how in ["bits=1", "bits=3", "bits=12"] {
            let dithered = reduce(&bitmap, how, Some(dither));
            assert_eq!(alphas(&dithered), alphas(&reduce(&bitmap, how, None)), "{pixel_type}, {how}");
            assert_eq!(colors_of(&reduce(&dithered, how, None)), colors_of(&dithered), "{pixel_type}, {how}");
        }
        let few = alphas(&reduce(&bitmap, "colors=3", Some(dither)));
        assert!(alphas(&bitmap).iter().zip(few).all(|(&old, new)| old == new || old % 255 != 0), "{pixel_type}");
    }
}

#[test]
fn frames_are_dithered_as_stills_are() {
    let animation = Animation::new(vec![Delay::from_millis(10); 2], 0);
    let source = Sequence::new(vec![ramp(), ramp()], Some(animation)).unwrap();
    let second = |reduction, dither| {
        ReducedFrames::new(&source, reduction, &Progress::new()).unwrap().with_dither(dither).frame(1).unwrap()
    };
    let dither = Some(Dither::Diffusion);
    assert_eq!(second(Reduction::Bilevel(128), dither), reduce(&ramp(), "bilevel", dither));
    assert_ne!(second(Reduction::Colors(4), dither), second(Reduction::Colors(4), None));
}
