//! EXIF, XMP, IPTC, text and PNG chunks, in and out.

use rle_studio::{
    Bitmap, Metadata, PixelType, PngChunk, Text,
    formats::{self, ImageFormat, Loss},
};

use crate::{jpeg, png, support::*, tiff};

const IPTC: &[u8] = b"\x1c\x02\x05\0\x03Cat";
const XMP: &[u8] = b"<x:xmpmeta tiff:Orientation=\"6\"/>";
const SUBJECT_AREA: u16 = 37_396;

fn with(change: impl FnOnce(&mut Metadata)) -> Bitmap {
    let mut metadata = Metadata::default();
    change(&mut metadata);
    bitmap(2, PixelType::Gray8, &[1, 2]).with_metadata(metadata)
}

#[test]
fn a_jpeg_brings_all_of_it_and_its_orientation_is_reset() {
    let exif = |orientation| tiff::container(&[(tiff::ORIENTATION, orientation), (SUBJECT_AREA, 6)], &[]);
    let segments = [
        jpeg::segment(0xe1, &[&b"Exif\0\0"[..], &exif(6)].concat()),
        jpeg::segment(0xe1, &[b"http://ns.adobe.com/xap/1.0/\0", XMP].concat()),
        jpeg::segment(0xed, &[b"Photoshop 3.0\08BIM\x04\x04\0\0\0\0\0\x08", IPTC].concat()),
        jpeg::segment(0xfe, "café\0".as_bytes()),
    ];
    let loaded = load(&jpeg::file([16, 8], &segments.concat()));
    let expected = with(|metadata| {
        metadata.exif = Some(exif(1));
        metadata.xmp = Some(b"<x:xmpmeta tiff:Orientation=\"1\"/>".to_vec());
        metadata.iptc = Some(IPTC.to_vec());
        metadata.texts = vec![Text::new(Text::COMMENT, "café")];
    });
    assert_eq!((loaded.bitmap.width(), loaded.bitmap.metadata(), loaded.losses), (8, expected.metadata(), vec![]));
}

#[test]
fn each_format_keeps_each_kind_or_says_that_it_does_not() {
    use ImageFormat::*;
    let chunk =
        |kind: &[u8; 4], data: &[u8]| with(|it| it.png_chunks = vec![PngChunk { kind: *kind, data: data.into() }]);
    let exif = read(&tiff::file([1, 1], &[(SUBJECT_AREA, 6)], &[0])).metadata().exif.clone();
    let cases: [(_, _, &[_]); 9] = [
        (with(|it| it.exif = exif), "EXIF data", &[Png, Tiff, WebP]),
        (with(|it| it.xmp = Some(XMP.to_vec())), "XMP data", &[Png, Tiff, Gif, WebP]),
        (with(|it| it.iptc = Some(IPTC.to_vec())), "IPTC data", &[Png, Tiff]),
        (with(|it| it.texts = vec![Text::new("Warning", "虹\n<b>")]), "text", &[Png]),
        (with(|it| it.texts = vec![Text::new("Warning", b"caf\xe9")]), "text", &[Png]),
        (chunk(b"tIME", &[7, 234, 1, 2, 3, 4, 5]), "modification time", &[Png]),
        (chunk(b"bKGD", &[0, 9]), "background colour", &[Png]),
        (chunk(b"cICP", &[9, 16, 0, 1]), "HDR colour space", &[Png]),
        (chunk(b"prIv", b"mine"), "application data", &[Png]),
    ];
    for (image, kind, keepers) in cases {
        assert_eq!(image.metadata().kinds(), [kind]);
        for &format in ImageFormat::ALL.iter().filter(|&&format| format != Pbm) {
            let written = formats::write(&image, format).unwrap();
            let is_kept = read(&written.bytes).metadata() == image.metadata();
            assert_eq!(is_kept, keepers.contains(&format), "{kind} in {format:?}");
            assert_eq!(written.losses.contains(&Loss::Metadata(vec![kind])), !is_kept, "{kind} in {format:?}");
        }
    }
}

#[test]
fn a_comment_stays_text_in_every_format_that_has_comments() {
    let image = with(|it| it.texts = vec![Text::new(Text::COMMENT, "P5 1 1 # 虹 ;,!")]);
    for format in [ImageFormat::Png, ImageFormat::Gif, ImageFormat::Pnm, ImageFormat::Pam] {
        let back = read(&formats::write(&image, format).unwrap().bytes);
        assert_eq!((colors(&back), back.metadata()), (colors(&image), image.metadata()), "{format:?}");
    }
    let lines = with(|it| it.texts = vec![Text::new(Text::COMMENT, "one\n9 9\r255")]);
    assert_eq!(colors(&read(&formats::write(&lines, ImageFormat::Pnm).unwrap().bytes)), colors(&lines));
}

#[test]
fn every_kind_of_png_text_chunk_is_read() {
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(b"caf\xe9", 6);
    let chunks = [
        (b"tEXt", b"Title\0caf\xe9".to_vec()),
        (b"zTXt", [b"Title\0\0", &packed[..]].concat()),
        (b"iTXt", "Title\0\0\0fr\0Titre\0café".into()),
    ];
    for (kind, data) in chunks {
        let image = read(&png::with_chunk(&with(|_| {}), kind, &data));
        let [text] = &image.metadata().texts[..] else { panic!("{:?}", image.metadata()) };
        assert_eq!((&*text.keyword, &*text.to_string()), ("Title", "café"));
        assert_eq!(read(&png::file(&image)), image);
    }
}

#[test]
fn a_gps_position_is_noticed_unless_it_is_blank() {
    const GPS: u16 = 34_853;
    let located = |denominator: u16| {
        // At offset 8: a directory whose latitude is three fractions at offset 26.
        let directory = words(&[1, 2, 5, 3, 0, 26, 0, 0, 0]);
        let exif = tiff::container(&[(GPS, 8)], &[directory, words(&[0, 0, denominator, 0]).repeat(3)].concat());
        with(|it| it.exif = Some(exif))
    };
    assert!(located(1).metadata().has_gps_position());
    assert!(read(&formats::write(&located(1), ImageFormat::Tiff).unwrap().bytes).metadata().has_gps_position());
    assert!(with(|it| it.xmp = Some(b"<exif:GPSLatitude>".to_vec())).metadata().has_gps_position());
    assert!(!located(0).metadata().has_gps_position());
}
