//! No damage goes unnoticed.

use rle_studio::{Error, FrameSource, Limits, Method, PixelType, RleFile, variant::Variant};

use crate::{
    common::{sample_animation, sample_bitmap},
    decode, decode_frames, each_kind_of_method, encode, encode_frames,
    frames::mixed_pages,
    images::{display_metadata, full_metadata},
    parse,
};

/// The version follows the four bytes of the magic.
const VERSION_AT: usize = 4;

/// Two small stills of each method, one with chunks and one without, and some files of several frames.
fn small_files() -> impl Iterator<Item = Vec<u8>> {
    let stills = Method::all().flat_map(|method| {
        let indexed = sample_bitmap(PixelType::Indexed2, 90, 6, 1).with_metadata(display_metadata());
        [encode(&indexed, method), encode(&sample_bitmap(PixelType::Rgb8, 20, 9, 2), method)]
    });
    let animation = sample_animation(PixelType::Gray8, 9, 4, 5);
    let described = sample_bitmap(PixelType::Gray8, 2, 2, 1).with_metadata(full_metadata());
    stills
        .chain(each_kind_of_method().map(move |method| encode_frames(&animation, method)))
        .chain([encode_frames(&mixed_pages(3), Variant::JUMP), encode(&described, Variant::JUMP)])
}

#[test]
fn every_flipped_bit_is_caught() {
    for mut file in small_files() {
        assert!(decode_frames(&file).is_ok());
        let payload_bytes: u64 = parse(&file).unwrap().frame_bytes().iter().sum();
        let header_len = file.len() - payload_bytes as usize;
        for bit in 0..file.len() * 8 {
            file[bit / 8] ^= 1 << (bit % 8);
            let error = match decode_frames(&file).unwrap_err() {
                Error::InFrame { cause, .. } => *cause,
                error => error,
            };
            let is_expected = match bit / 8 {
                ..VERSION_AT => matches!(error, Error::NotRle),
                VERSION_AT => matches!(error, Error::NewerVersion(_) | Error::Malformed { .. }),
                // A wrong length of the fields may reach past the end of the file.
                at if at < header_len => matches!(error, Error::Malformed { .. } | Error::Truncated { .. }),
                _ => matches!(error, Error::DamagedRows { cut_short: false, .. }),
            };
            assert!(is_expected, "bit {bit}, with a header of {header_len} bytes: {error:?}");
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn every_truncation_is_called_one_and_nothing_may_follow() {
    for file in small_files() {
        for len in 1..file.len() {
            let error = decode_frames(&file[..len]).unwrap_err();
            assert!(error.to_string().contains("cut short"), "{len} of {} bytes: {error}", file.len());
        }
        assert!(matches!(decode_frames(&[&file[..], &[0]].concat()), Err(Error::Malformed { .. })));
    }
    assert!(matches!(decode_frames(&[]), Err(Error::NotRle)));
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

#[test]
fn the_damaged_frame_is_named_and_those_before_it_still_open() {
    let animation = sample_animation(PixelType::Gray8, 40, 20, 3);
    let mut file = encode_frames(&animation, Variant::JUMP);
    *file.last_mut().unwrap() ^= 1;
    assert_eq!(parse(&file).unwrap().frame(1).unwrap(), animation.frames()[1]);
    let message = decode_frames(&file).unwrap_err().to_string();
    assert_eq!(message, "frame 3: the .rle file is damaged: rows 0 to 19 are lost");
}
