//! The two decoders produce the same images.

use std::{
    fs,
    path::{Path, PathBuf},
};

use rayon::prelude::*;
use rle_studio::{Bitmap, Encoder, Limits, PixelType, Progress, Recipe, RleFile, files, variant::Variant};

use crate::{
    chunks::Metadata,
    common::{Random, files_under, sample_bitmap, shared},
    container::{Image, decode},
    pixels::Type,
};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn image_of(bitmap: &Bitmap) -> Image {
    let (width, height) = (bitmap.width(), bitmap.height());
    let kind = bitmap.pixel_type();
    let metadata = bitmap.metadata();
    Image {
        width: width as usize,
        height: height as usize,
        pixel_type: Type { channels: kind.channels(), depth: kind.depth(), is_index: kind.is_indexed() },
        pixels: (0..height).flat_map(|y| (0..width).map(move |x| bitmap.samples(x, y))).collect(),
        palette: bitmap.palette().to_vec(),
        key: bitmap.color_key().map(|key| key.map(u32::from)),
        metadata: Metadata {
            icc_profile: metadata.icc_profile.clone(),
            gamma: metadata.gamma,
            chromaticities: metadata.chromaticities,
            srgb_intent: metadata.srgb_intent,
            resolution: metadata.resolution.map(|it| [it.x, it.y, it.per_metre.into()]),
        },
    }
}

pub fn library_decode(file: &[u8]) -> rle_studio::Result<Image> {
    Ok(image_of(&RleFile::parse(file, Limits::default())?.decode(&Progress::new())?))
}

pub fn golden_files() -> Vec<PathBuf> {
    files_under(&Path::new(PROJECT).join("tests/golden"), "rle")
}

fn open(path: &Path) -> Bitmap {
    files::open(path, Limits::default(), &Progress::new()).unwrap().bitmap
}

fn assert_round_trips(bitmap: &Bitmap, recipes: &[Recipe], name: impl std::fmt::Debug) {
    let encoder = Encoder::new(bitmap);
    let expected = image_of(bitmap);
    for &recipe in recipes {
        let found = decode(&encoder.encode(recipe).unwrap().bytes);
        assert_eq!(found.map(|image| image == expected), Ok(true), "{name:?}, {recipe}");
    }
}

#[test]
fn on_the_golden_files() {
    for path in golden_files() {
        let file = fs::read(&path).unwrap();
        assert_eq!(decode(&file).map(|image| image == library_decode(&file).unwrap()), Ok(true), "{path:?}");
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
fn on_the_samples() {
    for path in files_under(&Path::new(PROJECT).join("assets/samples"), "png") {
        assert_round_trips(&open(&path), &[Recipe::ADAPTIVE], &path);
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
