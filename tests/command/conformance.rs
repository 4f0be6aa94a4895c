//! The formats' public test files.

use std::fs;

use crate::{common::shared, sandbox::*};

#[test]
#[ignore = "needs the conformance files"]
fn shared_files_come_through_with_the_expected_pixels() {
    let sandbox = Sandbox::new();
    let folder = shared().join("conformance");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut wrong = Vec::new();
    for line in table.lines().skip(1) {
        let [name, width, height, bits, checksum] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        sandbox.write("input", fs::read(folder.join(name)).unwrap());
        sandbox.run("compress input --force").ok();
        sandbox.run("decode input.rle --force").ok();
        let bitmap = sandbox.open("input.png").bitmap;
        assert_eq!(bitmap, sandbox.open("input").bitmap, "{name}");

        let places = (0..bitmap.height()).flat_map(|y| (0..bitmap.width()).map(move |x| (x, y)));
        let pixels: Vec<u8> = match bitmap.pixel_type().depth() {
            16 => places.flat_map(|(x, y)| bitmap.rgba16(x, y)).flat_map(u16::to_be_bytes).collect(),
            _ => places.flat_map(|(x, y)| bitmap.rgba8(x, y)).collect(),
        };
        let size = format!("{} {} {}", bitmap.width(), bitmap.height(), bitmap.pixel_type().depth().max(8));
        let has_pixels = checksum == "-" || checksum == format!("{:08x}", crc32fast::hash(&pixels));
        if size != format!("{width} {height} {bits}") || !has_pixels {
            wrong.push(name);
        }
    }
    assert!(table.lines().count() > 200 && wrong.is_empty(), "{wrong:?}");
}

#[test]
#[ignore = "needs the awkward files"]
fn shared_awkward_files_have_their_outcomes() {
    let sandbox = Sandbox::new();
    let folder = shared().join("awkward");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut wrong = Vec::new();
    for line in table.lines().skip(1) {
        let [name, outcome, tolerance, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        sandbox.write("input", fs::read(folder.join(name)).unwrap());
        let run = sandbox.run("compress input --force");
        if !run.0.status.success() {
            let messages = run.ends_with(1).messages;
            if outcome != "refused" {
                wrong.push(format!("{name}: {messages}"));
            }
            continue;
        }
        let found = if run.ok().text().contains(", but ") { "loss" } else { "opens" };
        let ours = sandbox.open("input.rle").bitmap;
        let expected = sandbox.open(folder.join(name).with_extension("expected.png")).bitmap;
        let places = (0..ours.height()).flat_map(|y| (0..ours.width()).map(move |x| (x, y)));
        let mut samples = places.flat_map(|(x, y)| ours.rgba16(x, y).into_iter().zip(expected.rgba16(x, y)));
        let has_pixels = (ours.width(), ours.height()) == (expected.width(), expected.height())
            && samples.all(|(ours, expected)| ours.abs_diff(expected) <= 257 * tolerance.parse::<u16>().unwrap());
        if found != outcome || !has_pixels {
            wrong.push(format!("{name}: {found}, right pixels: {has_pixels}"));
        }
    }
    assert!(table.lines().count() > 40 && wrong.is_empty(), "{wrong:#?}");
}
