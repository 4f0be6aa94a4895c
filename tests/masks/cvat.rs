use std::io::Write;

use flate2::{Compression, write::DeflateEncoder};
use rawzip::{CompressionMethod, ZipArchiveWriter};
use rle_studio::{
    Error, Limits, Progress,
    mask::{self, Format, MaskFile},
};
use serde_json::json;

use crate::support::*;

const M_MASK: &str = r#"rle="0, 2, 1, 1, 2, 3" left="1" top="0" width="3" height="3""#;

fn image(shapes: &str) -> String {
    format!(r#"<annotations><image id="0" name="a.jpg" width="4" height="3">{shapes}</image></annotations>"#)
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for &(name, text) in members {
        let (mut entry, config) =
            archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().unwrap();
        // With no compression, a test can find the text and damage it.
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::none()));
        writer.write_all(text.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

#[test]
fn a_zip_export_is_read_whatever_its_images_weigh() {
    let xml = image(&format!("<mask {M_MASK}/>"));
    let bytes = zip(&[("annotations.xml", &xml), ("images/a.jpg", &"x".repeat(5000)), ("images/a.xml", "<a/>")]);
    assert!(mask::recognizes(&bytes[..100]));
    assert_eq!(pictures(&bytes), [format!("a.jpg: {M}")]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("export.zip");
    std::fs::write(&path, &bytes).unwrap();
    let open = |max_bytes| MaskFile::open(&path, Limits::default().with_max_bytes(max_bytes), &Progress::new());
    assert_eq!(open(1000).unwrap().mask_count(), 1);
    assert!(matches!(open(100).unwrap_err().error, Error::Limit { .. }));
}

#[test]
fn a_zip_file_that_is_damaged_or_unclear_is_refused() {
    let whole = zip(&[("annotations.xml", &image(""))]);
    let mut changed = whole.clone();
    changed[whole.windows(5).position(|bytes| bytes == b"a.jpg").unwrap()] = b'b';
    for (bytes, message) in [
        (changed, "the ZIP file is damaged"),
        (whole[..whole.len() - 30].to_vec(), "the ZIP file is damaged"),
        (zip(&[("a.txt", "")]), "holds no XML or JSON file"),
        (zip(&[("a.json", ""), ("b.json", "")]), "such as a.json and b.json"),
    ] {
        let error = MaskFile::parse(&bytes, Limits::default()).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn polygons_are_drawn_and_other_shapes_counted() {
    let xml =
        image(r#"<polygon points="0.00,1.00;2.00,1.00;2.00,3.00;0.00,3.00"/><tag/><skeleton><points/></skeleton>"#);
    assert_eq!(pictures(&xml), ["a.jpg: 0000 1100 1100"]);
    assert_eq!(parse(xml).notes(), ["2 annotations are no masks, and are left out"]);
    assert_eq!(pictures(r#"{"shapes": [{"type": "polygon", "points": [0,1, 2,1, 2,3, 0,3]}]}"#), [": 0000 1100 1100"]);
    assert_refused(&image(r#"<polygon points="0,1;2,1;2"/>"#), "mask 1, of image a.jpg: a polygon has 5 coordinates");
}

#[test]
fn each_task_of_a_project_has_its_own_size_and_frames() {
    let task = |id, width| {
        let size = format!("<original_size><width>{width}</width><height>3</height></original_size>");
        format!("<task><id>{id}</id><segments><segment><id>99</id></segment></segments>{size}</task>")
    };
    let project = |tracks: &[&str]| {
        let track = |task: &&str| format!(r#"<track id="3" label="car" {task}><mask frame="0" {M_MASK}/></track>"#);
        let (tasks, tracks) = (task(5, 4) + &task(6, 5), tracks.iter().map(track).collect::<String>());
        format!("<annotations><meta><project><tasks>{tasks}</tasks></project></meta>{tracks}</annotations>")
    };
    let xml = project(&[r#"task_id="5""#, r#"task_id="6""#]);
    assert_eq!(pictures(&xml), [format!("frame_000000: {M}"), "frame_000000: 01100 01000 01110".to_owned()]);
    assert_eq!(as_coco(&xml)["annotations"][1]["attributes"], json!({"track_id": 3}));
    assert!(convert(&xml, Format::Kaggle).1.contains(&"shared_names 1".to_owned()));
    assert!(parse(project(&[""])).needs_size());
}

#[test]
fn the_higher_z_order_is_on_top() {
    let whole = r#"<mask rle="0, 12" left="0" top="0" width="4" height="3" z_order="0"/>"#;
    assert_eq!(pictures(image(&format!(r#"<mask {M_MASK} z_order="1"/>{whole}"#))), ["a.jpg: 2112 2122 2111"]);
    let api = r#"{"shapes": [{"type": "mask", "z_order": 0, "points": [0,2,1,1,2,3, 1,0,3,2]},
                             {"type": "mask", "z_order": -1, "points": [0,12, 0,0,3,2]}]}"#;
    assert_eq!(pictures(api), [": 2112 2122 2111"]);
}

#[test]
fn a_box_past_the_edge_is_cut_off() {
    for (corner, expected) in [(r#"left="2" top="1""#, "0000 0011 0010"), (r#"left="-1" top="-1""#, "0000 1100 0000")] {
        let xml = image(&format!(r#"<mask rle="0, 2, 1, 1, 2, 3" {corner} width="3" height="3"/>"#));
        assert_eq!(pictures(&xml), [format!("a.jpg: {expected}")]);
        assert_eq!(parse(&xml).notes(), ["some masks reach past the edge of their picture, and are cut off there"]);
        assert_eq!(convert(xml, Format::Coco).1, ["clipped_masks 1"]);
    }
}
