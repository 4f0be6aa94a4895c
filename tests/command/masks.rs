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
fn wrong_usage_is_explained() {
    let sandbox = sandbox();
    for (words, message) in [
        ("mask encode m.png", "--format"),
        ("mask encode m.png --format coco --order row", "COCO is always in column order"),
        ("mask decode m.csv", "--output"),
        ("mask decode m.csv --size 4 -o out", "such as 640x480"),
        ("mask decode m.csv -o m.jpg", ".png or .rle"),
        ("mask decode m.csv --format rle -o x.png", "differ"),
    ] {
        sandbox.run(words).misused(message);
    }
}
