use std::{
    io::{Read, Write},
    process::{Command, Stdio},
};

use rle_studio::variant::Variant;

use crate::sandbox::{RLE, Sandbox};

fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

#[test]
fn the_vectors_are_exact_in_both_directions() {
    let usual = || b"AAAAABCDCDBBBB".to_vec();
    let vectors = [
        ("pairs", usual(), "05 41 01 42 01 43 01 44 01 43 01 44 04 42"),
        ("escape --escape 35", usual(), "23 05 41 42 43 44 43 44 23 04 42"),
        ("escape --escape 35", b"A#AA###AAA".to_vec(), "41 23 01 23 41 41 23 03 23 41 41 41"),
        ("escape --escape 35", vec![b'A'; 500], "23 ff 41 23 f5 41"),
        ("escape-biased --escape 35", b"AAAAABCDCDBBBB#".to_vec(), "23 01 41 42 43 44 43 44 23 00 42 23 00 23"),
        ("escape-biased --escape 35", vec![b'A'; 259], "23 ff 41"),
        ("escape-biased --escape 0x23", vec![b'#'; 256], "23 ff 23"),
        ("marker", b"AAB10CCC2222WWWWWWWW3".to_vec(), "41 41 42 31 30 43 43 43 ff 04 32 ff 08 57 33"),
        (
            "marker --escape 36",
            b"IIINNNNNFOORRRrMMMMMMMAAAAAAATTTTTTTTIQUUUUEEEE".to_vec(),
            "49 49 49 24 05 4e 46 4f 4f 52 52 52 72 24 07 4d 24 07 41 24 08 54 49 51 24 04 55 24 04 45",
        ),
        ("marker --threshold 5", b"2222WWWWW".to_vec(), "32 32 32 32 ff 05 57"),
        ("jump", usual(), "85 41 05 42 43 44 43 44 84 42"),
        ("jump", vec![b'A'; 500], "ff 41 ff 41 ff 41 f7 41"),
        ("jump-split", usual(), "05 41 50 42 43 44 43 44 04 42"),
        ("signed", usual(), "05 41 fb 42 43 44 43 44 04 42"),
        ("signed", b"AAABCCC".to_vec(), "03 41 01 42 03 43"),
        (
            "packbits",
            hex("aa aa aa 80 00 2a aa aa aa aa 80 00 2a 22 aa aa aa aa aa aa aa aa aa aa"),
            "fe aa 02 80 00 2a fd aa 03 80 00 2a 22 f7 aa",
        ),
        ("unbuffered", usual(), "41 41 03 42 43 44 43 44 42 42 02"),
        ("unbuffered", vec![b'A'; 500], "41 41 ff 41 f2"),
        ("bit-runs --count-bits 4", hex("00 01 fc 07 ff"), "f7 7b"),
        ("bit-runs", hex("00 01 fc 07 ff"), "0f 07 07 0b"),
        ("bit-runs", vec![0xff; 40], "00 ff 00 41"),
        ("keep", usual(), "01 41 26 42 43 44 43 44 42 18"),
        ("keep --row-length 4", b"ABCDABCDABCx".to_vec(), "04 41 42 43 44 b9 78"),
    ];
    let sandbox = Sandbox::new();
    for (variant, plain, encoded) in vectors {
        let run = |direction: &str, input| sandbox.feed(&format!("bytes {direction} --variant {variant}"), input).ok();
        assert_eq!(run("encode", plain.clone()).bytes, hex(encoded), "{variant}");
        assert_eq!(run("decode", hex(encoded)).bytes, plain, "{variant}");
    }
}

#[test]
fn the_textbook_flag_makes_a_run_of_every_pair() {
    let sandbox = Sandbox::new();
    for (variant, textbook, usual) in [
        ("signed", "fe 41 42 02 43 fe 44 45", "fa 41 42 43 43 44 45"),
        ("jump", "02 41 42 82 43 02 44 45", "06 41 42 43 43 44 45"),
        ("jump-split", "4d 41 42 02 43 4d 44 45", "51 41 42 43 43 44 45"),
    ] {
        let run = |words: &str, input| sandbox.feed(&format!("bytes {words} --variant {variant}"), input).ok().bytes;
        assert_eq!(run("encode --textbook", b"ABCCDE".to_vec()), hex(textbook), "{variant}");
        assert_eq!(run("encode", b"ABCCDE".to_vec()), hex(usual), "{variant}");
        assert_eq!(run("decode", hex(textbook)), b"ABCCDE", "{variant}");
        assert_eq!(run("decode --textbook", hex(usual)), b"ABCCDE", "{variant}");
    }
}

#[test]
fn the_other_variants_accept_the_textbook_flag_and_write_the_same() {
    let sandbox = Sandbox::new();
    for variant in Variant::ALL.iter().filter(|variant| !variant.has_textbook_rule()) {
        let encode =
            |flag: &str| sandbox.feed(&format!("bytes encode --variant {variant}{flag}"), *b"ABCCDE").ok().bytes;
        assert_eq!(encode(" --textbook"), encode(""), "{variant}");
    }
}

#[test]
fn a_bad_stream_is_an_error_that_names_the_offset() {
    let sandbox = Sandbox::new();
    let printed = sandbox.feed("bytes decode --variant pairs", *b"\x01A\0B").fails("count at offset 2");
    assert!(printed.bytes.is_empty());
    sandbox.feed("bytes decode --variant jump", *b"\x82A\x05BC").fails("inside the packet at offset 2");
    sandbox.feed("bytes decode --variant unbuffered", *b"ABB").fails("standard input: the stream is cut short");
}

#[test]
fn only_unbuffered_goes_past_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.feed("bytes encode --variant pairs --max-bytes 100", [7; 100]).ok();
    sandbox.feed("bytes encode --variant pairs --max-bytes 100", [7; 101]).fails("the limit is 100; raise it");
    sandbox.feed("bytes decode --variant pairs --max-bytes 100", [101, 7]).fails("the limit is 100");
    assert_eq!(sandbox.feed("bytes encode --variant unbuffered --max-bytes 1", [7; 101]).ok().bytes, [7, 7, 99]);
    assert_eq!(sandbox.feed("bytes decode --variant unbuffered --max-bytes 1", [7, 7, 99]).ok().bytes, [7; 101]);
}

#[test]
fn unbuffered_answers_before_its_input_ends() {
    for (direction, input, answer) in [("encode", &b"AAAB"[..], &b"AA\x01B"[..]), ("decode", b"AA\x01B", b"AAAB")] {
        let mut command = Command::new(RLE);
        command.args(["bytes", direction, "--variant", "unbuffered"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        let mut output = [0; 4];
        child.stdout.as_mut().unwrap().read_exact(&mut output).unwrap();
        assert_eq!(output, answer);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_row_length_is_for_keep_alone_and_is_not_zero() {
    let sandbox = Sandbox::new();
    sandbox.feed("bytes encode --variant jump --row-length 4", b"A".to_vec()).misused("takes no --row-length");
    sandbox.feed("bytes encode --variant keep --row-length 0", b"A".to_vec()).misused("--row-length");
}
