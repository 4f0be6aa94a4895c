//! They read what we write.

use rle_studio::{
    Bitmap, Limits, PixelType,
    formats::{self, ImageFormat, RleFormat, Written},
};

use super::{Tool::*, *};
use crate::support::{colors, deep_colors, is_opaque};

#[derive(Clone, Copy, Debug)]
enum Ours {
    Rle(RleFormat),
    Plain(ImageFormat),
}

const BMP_RLE: Ours = Ours::Rle(RleFormat::Bmp);
const TGA: Ours = Ours::Rle(RleFormat::Tga);
const PCX: Ours = Ours::Rle(RleFormat::Pcx);
const PACKBITS: Ours = Ours::Rle(RleFormat::Tiff);
const BMP: Ours = Ours::Plain(ImageFormat::Bmp);
const TIFF: Ours = Ours::Plain(ImageFormat::Tiff);
const PNG: Ours = Ours::Plain(ImageFormat::Png);
const PNM: Ours = Ours::Plain(ImageFormat::Pnm);

type Case = (Ours, Tool, fn(PixelType) -> bool);

/// `shows` tells whether the tool's output is that image.
fn check(cases: &[Case], shows: impl Fn(&[u8], &Bitmap) -> bool) {
    let mut faults = Vec::new();
    for &(format, tool, takes) in cases {
        let write = |image: Bitmap| {
            let Written { bytes, .. } = match format {
                Ours::Rle(format) => formats::write_rle(&image, format).ok()?,
                Ours::Plain(format) => formats::write(&image, format).unwrap(),
            };
            Some((image, bytes))
        };
        let (images, files): (Vec<_>, Vec<_>) = images(takes).into_iter().filter_map(write).unzip();
        assert!(!images.is_empty());
        let wrong = images.iter().zip(tool.convert(&files)).filter(|(image, output)| !shows(output, image));
        let wrong: Vec<_> = wrong.map(|(image, _)| describe(image)).collect();
        if !wrong.is_empty() {
            faults.push(format!("{format:?} in {tool:?}: {}", wrong.join(" ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ImageMagick"]
fn imagemagick_reads_ours() {
    let cases: [Case; _] = [
        (BMP_RLE, Filter("convert bmp:- -depth 16 -endian MSB rgba:-"), shallow),
        (BMP, Filter("convert bmp:- -depth 16 -endian MSB rgba:-"), shallow),
        (TGA, Filter("convert tga:- -auto-orient -depth 16 -endian MSB rgba:-"), shallow),
        // ImageMagick 6 reads every 1-bit PCX file inverted.
        (PCX, Filter("convert pcx:- -depth 16 -endian MSB rgba:-"), |it| shallow(it) && !bilevel(it)),
        (PACKBITS, Filter("convert tiff:- -depth 16 -endian MSB rgba:-"), any),
        (TIFF, Filter("convert tiff:- -depth 16 -endian MSB rgba:-"), any),
        (PNG, Filter("convert png:- -depth 16 -endian MSB rgba:-"), any),
        (PNM, Filter("convert pnm:- -depth 16 -endian MSB rgba:-"), any),
    ];
    check(&cases, |output, image| {
        output.iter().copied().eq(deep_colors(image).concat().into_iter().flat_map(u16::to_be_bytes))
    });
}

#[test]
#[ignore = "needs Netpbm"]
fn netpbm_reads_ours() {
    let cases: [Case; _] = [
        (BMP_RLE, Filter("bmptopnm"), shallow),
        (BMP, Filter("bmptopnm"), shallow),
        (TGA, Filter("tgatoppm"), shallow),
        (PCX, Filter("pcxtoppm"), shallow),
        // It reads nobody's grey with alpha.
        (PACKBITS, Filter("tifftopnm -byrow"), |it| it.channels() != 2),
        (TIFF, Filter("tifftopnm -byrow"), |it| it.channels() != 2),
        (PNG, Filter("pngtopam -alphapam"), any),
        (PNM, Filter("pamtopam"), any),
    ];
    // Most of its converters put alpha in a file of its own.
    let rgb = |image: &Bitmap| deep_colors(image).iter().map(|color| color[..3].to_vec()).collect::<Vec<_>>();
    check(&cases, |output, image| {
        formats::read(output, Limits::default()).is_ok_and(|theirs| {
            rgb(&theirs.bitmap) == rgb(image)
                && (is_opaque(&theirs.bitmap) || deep_colors(&theirs.bitmap) == deep_colors(image))
        })
    });
}

#[test]
#[ignore = "needs Pillow"]
fn pillow_reads_ours() {
    let case = |format| -> Case { (format, Pillow("RGBA"), shallow) };
    let mut cases = [BMP_RLE, BMP, TGA, PCX, PACKBITS, TIFF, PNG].map(case).to_vec();
    // It does not read PAM.
    cases.push((PNM, Pillow("RGBA"), shallow_opaque));
    check(&cases, |output, image| output == colors(image).concat());
}
