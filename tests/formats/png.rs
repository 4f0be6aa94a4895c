//! What PNG holds besides pixels, and what becomes of it.

use rle_studio::{
    Bitmap, Metadata, PixelType, Resolution,
    formats::{self, ImageFormat, Loss, RleFormat},
};

use crate::{support::*, tiff};

const END_OF_HEADER: usize = 33;

pub fn chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let body = [kind, data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat()
}

pub fn file(bitmap: &Bitmap) -> Vec<u8> {
    formats::write(bitmap, ImageFormat::Png).unwrap().bytes
}

pub fn with_chunk(bitmap: &Bitmap, kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let file = file(bitmap);
    [&file[..END_OF_HEADER], &chunk(kind, data), &file[END_OF_HEADER..]].concat()
}

fn described() -> Bitmap {
    let mut metadata = Metadata::default();
    metadata.icc_profile = Some(b"a profile is passed on unread".to_vec());
    metadata.gamma = Some(45_455);
    metadata.chromaticities = Some([31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000]);
    metadata.resolution = Some(Resolution { x: 11_811, y: 5906, per_metre: true });
    bitmap(2, PixelType::Gray8, &[1, 2]).with_metadata(metadata)
}

#[test]
fn the_colour_space_and_resolution_come_back() {
    assert_eq!(read(&file(&described())), described());
    let mut srgb = described().metadata().clone();
    (srgb.icc_profile, srgb.srgb_intent) = (None, Some(2));
    assert_eq!(read(&file(&described().with_metadata(srgb.clone()))).metadata(), &srgb);
}

#[test]
fn each_format_keeps_metadata_or_says_that_it_does_not() {
    let image = described();
    let plain = ImageFormat::ALL.iter().filter_map(|&format| formats::write(&image, format).ok());
    for written in plain.chain(RleFormat::ALL.iter().map(|&format| formats::write_rle(&image, format).unwrap())) {
        let loaded = load(&written.bytes);
        let (before, after) = (image.metadata(), loaded.bitmap.metadata());
        let told: String = written.losses.iter().map(Loss::to_string).collect();
        for (kind, is_kept) in [
            ("colour profile", before.icc_profile == after.icc_profile),
            ("gamma", before.gamma == after.gamma),
            ("chromaticities", before.chromaticities == after.chromaticities),
            ("resolution", before.resolution == after.resolution),
        ] {
            assert_eq!(told.contains(kind), !is_kept, "{kind} in {}", loaded.format);
        }
    }
}

#[test]
fn hidden_colours_deep_samples_keys_and_unused_entries_come_back() {
    let palette = vec![[9, 9, 9, 255], [1, 2, 3, 0], [9, 9, 9, 255], [4, 5, 6, 7], WHITE];
    for image in [
        bitmap(1, PixelType::Rgba16, &[1, 2, 3, 4, 5, 6, 0, 0]),
        bitmap(1, PixelType::Rgb16, &[1, 2, 3, 4, 5, 6]).with_color_key([0x102, 0x304, 0x506]).unwrap(),
        bitmap(1, PixelType::Rgb8, &[1, 2, 3]).with_color_key([1, 2, 3]).unwrap(),
        bitmap(2, PixelType::Gray4, &[0x5a]).with_color_key([10; 3]).unwrap(),
        Bitmap::with_palette(2, 1, PixelType::Indexed8, vec![2, 1], palette).unwrap(),
    ] {
        let loaded = load(&file(&image));
        assert_eq!((loaded.bitmap, loaded.losses), (image, vec![]));
    }
}

#[test]
fn exif_orientation_turns_the_pixels_and_the_resolution() {
    let turned = read(&with_chunk(&described(), b"eXIf", &tiff::container(&[(tiff::ORIENTATION, 8)], &[])));
    assert_eq!((turned.width(), turned.data()), (1, &[2, 1][..]));
    assert_eq!(turned.metadata().resolution, Some(Resolution { x: 5906, y: 11_811, per_metre: true }));
}

#[test]
fn chunks_that_are_not_kept_are_reported() {
    // The first does not inflate, and the second is not safe to copy.
    for (kind, name) in [(b"zTXt", "text"), (b"prIV", "application data")] {
        assert_eq!(load(&with_chunk(&described(), kind, b"Title\0A")).losses, [Loss::Metadata(vec![name])]);
    }
}

#[test]
fn a_damaged_colour_key_is_a_loss() {
    let mut damaged = with_chunk(&described(), b"tRNS", &[0, 1]);
    damaged[END_OF_HEADER + 9] ^= 2;
    let loaded = load(&damaged);
    assert_eq!((loaded.bitmap.color_key(), loaded.losses), (None, vec![Loss::DamagedTransparency]));
}

#[test]
fn sloppy_framing_opens_with_a_note() {
    let clean = file(&described());
    assert_opens_with_note(&clean[..clean.len() - 12], &clean, "no end marker");
    let mut bad_checksum = with_chunk(&described(), b"tEXt", b"Title\0A");
    bad_checksum[END_OF_HEADER + 9] ^= 2;
    assert_opens_with_note(&bad_checksum, &clean, "the optional tEXt chunk fails its checksum");
    assert_opens_with_note(&with_chunk(&described(), b"MINE", b""), &clean, "unknown MINE chunk");
    let mut stream = miniz_oxide::deflate::compress_to_vec_zlib(&[0, 1, 2], 6);
    *stream.last_mut().unwrap() ^= 1;
    assert_opens_with_note(&from_chunks(&[header(2, 8, 0), chunk(b"IDAT", &stream)]), &clean, "wrong zlib checksum");
}

#[test]
fn damaged_or_missing_pixel_data_is_an_error() {
    let mut damaged = file(&described());
    let data = position(&damaged, b"IDAT") + 4;
    assert_eq!(refusal(&damaged[..data + 3]), "the PNG file is cut short");
    damaged[data + 3] ^= 1;
    assert_eq!(refusal(&damaged), "the PNG file is damaged: its IDAT chunk fails its checksum");
}

#[test]
fn a_stream_with_too_few_rows_is_cut_short_and_one_with_a_wrong_filter_is_damaged() {
    // 5 x 3 grey pixels take three rows of 6 bytes, or interlaced, seven rows of 22 bytes in all.
    for (interlacing, len) in [(0, 18), (1, 22)] {
        let header = chunk(b"IHDR", &[0, 0, 0, 5, 0, 0, 0, 3, 8, 0, 0, 0, interlacing]);
        let file = |rows: &[u8]| {
            let stream = miniz_oxide::deflate::compress_to_vec_zlib(rows, 6);
            from_chunks(&[header.clone(), chunk(b"IDAT", &stream[..3]), chunk(b"IDAT", &stream[3..])])
        };
        assert_eq!(values(&read(&file(&vec![0; len]))), [0; 15]);
        assert_eq!(refusal(&file(&vec![0; len - 1])), "the PNG file is cut short");
        assert_eq!(refusal(&file(&vec![9; len])), "the PNG file is damaged: its compressed pixel data is invalid");
    }
}

pub fn header(width: u8, depth: u8, color_type: u8) -> Vec<u8> {
    chunk(b"IHDR", &[0, 0, 0, width, 0, 0, 0, 1, depth, color_type, 0, 0, 0])
}

pub fn from_chunks(chunks: &[Vec<u8>]) -> Vec<u8> {
    [&b"\x89PNG\r\n\x1a\n"[..], &chunks.concat(), &chunk(b"IEND", b"")].concat()
}

#[test]
fn apples_variant_is_converted() {
    let stream = miniz_oxide::deflate::compress_to_vec(&[0, 10, 20, 30, 255, 1, 25, 51, 51], 6);
    let loaded = load(&from_chunks(&[chunk(b"CgBI", b"P\0 \x02"), header(2, 8, 6), chunk(b"IDAT", &stream)]));
    assert_eq!((colors(&loaded.bitmap), loaded.losses), (vec![[30, 20, 10, 255], [255, 125, 5, 51]], vec![]));
}

#[test]
fn an_index_past_the_palette_is_black_and_a_loss() {
    let stream = miniz_oxide::deflate::compress_to_vec_zlib(&[0, 0x05], 6);
    let loaded = load(&from_chunks(&[header(2, 4, 3), chunk(b"PLTE", &[9; 3]), chunk(b"IDAT", &stream)]));
    assert_eq!((colors(&loaded.bitmap), loaded.losses), (vec![[9, 9, 9, 255], BLACK], vec![Loss::IndexPastPalette]));
}

#[test]
fn orientation_is_found_in_every_kind_of_text_chunk_before_or_after_the_pixels() {
    let exif = [&b"Exif\0\0"[..], &tiff::container(&[(tiff::ORIENTATION, 2)], &[])].concat();
    let digits: String = exif.iter().map(|byte| format!("{byte:02x}")).collect();
    let text = format!("\nexif\n{:8}\n{}\n{}\n", exif.len(), &digits[..20], &digits[20..]).into_bytes();
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&text, 6);
    let chunks = [
        chunk(b"tEXt", &[b"Raw profile type exif\0", &text[..]].concat()),
        chunk(b"zTXt", &[b"Raw profile type APP1\0\0", &packed[..]].concat()),
        chunk(b"iTXt", &[b"Raw profile type exif\0\x01\0en\0\0", &packed[..]].concat()),
    ];
    for chunk in chunks {
        let mut late = file(&described());
        late.splice(late.len() - 12..late.len() - 12, chunk.clone());
        let mut early = file(&described());
        early.splice(END_OF_HEADER..END_OF_HEADER, chunk);
        assert_eq!([values(&read(&early)), values(&read(&late))], [[2, 1]; 2]);
    }
}

#[test]
fn a_profile_for_another_colour_model_is_not_written() {
    for (model, pixel_type) in [(b"RGB ", PixelType::Gray8), (b"GRAY", PixelType::Rgb8), (b"CMYK", PixelType::Rgb8)] {
        let mut metadata = Metadata::default();
        metadata.icc_profile = Some([&[0; 16][..], model, &[0; 16], b"acsp"].concat());
        let image = bitmap(1, pixel_type, &[1, 2, 3]).with_metadata(metadata);
        for format in [ImageFormat::Png, ImageFormat::Tiff] {
            let written = formats::write(&image, format).unwrap();
            assert_eq!(read(&written.bytes).metadata().icc_profile, None);
            assert_eq!(written.losses, [Loss::Metadata(vec!["colour profile"])]);
        }
    }
}

#[test]
fn an_animation_is_reported_even_if_its_only_frame_is_not_the_image() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_animated(1, 0).and_then(|()| encoder.set_sep_def_img(true)).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for frame in [[7], [9]] {
        writer.write_image_data(&frame).unwrap();
    }
    writer.finish().unwrap();
    let loaded = load(&file);
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![7], vec![Loss::FurtherImages]));
}
