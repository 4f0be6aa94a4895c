//! The bytes of each pixel format, the default format, and the report of what a format loses.

use rle_studio::{
    Bitmap, Limits, PixelType, Progress,
    firmware::{self, PixelFormat, PixelFormat::*},
    formats::Loss,
    variant::Variant,
};

use crate::{array, colors_of, export_c, row_of};

/// The bytes that the C decoder must output.
fn bytes_in(format: PixelFormat, bitmap: &Bitmap) -> Vec<u8> {
    let export = export_c(bitmap, "x", Some(format), Variant::BIT_RUNS);
    let data: Vec<_> = array(&export.source, "_data").into_iter().map(|byte| byte as u8).collect();
    Variant::BIT_RUNS.coder().decode(&data, Limits::default()).unwrap()
}

#[test]
fn whole_byte_pixels_have_the_documented_order() {
    let opaque = row_of(&[[0xff, 0x87, 0x0f, 255]]);
    assert_eq!(bytes_in(Rgb565, &opaque), [0b0010_0001, 0b1111_1100]);
    assert_eq!(bytes_in(Rgb565Swapped, &opaque), [0b1111_1100, 0b0010_0001]);
    assert_eq!(bytes_in(Rgb888, &opaque), [0x0f, 0x87, 0xff]);
    assert_eq!(bytes_in(L8, &opaque), [157]);

    let translucent = row_of(&[[1, 2, 3, 4]]);
    assert_eq!(bytes_in(Argb8888, &translucent), [3, 2, 1, 4]);
    assert_eq!(bytes_in(A8, &translucent), [4]);
}

#[test]
fn each_row_of_small_pixels_starts_on_a_byte() {
    let bitmap =
        Bitmap::new(10, 2, PixelType::Gray1, vec![0b1100_0000, 0b0100_0000, 0b0000_0001, 0b1000_0000]).unwrap();
    assert_eq!(bytes_in(Mono, &bitmap), bitmap.data());
    assert_eq!(bytes_in(MonoLsb, &bitmap), [0b0000_0011, 0b0000_0010, 0b1000_0000, 0b0000_0001]);
    assert_eq!(bytes_in(I1, &bitmap), bitmap.data());
    assert_eq!(bytes_in(I2, &bitmap), [0x50, 0, 0x10, 0, 0x01, 0x40]);
    assert_eq!(bytes_in(I4, &bitmap), [0x11, 0, 0, 0, 0x01, 0, 0, 0, 0x01, 0x10]);
}

#[test]
fn a_page_has_a_byte_for_each_column_with_the_top_pixel_lowest() {
    let rows = [0b100, 0b110, 0, 0, 0, 0, 0, 0b001, 0b010, 0b011].map(|row: u8| row << 5);
    let bitmap = Bitmap::new(3, 10, PixelType::Gray1, rows.to_vec()).unwrap();
    assert_eq!(bytes_in(MonoPages, &bitmap), [0x03, 0x02, 0x80, 0x00, 0x03, 0x02]);
    let header = export_c(&bitmap, "x", Some(MonoPages), Variant::JUMP).header;
    assert!(header.contains("X_HEIGHT 10\n#define X_ROW_SIZE 3\n#define X_DECODED_SIZE 6\n#define X_PAGE_COUNT 2\n"));
}

#[test]
fn a_palette_that_fits_keeps_its_order_and_unused_entries() {
    let palette = vec![[1, 2, 3, 4], [9; 4], [5, 6, 7, 255]];
    let bitmap = Bitmap::with_palette(3, 1, PixelType::Indexed8, vec![2, 2, 0], palette).unwrap();
    assert_eq!(bytes_in(I4, &bitmap), [0x22, 0x00]);
    let export = export_c(&bitmap, "x", Some(I4), Variant::JUMP);
    assert_eq!(array(&export.source, "_palette"), [0x0401_0203, 0x0909_0909, 0xff05_0607]);
}

#[test]
fn the_default_is_the_narrowest_format_that_loses_nothing() {
    let image = |count: u16, color: fn(u8, u8) -> [u8; 4]| {
        row_of(&(0..count).map(|nth| color(nth as u8, (nth >> 8) as u8)).collect::<Vec<_>>())
    };
    fn five_bits(level: u8) -> u8 {
        level << 3 | (level & 31) >> 2
    }
    for (bitmap, for_c, for_lvgl) in [
        (image(2, |n, _| [255 * n, 255 * n, 255 * n, 255]), Mono, I1),
        (image(2, |n, _| [n, 0, 0, 255]), I1, I1),
        (image(4, |n, _| [n, 0, 0, 0]), I2, I2),
        (image(5, |n, _| [n, 0, 0, 255]), I4, I4),
        (image(17, |n, _| [n, n, n, 255]), L8, L8),
        (image(17, |n, _| [0, 0, 0, n]), A8, A8),
        (image(256, |n, _| [9, 9, 9, n]), I8, I8),
        (image(257, |n, m| [five_bits(n), 255 * m, five_bits(n >> 5), 255]), Rgb565, Rgb565),
        (image(257, |n, m| [n, m, 0, 255]), Rgb888, Rgb888),
        (image(257, |n, m| [255 * m, 0, 0, n]), Argb8888, Rgb565A8),
        (image(257, |n, m| [m, 0, 0, n]), Argb8888, Argb8888),
    ] {
        let c = export_c(&bitmap, "x", None, Variant::JUMP).conversion;
        let lvgl = firmware::export_lvgl(&bitmap, None, &Progress::new()).unwrap().conversion;
        assert_eq!((c.format, lvgl.format), (for_c, for_lvgl));
        assert_eq!([colors_of(&c.preview), colors_of(&lvgl.preview)], [colors_of(&bitmap), colors_of(&bitmap)]);
    }
}

#[test]
fn a_lossy_format_is_reported() {
    let export = export_c(&row_of(&[[200, 100, 50, 128], [0, 0, 0, 255]]), "x", Some(Rgb888), Variant::JUMP);
    assert_eq!(colors_of(&export.conversion.preview), [[100, 50, 25, 255], [0, 0, 0, 255]]);
    assert_eq!(export.conversion.losses, [Loss::Alpha]);
    assert_eq!(
        export.notes()[0],
        "the pixel format rgb888 is lossy for this image: PSNR 15.1 dB, 50.0 % of pixels changed"
    );

    assert!(export.notes()[2].starts_with("the image was laid over black"));

    let deep =
        export_c(&Bitmap::new(1, 1, PixelType::Gray16, vec![1, 2]).unwrap(), "x", None, Variant::JUMP).conversion;
    assert_eq!((deep.losses, deep.difference.changed_pixels()), (vec![Loss::Depth], 1));
}

#[test]
fn names_round_trip() {
    for &format in PixelFormat::ALL {
        assert_eq!(format.name().parse::<PixelFormat>().unwrap(), format);
    }
    assert_eq!("RGB565_SWAPPED".parse::<PixelFormat>().unwrap(), Rgb565Swapped);
    assert!("rgb".parse::<PixelFormat>().unwrap_err().to_string().contains("choose from mono, mono-lsb"));
}
