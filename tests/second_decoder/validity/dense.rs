//! `dense` payloads that no encoder writes. The plain decoder is fed made-up flags, and those are range-coded.

use super::{
    agreed_validity, file_of,
    frames::{CONTINUED, DELTA, file_of_frames, second_page},
    number,
};
use crate::{
    adaptive::{flags::probability, notation::len},
    agreement::library_decode,
    common::Random,
    container::decode,
    dense::{Flags, Strip, StripCoder},
    pixels::{Pixel, Type},
    reading::Result,
};

const GRAY1: u8 = 0;
const DENSE: u8 = 65;

/// A range encoder that asks `choose` for each flag, given its probability.
struct Writer<F> {
    choose: F,
    /// The start of the range, big-endian. The range counts in units of its last byte.
    low: Vec<u8>,
    range: u64,
}

impl<F> Writer<F> {
    fn add(&mut self, step: u64) {
        let mut carry = u128::from(step);
        for byte in self.low.iter_mut().rev() {
            carry += u128::from(*byte);
            *byte = carry as u8;
            carry >>= 8;
        }
    }
}

impl<F: FnMut(i64) -> bool> Flags for Writer<F> {
    fn next(&mut self, logit: i64) -> bool {
        let split = (self.range >> 16) * probability(logit) as u64;
        let flag = (self.choose)(probability(logit));
        if !flag {
            self.add(split);
        }
        self.range = if flag { split } else { self.range - split };
        if self.range < 1 << 32 {
            self.range <<= 32;
            self.low.extend([0; 4]);
        }
        flag
    }
}

/// The payload, and what the plain decoder makes of it.
fn write(coder: &mut StripCoder, strip: &Strip, choose: impl FnMut(i64) -> bool) -> (Vec<u8>, Result<Vec<Pixel>>) {
    let mut writer = Writer { choose, low: vec![0; 8], range: u64::MAX };
    let pixels = coder.read(&mut writer, strip);
    writer.add(u32::MAX.into());
    writer.low.truncate(writer.low.len() - 4);
    (writer.low, pixels)
}

fn fields(pixel_type: u8, [width, rows]: [usize; 2], payload: &[u8]) -> Vec<u8> {
    [number(width), number(rows), vec![pixel_type, pixel_type, DENSE], number(rows), number(2 * payload.len())].concat()
}

/// A blank page whose list has these glyphs, each as its numbers.
fn page(coder: &mut StripCoder, [width, rows]: [usize; 2], glyphs: &[&[i64]]) -> Vec<u8> {
    let flags_of = |number: i64| {
        let size = len(number + 1);
        (1..=size).map(move |step| step < size).chain((0..size - 1).rev().map(move |i| (number + 1) >> i & 1 == 1))
    };
    let mut flags = [0, glyphs.len() as i64].into_iter().chain(glyphs.concat()).flat_map(flags_of);
    let strip = Strip { stored: Type::from_byte(GRAY1).unwrap(), palette: &[], width, rows: 0..rows, before: None };
    // After the list, every run is complete.
    write(coder, &strip, |_| flags.next().unwrap_or(true)).0
}

/// An invalid file must be refused for its glyphs, and not for the rows that are missing after them.
fn assert_glyphs(file: &[u8], is_valid: bool, name: &str) {
    assert_eq!(agreed_validity(file), is_valid, "{name}");
    if !is_valid {
        let errors = [decode(file).unwrap_err().to_owned(), format!("{:?}", library_decode(file).unwrap_err())];
        assert!(errors.iter().all(|it| it.contains("glyph") || it.contains("shape")), "{name}: {errors:?}");
    }
}

#[test]
fn lists_of_glyphs() {
    /// A new shape of 8 x 8 in the top left corner. Its last two numbers are signed.
    const CORNER: &[i64] = &[1, 0, 8, 8, 0, 16];
    /// The first shape again, where the line before starts.
    const AGAIN: &[i64] = &[1, 1, 0, 0];
    const WHOLE: &[i64] = &[1, 0, 16, 16, 0, 32];

    /// A name, the size of the page, its glyphs, and whether the file is valid.
    type Case<'a> = (&'a str, [usize; 2], &'a [&'a [i64]], bool);

    let cases: &[Case] = &[
        ("as many as there is room for", [16, 16], &[CORNER, AGAIN, AGAIN, AGAIN], true),
        ("one more", [16, 16], &[CORNER, AGAIN, AGAIN, AGAIN, AGAIN], false),
        ("twice the strip", [16, 16], &[WHOLE, AGAIN], true),
        ("more than that", [16, 16], &[WHOLE, AGAIN, &[1, 0, 8, 8, 0, 0]], false),
        ("no such shape", [16, 16], &[CORNER, &[1, 2, 0, 0]], false),
        ("the bottom right corner", [16, 16], &[CORNER, &[0, 1, 0, 16]], true),
        ("right of the strip", [16, 16], &[CORNER, &[0, 1, 2, 16]], false),
        ("below it", [16, 16], &[CORNER, &[0, 1, 0, 18]], false),
        ("left of it", [16, 16], &[CORNER, &[1, 1, 1, 0]], false),
        ("above it", [16, 16], &[CORNER, &[1, 1, 0, 1]], false),
        ("far outside", [16, 16], &[CORNER, &[0, 1, (1 << 26) - 2, 0]], false),
        ("an area of 63", [16, 16], &[&[1, 0, 7, 9, 0, 18]], false),
        ("a width of 0", [16, 16], &[&[1, 0, 0, 8, 0, 16]], false),
        ("a width of 128", [140, 2], &[&[1, 0, 128, 1, 0, 2]], true),
        ("a width of 129", [140, 2], &[&[1, 0, 129, 1, 0, 2]], false),
        ("a height of 129", [8, 140], &[&[1, 0, 1, 129, 0, 258]], false),
        ("a descent that is clamped", [8, 300], &[&[0, 0, 8, 8, 0, 580], &[1, 1, 0, 20]], true),
        ("a row too far after that", [8, 300], &[&[0, 0, 8, 8, 0, 580], &[1, 1, 0, 22]], false),
    ];
    for &(name, size, glyphs, is_valid) in cases {
        let payload = page(&mut StripCoder::new(false), size, glyphs);
        assert_glyphs(&file_of(&fields(GRAY1, size, &payload), &payload), is_valid, name);
    }
}

/// This number of new shapes of the largest size, all in one place.
fn large_shapes(count: usize) -> Vec<&'static [i64]> {
    let mut glyphs: Vec<&[i64]> = vec![&[1, 0, 128, 128, 0, 0]; count];
    glyphs[0] = &[1, 0, 128, 128, 0, 256];
    glyphs
}

#[test]
fn the_area_of_all_shapes() {
    let size = [2048, 2056];
    let payload = page(&mut StripCoder::new(false), size, &large_shapes(513));
    assert_glyphs(&file_of(&fields(GRAY1, size, &payload), &payload), false, "past 2^23");

    // Past 2^22 the next page has forgotten them, so its first shape is the small one.
    let sizes = [[2048, 1032], [16, 16]];
    let coder = &mut StripCoder::new(true);
    let first = page(coder, sizes[0], &large_shapes(257));
    let second = page(coder, sizes[1], &[&[1, 0, 8, 8, 0, 16], &[0, 1, 0, 0]]);
    let chunk = second_page(CONTINUED, &fields(GRAY1, sizes[1], &second));
    assert_glyphs(&file_of_frames(&fields(GRAY1, sizes[0], &first), &chunk, &[&first, &second]), true, "past 2^22");
}

#[test]
fn any_flags_are_pixels() {
    // Most flags are as likely as the model says, and the others rule out colours that no encoder would.
    let mut random = Random(1);
    for (byte, width) in (1..15).filter(|&byte| byte != 11).flat_map(|byte| [(byte, 1), (byte, 12)]) {
        let stored = Type::from_byte(byte).unwrap();
        let mut choose = |p: i64| random.below(5) != 0 && (random.below(65_536) as i64) < p;
        let palette = if stored.is_index { &[[9, 9, 1, 255], [9, 9, 1, 255], [200, 0, 7, 255]][..] } else { &[] };
        let chunk = if stored.is_index { &[0x81, 10, 2, 9, 9, 1, 9, 9, 1, 200, 0, 7][..] } else { &[] };
        let coder = &mut StripCoder::new(true);
        let strip = Strip { stored, palette, width, rows: 0..7, before: None };
        let (first, pixels) = write(coder, &strip, &mut choose);
        let (second, _) = write(coder, &Strip { rows: 2..6, before: Some(&pixels.unwrap()), ..strip }, &mut choose);
        let frames = [vec![2, 0, DELTA, 4, 2], number(2 * second.len())].concat();
        let file = file_of_frames(&[&fields(byte, [width, 7], &first), chunk].concat(), &frames, &[&first, &second]);
        assert!(agreed_validity(&file), "{byte}, {width}");
    }
}

#[test]
fn a_delta_frame_after_an_index_past_the_palette() {
    let palette = &[[9, 9, 1, 255]; 2];
    let before = Some(&[[0; 4]; 8][..]);
    let strip = Strip { stored: Type::from_byte(14).unwrap(), palette, width: 8, rows: 0..1, before };
    let (payload, _) = write(&mut StripCoder::new(true), &strip, |_| true);
    let first = [8, 1, 14, 14, DENSE, 1, 17, 0x81, 7, 1, 9, 9, 1, 9, 9, 1];
    let frames = [vec![2, 0, DELTA, 1, 0], number(2 * payload.len())].concat();
    for (index, is_valid) in [(1, true), (2, false)] {
        assert_eq!(agreed_validity(&file_of_frames(&first, &frames, &[&[index; 8], &payload])), is_valid, "{index}");
    }
}
