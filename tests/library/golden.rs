//! Files that a release wrote, which every later one must open. Add to them; never change one.

use std::{collections::HashSet, fs, path::Path};

use rle_studio::{Bitmap, FrameSource, Limits, PixelType, Recipe, RleFile};

use crate::{
    common::files_under,
    decode, decode_frames,
    images::{display_metadata, full_metadata},
};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");

#[test]
fn each_has_the_expected_pixels() {
    let expected = fs::read_to_string(Path::new(FOLDER).join("expected.tsv")).unwrap();
    let found = files_under(FOLDER.as_ref(), "rle").into_iter().map(|path| {
        let sequence = decode_frames(&fs::read(&path).unwrap());
        let sequence = sequence.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let frames = sequence.frames();
        let checksum =
            |part: fn(&Bitmap) -> &[u8]| crc32fast::hash(&frames.iter().map(part).collect::<Vec<_>>().concat());
        let first = &frames[0];
        let timing = sequence.animation().map_or("-".to_owned(), |animation| {
            let millis: f64 = animation.delays.iter().map(|delay| delay.as_millis()).sum();
            format!("{}x{millis}", animation.loop_count)
        });
        format!(
            "{}\t{}x{}\t{}\t{:08x}\t{:08x}\t{}\t{timing}",
            path.file_name().unwrap().display(),
            first.width(),
            first.height(),
            first.pixel_type(),
            checksum(Bitmap::data),
            checksum(|frame| frame.palette().as_flattened()),
            frames.len(),
        )
    });
    let found: Vec<_> = found.collect();
    let expected: Vec<_> = expected.lines().skip(1).collect();
    let unlisted: Vec<_> = found.iter().map(String::as_str).filter(|line| !expected.contains(line)).collect();
    assert!(unlisted.is_empty(), "expected.tsv lacks these lines:\n{}", unlisted.join("\n"));
    assert_eq!(found, expected);
}

#[test]
fn the_chunks_are_read() {
    let bitmap = decode(&fs::read(Path::new(FOLDER).join("chunks.rle")).unwrap()).unwrap();
    assert_eq!((bitmap.metadata(), bitmap.color_key()), (&display_metadata(), Some([1, 300, 65_535])));
    assert_eq!(
        decode(&fs::read(Path::new(FOLDER).join("metadata.rle")).unwrap()).unwrap().metadata(),
        &full_metadata()
    );
}

#[test]
fn they_cover_every_recipe_and_every_pixel_type_in_every_arrangement() {
    let mut recipes = HashSet::new();
    let mut arrangements = HashSet::new();
    for path in files_under(FOLDER.as_ref(), "rle") {
        let bytes = fs::read(path).unwrap();
        let file = RleFile::parse(&bytes, Limits::default()).unwrap();
        recipes.insert(file.recipe());
        arrangements.insert((file.stored_pixel_type(), file.recipe().layout(), file.recipe().filter()));
    }
    for recipe in Recipe::all() {
        assert!(recipes.contains(&recipe), "{recipe}");
        for &pixel_type in PixelType::ALL {
            assert!(arrangements.contains(&(pixel_type, recipe.layout(), recipe.filter())), "{pixel_type}, {recipe}");
        }
    }
}
