use std::ops::Range;

use super::*;
use crate::{Bitmap, variant::scan::available_levels};

/// Flat bands, a tile that repeats, a gradient and noise, so that every part of the model has work.
fn mixed_rows(shape: Shape) -> Vec<u8> {
    let row_bytes = shape.pixel_type.row_bytes(shape.width as u32);
    let noise = |at: usize| context::hash(8, [(at * at) as u64]) as u8;
    let byte = |at: usize| match (at % row_bytes, at / row_bytes) {
        (_, ..8) => 0,
        (x, y @ ..30) => noise(x % 24 + y % 5 * 24),
        (x, y @ ..40) => (x / 7 + y) as u8,
        _ => noise(at),
    };
    (0..row_bytes * shape.rows).map(byte).collect()
}

fn shapes() -> impl Iterator<Item = Shape> {
    PixelType::ALL.iter().map(|&pixel_type| Shape { pixel_type, width: 120, rows: 50 })
}

#[test]
fn every_instruction_set_writes_and_reads_the_same_bytes() {
    let progress = &Progress::new();
    for shape in shapes() {
        let rows = mixed_rows(shape);
        let payload = encode(shape, &rows, progress).unwrap();
        for level in available_levels() {
            assert_eq!(with_pixel!(shape, encode_as(level, shape, &rows, progress)).unwrap(), payload, "{level:?}");
            let mut decoded = vec![0; rows.len()];
            with_pixel!(shape, decode_as(level, shape, &payload, Output::Rows(&mut decoded), progress)).unwrap();
            assert!(decoded == rows, "{shape:?}, {level:?}");
        }
    }
}

#[test]
fn spans_cover_each_pixel_once_and_add_up_to_the_payload() {
    for shape in shapes() {
        let payload = encode(shape, &mixed_rows(shape), &Progress::new()).unwrap();
        let mut spans = Vec::new();
        trace(shape, &payload, &Progress::new(), &mut |span| spans.push(span)).unwrap();
        let positions = spans.iter().flat_map(|span| (0..span.len).map(|x| span.y * shape.width + span.x + x));
        assert!(positions.eq(0..shape.width * shape.rows), "{shape:?}");
        let bits: f32 = spans.iter().map(|span| span.bits).sum();
        assert!((bits / 8.0 - payload.len() as f32).abs() < 2.0, "{shape:?}: {bits} bits, {} bytes", payload.len());
        for kind in [SpanKind::Run, SpanKind::Copy, SpanKind::Guessed] {
            assert!(spans.iter().any(|span| span.kind == kind), "{shape:?} has no {kind:?}");
        }
    }
}

#[test]
fn a_payload_that_is_too_short_or_too_long_is_an_error() {
    for shape in shapes() {
        let mut rows = mixed_rows(shape);
        let payload = encode(shape, &rows, &Progress::new()).unwrap();
        let longer = [&payload[..], &[0; 5]].concat();
        let error = decode(shape, &longer, &mut rows, &Progress::new()).unwrap_err();
        assert!(error.to_string().contains("goes on"), "{error}");
        let taller = Shape { rows: 50_000, ..shape };
        let error = trace(taller, &payload[..payload.len() / 2], &Progress::new(), &mut |_| {});
        assert!(error.is_err(), "{shape:?}");
    }
}

#[test]
fn busy_rows_get_short_strips_and_flat_images_stay_whole() {
    let (width, height) = (2000, 4000);
    let flat = Bitmap::new(width, height, PixelType::Gray8, vec![0; 8_000_000]).unwrap();
    assert_eq!(plan_strips(&flat).len(), 1);

    let data = (0..8_000_000u64).map(|at| if at < 3_000_000 { context::hash(8, [at * at]) as u8 } else { 0 });
    let strips = plan_strips(&Bitmap::new(width, height, PixelType::Gray8, data.collect()).unwrap());
    assert!(strips.iter().flat_map(Range::clone).eq(0..height));
    assert!(strips.len() == 4 && strips[..3].iter().all(|strip| (350..450).contains(&strip.len())), "{strips:?}");
}
