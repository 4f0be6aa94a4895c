//! What other programs make of our frames and metadata.

use std::{fs, process::Command};

use crate::{
    common::{files_under, shared},
    sandbox::Sandbox,
};

/// What a program prints. Its arguments have no spaces.
fn tool(sandbox: &Sandbox, words: &str) -> Vec<u8> {
    let mut words = words.split_whitespace();
    let output = Command::new(words.next().unwrap()).args(words).current_dir(sandbox.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
#[ignore = "needs ImageMagick and ExifTool"]
fn exiftool_shows_the_same_tags_before_and_after() {
    const TAGS: &str = "-EXIF:Make=Acme -EXIF:Artist=Zoë -EXIF:ISO=200 -EXIF:DateTimeOriginal=2020:01:02T03:04:05 \
        -GPSLatitude=48.85 -GPSLatitudeRef=N -XMP:Title=虹 -XMP:Subject=a -XMP:Subject=b -IPTC:Keywords=cat";
    const SHOWN: &str = "exiftool -s -a -G0 -Make -Artist -ExifIFD:all -GPS:all -XMP:all -IPTC:all";
    let sandbox = Sandbox::new();
    let tags = |name: &str| {
        let text = String::from_utf8(tool(&sandbox, &format!("{SHOWN} {name}"))).unwrap();
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        lines.sort();
        lines
    };
    for source in ["in.jpg", "in.png", "in.tiff"] {
        tool(&sandbox, &format!("convert a.png {source}"));
        tool(&sandbox, &format!("exiftool {TAGS} {source}"));
        assert!(tags(source).len() >= 9, "{:?}", tags(source));
        sandbox.run(&format!("compress -f {source} -o kept.rle")).ok();
        for output in ["out.png", "out.tiff"] {
            sandbox.run(&format!("decode -f kept.rle -o {output}")).ok();
            assert_eq!(tags(output), tags(source), "{source} to {output}");
        }
    }
}

#[test]
#[ignore = "needs the reference images, ImageMagick and Gifsicle"]
fn shared_gifs_come_back_the_same_and_about_as_small_as_gifsicle_makes_them() {
    let sandbox = Sandbox::new();
    let described = |name: &str| {
        let words =
            format!("convert {name} -coalesce -alpha set -background black -alpha background -format %T:%#, info:");
        tool(&sandbox, &words)
    };
    for path in files_under(&shared().join("frames"), "gif") {
        sandbox.write("in.gif", fs::read(&path).unwrap());
        sandbox.run("compress -f in.gif -o film.rle --variant adaptive").ok();
        sandbox.run("decode -f film.rle -o out.gif").ok();
        assert!(described("out.gif") == described("in.gif"), "{path:?}");
        let [ours, theirs] = [sandbox.read("out.gif").len(), tool(&sandbox, "gifsicle -O3 in.gif").len()];
        assert!(ours * 10 <= theirs * 11, "{path:?}: {ours} bytes against {theirs}");
    }
}
