use serde_json::json;

use crate::support::*;

const PLAIN: &str = "ImageId,EncodedPixels\né.jpg,4 4 9 1 12 1\nb.jpg,\n";
const EXPECTED: [&str; 2] = ["é.jpg: 0110 0100 0111", "b.jpg: 0000 0000 0000"];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn any_encoding_gives_the_same_masks() {
    let marked = format!("\u{feff}{PLAIN}");
    let latin = PLAIN.chars().map(|character| character as u8).collect();
    let wide = [&marked, PLAIN].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    for bytes in [marked.into_bytes(), latin].into_iter().chain(wide.into_iter().flatten()) {
        assert_eq!(pictures(bytes), EXPECTED);
    }
}

#[test]
fn characters_survive_the_ends_of_blocks() {
    for padding in ["", "x"] {
        let name = format!("{padding}{}", "😀".repeat(100_000));
        let file = parse(utf16(&format!("\u{feff}id,rle\n{name},1 1\n"), u16::to_le_bytes));
        assert!(file.pictures()[0].name() == name);
    }
}

#[test]
fn any_layout_gives_the_same_masks() {
    for text in [
        &PLAIN.replace(',', ";"),
        &PLAIN.replace(',', "\t"),
        &PLAIN.replace(',', " , "),
        &PLAIN.replace('\n', "\r\n"),
        &PLAIN.replace('\n', "\r"),
        &PLAIN.replace('\n', "\n\n,\n"),
        &PLAIN.replace('\n', ",,\n"),
        &PLAIN.replace("b.jpg,", "b.jpg, -1"),
        &PLAIN.replace("b.jpg,", "ImageId,EncodedPixels\nb.jpg,NaN"),
        &format!("sep=;\nMasks, week 3\n\n{}", PLAIN.replace(',', ";")),
        &format!("```csv\n{PLAIN}```\n"),
        PLAIN.trim_end(),
        "\"ImageId\",\"EncodedPixels\"\r\n\"é.jpg\", \"4 4 9 1 12 1\"\r\n\"b.jpg\",\"\"\r\n",
        "rle_mask,img\n4 4 9 1 12 1,é.jpg\n,b.jpg\n",
        ",Bild,Läufe\n0,é.jpg,4 4 9 1 12 1\n1,b.jpg,-1\n",
        "id,bbox,Encoded Pixels\né.jpg,1 0 3 3,\"[4, 4, 9, 1, 12, 1]\"\nb.jpg,,\n",
        "id,mask,where\né.jpg,é.png,4 4 9 1 12 1\nb.jpg,b.png,\n",
        "é.jpg,4 4 9 1 12 1\nb.jpg,\n",
    ] {
        assert_eq!(pictures(text), EXPECTED, "{text:?}");
    }
}

#[test]
fn columns_may_hold_the_size_and_the_class() {
    let text = "id,annotation,width,height,ClassId\na,1 1,2,1,3\nb,2 2,1,3,4\na,2 1,2,1,4\n";
    assert_eq!(pictures(text), ["a: 34", "b: 0 4 4"]);
    assert!(!parse(text).needs_size());
}

#[test]
fn other_columns_are_scores_and_attributes() {
    let coco = as_coco("id,rle,width,height,confidence,plate\na,1 1,2,1,0.5,\na,2 1,2,1,high,B7\n");
    assert_eq!(column(&coco["annotations"], "score"), json!([0.5, null]));
    assert_eq!(column(&coco["annotations"], "attributes"), json!([null, {"confidence": "high", "plate": "B7"}]));
}

#[test]
fn a_file_with_no_mask_has_blank_pictures() {
    assert_eq!(pictures("ImageId,EncodedPixels\nb.jpg,-1\n"), EXPECTED[1..]);
    assert_eq!(
        parse("ImageId,EncodedPixels\nb.jpg\n").notes(),
        ["some rows end before their runs, and count as having no mask"]
    );
}

#[test]
fn errors_name_the_line_of_the_file() {
    for (cell, message) in [
        ("10 4", "row 4, of image b: a run ends at pixel 13, but 4 x 3 has 12"),
        ("1 2 3", "row 4: the last run has a start, but no length"),
        ("0 2", "row 4: a run starts at 0"),
        ("5 2 6 1", "row 4: a run starts at 6, but the one before ends at 6"),
        ("1 x", "row 4: \"x\" is not a whole number"),
        ("1 -2", "row 4: \"-2\" is not a whole number"),
        ("1 18446744073709551615", "row 4: the runs are longer than any picture"),
        ("1 2|3 4", "row 4"),
        ("1 2,3 4", "row 4: it has 3 cells"),
    ] {
        for line_end in ["\n", "\r\n"] {
            let text = format!("id,rle\na,1 1\n\nb,{cell}").replace('\n', line_end);
            assert_refused(&text, message);
            assert_refused(&(text + line_end), message);
        }
    }
    assert_refused("id,where\na,1 x\nb,1 1\n", "row 2: \"x\" is not a whole number");
    assert_refused("id,rle\n,1 1\n", "row 2: the image's id is missing");
    assert_refused("id,rle\na,1 1\n\"b,1 1\nc,1 1\n", "row 3: a quote is not closed");
}
