//! Files of several frames, and metadata.

use rle_studio::{
    FrameSource, Limits, Metadata, PixelType, Progress, Sequence, Text, files,
    formats::{self, ImageFormat},
};
use serde_json::json;

use crate::{
    common::sample_animation,
    sandbox::{Sandbox, picture, png},
};

fn animation() -> Sequence {
    sample_animation(PixelType::Indexed4, 40, 30, 5)
}

/// It starts with the [`animation`] in `film.gif`, and that in `film.rle`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("film.gif", formats::write_frames(&animation(), ImageFormat::Gif).unwrap().bytes);
    let printed = sandbox.run("compress film.gif -o film.rle --json").ok();
    assert_eq!(printed.json()["files"][0]["losses"], json!([]));
    sandbox
}

fn colors(source: &dyn FrameSource) -> Vec<Vec<[u8; 4]>> {
    let frames = source.frames_from(0).map(Result::unwrap);
    frames.map(|frame| (0..frame.height()).flat_map(|y| frame.row_rgba8(y)).collect()).collect()
}

fn open_whole(sandbox: &Sandbox, name: &str) -> files::Opened {
    files::open_whole(&sandbox.path(name), Limits::default(), &Progress::new()).unwrap()
}

#[test]
fn every_frame_comes_back_in_each_format_that_has_frames() {
    let sandbox = sandbox();
    for name in ["back.gif", "back.png", "back.tiff"] {
        sandbox.run(&format!("decode film.rle -o {name}")).ok();
        let opened = open_whole(&sandbox, name);
        assert!(colors(opened.source()) == colors(&animation()), "{name}");
        let timing = if name == "back.tiff" { None } else { animation().animation().cloned() };
        assert_eq!(opened.source().animation(), timing.as_ref());
    }
    let printed = sandbox.run("decode film.rle -o back.bmp").ok();
    assert!(printed.messages.contains("only one was taken"), "{}", printed.messages);
    assert!(colors(&sandbox.open("back.bmp").bitmap) == colors(&animation())[..1]);
}

#[test]
fn one_frame_is_taken_by_its_number_from_1() {
    let sandbox = sandbox();
    sandbox.run("compress film.gif --frame 3 -o third.rle").ok();
    sandbox.run("decode film.rle --frame 3 -o third.png").ok();
    for name in ["third.rle", "third.png"] {
        assert!(colors(open_whole(&sandbox, name).source()) == colors(&animation())[2..3], "{name}");
    }
    let smallest = |words: &str| sandbox.run(words).ok().json()["rows"][0]["bytes"].clone();
    assert_eq!(smallest("compare film.gif --frame 3 --json"), sandbox.read("third.rle").len());
    assert_eq!(smallest("compare film.gif --json"), sandbox.read("film.rle").len());
    sandbox.run("decode film.rle --frame 6 -o none.png").fails("there is no frame 6: it has 5 frames");
    sandbox.run("decode film.rle --frame 0 -o none.png").misused("--frame");
}

#[test]
fn info_shows_the_timing() {
    let sandbox = sandbox();
    let timing = |name: &str| {
        let info = sandbox.run(&format!("info {name} --json")).ok().json();
        json!([info["frames"], info["durations_ms"], info["loop_count"]])
    };
    assert_eq!([timing("film.gif"), timing("film.rle")], [(); 2].map(|()| json!([5, [10, 20, 30, 40, 50], 3])));
    assert_eq!(timing("a.png"), json!([1, null, null]));
}

#[test]
fn verify_checks_the_last_frame_too() {
    let sandbox = sandbox();
    sandbox.run("verify film.rle").ok();
    let mut file = sandbox.read("film.rle");
    *file.last_mut().unwrap() ^= 1;
    sandbox.write("film.rle", file);
    sandbox.run("verify film.rle").fails("frame 5: the .rle file is damaged");
}

#[test]
fn metadata_is_listed_with_its_gps_position_and_strip_drops_it() {
    let sandbox = Sandbox::new();
    let mut metadata = Metadata::default();
    metadata.xmp = Some(b"<exif:GPSLatitude>".to_vec());
    metadata.texts = vec![Text::new("Title", "a\x1b[2J cat")];
    sandbox.write("a.png", png(&picture().with_metadata(metadata.clone())));
    sandbox.run("compress a.png -o kept.rle").ok();
    sandbox.run("compress a.png -o bare.rle --strip").ok();
    assert_eq!(sandbox.open("kept.rle").bitmap.metadata(), &metadata);
    assert_eq!(sandbox.open("bare.rle").bitmap, picture());

    let printed = sandbox.run("info kept.rle").ok();
    let text = printed.text();
    assert!(text.contains("includes a GPS position") && text.contains("Title: a") && !text.contains('\x1b'), "{text}");
    assert_eq!(sandbox.run("info bare.rle --json").ok().json()["has_gps_position"], false);
}
