use rle_studio::{
    Limits, PixelType, Progress, files,
    formats::{self, ImageFormat, Loss},
};

use crate::{common::sample_bitmap, support::*};

#[test]
fn a_set_bit_is_black_in_pbm_and_white_in_pam() {
    let pam = b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 1\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE\nENDHDR\n\0\x01";
    for file in [&b"P1 2 1 10"[..], b"P4 2 1\n\x80", pam] {
        assert_eq!(read(file), bitmap(2, PixelType::Gray1, &[0x40]));
    }
}

#[test]
fn a_first_sample_that_looks_like_white_space_is_a_sample() {
    let file = b"P5\n# two\n2 1\n255\n\n ";
    assert_eq!(read(file).data(), b"\n ");
}

#[test]
fn a_file_opens_alike_from_disk_a_stream_and_memory() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("image");
    let limits = Limits::default();
    let progress = Progress::new();
    // The header ends before, at and after the end of the first read; the largest file is read by many threads.
    for (comment_len, side) in (490..510).map(|len| (len, 30)).chain([(0, 1), (0, 30), (0, 1100)]) {
        let image = sample_bitmap(PixelType::Gray8, side, side, 1);
        let header = format!("P5\n#{}\n{side} {side}\n255\n", "-".repeat(comment_len));
        let file = [header.as_bytes(), image.data(), b"P1 1 1 0"].concat();
        std::fs::write(&path, &file).unwrap();
        for opened in [
            files::open(&path, limits, &progress).unwrap(),
            files::open_stream(&file[..], limits, &progress).unwrap(),
            files::open_bytes(file.clone(), limits, &progress).unwrap(),
        ] {
            assert_eq!((opened.bitmap.data(), opened.source_bytes), (image.data(), file.len() as u64));
            assert_eq!(opened.bitmap.metadata().texts[0].to_string(), "-".repeat(comment_len));
            assert_eq!(opened.losses, [Loss::FurtherImages]);
        }
    }
}

#[test]
fn an_odd_range_is_scaled_and_reported() {
    let loaded = load(b"P2 2 1 1000 0 1000\n");
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![0, 65_535], vec![Loss::SampleRange(1000)]));
    assert!(refusal(b"P2 1 1 3 4\n").contains("not within 0 to 3"));
}

#[test]
fn further_images_are_reported() {
    assert_eq!(load(b"P5 1 1 255\naP5 1 1 255\nb").losses, [Loss::FurtherImages]);
}

#[test]
fn ppm_reports_lost_alpha_and_pgm_refuses_colour() {
    let image = bitmap(1, PixelType::Rgba8, &[1, 2, 3, 4]);
    let ppm = formats::write(&image, ImageFormat::Ppm).unwrap();
    assert_eq!((&ppm.bytes[..], ppm.losses), (&b"P6\n1 1\n255\n\x01\x02\x03"[..], vec![Loss::Alpha]));
    assert!(formats::write(&image, ImageFormat::Pgm).unwrap_err().to_string().contains("other colours than grey"));
}

#[test]
fn a_plain_file_opens_as_editors_save_it() {
    let text = "P2\r\n# caf\u{e9} \u{56f3}\r\n2 1\r\n255\r\n7 200\r\n";
    let marked = format!("\u{feff}{text}");
    assert_opens_with_note(marked.as_bytes(), text.as_bytes(), "byte-order mark");
    for (text, order) in
        [text, &marked].into_iter().flat_map(|it| [(it, u16::to_le_bytes as fn(_) -> _), (it, u16::to_be_bytes)])
    {
        assert_eq!(values(&read(&text.encode_utf16().flat_map(order).collect::<Vec<_>>())), [7, 200]);
    }
}
