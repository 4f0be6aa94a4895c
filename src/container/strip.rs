//! A strip's rows to its payload and back.

use std::{borrow::Cow, ops::Range};

use fearless_simd::Level;

use super::StripEntry;
use crate::{
    Arrangement, PixelType, Progress, Recipe, Result, adaptive,
    recipe::Classic,
    variant::{Parameter, StreamError, Variant, scan::Scan},
};

/// A strip that is ready to be written.
pub(crate) struct CodedStrip<'a> {
    pub entry: StripEntry,
    /// The length that the variant gave, even if the rows were then stored.
    pub coded_len: usize,
    pub payload: Cow<'a, [u8]>,
}

/// A strip of a file.
#[derive(Clone, Debug)]
pub(crate) struct Strip<'a> {
    pub rows: Range<u32>,
    /// Whether the payload is the rows as they are, in the stored pixel type.
    pub is_stored: bool,
    /// `None` if the file ends too early.
    pub payload: Option<&'a [u8]>,
    pub(super) checksum: &'a [u8],
}

impl StripEntry {
    /// The entry for rows of `raw_len` bytes, which are stored as they are if coding would make them longer.
    pub fn smaller_of(rows: u32, coded_len: usize, raw_len: usize) -> Self {
        Self { rows, len: coded_len.min(raw_len), is_stored: coded_len > raw_len }
    }
}

/// A recipe for rows of one width and stored pixel type.
#[derive(Clone, Copy)]
pub(crate) struct StripCoder {
    pub recipe: Recipe,
    pub pixel_type: PixelType,
    pub width: u32,
}

impl StripCoder {
    pub fn encode<'a>(self, rows: Cow<'a, [u8]>, progress: &Progress) -> Result<CodedStrip<'a>> {
        let row_count = self.row_count(&rows);
        let coded = match self.recipe.as_classic() {
            None => adaptive::encode(self.shape(row_count), &rows, progress)?,
            Some(classic) => {
                let arrangement = self.arrangement(classic)?;
                let coded =
                    encode_stream(classic.variant, &Scan::new(&arrangement.split(&rows)?, arrangement.symbol_size()));
                progress.advance(row_count.into())?;
                coded
            }
        };
        let entry = StripEntry::smaller_of(row_count, coded.len(), rows.len());
        Ok(CodedStrip { entry, coded_len: coded.len(), payload: if entry.is_stored { rows } else { coded.into() } })
    }

    /// Decodes a payload that is not stored.
    pub fn decode(self, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
        let row_count = self.row_count(rows);
        let Some(classic) = self.recipe.as_classic() else {
            return adaptive::decode(self.shape(row_count), payload, rows, progress);
        };
        let (variant, encoded) = split_payload(classic.variant, payload)?;
        let arrangement = self.arrangement(classic)?;
        arrangement.join_with(rows, |stream| {
            Ok(variant.codec().decode(Level::new(), encoded, arrangement.symbol_size(), stream)?)
        })?;
        progress.advance(row_count.into())
    }

    pub fn arrangement(self, classic: Classic) -> Result<Arrangement> {
        Arrangement::new(self.pixel_type, self.width, classic.layout, classic.filter)
    }

    pub fn shape(self, rows: u32) -> adaptive::Shape {
        adaptive::Shape { pixel_type: self.pixel_type, width: self.width as usize, rows: rows as usize }
    }

    fn row_count(self, rows: &[u8]) -> u32 {
        (rows.len() / self.pixel_type.row_bytes(self.width)) as u32
    }
}

fn encode_stream(variant: Variant, scan: &Scan<'_>) -> Vec<u8> {
    let fitted = variant.fitted_to(scan);
    let mut payload = Vec::with_capacity(scan.data.len() / 4);
    payload.extend(fitted.get(Parameter::Escape).filter(|_| variant.has_open_escape()));
    fitted.codec().encode(scan, &mut payload);
    payload
}

/// The length of the payload for a stream, without writing it.
pub(crate) fn payload_len(variant: Variant, scan: &Scan<'_>) -> usize {
    usize::from(variant.has_open_escape()) + variant.fitted_to(scan).codec().encoded_len(scan)
}

/// The variant with the strip's own escape, if it has one, and the bare stream.
pub(crate) fn split_payload(variant: Variant, payload: &[u8]) -> Result<(Variant, &[u8])> {
    if !variant.has_open_escape() {
        return Ok((variant, payload));
    }
    let (&escape, encoded) = payload.split_first().ok_or(StreamError::Truncated { offset: 0 })?;
    Ok((variant.with(Parameter::Escape, escape)?, encoded))
}
