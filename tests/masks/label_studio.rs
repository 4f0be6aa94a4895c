use rle_studio::mask::Format;
use serde_json::{Value, json};

use crate::support::*;

fn rle() -> Value {
    serde_json::from_str(M_BRUSH).unwrap()
}

/// A result with the mask M, and these other members.
fn brush(mut members: Value) -> Value {
    members["original_width"] = json!(4);
    members["original_height"] = json!(3);
    members["value"]["rle"] = rle();
    members
}

fn task(data: Value, results: &[Value]) -> Value {
    json!({"id": 8, "data": data, "annotations": [{"result": results}]})
}

#[test]
fn tags_and_columns_of_json_min_may_have_any_name() {
    let regions = json!([{"rle": rle(), "brushlabels": ["cat"], "original_width": 4, "original_height": 3}]);
    for name in ["segmentation", "image_id", "categories", "counts", "annotations", "images", "shapes"] {
        let with_tag = json!({"id": 1, "image": "/data/upload/1/a.jpg", name: regions});
        let with_column = json!({"id": 2, "image": "b.jpg", name: ["x"], "tag": regions});
        let unmarked =
            json!({"id": 3, "image": "c.jpg", name: ["x"], "annotator": 1, "annotation_id": 1, "lead_time": 2});
        for text in
            [json!([unmarked, with_tag, with_column]).to_string(), format!("{unmarked}\n{with_tag}\n{with_column}")]
        {
            assert_eq!(parse(&text).format(), Format::LabelStudio, "{name}");
            assert_eq!(pictures(&text), [format!("a.jpg: {M}"), format!("b.jpg: {M}")], "{name}");
            assert_eq!(column(&as_coco(text)["images"], "file_name"), json!(["a.jpg", "b.jpg", "c.jpg"]));
        }
    }
}

#[test]
fn a_picture_is_named_after_its_image() {
    for (data, name, path) in [
        (json!({"image": "/data/upload/1/caf%C3%A9%201.jpg"}), "café 1.jpg", "café 1.jpg"),
        (json!({"image": "caf%C3%A9%201.jpg"}), "café 1.jpg", "café 1.jpg"),
        (json!({"image": "100%.jpg"}), "100%.jpg", "100%.jpg"),
        (json!({"site": "north", "img": "s3://bucket/train/a.jpg?key=1"}), "a.jpg", "train/a.jpg"),
        (json!({"site": "https://example.org/north", "img": "a.JPG"}), "a.JPG", "a.JPG"),
        (json!({"image": "/data/local-files/?d=train%2Fa.jpg"}), "a.jpg", "train/a.jpg"),
        (json!({"scan": "north"}), "north", "north"),
        (json!({"site": "north", "img": "data:image/png;base64,AAAA"}), "8", "8"),
    ] {
        let text = task(data.clone(), &[brush(json!({"to_name": "image"}))]).to_string();
        assert_eq!(parse(&text).pictures()[0].name(), name, "{data}");
        let coco = as_coco(text);
        assert_eq!(coco["images"][0]["file_name"], path, "{data}");
        // Label Studio must find the image again.
        let back: Value = serde_json::from_str(&convert(coco.to_string(), Format::LabelStudio).0).unwrap();
        assert_eq!(Some(&back[0]["data"]["image"]), data.as_object().unwrap().values().next_back());
    }
}

#[test]
fn each_image_of_a_task_is_a_picture() {
    let by_index = [0, 2].map(|index| brush(json!({"to_name": "image", "item_index": index})));
    let list = task(json!({"pages": ["/up/a.jpg", "/up/b.jpg", "/up/c.jpg"]}), &by_index).to_string();
    let by_tag = ["front", "back"].map(|tag| brush(json!({"to_name": tag})));
    let tags = task(json!({"back": "/up/c.jpg", "front": "/up/a.jpg"}), &by_tag).to_string();
    for text in [&list, &tags] {
        assert_eq!(pictures(text), [format!("a.jpg: {M}"), format!("c.jpg: {M}")]);
    }
    assert_eq!(as_coco(list)["images"][2]["file_name"], "/up/b.jpg");
}

#[test]
fn results_with_one_id_are_one_mask() {
    let results = [
        brush(json!({"id": "a", "from_name": "state", "value": {"choices": ["torn"]}})),
        brush(json!({"id": "a", "value": {"brushlabels": ["cat"]}})),
    ];
    for text in [task(json!({"image": "a.jpg"}), &results), json!(results)] {
        let coco = as_coco(text.to_string());
        assert_eq!(column(&coco["annotations"], "attributes"), json!([{"state": "torn"}]));
        assert_eq!(coco["categories"], json!([{"id": 1, "name": "cat"}]));
    }
}

#[test]
fn a_task_with_no_brush_is_converted_but_not_drawn() {
    let unmarked = json!({"id": 9, "data": {"image": "b.jpg"}, "annotations": []});
    let text = json!([unmarked, task(json!({"image": "a.jpg"}), &[brush(json!({}))])]).to_string();
    assert_eq!((pictures(&text).len(), parse(&text).unmarked_image_count()), (1, 1));
    for &format in Format::ALL {
        let images = &as_coco(convert(&text, format).0)["images"];
        assert_eq!(
            (column(images, "file_name"), column(images, "width")),
            (json!(["a.jpg", "b.jpg"]), json!([4, null]))
        );
    }
}

#[test]
fn what_only_label_studio_records_is_a_loss() {
    let mut task = task(json!({"image": "a.jpg"}), &[brush(json!({}))]);
    task["meta"] = json!({"camera": 2});
    task["annotations"][0]["completed_by"] = json!(1);
    assert_eq!(convert(task.to_string(), Format::Coco).1, ["picture_fields 1", "work_records 1"]);
}

#[test]
fn scored_masks_are_predictions() {
    let text = json!([{"data": {"image": "a.jpg"}, "predictions": [{"score": 0.25, "result": [brush(json!({}))]}]}]);
    let back: Value = serde_json::from_str(&convert(text.to_string(), Format::LabelStudio).0).unwrap();
    assert_eq!(back[0]["predictions"][0]["result"][0]["score"], 0.25);
}
