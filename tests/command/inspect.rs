//! `info`, `verify` and `decode --salvage`.

use rle_studio::{
    Bitmap, Encoder, Filter, FrameSource, Layout, Limits, PixelType, Progress, Recipe, RleFile, Sequence,
    SequenceEncoder, files, variant::Variant,
};

use crate::sandbox::*;

#[test]
fn info_describes_our_files_and_others() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png --variant packbits --layout scanlines --filter none").ok();
    let printed = sandbox.run("info a.rle").ok();
    assert!(["RLE Studio, version 1", "37 x 11", "rgb8", "packbits"].iter().all(|it| printed.text().contains(it)));

    sandbox.write("utah.rle", b"\x52\xcc\0\0\0\0\x02\0\x01\0\x02\x01\x08\0\0\0\x02\0\x06\x01\x09\0\x07\0");
    let utah = sandbox.run("info utah.rle --json").ok().json();
    assert_eq!([&utah["format"], &utah["pixel_type"]], ["Utah RLE", "gray8"]);
    assert!(utah["variant"].is_null());
}

#[test]
fn verify_names_the_damaged_rows_and_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png").ok();
    let mut bytes = sandbox.read("a.rle");
    sandbox.write("cut.rle", &bytes[..bytes.len() - 1]);
    *bytes.iter_mut().nth_back(9).unwrap() ^= 1;
    sandbox.write("flipped.rle", bytes);

    let printed = sandbox.run("verify cut.rle flipped.rle a.png a.rle").fails("a.png: not an RLE Studio file");
    assert!(printed.messages.contains("cut.rle: the .rle file is cut short: rows 0 to 10 are lost"));
    assert!(printed.messages.contains("flipped.rle: the .rle file is damaged: rows 0 to 10 are lost"));
    assert_eq!(printed.text(), "a.rle: ok\n");

    sandbox.run("decode flipped.rle").fails("rows 0 to 10 are lost");
    assert!(!sandbox.path("flipped.png").exists());
}

/// Two strips of 512 rows, with no black pixel. `shade` is that of the last one.
fn two_strips(shade: u8) -> Bitmap {
    let mut data: Vec<_> = (0..1024 * 1024).map(|at| (at / 64 % 200 + 1) as u8).collect();
    data[1024 * 1024 - 1] = shade;
    Bitmap::new(1024, 1024, PixelType::Gray8, data).unwrap()
}

fn varint() -> Recipe {
    Recipe::classic(Variant::VARINT, Layout::Scanlines, Filter::None).unwrap()
}

#[test]
fn salvage_writes_the_rows_that_survive_and_names_the_others() {
    let sandbox = Sandbox::new();
    let image = two_strips(7);
    let (top, bottom) = image.data().split_at(512 * 1024);
    let blank = &[0; 512 * 1024][..];
    let mut bytes = Encoder::new(&image).encode(varint()).unwrap().bytes;
    sandbox.write("whole.rle", &bytes);
    sandbox.write("cut.rle", &bytes[..bytes.len() - 1]);
    sandbox.write("stump.rle", &bytes[..100]);
    bytes[100] ^= 1;

    let printed = sandbox.run("decode cut.rle --salvage").ok();
    assert!(printed.text().contains("but the file is damaged: rows 512 to 1023 are lost, and were left blank"));
    assert!(sandbox.open("cut.png").bitmap.data() == [top, blank].concat());

    let printed = sandbox.feed("decode - --salvage --format pgm", bytes).ok();
    assert!(printed.messages.contains("rows 0 to 511 are lost") && printed.bytes.ends_with(&[blank, bottom].concat()));

    assert_eq!(sandbox.run("decode whole.rle --salvage").ok().messages, "");
    assert_eq!(sandbox.open("whole.png").bitmap, image);
    sandbox.run("decode stump.rle --salvage").fails("rows 0 to 1023 are lost");
    assert!(!sandbox.path("stump.png").exists());
}

#[test]
fn salvage_blanks_the_same_rows_in_the_frames_that_build_on_a_lost_strip() {
    let sandbox = Sandbox::new();
    let frames = Sequence::new([7, 8, 9].map(two_strips).into(), None).unwrap();
    let mut bytes = SequenceEncoder::new(&frames).encode(varint()).unwrap().bytes;
    let last_frame_bytes = RleFile::parse(&bytes, Limits::default()).unwrap().frame_bytes()[2];
    *bytes.iter_mut().nth_back(last_frame_bytes as usize).unwrap() ^= 1;
    sandbox.write("pages.rle", bytes);

    let printed = sandbox.run("decode pages.rle --salvage -o pages.tiff").ok();
    assert!(printed.messages.contains("rows of 2 frames, from frame 2 to 3, are lost"), "{}", printed.messages);
    let written = files::open_whole(&sandbox.path("pages.tiff"), Limits::default(), &Progress::new()).unwrap();
    for (index, kept_rows) in [1024, 512, 512].into_iter().enumerate() {
        let mut expected = frames.frame(index).unwrap().into_data();
        expected[kept_rows * 1024..].fill(0);
        assert!(written.source().frame(index).unwrap().data() == expected, "frame {index}");
    }
}
