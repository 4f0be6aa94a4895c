//! Opens a file of any kind that we know.

use std::{io::Read, path::Path, sync::Arc};

use super::{FileError, Format, Frames, file_error::About, frames::File, read::FileBytes};
use crate::{
    Bitmap, Encoded, Error, FrameSource, Limits, Progress, Result, RleFile,
    bitmap::frames::no_such_frame,
    container::Salvager,
    formats::{self, Contents, Extent, Loaded, Loss},
};

/// An image, and what is known of the file that it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The image, upright and at its own depth. Of several frames it is the first.
    pub bitmap: Bitmap,
    /// The name of the file's format, such as `PNG`.
    pub format: &'static str,
    /// What the file has, and neither the bitmap nor the frames have.
    pub losses: Vec<Loss>,
    /// What is irregular about the file without costing a pixel, in sentences.
    pub notes: Vec<String>,
    /// Whether the file's own compression discards detail, as JPEG's does.
    pub is_lossy: bool,
    /// The size of the file.
    pub source_bytes: u64,
    /// The file itself and its recipe, if it is one of ours.
    pub rle: Option<Encoded>,
    /// All frames or pages, if there are several and the file was opened [whole](open_whole).
    pub frames: Option<Arc<Frames>>,
}

impl Opened {
    /// Every frame: the [`frames`](Self::frames), or else the bitmap.
    pub fn source(&self) -> &dyn FrameSource {
        match &self.frames {
            Some(frames) => &**frames,
            None => &self.bitmap,
        }
    }

    /// The size of the raw pixels of the bitmap, or of all frames that have been read.
    pub fn raw_bytes(&self) -> u64 {
        self.frames.as_ref().map_or(self.bitmap.data().len() as u64, |frames| frames.raw_bytes())
    }

    /// Whether the metadata of the bitmap, or of any frame that has been read, tells where it was taken.
    pub fn has_gps_position(&self) -> bool {
        self.bitmap.metadata().has_gps_position()
            || self.frames.as_ref().is_some_and(|frames| frames.has_gps_position())
    }

    /// Takes in the losses and notes of the frames that have been read since the file was opened.
    pub fn update_losses(&mut self) {
        if let Some(File::Foreign(file)) = self.frames.as_deref().map(|frames| &frames.file) {
            self.losses = file.losses();
            self.notes = file.notes();
            self.is_lossy = file.is_lossy();
        }
    }

    /// Keeps only the frame at `index`, from 0, as the bitmap. Leaving others out is a loss.
    pub fn into_frame(mut self, index: usize) -> Result<Self> {
        let Some(frames) = &self.frames else {
            return if index == 0 { Ok(self) } else { Err(no_such_frame(index, 1)) };
        };
        self.bitmap = frames.frame(index)?;
        self.update_losses();
        if !self.losses.contains(&Loss::FurtherImages) {
            self.losses.insert(0, Loss::FurtherImages);
        }
        Ok(Self { frames: None, rle: None, ..self })
    }

    fn new(bitmap: Bitmap, format: &'static str, source_bytes: usize) -> Self {
        let source_bytes = source_bytes as u64;
        Self {
            bitmap,
            format,
            losses: Vec::new(),
            notes: Vec::new(),
            is_lossy: false,
            source_bytes,
            rle: None,
            frames: None,
        }
    }

    fn foreign(Loaded { bitmap, format, losses, notes, is_lossy }: Loaded, source_bytes: usize) -> Self {
        Self { losses, notes, is_lossy, ..Self::new(bitmap, format, source_bytes) }
    }
}

/// Opens one of our `.rle` files, or an image in any known format. Its name plays no part. Of several frames it takes
/// the first, and lists the others as a loss.
///
/// A file that is larger than any image within the limits needs is refused unread.
pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    FileBytes::of_path(path, limits).and_then(|bytes| decode(bytes, Extent::FirstImage, limits, progress)).about(path)
}

/// As [`open`], for a source of unknown length such as standard input.
pub fn open_stream(source: impl Read, limits: Limits, progress: &Progress) -> Result<Opened> {
    decode(FileBytes::of_stream(source, limits)?, Extent::FirstImage, limits, progress)
}

/// As [`open`], for a file in memory.
pub fn open_bytes(bytes: Vec<u8>, limits: Limits, progress: &Progress) -> Result<Opened> {
    decode(bytes.into(), Extent::FirstImage, limits, progress)
}

/// As [`open`], with all [frames](Opened::frames). Only the first is decoded now.
pub fn open_whole(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    FileBytes::of_path(path, limits).and_then(|bytes| decode(bytes, Extent::Whole, limits, progress)).about(path)
}

/// As [`open_whole`], for a source of unknown length or for bytes in memory.
pub fn open_whole_stream(source: impl Read, limits: Limits, progress: &Progress) -> Result<Opened> {
    decode(FileBytes::of_stream(source, limits)?, Extent::Whole, limits, progress)
}

/// As [`open_whole`], but of a damaged `.rle` file it takes the rows that survive. The others are filled with zeros,
/// and listed in a [`Loss::LostRows`]. It still fails if the header is damaged, or if no row is left.
pub fn salvage(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    FileBytes::of_path(path, limits).and_then(|bytes| decode_surviving(bytes, limits, progress)).about(path)
}

/// As [`salvage`], for a source of unknown length or for bytes in memory.
pub fn salvage_stream(source: impl Read, limits: Limits, progress: &Progress) -> Result<Opened> {
    decode_surviving(FileBytes::of_stream(source, limits)?, limits, progress)
}

fn decode_surviving(bytes: FileBytes, limits: Limits, progress: &Progress) -> Result<Opened> {
    if bytes.pnm_header.is_some() || !RleFile::matches(&bytes.rest) {
        return decode(bytes, Extent::Whole, limits, progress);
    }
    let bytes = bytes.rest;
    let file = RleFile::parse(&bytes, limits)?;
    let count = file.frame_count();
    let animation = file.animation().cloned();
    let mut salvager = Salvager::new(file);
    let mut first = None;
    let mut lost = Vec::new();
    let mut has_survivors = false;
    progress.expect(count as u64);
    for _ in 0..count {
        let (frame, rows) = salvager.next_frame(progress)?;
        has_survivors |= rows.first() != Some(&(0..frame.height()));
        lost.push(rows);
        first.get_or_insert(frame);
        progress.advance(1)?;
    }
    drop(salvager);
    // A file that is whole opens as always, and one of which nothing is left fails as always.
    if !has_survivors || lost.iter().all(Vec::is_empty) {
        return decode_own(bytes, Extent::Whole, limits, progress);
    }
    let first = first.expect("a file has a frame");
    let opened = Opened::new(first, Format::Rle.name(), bytes.len());
    let frames = (count > 1).then(|| Frames::new(File::Damaged(bytes, limits), count, animation).into());
    Ok(Opened { losses: vec![Loss::LostRows(lost)], frames, ..opened })
}

fn decode(
    FileBytes { pnm_header, rest }: FileBytes,
    extent: Extent,
    limits: Limits,
    progress: &Progress,
) -> Result<Opened> {
    let len = rest.len();
    if let Some(header) = pnm_header {
        let len = header.len + len;
        return Ok(Opened::foreign(formats::read_binary_pnm(header, rest, limits)?, len));
    }
    if RleFile::matches(&rest) {
        let opened = decode_own(rest, extent, limits, progress);
        return if extent == Extent::Whole { opened } else { opened.map_err(Error::without_cause) };
    }
    let file = match formats::open(rest.into(), extent, limits)? {
        Contents::Still(loaded) => return Ok(Opened::foreign(loaded, len)),
        Contents::Frames(file) => Box::new(file),
    };
    let count = file.frame_count();
    let animation = file.animation().cloned();
    let format = file.format();
    let frames = Frames::new(File::Foreign(file), count, animation);
    let first = Opened::new(frames.frame(0)?, format, len);
    let mut opened = Opened { frames: Some(frames.into()), ..first };
    opened.update_losses();
    Ok(opened)
}

fn decode_own(bytes: Vec<u8>, extent: Extent, limits: Limits, progress: &Progress) -> Result<Opened> {
    let file = RleFile::parse(&bytes, limits)?;
    let mut opened = Opened::new(file.decode_rows(0..file.height(), progress)?, Format::Rle.name(), bytes.len());
    let count = file.frame_count();
    let animation = file.animation().cloned();
    let encoded = Encoded { recipe: file.recipe(), bytes };
    match extent {
        _ if count == 1 => {}
        Extent::FirstImage => opened.losses.push(Loss::FurtherImages),
        Extent::Whole => {
            opened.frames = Some(Frames::new(File::Own(encoded.bytes.clone(), limits), count, animation).into())
        }
    }
    Ok(Opened { rle: Some(encoded), ..opened })
}
