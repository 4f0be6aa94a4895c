use rle_studio::mask::{self, Format, Geometry, Order, Size};

use crate::support::*;

const CVAT_MASK: &str = r#"rle="0, 2, 1, 1, 2, 3" left="1" top="0" width="3" height="3""#;

fn brush_result(label: &str) -> String {
    let value = format!(r#"{{"format": "rle", "brushlabels": ["{label}"], "rle": {M_BRUSH}}}"#);
    format!(r#"{{"type": "brushlabels", "original_width": 4, "original_height": 3, "value": {value}}}"#)
}

#[test]
fn every_form_of_one_mask_is_told_by_content() {
    let xml = format!(r#"<annotations><image name="" width="4" height="3"><mask {CVAT_MASK}/></image></annotations>"#);
    for (text, format, needs_size) in [
        (r#"{"size": [3, 4], "counts": "341M10"}"#, Format::Coco, false),
        (r#" {"counts": [3, 4, 1, 1, 2, 1.0], "size": [3, 4]} "#, Format::Coco, false),
        (r#"{"size": [3, 4], "counts": "b'341M10'"}"#, Format::Coco, false),
        ("[{'size': (3, 4), 'counts': b'341M10', 'ok': True}]", Format::Coco, false),
        (r#"{"segmentation": {"size": [3, 4], "counts": "341M10"}}"#, Format::Coco, false),
        ("341M10\n", Format::Coco, true),
        ("b'341M10'", Format::Coco, true),
        ("\"341M10\"", Format::Coco, true),
        ("[3,4,1,1,2,1]", Format::Coco, true),
        ("3, 4, 1, 1, 2, 1", Format::Coco, true),
        ("4 4 9 1 12 1", Format::Kaggle, true),
        ("'4 4 9 1 12 1'\r\n", Format::Kaggle, true),
        (&brush_result("cat"), Format::LabelStudio, false),
        (M_BRUSH, Format::LabelStudio, true),
        (&xml, Format::Cvat, false),
        (&format!("<mask {CVAT_MASK}></mask>"), Format::Cvat, true),
        (r#"{"type": "mask", "points": [0.0,2,1,1,2,3, 1,0,3,2]}"#, Format::Cvat, true),
        ("[0,2,1,1,2,3, 1,0,3,2]", Format::Cvat, true),
    ] {
        assert!(mask::recognizes(text.as_bytes()), "{text}");
        let file = parse(text);
        assert_eq!((file.format(), file.needs_size()), (format, needs_size), "{text}");
        assert_eq!(file.needs_order(), format == Format::Kaggle);
        assert_eq!(pictures(text), [format!(": {M}")], "{text}");
        let error = file.check(Geometry::default()).err().map(|error| error.to_string());
        assert_eq!(error.as_deref(), needs_size.then_some("mask 1: the size is not stored"), "{text}");
        file.check(Geometry::new(file.plausible_size(), Order::Column)).unwrap();
    }
}

#[test]
fn other_files_and_words_are_not_taken_for_masks() {
    let png = include_bytes!("../../assets/icon.png");
    let svg = include_bytes!("../../assets/icon.svg");
    let texts =
        ["", "hello", "HELLO", "mask", "C:\\a.png", "P1\n3 1\n1 0 1\n", "a,b\n1,2\n", r#"{"name": "x"}"#, "[a]"];
    for bytes in texts.map(str::as_bytes).into_iter().chain([&png[..], svg]) {
        assert!(!mask::recognizes(bytes), "{}", bytes.escape_ascii());
    }
}

#[test]
fn backslashes_are_unescaped_once() {
    for text in [r#"{"counts": "\\1d0"}"#, r#"{"counts": "b'\\\\1d0'"}"#, r"{'counts': b'\\1d0'}", r"b'\\1d0'", r"\1d0"]
    {
        let mask = parse(text).mask(0, 0, Geometry::new(Some(Size::new(8, 8)), Order::Row)).unwrap();
        assert_eq!(mask.counts(), [44, 20], "{text}");
    }
}

#[test]
fn the_order_of_kaggle_is_the_users() {
    assert_eq!(drawn(&parse("2 2 6 1 10 3").mask(0, 0, Geometry::new(Some(M_SIZE), Order::Row)).unwrap()), M);
}

#[test]
fn a_dataset_may_list_its_parts_in_any_order() {
    let images = r#""images": [{"id": 5, "file_name": "a.jpg", "width": 4, "height": 3},
                               {"id": "x", "file_name": "b.jpg", "width": 2, "height": 1}]"#;
    let annotations = r#""annotations": [
        {"id": 1, "image_id": 5, "category_id": 7, "segmentation": {"size": [3, 4], "counts": "341M10"}},
        {"id": 2, "image_id": 5, "category_id": 2, "segmentation": [[0, 1, 1, 1, 1, 3, 0, 3]]},
        {"id": 3, "image_id": 5, "category_id": 2, "segmentation": [], "bbox": [0, 0, 1, 1]}]"#;
    let categories = r#""categories": [{"id": 2, "name": "cat"}, {"id": 7, "name": "dog"}]"#;
    for parts in [[images, annotations, categories], [categories, annotations, images]] {
        let text = format!("{{{}}}", parts.join(","));
        assert_eq!(pictures(&text), ["a.jpg: 0770 2700 2777", "b.jpg: 00"]);
        let file = parse(&text);
        let classes: Vec<_> = file.classes().iter().map(|class| (class.value, class.name.as_str())).collect();
        assert_eq!(classes, [(7, "dog"), (2, "cat")]);
        assert_eq!(file.notes(), ["1 annotation is no mask, and is left out"]);
    }
}

#[test]
fn results_come_as_a_list_or_as_lines() {
    let result =
        |id| format!(r#"{{"image_id": {id}, "category_id": 3, "segmentation": {{"size": [1, 2], "counts": "11"}}}}"#);
    for text in [format!("[{}, {}]", result(8), result(9)), format!("{}\n{}\n", result(8), result(9))] {
        assert_eq!(pictures(text), ["8: 03", "9: 03"]);
    }
}

#[test]
fn polygons_are_joined_and_clipped() {
    assert_eq!(pictures("[[0,0, 2,0, 2,2, 0,2], [1,1, 9,1, 9,9, 1,9]]"), [": 1100 1111 0111"]);
    assert_eq!(pictures("[[-1e8,-1e8, 1e8,-1e8, 0,1e8]]"), [": 1111 1111 1111"]);
    assert_eq!(pictures(r#"[["0","0", "1.0","0", 1,1, 0,1]]"#), [": 1000 0000 0000"]);
    assert_eq!(pictures("[[1,1, 3,2], []]"), [": 0000 0000 0000"]);
}

#[test]
fn what_pycocotools_reads_is_read() {
    let odd = "[[0,0, 2,0, 2,2, 0,2, 7]]";
    assert_eq!(pictures(odd), [": 1100 1100 0000"]);
    assert_eq!(parse(odd).notes(), ["some polygons end with half a corner, which is ignored"]);
    let parts = r#"[{"size": [3, 4], "counts": [3, 4, 5]}, {"size": [3, 4], "counts": [5, 2, 1, 1, 2, 1]}]"#;
    assert_eq!(pictures(format!(r#"{{"image_id": 1, "segmentation": {parts}}}"#)), [format!("1: {M}")]);
}

#[test]
fn label_studio_exports_keep_annotators_apart() {
    let (cat, dog) = (brush_result("cat"), brush_result("dog"));
    let task = format!(
        r#"{{"id": 1, "annotations": [{{"result": [{cat}, {{"type": "choices", "value": {{}}}}]}},
            {{"result": [{dog}]}},
            {{"result": [{dog}], "was_cancelled": true}}], "data": {{"image": "/data/upload/1/a.png?x=1"}}}}"#
    );
    for text in [format!("[{task}]"), task] {
        assert_eq!(pictures(&text), ["a.png: 0110 0100 0111", "a.png: 0220 0200 0222"]);
        assert_eq!(parse(text).notes().len(), 1);
    }
    let minimal = format!(r#"[{{"image": "s3://b/c.jpg", "tag": [{{"rle": {M_BRUSH}, "brushlabels": ["cat"]}}]}}]"#);
    assert_eq!(pictures(minimal), [format!("c.jpg: {M}")]);
}

#[test]
fn a_brush_is_its_alpha_channel() {
    let one_pixel = Geometry::new(Some(Size::new(1, 1)), Order::Row);
    for (stream, area, notes) in [
        ("[0,0,0,4,57,27,248,97,66,131,223,224]", 1, 0),
        ("[0,0,0,4,57,27,248,97,66,131,192,0]", 0, 0),
        ("[0,0,0,4,57,27,248,97,66,131,192,32]", 1, 1),
    ] {
        let file = parse(stream);
        assert_eq!((file.mask(0, 0, one_pixel).unwrap().area(), file.notes().len()), (area, notes), "{stream}");
    }
}

#[test]
fn cvat_tracks_and_shapes_are_sorted_by_frame() {
    let xml = format!(
        r#"<annotations><meta><original_size><width>4</width><height>3</height></original_size></meta>
           <track label="car"><mask frame="7" outside="0" {CVAT_MASK}/><mask frame="8" outside="1" {CVAT_MASK}/></track>
           </annotations>"#
    );
    assert_eq!(pictures(&xml), [format!("frame_000007: {M}")]);
    assert!(!parse(&xml).needs_size());
    assert_eq!(parse(&xml).classes()[0].name, "car");

    let json = r#"{"shapes": [{"type": "mask", "frame": 0, "label_id": 4, "points": [0,2,1,1,2,3, 1,0,3,2]},
                              {"type": "mask", "frame": 1, "label_id": 4, "points": [1, 0,0,0,0]}], "tracks": []}"#;
    assert_eq!(pictures(json), ["frame_000000: 0440 0400 0444", "frame_000001: 0000 0000 0000"]);
}
