//! The two decoders produce the same images.

mod dense;
mod frames;
mod narrowing;

use std::{
    fs,
    path::{Path, PathBuf},
};

use rayon::prelude::*;
use rle_studio::{
    Bitmap, Encoder, FrameSource, Limits, PixelType, Progress, Recipe, RleFile, WholeImage, files, variant::Variant,
};

use crate::{
    common::{Random, files_under, sample_bitmap, shared},
    container::{Contents, Image, decode},
    frames::Animation,
    metadata::{Metadata, PngChunk, Text},
    pixels::Type,
    sequences,
};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn image_of(bitmap: &Bitmap) -> Image {
    let width = bitmap.width();
    let height = bitmap.height();
    let kind = bitmap.pixel_type();
    Image {
        width: width as usize,
        height: height as usize,
        pixel_type: Type { channels: kind.channels(), depth: kind.depth(), is_index: kind.is_indexed() },
        pixels: (0..height).flat_map(|y| (0..width).map(move |x| bitmap.samples(x, y))).collect(),
        palette: bitmap.palette().to_vec(),
        key: bitmap.color_key().map(|key| key.map(u32::from)),
        metadata: metadata_of(bitmap.metadata().clone()),
    }
}

fn metadata_of(metadata: rle_studio::Metadata) -> Metadata {
    let text_of = |rle_studio::Text { is_utf8, keyword, language, translated_keyword, bytes, .. }| Text {
        is_utf8,
        keyword,
        language,
        translated_keyword,
        bytes,
    };
    let chunk_of = |rle_studio::PngChunk { kind, data }| PngChunk { kind: kind.to_vec(), data };
    Metadata {
        icc_profile: metadata.icc_profile,
        gamma: metadata.gamma,
        chromaticities: metadata.chromaticities,
        srgb_intent: metadata.srgb_intent,
        resolution: metadata.resolution.map(|it| [it.x, it.y, it.per_metre.into()]),
        exif: metadata.exif,
        xmp: metadata.xmp,
        iptc: metadata.iptc,
        photoshop: metadata.photoshop,
        texts: metadata.texts.into_iter().map(text_of).collect(),
        png_chunks: metadata.png_chunks.into_iter().map(chunk_of).collect(),
    }
}

fn contents_of(source: &dyn FrameSource) -> rle_studio::Result<Contents> {
    let images = source.frames_from(0).map(|frame| Ok(image_of(&frame?))).collect::<rle_studio::Result<_>>()?;
    let animation = source.animation().map(|animation| Animation {
        loop_count: animation.loop_count,
        durations: animation.delays.iter().map(|delay| delay.fraction().into()).collect(),
    });
    Ok(Contents { images, animation })
}

pub fn library_decode(file: &[u8]) -> rle_studio::Result<Contents> {
    contents_of(&RleFile::parse(file, Limits::default())?)
}

pub fn golden_files() -> Vec<PathBuf> {
    files_under(&Path::new(PROJECT).join("tests/golden"), "rle")
}

fn open(path: &Path) -> Bitmap {
    files::open(path, Limits::default(), &Progress::new()).unwrap().bitmap
}

fn assert_round_trips(bitmap: &Bitmap, recipes: &[Recipe], name: impl std::fmt::Debug) {
    let encoder = Encoder::new(bitmap);
    let expected = contents_of(bitmap).unwrap();
    for &recipe in recipes {
        let found = decode(&encoder.encode(recipe).unwrap().bytes);
        assert_eq!(found.map(|contents| contents == expected), Ok(true), "{name:?}, {recipe}");
    }
}

#[test]
fn on_the_golden_files() {
    for path in golden_files() {
        let file = fs::read(&path).unwrap();
        assert_eq!(decode(&file).map(|contents| contents == library_decode(&file).unwrap()), Ok(true), "{path:?}");
    }
}

#[test]
fn on_every_recipe_and_pixel_type() {
    for &pixel_type in PixelType::ALL {
        for (width, height) in [(1, 40), (3, 11), (67, 13)] {
            let bitmap = sample_bitmap(pixel_type, width, height, width.into());
            assert_round_trips(&bitmap, &Recipe::all(), &bitmap);
        }
    }
}

#[test]
fn on_every_narrowing() {
    // An image in the wide type whose pixels all fit the narrow one, with few or many colours.
    let types = || PixelType::ALL.iter().filter(|it| it.depth() >= 8 && !it.is_indexed());
    for (&narrow, &wide) in types().flat_map(|narrow| types().map(move |wide| (narrow, wide))) {
        let lanes = [&[0][..], &[0, 3], &[0, 1, 2], &[0, 1, 2, 3]][wide.channels() - 1];
        for colors in [2, 20, 400] {
            let source = Bitmap::new(colors, 1, narrow, Random(1).bytes(narrow.row_bytes(colors))).unwrap();
            let pixels = (0..900).map(|at| source.rgba16(at / 2 % colors, 0));
            let samples = pixels.flat_map(|pixel| lanes.iter().map(move |&lane| pixel[lane]));
            let data = samples.flat_map(|sample| sample.to_be_bytes().into_iter().take(wide.depth() / 8)).collect();
            let bitmap = Bitmap::new(30, 30, wide, data).unwrap();
            let recipes = [Recipe::ADAPTIVE, classic(Variant::JUMP)];
            assert_round_trips(&bitmap, &recipes, (narrow, wide, colors));
        }
    }
}

fn classic(variant: Variant) -> Recipe {
    Recipe::all().into_iter().find(|recipe| recipe.variant() == Some(variant)).unwrap()
}

#[test]
fn on_several_strips_and_long_runs() {
    for (width, height) in [(2, 70_000), (9000, 8)] {
        let mut data = sample_bitmap(PixelType::Gray8, width, height, 1).into_data();
        data[3000..60_000].fill(7);
        let bitmap = Bitmap::new(width, height, PixelType::Gray8, data).unwrap();
        assert_round_trips(&bitmap, &[Recipe::ADAPTIVE, classic(Variant::VARINT), classic(Variant::ESCAPE)], &bitmap);
    }
}

#[test]
fn on_metadata() {
    let bitmap = sample_bitmap(PixelType::Gray8, 9, 9, 1).with_metadata(sequences::metadata("still"));
    assert_round_trips(&bitmap, &[Recipe::ADAPTIVE], &bitmap);
}

#[test]
fn on_the_samples() {
    for path in files_under(&Path::new(PROJECT).join("assets/samples"), "png") {
        assert_round_trips(&open(&path), &[Recipe::ADAPTIVE, WholeImage::QUICK.into()], &path);
    }
}

#[test]
#[ignore = "needs the reference images"]
fn shared_images_of_up_to_a_million_pixels() {
    let paths = files_under(&shared().join("corpus"), "png");
    let recipes = Recipe::all();
    let small = paths.par_iter().enumerate().map(|(index, path)| (index, path, open(path)));
    let checked = small.filter(|(.., bitmap)| bitmap.pixel_count() <= 1_000_000).map(|(index, path, bitmap)| {
        assert_round_trips(&bitmap, &[Recipe::ADAPTIVE, recipes[index % recipes.len()]], path);
    });
    assert!(checked.count() > 0);
}
