//! What every reader needs: bytes that may run out, and memory that is taken only for a believable claim.

use std::slice::ChunksExactMut;

use super::{Findings, Loss};
use crate::{Bitmap, Error, Limits, PixelType, bitmap::packing, sys::memory};

pub(crate) const OPAQUE_BLACK: [u8; 4] = [0, 0, 0, u8::MAX];

/// Why a reader gave up. Its caller adds the name of the format.
#[derive(Debug)]
pub(crate) enum Fault {
    Truncated,
    Damaged(String),
    Other(Error),
}

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn damaged(reason: impl ToString) -> Self {
        Self::Damaged(reason.to_string().trim_end_matches(['.', '\n']).to_owned())
    }

    pub fn unsupported(what: impl Into<String>) -> Self {
        Self::Other(Error::Unsupported(what.into()))
    }

    pub fn in_format(self, format: &'static str) -> Error {
        match self {
            Self::Truncated => Error::Truncated { format },
            Self::Damaged(reason) => Error::malformed(format, reason),
            Self::Other(error) => error,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            // A reader's arguments come from the file.
            Error::InvalidArgument(reason) => Self::Damaged(reason),
            other => Self::Other(other),
        }
    }
}

/// The bytes that are still to be read. Numbers are little-endian unless their name says otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    /// The part of `file` from `offset` on.
    pub fn at(file: &'a [u8], offset: impl Into<u64>) -> Parsed<Self> {
        let mut input = Self(file);
        input.take(offset.into())?;
        Ok(input)
    }

    pub fn take(&mut self, len: impl TryInto<usize>) -> Parsed<&'a [u8]> {
        len.try_into().ok().and_then(|len| self.0.split_off(..len)).ok_or(Fault::Truncated)
    }

    /// As much of `len` bytes as there is.
    pub fn take_at_most(&mut self, len: impl TryInto<usize>) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(len.try_into().unwrap_or(usize::MAX).min(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn array<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk().ok_or(Fault::Truncated)?;
        self.0 = rest;
        Ok(*first)
    }

    pub fn u8(&mut self) -> Parsed<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Parsed<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Parsed<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u16_be(&mut self) -> Parsed<u16> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn u32_be(&mut self) -> Parsed<u32> {
        self.array().map(u32::from_be_bytes)
    }
}

/// How much a file may claim.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    limits: Limits,
    /// The most bytes of pixels that the file's data could possibly decode to.
    capacity: u64,
}

impl Budget {
    /// For `data` in a code where a byte stands for at most `expansion` bytes of pixels.
    pub fn new(limits: Limits, data: &[u8], expansion: u64) -> Self {
        Self::for_len(limits, data.len(), expansion)
    }

    pub fn for_len(limits: Limits, len: usize, expansion: u64) -> Self {
        Self { limits, capacity: (len as u64).saturating_mul(expansion) }
    }

    /// For a code that can skip any number of pixels at no cost. It may claim 64 MiB more than its data could fill.
    pub fn with_skips(self) -> Self {
        Self { capacity: self.capacity.saturating_add(64 << 20), ..self }
    }

    /// Refuses more bytes than the limits allow or the file can fill.
    pub fn check(self, bytes: u64) -> Parsed<usize> {
        let len = self.limits.check_bytes(bytes)?;
        if bytes > self.capacity { Err(Fault::Truncated) } else { Ok(len) }
    }

    /// As [`check`](Self::check), for an image.
    pub fn check_image(self, width: u32, height: u32, pixel_type: PixelType) -> Parsed<usize> {
        if width == 0 || height == 0 {
            return Err(Fault::damaged(format!("its size is {width} x {height}")));
        }
        self.check(self.limits.check_image(width, height, pixel_type)? as u64)
    }

    pub fn zeroed(self, bytes: u64) -> Parsed<Vec<u8>> {
        Ok(memory::zeroed(self.check(bytes)?)?)
    }

    pub fn canvas(self, width: u32, height: u32, pixel_type: PixelType) -> Parsed<Canvas> {
        let data = memory::zeroed(self.check_image(width, height, pixel_type)?)?;
        Ok(Canvas { width, height, pixel_type, data })
    }
}

/// The pixels of a bitmap that is being read.
pub(crate) struct Canvas {
    pub width: u32,
    pub height: u32,
    pub pixel_type: PixelType,
    pub data: Vec<u8>,
}

impl Canvas {
    pub fn row_bytes(&self) -> usize {
        self.pixel_type.row_bytes(self.width)
    }

    pub fn rows(&mut self) -> ChunksExactMut<'_, u8> {
        let row_bytes = self.row_bytes();
        self.data.chunks_exact_mut(row_bytes)
    }

    /// Row `y`, unless it is outside the image.
    pub fn row(&mut self, y: usize) -> Option<&mut [u8]> {
        self.rows().nth(y)
    }

    /// Puts the last row first.
    pub fn flip(&mut self) {
        let mut rows = self.rows();
        while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
            top.swap_with_slice(bottom);
        }
    }

    pub fn finish(self) -> Parsed<Bitmap> {
        Ok(Bitmap::new(self.width, self.height, self.pixel_type, self.data)?)
    }

    /// Indices past the palette get opaque black, as in libpng and web browsers.
    pub fn finish_with(mut self, mut palette: Vec<[u8; 4]>, findings: &mut Findings) -> Parsed<Bitmap> {
        let width = self.width as usize;
        let depth = self.pixel_type.depth();
        if self.pixel_type.is_indexed() && (1..1 << depth).contains(&palette.len()) {
            let mut indices = vec![0; width];
            let highest_in = |row: &mut [u8]| {
                packing::unpack(row, depth, &mut indices);
                indices.iter().copied().max()
            };
            let needed = usize::from(self.rows().filter_map(highest_in).max().unwrap_or(0)) + 1;
            if needed > palette.len() {
                palette.resize(needed, OPAQUE_BLACK);
                findings.add(Loss::IndexPastPalette);
            }
        }
        Ok(Bitmap::with_palette(self.width, self.height, self.pixel_type, self.data, palette)?)
    }

    /// For formats that store grey as indices: a palette that is just the scale of greys makes a grey image.
    pub fn finish_gray_or_indexed(self, palette: Vec<[u8; 4]>, findings: &mut Findings) -> Parsed<Bitmap> {
        match PixelType::direct(1, self.pixel_type.depth()) {
            Some(gray) if palette == crate::bitmap::convert::gray_scale(gray.depth()) => {
                Self { pixel_type: gray, ..self }.finish()
            }
            _ => self.finish_with(palette, findings),
        }
    }
}
