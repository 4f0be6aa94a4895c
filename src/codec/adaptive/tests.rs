use std::ops::Range;

use super::*;
use crate::{
    Bitmap, Error, Progress, Result,
    codec::{
        method::coder::{Coding, Previous, Span, Strip},
        modeling::{context, strips::plan_strips},
    },
    sys::simd::available_levels,
};

fn encode(shape: Shape, rows: &[u8]) -> Vec<u8> {
    new_coder(Level::new(), shape.pixel_type, false).encode(Strip::still(shape), rows, &Progress::new()).unwrap()
}

fn trace(shape: Shape, payload: &[u8]) -> Result<Vec<Span>> {
    let mut spans = Vec::new();
    let mut coder = new_coder(Level::new(), shape.pixel_type, false);
    coder.trace(Strip::still(shape), payload, &Progress::new(), &mut |span| spans.push(span)).map(|()| spans)
}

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
    for (shape, is_in_sequence) in shapes().flat_map(|shape| [(shape, false), (shape, true)]) {
        let first = mixed_rows(shape);
        let mut second = first.clone();
        second[first.len() / 4..].rotate_right(3 * shape.row_bytes());
        let frames = [
            (Strip::still(shape), &first),
            (Strip { shape, palette: &[], previous: Some(Previous { rows: &first, top: 0 }) }, &second),
        ];
        let mut reference = new_coder(Level::new(), shape.pixel_type, is_in_sequence);
        let payloads = frames.map(|(strip, rows)| reference.encode(strip, rows, progress).unwrap());
        for level in available_levels() {
            let [mut encoder, mut decoder] = [(); 2].map(|()| new_coder(level, shape.pixel_type, is_in_sequence));
            for ((strip, rows), payload) in frames.into_iter().zip(&payloads) {
                assert!(encoder.encode(strip, rows, progress).unwrap() == *payload, "{shape:?}, {level:?}");
                let mut decoded = vec![0; rows.len()];
                decoder.decode(strip, payload, &mut decoded, progress).unwrap();
                assert!(decoded == *rows, "{shape:?}, {level:?}");
            }
        }
    }
}

#[test]
fn spans_cover_each_pixel_once_and_add_up_to_the_payload() {
    for shape in shapes() {
        let payload = encode(shape, &mixed_rows(shape));
        let spans = trace(shape, &payload).unwrap();
        assert!(spans.is_sorted_by(|one, next| one.end < next.end), "{shape:?}");
        assert_eq!(spans.last().unwrap().end, shape.bytes() as u64 * 8);
        let bits: f32 = spans.iter().map(|span| span.bits).sum();
        assert!((bits / 8.0 - payload.len() as f32).abs() < 2.0, "{shape:?}: {bits} bits, {} bytes", payload.len());
        for coding in [Coding::Run, Coding::Copy, Coding::Guessed] {
            assert!(spans.iter().any(|span| span.coding == coding), "{shape:?} has no {coding:?}");
        }
    }
}

#[test]
fn a_payload_that_is_too_short_or_too_long_is_an_error() {
    for shape in shapes() {
        let payload = encode(shape, &mixed_rows(shape));
        let too_long = trace(shape, &[&payload[..], &[0; 5]].concat());
        let too_short = trace(Shape { rows: 50_000, ..shape }, &payload[..payload.len() / 2]);
        for (result, cause) in [(too_long, "goes on after its last pixel"), (too_short, "ends before its pixels do")] {
            let error = result.err();
            assert!(
                matches!(&error, Some(Error::Malformed { reason, .. }) if reason.ends_with(cause)),
                "{shape:?}: {error:?}"
            );
        }
    }
}

#[test]
fn busy_rows_get_short_strips_and_flat_images_stay_whole() {
    let (width, height) = (2000, 4000);
    let flat = Bitmap::new(width, height, PixelType::Gray8, vec![0; 8_000_000]).unwrap();
    assert_eq!(plan_strips(&flat, STRIP_WORK).len(), 1);

    let data = (0..8_000_000u64).map(|at| if at < 3_000_000 { context::hash(8, [at * at]) as u8 } else { 0 });
    let strips = plan_strips(&Bitmap::new(width, height, PixelType::Gray8, data.collect()).unwrap(), STRIP_WORK);
    assert!(strips.iter().flat_map(Range::clone).eq(0..height));
    assert!(strips.len() == 4 && strips[..3].iter().all(|strip| (350..450).contains(&strip.len())), "{strips:?}");
}
