use rle_studio::{
    Bitmap, PixelType,
    mask::{self, Format, Mask, MaskSet, Order},
};

use crate::{common::Random, support::*};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const RED: [u8; 4] = [255, 0, 0, 255];
const CLEAR: [u8; 4] = [255, 255, 255, 0];

fn rgba(pixels: [[u8; 4]; 3]) -> Bitmap {
    Bitmap::new(3, 1, PixelType::Rgba8, pixels.concat()).unwrap()
}

fn indexed(palette: &[[u8; 4]]) -> Bitmap {
    Bitmap::with_palette(3, 1, PixelType::Indexed2, vec![0b0001_1000], palette.to_vec()).unwrap()
}

#[test]
fn the_background_is_zero_black_or_transparent() {
    for (bitmap, expected, classes) in [
        (Bitmap::new(3, 1, PixelType::Gray1, vec![0b0110_0000]).unwrap(), "011", "1"),
        (Bitmap::new(3, 1, PixelType::Gray16, vec![0, 0, 0, 1, 1, 0]).unwrap(), "011", "1 256"),
        (Bitmap::new(3, 1, PixelType::Rgb8, vec![0, 0, 0, 0, 0, 1, 0, 0, 1]).unwrap(), "011", "#000001"),
        (Bitmap::new(1, 1, PixelType::Rgb16, vec![0, 0, 0, 0, 0, 1]).unwrap(), "1", "#000000000001"),
        (rgba([BLACK, RED, CLEAR]), "010", "#ff0000"),
        (rgba([BLACK, BLACK, BLACK]), "000", ""),
        (rgba([CLEAR, BLACK, CLEAR]), "010", "mask"),
        (indexed(&[BLACK, RED, RED]), "011", "1 2"),
        (indexed(&[WHITE, RED, WHITE, BLACK]), "011", "1 2"),
        (indexed(&[WHITE, BLACK, RED]), "101", "#ff0000 #ffffff"),
    ] {
        assert_eq!(drawn(&Mask::from_bitmap(&bitmap).unwrap()), expected, "{bitmap:?}");
        let mut set = MaskSet::new();
        set.add_labels("a", &bitmap).unwrap();
        let file = parse(set.write(Format::Coco, Order::Column).unwrap());
        assert_eq!(file.classes().iter().map(|class| &*class.name).collect::<Vec<_>>().join(" "), classes);
        assert_eq!(mask::label_count(&bitmap), Some(file.classes().len()));
    }
}

#[test]
fn noise_is_a_mask_only_with_two_values() {
    let noise = |pixel_type: PixelType| {
        Bitmap::new(320, 300, pixel_type, Random(1).bytes(pixel_type.row_bytes(320) * 300)).unwrap()
    };
    assert_eq!(mask::label_count(&noise(PixelType::Gray1)), Some(1));
    assert_eq!(mask::label_count(&noise(PixelType::Gray8)), None);
    let refused = MaskSet::new().add_labels("a", &noise(PixelType::Rgb8)).unwrap_err();
    assert!(refused.to_string().contains("no label image"));
}
