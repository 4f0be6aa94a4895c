//! Files put together byte by byte, with valid checksums.

use proptest::{collection::vec, prelude::*, sample::select};
use rle_studio::{
    Bitmap, Error, Filter, Layout, Method, PixelType, Recipe, WholeImage,
    variant::{StreamError, Variant},
};

use crate::{decode, decode_frames, encode, hex, seeded};

/// The header of 8 x 2 grey pixels in `jump`, with one strip of 4 bytes.
const HEADER: &str = "08 02 03 03 05 00 02 08";
const STRIP: &str = "8a 10 86 f0";

fn file(version: u8, header: &[u8], strip: &[u8]) -> Vec<u8> {
    let checked = |bytes: &[u8]| [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat();
    [checked(&[b"\x89RLS", &[version, header.len() as u8][..], header].concat()), checked(strip)].concat()
}

fn error_of(header: &str, strip: &str) -> Error {
    decode(&file(1, &hex(header), &hex(strip))).unwrap_err()
}

#[test]
fn the_example_of_the_specification_is_what_we_write() {
    let pixels = [[0x10; 8], [0x80, 0x80, 0xf0, 0xf0, 0xf0, 0xf0, 0xf0, 0xf0]].concat();
    let bitmap = Bitmap::new(8, 2, PixelType::Gray8, pixels).unwrap();
    let written = encode(&bitmap, Recipe::classic(Variant::JUMP, Layout::Scanlines, Filter::None).unwrap());
    let example =
        include_str!("../../docs/spec/format.md").split("```hex").nth(1).unwrap().split("```").next().unwrap();
    let listed: Vec<_> = example.lines().flat_map(|line| hex(line.split("  ").next().unwrap())).collect();
    assert_eq!(written, listed, "{written:02x?}");
}

#[test]
fn what_a_later_release_wrote_is_not_called_damage() {
    assert!(matches!(decode(&file(2, &hex(HEADER), &hex(STRIP))), Err(Error::NewerVersion(2))));
    let cases = [
        ("08 02 03 03 63 00 02 08", "variant"),
        ("08 02 03 03 05 70 02 08", "layout"),
        ("08 02 03 03 05 07 02 08", "filter"),
        ("08 02 40 40 05 00 02 08", "pixel type"),
        ("08 02 03 03 05 00 02 08 9f 00", "required chunk"),
    ];
    for (header, expected) in cases {
        let error = error_of(header, STRIP);
        assert!(matches!(error, Error::UnknownFeature { feature, .. } if feature == expected), "{error}");
    }
}

#[test]
fn an_unknown_optional_chunk_is_skipped() {
    let plain = decode(&file(1, &hex(HEADER), &hex(STRIP))).unwrap();
    assert_eq!(decode(&file(1, &hex(&format!("{HEADER} 1f 02 aa bb")), &hex(STRIP))).unwrap(), plain);
}

#[test]
fn a_header_that_makes_no_sense_is_refused() {
    let headers = [
        "00 02 03 03 05 00 02 08",
        "08 02 03 07 05 00 02 08",
        "08 02 03 03 05 03 02 08",
        "08 02 03 03 05 00 03 08",
        "08 02 03 03 05 00 00 08",
        "08 02 03 03 06 00 01 02 08",
        "08 02 0e 0e 05 00 02 08",
        "08 02 03 03 05 00 02 08 04 01 00 04 01 00",
        "01 81 80 04 03 03 00 81 80 04 08",
    ];
    for header in headers {
        assert!(matches!(error_of(header, STRIP), Error::Malformed { .. }), "{header}");
    }
    assert!(matches!(error_of("80 80 40 80 80 40 09 09 00", STRIP), Error::Limit { .. }));
}

#[test]
fn a_strip_of_the_wrong_length_is_never_padded_or_cut() {
    for strip in ["8a 10 85 f0", "8a 10 87 f0"] {
        assert!(matches!(error_of(HEADER, strip), Error::DamagedRows { cut_short: false, .. }));
    }
}

#[test]
fn a_decode_error_keeps_its_cause() {
    let error = rle_studio::decode(&file(1, &hex(HEADER), &hex("8a 10 85 f0"))).unwrap_err();
    let Error::UndecodableRows { rows, cause } = &error else { panic!("{error}") };
    assert_eq!(rows.as_slice(), std::slice::from_ref(&(0..2)));
    assert!(matches!(**cause, Error::Stream(StreamError::TooShort { expected: 16, found: 15 })), "{cause}");
    assert!(error.to_string().ends_with(&cause.to_string()), "{error}");
}

#[test]
fn a_table_of_frames_that_makes_no_sense_is_refused() {
    let with_table = |table: &str| format!("{HEADER} 84 {:02x} {table}", hex(table).len());
    let still_pair = decode_frames(&file(1, &hex(&with_table("02 00 02 00")), &hex(STRIP))).unwrap();
    assert_eq!(still_pair.frames()[0], still_pair.frames()[1]);
    let tables =
        ["01 00", "02 00", "02 00 02 00 00", "02 00 02 03 00 02", "02 00 02 01 02 02", "02 01 00 01 00 01 01 02 00"];
    for table in tables {
        assert!(matches!(error_of(&with_table(table), STRIP), Error::Malformed { .. }), "{table}");
    }
    for table in ["02 02 02 00", "02 00 03 00"] {
        assert!(matches!(error_of(&with_table(table), STRIP), Error::UnknownFeature { .. }), "{table}");
    }
    assert!(matches!(error_of(&with_table("81 80 04 00"), STRIP), Error::Limit { .. }));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_whole_image_payload_ends_in_an_image_or_lost_rows(
        method in select(WholeImage::ALL),
        pixel_type in select(&PixelType::ALL[..11]),
        (width, height) in (1..128_u8, 1..40_u8),
        payload in vec(prop_oneof![any::<u8>(), Just(0), Just(255)], 0..64),
    ) {
        let id = Method::WholeImage(method).id();
        let header = [width, height, pixel_type as u8, pixel_type as u8, id, height, 2 * payload.len() as u8];
        match decode(&file(1, &header, &payload)) {
            Ok(bitmap) => prop_assert_eq!(bitmap.pixel_count(), u64::from(width) * u64::from(height)),
            Err(error) => prop_assert!(matches!(error, Error::DamagedRows { .. }), "{error}"),
        }
    }
}
