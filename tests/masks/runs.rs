use rle_studio::mask::{Mask, Order, Rect, Size};

use crate::{common::Random, support::*};

#[test]
fn compressed_counts_match_the_vectors() {
    for (counts, text) in [
        (&[3, 4, 1, 1, 2, 1][..], "341M10"),
        (&[12], "<"),
        (&[0, 12], "0<"),
        (&[1, 2, 3, 4, 5], "12322"),
        (&[15, 16, 33], "?`0Q1"),
        (&[5, 40, 7, 2, 1000, 3], "5X17jNQo01"),
        (&[44, 20], r"\1d0"),
    ] {
        let size = Size::new(1, counts.iter().sum::<u64>() as u32);
        assert_eq!(Mask::from_counts(size, Order::Column, counts).unwrap().to_coco().unwrap(), text);
        assert_eq!(Mask::from_coco(size, text.as_bytes()).unwrap().counts(), counts);
    }
}

#[test]
fn zero_counts_join_runs() {
    let mask = Mask::from_counts(M_SIZE, Order::Column, &[3, 2, 0, 2, 1, 1, 2, 1]).unwrap();
    assert_eq!(mask.to_coco().unwrap(), "341M10");
}

#[test]
fn counts_past_32_bits_survive() {
    let size = Size::new(1 << 20, 1 << 20);
    let mask = Mask::from_counts(size, Order::Column, &[(1 << 40) - 2, 2]).unwrap();
    assert_eq!(Mask::from_coco(size, mask.to_coco().unwrap().as_bytes()).unwrap(), mask);
    assert_eq!(mask.in_order(Order::Row).unwrap().counts(), [(1 << 40) - (1 << 20) - 1, 1, (1 << 20) - 1, 1]);
}

#[test]
fn order_area_and_bounds_agree_with_the_pixels() {
    let mut random = Random(1);
    for _ in 0..500 {
        let image = random_labels(&mut random, 2);
        let size = Size::new(image.width(), image.height());
        let places: Vec<_> = (0..size.width).flat_map(|x| (0..size.height).map(move |y| (x, y))).collect();
        let columns: Vec<_> = places.iter().map(|&(x, y)| image.samples(x, y)[0] as u8).collect();
        let by_rows = Mask::from_pixels(size, Order::Row, image.data()).unwrap();
        let by_columns = Mask::from_pixels(size, Order::Column, &columns).unwrap();
        assert_eq!(*by_rows.in_order(Order::Column).unwrap(), by_columns);
        assert_eq!(*by_columns.in_order(Order::Row).unwrap(), by_rows);
        assert_eq!(Mask::from_bitmap(&image).unwrap(), by_rows);

        let (xs, ys): (Vec<u32>, Vec<u32>) = places.into_iter().filter(|&(x, y)| image.samples(x, y)[0] == 1).unzip();
        let span = |all: &[u32]| all.iter().min().zip(all.iter().max()).map(|(&min, &max)| (min, max - min + 1));
        let bounds = span(&xs).zip(span(&ys)).map(|((left, width), (top, height))| Rect { left, top, width, height });
        for mask in [by_rows, by_columns] {
            assert_eq!((mask.area(), mask.bounds()), (xs.len() as u64, bounds));
            assert_eq!(drawn(&mask), digits(&image));
        }
    }
}

#[test]
fn buffers_must_have_the_size_of_the_mask() {
    let short = Mask::from_pixels(M_SIZE, Order::Row, &[0; 11]).unwrap_err();
    assert_eq!(short.to_string(), "4 x 3 takes 12 bytes, not 11");
    let long = Mask::empty(M_SIZE, Order::Row).unwrap().fill(&mut [0; 13], Order::Row, 1).unwrap_err();
    assert_eq!(long.to_string(), "4 x 3 takes 12 bytes, not 13");
}

#[test]
fn sizes_are_typed_with_the_width_first() {
    for text in ["4x3", "4X3", " 4 × 3 "] {
        assert_eq!(text.parse::<Size>().unwrap(), M_SIZE);
    }
    for text in ["", "4", "4x", "-4x3", "4x3x2"] {
        assert!(text.parse::<Size>().unwrap_err().to_string().contains("such as 640x480"), "{text}");
    }
    for text in ["0x3", "99999999x1"] {
        assert!(text.parse::<Size>().unwrap_err().to_string().contains("each side must be from 1"), "{text}");
    }
}
