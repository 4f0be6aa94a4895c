use rle_studio::{Resolution, formats::Loss};

use crate::support::*;

/// Each frame is 2 x 1, at the left, and index 1 is transparent.
pub fn file([width, height]: [u16; 2], frames: usize) -> Vec<u8> {
    let palette = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &palette).unwrap();
    for _ in 0..frames {
        encoder.write_frame(&gif::Frame::from_indexed_pixels(2, 1, [2, 0], Some(1))).unwrap();
    }
    encoder.into_inner().unwrap()
}

#[test]
fn it_keeps_its_palette_and_reports_further_frames() {
    let loaded = load(&file([3, 1], 2));
    assert_eq!(loaded.bitmap.palette(), [[1, 2, 3, 255], [4, 5, 6, 0], [7, 8, 9, 255], [10, 11, 12, 255]]);
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![2, 0, 1], vec![Loss::FurtherImages]));
    assert_eq!(load(&file([2, 1], 1)).losses, []);
}

#[test]
fn it_keeps_the_shape_of_its_pixels() {
    let mut twice_as_wide = file([2, 1], 1);
    twice_as_wide[12] = 113;
    assert_eq!(read(&twice_as_wide).metadata().resolution, Some(Resolution { x: 64, y: 128, per_metre: false }));
}

#[test]
fn sloppy_framing_opens_with_a_note() {
    let clean = file([2, 1], 1);
    assert_opens_with_note(&clean[..clean.len() - 1], &clean, "no end marker");
    assert_opens_with_note(&insert_before(&clean, b",", &[0]), &clean, "a stray byte");
    assert_opens_with_note(&insert_before(&clean, b";", &[0, 0]), &clean, "2 stray bytes");
    assert_opens_with_note(&insert_before(&clean, b",", b"!\x99\x02;,\0"), &clean, "unknown extension");
}

#[test]
fn an_index_past_the_palette_is_black_and_a_loss() {
    let mut encoder = gif::Encoder::new(Vec::new(), 2, 1, &[9; 6]).unwrap();
    encoder.write_frame(&gif::Frame::from_indexed_pixels(2, 1, [1, 3], None)).unwrap();
    let loaded = load(&encoder.into_inner().unwrap());
    assert_eq!((colors(&loaded.bitmap), loaded.losses), (vec![[9, 9, 9, 255], BLACK], vec![Loss::IndexPastPalette]));
}

#[test]
fn interlaced_rows_are_put_in_order() {
    let mut encoder = gif::Encoder::new(Vec::new(), 1, 9, &[9; 48]).unwrap();
    let frame = gif::Frame::from_indexed_pixels(1, 9, [0, 8, 4, 2, 6, 1, 3, 5, 7], None);
    encoder.write_frame(&gif::Frame { interlaced: true, ..frame }).unwrap();
    assert!(values(&read(&encoder.into_inner().unwrap())).into_iter().eq(0..9));
}
