#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| -> libfuzzer_sys::Corpus { rle_studio_fuzz::read_image(&[b"\x19"], file) });
