use std::{
    fs::File,
    io,
    process::{Command, Stdio},
};

use crate::sandbox::*;

#[test]
fn a_dash_is_standard_input_or_output() {
    let sandbox = Sandbox::new();
    let packed = sandbox.feed("compress -", png(&picture())).ok().bytes;
    assert_eq!(sandbox.run("compress a.png -o -").ok().bytes, packed);
    assert_eq!(sandbox.feed("decode -", packed.clone()).ok().bytes, png(&picture()));
    assert!(sandbox.feed("decode - --format ppm", packed.clone()).ok().bytes.ends_with(picture().data()));
    assert_eq!(sandbox.feed("verify -", packed.clone()).ok().text(), "standard input: ok\n");
    assert_eq!(sandbox.feed("info - --json", packed.clone()).ok().json()["width"], 37);

    sandbox.feed("decode - -o b.qoi", packed).ok();
    assert_eq!(sandbox.open("b.qoi").bitmap, picture());
    sandbox.feed("compress -", "text").fails("error: standard input: not an image");
    assert_eq!(sandbox.names(), ["a.png", "b.qoi"]);
}

#[test]
fn a_closed_pipe_ends_quietly_and_files_are_still_written() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", png(&picture()));
    for words in [
        "compress a.png b.png",
        "compress a.png -o -",
        "compare a.png",
        "info a.rle --json",
        "verify a.rle b.rle",
        "bytes encode --variant pairs",
        "bytes encode --variant unbuffered",
        "completions bash",
        "--help",
    ] {
        let (_, closed) = io::pipe().unwrap();
        let mut command = Command::new(RLE);
        command.args(words.split(' ')).current_dir(sandbox.path("")).stderr(Stdio::piped());
        command.stdin(File::open(sandbox.path("a.png")).unwrap()).stdout(closed);
        assert_eq!(Run(command.output().unwrap()).ok().messages, "", "{words}");
    }
}
