//! Real images.

use rle_studio::{Choice, Encoder, Limits, Progress, Recipe, files};

use crate::{
    common::{files_under, shared},
    decode,
};

#[test]
#[ignore = "needs the reference images"]
fn shared_images_come_back_in_every_recipe_and_auto_is_within_one_percent() {
    for (index, path) in files_under(&shared().join("corpus"), "png").iter().enumerate() {
        let bitmap = files::open(path, Limits::default(), &Progress::new()).unwrap().bitmap;
        let encoder = Encoder::new(&bitmap);
        let rows = encoder.measure(&Recipe::all(), |_| {}).unwrap();
        // Large images share the recipes out among themselves.
        let stride = if bitmap.pixel_count() > 1 << 20 { 7 } else { 1 };
        for row in rows.iter().skip(index % stride).step_by(stride) {
            let file = encoder.encode(row.recipe).unwrap().bytes;
            assert_eq!(file.len() as u64, row.bytes, "{}, {}", path.display(), row.recipe);
            assert!(decode(&file).unwrap() == bitmap, "{}, {}", path.display(), row.recipe);
        }
        let auto = encoder.encode(Choice::AUTO).unwrap().bytes;
        assert!(auto.len() as u64 * 100 <= rows[0].bytes * 101, "{}", path.display());
        assert!(decode(&auto).unwrap() == bitmap, "{}", path.display());
    }
}

#[test]
#[ignore = "needs the reference images"]
fn shared_images_are_no_larger_than_their_png() {
    /// The magic, the fields of a small image and two checksums.
    const HEADER: u64 = 24;
    for (folder, allowance) in [("corpus", 0), ("harder", 0), ("conformance/png", HEADER)] {
        for path in files_under(&shared().join(folder), "png") {
            let opened = files::open(&path, Limits::default(), &Progress::new()).unwrap();
            let file = rle_studio::encode(&opened.bitmap).unwrap();
            assert!(file.len() as u64 <= opened.source_bytes + allowance, "{}: {}", path.display(), file.len());
            assert!(decode(&file).unwrap() == opened.bitmap, "{}", path.display());
        }
    }
}
