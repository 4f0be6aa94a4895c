use rle_studio::{Bitmap, PixelType};

use crate::sandbox::*;

const LABELS: [u8; 12] = [0, 7, 7, 0, 0, 2, 0, 0, 0, 2, 2, 2];
const BILEVEL: [u8; 3] = [0b0110_0000, 0b0100_0000, 0b0111_0000];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let image = png(&Bitmap::new(4, 3, PixelType::Gray8, LABELS.to_vec()).unwrap());
    sandbox.write("m.png", &image);
    sandbox.write("more/m.png", &image);
    sandbox
}

#[test]
fn one_mask_is_printed_and_comes_back_bilevel() {
    let sandbox = sandbox();
    let printed = sandbox.run("mask encode m.png --format coco").ok();
    assert_eq!(printed.text(), "{\"size\": [3, 4], \"counts\": \"341M10\"}\n");
    assert!(printed.messages.contains("--labels keeps them apart"));
    for output in ["back.png", "back.rle"] {
        assert_eq!(sandbox.feed(&format!("mask decode - -o {output}"), printed.text()).ok().messages, "");
        assert_eq!(sandbox.open(output).bitmap.data(), BILEVEL);
    }
    assert!(sandbox.open("back.rle").rle.is_some());
    assert_eq!(sandbox.feed("mask decode - -o -", printed.text()).ok().bytes, sandbox.read("back.png"));
}

#[test]
fn label_images_come_back_from_every_format() {
    for format in ["coco", "kaggle", "label-studio", "cvat"] {
        let sandbox = sandbox();
        sandbox.run(&format!("mask encode m.png more/m.png --labels --format {format} -o masks")).ok();
        sandbox.run("mask decode masks --size 4x3 -o out").ok();
        sandbox.run("mask decode masks --size 4x3 --format rle -o out").ok();
        for name in ["out/m.png", "out/more_m.png", "out/m.rle"] {
            assert_eq!(sandbox.open(name).bitmap.data(), LABELS, "{format}");
        }
        sandbox.run("mask decode masks --size 4x3 -o one.png").misused("2 pictures, so -o must be a folder");
    }
}

#[test]
fn kaggle_needs_a_size_and_says_that_it_assumes_an_order() {
    let sandbox = sandbox();
    sandbox.run("mask encode m.png --format kaggle --order row -o m.csv").ok();
    let missing = "m.csv: row 2, of image m.png: the size is not stored; give it with --size WxH";
    sandbox.run("mask decode m.csv -o out").fails(missing);
    sandbox.run("mask decode m.csv --size 3x3 -o out").fails("row 2, of image m.png: a run ends at pixel 12");
    assert!(!sandbox.path("out").exists());
    assert!(sandbox.run("mask decode m.csv --size 4x3 -o torn.png").ok().messages.contains("--order row"));
    assert_eq!(sandbox.run("mask decode m.csv --size 4x3 --order row -o out").ok().messages, "");
    assert_eq!(sandbox.open("out/m.png").bitmap.data(), BILEVEL);
}

#[test]
fn overlaps_and_classes_are_reported() {
    let sandbox = sandbox();
    sandbox.write("m.csv", "id,class,rle\nx,cat,1 3\nx,dog,3 2\n");
    let messages = sandbox.run("mask decode m.csv --size 4x1 -o x.png").ok().messages;
    assert!(messages.contains("x.png: masks overlap: row 3 covers 1 pixel of row 2"), "{messages}");
    assert!(messages.contains("1 is cat, 2 is dog"), "{messages}");
    assert_eq!(sandbox.open("x.png").bitmap.data(), [1, 1, 2, 2]);
    assert_eq!(sandbox.run("mask decode m.csv --size 4x1 --values binary -qfo x.png").ok().messages, "");
    assert_eq!(sandbox.open("x.png").bitmap.data(), [0xf0]);
}

#[test]
fn ids_stay_inside_the_output_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "id,rle\n../up.jpg,1 1\nsub/../../b,1 1\n");
    sandbox.run("mask decode m.csv --size 1x1 -o out").ok();
    assert_eq!(sandbox.names(), ["a.png", "m.csv", "out/_.._up.png", "out/sub_.._.._b.png"]);
}

#[test]
fn nothing_is_replaced_unasked_or_written_in_part() {
    let sandbox = sandbox();
    sandbox.write("m.csv", "id,rle\nnew,1 1\nm,1 1\n");
    sandbox.run("mask decode m.csv --size 1x1 -o more").fails("--force");
    sandbox.run("mask decode m.csv --size 1x1 -fo m.csv").misused("must be a folder");
    sandbox.run("mask encode m.png --format coco -o m.csv").fails("--force");
    sandbox.run("mask encode m.png --format coco -fo m.png").fails("never replaced");
    sandbox.run("mask encode m.png gone.png --format coco -o all.json").fails("gone.png");
    sandbox.run("mask decode m.png -o out").fails("m.png: no masks");
    assert_eq!(sandbox.names(), ["a.png", "m.csv", "m.png", "more/m.png"]);
}

#[test]
fn a_folder_is_a_dataset_with_its_subfolders() {
    let sandbox = sandbox();
    let names = |words: &str| {
        let dataset = sandbox.run(words).ok().json();
        dataset["images"].as_array().unwrap().iter().map(|image| image["file_name"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(names("mask encode more --format coco"), ["m.png"]);
    for name in ["more/sub/b.PNG", "more/.hidden/c.png"] {
        sandbox.write(name, sandbox.read("m.png"));
    }
    sandbox.write("more/notes.txt", "x");
    assert_eq!(names("mask encode more --format coco"), ["m.png", "sub/b.PNG"]);
    let messages = sandbox.run("mask encode more --format coco").ok().messages;
    assert!(messages.contains("notes.txt: it is no image"), "{messages}");
    assert!(messages.contains("keeps them apart (and 1 more file)"), "{messages}");
    sandbox.run("mask encode more --format coco -fo more/m.png").fails("never replaced");
    sandbox.write("texts/notes.txt", "x");
    sandbox.run("mask encode texts --format coco").fails("texts: the folder holds no images");
}

#[test]
fn the_class_map_has_every_class() {
    let sandbox = sandbox();
    sandbox.write(
        "m.csv",
        "id,class,rle\n".to_owned() + &(10..90).map(|it| format!("x,c{it},{it} 1\n")).collect::<String>(),
    );
    let messages = sandbox.run("mask decode m.csv --size 90x1 -o noted.png").ok().messages;
    assert!(messages.contains("and 60 more; --class-map FILE writes all"), "{messages}");
    sandbox.run("mask decode m.csv --size 90x1 --class-map map.json -o x.png").ok();
    let map: serde_json::Value = serde_json::from_slice(&sandbox.read("map.json")).unwrap();
    assert_eq!(map.as_object().unwrap().len(), 80);
    for (pixel, value) in (1..).zip(sandbox.open("x.png").bitmap.data()).skip(9).take(80) {
        assert_eq!(map[value.to_string()], format!("c{pixel}"));
    }
    assert_eq!(sandbox.run("mask decode m.csv --size 90x1 --class-map - -o z.png").ok().json(), map);
    sandbox.run("mask decode m.csv --size 90x1 --class-map map.json -o y.png").fails("--force");
    sandbox.run("mask decode m.csv --size 90x1 --class-map y.png -o y.png").fails("another output has that name");
    assert!(!sandbox.path("y.png").exists());
}

#[test]
fn low_scores_are_left_out_and_overlaps_take_one_line() {
    let sandbox = sandbox();
    let rows = (0..50).map(|id| format!("p{id},0.9,1 2\np{id},0.6,2 2\np{id},0.1,1 4\n"));
    sandbox.write("m.csv", "id,score,rle\n".to_owned() + &rows.collect::<String>());
    let printed = sandbox.run("mask decode m.csv --size 4x1 --order row --values instance --min-score 0.5 -o out").ok();
    let expected = [
        "note: m.csv: 50 masks with a score below 0.5 left out",
        "note: m.csv: masks overlap in 50 pictures, by 50 pixels in all; in out/p0.png, row 2 covers 1 pixel of row 3",
    ];
    assert_eq!(printed.messages.replace(r"\", "/").lines().collect::<Vec<_>>(), expected);
    assert_eq!(sandbox.open("out/p49.png").bitmap.data(), [1, 1, 2, 0]);
}

#[test]
fn a_conversion_counts_what_it_keeps_and_what_it_loses() {
    let sandbox = sandbox();
    let crowd = r#"{"image_id": 4, "iscrowd": 1, "segmentation": {"size": [3, 4], "counts": "341M10"}}"#;
    sandbox.write("m.json", format!("[{crowd}, {crowd}]"));
    let printed = sandbox.run("mask convert m.json --format kaggle --order row -o m.csv").ok();
    let expected =
        "note: m.json: not kept in Kaggle: crowd flags: 2\nnote: m.csv: 2 masks of 1 picture, from COCO to Kaggle\n";
    assert_eq!(printed.messages, expected);
    assert_eq!(
        sandbox.read("m.csv"),
        b"ImageId,EncodedPixels,Width,Height\n'4,2 2 6 1 10 3,4,3\n'4,2 2 6 1 10 3,4,3\n"
    );
    let piped = sandbox.feed("mask convert - --format kaggle --order row -q", sandbox.read("m.json")).ok();
    assert_eq!((piped.bytes, piped.messages), (sandbox.read("m.csv"), String::new()));

    let expected = serde_json::json!({
        "input": "m.json", "output": "m.csv", "source_format": "coco", "format": "kaggle", "pictures": 1, "masks": 2,
        "losses": [{"kind": "crowd_flags", "count": 2}], "notes": [], "errors": [],
    });
    assert_eq!(sandbox.run("mask convert m.json --format kaggle -fo m.csv --json").ok().json(), expected);
    sandbox.run("mask convert m.json --format kaggle -o m.csv").fails("--force");
    sandbox.run("mask convert m.json --format coco -fo m.json").fails("never replaced");
}

#[test]
fn all_bad_rows_are_named_before_anything_is_written() {
    let sandbox = sandbox();
    sandbox.write("m.csv", "id,rle\na,1 1\nb,1 x\n".to_owned() + &"c,12 2\n".repeat(24));
    let printed =
        sandbox.run("mask convert m.csv --size 4x3 --format cvat").fails("row 3: \"x\" is not a whole number");
    assert!(printed.messages.contains("row 4, of image c: a run ends at pixel 13"), "{}", printed.messages);
    assert!(printed.messages.ends_with("m.csv: and 5 more\n") && printed.bytes.is_empty());
    let report = sandbox.run("mask convert m.csv --size 4x3 --format cvat -o m.xml --json").ends_with(1).json();
    assert_eq!(report["errors"].as_array().unwrap().len(), 25);
    sandbox.run("mask convert m.csv --format cvat -o m.xml").fails("give it with --size WxH");
    assert!(!sandbox.path("m.xml").exists());
}

#[test]
fn wrong_usage_is_explained() {
    let sandbox = sandbox();
    for (words, message) in [
        ("mask encode m.png", "--format"),
        ("mask encode m.png --format coco --order row", "COCO is always in column order"),
        ("mask decode m.csv", "--output"),
        ("mask decode m.csv --size 4 -o out", "such as 640x480"),
        ("mask decode m.csv --min-score nan -o out", "such as 0.5"),
        ("mask decode m.csv --values binary --class-map map.json -o out", "--class-map is for --values class"),
        ("mask convert m.csv --format coco --json", "--json needs -o FILE"),
        ("mask decode m.csv -o m.jpg", ".png or .rle"),
        ("mask decode m.csv --format rle -o x.png", "differ"),
    ] {
        sandbox.run(words).misused(message);
    }
}
