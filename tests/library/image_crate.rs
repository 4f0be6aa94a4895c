//! `.rle` files through the `image` crate.

use std::io::Cursor;

use image::{DynamicImage, GenericImageView, ImageDecoder, ImageEncoder, ImageError, ImageReader};
use rle_studio::{Bitmap, Choice, Error, PixelType, RleDecoder, RleEncoder};

use crate::{common::sample_bitmap, decode, encode};

fn reader(file: &[u8]) -> ImageReader<Cursor<&[u8]>> {
    rle_studio::register();
    ImageReader::new(Cursor::new(file)).with_guessed_format().unwrap()
}

#[test]
fn every_pixel_type_keeps_its_colours_both_ways() {
    let keyed = Bitmap::new(4, 1, PixelType::Gray2, vec![0x1b]).unwrap().with_color_key([1; 3]).unwrap();
    for bitmap in PixelType::ALL.iter().map(|&pixel_type| sample_bitmap(pixel_type, 13, 7, 1)).chain([keyed]) {
        let image = DynamicImage::from(&bitmap);
        let back = Bitmap::try_from(&image).unwrap();
        assert_eq!(image.dimensions(), (bitmap.width(), bitmap.height()));
        for (x, y, pixel) in image.to_rgba16().enumerate_pixels() {
            assert_eq!([pixel.0, back.rgba16(x, y)], [bitmap.rgba16(x, y); 2], "{bitmap:?}");
        }
        assert_eq!(reader(&encode(&bitmap, Choice::AUTO)).decode().unwrap(), image);

        let mut file = Vec::new();
        image.write_with_encoder(RleEncoder::new(&mut file)).unwrap();
        assert_eq!(decode(&file).unwrap(), back);
    }
}

#[test]
fn the_profile_goes_in_and_comes_out() {
    let mut file = Vec::new();
    let mut encoder = RleEncoder::new(&mut file);
    encoder.set_icc_profile(b"profile".to_vec()).unwrap();
    DynamicImage::new_luma8(2, 2).write_with_encoder(encoder).unwrap();
    assert_eq!(RleDecoder::new(&file[..]).unwrap().icc_profile().unwrap().unwrap(), b"profile");
}

#[test]
fn the_limits_of_image_hold() {
    let file = encode(&sample_bitmap(PixelType::Rgb8, 30, 20, 1), Choice::AUTO);
    let [mut narrow, mut small] = [image::Limits::default(), image::Limits::default()];
    narrow.max_image_width = Some(29);
    small.max_alloc = Some(30 * 20 * 3 - 1);
    for limits in [narrow, small] {
        let mut reader = reader(&file);
        reader.limits(limits);
        assert!(matches!(reader.decode(), Err(ImageError::Limits(_))));
    }
}

#[test]
fn floats_and_damage_are_errors() {
    let floats = DynamicImage::new_rgb32f(1, 1);
    assert!(matches!(Bitmap::try_from(&floats), Err(Error::Unsupported(what)) if what.contains("floating-point")));
    assert!(matches!(floats.write_with_encoder(RleEncoder::new(Vec::new())), Err(ImageError::Unsupported(_))));
    let file = encode(&sample_bitmap(PixelType::Rgb8, 30, 20, 1), Choice::AUTO);
    assert!(reader(&file[..file.len() - 1]).decode().unwrap_err().to_string().contains("cut short"));
}
