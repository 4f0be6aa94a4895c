//! A whole `.rle` file, with its checksums made right.

#![no_main]

use rle_studio::RleFile;
use rle_studio_fuzz::{container, limits};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let mut file = file.to_vec();
    container::repair_checksums(&mut file);
    if let Ok(file) = RleFile::parse(&file, limits()) {
        container::decode(&file);
    }
});
