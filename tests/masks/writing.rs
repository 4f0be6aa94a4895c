use std::io::ErrorKind;

use rle_studio::{
    Bitmap, Error, Limits, PixelType, Progress, files,
    mask::{Format, Geometry, Mask, MaskSet, Order, Size},
};
use serde_json::{Value, json};

use crate::{
    common::{Random, files_under, shared},
    support::*,
};

fn written(name: &str, bitmap: &Bitmap, format: Format, order: Order) -> String {
    let mut set = MaskSet::new();
    set.add_image(name, bitmap).unwrap();
    set.write(format, order).unwrap()
}

#[test]
fn each_format_matches_its_vector() {
    let text = |format, order| written("m.png", &grey(M), format, order);
    assert_eq!(text(Format::Coco, Order::Row), "{\"size\": [3, 4], \"counts\": \"341M10\"}\n");
    assert_eq!(text(Format::Kaggle, Order::Column), "ImageId,EncodedPixels\nm.png,4 4 9 1 12 1\n");
    assert_eq!(text(Format::Kaggle, Order::Row), "ImageId,EncodedPixels\nm.png,2 2 6 1 10 3\n");
    assert!(text(Format::LabelStudio, Order::Column).contains(M_BRUSH));
    assert!(
        text(Format::Cvat, Order::Column).contains(r#"rle="0, 2, 1, 1, 2, 3" left="1" top="0" width="3" height="3""#)
    );

    let blank = Bitmap::new(129, 128, PixelType::Gray8, vec![0; 129 * 128]).unwrap();
    assert!(
        written("", &blank, Format::LabelStudio, Order::Row).contains("[0,1,2,0,57,27,255,255,255,0,224,63,224,0]")
    );
}

#[test]
fn a_dataset_has_areas_and_boxes() {
    let mut set = MaskSet::new();
    set.add_labels("図\".png", &grey("0770 0700 0777")).unwrap();
    let text = set.write(Format::Coco, Order::Column).unwrap();
    assert!(text.is_ascii());
    let dataset: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(dataset["images"], json!([{"id": 1, "file_name": "図\".png", "width": 4, "height": 3}]));
    assert_eq!(dataset["categories"], json!([{"id": 7, "name": "7"}]));
    let expected = json!([{
        "id": 1, "image_id": 1, "category_id": 7, "iscrowd": 0, "area": 6, "bbox": [1, 0, 3, 3],
        "segmentation": {"size": [3, 4], "counts": "341M10"},
    }]);
    assert_eq!(dataset["annotations"], expected);
    assert_eq!(set.add_image("図\".png", &grey(M)).unwrap_err().to_string(), "another image has the name 図\".png");
}

#[test]
fn a_blank_image_has_no_annotation() {
    let mut set = MaskSet::new();
    set.add_image("blank.png", &grey("00")).unwrap();
    set.add_image("m.png", &grey(M)).unwrap();
    let direct: Value = serde_json::from_str(&set.write(Format::Coco, Order::Column).unwrap()).unwrap();
    for dataset in [direct, as_coco(set.write(Format::LabelStudio, Order::Column).unwrap())] {
        assert_eq!(column(&dataset["images"], "file_name"), json!(["blank.png", "m.png"]));
        assert_eq!(column(&dataset["annotations"], "image_id"), json!([2]));
        assert_eq!(column(&dataset["annotations"], "id"), json!([1]));
    }
}

#[test]
fn the_text_is_handed_on_as_it_is_made() {
    let mut set = MaskSet::new();
    for index in 0..2000 {
        set.add_image(&index.to_string(), &grey(&[M; 9].join(" "))).unwrap();
    }
    let file = parse(set.write(Format::Coco, Order::Column).unwrap());
    let mut small = vec![0; 1000];
    for &format in &[Format::Kaggle, Format::LabelStudio, Format::Cvat] {
        let (encoding, converting) = (Progress::new(), Progress::new());
        let errors = [
            set.write_to(format, Order::Column, &mut small[..], &encoding).unwrap_err(),
            file.write_as(format, Geometry::default(), &mut small[..], &converting).unwrap_err(),
        ];
        assert!(errors.iter().all(|error| matches!(error, Error::Io(error) if error.kind() == ErrorKind::WriteZero)));
        assert!(encoding.fraction() < 0.1 && converting.fraction() < 0.1, "{format}");
    }
}

fn assert_round_trips(bitmap: &Bitmap) {
    let mut set = MaskSet::new();
    set.add_labels("a.png", bitmap).unwrap();
    for (&format, &order) in Format::ALL.iter().flat_map(|format| Order::ALL.iter().map(move |order| (format, order))) {
        let geometry = Geometry::new(Some(Size::new(bitmap.width(), bitmap.height())), order);
        let render = |text| {
            let file = parse(text);
            file.render(0, geometry, file.default_values()).unwrap().bitmap
        };
        assert!(digits(&render(set.write(format, order).unwrap())) == digits(bitmap), "{format}");
        let bilevel = render(written("a.png", bitmap, format, order));
        assert_eq!(bilevel, Mask::from_bitmap(bitmap).unwrap().to_bitmap().unwrap(), "{format}");
    }
}

#[test]
fn label_images_come_back_from_every_format() {
    let mut random = Random(2);
    for values in (1..=9).cycle().take(150) {
        assert_round_trips(&random_labels(&mut random, values));
    }
    assert_round_trips(&Bitmap::new(3, 1, PixelType::Gray16, vec![0, 0, 255, 255, 1, 0]).unwrap());
    assert_round_trips(&Bitmap::new(3, 1, PixelType::Rgb8, vec![0, 0, 0, 9, 8, 7, 200, 0, 1]).unwrap());
}

#[test]
#[ignore = "needs the reference images"]
fn shared_masks_come_back_from_every_format() {
    for path in files_under(&shared().join("corpus/masks"), "png") {
        assert_round_trips(&files::open(&path, Limits::default(), &Progress::new()).unwrap().bitmap);
    }
}

#[test]
fn ids_stay_text_in_a_spreadsheet_and_come_back() {
    for (name, cell) in [
        ("=1+1.png", "'=1+1.png"),
        ("-a.png", "'-a.png"),
        ("@a", "'@a"),
        ("007", "'007"),
        ("1e5", "'1e5"),
        ("'=a", "''=a"),
        ("'a", "'a"),
        ("007.png", "007.png"),
        ("a;=b<&.png", "\"a;=b<&.png\""),
        ("a,\"b\"", "\"a,\"\"b\"\"\""),
    ] {
        let csv = written(name, &grey("1"), Format::Kaggle, Order::Column);
        assert_eq!(csv, format!("ImageId,EncodedPixels\n{cell},1 1\n"));
        for format in [Format::Kaggle, Format::LabelStudio, Format::Cvat] {
            assert_eq!(parse(written(name, &grey("1"), format, Order::Column)).pictures()[0].name(), name);
        }
    }
}
