use rle_studio::{
    Error, Limits, Progress,
    mask::{Format, Geometry, MaskFile, MaskSet, Order, Size, Values},
};

use crate::support::*;

#[test]
fn a_wrong_annotation_is_named() {
    for (segmentation, message) in [
        (r#"{"size": [3, 4], "counts": [3, 4]}"#, "the counts add up to 7, but 4 x 3 has 12 pixels"),
        (r#"{"size": [3, 4], "counts": "0="}"#, "the counts add up to 13"),
        (r#"{"size": [4, 3], "counts": "<"}"#, "its size is 3 x 4, but the picture was given as 4 x 3"),
        (r#"{"size": [12], "counts": "<"}"#, "size must be [height, width]"),
        (r#"{"counts": [14, -2]}"#, "-2 is not a whole number"),
        (r#"{"counts": [11.5, 0.5]}"#, "11.5 is not a whole number"),
        (r#"{"counts": "3 4"}"#, "compressed counts cannot hold ' '"),
        (r#"{"counts": "3o"}"#, "end inside a number"),
        (r#"{"counts": "3O"}"#, "count 2 is negative"),
        (r#"{"counts": "oooooooooooooooo0"}"#, "a count is too large"),
        (r#"[{"size": [3, 4], "counts": [12]}, {"counts": [12]}]"#, "a part of the segmentation has no size"),
        ("[[1, 2, 3, 4, 5, null]]", "null is not a coordinate"),
        ("[[1, 2, 3, 4, 5, 1e300]]", "too far outside"),
        ("7", "neither counts nor polygons"),
    ] {
        let annotation = format!(r#"{{"id": 17, "image_id": 1, "segmentation": {segmentation}}}"#);
        let text = format!(r#"{{"images": [{{"id": 1, "width": 4, "height": 3}}], "annotations": [{annotation}]}}"#);
        assert_refused(&text, message);
        assert_refused(&text, "annotation 17");
    }
}

#[test]
fn other_faults_have_their_own_words() {
    for (text, message) in [
        ("", "no masks of COCO"),
        (r#"{"name": "x"}"#, "no masks of COCO"),
        (r#"{"images": [], "annotations": [{"bbox": [1, 2, 3, 4]}]}"#, "none of its annotations is a mask"),
        (r#"{"images": [{"id": 1, "file_name": "a"}, {"id": 1, "file_name": "b"}]}"#, "both a and b have this id"),
        (r#"{"counts": "<"} x"#, "line 1 column 17"),
        (r#"{"counts": "<""#, "cut short"),
        ("[0,0,0,48,57,27,252,96,19]", "mask 1: the brush ends before its last pixel"),
        ("[0,0,0,4,57,27,252,224,0]", "runs past the last pixel"),
        (r#"{"rle": [0,0,0,256]}"#, "256 is not a byte"),
        (r#"<mask rle="0, 2" left="1" top="0" width="3" height="3"/>"#, "add up to 2, but 3 x 3 has 9"),
        (r#"<mask rle="0, 9" left="2" top="0" width="3" height="3"/>"#, "box needs 5 x 3"),
        (r#"<mask rle="0, 9" left="1" width="3" height="3"/>"#, "the attribute top is missing"),
        (r#"<annotations><image name="a">"#, "cut short"),
    ] {
        assert_refused(text, message);
    }
}

#[test]
fn every_bad_row_is_named() {
    let text = "id,rle\na,1 1\nb,1 x\nc,12 2\nd,0 1\ne,13 1\n";
    let (file, refused) = MaskFile::salvage_stream(text.as_bytes(), Limits::default(), &Progress::new()).unwrap();
    let errors: Vec<_> = refused.into_iter().chain(file.faults(GIVEN)).map(|error| error.to_string()).collect();
    assert_eq!(errors.len(), 4);
    for (error, row) in errors.iter().zip(["row 3:", "row 5:", "row 4,", "row 6,"]) {
        assert!(error.contains(row), "{error}");
    }
    let mut output = Vec::new();
    let error = file.write_as(Format::Coco, GIVEN, &mut output, &Progress::new()).unwrap_err();
    assert_eq!((error.to_string(), output), (errors[2].clone(), Vec::new()));
}

#[test]
fn limits_come_before_memory() {
    let huge = parse(r#"{"size": [1000000, 1000000], "counts": [0, 1000000000000]}"#);
    assert!(matches!(huge.render(0, GIVEN, Values::Binary), Err(Error::Limit { .. })));

    let limits = Limits::default().with_max_bytes(1000);
    assert!(matches!(MaskFile::read(std::io::repeat(b' '), limits, &Progress::new()), Err(Error::Limit { .. })));
    let zigzag = MaskFile::parse(format!("[[{}0,0]]", "0,0,900,1,".repeat(50)).as_bytes(), limits).unwrap();
    let wide = Geometry::new(Some(Size::new(900, 1)), Order::Row);
    assert!(matches!(zigzag.mask(0, 0, wide), Err(Error::Limit { .. })));
}

#[test]
fn reading_reports_progress_and_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("masks.csv");
    std::fs::write(&path, "id,rle\n".to_owned() + &"a,1 1\n".repeat(100_000)).unwrap();
    let progress = Progress::new();
    assert_eq!(MaskFile::open(&path, Limits::default(), &progress).unwrap().mask_count(), 100_000);
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert!(matches!(MaskFile::open(&path, Limits::default(), &progress).unwrap_err().error, Error::Cancelled));
}

#[test]
fn no_cut_or_changed_byte_panics_and_what_passes_the_check_is_drawn() {
    let mut set = MaskSet::new();
    set.add_labels("a.png", &grey("0110 0220 0111")).unwrap();
    let limits = Limits::default().with_max_bytes(1 << 16);
    let mut drawn = 0;
    for &format in Format::ALL {
        let text = set.write(format, Order::Column).unwrap().into_bytes();
        for at in 0..text.len() {
            let changed = b"09-,\"o\xff".map(|byte| [&text[..at], &[byte], &text[at + 1..]].concat());
            for bytes in changed.iter().map(Vec::as_slice).chain([&text[..at]]) {
                let Ok(file) = MaskFile::parse(bytes, limits) else { continue };
                let all_render = (0..file.pictures().len()).all(|index| file.render_colored(index, GIVEN).is_ok());
                assert_eq!(file.check(GIVEN).is_ok(), all_render, "{}", bytes.escape_ascii());
                if all_render {
                    drawn += 1;
                }
            }
        }
    }
    assert!(drawn > 100);
}
