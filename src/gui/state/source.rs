//! Where an image came from: a file, a built-in sample or the clipboard.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use eframe::egui::ColorImage;
use rle_studio::{
    Bitmap, Encoded, Limits, PixelType, Progress,
    files::{self, Opened},
};

use crate::{wording, work::Failure};

pub struct Source {
    pub name: String,
    pub path: Option<PathBuf>,
    pub bitmap: Arc<Bitmap>,
    /// The format and size of the file. The clipboard has neither.
    pub file: Option<(&'static str, u64)>,
    /// The file itself, if it is in RLE Studio's format.
    pub stored: Option<Arc<Encoded>>,
    pub losses: Vec<String>,
}

impl Source {
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, Failure> {
        let opened = files::open(path, Limits::default(), progress)?;
        Ok(Self::new(wording::file_name(path), Some(std::path::absolute(path)?), opened))
    }

    pub fn pasted(image: &ColorImage) -> Result<Self, Failure> {
        let data = image.pixels.iter().flat_map(|color| color.to_srgba_unmultiplied()).collect();
        let bitmap = Bitmap::new(image.width().try_into()?, image.height().try_into()?, PixelType::Rgba8, data)?;
        let mut losses = Vec::new();
        if image.pixels.iter().any(|color| !color.is_opaque()) {
            losses.push("pasting rounds the colours of transparent pixels; open the file to keep them".to_owned());
        }
        Ok(Self { name: "pasted".to_owned(), path: None, bitmap: Arc::new(bitmap), file: None, stored: None, losses })
    }

    fn new(name: String, path: Option<PathBuf>, opened: Opened) -> Self {
        Self {
            name,
            path,
            bitmap: Arc::new(opened.bitmap),
            file: Some((opened.format, opened.source_bytes)),
            stored: opened.rle.map(Arc::new),
            losses: opened.losses.iter().map(ToString::to_string).collect(),
        }
    }

    pub fn raw_bytes(&self) -> u64 {
        self.bitmap.data().len() as u64
    }

    /// The base for the suggested names of saved files.
    pub fn path_or_name(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new(&self.name))
    }
}

pub struct Sample {
    pub title: &'static str,
    /// What it shows about run-length coding.
    pub description: &'static str,
    file_name: &'static str,
    pub png: &'static [u8],
}

macro_rules! sample {
    ($file_name:literal, $title:literal, $description:literal) => {
        Sample {
            title: $title,
            description: $description,
            file_name: $file_name,
            png: include_bytes!(concat!("../../../assets/samples/", $file_name)),
        }
    };
}

pub static SAMPLES: [Sample; 5] = [
    sample!("lighthouse.png", "Pixel art", "Few colours, long runs"),
    sample!("chart.png", "Chart", "Flat fills and smooth text"),
    sample!("page.png", "Page", "One bit a pixel, like a fax"),
    sample!("badge.png", "Badge", "Soft edges and alpha"),
    sample!("grain.png", "Grain", "No runs: RLE does badly"),
];

impl Sample {
    pub fn open(&self, progress: &Progress) -> Result<Source, Failure> {
        let opened = files::open_bytes(self.png.to_vec(), Limits::default(), progress)?;
        Ok(Source::new(self.file_name.to_owned(), None, opened))
    }
}
