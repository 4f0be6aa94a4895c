//! Files that a release wrote, which every later one must open. Add to them; never change one.

use std::{collections::HashSet, fs, path::Path};

use rle_studio::{Limits, PixelType, Recipe, RleFile};

use crate::{common::files_under, decode, images::full_metadata};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");

#[test]
fn each_has_the_expected_pixels() {
    let expected = fs::read_to_string(Path::new(FOLDER).join("expected.tsv")).unwrap();
    let found = files_under(FOLDER.as_ref(), "rle").into_iter().map(|path| {
        let bitmap = decode(&fs::read(&path).unwrap()).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let (name, size) = (path.file_name().unwrap().display(), format!("{}x{}", bitmap.width(), bitmap.height()));
        let [pixels, palette] = [bitmap.data(), bitmap.palette().as_flattened()].map(crc32fast::hash);
        format!("{name}\t{size}\t{}\t{pixels:08x}\t{palette:08x}", bitmap.pixel_type())
    });
    assert_eq!(found.collect::<Vec<_>>(), expected.lines().skip(1).collect::<Vec<_>>());
}

#[test]
fn the_chunks_are_read() {
    let bitmap = decode(&fs::read(Path::new(FOLDER).join("chunks.rle")).unwrap()).unwrap();
    assert_eq!((bitmap.metadata(), bitmap.color_key()), (&full_metadata(), Some([1, 300, 65_535])));
}

#[test]
fn they_cover_every_recipe_and_every_pixel_type_in_every_arrangement() {
    let (mut recipes, mut arrangements) = (HashSet::new(), HashSet::new());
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
