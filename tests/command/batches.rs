use rle_studio::{Bitmap, Encoder, PixelType, WholeImage};
use serde_json::json;

use crate::{common::sample_bitmap, sandbox::*};

#[test]
fn a_failure_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.png", "no image");
    let printed = sandbox.run("compress bad.png a.png --json").fails("bad.png: not an image");
    let files = &printed.json()["files"];
    assert_eq!([&files[0]["error"], &files[1]["error"]], [&json!("not an image in any known format"), &json!(null)]);
    assert_eq!(sandbox.names(), ["a.png", "a.rle", "bad.png"]);
}

#[test]
fn a_folder_needs_recursion_and_keeps_its_subfolders() {
    let sandbox = Sandbox::new();
    for name in ["in/top.png", "in/deep/er/unnamed"] {
        sandbox.write(name, png(&picture()));
    }
    sandbox.write("in/notes.txt", "not an image");
    sandbox.run("compress in").fails("in: it is a folder; use -r");

    let printed = sandbox.run("compress -r in -o out").ok();
    assert!(printed.text().contains("2 done, 0 failed") && printed.messages.contains("notes.txt"));
    assert_eq!(sandbox.names()[4..], ["out/deep/er/unnamed.rle", "out/top.rle"]);
}

#[test]
fn a_walk_passes_over_earlier_outputs_and_reports_damaged_images() {
    let sandbox = Sandbox::new();
    sandbox.run("compress -r .").ok();
    sandbox.run("compress -r . --force").ok();
    sandbox.write("zeroed.png", [0; 99]);
    sandbox.run("compress -r . --force").fails("zeroed.png: not an image");
    sandbox.run("decode -r . --format ppm").ok();
    assert_eq!(sandbox.names(), ["a.png", "a.ppm", "a.rle", "zeroed.png"]);
}

#[test]
fn two_inputs_never_share_an_output() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bmp", png(&sample_bitmap(PixelType::Gray8, 2, 2, 1)));
    sandbox.run("compress --force a.png ./a.bmp").fails("a.rle: another output has that name");
    assert_eq!(sandbox.open("a.rle").bitmap, picture());
}

#[test]
fn an_input_that_is_named_twice_is_done_once() {
    assert_eq!(Sandbox::new().run("compress a.png a.png").ok().text().lines().count(), 1);
}

#[test]
fn the_output_is_a_folder_if_it_is_one_or_ends_like_one() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png -o new/").ok();
    sandbox.run("decode new/a.rle -o new").ok();
    sandbox.run("compress a.png -o nowhere/a.rle").fails("cannot write nowhere/a.rle");
    assert_eq!(sandbox.names(), ["a.png", "new/a.png", "new/a.rle"]);
}

#[test]
fn decoding_a_folder_takes_only_its_rle_files_whatever_the_format() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png -o b.rle").ok();
    sandbox.run("decode -r . --format tga").ok();
    assert_eq!(sandbox.names(), ["a.png", "b.rle", "b.tga"]);
}

#[test]
fn walks_pass_over_macos_sidecar_files() {
    let sandbox = Sandbox::new();
    for name in ["._a.png", "._a.rle"] {
        sandbox.write(name, b"\0\x05\x16\x07\0\x02\0\0Mac OS X        ");
    }
    sandbox.run("compress -r .").ok();
    assert_eq!(sandbox.run("verify -r .").ok().text().lines().count(), 1);
    sandbox.run("decode -r . --format ppm").ok();
}

#[test]
fn verify_walks_folders_and_fails_on_damage_or_on_finding_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("verify -r .").fails("it holds no .rle files");
    sandbox.run("compress a.png -o deep/er/").ok();
    sandbox.run("verify deep").fails("use -r");
    sandbox.write("deep/cut.rle", &sandbox.read("deep/er/a.rle")[..60]);
    assert!(sandbox.run("verify -r deep").fails("cut.rle: the .rle file is cut short").text().contains("a.rle: ok"));
}

#[test]
fn many_small_files_give_the_same_reports_and_files_on_any_number_of_threads() {
    let run = |threads: &str| {
        let sandbox = Sandbox::new();
        for number in 0..300 {
            sandbox.write(format!("in/{number:03}.png"), png(&sample_bitmap(PixelType::Gray8, 9, 9, number)));
        }
        // The first of each pair wins their output although it takes longer, unless it fails.
        sandbox.write("in/010.bmp", png(&sample_bitmap(PixelType::Rgb8, 300, 300, 1)));
        sandbox.write("in/020.bmp", "no image");
        let printed = sandbox.run(&format!("compress -r in -o out --variant quick --threads {threads}")).ends_with(1);
        assert_eq!(["out/010.rle", "out/020.rle"].map(|name| sandbox.open(name).bitmap.width()), [300, 9]);
        let files: Vec<_> = sandbox.names().into_iter().map(|name| (sandbox.read(&name), name)).collect();
        (printed.text().to_owned(), printed.messages, files)
    };
    let (text, messages, files) = run("4");
    assert!(text.lines().take(300).is_sorted() && text.contains("300 done, 2 failed"), "{text}");
    assert!(messages.contains("010.png: cannot write out/010.rle: another output has that name"), "{messages}");
    assert!((text, messages, files) == run("1"));
}

#[test]
fn a_small_file_of_many_pixels_is_done_among_others_and_keeps_to_the_limit_that_was_given() {
    let sandbox = Sandbox::new();
    let blank = Bitmap::new(4200, 4200, PixelType::Gray8, vec![0; 4200 * 4200]).unwrap();
    sandbox.write("blank.rle", Encoder::new(&blank).encode(WholeImage::QUICK).unwrap().bytes);
    sandbox.run("decode a.png blank.rle -o small --format pnm --max-bytes 17000000").fails("the limit is 17000000");
    sandbox.run("decode a.png blank.rle -o out --format pnm").ok();
    assert_eq!(sandbox.open("out/blank.pnm").bitmap, blank);
}
