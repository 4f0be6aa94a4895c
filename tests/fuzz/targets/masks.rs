//! A text in any of the mask formats.

#![no_main]

use rle_studio::mask::{self, Format, Geometry, Mask, MaskFile, MaskSet, Order, Size, Values};
use rle_studio_fuzz::limits;

/// Files of more pictures take time and reach no other code.
const MAX_PICTURES: usize = 4;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    mask::recognizes(text);
    let Ok(file) = MaskFile::parse(text, limits()) else { return };
    for stem in file.file_stems("") {
        assert!(!stem.is_empty() && !stem.starts_with('.') && !stem.contains(['/', '\\', ':', '\0']));
    }
    let geometry = Geometry::new(file.plausible_size().or(Some(Size::new(4, 3))), Order::Column);
    for (index, picture) in file.pictures().iter().enumerate().take(MAX_PICTURES) {
        // A label image of instances has no crowds.
        let values =
            if picture.masks().iter().any(|it| it.is_crowd()) { Values::Binary } else { file.default_values() };
        let Ok(rendered) = file.render(index, geometry, values) else { continue };
        let area: u64 = (0..picture.masks().len()).map(|nth| file.mask(index, nth, geometry).unwrap().area()).sum();
        let covered: u64 = rendered.overlaps.iter().map(|overlap| overlap.pixels).sum();
        let union = Mask::from_bitmap(&rendered.bitmap).unwrap();
        assert_eq!(union.area(), area - covered);
        round_trip(picture.name(), union);
    }
});

fn round_trip(name: &str, mask: Mask) {
    let geometry = Geometry::new(Some(mask.size()), Order::Column);
    let expected = mask.to_bitmap().unwrap();
    let mut set = MaskSet::new();
    set.add_mask(name, mask).unwrap();
    for &format in Format::ALL {
        let file = MaskFile::parse(set.write(format, Order::Column).unwrap().as_bytes(), Default::default()).unwrap();
        assert_eq!(file.render(0, geometry, file.default_values()).unwrap().bitmap, expected);
    }
}
