//! Bytes that are taken as COCO's compressed counts, as a brush of Label Studio and as a polygon. Inside JSON, the
//! fuzzer would seldom get far into these.

#![no_main]

use rle_studio::mask::{Geometry, Mask, MaskFile, Order, Size};
use rle_studio_fuzz::limits;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[width, height, ref bytes @ ..] = input else { return };
    let size = Size::new(width.into(), height.into());
    if let Ok(mask) = Mask::from_coco(size, bytes) {
        check(&mask);
    }
    let coordinates: Vec<_> = bytes.as_chunks().0.iter().map(|&it| f64::from(i16::from_le_bytes(it)) / 10.0).collect();
    for text in [format!(r#"{{"rle": {bytes:?}}}"#), format!("[{coordinates:?}]")] {
        let geometry = Geometry::new(Some(size), Order::Column);
        if let Ok(mask) = MaskFile::parse(text.as_bytes(), limits()).and_then(|file| file.mask(0, 0, geometry)) {
            check(&mask);
        }
    }
});

fn check(mask: &Mask) {
    let by_rows = mask.in_order(Order::Row).unwrap();
    assert_eq!((by_rows.area(), by_rows.bounds()), (mask.area(), mask.bounds()));
    let again = Mask::from_coco(mask.size(), by_rows.to_coco().unwrap().as_bytes()).unwrap();
    assert_eq!(again.in_order(mask.order()).unwrap().as_ref(), mask);
}
