use fearless_simd::Level;

use super::{
    DEFINITION, Quick,
    ans::{self, Content},
    bits::{BitReader, BitWriter},
    block::{Block, BlockWriter},
    token::{CODES, EDGE_BIAS, MAX_LEN, Op, SHORT_LENS, len_start, split_len},
};
use crate::{
    Bitmap, Error, PixelType, Progress, Result,
    bitmap::packing,
    codec::method::coder::{Coding, Previous, Shape, Span, Strip, StripCoder},
    limits::{MAX_STRIP_PIXELS, MAX_STRIP_ROWS},
    sys::simd,
};

#[path = "../../../tests/second_decoder/quick.rs"]
mod second_decoder;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.below(256) as u8).collect()
    }
}

/// Rows with runs, slanted edges, copies, noise and smooth stretches, each at most `max_piece` pixels long.
fn picture(shape: Shape, max_piece: usize, random: &mut Random) -> Vec<u8> {
    let (size, depth) = (shape.pixel_type.bytes_per_pixel(), shape.pixel_type.depth());
    let palette = random.bytes(8 * size);
    let mut pixels = random.bytes(size);
    while pixels.len() < shape.width * shape.rows * size {
        let len = (1 + random.below(max_piece)) * size;
        let distance = [1, shape.width, shape.width + 1, 1 + random.below(pixels.len() / size)][random.below(4)];
        let back = (distance * size).min(pixels.len());
        match random.below(8) {
            0 => pixels.extend(random.bytes(len.min(40 * size))),
            1 => {
                for _ in 0..len {
                    pixels.push(pixels[pixels.len() - size].wrapping_add(random.below(3) as u8));
                }
            }
            2 | 3 => pixels.extend(palette[random.below(8) * size..][..size].repeat(len / size)),
            _ => {
                for _ in 0..len {
                    pixels.push(pixels[pixels.len() - back]);
                }
            }
        }
    }
    pixels.truncate(shape.width * shape.rows * size);
    if depth >= 8 {
        return pixels;
    }
    for pixel in &mut pixels {
        *pixel %= 1 << depth;
    }
    let mut rows = vec![0; shape.bytes()];
    for (row, packed) in pixels.chunks(shape.width).zip(rows.chunks_mut(shape.row_bytes())) {
        packing::pack(row, depth, packed);
    }
    rows
}

fn encode(strip: Strip<'_>, rows: &[u8]) -> Vec<u8> {
    (DEFINITION.new_coder)(strip.shape.pixel_type, false).encode(strip, rows, &Progress::new()).unwrap()
}

fn decode(level: Level, strip: Strip<'_>, payload: &[u8]) -> Result<Vec<u8>> {
    let mut rows = vec![0xa5; strip.shape.bytes()];
    Quick { level }.decode(strip, payload, &mut rows, &Progress::new()).map(|()| rows)
}

fn trace(strip: Strip<'_>, payload: &[u8]) -> Result<Vec<Span>> {
    let mut spans = Vec::new();
    (DEFINITION.new_coder)(strip.shape.pixel_type, false)
        .trace(strip, payload, &Progress::new(), &mut |span| spans.push(span))
        .map(|()| spans)
}

/// Decodes with both decoders and traces, and checks that all agree. Returns `None` for a malformed payload.
fn decode_every_way(strip: Strip<'_>, payload: &[u8]) -> Option<Vec<u8>> {
    let Shape { pixel_type, width, rows } = strip.shape;
    let previous = strip.previous.map(|previous| (previous.rows, previous.top));
    let (channels, depth) = (pixel_type.channels(), pixel_type.depth());
    let expected = second_decoder::decode(payload, width, rows, channels, depth, previous);
    for level in simd::available_levels() {
        match (decode(level, strip, payload), &expected) {
            (Ok(rows), Ok(expected)) => assert!(rows == *expected, "{:?}", strip.shape),
            (Err(Error::Malformed { format: ".rle", .. }), Err(_)) => {}
            (ours, _) => panic!("{:?}: {:?} against {:?}", strip.shape, ours.err(), expected.err()),
        }
    }
    assert_eq!(trace(strip, payload).is_ok(), expected.is_ok());
    expected.ok()
}

/// Returns the payload and its spans.
fn check_round_trip(strip: Strip<'_>, rows: &[u8]) -> (Vec<u8>, Vec<Span>) {
    let payload = encode(strip, rows);
    for level in simd::available_levels() {
        assert!(Quick { level }.encode(strip, rows, &Progress::new()).unwrap() == payload);
    }
    assert!(decode_every_way(strip, &payload).as_deref() == Some(rows), "{:?}", strip.shape);

    let spans = trace(strip, &payload).unwrap();
    let shape = strip.shape;
    assert!(spans[0].end > 0 && spans.is_sorted_by(|one, next| one.end < next.end));
    assert_eq!(spans[spans.len() - 1].end as usize, shape.width * shape.rows * shape.pixel_type.bits_per_pixel());
    let bits: f64 = spans.iter().map(|span| f64::from(span.bits)).sum();
    assert!((bits / 8.0 - payload.len() as f64).abs() < 1.5, "{bits} bits in {} bytes", payload.len());
    (payload, spans)
}

#[test]
fn round_trips_every_type_and_shape() {
    let mut random = Random(1);
    for &pixel_type in PixelType::ALL {
        for (width, rows) in [(1, 1), (1, 150), (2, 9), (3, 70), (15, 20), (17, 33), (97, 1), (131, 40), (4200, 3)] {
            for max_piece in [3, 20, 400] {
                let shape = Shape { pixel_type, width, rows };
                check_round_trip(Strip::still(shape), &picture(shape, max_piece, &mut random));
            }
        }
    }
}

#[test]
fn round_trips_several_blocks_and_the_longest_runs() {
    let mut random = Random(2);
    for pixel_type in [PixelType::Gray8, PixelType::Indexed8, PixelType::Rgb8, PixelType::Rgba16] {
        let shape = Shape { pixel_type, width: 500, rows: 280 };
        check_round_trip(Strip::still(shape), &picture(shape, 2, &mut random));
        let (noise, _) = check_round_trip(Strip::still(shape), &random.bytes(shape.bytes()));
        assert!(noise.len() < shape.bytes() * 11 / 10);
        let (flat, _) = check_round_trip(Strip::still(shape), &vec![7; shape.bytes()]);
        assert!(flat.len() < 32);
    }
}

#[test]
fn delta_frames_take_pixels_from_the_frame_before() {
    let mut random = Random(3);
    for &pixel_type in PixelType::ALL {
        let whole = Shape { pixel_type, width: 120, rows: 60 };
        let before = picture(whole, 4, &mut random);
        let shape = Shape { rows: 40, ..whole };
        let strip = Strip { shape, palette: &[], previous: Some(Previous { rows: &before, top: 7 }) };

        let mut touched = strip.replaced_rows().unwrap().to_vec();
        touched[shape.bytes() / 2] ^= 0x80;
        let (payload, spans) = check_round_trip(strip, &touched);
        assert!(payload.len() < 32 && spans[0].coding == Coding::Unchanged);

        let scrolled = &before[20 * shape.row_bytes()..];
        let (payload, _) = check_round_trip(strip, scrolled);
        assert!(payload.len() < encode(Strip::still(shape), scrolled).len() / 2, "{pixel_type}");

        check_round_trip(strip, &picture(shape, 30, &mut random));
    }
}

#[test]
fn cut_and_overlong_payloads_are_malformed() {
    let mut random = Random(4);
    for &pixel_type in PixelType::ALL {
        let strip = Strip::still(Shape { pixel_type, width: 23, rows: 9 });
        let payload = encode(strip, &picture(strip.shape, 12, &mut random));
        assert!((0..payload.len()).all(|len| decode_every_way(strip, &payload[..len]).is_none()));
        assert!(decode_every_way(strip, &[&payload[..], &[0]].concat()).is_none());
    }
}

#[test]
fn damaged_and_random_payloads_end_in_pixels_or_an_error() {
    let mut random = Random(5);
    for &pixel_type in PixelType::ALL {
        let shape = Shape { pixel_type, width: 40, rows: 12 };
        let before = picture(shape, 9, &mut random);
        for previous in [None, Some(Previous { rows: &before, top: 0 })] {
            let strip = Strip { shape, palette: &[], previous };
            let payload = encode(strip, &picture(shape, 20, &mut random));
            for len in 0..200 {
                let mut damaged = payload.clone();
                damaged[random.below(payload.len())] ^= 1 << random.below(8);
                decode_every_way(strip, &damaged);
                decode_every_way(strip, &random.bytes(len));
            }
        }
    }
}

/// The encoder uses only some of what the format allows. This adds random tokens, and keeps those that are valid.
#[test]
fn both_decoders_agree_on_any_tokens() {
    let mut random = Random(6);
    for pixel_type in PixelType::ALL.iter().copied().filter(|it| it.depth() >= 8) {
        let shape = Shape { pixel_type, width: 3 + random.below(70), rows: 16 };
        let before = picture(shape, 9, &mut random);
        let strip = Strip { shape, palette: &[], previous: Some(Previous { rows: &before, top: 0 }) };
        let mut kept = Vec::new();
        for _ in 0..150 {
            let op = Op::of(random.below(256) as u8);
            let code = if op == Op::Edge { EDGE_BIAS - 3 + random.below(7) } else { 1 + random.below(SHORT_LENS - 1) };
            kept.push((op, code, random.below(1 << 30) as u64));
            // The strip's last token has to end with it, and the length of an edge is only known by decoding.
            let (mut block, mut extras) = (Block::default(), Vec::new());
            for &(op, code, seed) in &kept {
                let mut operands = Random(seed);
                block.tokens.push(op.symbol(code));
                match op {
                    Op::Literals => block.residuals.extend(operands.bytes(code * pixel_type.bytes_per_pixel())),
                    Op::Cached => block.slots.push(operands.below(40) as u8),
                    Op::Copy => block.distances.push(operands.below(300) as u32),
                    _ => {}
                }
            }
            let mut writer = BlockWriter::new(Level::new(), shape);
            writer.write(&block, &[]).unwrap();
            let mut end = 0;
            let mut note_end = |span: Span| end = span.end as usize / pixel_type.bits_per_pixel();
            _ = (DEFINITION.new_coder)(strip.shape.pixel_type, false).trace(
                strip,
                &writer.finish(),
                &Progress::new(),
                &mut note_end,
            );
            let rest = shape.width * shape.rows - end;
            let (code, extra) = split_len(rest.max(SHORT_LENS));
            block.tokens.push(Op::Left.symbol(code));
            extras.push(extra);
            let mut writer = BlockWriter::new(Level::new(), shape);
            writer.write(&block, &extras).unwrap();
            if decode_every_way(strip, &writer.finish()).is_none() {
                kept.pop();
            }
        }
        assert!(kept.iter().any(|&(op, ..)| op == Op::Edge));
    }
}

#[test]
fn streams_round_trip_at_every_short_length() {
    let mut random = Random(7);
    for len in (0..70).chain([300, 2049, 32_768]) {
        for (alphabet, content) in
            [(1, Content::Other), (3, Content::Other), (40, Content::Residuals), (256, Content::Other)]
        {
            let symbols: Vec<_> = (0..len).map(|_| random.below(alphabet).min(random.below(alphabet)) as u8).collect();
            let mut writer = BitWriter::default();
            ans::Encoder::new(Level::new()).write(&symbols, content, &mut writer).unwrap();
            let bytes = writer.finish();
            let mut reader = BitReader::new(&bytes);
            let mut decoded = Vec::new();
            ans::Decoder::new(Level::new()).read(&mut reader, len, &mut decoded).unwrap();
            assert!(decoded == symbols && reader.position().div_ceil(8) == bytes.len());
        }
    }
}

#[test]
fn every_long_length_has_a_code() {
    for len in SHORT_LENS..=MAX_LEN {
        let (code, extra) = split_len(len);
        assert!(code < CODES && extra.value >> extra.bits == 0);
        assert_eq!(len_start(code), (len as u32 - extra.value, extra.bits));
    }
}

#[test]
fn strips_cover_the_image_within_the_limits() {
    for (width, height, count) in [(640, 480, 1), (1920, 1080, 2), (1, 200_000, 4), (1 << 24, 2, 2), (6000, 4000, 8)] {
        let data = vec![0; PixelType::Gray1.row_bytes(width) * height as usize];
        let strips = (DEFINITION.plan_strips)(&Bitmap::new(width, height, PixelType::Gray1, data).unwrap());
        assert_eq!((strips.len(), strips[0].start, strips[count - 1].end), (count, 0, height));
        assert!(strips.is_sorted_by(|one, next| one.end == next.start));
        for rows in strips.iter().map(|strip| strip.end - strip.start) {
            assert!((1..=MAX_STRIP_ROWS).contains(&rows) && u64::from(rows) * u64::from(width) <= MAX_STRIP_PIXELS);
        }
    }
}

#[test]
fn writes_the_example_of_the_specification() {
    let rows: Vec<_> =
        [5, 6, 6].into_iter().flat_map(|dark| (0..20).map(move |x| if x < dark { 0x10 } else { 0xf0 })).collect();
    let strip = Strip::still(Shape { pixel_type: PixelType::Gray8, width: 20, rows: 3 });
    assert_eq!(check_round_trip(strip, &rows).0, *b"\x8f\x40\xa0\x30\x80\x28\xc0\x29\x1e\x1e\x1e\x3e\xc8\x0f");
}
