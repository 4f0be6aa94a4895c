//! Files of several frames that no encoder writes.

use super::{agreed_validity, block, file_of_parts, number};

pub const KEY: u8 = 0;
pub const CONTINUED: u8 = 1;
pub const DELTA: u8 = 2;
const SAME_METADATA: u8 = 4;

/// The fields of 1 x 2 grey pixels in `jump`, in one stored strip.
const PAGE: &[u8] = &[1, 2, 3, 3, 5, 0, 2, 5];
const PIXELS: &[u8] = &[7, 8];

pub fn file_of_frames(first: &[u8], chunk: &[u8], payloads: &[&[u8]]) -> Vec<u8> {
    let fields = [first, &[0x84], &block(chunk)].concat();
    file_of_parts(&[&[&fields[..]], payloads].concat())
}

/// The Frames chunk of two pages.
pub fn second_page(kind: u8, fields: &[u8]) -> Vec<u8> {
    [&[2, 0, kind], &block(fields)[..]].concat()
}

#[test]
fn frames_chunks() {
    /// A name, the chunk's data, the further payloads, and whether the file is valid.
    type Case<'a> = (&'a str, &'a [u8], &'a [&'a [u8]], bool);

    let cases: &[Case] = &[
        ("no frames", &[0, 0], &[], false),
        ("one frame", &[1, 0], &[], false),
        ("pages with a delta frame", &[2, 0, DELTA, 0], &[], true),
        ("fewer frames than the count", &[3, 0, DELTA, 0], &[], false),
        ("more frames than the count", &[2, 0, DELTA, 0, DELTA, 0], &[], false),
        ("an unknown kind of sequence", &[2, 2, DELTA, 0], &[], false),
        ("a delta frame with the bit for the same metadata", &[2, 0, DELTA + SAME_METADATA, 0], &[], false),
        ("durations of 0", &[2, 1, 0, 0, 1, 0, 1, DELTA, 0], &[], true),
        ("a denominator of 0", &[2, 1, 0, 1, 1, 1, 0, DELTA, 0], &[], false),
        ("the largest loop count", &[2, 1, 0xff, 0xff, 0xff, 0xff, 0x0f, 1, 1, 1, 1, DELTA, 0], &[], true),
        ("a stored last row", &[2, 0, DELTA, 1, 1, 3], &[&[9]], true),
        ("a coded last row", &[2, 0, DELTA, 1, 1, 4], &[&[0x81, 9]], true),
        ("rows that change nothing", &[2, 0, DELTA, 2, 0, 4], &[&[0x82, 0]], true),
        ("a row below the strip", &[2, 0, DELTA, 1, 2, 3], &[&[9]], false),
        ("more rows than the strip has", &[2, 0, DELTA, 3, 0, 7], &[&[9, 9, 9]], false),
        ("rows that add up to 2^32", &[2, 0, DELTA, 1, 0xff, 0xff, 0xff, 0xff, 0x0f, 3], &[&[9]], false),
        ("a whole stored strip for one row", &[2, 0, DELTA, 1, 0, 5], &[&[9, 9]], false),
        ("a whole coded strip for one row", &[2, 0, DELTA, 1, 0, 4], &[&[0x82, 9]], false),
        ("an empty payload for one row", &[2, 0, DELTA, 1, 0, 0], &[&[]], false),
        ("a checksum for no rows", &[2, 0, DELTA, 0], &[&[]], false),
        ("a missing payload", &[2, 0, DELTA, 1, 1, 3], &[], false),
    ];
    for &(name, chunk, later_payloads, is_valid) in cases {
        let file = file_of_frames(PAGE, chunk, &[&[PIXELS], later_payloads].concat());
        assert_eq!(agreed_validity(&file), is_valid, "{name}");
    }
}

#[test]
fn kinds_of_pictures() {
    let first = [PAGE, &[0x02, 1, 1]].concat();
    for kind in (0..=u8::MAX).filter(|&kind| kind != DELTA) {
        let file = file_of_frames(&first, &second_page(kind, PAGE), &[PIXELS; 2]);
        assert_eq!(agreed_validity(&file), [0, 1, 4, 5].contains(&kind), "{kind}");
    }
}

#[test]
fn chunks_of_a_later_frame() {
    let cases: &[(&str, u8, &[u8], bool)] = &[
        ("a Frames chunk", KEY, &[0x84, 4, 2, 0, DELTA, 0], false),
        ("an unknown required chunk", KEY, &[0xbf, 0], false),
        ("an unknown chunk", KEY, &[0x3f, 0], true),
        ("its own metadata", KEY, &[0x04, 1, 0], true),
        ("metadata that is replaced", SAME_METADATA, &[0x04, 1, 0], true),
        ("invalid metadata that is replaced", SAME_METADATA, &[0x04, 0], false),
        ("a key, which is not metadata", SAME_METADATA, &[0x82, 3, 7, 7, 7], true),
    ];
    let first = [PAGE, &[0x02, 1, 1]].concat();
    for &(name, kind, chunks, is_valid) in cases {
        let file = file_of_frames(&first, &second_page(kind, &[PAGE, chunks].concat()), &[PIXELS; 2]);
        assert_eq!(agreed_validity(&file), is_valid, "{name}");
    }
}

#[test]
fn recipes_of_a_later_frame() {
    let cases: &[(&str, &[u8], bool)] = &[
        ("the same", &[4, 0, 9, 3], true),
        ("the same in a longer number", &[4, 0, 0x89, 0, 3], true),
        ("another variant", &[2, 0, 9], false),
        ("adaptive", &[0], false),
        ("another layout", &[4, 0x10, 9, 3], false),
        ("another filter", &[4, 0x01, 9, 3], false),
        ("another escape", &[4, 0, 8, 3], false),
        ("another threshold", &[4, 0, 9, 4], false),
    ];
    let page = |recipe: &[u8]| [&[1, 2, 3, 3], recipe, &[2, 5]].concat();
    for &(name, recipe, is_valid) in cases {
        let file = file_of_frames(&page(&[4, 0, 9, 3]), &second_page(KEY, &page(recipe)), &[PIXELS; 2]);
        assert_eq!(agreed_validity(&file), is_valid, "{name}");
    }
}

#[test]
fn only_pages_differ_in_size() {
    let cases: &[(&str, &[u8], &[u8], bool)] = &[
        ("another type", &[1, 2, 0, 0, 5, 0, 2, 5], PIXELS, true),
        ("another width", &[2, 2, 0, 0, 5, 0, 2, 5], PIXELS, false),
        ("another height", &[1, 1, 3, 3, 5, 0, 1, 3], &[7], false),
    ];
    for &(name, fields, payload, suits_an_animation) in cases {
        let animation = [&[2, 1, 0, 1, 1, 1, 1, KEY], &block(fields)[..]].concat();
        assert_eq!(
            agreed_validity(&file_of_frames(PAGE, &animation, &[PIXELS, payload])),
            suits_an_animation,
            "{name}"
        );
        assert!(agreed_validity(&file_of_frames(PAGE, &second_page(KEY, fields), &[PIXELS, payload])), "{name}");
    }
}

#[test]
fn indices_of_a_delta_frame_need_entries() {
    let with_palette = [1, 1, 14, 14, 5, 0, 1, 3, 0x81, 10, 2, 1, 1, 1, 2, 2, 2, 3, 3, 3];
    let with_table = [1, 1, 3, 3, 5, 0, 1, 3, 0x83, 3, 1, 2, 3];
    for first in [&with_palette[..], &with_table] {
        // It is the XOR with the old index, 1, that counts.
        for (change, is_valid) in [(3, true), (2, false)] {
            let file = file_of_frames(first, &[2, 0, DELTA, 1, 0, 4], &[&[1], &[0x81, change]]);
            assert_eq!(agreed_validity(&file), is_valid, "{first:?}, {change}");
        }
    }
}

/// A column of one-row strips, and delta frames that change nothing.
fn unchanging_file(strip_count: usize, frame_count: usize) -> Vec<u8> {
    let first = [&[1], &number(strip_count)[..], &[3, 3, 5, 0], &[1, 3].repeat(strip_count)].concat();
    let delta = [vec![DELTA], vec![0; strip_count]].concat();
    let chunk = [number(frame_count), vec![0], delta.repeat(frame_count - 1)].concat();
    file_of_frames(&first, &chunk, &vec![&[7][..]; strip_count])
}

#[test]
fn the_most_frames_and_strips() {
    assert!(agreed_validity(&unchanging_file(1, 65_536)));
    assert!(!agreed_validity(&unchanging_file(1, 65_537)));
    assert!(agreed_validity(&unchanging_file(4096, 1024)));
    assert!(!agreed_validity(&unchanging_file(4096, 1025)));
}
