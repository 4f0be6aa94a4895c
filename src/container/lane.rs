//! One strip through time: its coder and its latest rows.

use std::{borrow::Cow, ops::Range};

use super::{
    malformed,
    picture::{FrameKind, Picture, StripEntry},
};
use crate::{
    PixelType, Progress, Recipe, Result,
    codec::method::coder::{Previous, Span, Strip, StripCoder},
    sys::memory,
};

/// A strip that is ready to be written.
pub(crate) struct CodedStrip<'a> {
    pub entry: StripEntry,
    /// The length that the method reached, even if the rows were then stored.
    pub coded_len: usize,
    pub payload: Cow<'a, [u8]>,
}

/// The rows of a strip, from the first that differs from the frame before to the last.
pub(crate) fn changed_rows(rows: &Range<u32>, before: &[u8], after: &[u8]) -> Range<u32> {
    let row_bytes = after.len() / rows.len();
    let pairs = || before.chunks_exact(row_bytes).zip(after.chunks_exact(row_bytes));
    let first = pairs().position(|(before, after)| before != after).unwrap_or(0);
    let end = pairs().rposition(|(before, after)| before != after).map_or(0, |last| last + 1);
    rows.start + first as u32..rows.start + end as u32
}

/// What the strips of a frame share while it is encoded.
#[derive(Clone, Copy)]
pub(crate) struct NextFrame<'a> {
    pub recipe: Recipe,
    pub picture: &'a Picture,
    pub kind: FrameKind,
    /// Only then do the lanes need to keep its rows.
    pub is_followed_by_delta: bool,
}

/// One strip of one frame.
#[derive(Clone, Copy)]
pub(crate) struct FrameStrip<'a> {
    pub recipe: Recipe,
    pub picture: &'a Picture,
    pub kind: FrameKind,
    pub entry: &'a StripEntry,
}

impl FrameStrip<'_> {
    /// Where the coded rows lie among the strip's.
    pub fn coded_bytes(self) -> Range<usize> {
        let StripEntry { rows, coded, .. } = self.entry;
        let start = self.picture.shape(&(rows.start..coded.start)).bytes();
        start..start + self.picture.shape(coded).bytes()
    }
}

/// The most strips of a frame that keep their coders. It bounds the memory for their models.
const MAX_LASTING_CODERS: usize = 64;
/// The same for a slow method, whose models are far larger.
const MAX_LASTING_SLOW_CODERS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Still,
    /// In a sequence, with a coder that goes on from frame to frame.
    Lasting,
    /// In a sequence, with a new coder for each frame.
    Renewed,
}

pub(crate) struct Lane {
    role: Role,
    /// With the pixel type that it has been coding.
    coder: Option<(PixelType, Box<dyn StripCoder>)>,
    /// In the stored pixel type.
    pub rows: Vec<u8>,
}

impl Lane {
    /// For the strip with that `number`, from 0 at the top, in a file of `frame_count` frames.
    pub fn new(recipe: Recipe, number: usize, frame_count: usize) -> Self {
        let max_lasting = if recipe.method().is_slow() { MAX_LASTING_SLOW_CODERS } else { MAX_LASTING_CODERS };
        let role = match number {
            _ if frame_count == 1 => Role::Still,
            _ if number < max_lasting => Role::Lasting,
            _ => Role::Renewed,
        };
        Self { role, coder: None, rows: Vec::new() }
    }

    /// Codes the `stored` form of the strip's `rows` in the next frame.
    pub fn encode<'a>(
        &mut self,
        frame: NextFrame<'_>,
        rows: Range<u32>,
        stored: Cow<'a, [u8]>,
        progress: &Progress,
    ) -> Result<CodedStrip<'a>> {
        let NextFrame { recipe, picture, kind, is_followed_by_delta } = frame;
        let coded = if kind == FrameKind::Delta { changed_rows(&rows, &self.rows, &stored) } else { rows.clone() };
        progress.advance((rows.len() - coded.len()) as u64)?;
        let unsized_entry = StripEntry::smaller_of(rows.clone(), coded.clone(), 0, 0);
        let strip = FrameStrip { recipe, picture, kind, entry: &unsized_entry };
        let changed = strip.coded_bytes();
        let mut encoded = Vec::new();
        if !changed.is_empty() {
            let (coder, strip) = self.prepare(strip);
            encoded = coder.encode(strip, &stored[changed.clone()], progress)?;
        }
        let coded_len = encoded.len();
        let entry = StripEntry::smaller_of(rows, coded, coded_len, changed.len());
        self.finish(&entry);
        let mut payload = Cow::Owned(encoded);
        if entry.is_stored {
            payload = match &stored {
                Cow::Borrowed(lent) => Cow::Borrowed(&lent[changed]),
                Cow::Owned(own) => Cow::Owned(memory::copy_of(&own[changed])?),
            };
        }
        self.rows = if is_followed_by_delta { memory::into_owned(stored)? } else { Vec::new() };
        Ok(CodedStrip { entry, coded_len, payload })
    }

    /// Moves on to the next frame.
    pub fn decode(&mut self, strip: FrameStrip<'_>, payload: &[u8], progress: &Progress) -> Result<()> {
        if strip.entry.coded.is_empty() {
            return Ok(());
        }
        let mut changed = memory::zeroed(strip.picture.shape(&strip.entry.coded).bytes())?;
        self.decode_into(strip, payload, &mut changed, progress)?;
        if strip.kind == FrameKind::Delta {
            self.rows[strip.coded_bytes()].copy_from_slice(&changed);
        } else {
            self.rows = changed;
        }
        Ok(())
    }

    /// Fills `out` with the coded rows alone, and leaves the lane's own as they were.
    pub fn decode_into(
        &mut self,
        strip: FrameStrip<'_>,
        payload: &[u8],
        out: &mut [u8],
        progress: &Progress,
    ) -> Result<()> {
        if !strip.entry.is_stored {
            let (coder, strip) = self.prepare(strip);
            coder.decode(strip, payload, out, progress)?;
        } else if payload.len() == out.len() {
            out.copy_from_slice(payload);
            progress.advance(strip.entry.coded.len() as u64)?;
        } else {
            return Err(malformed("a stored strip has the wrong length"));
        }
        self.finish(strip.entry);
        Ok(())
    }

    /// The spans of the next frame's coded rows, which must not be stored. The coder moves on, but not the rows.
    pub fn trace(
        &mut self,
        strip: FrameStrip<'_>,
        payload: &[u8],
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<()> {
        let entry = strip.entry;
        let (coder, strip) = self.prepare(strip);
        coder.trace(strip, payload, progress, on_span)?;
        self.finish(entry);
        Ok(())
    }

    /// A decoder's coder never sees stored rows, so after them both sides start afresh.
    fn finish(&mut self, entry: &StripEntry) {
        if entry.is_stored || self.role != Role::Lasting {
            self.coder = None;
        }
    }

    fn prepare<'a>(
        &'a mut self,
        FrameStrip { recipe, picture, kind, entry }: FrameStrip<'a>,
    ) -> (&'a mut dyn StripCoder, Strip<'a>) {
        let shape = picture.shape(&entry.coded);
        self.coder.take_if(|(pixel_type, _)| kind == FrameKind::Key || *pixel_type != shape.pixel_type);
        let (_, coder) = self
            .coder
            .get_or_insert_with(|| (shape.pixel_type, recipe.new_coder(shape.pixel_type, self.role != Role::Still)));
        let top = (entry.coded.start - entry.rows.start) as usize;
        let previous = (kind == FrameKind::Delta).then_some(Previous { rows: &self.rows, top });
        (&mut **coder, Strip { shape, palette: picture.stored_palette(), previous })
    }
}
