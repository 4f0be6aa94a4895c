//! Our pixel data is never larger than theirs. `--nocapture` shows the totals.

use std::fs;

use rle_studio::{
    Bitmap, Limits,
    formats::{self, ImageFormat, RleFormat},
};

use super::Tool::{self, *};
use crate::{
    common::{files_under, shared},
    support::read,
};

const WRITERS: [(RleFormat, Tool, ImageFormat); 10] = [
    (RleFormat::Bmp, Filter("convert - -type Palette -compress RLE bmp3:-"), ImageFormat::Png),
    (RleFormat::Tga, Filter("convert - -orient TopLeft -compress RLE tga:-"), ImageFormat::Png),
    (RleFormat::Tga, Filter("pamtotga"), ImageFormat::Pnm),
    (RleFormat::Tga, Pillow("TGA compression=tga_rle"), ImageFormat::Png),
    (RleFormat::Pcx, Filter("convert - pcx:-"), ImageFormat::Png),
    (RleFormat::Pcx, Filter("ppmtopcx"), ImageFormat::Pnm),
    (RleFormat::Pcx, Pillow("PCX"), ImageFormat::Png),
    (RleFormat::Tiff, Filter("convert - -compress RLE tiff:-"), ImageFormat::Png),
    (RleFormat::Tiff, Filter("pamtotiff -packbits"), ImageFormat::Pnm),
    (RleFormat::Tiff, Pillow("TIFF compression=packbits"), ImageFormat::Png),
];

fn number(bytes: &[u8], is_big_endian: bool) -> usize {
    let append = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

/// The bytes of packets in a file, if it has packets.
fn pixel_bytes(format: RleFormat, file: &[u8]) -> Option<usize> {
    let field = |at: usize, len: usize| number(&file[at..at + len], file.starts_with(b"MM"));
    match format {
        RleFormat::Bmp => matches!(file[30], 1 | 2).then(|| file.len() - field(10, 4)),
        RleFormat::Tga => {
            let footer = if file.ends_with(b"XFILE.\0") { 26 } else { 0 };
            (file[2] > 8).then(|| file.len() - 18 - field(0, 1) - field(5, 2) * field(7, 1).div_ceil(8) - footer)
        }
        RleFormat::Pcx => Some(file.len() - 128 - if (file[3], file[65]) == (8, 1) { 769 } else { 0 }),
        _ => {
            const STRIP_BYTE_COUNTS: usize = 279;
            let mut entries = (field(4, 4) + 2..).step_by(12);
            let entry = entries.find(|&entry| field(entry, 2) == STRIP_BYTE_COUNTS)?;
            let len = if field(entry + 2, 2) == 3 { 2 } else { 4 };
            let count = field(entry + 4, 4);
            let values = if len * count <= 4 { entry + 8 } else { field(entry + 8, 4) };
            Some((0..count).map(|index| field(values + index * len, len)).sum())
        }
    }
}

#[test]
#[ignore = "needs ImageMagick, Netpbm, Pillow and the corpus"]
fn shared_images_never_get_larger_packets_from_us() {
    let paths = files_under(&shared().join("corpus"), "png");
    let images: Vec<Bitmap> =
        paths.iter().map(|path| read(&fs::read(path).unwrap()).with_metadata(Default::default())).collect();
    let sources = |format| images.iter().map(|image| formats::write(image, format).unwrap().bytes).collect::<Vec<_>>();
    let png = sources(ImageFormat::Png);
    let pnm = sources(ImageFormat::Pnm);

    let mut larger = Vec::new();
    for (format, tool, source) in WRITERS {
        let mut count = 0;
        let mut our_total = 0;
        let mut their_total = 0;
        for (path, file) in paths.iter().zip(tool.convert(if source == ImageFormat::Png { &png } else { &pnm })) {
            // Each tool picks its own pixel type, so we write the very pixels that its file holds.
            let Ok(loaded) = formats::read(&file, Limits::default()) else { continue };
            let Ok(written) = formats::write_rle(&loaded.bitmap, format) else { continue };
            let Some((ours, theirs)) = pixel_bytes(format, &written.bytes).zip(pixel_bytes(format, &file)) else {
                continue;
            };
            (count, our_total, their_total) = (count + 1, our_total + ours, their_total + theirs);
            if ours > theirs {
                larger.push(format!("{tool:?} {}: {ours} > {theirs}", path.display()));
            }
        }
        println!("{tool:?}: {count} files, ours {our_total} bytes, theirs {their_total}");
        assert!(count >= 20, "{tool:?} wrote only {count} files that compare");
    }
    assert!(larger.is_empty(), "{}", larger.join("\n"));
}
