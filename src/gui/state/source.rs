//! Where an image came from: a file, a built-in sample or the clipboard.

use std::{
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use eframe::egui::ColorImage;
use rle_studio::{
    Bitmap, Encoded, Error, Limits, PixelType, Progress,
    files::{self, FileError, Format, Opened},
    formats::Loss,
};

use super::{Inventory, Masks, Pixels};
use crate::{
    tone::{Profile, SampleRange},
    wording,
    work::Failure,
};

pub struct Source {
    pub name: String,
    pub path: Option<PathBuf>,
    pub pixels: Pixels,
    /// Of all frames together.
    pub raw_bytes: u64,
    /// The format and size of the file. The clipboard has neither.
    pub file: Option<(&'static str, u64)>,
    /// The file itself, if it is in RLE Studio's format.
    pub stored: Option<Arc<Encoded>>,
    /// Image content that was left out or changed. With any, the result is no substitute for the file.
    pub content_losses: Vec<String>,
    /// Whatever else the file has and the pixels have not.
    pub other_losses: Vec<String>,
    /// What is irregular about the file without costing a pixel.
    pub notes: Vec<String>,
    /// Whether the file's own compression discards detail.
    pub is_lossy: bool,
    pub metadata: Inventory,
    /// For each frame of a damaged `.rle` file, the rows that were left blank.
    pub lost_rows: Vec<Vec<Range<u32>>>,
    /// The range of the samples of a 16-bit image, if it is so narrow that the picture needs stretching.
    pub narrow_range: Option<SampleRange>,
    /// If the picture has a colour profile, whether it can be applied.
    pub is_profile_usable: Option<bool>,
    /// How many masks the picture holds, if it looks like a mask or a label image.
    pub label_count: Option<usize>,
    /// The masks that the picture was drawn from.
    pub masks: Option<Masks>,
}

impl Source {
    /// Of a damaged `.rle` file it takes what survives.
    pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Self, Failure> {
        let absolute = std::path::absolute(path).map_err(|error| FileError::new(path, error))?;
        let read = |opened| {
            Self::new(wording::file_name(path), Some(absolute.clone()), opened, progress)
                .map_err(|error| FileError::new(path, error))
        };
        Ok(match files::open_whole(path, limits, progress).and_then(read) {
            Err(failure) if has_lost_rows(&failure.error) => files::salvage(path, limits, progress).and_then(read),
            Err(_) if !progress.is_cancelled() && Masks::are_in(path) => return Masks::open(path, limits, progress),
            whole => whole,
        }?)
    }

    pub fn pasted(image: &ColorImage) -> Result<Self, Failure> {
        let data = image.pixels.iter().flat_map(|color| color.to_srgba_unmultiplied()).collect();
        let bitmap = Bitmap::new(image.width().try_into()?, image.height().try_into()?, PixelType::Rgba8, data)?;
        let mut content_losses = Vec::new();
        if image.pixels.iter().any(|color| !color.is_opaque()) {
            content_losses
                .push("pasting rounds the colours of transparent pixels; open the file to keep them".to_owned());
        }
        Ok(Self { content_losses, ..Self::of_bitmap("pasted".to_owned(), bitmap) })
    }

    /// For pixels that come from no image file.
    pub(super) fn of_bitmap(name: String, bitmap: Bitmap) -> Self {
        let pixels = Pixels::new(bitmap, None);
        Self {
            name,
            path: None,
            raw_bytes: pixels.first.data().len() as u64,
            label_count: pixels.label_count(),
            pixels,
            file: None,
            stored: None,
            content_losses: Vec::new(),
            other_losses: Vec::new(),
            notes: Vec::new(),
            is_lossy: false,
            metadata: Inventory::default(),
            lost_rows: Vec::new(),
            narrow_range: None,
            is_profile_usable: None,
            masks: None,
        }
    }

    /// Reads every frame once, so that damage, losses and metadata are known before anything is claimed.
    fn new(name: String, path: Option<PathBuf>, mut opened: Opened, progress: &Progress) -> rle_studio::Result<Self> {
        let mut metadata = Inventory::default();
        let mut range = None;
        for frame in opened.source().lend_frames_from(0) {
            if progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let frame = frame?;
            metadata.add(frame.metadata());
            range = range.into_iter().chain(SampleRange::of(&frame)).reduce(SampleRange::union);
        }
        opened.update_losses();
        let raw_bytes = opened.raw_bytes();
        let pixels = Pixels::new(opened.bitmap, opened.frames.map(|frames| frames as _));
        let has_profile = pixels.first.metadata().icc_profile.is_some();
        let losses = |affects_content: bool| {
            opened
                .losses
                .iter()
                .filter(|loss| loss.affects_content() == affects_content)
                .map(ToString::to_string)
                .collect()
        };
        Ok(Self {
            name,
            path,
            raw_bytes,
            content_losses: losses(true),
            other_losses: losses(false),
            lost_rows: opened.losses.iter().find_map(lost_rows).unwrap_or_default(),
            label_count: pixels.label_count(),
            masks: None,
            narrow_range: range.filter(|range| range.is_narrow()),
            is_profile_usable: has_profile.then(|| Profile::of(&pixels.first).is_some()),
            pixels,
            file: Some((opened.format, opened.source_bytes)),
            stored: opened.rle.map(Arc::new),
            notes: opened.notes,
            is_lossy: opened.is_lossy,
            metadata,
        })
    }

    /// Whether the file is in RLE Studio's format, whole or not.
    pub fn is_rle(&self) -> bool {
        self.file.is_some_and(|(format, _)| format == Format::Rle.name())
    }

    pub fn is_damaged(&self) -> bool {
        !self.lost_rows.is_empty()
    }

    /// The losses, and then the notes.
    pub fn remarks(&self) -> Vec<String> {
        [&self.content_losses[..], &self.other_losses, &self.notes].concat()
    }

    /// The base for the suggested names of saved files.
    pub fn path_or_name(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new(&self.name))
    }
}

fn has_lost_rows(error: &Error) -> bool {
    matches!(error.root_cause(), Error::DamagedRows { .. } | Error::UndecodableRows { .. })
}

fn lost_rows(loss: &Loss) -> Option<Vec<Vec<Range<u32>>>> {
    if let Loss::LostRows(frames) = loss { Some(frames.clone()) } else { None }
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
        Ok(Source::new(self.file_name.to_owned(), None, opened, progress)?)
    }
}
