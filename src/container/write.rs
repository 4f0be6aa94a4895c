//! Puts a file together, or finds its size.

use std::sync::Arc;

use super::{
    MAGIC, VERSION, checksum, chunks,
    fields::write_sized,
    frame_table::{self, MAX_STRIPS},
    metadata::{self, MAX_ENTRIES},
    picture::{FRAMES, FrameKind, Picture, StripEntry},
};
use crate::{Animation, Bitmap, Error, Metadata, Recipe, Result, bitmap::narrowing::Narrowing, sys::memory};

/// Metadata with its chunks, which are compressed once for all the pictures that share it.
#[derive(Clone, Debug)]
pub(crate) struct PackedMetadata {
    pub metadata: Arc<Metadata>,
    chunks: Arc<[u8]>,
}

impl PackedMetadata {
    pub fn new(metadata: Metadata) -> Self {
        Self { chunks: metadata::write(&metadata).into(), metadata: metadata.into() }
    }
}

/// A picture with its chunks, which are compressed once for all recipes.
#[derive(Debug)]
pub(crate) struct PictureFields {
    pub picture: Picture,
    required_chunks: Vec<u8>,
    metadata_chunks: Arc<[u8]>,
}

impl PictureFields {
    pub fn new(bitmap: &Bitmap, narrowing: Narrowing, metadata: PackedMetadata) -> Self {
        let picture = Picture::of(bitmap, narrowing, metadata.metadata);
        Self { required_chunks: picture.required_chunks(), metadata_chunks: metadata.chunks, picture }
    }

    pub(super) fn to_bytes(&self, recipe: Recipe, strips: &[StripEntry], with_metadata: bool) -> Vec<u8> {
        let mut out = Vec::new();
        self.picture.write_fields(recipe, strips, &mut out);
        out.extend_from_slice(&self.required_chunks);
        if with_metadata {
            out.extend_from_slice(&self.metadata_chunks);
        }
        out
    }
}

/// What the header says of one frame.
#[derive(Clone)]
pub(crate) struct FrameRecord<'a> {
    pub fields: &'a PictureFields,
    pub kind: FrameKind,
    pub strips: Vec<StripEntry>,
}

/// A file of one or more frames, of which the first is a key frame.
pub(crate) struct FileWriter<'a> {
    pub recipe: Recipe,
    pub frames: &'a [FrameRecord<'a>],
    pub animation: Option<&'a Animation>,
}

impl FileWriter<'_> {
    pub fn file_len(&self) -> u64 {
        self.header().len() as u64 + self.strips().map(StripEntry::file_len).sum::<u64>()
    }

    /// `payloads` has one for each strip of each frame.
    pub fn write(&self, payloads: Vec<impl AsRef<[u8]>>) -> Result<Vec<u8>> {
        self.check_counts()?;
        let header = self.header();
        let body_len: u64 = self.strips().map(StripEntry::file_len).sum();
        let mut file = memory::with_capacity(header.len() + body_len as usize)?;
        file.extend(header);
        for (payload, _) in payloads.into_iter().zip(self.strips()).filter(|(_, strip)| !strip.coded.is_empty()) {
            file.extend_from_slice(payload.as_ref());
            file.extend(checksum(payload.as_ref()));
        }
        Ok(file)
    }

    /// Refuses what no reader would open.
    fn check_counts(&self) -> Result<()> {
        let all = self.frames.iter().map(|frame| &frame.fields.picture.metadata);
        let entries = all.map(|metadata| metadata.texts.len().max(metadata.png_chunks.len())).max().unwrap_or(0);
        let strips = if self.frames.len() > 1 { self.strips().count() } else { 0 };
        for (needed, limit, unit) in [(entries, MAX_ENTRIES, "entries of metadata"), (strips, MAX_STRIPS, "strips")] {
            if needed > limit {
                return Err(Error::Limit { needed: needed as u64, limit: limit as u64, unit });
            }
        }
        Ok(())
    }

    fn strips(&self) -> impl Iterator<Item = &StripEntry> {
        self.frames.iter().flat_map(|frame| &frame.strips)
    }

    fn header(&self) -> Vec<u8> {
        let first = &self.frames[0];
        let mut fields = first.fields.to_bytes(self.recipe, &first.strips, true);
        if self.frames.len() > 1 {
            chunks::write(FRAMES, &frame_table::write(self.recipe, self.frames, self.animation), &mut fields);
        }
        let mut header = [MAGIC, &[VERSION]].concat();
        write_sized(&fields, &mut header);
        header.extend(checksum(&header));
        header
    }
}
