//! Every writer against our own reader, for every pixel type.

use rle_studio::{
    Bitmap, Error, PixelType,
    formats::{self, ImageFormat, Loss, RleFormat},
};

use crate::{common::sample_bitmap, support::*};

const WIDTHS: [u32; 16] = [1, 2, 3, 4, 5, 7, 8, 9, 17, 63, 64, 127, 129, 255, 257, 521];

fn images() -> impl Iterator<Item = Bitmap> {
    let sample = |pixel_type, width| sample_bitmap(pixel_type, width, 3, width.into());
    let samples = PixelType::ALL.iter().flat_map(move |&pixel_type| WIDTHS.map(|width| sample(pixel_type, width)));
    let keyed = bitmap(2, PixelType::Gray2, &[0x60]).with_color_key([1; 3]).unwrap();
    samples.flat_map(|image| [plain(&image), image]).chain([keyed])
}

#[test]
fn a_run_length_format_keeps_every_colour_or_refuses() {
    for (image, &format) in images().flat_map(|image| RleFormat::ALL.iter().map(move |it| (image.clone(), it))) {
        let is_deep = deep_colors(&image).iter().flatten().any(|sample| sample % 257 != 0);
        let color_count = colors(&image).into_iter().collect::<std::collections::HashSet<_>>().len();
        let fits = match format {
            RleFormat::Bmp => !is_deep && is_opaque(&image) && color_count <= 256,
            RleFormat::Pcx => !is_deep && is_opaque(&image),
            RleFormat::Tga => !is_deep,
            _ => true,
        };
        match formats::write_rle(&image, format) {
            Ok(file) => assert_eq!(deep_colors(&read(&file.bytes)), deep_colors(&image), "{format:?} {image:?}"),
            Err(error) => assert!(!fits && matches!(error, Error::Unfit { .. }), "{format:?} {image:?}: {error}"),
        }
    }
}

#[test]
fn a_plain_format_keeps_every_colour_or_says_what_it_lost() {
    use ImageFormat::*;
    for image in images() {
        for format in [Png, Bmp, Tiff, Pnm, Ppm, Pam, Qoi] {
            let written = formats::write(&image, format).unwrap();
            let is_told = written.losses.iter().any(|loss| matches!(loss, Loss::Alpha | Loss::Depth));
            assert_eq!(deep_colors(&read(&written.bytes)) != deep_colors(&image), is_told, "{format:?} {image:?}");
        }
    }
}

#[test]
fn pixel_types_and_palettes_come_back_where_the_format_has_them() {
    for image in images() {
        assert_eq!(read(&formats::write(&image, ImageFormat::Png).unwrap().bytes), image);

        let image = plain(&image);
        let tiff = read(&write_rle(&image, RleFormat::Tiff));
        assert_eq!((tiff.pixel_type(), tiff.data()), (image.pixel_type(), image.data()));
        if !image.pixel_type().is_indexed() {
            continue;
        }
        for &format in RleFormat::ALL {
            let back = read(&write_rle(&image, format));
            assert_eq!(values(&back), values(&image), "{format:?} {image:?}");
            assert!(back.palette().starts_with(image.palette()), "{format:?} {image:?}");
        }
    }
}

#[test]
fn a_refusal_states_the_reason_and_the_way_out() {
    let colorful: Vec<_> = (0..257_u16).flat_map(|index| [index as u8, (index >> 8) as u8, 0]).collect();
    let cases = [
        (bitmap(257, PixelType::Rgb8, &colorful), RleFormat::Bmp, "more than 256 colours; reduce it with colors=256"),
        (bitmap(1, PixelType::GrayAlpha8, &[1, 2]), RleFormat::Bmp, "transparent pixels; use TGA or TIFF"),
        (bitmap(1, PixelType::Gray16, &[1, 2]), RleFormat::Pcx, "16-bit samples; use TIFF"),
        (bitmap(65_536, PixelType::Gray1, &[0; 8192]), RleFormat::Tga, "65535 pixels at most; use TIFF"),
    ];
    for (image, format, expected) in cases {
        let message = formats::write_rle(&image, format).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
