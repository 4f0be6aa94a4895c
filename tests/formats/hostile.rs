//! Files that are cut short, damaged or lie about their size.

use rle_studio::{
    Error, Limits, PixelType,
    formats::{self, ImageFormat, RleFormat},
};

use crate::{bmp, common::sample_bitmap, gif, ico, jpeg, pcx, png, support::*, tga, tiff, utah, webp};

/// Small, whole files in every format.
fn specimens() -> Vec<Vec<u8>> {
    let mut files = vec![
        jpeg::file([16, 8], &[]),
        gif::file([2, 1], 1),
        webp::file(Vec::new()),
        ico::file(&[(1, [&bmp::info(1, 2, 24, 0)[..], &[9; 4], &[0; 4]].concat())]),
        utah::file([2, 1], utah::NO_BACKGROUND, 1, 0, &[&[0, 2, 0, 6, 1, 9, 0, 7, 0]]),
    ];
    #[cfg(feature = "image")]
    files.extend(crate::through_image::specimens());
    for pixel_type in [PixelType::Gray1, PixelType::Indexed4, PixelType::Rgb8, PixelType::GrayAlpha16] {
        let image = plain(&sample_bitmap(pixel_type, 9, 3, 1));
        let plain = ImageFormat::ALL.iter().map(|&format| formats::write(&image, format));
        let written = plain.chain(RleFormat::ALL.iter().map(|&format| formats::write_rle(&image, format)));
        files.extend(written.flatten().map(|written| written.bytes));
    }
    files
}

/// Files of a few bytes that claim `side` x `side` pixels.
fn claims(side: u16) -> Vec<(&'static str, Vec<u8>)> {
    let size = [side; 2];
    let long = u32::from(side);
    let big_endian = [long.to_be_bytes(); 2].concat();
    let mut png = png::file(&bitmap(1, PixelType::Gray8, &[0]));
    png.splice(8..33, png::chunk(b"IHDR", &[&big_endian[..], &[8, 0, 0, 0, 0]].concat()));
    let mut webp = webp::file(Vec::new());
    let less_one = long.min(1 << 14) - 1;
    webp[21..25].copy_from_slice(&(less_one << 14 | less_one | 1 << 28).to_le_bytes());
    let tiff = |compression| tiff::file([long; 2], &[(tiff::BITS, 8), (tiff::COMPRESSION, compression)], &[0; 9]);
    vec![
        ("JPEG", jpeg::file(size, &[])),
        ("GIF", gif::file(size, 1)),
        ("WebP", webp),
        ("ICO", ico::file(&[(1, bmp::info(side.into(), 2 * i32::from(side), 8, 0))])),
        ("ICO with PNG", ico::file(&[(1, png.clone())])),
        ("PNG", png),
        ("QOI", [&b"qoif"[..], &big_endian, &[3, 0], &[0xfd; 20]].concat()),
        ("BMP", bmp::file(&bmp::info(side.into(), side.into(), 8, 0), &[0; 9])),
        ("BMP RLE", bmp::file(&bmp::info(side.into(), side.into(), 8, bmp::RLE8), &[0, 1])),
        ("TGA", tga::file(tga::GRAY_RLE, size, 8, 0, &[0xff, 0])),
        ("PCX", pcx::file(size, 8, 1, side, &[0xff, 0])),
        ("Utah RLE", utah::file(size, utah::NO_BACKGROUND, 1, 0, &[&[0, 7, 0]])),
        ("binary PNM", format!("P5 {side} {side} 255\n\0").into_bytes()),
        ("plain PNM", format!("P2 {side} {side} 255\n0\n").into_bytes()),
        ("PAM", format!("P7\nWIDTH {side}\nHEIGHT {side}\nDEPTH 1\nMAXVAL 255\nENDHDR\n\0").into_bytes()),
        ("LVGL", words(&[0x0619, 8, side, side, side, 0, 1, 0, 2, 0, 0, 0, 0x007f])),
        ("TIFF", tiff(1)),
        ("TIFF LZW", tiff(5)),
        ("TIFF JPEG", tiff(7)),
        ("TIFF Deflate", tiff(8)),
        ("TIFF PackBits", tiff(32_773)),
    ]
}

#[test]
fn a_claim_past_the_limit_is_refused_as_that() {
    for (name, file) in claims(u16::MAX) {
        let error = formats::read(&file, Limits::default().with_max_bytes(100 << 20)).expect_err(name);
        assert!(matches!(error, Error::Limit { .. }), "{name}: {error}");
    }
}

#[test]
fn a_claim_within_the_limit_that_the_file_cannot_fill_is_refused() {
    for (name, file) in claims(17_000) {
        let error = formats::read(&file, Limits::default()).expect_err(name);
        assert!(matches!(error, Error::Truncated { .. }), "{name}: {error}");
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "cli"))]
fn the_command_refuses_every_claim_with_2_gb_of_memory() {
    // These are long enough to be believed, and their decoders need several times the memory of the pixels.
    let mut webp = claims(16_383).swap_remove(2).1;
    webp[24] &= !0x10;
    webp.resize(20_000, 0);
    webp[4..8].copy_from_slice(&19_992_u32.to_le_bytes());
    webp[16..20].copy_from_slice(&19_980_u32.to_le_bytes());
    let mut jpeg = jpeg::file([32_000; 2], &[0xff; 700_000]);
    let frame = position(&jpeg, b"\xff\xc0");
    let scan = position(&jpeg, b"\xff\xda");
    jpeg[frame + 1] = 0xc2;
    jpeg[scan + 8] = 0;
    let hungry = [("WebP", webp), ("progressive JPEG", jpeg)].map(|claim| (claim, "not enough memory"));

    let folder = tempfile::tempdir().unwrap();
    let plain = [17_000, u16::MAX].into_iter().flat_map(claims).map(|claim| (claim, "error: claim: "));
    for ((name, file), expected) in plain.chain(hungry) {
        std::fs::write(folder.path().join("claim"), file).unwrap();
        let script = ["-c", r#"ulimit -v 2000000; exec "$0" compress claim"#, env!("CARGO_BIN_EXE_rle")];
        let output = std::process::Command::new("sh").args(script).current_dir(&folder).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(expected), "{name}: {message}");
    }
}

#[test]
fn every_format_keeps_to_a_lowered_limit() {
    for file in specimens() {
        let loaded = load(&file);
        let tight = Limits::default().with_max_bytes(loaded.bitmap.data().len() as u64 - 1);
        assert!(matches!(formats::read(&file, tight), Err(Error::Limit { .. })), "{}", loaded.format);
    }
}

#[test]
fn a_file_that_is_cut_short_never_has_other_pixels() {
    for file in specimens() {
        let whole = load(&file);
        for len in 0..file.len() {
            if let Ok(cut) = formats::read(&file[..len], Limits::default()) {
                assert_eq!(
                    deep_colors(&cut.bitmap),
                    deep_colors(&whole.bitmap),
                    "{} at {len} of {} bytes",
                    whole.format,
                    file.len()
                );
            }
        }
    }
}

#[test]
fn a_changed_byte_ends_in_an_error_or_an_image_within_the_limit() {
    const MAX_BYTES: usize = 1 << 16;
    for mut file in specimens() {
        for (at, change) in (0..file.len()).flat_map(|at| [1, 0x80, 0xff].map(|change| (at, change))) {
            file[at] ^= change;
            match formats::read(&file, Limits::default().with_max_bytes(MAX_BYTES as u64)) {
                Ok(loaded) => assert!(loaded.bitmap.data().len() <= MAX_BYTES, "{} at {at}", loaded.format),
                Err(error) => assert!(!error.to_string().contains(['{', '[', '"']), "debug output: {error}"),
            }
            file[at] ^= change;
        }
    }
}

#[test]
fn pixels_that_look_like_a_signature_are_pixels() {
    let ending = b"\x01\x02\x03\x04\x05\x06\x07\x08TRUEVISION-XFILE.\0";
    let image = bitmap(ending.len() as u32, PixelType::Gray8, ending);
    assert_eq!(read(&write_rle(&image, RleFormat::Tga)), image);

    // A PCX file's pixels start where DICOM has its mark.
    let image = bitmap(6, PixelType::Gray8, b"DICM\x02\0");
    assert_eq!(read(&write_rle(&image, RleFormat::Pcx)), image);
}
