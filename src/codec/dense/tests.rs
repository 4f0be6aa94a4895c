use super::*;
use crate::{
    Error, PixelType,
    codec::{
        method::coder::{Previous, Shape, StripCoder},
        modeling::context::hash,
    },
    sys::simd::available_levels,
};

fn coder(level: Level) -> Dense {
    Dense::new(level, Prior::trained(), true)
}

fn noise(at: usize) -> u8 {
    hash(8, [(at * at) as u64]) as u8
}

/// Flat bands, a tile that repeats, a gradient and noise, so that every part of the model has work.
fn mixed_rows(shape: Shape) -> Vec<u8> {
    let byte = |at: usize| match (at % shape.row_bytes(), at / shape.row_bytes()) {
        (_, ..5) => 0,
        (x, y @ ..16) => noise(x % 24 + y % 3 * 24),
        (x, y @ ..20) => (x / 7 + y) as u8,
        _ => noise(at),
    };
    (0..shape.bytes()).map(byte).collect()
}

/// Lines of `letters` different blots in an order that does not repeat.
fn text(shape: Shape, letters: usize) -> Vec<u8> {
    let byte = |at: usize| {
        let (x, y) = (at % shape.row_bytes(), at / shape.row_bytes());
        let letter = usize::from(noise(x / 3 + y / 24 * 97)) % letters;
        if x % 3 == 0 || !(4..20).contains(&(y % 24)) { 0 } else { noise(letter * 64 + y % 24 * 2 + x % 3) | 0x81 }
    };
    (0..shape.bytes()).map(byte).collect()
}

#[test]
fn the_prior_has_a_byte_for_each_parameter() {
    assert_eq!(Prior::trained().0.len(), prior::Section::Bits.range().end);
}

#[test]
fn every_instruction_set_writes_and_reads_the_same_bytes() {
    let progress = &Progress::new();
    // Some entries are equal, and must stay apart.
    let palette: Vec<_> = (0..=255).map(|index| [index / 2, 0, noise(usize::from(index / 2)), 255]).collect();
    for &pixel_type in PixelType::ALL {
        let shape = Shape { pixel_type, width: 64, rows: 24 };
        let palette = if pixel_type.is_indexed() { &palette[..1 << pixel_type.depth()] } else { &[] };
        let first = mixed_rows(shape);
        let mut second = first.clone();
        second[first.len() / 4..].rotate_right(3 * shape.row_bytes());
        let frames = [(None, &first), (Some(Previous { rows: &first, top: 0 }), &second), (None, &first)]
            .map(|(previous, rows)| (Strip { shape, palette, previous }, rows));
        let mut reference = coder(Level::new());
        let payloads = frames.map(|(strip, rows)| reference.encode(strip, rows, progress).unwrap());
        for level in available_levels() {
            let mut decoder = coder(level);
            for ((strip, rows), payload) in frames.into_iter().zip(&payloads) {
                let mut decoded = vec![0; rows.len()];
                decoder.decode(strip, payload, &mut decoded, progress).unwrap();
                assert!(decoded == *rows, "{shape:?}, {level:?}");
            }
        }
    }
}

#[test]
fn a_letter_costs_little_once_it_is_known_and_on_the_next_page() {
    let shape = Shape { pixel_type: PixelType::Gray1, width: 488, rows: 240 };
    let page = text(shape, 6);
    let mut encoder = coder(Level::new());
    let payloads = [(); 2].map(|()| encoder.encode(Strip::still(shape), &page, &Progress::new()).unwrap());
    // There are 200 letters, of 24 bytes of noise each.
    assert!(payloads[0].len() < 800 && payloads[1].len() < 150, "{:?}", payloads.each_ref().map(Vec::len));

    let mut decoder = coder(Level::new());
    for payload in payloads {
        let mut bits = 0.0;
        decoder.trace(Strip::still(shape), &payload, &Progress::new(), &mut |span| bits += span.bits).unwrap();
        assert!((bits / 8.0 - payload.len() as f32).abs() < 0.05 * payload.len() as f32 + 2.0, "{bits}");
    }
}

#[test]
fn any_payload_ends_in_pixels_or_an_error() {
    let mut errors = 0;
    for (&pixel_type, seed) in PixelType::ALL.iter().cycle().zip(0..150) {
        let shape = Shape { pixel_type, width: 1 + seed % 23, rows: 1 + seed % 7 };
        let palette = if pixel_type.is_indexed() { &[[1, 2, 3, 4]; 2][..] } else { &[] };
        let payload: Vec<_> = (0..seed * 3).map(|at| noise(at + 1000 * seed)).collect();
        let mut rows = vec![0; shape.bytes()];
        let strip = Strip { shape, palette, previous: None };
        if let Err(error) = coder(Level::new()).decode(strip, &payload, &mut rows, &Progress::new()) {
            assert!(matches!(error, Error::Malformed { format: ".rle", .. }), "{error:?}");
            errors += 1;
        }
    }
    assert!(errors > 100, "{errors}");
}
