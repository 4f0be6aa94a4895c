use rle_studio::{PixelType, formats::Loss};

use crate::{bmp, png, support::*};

/// Each image comes with the side that the directory states for it.
pub fn file(images: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut file = words(&[0, 1, images.len() as u16]);
    let mut offset = 6 + 16 * images.len();
    for (side, image) in images {
        file.extend([&[*side, *side, 0, 0][..], &words(&[1, 32, image.len() as u16, 0, offset as u16, 0])].concat());
        offset += image.len();
    }
    for (_, image) in images {
        file.extend(image);
    }
    file
}

#[test]
fn the_largest_image_is_taken_with_its_mask() {
    let small = png::file(&bitmap(1, PixelType::Gray8, &[7]));
    let masked = [&bmp::info(2, 2, 24, 0)[..], &[1, 2, 3, 4, 5, 6, 0, 0], &[0x40, 0, 0, 0]].concat();
    let loaded = load(&file(&[(1, small.clone()), (2, masked)]));
    assert_eq!(colors(&loaded.bitmap), [[3, 2, 1, 255], [6, 5, 4, 0]]);
    assert_eq!(loaded.losses, [Loss::FurtherImages]);
    assert_eq!(values(&read(&file(&[(1, small)]))), [7]);
}

#[test]
fn the_images_own_headers_decide_which_is_best() {
    let paletted = [&bmp::info(1, 2, 8, 0)[..], &[0; 8]].concat();
    let deep = png::file(&bitmap(1, PixelType::Rgba8, &[1, 2, 3, 4]));
    assert!(paletted.len() > deep.len());
    assert_eq!(colors(&read(&file(&[(1, deep.clone()), (1, paletted)]))), [[1, 2, 3, 4]]);
    let wide = png::file(&bitmap(300, PixelType::Gray8, &[7; 300]));
    assert_eq!(read(&file(&[(44, wide), (48, deep)])).width(), 300);
}

#[test]
fn a_mask_may_be_missing_where_it_says_nothing() {
    let opaque = [&bmp::info(1, 2, 24, 0)[..], &[1, 2, 3, 0]].concat();
    let masked = file(&[(1, [&opaque[..], &[0; 4]].concat())]);
    assert_opens_with_note(&file(&[(1, opaque)]), &masked, "no mask");
    assert_eq!(refusal(&masked[..masked.len() - 4]), "the ICO file is cut short");

    let with_alpha = file(&[(1, [&bmp::info(1, 2, 32, 0)[..], &[1, 2, 3, 4], &[0; 4]].concat())]);
    assert_opens_with_note(&with_alpha[..with_alpha.len() - 3], &with_alpha, "shorter than the directory says");
}
