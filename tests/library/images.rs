//! Whole images come back as they were.

use proptest::{prelude::*, sample::select};
use rle_studio::{
    Bitmap, Choice, Encoder, Error, Layout, Limits, Metadata, Method, PixelType, PngChunk, Progress, Recipe,
    Resolution, RleFile, Text, WholeImage, variant::Variant,
};

use crate::{
    common::{Random, sample_bitmap},
    decode, each_kind_of_method, encode, seeded,
    streams::any_variant,
};

#[test]
fn every_recipe_keeps_every_pixel_type_at_every_small_width() {
    for &pixel_type in PixelType::ALL {
        for width in (1..=9).chain([63, 64, 65]) {
            let bitmap = sample_bitmap(pixel_type, width, 5, width.into());
            let encoder = Encoder::new(&bitmap);
            for recipe in Recipe::all() {
                assert_eq!(decode(&encoder.encode(recipe).unwrap().bytes).unwrap(), bitmap, "{recipe}");
            }
        }
    }
}

/// An image whose bytes come from so few values that it may be narrowed in any way.
fn any_bitmap() -> impl Strategy<Value = Bitmap> {
    (select(PixelType::ALL), 1..150_u32, 1..40_u32, any::<u64>(), 0..5_u8).prop_map(
        |(pixel_type, width, height, seed, kind)| {
            let sample = sample_bitmap(pixel_type, width, height, seed);
            let mut data = sample.data().to_vec();
            for pixel in data.chunks_mut(pixel_type.bytes_per_pixel()) {
                match kind {
                    0 => pixel.fill(pixel[0]),
                    1 => pixel.fill(pixel[0] & 1),
                    2 => {
                        let last_two = pixel.len().saturating_sub(2);
                        pixel[last_two..].fill(255);
                    }
                    3 => {
                        for byte in pixel {
                            *byte &= 0x81;
                        }
                    }
                    _ => {}
                }
            }
            Bitmap::with_palette(width, height, pixel_type, data, sample.palette().to_vec()).unwrap()
        },
    )
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_classic_recipe_keeps_any_image(
        bitmap in any_bitmap(),
        variant in any_variant(),
        layout in select(Layout::ALL),
        filter in 0..12_usize,
    ) {
        let recipe = Recipe::classic(variant, layout, layout.filters()[filter % layout.filters().len()]).unwrap();
        let file = encode(&bitmap, recipe);
        prop_assert_eq!(RleFile::parse(&file, Limits::default()).unwrap().recipe(), recipe);
        prop_assert_eq!(decode(&file).unwrap(), bitmap);
    }

    #[test]
    fn every_whole_image_method_keeps_any_image(bitmap in any_bitmap()) {
        for &method in WholeImage::ALL {
            prop_assert_eq!(&decode(&encode(&bitmap, Recipe::from(method))).unwrap(), &bitmap, "{:?}", method);
        }
    }
}

#[test]
fn very_thin_images_come_back() {
    for (width, height) in [(1, 140_000), (140_000, 1), (70_000, 2)] {
        for pixel_type in [PixelType::Gray1, PixelType::Rgb8, PixelType::Rgba16] {
            let bitmap = sample_bitmap(pixel_type, width, height, 3);
            for method in each_kind_of_method() {
                assert!(decode(&encode(&bitmap, method)).unwrap() == bitmap, "{bitmap:?}");
            }
        }
    }
}

#[test]
fn what_says_nothing_is_not_stored() {
    let pixels = |pixel: fn(u8, u8) -> Vec<u8>| (0..=255).flat_map(|a| (0..4).flat_map(move |b| pixel(a, b))).collect();
    let cases: [(_, Vec<u8>, _); 5] = [
        (PixelType::Rgba8, pixels(|a, b| vec![a, b, 0, 255]), PixelType::Rgb8),
        (PixelType::Rgb8, pixels(|a, _| vec![a; 3]), PixelType::Gray8),
        (PixelType::Rgb16, pixels(|a, b| vec![a, a, b, b, 0, 0]), PixelType::Rgb8),
        (PixelType::Rgb8, pixels(|a, b| vec![a % 4, b, 9]), PixelType::Indexed8),
        (PixelType::Gray8, pixels(|_, b| vec![b / 2 * 255]), PixelType::Indexed1),
    ];
    for (original, data, stored) in cases {
        let bitmap = Bitmap::new(32, 32, original, data).unwrap();
        let file = encode(&bitmap, Variant::JUMP);
        assert_eq!(RleFile::parse(&file, Limits::default()).unwrap().stored_pixel_type(), stored);
        assert_eq!(decode(&file).unwrap(), bitmap);
    }
}

/// The colour space and the resolution.
pub fn display_metadata() -> Metadata {
    let mut metadata = Metadata::default();
    metadata.icc_profile = Some(b"a profile that deflates well. ".repeat(8));
    metadata.gamma = Some(45_455);
    metadata.chromaticities = Some([31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6_000]);
    metadata.srgb_intent = Some(1);
    metadata.resolution = Some(Resolution { x: 2835, y: 5670, per_metre: true });
    metadata
}

/// Every kind.
pub fn full_metadata() -> Metadata {
    let mut metadata = display_metadata();
    metadata.exif = Some(b"II*\0\x08\0\0\0\0\0\0\0\0\0".to_vec());
    metadata.xmp = Some(b"<x:xmpmeta/>".to_vec());
    metadata.iptc = Some(b"\x1c\x02\x05\0\x01A".to_vec());
    metadata.photoshop = Some(b"8BIM\x04\x0a\0\0\0\0\0\x01\x01\0".to_vec());
    let mut title = Text::new("Title", "虹");
    title.language = "ja".to_owned();
    title.translated_keyword = "題".to_owned();
    metadata.texts = vec![title, Text::new(Text::COMMENT, b"caf\xe9\0")];
    metadata.png_chunks = vec![PngChunk { kind: *b"cICP", data: vec![1, 13, 0, 1] }];
    metadata
}

#[test]
fn metadata_is_kept_unless_stripped_and_the_key_and_palette_always_are() {
    let palette = vec![[1, 2, 3, 0], [4, 5, 6, 255], [1, 2, 3, 128], [9, 9, 9, 255]];
    let indexed = Bitmap::with_palette(2, 1, PixelType::Indexed4, vec![0x20], palette).unwrap();
    let keyed = sample_bitmap(PixelType::Rgb16, 4, 4, 1).with_color_key([1, 300, 65_535]).unwrap();
    for bare in [indexed, keyed] {
        let bitmap = bare.clone().with_metadata(full_metadata());
        assert_eq!(decode(&encode(&bitmap, Choice::AUTO)).unwrap(), bitmap);
        let stripped = Encoder::new(&bitmap).with_metadata(false).encode(Choice::AUTO).unwrap();
        assert_eq!(decode(&stripped.bytes).unwrap(), bare);
    }
}

#[test]
fn no_file_is_more_than_32_bytes_larger_than_its_pixels() {
    let noise = Bitmap::new(300, 300, PixelType::Rgba8, Random(1).bytes(360_000)).unwrap();
    let rows = Encoder::new(&noise).measure(&Recipe::all(), |_| {}).unwrap();
    assert!(rows.iter().all(|row| row.bytes <= 360_000 + 32), "{:?}", rows.last());
    assert!(rows.iter().all(|row| row.recipe.variant() != Some(Variant::PAIRS) || row.has_stored_strips()));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let noise = Random(2).bytes(1_300_000).iter().map(|byte| byte / 8).collect();
    let busy = Bitmap::new(1300, 1000, PixelType::Gray8, noise).unwrap();
    // More rows than a strip can have, with little to code.
    let tall = Bitmap::new(4, 66_000, PixelType::Gray8, [&[0; 260_000], &busy.data()[..4000]].concat()).unwrap();
    for method in each_kind_of_method().chain([Method::Classic(Variant::ESCAPE)]) {
        let bitmap = if method.is_slow() { &tall } else { &busy };
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| encode(bitmap, method))
        });
        assert!(RleFile::parse(&one, Limits::default()).unwrap().strip_count() > 1);
        assert!(one == three && decode(&one).unwrap() == *bitmap);
    }
}

#[test]
fn work_reports_its_progress_and_can_be_cancelled() {
    let bitmap = sample_bitmap(PixelType::Rgb8, 50, 50, 1);
    for choice in each_kind_of_method().map(Choice::from).chain([Choice::AUTO]) {
        let progress = Progress::new();
        let encoder = Encoder::new(&bitmap).with_progress(progress.clone());
        let file = encoder.encode(choice).unwrap().bytes;
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert!(matches!(encoder.encode(choice), Err(Error::Cancelled)));
        assert!(matches!(RleFile::parse(&file, Limits::default()).unwrap().decode(&progress), Err(Error::Cancelled)));
    }
}
