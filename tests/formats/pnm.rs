use rle_studio::{
    Limits, PixelType,
    formats::{self, ImageFormat, Loss},
};

use crate::support::*;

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
    assert_eq!(formats::read_owned(file.to_vec(), Limits::default()).unwrap().bitmap, read(file));
}

#[test]
fn an_odd_range_is_scaled_and_told() {
    let loaded = load(b"P2 2 1 1000 0 1000\n");
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![0, 65_535], vec![Loss::SampleRange(1000)]));
    assert!(refusal(b"P2 1 1 3 4\n").contains("not within 0 to 3"));
}

#[test]
fn further_images_are_told() {
    assert_eq!(load(b"P5 1 1 255\naP5 1 1 255\nb").losses, [Loss::FurtherImages]);
}

#[test]
fn ppm_tells_of_lost_alpha_and_pgm_refuses_colour() {
    let image = bitmap(1, PixelType::Rgba8, &[1, 2, 3, 4]);
    let ppm = formats::write(&image, ImageFormat::Ppm).unwrap();
    assert_eq!((&ppm.bytes[..], ppm.losses), (&b"P6\n1 1\n255\n\x01\x02\x03"[..], vec![Loss::Alpha]));
    assert!(formats::write(&image, ImageFormat::Pgm).unwrap_err().to_string().contains("other colours than grey"));
}
