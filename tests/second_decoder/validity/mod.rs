//! The two decoders reject the same files.

mod coders;
mod dense;
mod frames;
mod narrowing;

use std::fs;

use rle_studio::{Limits, PixelType, Recipe, RleFile, SequenceEncoder};

use crate::{
    agreement::{golden_files, library_decode},
    common::{Random, sample_bitmap},
    container::{decode, read_header},
    frames::FrameTable,
    reading::Reader,
    sequences::{Edit, animation, pages},
};

fn number(mut value: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn block(bytes: &[u8]) -> Vec<u8> {
    [&number(bytes.len()), bytes].concat()
}

/// A file with the right checksums, from its fields and then its payloads.
fn file_of_parts(parts: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let header = [b"\x89RLS\x01", &block(parts[0].as_ref())[..]].concat();
    let checked = std::iter::once(&header[..]).chain(parts[1..].iter().map(AsRef::as_ref));
    checked.flat_map(|part| [part, &crc32fast::hash(part).to_le_bytes()].concat()).collect()
}

/// A file of one strip.
fn file_of(fields: &[u8], payload: &[u8]) -> Vec<u8> {
    file_of_parts(&[fields, payload])
}

/// The reverse of [`file_of_parts`].
pub fn parts_of(file: &[u8]) -> Vec<Vec<u8>> {
    let mut rest = Reader(file);
    let fields = read_header(&mut rest).unwrap();
    let mut parts = vec![fields.to_vec()];
    let strips = FrameTable::read(fields).unwrap().frames.into_iter().flat_map(|frame| frame.fields.strips);
    for payload in strips.flat_map(|strip| strip.payload) {
        let bytes = rest.bytes(payload.length).unwrap();
        rest.checksum_of(bytes).unwrap();
        parts.push(bytes.to_vec());
    }
    parts
}

/// Whether both decoders accept the file.
fn agreed_validity(file: &[u8]) -> bool {
    match (decode(file), library_decode(file)) {
        (Ok(ours), Ok(theirs)) if ours == theirs => true,
        (Err(_), Err(_)) => false,
        (ours, theirs) => {
            let start = &file[..file.len().min(2000)];
            panic!("{:?}, but the library {:?}, for {start:02x?}", ours.err(), theirs.err())
        }
    }
}

/// Changes a byte of the fields half of the time, and otherwise one of a payload.
fn with_one_byte_changed(file: &[u8], random: &mut Random) -> Vec<u8> {
    let mut parts = parts_of(file);
    let index = if random.below(2) == 0 { 0 } else { 1 + random.below(parts.len() - 1) };
    let part = &mut parts[index];
    let at = random.below(part.len());
    part[at] = [part[at] ^ (1 << random.below(8)), random.below(16) as u8, 0x80, 0xff][random.below(4)];
    file_of_parts(&parts)
}

/// The slower a recipe decodes, the fewer changes are tried.
fn change_count(recipe: Recipe, for_adaptive: usize) -> usize {
    match recipe {
        _ if recipe.method().is_slow() => 2,
        _ if recipe == Recipe::ADAPTIVE => for_adaptive,
        _ => 200,
    }
}

#[test]
fn golden_files_with_one_byte_changed() {
    let mut random = Random(1);
    let mut verdicts = Vec::new();
    for path in golden_files() {
        let original = fs::read(&path).unwrap();
        let parsed = RleFile::parse(&original, Limits::default()).unwrap();
        if parsed.strip_count() > 1 || original.len() > 1500 {
            continue;
        }
        for _ in 0..change_count(parsed.recipe(), 10) {
            verdicts.push(agreed_validity(&with_one_byte_changed(&original, &mut random)));
        }
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn sequences_with_one_byte_changed() {
    let mut random = Random(1);
    let mut verdicts = Vec::new();
    let recipes = Recipe::all();
    for &pixel_type in PixelType::ALL {
        let picture = |width| sample_bitmap(pixel_type, width, 8, width.into());
        let edits = [Edit::Copy, Edit::Nothing, Edit::Paint];
        for sequence in [animation(picture(20), &edits), pages(vec![picture(20), picture(21)])] {
            for recipe in [Recipe::ADAPTIVE, recipes[random.below(recipes.len())]] {
                let changes = change_count(recipe, 20);
                let original = SequenceEncoder::new(&sequence).encode(recipe).unwrap().bytes;
                verdicts.extend((0..changes).map(|_| agreed_validity(&with_one_byte_changed(&original, &mut random))));
            }
        }
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn chunks_that_no_encoder_writes() {
    const GRAY: u8 = 3;
    const INDEX: u8 = 14;
    let cases: &[(&str, u8, &[u8], bool)] = &[
        ("a number longer than it needs to be", GRAY, &[0x02, 2, 0x81, 0], true),
        ("a number of 2^32", GRAY, &[0x02, 5, 0x80, 0x80, 0x80, 0x80, 0x10], false),
        ("chunks out of order", GRAY, &[0x04, 1, 0, 0x02, 1, 1], true),
        ("a duplicate known chunk", GRAY, &[0x02, 1, 1, 0x02, 1, 1], false),
        ("a duplicate unknown chunk, and not Deflate", GRAY, &[0x3f, 0, 0x7f, 1, 0xff], true),
        ("a known id with the wrong bit 7", GRAY, &[0x87, 3, 1, 1, 0], false),
        ("a small chunk in Deflate", GRAY, &[0x42, 6, 1, 1, 0, 0xfe, 0xff, 9], true),
        ("a byte after the end of Deflate", GRAY, &[0x42, 7, 1, 1, 0, 0xfe, 0xff, 9, 0], true),
        ("an empty profile", GRAY, &[0x01, 0], true),
        ("a gamma of 0", GRAY, &[0x02, 1, 0], true),
        ("an intent of 4", GRAY, &[0x04, 1, 4], true),
        ("a unit of 2", GRAY, &[0x05, 3, 1, 1, 2], false),
        ("empty chunks from 06 to 0b", GRAY, &[0x06, 0, 0x07, 0, 0x08, 0, 0x09, 0, 0x0a, 0, 0x0b, 0], true),
        ("EXIF that is no TIFF", GRAY, &[0x06, 1, 7], true),
        ("two chunks of texts", GRAY, &[0x0a, 0, 0x0a, 0], false),
        ("a text without a keyword", GRAY, &[0x0a, 5, 0, 0, 0, 0, 0], true),
        ("a text that is not the UTF-8 it declares", GRAY, &[0x0a, 6, 1, 0, 0, 0, 1, 0xff], true),
        ("a text with an encoding of 2", GRAY, &[0x0a, 5, 2, 0, 0, 0, 0], false),
        ("a keyword that is not UTF-8", GRAY, &[0x0a, 6, 0, 1, 0xff, 0, 0, 0], false),
        ("a language that is not UTF-8", GRAY, &[0x0a, 6, 0, 0, 1, 0xff, 0, 0], false),
        ("a translated keyword that is not UTF-8", GRAY, &[0x0a, 6, 0, 0, 0, 1, 0xff, 0], false),
        ("a truncated text", GRAY, &[0x0a, 5, 0, 0, 0, 0, 1], false),
        ("a PNG chunk whose type is no letters", GRAY, &[0x0b, 5, 0, 1, 2, 3, 0], true),
        ("a PNG chunk without its block", GRAY, &[0x0b, 4, 0, 1, 2, 3], false),
        ("a key of 255", GRAY, &[0x82, 6, 0xff, 1, 0xff, 1, 0xff, 1], true),
        ("a key of 256", GRAY, &[0x82, 6, 0x80, 2, 0x80, 2, 0x80, 2], false),
        ("a key that is not grey", GRAY, &[0x82, 3, 1, 2, 3], false),
        ("an empty colour table", GRAY, &[0x83, 0], false),
        ("a palette for grey", GRAY, &[0x81, 4, 0, 1, 2, 3], false),
        ("no palette for indices", INDEX, &[], false),
        ("more alphas than colours", INDEX, &[0x81, 6, 0, 1, 2, 3, 4, 5], false),
        ("a colour table of indices", INDEX, &[0x81, 4, 0, 1, 2, 3, 0x83, 1, 0], true),
        ("an unused table entry past the palette", INDEX, &[0x81, 4, 0, 1, 2, 3, 0x83, 2, 0, 9], true),
    ];
    for &(name, pixel_type, chunks, is_valid) in cases {
        // One stored pixel.
        let fields = [&[1, 1, pixel_type, pixel_type, 5, 0, 1, 3], chunks].concat();
        assert_eq!(agreed_validity(&file_of(&fields, &[0])), is_valid, "{name}");
    }
}

#[test]
fn the_most_texts_and_png_chunks() {
    for id in [0x0a, 0x0b] {
        for (count, is_valid) in [(65_536, true), (65_537, false)] {
            // Five zeros are an empty text, and also an empty PNG chunk.
            let fields = [&[1, 1, 3, 3, 5, 0, 1, 3, id], &block(&vec![0; 5 * count])[..]].concat();
            assert_eq!(agreed_validity(&file_of(&fields, &[0])), is_valid, "{id}, {count}");
        }
    }
}

#[test]
fn padding_is_not_looked_up_in_the_colour_table() {
    let fields = [1, 1, 3, 3, 5, 0, 1, 3, 0x83, 1, 7];
    assert!(agreed_validity(&file_of(&fields, &[0x7f])));
    assert!(!agreed_validity(&file_of(&fields, &[0x80])));
}

#[test]
fn payloads_that_no_encoder_writes() {
    let cases: &[(&str, &[u8], &[u8], bool)] = &[
        ("packbits that ends in 80", &[8, 0], &[0xff, 7, 0x80], true),
        ("an empty varint packet at the end", &[11, 0], &[0, 1, 0, 0], true),
        ("a new varint symbol with no run", &[11, 0], &[1, 0, 7, 0, 1], true),
        ("unbuffered without its last count", &[9, 0], &[7, 7], false),
        ("unbuffered that starts with 0", &[9, 0], &[0, 1], true),
        ("counts of 0 after the last run", &[10, 0, 8], &[16, 0, 0], true),
        ("a byte of zeros after the last count", &[10, 0, 16], &[0, 16, 0], false),
        ("padding that holds a count of 0", &[10, 0, 3], &[0xfd, 0x00], true),
        ("a marker of 256", &[4, 0, 0x80, 2, 3], &[9, 1, 2], false),
    ];
    for &(name, recipe, payload, is_valid) in cases {
        // Two grey pixels.
        let fields = [&[2, 1, 3, 3], recipe, &[1, 2 * payload.len() as u8]].concat();
        assert_eq!(agreed_validity(&file_of(&fields, payload)), is_valid, "{name}");
    }
}
