//! `rle thumbnail`.

use std::{num::NonZeroU32, ops::Range, path::PathBuf};

use rle_studio::{
    Bitmap, Limits, Metadata, PixelType, Progress, Result,
    files::{FileError, Saver},
    formats::{self, ImageFormat},
};

use crate::{
    console::{self, Outcome},
    input,
};

const EXAMPLES: &str = "\
Examples:
  rle thumbnail scan.rle -o preview.png
  rle thumbnail --size 64 clip.rle -o - > preview.png";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A .rle file or any other image, or - for standard input. Of several frames the first is taken
    input: PathBuf,

    /// Where to write the PNG file, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The most pixels across and down. A smaller image keeps its size
    #[arg(long, value_name = "N", default_value = "256")]
    size: NonZeroU32,

    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let opened = input::open(&args.input, limits, &Progress::new())?;
    let png = thumbnail(&opened.bitmap, args.size.get())
        .and_then(|thumbnail| formats::write(&thumbnail, ImageFormat::Png))
        .map_err(|error| FileError::new(input::name(&args.input), error))?;
    if input::is_dash(&args.output) {
        return console::print(png.bytes);
    }
    // Xfce's tumbler makes the output, holds it open, and reads from there once we have ended.
    let saver = Saver::new().with_overwrite(args.force).with_filling_empty_files(true);
    Ok(saver.with_inputs([&args.input]).save(&args.output, &png.bytes)?)
}

/// Each pixel is the mean of those that it covers, so that thin lines and dithering turn grey and do not vanish.
fn thumbnail(bitmap: &Bitmap, max_side: u32) -> Result<Bitmap> {
    let long_side = u64::from(bitmap.width().max(bitmap.height()));
    let scaled = |side: u32| (u64::from(side) * u64::from(max_side) + long_side / 2) / long_side;
    let [width, height] = [bitmap.width(), bitmap.height()].map(|side| scaled(side).clamp(1, side.into()) as u32);
    // A colour profile for grey fits only grey pixels.
    let is_gray = bitmap.pixel_type().channels() <= 2 && !bitmap.pixel_type().is_indexed();
    let (pixel_type, first_channel) = if is_gray { (PixelType::GrayAlpha8, 2) } else { (PixelType::Rgba8, 0) };

    let mut data = Vec::new();
    for rows in split(bitmap.height(), height) {
        let mut means = vec![Mean::default(); width as usize];
        for row in rows.map(|y| bitmap.row_rgba8(y as u32)) {
            for (mean, columns) in means.iter_mut().zip(split(bitmap.width(), width)) {
                for &pixel in &row[columns] {
                    mean.add(pixel);
                }
            }
        }
        for mean in &means {
            data.extend(&mean.rgba()[first_channel..]);
        }
    }
    Ok(Bitmap::new(width, height, pixel_type, data)?.with_metadata(color_space(bitmap.metadata())))
}

/// Cuts `0..len` into `parts` ranges of nearly equal length.
fn split(len: u32, parts: u32) -> impl Iterator<Item = Range<usize>> {
    let edge = move |part: u32| (u64::from(part) * u64::from(len) / u64::from(parts)) as usize;
    (0..parts).map(move |part| edge(part)..edge(part + 1))
}

/// Only what says how the colours look. A thumbnail outlives its file, so it gets no text and no GPS position.
fn color_space(metadata: &Metadata) -> Metadata {
    let mut kept = Metadata::default();
    kept.icc_profile.clone_from(&metadata.icc_profile);
    kept.gamma = metadata.gamma;
    kept.chromaticities = metadata.chromaticities;
    kept.srgb_intent = metadata.srgb_intent;
    kept
}

/// Colours are weighted by alpha, so that those of transparent pixels do not show.
#[derive(Clone, Default)]
struct Mean {
    weighted_colors: [u64; 3],
    alpha: u64,
    count: u64,
}

impl Mean {
    fn add(&mut self, [color @ .., alpha]: [u8; 4]) {
        for (sum, sample) in self.weighted_colors.iter_mut().zip(color) {
            *sum += u64::from(sample) * u64::from(alpha);
        }
        self.alpha += u64::from(alpha);
        self.count += 1;
    }

    fn rgba(&self) -> [u8; 4] {
        let rounded = |sum: u64, weight: u64| (sum + weight / 2).checked_div(weight).unwrap_or(0) as u8;
        let [red, green, blue] = self.weighted_colors.map(|sum| rounded(sum, self.alpha));
        [red, green, blue, rounded(self.alpha, self.count)]
    }
}

#[cfg(test)]
mod tests {
    use rle_studio::Text;

    use super::*;

    #[test]
    fn it_keeps_the_shape_and_never_grows() {
        for (size, expected) in [([640, 400], [64, 40]), ([3, 1000], [1, 64]), ([65, 64], [64, 63]), ([9, 5], [9, 5])] {
            let bitmap = Bitmap::new(size[0], size[1], PixelType::Gray8, vec![7; (size[0] * size[1]) as usize]);
            let small = thumbnail(&bitmap.unwrap(), 64).unwrap();
            assert_eq!([small.width(), small.height()], expected);
            assert!(small.data().chunks(2).all(|pixel| pixel == [7, 255]));
        }
    }

    #[test]
    fn dithering_turns_gray() {
        let bitmap = Bitmap::new(8, 2, PixelType::Gray1, vec![0b1010_1111, 0b0101_1111]).unwrap();
        assert_eq!(thumbnail(&bitmap, 2).unwrap().data(), [128, 255, 255, 255]);
    }

    #[test]
    fn transparent_pixels_add_no_color() {
        let bitmap = Bitmap::new(4, 1, PixelType::Rgba8, [[200, 0, 0, 255], [0, 255, 0, 0], [9; 4], [9; 4]].concat());
        assert_eq!(thumbnail(&bitmap.unwrap(), 2).unwrap().data(), [200, 0, 0, 128, 9, 9, 9, 9]);
    }

    #[test]
    fn only_the_color_space_is_kept() {
        let mut expected = Metadata::default();
        expected.gamma = Some(45_455);
        let mut metadata = expected.clone();
        metadata.texts.push(Text::new("Author", "me"));
        metadata.exif = Some(vec![1]);
        let bitmap = Bitmap::new(1, 1, PixelType::Gray8, vec![0]).unwrap().with_metadata(metadata);
        assert_eq!(thumbnail(&bitmap, 8).unwrap().metadata(), &expected);
    }
}
