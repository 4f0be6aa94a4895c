//! Nothing is replaced unasked.

use rle_studio::{
    Error, Progress,
    files::{Batch, Format, Settings},
};

use crate::sandbox::*;

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let sandbox = Sandbox::new();
    sandbox.write("a.rle", "old");
    sandbox.run("compress a.png").fails("error: a.png: cannot write a.rle: it exists already; use --force");
    assert_eq!(sandbox.read("a.rle"), b"old");
    sandbox.run("compress a.png --force").ok();
    assert_eq!(sandbox.open("a.rle").bitmap, picture());
    assert_eq!(sandbox.names(), ["a.png", "a.rle"]);
}

#[test]
fn a_failure_leaves_the_old_file_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("old.pbm", "old");
    sandbox.run("decode a.png -o old.pbm --force").fails("error: a.png: PBM cannot hold this image");
    assert_eq!((sandbox.read("old.pbm"), sandbox.names().len()), (b"old".to_vec(), 2));
}

#[test]
fn an_input_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png --format bmp -o a.rle").ok();
    let windows_bitmap = sandbox.read("a.rle");
    for words in ["compress a.rle", "compress a.rle -o ./a.rle", "compress a.png a.rle", "compress -r ."] {
        sandbox.run(&format!("{words} --force")).fails("an input is never replaced");
        assert_eq!(sandbox.read("a.rle"), windows_bitmap, "{words}");
    }
}

#[test]
fn c_output_is_written_whole_or_not_at_all() {
    let sandbox = Sandbox::new();
    sandbox.write("a.h", "the user's own header");
    sandbox.run("compress a.png --format c").fails("cannot write a.h: it exists already");
    sandbox.run("compress a.png --variant jump -o rle_jump.c").fails("error: a.png");
    assert_eq!(sandbox.names(), ["a.h", "a.png"]);
}

#[test]
fn an_untouched_decoder_of_the_release_is_replaced_without_force() {
    let released = include_str!("../firmware/released/rle_varint.c");
    let sandbox = Sandbox::new();
    sandbox.write("rle_varint.c", format!("{released}/* mine */"));
    sandbox.run("compress a.png --variant varint -o a.c").fails("rle_varint.c: it exists already");
    sandbox.write("rle_varint.c", released);
    let json = sandbox.run("compress a.png --variant varint --pixel l8 -o a.c --json").ok().json();
    assert_ne!(sandbox.read("rle_varint.c"), released.as_bytes());
    assert_eq!(json["files"][0]["ram_bytes"], 37 + 24);
}

#[test]
fn a_cancelled_job_writes_nothing() {
    let sandbox = Sandbox::new();
    for &format in Format::COMPRESSED {
        let plan = Batch::new(Settings::new(format)).plan(&[sandbox.path("a.png")]);
        let progress = Progress::new();
        progress.cancel();
        assert!(matches!(plan.run(&plan.jobs()[0], &progress).unwrap_err().error, Error::Cancelled), "{format:?}");
    }
    assert_eq!(sandbox.names(), ["a.png"]);
}
