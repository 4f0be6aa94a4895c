//! We read what they write.

use rle_studio::{
    Bitmap, Limits, PixelType,
    formats::{self, ImageFormat, Loss},
};

use super::{Tool::*, *};
use crate::support::{colors, deep_colors, load};

type Case = (Tool, fn(PixelType) -> bool);

/// Hands each image to the tool in the `source` format, and expects its colours back.
fn check(source: ImageFormat, cases: &[Case]) {
    let mut faults = Vec::new();
    for &(tool, takes) in cases {
        let images = images(takes);
        let sources: Vec<_> = images.iter().map(|image| formats::write(image, source).unwrap().bytes).collect();
        let fault = |(image, file): (&Bitmap, Vec<u8>)| match formats::read(&file, Limits::default()) {
            Ok(loaded) => (deep_colors(&loaded.bitmap) != deep_colors(image)).then(|| describe(image)),
            Err(error) => Some(format!("{} ({error})", describe(image))),
        };
        let wrong: Vec<_> = images.iter().zip(tool.convert(&sources)).filter_map(fault).collect();
        if !wrong.is_empty() {
            faults.push(format!("{tool:?}: {}", wrong.join(" ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ImageMagick"]
fn we_read_imagemagicks() {
    let cases: [Case; _] = [
        (Filter("convert - bmp:-"), shallow),
        (Filter("convert - bmp2:-"), shallow_opaque),
        (Filter("convert - -compress RLE bmp3:-"), few_colors),
        (Filter("convert - -orient TopLeft -compress RLE tga:-"), shallow),
        (Filter("convert - -orient TopLeft tga:-"), shallow),
        (Filter("convert - pcx:-"), shallow),
        (Filter("convert - -compress RLE tiff:-"), any),
        (Filter("convert - -compress LZW tiff:-"), any),
        (Filter("convert - -define tiff:endian=msb tiff64:-"), any),
        // ImageMagick 6 garbles the tiles of small indices.
        (Filter("convert - -compress Zip -define tiff:tile-geometry=16x16 tiff:-"), |it| !it.is_indexed()),
        (Filter("convert - -interlace Plane tiff:-"), |it| it.channels() > 2),
        (Filter("convert - -compress Fax tiff:-"), bilevel),
        (Filter("convert - -compress Group4 -define tiff:fill-order=lsb tiff:-"), bilevel),
        (Filter("convert - -interlace PNG png:-"), any),
        // It merges close greys.
        (Filter("convert - -interlace GIF gif:-"), |it| few_colors(it) && it != PixelType::Gray8),
        (Filter("convert - -compress None pnm:-"), opaque),
        (Filter("convert - pam:-"), any),
        (Filter("convert - -define webp:lossless=true webp:-"), shallow_opaque),
    ];
    check(ImageFormat::Png, &cases);
}

#[test]
#[ignore = "needs Netpbm"]
fn we_read_netpbms() {
    let cases: [Case; _] = [
        (Filter("ppmtobmp"), shallow_opaque),
        (Filter("ppmtobmp -os2"), shallow_opaque),
        // It writes alpha with no attribute bits, which makes it no alpha.
        (Filter("pamtotga"), shallow_opaque),
        (Filter("pamtotga -norle"), shallow_opaque),
        (Filter("ppmtopcx"), shallow_opaque),
        (Filter("ppmtopcx -packed"), few_colors),
        (Filter("ppmtopcx -24bit"), shallow_opaque),
        (Filter("pamtotiff -packbits"), opaque),
        (Filter("pamtotiff -lzw -miniswhite"), gray),
        (Filter("pamtotiff -g3 -2d -fill"), bilevel),
        // It does not scale samples to 8 bits.
        (Filter("pnmtorle"), |it| shallow_opaque(it) && !matches!(it, PixelType::Gray2 | PixelType::Gray4)),
        (Filter("pamtogif"), few_colors),
        (Filter("pamtopng"), any),
        (Filter("pamtopnm -plain"), opaque),
    ];
    check(ImageFormat::Pnm, &cases);
}

#[test]
#[ignore = "needs Pillow"]
fn we_read_pillows() {
    let cases: [Case; _] = [
        (Pillow("BMP"), shallow_opaque),
        // It cannot read its own 1-bit packets back.
        (Pillow("TGA compression=tga_rle"), |it| shallow(it) && !bilevel(it)),
        (Pillow("TGA"), shallow),
        // It leaves out the blue plane of an image 1 pixel wide, so RGB has a test of its own.
        (Pillow("PCX"), few_colors),
        (Pillow("TIFF compression=packbits"), shallow),
        (Pillow("TIFF compression=tiff_ccitt"), bilevel),
        (Pillow("TIFF compression=group4"), bilevel),
        (Pillow("TIFF"), shallow),
        (Pillow("GIF"), few_colors),
        (Pillow("PNG"), shallow),
        (Pillow("WEBP lossless=1 exact=1"), shallow),
    ];
    check(ImageFormat::Png, &cases);
}

#[test]
#[ignore = "needs Pillow"]
fn pillows_rgb_pcx_is_read_unless_it_lacks_a_plane() {
    let images = images(|it| it == PixelType::Rgb8);
    let sources: Vec<_> = images.iter().map(|image| formats::write(image, ImageFormat::Png).unwrap().bytes).collect();
    for (image, file) in images.iter().zip(Pillow("PCX").convert(&sources)) {
        match formats::read(&file, Limits::default()) {
            Ok(loaded) => assert_eq!(loaded.bitmap.data(), image.data(), "{}", describe(image)),
            Err(error) => assert_eq!(image.width(), 1, "{error}"),
        }
    }
}

/// Decoders of lossy formats may round in their own ways, so these need only be close.
#[test]
#[ignore = "needs ImageMagick and Pillow"]
fn lossy_files_look_as_they_do_in_pillow() {
    let gradient = (0..45_u8).flat_map(|y| (0..67_u8).flat_map(move |x| [3 * x, 5 * y, 200 - x - y])).collect();
    let source = formats::write(&Bitmap::new(67, 45, PixelType::Rgb8, gradient).unwrap(), ImageFormat::Png).unwrap();
    for words in [
        "convert - -sampling-factor 4:2:0 jpeg:-",
        "convert - -sampling-factor 4:2:2 -interlace JPEG jpeg:-",
        "convert - -colorspace Gray jpeg:-",
        "convert - -colorspace CMYK jpeg:-",
        "convert - -colorspace CMYK tiff:-",
        "convert - -compress JPEG -define tiff:rows-per-strip=16 tiff:-",
        "convert - -colorspace YCbCr -compress JPEG tiff:-",
        "convert - webp:-",
    ] {
        let files = Filter(words).convert(std::slice::from_ref(&source.bytes));
        let loaded = load(&files[0]);
        let theirs = Pillow("RGBA").convert(&files).remove(0);
        let ours = colors(&loaded.bitmap).concat();
        let worst = ours.iter().zip(&theirs).map(|(ours, theirs)| ours.abs_diff(*theirs)).max();
        assert!(ours.len() == theirs.len() && worst <= Some(6), "{words}: off by {worst:?}");
        assert_eq!(loaded.losses.contains(&Loss::Cmyk), words.contains("CMYK"), "{words}");
    }
}
