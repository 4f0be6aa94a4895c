//! Storing pixels in fewer bytes without loss, and restoring them.

use std::borrow::Cow;

use super::{
    Bitmap, PixelType,
    colors::{ColorCensus, ColorSet, MAX_COLORS, fresh_rows},
    differences,
    equality::Edges,
    for_pixel_size,
    levels::Levels,
    packing,
};

/// The bytes that a colour table takes besides its colours.
const CHUNK_OVERHEAD: u64 = 3;

/// How an image's pixels are stored: first without the bytes that say nothing, then perhaps as indices, or as
/// numbers of levels and as differences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Narrowing {
    pub original: PixelType,
    /// What is left without an opaque alpha, the copies of a grey, and low bytes that repeat the high ones.
    pub reduced: PixelType,
    /// Pixels of the reduced type, end to end, for indices to stand for. If it is empty there are no indices.
    pub table: Vec<u8>,
    pub levels: Option<Levels>,
    pub has_differences: bool,
}

impl Narrowing {
    /// Checks a narrowing that came from a file.
    pub fn new(original: PixelType, reduced: PixelType, table: Vec<u8>) -> Option<Self> {
        let can_reduce = original.has_whole_samples()
            && reduced.has_whole_samples()
            && reduced.depth() <= original.depth()
            && color_channels(reduced) <= color_channels(original)
            && reduced.has_alpha() <= original.has_alpha();
        let size = reduced.bytes_per_pixel();
        let table_fits = table.is_empty()
            || reduced.depth() >= 8 && table.len().is_multiple_of(size) && table.len() / size <= MAX_COLORS;
        ((original == reduced || can_reduce) && table_fits).then_some(Self { reduced, table, ..Self::none(original) })
    }

    /// Adds levels and differences. Returns `None` if they do not suit the reduced type, or there is a table.
    pub fn with_steps(self, levels: Option<Levels>, has_differences: bool) -> Option<Self> {
        let is_possible = self.reduced.has_whole_samples() && self.table.is_empty();
        (is_possible || levels.is_none() && !has_differences).then_some(Self { levels, has_differences, ..self })
    }

    pub fn none(original: PixelType) -> Self {
        Self { original, reduced: original, table: Vec::new(), levels: None, has_differences: false }
    }

    /// Leaves out the bytes that say nothing, and uses no table.
    pub fn find(bitmap: &Bitmap) -> Self {
        let original = bitmap.pixel_type();
        let mut found = Self::none(original);
        // The channels and the depth after each step: without alpha, without colour, without the low bytes.
        let steps: [fn(PixelType) -> (usize, usize); 3] = [
            |wide| (color_channels(wide), wide.depth()),
            |wide| (1 + usize::from(wide.has_alpha()), wide.depth()),
            |wide| (wide.channels(), 8),
        ];
        for step in steps {
            let (channels, depth) = step(found.reduced);
            let narrower = PixelType::direct(channels, depth).filter(|&narrower| narrower != found.reduced);
            if let Some(candidate) = narrower.and_then(|narrower| Self::new(original, narrower, Vec::new()))
                && candidate.loses_nothing(bitmap)
            {
                found = candidate;
            }
        }
        found
    }

    /// The narrowest that loses nothing of either image.
    pub fn union(self, other: &Self) -> Self {
        let [one, other] = [self.reduced, other.reduced];
        if one == other {
            return self;
        }
        let alpha_channels = usize::from(one.has_alpha() || other.has_alpha());
        let channels = color_channels(one).max(color_channels(other)) + alpha_channels;
        Self { reduced: PixelType::direct(channels, one.depth().max(other.depth())).unwrap_or(one), ..self }
    }

    /// Adds a table, if there are few enough colours and enough runs of them for one to pay.
    pub fn with_table(mut self, census: &ColorCensus) -> Self {
        let size = self.reduced.bytes_per_pixel();
        let Some(colors) = census.sorted_colors(if size == 1 { 2 } else { MAX_COLORS }) else { return self };
        let table = self.reduce(&colors).into_owned();
        let is_bilevel = table.len() <= 2 * size;
        // A rough guess: packing into bits saves on every pixel, and a byte for an index on every run.
        let saving = if is_bilevel { census.pixels / 2 } else { census.runs * (size as u64 - 1) };
        if saving > table.len() as u64 + CHUNK_OVERHEAD {
            self.table = table;
        }
        self
    }

    /// As [`with_table`](Self::with_table), but only for one or two colours.
    pub fn with_bilevel_table(self, census: &ColorCensus) -> Self {
        if census.sorted_colors(2).is_some() { self.with_table(census) } else { self }
    }

    /// The type of the pixels in a strip.
    pub fn stored(&self) -> PixelType {
        match self.table.len() / self.reduced.bytes_per_pixel() {
            0 => self.levels.as_ref().map_or(self.reduced, Levels::numbered_type),
            1 | 2 => PixelType::Indexed1,
            _ => PixelType::Indexed8,
        }
    }

    /// Whether stored rows are the image's own.
    pub fn is_identity(&self) -> bool {
        *self == Self::none(self.original)
    }

    /// The stored form of whole rows.
    pub fn narrow<'a>(&self, width: u32, rows: &'a [u8]) -> Cow<'a, [u8]> {
        if self.table.is_empty() {
            let mut stored = self.reduce(rows);
            if let Some(levels) = &self.levels {
                stored = levels.number(&stored).into();
            }
            if self.has_differences {
                differences::apply(self.stored(), width, stored.to_mut());
            }
            return stored;
        }
        let size = self.original.bytes_per_pixel();
        let stored = self.stored();
        let mut lookup = ColorSet::of(self.original_table().chunks_exact(size));
        let mut indices = vec![0; rows.len() / size];
        for_pixel_size!(size, SIZE => look_up::<SIZE>(rows, width as usize, &mut lookup, &mut indices));
        if stored.depth() == 8 {
            return indices.into();
        }
        let mut packed = vec![0; indices.len() / width as usize * stored.row_bytes(width)];
        for (row, packed) in indices.chunks_exact(width as usize).zip(packed.chunks_exact_mut(stored.row_bytes(width)))
        {
            packing::pack(row, stored.depth(), packed);
        }
        packed.into()
    }

    /// The reverse of [`narrow`](Self::narrow). Returns `None` if an index is past the table, or a number past
    /// the levels.
    pub fn widen(&self, width: u32, stored_rows: &[u8], rows: &mut [u8]) -> Option<()> {
        if self.table.is_empty() {
            return self.widen_samples(width, stored_rows, rows);
        }
        let stored = self.stored();
        let table = self.original_table();
        let mut indices = vec![0; width as usize];
        let stored_rows = stored_rows.chunks_exact(stored.row_bytes(width));
        for (stored_row, row) in stored_rows.zip(rows.chunks_exact_mut(self.original.row_bytes(width))) {
            packing::unpack(stored_row, stored.depth(), &mut indices);
            for_pixel_size!(self.original.bytes_per_pixel(), SIZE => {
                for (pixel, &index) in row.as_chunks_mut::<SIZE>().0.iter_mut().zip(&indices) {
                    *pixel = *table.as_chunks().0.get(usize::from(index))?;
                }
            });
        }
        Some(())
    }

    fn widen_samples(&self, width: u32, stored_rows: &[u8], rows: &mut [u8]) -> Option<()> {
        let mut reduced = vec![0; self.levels.as_ref().map_or(0, |_| self.reduced.row_bytes(width))];
        let stored_rows = stored_rows.chunks_exact(self.stored().row_bytes(width));
        for (stored, row) in stored_rows.zip(rows.chunks_exact_mut(self.original.row_bytes(width))) {
            let mut stored = Cow::from(stored);
            if self.has_differences {
                differences::undo(self.stored(), width, stored.to_mut());
            }
            match &self.levels {
                Some(levels) => levels.restore(&stored, &mut reduced).map(|()| self.restore(&reduced, row))?,
                None => self.restore(&stored, row),
            }
        }
        Some(())
    }

    fn loses_nothing(&self, bitmap: &Bitmap) -> bool {
        let mut restored = vec![0; bitmap.row_bytes()];
        fresh_rows(bitmap).all(|row| {
            self.restore(&self.reduce(row), &mut restored);
            restored == row
        })
    }

    fn original_table(&self) -> Vec<u8> {
        let mut table = vec![0; self.table.len() / self.reduced.bytes_per_pixel() * self.original.bytes_per_pixel()];
        self.restore(&self.table, &mut table);
        table
    }

    fn reduce<'a>(&self, pixels: &'a [u8]) -> Cow<'a, [u8]> {
        if self.original == self.reduced {
            return pixels.into();
        }
        let mut reduced = vec![0; pixels.len() / self.original.bytes_per_pixel() * self.reduced.bytes_per_pixel()];
        convert(self.original, pixels, self.reduced, &mut reduced);
        reduced.into()
    }

    fn restore(&self, reduced: &[u8], pixels: &mut [u8]) {
        if self.original == self.reduced {
            pixels.copy_from_slice(reduced);
        } else {
            convert(self.reduced, reduced, self.original, pixels);
        }
    }
}

fn color_channels(pixel_type: PixelType) -> usize {
    pixel_type.channels() - usize::from(pixel_type.has_alpha())
}

/// Fills each byte of the pixels `to` from the nearest byte of the pixels `from`; a missing alpha is opaque.
fn convert(from_type: PixelType, from: &[u8], to_type: PixelType, to: &mut [u8]) {
    let from_sample = from_type.depth() / 8;
    let to_sample = to_type.depth() / 8;
    let source_of = |byte: usize| {
        let channel = match byte / to_sample {
            alpha if alpha == color_channels(to_type) => color_channels(from_type),
            color => color.min(color_channels(from_type) - 1),
        };
        channel * from_sample + byte % to_sample % from_sample
    };
    match (from_type, to_type) {
        // The usual pairs get loops that the compiler can see through.
        (PixelType::Rgba8, PixelType::Rgb8) => map_pixels(from, to, |&[r, g, b, _]| [r, g, b]),
        (PixelType::Rgb8, PixelType::Rgba8) => map_pixels(from, to, |&[r, g, b]| [r, g, b, u8::MAX]),
        (PixelType::Rgb8, PixelType::Gray8) => map_pixels(from, to, |&[r, _, _]| [r]),
        (PixelType::Gray8, PixelType::Rgb8) => map_pixels(from, to, |&[gray]| [gray; 3]),
        _ => for_pixel_size!(from_type.bytes_per_pixel(), FROM => for_pixel_size!(to_type.bytes_per_pixel(), TO => {
            let sources: [usize; TO] = std::array::from_fn(source_of);
            map_pixels(from, to, |pixel: &[u8; FROM]| sources.map(|source| *pixel.get(source).unwrap_or(&u8::MAX)));
        })),
    }
}

fn map_pixels<const FROM: usize, const TO: usize>(from: &[u8], to: &mut [u8], map: impl Fn(&[u8; FROM]) -> [u8; TO]) {
    for (to, from) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0) {
        *to = map(from);
    }
}

/// Each row starts as a copy of the one above, so that only the pixels that differ from that take any time.
fn look_up<const SIZE: usize>(pixels: &[u8], width: usize, table: &mut ColorSet, indices: &mut [u8]) {
    let mut edges = Edges::new(SIZE, width);
    let mut above: (&[u8], &[u8]) = (&[], &[]);
    for (row, indices) in pixels.chunks_exact(width * SIZE).zip(indices.chunks_exact_mut(width)) {
        indices[..above.1.len()].copy_from_slice(above.1);
        edges.scan(row, above.0);
        edges.visit(true, |x, is_like_left| {
            indices[x] = if is_like_left { indices[x - 1] } else { table.index_of(&row[x * SIZE..][..SIZE]) as u8 };
        });
        above = (row, indices);
    }
}
