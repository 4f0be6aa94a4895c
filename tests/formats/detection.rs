use crate::support::*;

#[test]
fn formats_that_are_not_read_are_named() {
    let dicom = [&[0; 128][..], b"DICM\x02\0\0\0"].concat();
    let files: [(&[u8], &str); 12] = [
        (b"\x1bGH  !!", "CompuServe"),
        (b"\x1bGM  !!", "CompuServe"),
        (b"#N Glider\r\n#C A ship.\r\nx = 3, y = 3, rule = B3/S23\r\nbo$2bo$3o!", "Game of Life"),
        (b"x=1,y=1\no!", "Game of Life"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "AVIF"),
        (b"\xff\x0a\x00", "JPEG XL"),
        (b"\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"),
        (b"\xef\xbb\xbf<?xml version=\"1.0\"?>\n<!-- art -->\n<svg/>", "SVG"),
        (b"%PDF-1.7\n", "PDF"),
        (b"8BPS\0\x01", "PSD"),
        (&dicom, "DICOM"),
    ];
    for (file, name) in files {
        let message = refusal(file);
        assert!(message.contains(name) && message.ends_with("is not supported"), "{name}: {message}");
    }
}

#[test]
fn text_and_zeros_are_no_images() {
    for file in [&b""[..], b"BMW and other makes of car\n", b"P6x is not a header", &[0; 200], &[b'\n'; 200]] {
        assert_eq!(refusal(file), "not an image in any known format");
    }
}
