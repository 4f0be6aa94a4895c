//! What the command claims of its results.

use libjpeg_turbo_rs::{PixelFormat, Subsampling};
use serde_json::json;

use crate::{common::Random, sandbox::*};

fn jpeg() -> Vec<u8> {
    libjpeg_turbo_rs::compress(&Random(1).bytes(64 * 64 * 3), 64, 64, PixelFormat::Rgb, 50, Subsampling::S420).unwrap()
}

#[test]
fn no_saving_is_claimed_when_content_is_left_out() {
    let sandbox = Sandbox::new();
    sandbox.write("motion.jpg", [&jpeg()[..], b"\0\0\0\x18ftypmp42", &[7; 99_988]].concat());
    let printed = sandbox.run("compress motion.jpg a.png").ok();
    let lines: Vec<_> = printed.text().lines().collect();
    assert!(lines[0].ends_with("but a video of 100000 bytes follows the image, and was left out"), "{}", lines[0]);
    assert!(!lines[0].contains('%') && lines[1].contains('%'));
    assert!(lines[2].ends_with(", 1 with content left out or changed"), "{}", lines[2]);
    assert!(!sandbox.run("compare motion.jpg").ok().text().contains('%'));
}

#[test]
fn a_lossy_source_that_grows_is_explained_and_can_be_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("photo.jpg", jpeg());
    sandbox.write("flat.pgm", [&b"P5 99 99 255\n"[..], &[7; 99 * 99]].concat());
    let printed = sandbox.run("compress --only-smaller photo.jpg flat.pgm").ok();
    assert!(printed.text().contains("photo.jpg: skipped") && printed.text().contains("1 done, 0 failed, 1 skipped"));
    assert_eq!(sandbox.run("compress --only-smaller photo.jpg --json").ok().json()["skipped"], json!(["photo.jpg"]));
    assert_eq!(sandbox.feed("compress --only-smaller -", jpeg()).ok().bytes, b"");
    assert_eq!(sandbox.names(), ["a.png", "flat.pgm", "flat.rle", "photo.jpg"]);
    assert!(sandbox.run("compress photo.jpg").ok().messages.contains("a lossy file is small because"));
}

#[test]
fn sloppy_framing_is_a_note_and_no_loss() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", [&png(&picture())[..], b"xy"].concat());
    let file = &sandbox.run("compress b.png --json").ok().json()["files"][0];
    assert_eq!([&file["losses"], &file["notes"]], [&json!([]), &json!(["2 stray bytes after the image were skipped"])]);
}
