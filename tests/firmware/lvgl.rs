//! LVGL files, in and out.

use std::{fs, path::Path};

use rle_studio::{
    Bitmap, Error, Limits, PixelType, Progress,
    firmware::{self, LvglExport, PixelFormat, PixelFormat::*},
    formats::{self, Loss},
    reduce::Difference,
};

use crate::{
    colors_of,
    common::{Random, files_under, sample_bitmap, shared},
    row_of,
};

fn export(bitmap: &Bitmap, format: PixelFormat) -> LvglExport {
    firmware::export_lvgl(bitmap, Some(format), &Progress::new()).unwrap()
}

fn read(file: &[u8]) -> rle_studio::Result<Bitmap> {
    formats::read(file, Limits::default()).map(|loaded| loaded.bitmap)
}

fn plain_file(code: u8, flags: u16, [width, height, stride]: [u16; 3], payload: &[u8]) -> Vec<u8> {
    [&[0x19, code], [flags, width, height, stride, 0].map(u16::to_le_bytes).as_flattened(), payload].concat()
}

fn packed_file(code: u8, shape: [u16; 3], method: u32, stated_len: u32, stream: &[u8]) -> Vec<u8> {
    let lengths = [method, stream.len() as u32, stated_len].map(u32::to_le_bytes);
    plain_file(code, 8, shape, &[lengths.as_flattened(), stream].concat())
}

#[test]
fn files_have_these_exact_bytes() {
    let (red, blue) = ([255, 0, 0, 255], [0, 0, 255, 255]);
    let bitmap = Bitmap::new(2, 3, PixelType::Rgba8, [red, red, red, red, blue, red].concat()).unwrap();
    for (format, code, stride, len, stream) in [
        (L8, 0x06, 2, 6, &[4, 76, 0x82, 29, 76][..]),
        (I1, 0x07, 1, 11, &[2, 0, 3, 255, 0x86, 0, 0, 255, 0, 0, 0x80]),
        (A8, 0x0e, 2, 6, &[6, 255]),
        (Rgb888, 0x0f, 6, 18, &[4, 0, 0, 255, 0x82, 255, 0, 0, 0, 0, 255]),
        (Argb8888, 0x10, 8, 24, &[4, 0, 0, 255, 255, 0x82, 255, 0, 0, 255, 0, 0, 255, 255]),
        (Rgb565, 0x12, 4, 12, &[4, 0, 0xf8, 0x82, 0x1f, 0, 0, 0xf8]),
        (Rgb565A8, 0x14, 4, 18, &[4, 0, 0xf8, 0x82, 0x1f, 0, 0, 0xf8, 3, 255, 255]),
        (Rgb565Swapped, 0x1b, 4, 12, &[4, 0xf8, 0, 0x82, 0, 0x1f, 0xf8, 0]),
    ] {
        let file = export(&bitmap, format).bytes;
        assert_eq!(file.len(), 24 + stream.len(), "{format}");
        assert_eq!(file[..24], packed_file(code, [2, 3, stride], 1, len, stream)[..24], "{format}");
        assert_eq!(read(&file).unwrap(), read(&packed_file(code, [2, 3, stride], 1, len, stream)).unwrap(), "{format}");
    }
}

#[test]
fn every_format_opens_as_its_preview_at_every_width() {
    for &format in PixelFormat::FOR_LVGL {
        for (width, &pixel_type) in (1..).zip(PixelType::ALL) {
            let export = export(&sample_bitmap(pixel_type, width, 23, width.into()), format);
            let loaded = formats::read(&export.bytes, Limits::default()).unwrap();
            assert_eq!((loaded.format, loaded.bitmap.width(), loaded.losses), ("LVGL", width, vec![]));
            assert_eq!(colors_of(&loaded.bitmap), colors_of(&export.conversion.preview), "{format} from {pixel_type}");
        }
    }
}

#[test]
fn a_padded_stream_ends_in_a_literal() {
    let export = export(&row_of(&[[0; 4]; 11]), Rgb565A8);
    assert_eq!(export.bytes, packed_file(0x14, [11, 1, 22], 1, 33, &[16, 0, 0, 0x81, 0, 0]));
    assert!(export.notes()[0].contains("LVGL 9.1 or later with LV_USE_RLE and LV_BIN_DECODER_RAM_LOAD"));
}

#[test]
fn the_notes_give_the_heap_that_lvgl_needs_and_its_release() {
    let bitmap = sample_bitmap(PixelType::Gray2, 160, 100, 1);
    for (format, pixel_bytes) in [(I2, 16 + 4000 + 64_000), (A8, 32_000), (L8, 16_000), (Rgb565A8, 48_000)] {
        let export = export(&bitmap, format);
        assert_eq!(export.ram, export.bytes.len() as u64 + pixel_bytes, "{format}");
        let notes = export.notes().join("\n");
        assert!(notes.contains(&format!("needs {} bytes of RAM", export.ram)), "{notes}");
        assert_eq!(notes.contains("raise LV_MEM_SIZE"), matches!(format, I2 | Rgb565A8), "{notes}");
        assert_eq!(notes.contains("LVGL 9.2 or later"), format == L8, "{notes}");
    }
}

#[test]
fn the_example_in_the_manual_fits_the_default_heap() {
    let command = include_str!("../../docs/firmware.md").lines().find(|line| line.contains("badge.png --format lvgl"));
    let pixel = command.unwrap().split_whitespace().skip_while(|&word| word != "--pixel").nth(1).unwrap();
    let badge = formats::read(include_bytes!("../../assets/samples/badge.png"), Limits::default()).unwrap().bitmap;
    assert!(export(&badge, pixel.parse().unwrap()).notes().concat().contains("fits the default LV_MEM_SIZE"));
}

#[test]
fn what_lvgl_cannot_hold_is_refused() {
    let message = |width, height, format| {
        let bitmap = sample_bitmap(PixelType::Gray1, width, height, 1);
        firmware::export_lvgl(&bitmap, Some(format), &Progress::new()).unwrap_err().to_string()
    };
    assert!(message(1, 65_536, I1).contains("a side can be 65535 pixels at most"));
    assert!(message(16_384, 1, Argb8888).contains("a row takes 65536 bytes"));
    assert!(message(1, 1, Mono).contains("LVGL has no pixel format mono; choose from i1"));
}

#[test]
fn the_formats_that_are_only_read_open_too() {
    for (code, payload, expected) in [
        (0x0b, &[0b0100_0000][..], [[0; 4], [0, 0, 0, 255]]),
        (0x0c, &[0b0110_0000], [[0, 0, 0, 85], [0, 0, 0, 170]]),
        (0x0d, &[0x1f], [[0, 0, 0, 17], [0, 0, 0, 255]]),
        (0x11, &[1, 2, 3, 0, 4, 5, 6, 9], [[3, 2, 1, 255], [6, 5, 4, 255]]),
        (0x13, &[0x1f, 0, 7, 0, 0xf8, 9], [[0, 0, 255, 7], [255, 0, 0, 9]]),
        (0x15, &[1, 2, 3, 4], [[1, 1, 1, 2], [3, 3, 3, 4]]),
    ] {
        assert_eq!(colors_of(&read(&plain_file(code, 0, [2, 1, 0], payload)).unwrap()), expected, "{code:#x}");
    }
}

#[test]
fn row_padding_is_skipped_in_both_planes() {
    let file = plain_file(0x14, 0, [1, 2, 4], &[0x1f, 0, 9, 9, 0, 0xf8, 9, 9, 1, 9, 2, 9]);
    assert_eq!(colors_of(&read(&file).unwrap()), [[0, 0, 255, 1], [255, 0, 0, 2]]);
}

#[test]
fn premultiplied_alpha_is_undone_and_reported() {
    let pixel = [0, 17, 51, 51];
    for (code, flags, payload) in [(0x10, 1, &pixel[..]), (0x1a, 0, &pixel), (0x07, 1, &[&pixel[..], &[0; 5]].concat())]
    {
        let loaded = formats::read(&plain_file(code, flags, [1, 1, 0], payload), Limits::default()).unwrap();
        assert_eq!(colors_of(&loaded.bitmap), [[255, 85, 0, 51]]);
        assert!(loaded.losses.contains(&Loss::PremultipliedAlpha));
    }
}

#[test]
fn the_spare_block_of_older_converters_is_skipped() {
    for stated_len in [2, 3] {
        assert_eq!(read(&packed_file(0x06, [2, 1, 2], 1, stated_len, &[0x83, 5, 6, 0])).unwrap().data(), [5, 6]);
    }
}

#[test]
fn a_bad_file_is_refused_with_the_cause() {
    for (file, cause) in [
        (packed_file(0x06, [4, 1, 4], 1, 4, &[3, 7]), "its stream holds 3 bytes, but the image takes 4"),
        (packed_file(0x06, [4, 1, 4], 1, 4, &[6, 7]), "its stream holds 6 bytes"),
        (packed_file(0x06, [4, 1, 4], 1, 9, &[4, 7]), "its header states 9 bytes"),
        (packed_file(0x06, [4, 1, 4], 1, 4, &[0, 7, 4, 7]), "the count at offset 0 has no meaning"),
        (packed_file(0x06, [4, 1, 4], 1, 4, &[0x84, 7]), "cut short"),
        (packed_file(0x06, [4, 1, 3], 1, 3, &[3, 7]), "the stride is 3"),
        (packed_file(0x06, [0, 1, 0], 1, 0, &[]), "its size is 0 x 1"),
        (packed_file(0x06, [4, 1, 4], 2, 4, &[4, 7]), "LVGL with LZ4 compression is not supported"),
        (packed_file(0x20, [4, 1, 4], 1, 4, &[4, 7]), "colour format 0x20 is not supported"),
        (packed_file(0x06, [30_000; 3], 1, 900_000_000, &[127, 7]), "cut short"),
        (packed_file(0x06, [65_535; 3], 1, 4, &[127, 7]), "too large"),
    ] {
        let message = read(&file).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn every_truncation_is_detected_and_no_damage_panics() {
    let mut random = Random(3);
    for &format in PixelFormat::FOR_LVGL {
        let file = export(&sample_bitmap(PixelType::Rgba8, 7, 5, 1), format).bytes;
        for len in 12..file.len() {
            assert!(
                matches!(read(&file[..len]), Err(Error::Truncated { format: "LVGL" })),
                "{format} truncated to {len}"
            );
        }
        for at in (0..2000).map(|nth| nth % file.len().min(40)) {
            let mut damaged = file.clone();
            damaged[at] = random.below(256) as u8 >> random.below(8);
            assert!(!read(&damaged).is_ok_and(|bitmap| bitmap.pixel_count() > 8 * 128 * file.len() as u64));
        }
    }
}

#[test]
#[ignore = "needs the conformance files in RLE_SHARED"]
fn shared_files_of_lvgls_converter_open_as_their_source() {
    let folder = shared().join("conformance/lvgl");
    let source = read(&fs::read(folder.join("source.png")).unwrap()).unwrap();
    for path in files_under(&folder, "bin") {
        let format = format_in_name(&path);
        let theirs = read(&fs::read(&path).unwrap()).unwrap();
        assert_eq!((theirs.width(), theirs.height()), (source.width(), source.height()));
        if matches!(format, I1 | I4 | I8) {
            // The palettes are another quantiser's.
            let psnr = Difference::between(&source, &theirs).unwrap().psnr().unwrap();
            assert!(psnr > 3.0 + 6.0 * format.bits_per_pixel() as f64, "{format}: {psnr}");
            continue;
        }
        for (color, found) in colors_of(&source).into_iter().zip(colors_of(&theirs)) {
            let (expected, tolerance) = as_converted(format, color);
            let is_close = (0..4).all(|channel| found[channel].abs_diff(expected[channel]) <= tolerance);
            assert!(is_close, "{format}: {color:?} became {found:?}, not {expected:?}");
        }
    }
}

fn format_in_name(path: &Path) -> PixelFormat {
    path.file_stem().unwrap().to_str().unwrap()["test_".len()..].parse().unwrap()
}

/// What LVGL's converter made of a colour for those files, and by how much its rounding can be off.
fn as_converted(format: PixelFormat, color @ [red, green, blue, alpha]: [u8; 4]) -> ([u8; 4], u8) {
    let over_white = [red, green, blue].map(|sample| 1.0 - f64::from(255 - sample) * f64::from(alpha) / 65_025.0);
    let opaque = |rgb: [f64; 3]| [rgb[0], rgb[1], rgb[2], 1.0].map(|sample| (255.0 * sample).round() as u8);
    let luminance: f64 =
        over_white.iter().zip([0.2126, 0.7152, 0.0722]).map(|(it, weight)| weight * it.powf(2.2)).sum();
    match format {
        A8 => ([0, 0, 0, alpha], 0),
        L8 => (opaque([luminance.powf(1.0 / 2.2); 3]), 4),
        Rgb565 => (opaque(over_white), 8),
        Rgb565A8 => (color, 7),
        Rgb888 => (opaque(over_white), 2),
        _ => (color, 0),
    }
}

#[test]
#[ignore = "needs the conformance files in RLE_SHARED"]
fn shared_files_have_larger_streams_than_ours_for_the_same_payload() {
    for path in files_under(&shared().join("conformance/lvgl"), "bin") {
        let format = format_in_name(&path);
        // Their rows are padded. With its width set to its stride, a file decodes its whole payload as pixels.
        let mut theirs = fs::read(&path).unwrap();
        let height = u16::from_le_bytes([theirs[6], theirs[7]]);
        let stride = u16::from_le_bytes([theirs[8], theirs[9]]);
        let shape = match format {
            Rgb888 => [stride * height / 3, 1, stride * height],
            Rgb565A8 => [stride / 2, height, stride],
            _ => [stride * 8 / format.bits_per_pixel() as u16, height, stride],
        };
        theirs[4..10].copy_from_slice(shape.map(u16::to_le_bytes).as_flattened());

        let ours = export(&read(&theirs).unwrap(), format).bytes;
        assert_eq!((&ours[..16], &ours[20..24]), (&theirs[..16], &theirs[20..24]), "{format}");
        assert_eq!(read(&ours).unwrap(), read(&theirs).unwrap(), "{format}");
        assert!(ours.len() < theirs.len(), "{format}: {} bytes against {}", ours.len(), theirs.len());
        println!("{format}: {} bytes against {}", ours.len() - 24, theirs.len() - 24);
    }
}
