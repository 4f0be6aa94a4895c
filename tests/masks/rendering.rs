use rle_studio::{
    PixelType,
    mask::{Geometry, Order, Size, Values},
};

use crate::support::*;

#[test]
fn later_masks_cover_earlier_ones_and_say_so() {
    let file = parse("id,class,rle\na,5,1 6\na,5,4 6\na,2,6 2\n");
    assert_eq!(file.default_values(), Values::Instance);
    for (values, expected) in
        [(Values::Instance, "1230 1220 1320"), (Values::Class, "5520 5550 5250"), (Values::Binary, "1110 1110 1110")]
    {
        let rendered = file.render(0, GIVEN, values).unwrap();
        assert_eq!(digits(&rendered.bitmap), expected);
        let overlaps: Vec<_> = rendered.overlaps.iter().map(ToString::to_string).collect();
        assert_eq!(overlaps, ["row 3 covers 3 pixels of row 2", "row 4 covers 2 pixels of row 3"]);
    }
    let colored = file.render_colored(0, GIVEN).unwrap().bitmap;
    assert_eq!(digits(&colored), "1230 1220 1320");
    assert_eq!(colored.palette().iter().collect::<std::collections::HashSet<_>>().len(), 4);
}

/// Results on one picture of 4 x 1, each with its counts and its other members.
fn results(masks: &[(&str, &str)]) -> String {
    let result = |(counts, members): &(&str, &str)| {
        format!(r#"{{"image_id": 1, {members}, "segmentation": {{"size": [1, 4], "counts": {counts}}}}}"#)
    };
    masks.iter().map(result).collect()
}

#[test]
fn a_crowd_is_no_instance_and_covers_none() {
    let file = parse(results(&[("[1,1,2]", r#""category_id": 2"#), ("[0,3,1]", r#""category_id": 5, "iscrowd": 1"#)]));
    for (values, expected) in [(Values::Instance, "0100"), (Values::Class, "5250"), (Values::Binary, "1110")] {
        assert_eq!(digits(&file.render(0, GIVEN, values).unwrap().bitmap), expected);
    }
}

#[test]
fn the_higher_score_is_on_top_and_low_ones_can_go() {
    let mut file =
        parse(results(&[("[0,2,2]", r#""score": 0.9"#), ("[0,4]", r#""score": 0.2"#), ("[1,2,1]", r#""score": 0.5"#)]));
    assert_eq!(digits(&file.render(0, GIVEN, Values::Instance).unwrap().bitmap), "1132");
    assert_eq!(file.remove_scores_below(0.5), 1);
    assert_eq!(digits(&file.render(0, GIVEN, Values::Instance).unwrap().bitmap), "1120");
}

#[test]
fn a_class_has_one_value_in_every_split() {
    let annotations =
        results(&[("[0,1,3]", r#""category_id": 0"#), ("[3,1]", r#""category_id": 2"#)]).replace("}{", "},{");
    let coco = format!(r#"{{"categories": [{{"id": 0}}, {{"id": 1}}, {{"id": 2}}], "annotations": [{annotations}]}}"#);
    assert_eq!(pictures(&coco), ["1: 1003"]);
    assert_eq!((parse(&coco).classes().len(), parse(&coco).all_classes().len()), (2, 3));
    let cvat = r#"<annotations><meta><task><labels><label><name>a</name></label><label><name>b</name></label></labels>
        </task></meta><image name="x" width="2" height="1">
        <mask label="b" rle="0, 1" left="0" top="0" width="1" height="1"/></image></annotations>"#;
    assert_eq!(pictures(cvat), ["x: 20"]);
    assert_eq!(pictures("id,class,rle\na,3.0,1 3\na,7.0,4 3\na,,\n"), ["a: 3700 3700 3700"]);
}

#[test]
fn classes_that_cannot_be_values_are_numbered_in_order() {
    assert_eq!(pictures("id,class,rle\na,10,1 3\na,0,4 3\na,9,7 3\n"), ["a: 3120 3120 3120"]);
    assert_eq!(pictures("id,class,rle\na,dog,1 3\na,cat,4 3\n"), ["a: 2100 2100 2100"]);
    assert_eq!(pictures("id,class,rle\na,5,1 3\na,05,4 3\n"), ["a: 2100 2100 2100"]);
    let error = parse("id,rle\na,1 1\n").render(0, GIVEN, Values::Class).unwrap_err();
    assert_eq!(error.to_string(), "row 2, of image a: it has no class");
}

#[test]
fn many_masks_take_16_bits_and_too_many_are_refused() {
    let rows = |count| "id,rle\n".to_owned() + &(1..=count).map(|start| format!("a,{start} 1\n")).collect::<String>();
    let geometry = Geometry::new(Some(Size::new(70_000, 1)), Order::Row);
    let bitmap = parse(rows(65_535)).render(0, geometry, Values::Instance).unwrap().bitmap;
    assert_eq!((bitmap.pixel_type(), bitmap.samples(65_534, 0)[0]), (PixelType::Gray16, 65_535));
    let error = parse(rows(65_536)).render(0, geometry, Values::Instance).unwrap_err();
    assert_eq!(error.to_string(), "too large: 65536 masks in a picture, and the limit is 65535");
}

#[test]
fn file_stems_stay_in_their_folder_and_apart() {
    let long = "é".repeat(300);
    let names =
        ["../../x.jpg", "/etc/x", r"C:\x", "..", "a.JPG", "A.png", "a-2", "nul.txt", "1.2.3", "-f", "e\x1b", &long];
    let file = parse("id,rle\n".to_owned() + &names.map(|name| format!("{name},1 1\n")).concat());
    let stems =
        ["_.._.._x", "_etc_x", "C__x", "_..", "a", "A-2", "a-2-2", "_nul.txt", "1.2.3", "_-f", "e_", &long[..200]];
    assert_eq!(file.file_stems("unused"), stems);
    assert_eq!(parse("1 1").file_stems("input"), ["input"]);
}
