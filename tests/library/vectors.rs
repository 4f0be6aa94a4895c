//! Exact bytes, and exact errors.

use rle_studio::{
    Error, Limits,
    variant::{PacketKind, Parameter::*, StreamError, Variant},
};

use crate::hex;

const TEXT: &[u8] = b"AAAAABCDCDBBBB";

#[track_caller]
fn assert_pair(variant: Variant, data: &[u8], encoded: &str) {
    assert_eq!(variant.coder().encode(data).unwrap(), hex(encoded), "{variant}");
    assert_eq!(variant.coder().decode(&hex(encoded), Limits::default()).unwrap(), data, "{variant}");
}

#[track_caller]
fn assert_fails(variant: Variant, encoded: &str, expected: StreamError) {
    let result = variant.coder().decode(&hex(encoded), Limits::default());
    assert!(matches!(result, Err(Error::Stream(error)) if error == expected), "{variant}: {result:?}");
}

#[test]
fn pairs() {
    assert_pair(Variant::PAIRS, TEXT, "05 41 01 42 01 43 01 44 01 43 01 44 04 42");
    assert_pair(Variant::PAIRS, &[b'A'; 256], "ff 41 01 41");
}

#[test]
fn escape() {
    let variant = Variant::ESCAPE.with(Escape, 35).unwrap();
    assert_pair(variant, TEXT, "23 05 41 42 43 44 43 44 23 04 42");
    assert_pair(variant, b"A#AA###AAA", "41 23 01 23 41 41 23 03 23 41 41 41");
    assert_pair(variant, &[b'A'; 500], "23 ff 41 23 f5 41");
    assert_pair(Variant::ESCAPE, b"\xffAAAA", "ff 01 ff ff 04 41");
}

#[test]
fn escape_biased() {
    let variant = Variant::ESCAPE_BIASED.with(Escape, 35).unwrap();
    assert_pair(variant, b"AAAAABCDCDBBBB#", "23 01 41 42 43 44 43 44 23 00 42 23 00 23");
    assert_pair(variant, &[b'A'; 259], "23 ff 41");
    assert_pair(variant, &[b'#'; 256], "23 ff 23");
}

#[test]
fn marker() {
    assert_pair(Variant::MARKER, b"AAB10CCC2222WWWWWWWW3", "41 41 42 31 30 43 43 43 ff 04 32 ff 08 57 33");
    assert_pair(
        Variant::MARKER.with(Escape, 36).unwrap(),
        b"IIINNNNNFOORRRrMMMMMMMAAAAAAATTTTTTTTIQUUUUEEEE",
        "49 49 49 24 05 4e 46 4f 4f 52 52 52 72 24 07 4d 24 07 41 24 08 54 49 51 24 04 55 24 04 45",
    );
    assert_pair(Variant::MARKER.with(Threshold, 5).unwrap(), b"2222WWWWW", "32 32 32 32 ff 05 57");
}

#[test]
fn control_bytes() {
    assert_pair(Variant::JUMP, TEXT, "85 41 05 42 43 44 43 44 84 42");
    assert_pair(Variant::JUMP, &[b'A'; 500], "ff 41 ff 41 ff 41 f7 41");
    assert_pair(Variant::JUMP_SPLIT, TEXT, "05 41 50 42 43 44 43 44 04 42");
    assert_pair(Variant::SIGNED, TEXT, "05 41 fb 42 43 44 43 44 04 42");
    assert_pair(Variant::SIGNED, b"AAABCCC", "03 41 01 42 03 43");
    assert_pair(
        Variant::PACKBITS,
        &hex("aa aa aa 80 00 2a aa aa aa aa 80 00 2a 22 aa aa aa aa aa aa aa aa aa aa"),
        "fe aa 02 80 00 2a fd aa 03 80 00 2a 22 f7 aa",
    );
}

#[test]
fn packets_that_we_never_write_are_read() {
    for (variant, encoded) in
        [(Variant::JUMP, "81 41"), (Variant::JUMP_SPLIT, "01 41"), (Variant::PACKBITS, "80 00 41 80")]
    {
        assert_eq!(variant.coder().decode(&hex(encoded), Limits::default()).unwrap(), b"A", "{variant}");
    }
}

#[test]
fn unbuffered() {
    assert_pair(Variant::UNBUFFERED, TEXT, "41 41 03 42 43 44 43 44 42 42 02");
    assert_pair(Variant::UNBUFFERED, &[b'A'; 500], "41 41 ff 41 f2");
}

#[test]
fn bit_runs() {
    assert_pair(Variant::BIT_RUNS.with(CountBits, 4).unwrap(), &hex("00 01 fc 07 ff"), "f7 7b");
    assert_pair(Variant::BIT_RUNS, &hex("00 01 fc 07 ff"), "0f 07 07 0b");
    assert_pair(Variant::BIT_RUNS, &[0xff; 40], "00 ff 00 41");
}

#[test]
fn varint() {
    assert_pair(Variant::VARINT, TEXT, "8b 02 41 42 43 44 43 44 01 02 42");
    assert_pair(Variant::VARINT, b"AAAABAAAA", "03 02 41 42 00 02");
    assert_pair(Variant::VARINT, &[0; 1000], "80 ff e9 03");
}

#[test]
fn keep() {
    assert_pair(Variant::KEEP, TEXT, "01 41 26 42 43 44 43 44 42 18");
    assert_pair(Variant::KEEP, &[b'A'; 15], "01 41 70");
    assert_pair(Variant::KEEP, &[b'A'; 143], "01 41 78 7f");
    assert_pair(Variant::KEEP, &[b'A'; 1000], "01 41 78 d8 07");
    for (len, counts) in [(6, "06"), (7, "07 00"), (261, "07 fe"), (400, "07 ff 8a")] {
        let literal: Vec<_> = (0..len).map(|at| at as u8).collect();
        assert_eq!(Variant::KEEP.coder().encode(&literal).unwrap(), [hex(counts), literal].concat());
    }
    assert_fails(Variant::KEEP, "00 08", StreamError::NothingToCopy { offset: 1 });
    assert_fails(Variant::KEEP, "01 41 78 80 80 80 80 80 80 80 80 00", StreamError::BadCount { offset: 3 });
    for cut in ["01 41 78", "01 41 78 80", "01 41 07", "01 41 07 ff", "01 41 0a 42"] {
        assert_fails(Variant::KEEP, cut, StreamError::Truncated { offset: 2 });
    }
}

#[test]
fn keep_with_rows() {
    let coder = Variant::KEEP.coder().with_row_len(8).unwrap();
    let rows = b"AAAAABCDAAAAABCDAAxAABCD";
    let encoded = hex("01 41 23 42 43 44 d1 78 a8");
    assert_eq!(coder.encode(rows).unwrap(), encoded);
    assert_eq!(coder.decode(&encoded, Limits::default()).unwrap(), rows);
    let packets = coder.packets(&encoded).unwrap();
    let found: Vec<_> = packets.iter().map(|it| (it.count, coder.is_kept(&encoded, it))).collect();
    assert_eq!(found, [(1, false), (4, false), (3, false), (10, true), (1, false), (5, true)]);

    let in_first_row = coder.decode(&hex("01 41 30 88"), Limits::default());
    assert!(matches!(in_first_row, Err(Error::Stream(StreamError::NothingToCopy { offset: 3 }))));
}

#[test]
fn counts_with_no_meaning_name_their_offset() {
    let cases = [
        (Variant::PAIRS, "01 41 00 42", 2),
        (Variant::ESCAPE, "41 ff 00 42", 2),
        (Variant::MARKER, "ff 00 42", 1),
        (Variant::JUMP, "82 41 00", 2),
        (Variant::JUMP, "80 41", 0),
        (Variant::JUMP_SPLIT, "00 41", 0),
        (Variant::SIGNED, "02 41 00 41", 2),
        (Variant::SIGNED, "ff 41", 0),
    ];
    for (variant, encoded, offset) in cases {
        assert_fails(variant, encoded, StreamError::BadCount { offset });
    }
}

#[test]
fn a_stream_that_ends_inside_a_packet_names_it() {
    let cases = [
        (Variant::PAIRS, "01 41 02", 2),
        (Variant::ESCAPE, "41 ff 04", 1),
        (Variant::ESCAPE_BIASED, "ff", 0),
        (Variant::JUMP, "82 41 03 41 42", 2),
        (Variant::PACKBITS, "fe", 0),
        (Variant::UNBUFFERED, "42 41 41", 1),
        (Variant::BIT_RUNS.with(CountBits, 16).unwrap(), "00 08 00", 2),
        (Variant::VARINT, "00 02 80 ff 80", 2),
    ];
    for (variant, encoded, offset) in cases {
        assert_fails(variant, encoded, StreamError::Truncated { offset });
    }
    assert_fails(Variant::BIT_RUNS, "03 04", StreamError::PartialByte { offset: 2 });
}

#[test]
fn packets_say_where_they_lie() {
    let coder = Variant::JUMP.coder();
    let packets = coder.packets(&coder.encode(TEXT).unwrap()).unwrap();
    let found: Vec<_> = packets.iter().map(|it| (it.kind, it.count, it.encoded_bytes(), it.decoded_bytes())).collect();
    let run = PacketKind::Run;
    let literal = PacketKind::Literal;
    assert_eq!(found, [(run, 5, 0..2, 0..5), (literal, 5, 2..8, 5..10), (run, 4, 8..10, 10..14)]);
}
