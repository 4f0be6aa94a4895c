//! Both directions against ImageMagick, Netpbm and Pillow.

mod jpeg;
mod reading;
mod sizes;
mod writing;

use std::{
    env,
    fs::{self, File},
    path::{Path, PathBuf},
    process::Command,
};

use rle_studio::{Bitmap, PixelType};

use crate::{common::sample_bitmap, support::plain};

/// A program that turns one file into another.
#[derive(Clone, Copy, Debug)]
enum Tool {
    /// The words of a command that reads standard input and writes standard output.
    Filter(&'static str),
    /// The words that `pillow.py` takes.
    Pillow(&'static str),
}

impl Tool {
    /// Its output for each input; nothing where it fails.
    fn convert(self, inputs: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let folder = tempfile::tempdir().unwrap();
        let paths: Vec<PathBuf> = (0..inputs.len()).map(|index| folder.path().join(index.to_string())).collect();
        for (path, input) in paths.iter().zip(inputs) {
            fs::write(path, input).unwrap();
        }
        match self {
            Self::Filter(words) => paths.iter().map(|path| filter(words, path)).collect(),
            Self::Pillow(words) => {
                let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/outside/pillow.py");
                let mut python = Command::new(env::var_os("PYTHON").unwrap_or("python3".into()));
                assert!(python.arg(script).arg(folder.path()).args(words.split(' ')).status().unwrap().success());
                paths.iter().map(|path| fs::read(path).unwrap()).collect()
            }
        }
    }
}

fn filter(words: &str, input: &Path) -> Vec<u8> {
    let mut words = words.split(' ');
    let mut command = Command::new(words.next().unwrap());
    let output = command.args(words).stdin(File::open(input).unwrap()).output().expect("the tool is installed");
    if output.status.success() { output.stdout } else { Vec::new() }
}

/// Each pixel type at widths around every padding and count limit.
fn images(takes: impl Fn(PixelType) -> bool) -> Vec<Bitmap> {
    let sample = |pixel_type, width| plain(&sample_bitmap(pixel_type, width, 9, width.into()));
    let types = PixelType::ALL.iter().copied().filter(|&pixel_type| takes(pixel_type));
    types.flat_map(|pixel_type| [1, 2, 3, 5, 9, 17, 131, 259].map(|width| sample(pixel_type, width))).collect()
}

fn any(_: PixelType) -> bool {
    true
}

fn shallow(pixel_type: PixelType) -> bool {
    pixel_type.depth() <= 8
}

fn opaque(pixel_type: PixelType) -> bool {
    !pixel_type.has_alpha()
}

fn shallow_opaque(pixel_type: PixelType) -> bool {
    shallow(pixel_type) && opaque(pixel_type)
}

fn few_colors(pixel_type: PixelType) -> bool {
    pixel_type.bits_per_pixel() <= 8
}

fn bilevel(pixel_type: PixelType) -> bool {
    pixel_type == PixelType::Gray1
}

fn gray(pixel_type: PixelType) -> bool {
    pixel_type.channels() == 1 && !pixel_type.is_indexed()
}

fn describe(image: &Bitmap) -> String {
    format!("{}/{}", image.pixel_type(), image.width())
}
