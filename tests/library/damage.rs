//! No damage goes unnoticed.

use rle_studio::{Choice, Error, Limits, PixelType, Recipe, RleFile, variant::Variant};

use crate::{common::sample_bitmap, decode, encode, images::full_metadata};

/// Two small files of each variant: one with chunks, and one without.
fn small_files() -> impl Iterator<Item = Vec<u8>> {
    let choices = Variant::ALL.iter().map(|&variant| Choice::from(variant)).chain([Recipe::ADAPTIVE.into()]);
    choices.flat_map(|choice| {
        let indexed = sample_bitmap(PixelType::Indexed2, 90, 6, 1).with_metadata(full_metadata());
        [encode(&indexed, choice), encode(&sample_bitmap(PixelType::Rgb8, 20, 9, 2), choice)]
    })
}

#[test]
fn every_flipped_bit_is_caught() {
    for mut file in small_files() {
        assert!(decode(&file).is_ok());
        for bit in 0..file.len() * 8 {
            file[bit / 8] ^= 1 << (bit % 8);
            assert!(decode(&file).is_err(), "bit {bit}");
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn every_truncation_is_called_one_and_nothing_may_follow() {
    for file in small_files() {
        for len in 1..file.len() {
            let error = decode(&file[..len]).unwrap_err();
            assert!(error.to_string().contains("cut short"), "{len} of {} bytes: {error}", file.len());
        }
        assert!(matches!(decode(&[&file[..], &[0]].concat()), Err(Error::Malformed { .. })));
    }
    assert!(matches!(decode(&[]), Err(Error::NotRle)));
}

#[test]
fn the_damaged_rows_are_named() {
    let mut file = encode(&sample_bitmap(PixelType::Gray8, 1024, 1536, 1), Variant::JUMP);
    assert_eq!(RleFile::parse(&file, Limits::default()).unwrap().strip_count(), 3);
    let middle = file.len() / 2;
    file[middle] ^= 1;
    assert_eq!(decode(&file).unwrap_err().to_string(), "the .rle file is damaged: rows 512 to 1023 are lost");
    assert_eq!(
        decode(&file[..middle]).unwrap_err().to_string(),
        "the .rle file is cut short: rows 512 to 1535 are lost"
    );
}
