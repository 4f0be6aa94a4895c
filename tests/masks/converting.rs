use rle_studio::{
    Error, Progress,
    mask::{Format, Geometry},
};
use serde_json::{Value, json};

use crate::support::*;

const AWKWARD: &str = "dog & <pup>, \"é\"";

/// Two overlapping instances of one class and a crowd on the first picture, and a picture with no mask.
fn dataset() -> Value {
    let segmentation = |counts: &str| json!({"size": [3, 4], "counts": counts});
    json!({
        "info": {}, "licenses": [],
        "images": [
            {"id": 139, "file_name": "train/a & b%20.jpg", "width": 4, "height": 3},
            {"id": 7, "file_name": "/data/blank.jpg", "width": 9, "height": 5},
        ],
        "categories": [{"id": 1, "name": AWKWARD}, {"id": 2, "name": "=cat"}],
        "annotations": [
            {"id": 50, "image_id": 139, "category_id": 1, "iscrowd": 0, "area": 6, "bbox": [1, 0, 3, 3],
             "segmentation": segmentation("341M10"), "score": 0.123456789,
             "attributes": {"occluded": true, "age": 3, "tame": false, "note": " a\n<b> & 007"}},
            {"id": 9, "image_id": 139, "category_id": 1, "iscrowd": 0, "area": 6, "bbox": [0, 0, 2, 3],
             "segmentation": segmentation("066"), "attributes": {"occluded": false, "z_order": -2, "group_id": 4}},
            {"id": 11, "image_id": 139, "category_id": 2, "iscrowd": 1, "area": 12, "bbox": [0, 0, 4, 3],
             "segmentation": segmentation("0<")},
        ],
    })
}

/// For each annotation, the names of its picture and class, and its counts.
fn instances(dataset: &Value) -> Vec<[Value; 3]> {
    let find = |list: &str, id: &Value| dataset[list].as_array().unwrap().iter().find(|it| it["id"] == *id).unwrap();
    let instance = |it: &Value| {
        let (image, category) = (find("images", &it["image_id"]), find("categories", &it["category_id"]));
        [&image["file_name"], &category["name"], &it["segmentation"]].map(Value::clone)
    };
    dataset["annotations"].as_array().unwrap().iter().map(instance).collect()
}

#[test]
fn names_sizes_classes_and_overlaps_survive_between_any_two_formats() {
    for (&first, &second) in Format::ALL.iter().flat_map(|first| Format::ALL.iter().map(move |second| (first, second)))
    {
        let (text, _) = convert(convert(dataset().to_string(), first).0, second);
        assert_eq!(parse(&text).format(), second);
        let back = as_coco(text);
        assert_eq!(instances(&back), instances(&dataset()), "{first} to {second}");
        for key in ["file_name", "width", "height"] {
            assert_eq!(column(&back["images"], key), column(&dataset()["images"], key), "{first} to {second}");
        }
    }
}

#[test]
fn ids_scores_crowds_and_attributes_come_back() {
    assert_eq!(convert(dataset().to_string(), Format::Coco).1, [""; 0]);
    assert_eq!(as_coco(dataset().to_string()), dataset());
    for format in [Format::Cvat, Format::LabelStudio] {
        let (text, losses) = convert(dataset().to_string(), format);
        assert_eq!(losses, ["class_ids 2"]);
        assert_eq!(convert(&text, Format::Coco).1, [""; 0]);
        let back = as_coco(text);
        assert_eq!(back["images"], dataset()["images"], "{format}");
        for key in ["id", "image_id", "iscrowd", "score", "attributes", "area", "bbox"] {
            assert_eq!(column(&back["annotations"], key), column(&dataset()["annotations"], key), "{format}");
        }
    }
}

#[test]
fn what_has_no_place_is_counted_by_kind() {
    let mut dataset = dataset();
    dataset["info"] = json!({"year": 2017});
    dataset["images"][0]["license"] = json!(3);
    dataset["categories"].as_array_mut().unwrap().push(json!({"id": 5, "name": "ox\u{1}", "supercategory": "animal"}));
    dataset["annotations"][0]["keypoints"] = json!([1, 1, 2]);
    dataset["annotations"][1]["attributes"]["age"] = json!([3]);
    dataset["annotations"].as_array_mut().unwrap().extend([
        json!({"id": 12, "image_id": 7, "category_id": 2, "area": 2.1, "segmentation": [[0, 0, 2.1, 0, 2, 1, 0, 1]]}),
        json!({"id": 13, "image_id": 7, "category_id": 2, "bbox": [0, 0, 1, 1]}),
        json!({"id": 14, "image_id": 7, "category_id": 2, "segmentation": {"size": [5, 9], "counts": [45]}}),
    ]);
    let text = dataset.to_string();
    for (format, expected) in [
        (Format::Coco, "other_annotations 1, polygons 1"),
        (
            Format::Cvat,
            "other_annotations 1, polygons 1, attribute_types 2, areas_and_boxes 1, mask_fields 1, picture_fields 1, \
             class_ids 3, class_fields 1, characters 1, dataset_fields 1",
        ),
        (
            Format::LabelStudio,
            "other_annotations 1, polygons 1, areas_and_boxes 1, mask_fields 1, class_ids 3, class_fields 1, \
             unused_classes 1, dataset_fields 1",
        ),
        (
            Format::Kaggle,
            "other_annotations 1, empty_masks 1, polygons 1, mask_ids 5, crowd_flags 1, attributes 8, \
             areas_and_boxes 1, mask_fields 1, picture_ids 2, picture_fields 1, class_ids 3, class_fields 1, \
             unused_classes 1, characters 1, dataset_fields 1",
        ),
    ] {
        let (converted, losses) = convert(&text, format);
        assert_eq!(losses.join(", "), expected, "{format}");
        assert_eq!(parse(converted).mask_count(), if format == Format::Kaggle { 4 } else { 5 });
    }
    let coco = as_coco(text);
    for key in ["info", "images", "categories"] {
        assert_eq!(coco[key], dataset[key]);
    }
    assert_eq!(coco["annotations"][0], dataset["annotations"][0]);
    assert_eq!(coco["annotations"][3]["area"], 2.1);
}

#[test]
fn ids_that_coco_cannot_take_are_replaced_and_counted() {
    let mut dataset = dataset();
    dataset["annotations"][1]["id"] = json!(50);
    dataset["images"][1]["id"] = json!("seven");
    assert_eq!(convert(dataset.to_string(), Format::Coco).1, ["mask_ids 3", "picture_ids 2"]);
    assert_eq!(column(&as_coco(dataset.to_string())["annotations"], "id"), json!([1, 2, 3]));
    assert_eq!(parse(convert(dataset.to_string(), Format::LabelStudio).0).mask_count(), 3);
}

#[test]
fn classes_stay_text_in_a_spreadsheet_and_come_back() {
    for (name, cell) in [("=1+1", "'=1+1"), ("3.0", "'3.0"), ("007", "'007"), ("7", "7"), ("a,b", "\"a,b\"")] {
        let mut dataset = dataset();
        dataset["categories"][0]["name"] = json!(name);
        let (csv, _) = convert(dataset.to_string(), Format::Kaggle);
        assert!(csv.contains(&format!(",4 4 9 1 12 1,{cell},4,3,0.123456789\n")), "{csv}");
        assert_eq!(parse(csv).classes()[0].name, name);
    }
}

#[test]
fn a_conversion_reports_progress_and_can_be_cancelled() {
    let (file, progress) = (parse(dataset().to_string()), Progress::new());
    file.write_as(Format::Cvat, Geometry::default(), Vec::new(), &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert!(matches!(file.write_as(Format::Cvat, Geometry::default(), Vec::new(), &progress), Err(Error::Cancelled)));
}
