use crate::sandbox::*;

#[test]
fn wrong_usage_ends_with_2_before_anything_is_written() {
    let sandbox = Sandbox::new();
    for (words, message) in [
        ("", "Usage"),
        ("compress", "<INPUT>"),
        ("compress a.png --variant pakbits", "packbits"),
        ("compress a.png --threads 0", "--threads"),
        ("compress a.png --max-bytes lots", "whole number of bytes"),
        ("compress a.png --reduce colors=1000", "--reduce"),
        ("compress a.png --split 9", "--split needs a --variant"),
        ("compress a.png --variant pairs --split 9", "has no split parameter"),
        ("compress a.png --variant adaptive --layout channels", "adaptive"),
        ("compress a.png --layout scanlines --filter gray-code", "gray-code"),
        ("compress a.png --variant jump -o b.tga", "takes no variant"),
        ("compress a.png --variant adaptive --format c", "adaptive"),
        ("compress a.png --pixel rgb565", "is for C and LVGL"),
        ("compress a.png --format c -o -", "several files"),
        ("compress a.png -o b.png", "rle decode"),
        ("compress a.png b.png -o c.rle", "need a folder"),
        ("compress a.png b.png -o -", "only one input"),
        ("compress a.png -", "only one input"),
        ("compress - -o .", "has no name"),
        ("compress a.png -o - --json", "--json"),
        ("decode a.rle -o b.jpg", "cannot decode to .jpg"),
        ("compare a.png --json --csv", "--csv"),
        ("bytes encode", "--variant"),
        ("bytes encode --variant adaptive", "adaptive"),
        ("bytes encode --variant bit-runs --count-bits 17", "2 to 16"),
    ] {
        sandbox.run(words).misused(message);
    }
    assert_eq!(sandbox.names(), ["a.png"]);
}

#[test]
fn every_help_has_examples() {
    let sandbox = Sandbox::new();
    for command in ["", "compress", "decode", "compare", "info", "verify", "bytes", "completions"] {
        let help = sandbox.run(&format!("{command} --help")).ok();
        assert!(help.text().split_once("Examples:").unwrap().1.contains(&format!("rle {command}")), "{command}");
    }
}

#[test]
fn completions_know_the_variants() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.run(&format!("completions {shell}")).ok().text().contains("escape-biased"), "{shell}");
    }
}

#[test]
fn no_file_gets_the_extension_of_another_format() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png -o a.JPG").misused(".jpg files are read but not written");
    sandbox.run("compress a.png -o a.packed").ok();
    assert_eq!(sandbox.names(), ["a.packed", "a.png"]);
}
