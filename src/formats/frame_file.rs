//! A file of several frames or pages, which are decoded as they are asked for.

use std::{
    collections::BTreeMap,
    fmt,
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{Findings, Loss, input::Parsed};
use crate::{Animation, Bitmap, Error, FrameIter, FrameSource, Limits, Result, bitmap::frames};

/// Decodes the frame at an index. For an animation the indices must run up from 0.
pub(super) type NextFrame<'a> = Box<dyn FnMut(usize, &mut Findings) -> Parsed<Bitmap> + Send + 'a>;

/// What a format's reader makes of a file before it decodes any pixels.
pub(super) struct FrameDecoder<'a> {
    pub count: usize,
    /// The pixels of all frames together, or of their patches where those are larger.
    pub total_pixels: u64,
    pub animation: Option<Animation>,
    pub next: NextFrame<'a>,
}

/// Returns `None` for a still image.
pub(super) type OpenFrames = for<'a> fn(&'a [u8], Limits, &mut Findings) -> Parsed<Option<FrameDecoder<'a>>>;

/// What is known of a file of several frames before any of them is decoded.
pub(super) struct Listing {
    limits: Limits,
    format: &'static str,
    open: OpenFrames,
    count: usize,
    animation: Option<Animation>,
    /// Of the file as a whole.
    findings: Findings,
}

impl Listing {
    /// Returns `None` for a still image.
    pub fn of(bytes: &[u8], limits: Limits, format: &'static str, open: OpenFrames) -> Result<Option<Self>> {
        let mut findings = Findings::default();
        let decoder = open(bytes, limits, &mut findings).map_err(|fault| fault.in_format(format))?;
        let Some(FrameDecoder { count: count @ 2.., total_pixels, animation, .. }) = decoder else { return Ok(None) };
        limits.check_frames(count, total_pixels)?;
        Ok(Some(Self { limits, format, open, count, animation, findings }))
    }
}

/// A GIF, APNG, WebP or TIFF file of more than one frame. [`read_frames`](super::read_frames) makes one.
pub struct FrameFile {
    bytes: Vec<u8>,
    listing: Listing,
    /// Of each frame that has been read and had any.
    frame_findings: Mutex<BTreeMap<usize, Findings>>,
}

impl FrameFile {
    pub(super) fn new(bytes: Vec<u8>, listing: Listing) -> Self {
        Self { bytes, listing, frame_findings: Mutex::default() }
    }

    /// The name of the file's format, such as `GIF`.
    pub fn format(&self) -> &'static str {
        self.listing.format
    }

    /// What the file has and the frames have not. A frame's own losses are known once it has been read.
    pub fn losses(&self) -> Vec<Loss> {
        self.findings().into_losses()
    }

    /// What is irregular about the file without costing a pixel, as far as it has been read.
    pub fn notes(&self) -> Vec<String> {
        self.findings().notes
    }

    /// Whether the compression of any frame that has been read discards detail.
    pub fn is_lossy(&self) -> bool {
        self.findings().is_lossy_source
    }

    fn findings(&self) -> Findings {
        let mut all = self.listing.findings.clone();
        for findings in self.frame_findings().values() {
            all.merge(findings);
        }
        all
    }

    fn frame_findings(&self) -> MutexGuard<'_, BTreeMap<usize, Findings>> {
        self.frame_findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn decode(&self, decoder: &mut FrameDecoder<'_>, index: usize) -> Result<Bitmap> {
        let mut findings = Findings::default();
        let frame = (decoder.next)(index, &mut findings)
            .map_err(|fault| fault.in_format(self.listing.format).in_frame(index))?;
        if findings != Findings::default() {
            self.frame_findings().insert(index, findings);
        }
        Ok(frame)
    }

    fn decoder_at(&self, first: usize) -> Result<FrameDecoder<'_>> {
        let decoder = (self.listing.open)(&self.bytes, self.listing.limits, &mut Findings::default());
        let mut decoder = decoder.map_err(|fault| fault.in_format(self.listing.format))?.ok_or(Error::UnknownFormat)?;
        if self.listing.animation.is_some() {
            for index in 0..first {
                self.decode(&mut decoder, index)?;
            }
        }
        Ok(decoder)
    }
}

impl FrameSource for FrameFile {
    fn frame_count(&self) -> usize {
        self.listing.count
    }

    fn animation(&self) -> Option<&Animation> {
        self.listing.animation.as_ref()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        let mut decoder = None;
        frames::until_error(first..self.listing.count, move |index| match &mut decoder {
            Some(decoder) => self.decode(decoder, index),
            none => self.decode(none.insert(self.decoder_at(index)?), index),
        })
    }
}

impl fmt::Debug for FrameFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FrameFile")
            .field("format", &self.listing.format)
            .field("frames", &self.listing.count)
            .finish_non_exhaustive()
    }
}
