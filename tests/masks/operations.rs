use rle_studio::mask::{self, Mask, Order, Size};

use crate::{common::Random, support::*};

/// Masks in both orders, each with its pixels row by row.
fn random_masks(random: &mut Random, size: Size) -> (Vec<Mask>, Vec<Vec<u8>>) {
    let one = |_| {
        let longest = [1, 4, 300][random.below(3)];
        let mut pixels = Vec::new();
        while pixels.len() < size.pixel_count() as usize {
            pixels.extend([random.below(2) as u8].repeat(1 + random.below(longest)));
        }
        pixels.truncate(size.pixel_count() as usize);
        let mask = Mask::from_pixels(size, Order::Row, &pixels).unwrap();
        (mask.in_order(Order::ALL[random.below(2)]).unwrap().into_owned(), pixels)
    };
    (0..5).map(one).unzip()
}

#[test]
fn unions_and_intersections_agree_with_the_pixels() {
    let mut random = Random(3);
    for count in (1..=5).cycle().take(300) {
        let size = Size::new(1 + random.below(20) as u32, 1 + random.below(20) as u32);
        let (masks, pixels) = random_masks(&mut random, size);
        let in_at_least = |least: usize| {
            let is_set = |at: usize| pixels[..count].iter().filter(|mask| mask[at] == 1).count() >= least;
            let combined: Vec<_> = (0..pixels[0].len()).map(|at| u8::from(is_set(at))).collect();
            Mask::from_pixels(size, Order::Row, &combined).unwrap().in_order(masks[0].order()).unwrap().into_owned()
        };
        assert_eq!(Mask::union(&masks[..count]).unwrap(), in_at_least(1));
        assert_eq!(Mask::intersection(&masks[..count]).unwrap(), in_at_least(count));
    }
}

#[test]
fn iou_agrees_with_the_pixels() {
    let mut random = Random(4);
    for _ in 0..200 {
        let (masks, pixels) = random_masks(&mut random, Size::new(13, 9));
        let table = mask::iou(&masks[..3], &masks[3..], &[false, true]).unwrap();
        for (truth, detection) in (0..2).flat_map(|truth| (0..3).map(move |detection| (truth, detection))) {
            let pairs = || pixels[detection].iter().zip(&pixels[3 + truth]);
            let shared = pairs().filter(|&pair| pair == (&1, &1)).count();
            let whole = pairs().filter(|&(&found, &real)| found == 1 || (real == 1 && truth == 0)).count();
            assert_eq!(table[3 * truth + detection], shared as f64 / whole.max(1) as f64);
        }
    }
}

#[test]
fn boxes_and_polygons_are_masks_too() {
    let boxes = [[0.0, 0.0, 2.0, 2.0], [1.0, 0.0, 2.0, 2.0], [2.0, 0.0, 9.0, 1.0]];
    assert_eq!(mask::box_iou(&boxes[1..], &[boxes[0]; 2], &[false, true]).unwrap(), [1.0 / 3.0, 0.0, 0.5, 0.0]);
    assert_eq!(drawn(&Mask::from_box(M_SIZE, boxes[2]).unwrap()), "0011 0000 0000");
    assert_eq!(drawn(&Mask::from_polygon(M_SIZE, &[0., 1., 2., 1., 2., 3., 0., 3., 7.]).unwrap()), "0000 1100 1100");
}

#[test]
fn masks_that_do_not_go_together_are_told() {
    let full = |size: Size| Mask::from_counts(size, Order::Column, &[0, size.pixel_count()]).unwrap();
    let masks = [full(M_SIZE), full(Size::new(3, 4))];
    assert_eq!(mask::iou(&masks[..1], &masks, &[false; 2]).unwrap(), [1.0, -1.0]);
    for (error, message) in [
        (Mask::union(&masks).unwrap_err(), "the masks must have one size, not 4 x 3 and 3 x 4"),
        (Mask::intersection(&[]).unwrap_err(), "there are no masks"),
        (mask::iou(&masks, &masks, &[false]).unwrap_err(), "there are 2 ground truths, but 1 crowd flags"),
        (Mask::from_polygon(M_SIZE, &[f64::NAN; 6]).unwrap_err(), "a coordinate is not a number"),
    ] {
        assert_eq!(error.to_string(), message);
    }
}
