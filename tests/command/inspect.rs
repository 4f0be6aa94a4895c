//! `info` and `verify`.

use crate::sandbox::*;

#[test]
fn info_describes_our_files_and_others() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png --variant packbits --layout scanlines --filter none").ok();
    let printed = sandbox.run("info a.rle").ok();
    assert!(["RLE Studio, version 1", "37 x 11", "rgb8", "packbits"].iter().all(|it| printed.text().contains(it)));

    sandbox.write("utah.rle", b"\x52\xcc\0\0\0\0\x02\0\x01\0\x02\x01\x08\0\0\0\x02\0\x06\x01\x09\0\x07\0");
    let utah = sandbox.run("info utah.rle --json").ok().json();
    assert_eq!([&utah["format"], &utah["pixel_type"]], ["Utah RLE", "gray8"]);
    assert!(utah["variant"].is_null());
}

#[test]
fn verify_names_the_damaged_rows_and_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png").ok();
    let mut bytes = sandbox.read("a.rle");
    sandbox.write("cut.rle", &bytes[..bytes.len() - 1]);
    *bytes.iter_mut().nth_back(9).unwrap() ^= 1;
    sandbox.write("flipped.rle", bytes);

    let printed = sandbox.run("verify cut.rle flipped.rle a.png a.rle").fails("a.png: not an RLE Studio file");
    assert!(printed.messages.contains("cut.rle: the .rle file is cut short: rows 0 to 10 are lost"));
    assert!(printed.messages.contains("flipped.rle: the .rle file is damaged: rows 0 to 10 are lost"));
    assert_eq!(printed.text(), "a.rle: ok\n");

    sandbox.run("decode flipped.rle").fails("rows 0 to 10 are lost");
    assert!(!sandbox.path("flipped.png").exists());
}
