use rle_studio::{
    Bitmap, Metadata, PixelType, Progress, Recipe, SequenceEncoder,
    reduce::{Dither, Reduction},
};
use serde_json::json;

use crate::{
    common::{sample_animation, sample_bitmap},
    sandbox::*,
};

fn with_gamma() -> Bitmap {
    let mut metadata = Metadata::default();
    metadata.gamma = Some(50_000);
    picture().with_metadata(metadata)
}

#[test]
fn every_pixel_type_comes_back_as_it_was() {
    let sandbox = Sandbox::new();
    let images: Vec<_> = PixelType::ALL.iter().map(|&pixel_type| sample_bitmap(pixel_type, 13, 5, 2)).collect();
    for image in &images {
        sandbox.write(format!("in/{}.png", image.pixel_type()), png(image));
    }
    sandbox.run("compress -r in -o packed").ok();
    sandbox.run("decode -r packed -o out").ok();
    for image in images {
        assert_eq!(sandbox.open(format!("out/{}.png", image.pixel_type())).bitmap, image);
    }
}

#[test]
fn the_recipe_and_its_parameters_are_those_asked_for() {
    let sandbox = Sandbox::new();
    let words = "compress a.png --variant marker --escape 7 --threshold 5 --layout channels --filter up --json";
    let result = &sandbox.run(words).ok().json()["files"][0];
    for described in [result, &sandbox.run("info a.rle --json").ok().json()] {
        assert_eq!(["variant", "layout", "filter"].map(|key| &described[key]), ["marker", "channels", "up"]);
        assert_eq!(described["parameters"], json!({ "escape": 7, "threshold": 5 }));
        assert_eq!(described["bytes"], sandbox.read("a.rle").len());
        assert_eq!(described["raw_bytes"], picture().data().len());
    }
}

#[test]
fn the_thread_count_does_not_change_the_file() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png --threads 1 -o one.rle").ok();
    sandbox.run("compress a.png --threads 3 -o three.rle").ok();
    assert_eq!(sandbox.read("one.rle"), sandbox.read("three.rle"));
}

#[test]
fn a_larger_result_is_called_larger() {
    let sandbox = Sandbox::new();
    sandbox.write("dot.pbm", "P1 1 1 1");
    assert!(sandbox.run("compress dot.pbm").ok().text().contains("% larger than the PNM file"));
}

#[test]
fn metadata_is_kept_unless_stripped_and_its_loss_is_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("g.png", png(&with_gamma()));
    assert_eq!(sandbox.run("compress g.png").ok().messages, "");
    assert_eq!(sandbox.open("g.rle").bitmap, with_gamma());
    sandbox.run("compress g.png --strip -o stripped.rle").ok();
    assert_eq!(sandbox.open("stripped.rle").bitmap, picture());

    assert_eq!(sandbox.run("decode g.rle -o g.ppm").ok().messages, "note: g.rle: metadata was not kept: gamma\n");
    let quiet = sandbox.run("compress g.png -q -o g.tga").ok();
    assert_eq!((quiet.text(), &*quiet.messages), ("", ""));
}

#[test]
fn the_extension_or_the_flag_picks_the_format() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png").ok();
    for (words, output, format) in [
        ("compress a.png -o b.TGA", "b.TGA", "TGA"),
        ("compress a.png -o b.tif", "b.tif", "TIFF"),
        ("compress a.png -o b.bin", "b.bin", "LVGL"),
        ("compress a.png -o b.dat", "b.dat", "RLE Studio"),
        ("compress a.png --format pcx", "a.pcx", "PCX"),
        ("compress a.png --format bmp -o windows.rle", "windows.rle", "BMP"),
        ("decode windows.rle", "windows.png", "PNG"),
        ("decode a.rle -o c.bmp", "c.bmp", "BMP"),
        ("decode a.rle -o c.tiff", "c.tiff", "TIFF"),
        ("decode a.rle -o c.ppm", "c.ppm", "PNM"),
        ("decode a.rle --format qoi", "a.qoi", "QOI"),
    ] {
        sandbox.run(words).ok();
        let opened = sandbox.open(output);
        assert_eq!(opened.format, format, "{words}");
        assert!((0..11).all(|y| opened.bitmap.row_rgba8(y) == picture().row_rgba8(y)), "{words}");
    }
}

#[test]
fn an_input_is_recognised_by_its_content() {
    let sandbox = Sandbox::new();
    for name in ["b.JPG", "c", "d.txt"] {
        sandbox.write(name, png(&picture()));
    }
    sandbox.run("compress b.JPG c d.txt").ok();
    assert!(["b.rle", "c.rle", "d.rle"].iter().all(|name| sandbox.open(name).bitmap == picture()));
}

#[test]
fn an_image_that_does_not_fit_is_refused_and_a_reduction_is_called_lossy() {
    let sandbox = Sandbox::new();
    sandbox.write("many.png", png(&sample_bitmap(PixelType::Rgb8, 200, 50, 3)));
    sandbox.run("compress many.png -o many.bmp").fails("many.png: BMP RLE cannot hold this image");
    assert_eq!(sandbox.names(), ["a.png", "many.png"]);

    let printed = sandbox.run("compress many.png --reduce colors=16 -o many.bmp --json").ok();
    assert!(printed.messages.starts_with("note: many.png: lossy: PSNR"), "{}", printed.messages);
    assert!(printed.json()["files"][0]["lossy"]["changed"].as_f64().unwrap() > 0.5);
    assert_eq!(sandbox.open("many.bmp").bitmap.pixel_type(), PixelType::Indexed4);
}

#[test]
fn images_in_c_share_their_decoder() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", png(&picture()));
    let printed = sandbox.run("compress a.png b.png --format c --variant jump --pixel rgb565 -o c").ok();
    assert!(printed.text().contains("of flash") && printed.messages.contains("PSNR"), "{}", printed.messages);
    sandbox.run("compress a.png --variant jump -o c/logo.h").ok();
    let sources = ["c/a.c", "c/a.h", "c/b.c", "c/b.h", "c/logo.c", "c/logo.h", "c/rle_jump.c"];
    assert_eq!(sandbox.names()[2..], sources);
}

#[test]
fn a_folder_becomes_one_set_in_c_or_nothing_at_all() {
    let sandbox = Sandbox::new();
    for name in ["icons/go-up.png", "icons/small/go-up.png"] {
        sandbox.write(name, png(&picture()));
    }
    sandbox.write("icons/read-me.txt", "no image");
    let json = sandbox.run("compress -r icons a.png --variant keep --reduce colors=4 -o set.c --json").ok().json();
    assert_eq!((&json["files"][0]["pixel"], &json["skipped"][0]), (&"i2".into(), &"icons/read-me.txt".into()));
    assert_eq!(json["files"][0]["source_bytes"], 3 * png(&picture()).len());
    let header = String::from_utf8(sandbox.read("set.h")).unwrap();
    assert!(["SET_ID_GO_UP 0", "SET_ID_SMALL_GO_UP 1", "SET_ID_A 2"].iter().all(|id| header.contains(id)), "{header}");
    assert_eq!(sandbox.names()[4..], ["rle_keep.c", "set.c", "set.h"]);
    sandbox.run("compress icons -o set.c").fails("exists already");
    sandbox.run("compress -r icons -o set.h --force").ok();
    assert_ne!(sandbox.read("set.h"), header.as_bytes());

    sandbox.write("icons/cut.png", &png(&picture())[..60]);
    let before = sandbox.names();
    sandbox.run("compress -r icons -o other.c").fails("cut.png");
    assert_eq!(sandbox.names(), before);
}

#[test]
fn an_animation_goes_into_c_whole_unless_a_frame_is_named() {
    let sandbox = Sandbox::new();
    let frames = sample_animation(PixelType::Rgb8, 16, 10, 5);
    sandbox.write("walk.rle", SequenceEncoder::new(&frames).encode(Recipe::ADAPTIVE).unwrap().bytes);
    let has_frames = |name: &str| String::from_utf8(sandbox.read(name)).unwrap().contains("_FRAME_COUNT 5");
    let json = sandbox.run("compress walk.rle -o all.c --json").ok().json();
    assert!(has_frames("all.h") && json["files"][0]["losses"] == json!([]), "{json}");
    sandbox.run("compress walk.rle -o one.c --frame 2").ok();
    assert!(!has_frames("one.h"));
}

#[test]
fn dithering_is_off_by_default_and_needs_a_reduction_that_it_changes() {
    let sandbox = Sandbox::new();
    for (output, dither) in [("off.rle", None), ("on.rle", Some(Dither::Ordered))] {
        let option = dither.map_or(String::new(), |dither| format!("--dither {dither}"));
        sandbox.run(&format!("compress a.png --reduce bilevel {option} -o {output}")).ok();
        let expected = Reduction::Bilevel(128).apply_dithered(&picture(), dither, &Progress::new());
        assert_eq!(sandbox.open(output).bitmap, expected.unwrap());
    }
    assert_ne!(sandbox.read("off.rle"), sandbox.read("on.rle"));
    sandbox.run("compress a.png --dither ordered").misused("--reduce");
    sandbox.run("compress a.png --reduce gray --dither ordered").misused("dithering needs");
}

#[test]
fn bad_input_gets_one_message_with_its_name_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.png", "");
    sandbox.write("cut.png", &png(&picture())[..60]);
    sandbox.write("glider.rle", "x = 3, y = 3\nbo$2bo$3o!");
    sandbox.write("huge.ppm", "P6 60000 60000 255\n");
    let before = sandbox.names();
    for (name, cause) in [
        ("empty.png", "not an image in any known format"),
        ("cut.png", "the PNG file is cut short"),
        ("glider.rle", "a Game of Life pattern is not supported"),
        ("huge.ppm", "too large: 10800000000 bytes, and the limit is 1073741824; raise it with --max-bytes"),
        ("missing.png", ""),
    ] {
        for command in ["compress -o out.rle", "decode -o out.png", "compare", "info"] {
            let printed = sandbox.run(&format!("{command} {name}")).fails(&format!("error: {name}: {cause}"));
            assert_eq!((printed.text(), printed.messages.lines().count()), ("", 1));
        }
    }
    assert_eq!(sandbox.names(), before);
}

#[test]
fn the_limit_can_be_moved() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png --max-bytes 1K").fails("1221 bytes, and the limit is 1024");
    sandbox.run("compress a.png --max-bytes 1221").ok();
    sandbox.run("decode a.rle -o b.png --max-bytes 1220").fails("the limit is 1220");
}
