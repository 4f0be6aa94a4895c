#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| -> libfuzzer_sys::Corpus {
    rle_studio_fuzz::read_image(&[b"#?R", b"\x76\x2f\x31\x01", b"DDS ", b"farbfeld"], file)
});
