//! Label images on disk.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use super::{Geometry, MaskFile, Overlap, Values};
use crate::{
    Progress, Result,
    files::{self, Converted, FileError, Saver, Settings},
    formats,
    sys::parallel,
};

/// Leaves room for a number and an extension in the 255 bytes that file systems allow.
const MAX_STEM_BYTES: usize = 200;
/// The pictures that are shared out among the threads at a time. More balance better, and hold more overlaps.
const BATCH_PICTURES: usize = 256;

/// How the pictures of a [`MaskFile`] become image files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// What the file does not store.
    pub geometry: Geometry,
    /// What the pixels hold.
    pub values: Values,
    /// The format of the images.
    pub settings: Settings,
}

impl Export {
    /// Images of that format, with its default settings.
    pub fn new(geometry: Geometry, values: Values, format: files::Format) -> Self {
        Self { geometry, values, settings: Settings::new(format) }
    }
}

impl MaskFile {
    /// A file name for each picture, without an extension. None leads out of a folder, hides or names a device, and
    /// no two are the same, on any system. A picture with no name gets `fallback`.
    pub fn file_stems(&self, fallback: &str) -> Vec<String> {
        let mut taken = HashSet::new();
        let mut repeats = HashMap::new();
        let unique = |name: &str| {
            let stem = safe_stem(if name.is_empty() { fallback } else { name });
            let mut candidate = stem.clone();
            while !taken.insert(candidate.to_lowercase()) {
                let number = repeats.entry(stem.to_lowercase()).or_insert(1);
                *number += 1;
                candidate = format!("{stem}-{number}");
            }
            candidate
        };
        self.pictures.iter().map(|picture| picture.name()).map(unique).collect()
    }

    /// The image file of the picture at `index`, in memory, and where its masks overlap.
    pub fn convert(&self, index: usize, export: &Export, progress: &Progress) -> Result<(Converted, Vec<Overlap>)> {
        let rendered = self.render(index, export.geometry, export.values)?;
        Ok((files::convert(&rendered.bitmap, &export.settings, Path::new("mask"), progress)?, rendered.overlaps))
    }

    /// Saves each picture under the path at its index, on all cores. `on_saved` gets each path and its overlaps, in
    /// order. Nothing is written if `saver` refuses a path; after any other failure, the files so far stay.
    pub fn save(
        &self,
        paths: &[PathBuf],
        export: &Export,
        saver: &Saver,
        progress: &Progress,
        mut on_saved: impl FnMut(&Path, &[Overlap]),
    ) -> Result<(), FileError> {
        for path in paths {
            saver.check(path)?;
        }
        progress.expect(paths.len() as u64);
        let save = |(path, index): (&PathBuf, usize)| {
            let converted = progress.advance(1).and_then(|()| self.convert(index, export, &progress.child()));
            let (converted, overlaps) = converted.map_err(|error| FileError::new(path, error))?;
            saver.save_converted(path, &converted).map(|()| overlaps)
        };
        for (batch, first) in paths.chunks(BATCH_PICTURES).zip((0..).step_by(BATCH_PICTURES)) {
            for (path, overlaps) in batch.iter().zip(parallel::map(batch.iter().zip(first..), save)) {
                on_saved(path, &overlaps?);
            }
        }
        Ok(())
    }
}

fn safe_stem(name: &str) -> String {
    let is_of_image = |extension: &str| {
        let extension = extension.to_ascii_lowercase();
        extension == "dcm" || formats::EXTENSIONS.contains(&extension.as_str())
    };
    let stem = name.rsplit_once('.').filter(|(_, extension)| is_of_image(extension)).map_or(name, |(stem, _)| stem);
    let is_safe = |it: char| !r#"/\:*?"<>|"#.contains(it) && files::printable(it.to_string()).starts_with(it);
    let stem: String = stem.chars().map(|it| if is_safe(it) { it } else { '_' }).collect();
    let stem = &stem[..stem.floor_char_boundary(MAX_STEM_BYTES)];
    let needs_prefix = stem.is_empty() || stem.starts_with(['.', '-', ' ']) || is_device(stem);
    if needs_prefix { format!("_{stem}") } else { stem.to_owned() }
}

/// Windows takes these for devices, in any folder and with any extension.
fn is_device(stem: &str) -> bool {
    let base = stem.split('.').next().unwrap_or(stem).trim_end().to_ascii_uppercase();
    let port = base.strip_prefix("COM").or(base.strip_prefix("LPT"));
    matches!(&*base, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
}
