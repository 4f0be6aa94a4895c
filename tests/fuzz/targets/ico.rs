#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| -> libfuzzer_sys::Corpus {
    rle_studio_fuzz::read_image(&[b"\0\0\x01\0", b"\0\0\x02\0"], file)
});
