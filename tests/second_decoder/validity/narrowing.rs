//! Levels and differences that no encoder writes.

use super::{agreed_validity, block, file_of, number};
use crate::container::decode;

const GRAY4: u8 = 2;
const GRAY8: u8 = 3;
const GRAY16: u8 = 4;
const GRAY_ALPHA8: u8 = 5;
const INDEX8: u8 = 14;

/// Two stored pixels in a row.
fn file(pixel_type: u8, chunks: &[u8], stored: &[u8]) -> Vec<u8> {
    file_of(&[&[2, 1, pixel_type, pixel_type, 5, 0, 1, 2 * stored.len() as u8 + 1], chunks].concat(), stored)
}

#[test]
fn levels_and_differences() {
    /// A name, the pixel type, the chunks, the stored row, and the first sample of each pixel if the file is valid.
    type Case<'a> = (&'a str, u8, &'a [u8], &'a [u8], Option<[u16; 2]>);

    let cases: &[Case] = &[
        ("two levels", GRAY8, &[0x85, 3, 1, 5, 3], &[1, 0], Some([9, 5])),
        ("a number past the levels", GRAY8, &[0x85, 3, 1, 5, 3], &[2, 0], None),
        ("a level of 255", GRAY8, &[0x85, 4, 1, 0, 0xfe, 1], &[0, 1], Some([0, 255])),
        ("a level of 256", GRAY8, &[0x85, 4, 1, 0, 0xff, 1], &[0, 0], None),
        ("a level of 65,535", GRAY16, &[0x85, 5, 1, 0, 0xfe, 0xff, 3], &[0, 1], Some([0, 65_535])),
        ("a level of 65,536", GRAY16, &[0x85, 5, 1, 0, 0xff, 0xff, 3], &[0, 0], None),
        ("few levels in wide samples", GRAY16, &[0x85, 2, 0, 7], &[0; 4], None),
        ("no levels", GRAY8, &[0x85, 0], &[0, 0], None),
        ("fewer levels than the count", GRAY8, &[0x85, 2, 1, 5], &[0, 0], None),
        ("more levels than the count", GRAY8, &[0x85, 3, 0, 5, 3], &[0, 0], None),
        ("levels for each channel", GRAY_ALPHA8, &[0x85, 4, 0, 5, 0, 6], &[0; 4], Some([5, 5])),
        ("levels for one of two channels", GRAY_ALPHA8, &[0x85, 2, 0, 5], &[0; 4], None),
        ("levels twice", GRAY8, &[0x85, 2, 0, 5, 0x85, 2, 0, 5], &[0, 0], None),
        ("levels of 4 bits", GRAY4, &[0x85, 2, 0, 5], &[0, 0], None),
        ("levels of indices", INDEX8, &[0x81, 4, 0, 1, 2, 3, 0x85, 2, 0, 0], &[0, 0], None),
        ("levels with a table", GRAY8, &[0x83, 3, 0, 1, 2, 0x85, 2, 0, 0], &[0, 0], None),
        ("differences that wrap", GRAY8, &[0x86, 0], &[0x7f, 0x83], Some([255, 2])),
        ("differences of 16 bits", GRAY16, &[0x86, 0], &[0x80, 0xff, 0x80, 2], Some([255, 257])),
        ("differences of numbers", GRAY16, &[0x86, 0, 0x85, 3, 1, 5, 3], &[0x81, 0x7f], Some([9, 5])),
        ("differences that leave the levels", GRAY16, &[0x86, 0, 0x85, 3, 1, 5, 3], &[0x81, 0x81], None),
        ("differences with data", GRAY8, &[0x86, 1, 0], &[0, 0], None),
        ("differences of 4 bits", GRAY4, &[0x86, 0], &[0], None),
        ("differences of indices", INDEX8, &[0x81, 4, 0, 1, 2, 3, 0x86, 0], &[0x80, 0x80], None),
        ("differences with a table", GRAY8, &[0x83, 3, 0, 1, 2, 0x86, 0], &[0, 0], None),
    ];
    for &(name, pixel_type, chunks, stored, expected) in cases {
        let file = file(pixel_type, chunks, stored);
        assert_eq!(agreed_validity(&file), expected.is_some(), "{name}");
        assert_eq!(decode(&file).ok().map(|it| [0, 1].map(|x| it.images[0].pixels[x][0])), expected, "{name}");
    }
}

#[test]
fn more_than_256_levels_take_wide_samples() {
    for (count, stored, is_valid) in [(256, &[0, 255][..], true), (257, &[0, 255], false), (257, &[0, 0, 1, 0], true)] {
        let chunk = [vec![0x85], block(&[number(count - 1), vec![1; count]].concat())].concat();
        assert_eq!(agreed_validity(&file(GRAY16, &chunk, stored)), is_valid, "{count}");
    }
}
