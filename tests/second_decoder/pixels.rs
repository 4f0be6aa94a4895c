//! format.md: "Pixel types" and "Narrowing".

use crate::{
    chunks::Chunks,
    reading::{Reader, Result, require, unpack},
};

/// The samples of a pixel in their order, and then zeros.
pub type Pixel = [u16; 4];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type {
    pub channels: usize,
    pub depth: usize,
    pub is_index: bool,
}

impl Type {
    pub fn from_byte(byte: u8) -> Result<Self> {
        let (channels, depth) = match byte {
            0..=4 => (1, 1 << byte),
            5 | 6 => (2, 8 << (byte - 5)),
            7 | 8 => (3, 8 << (byte - 7)),
            9 | 10 => (4, 8 << (byte - 9)),
            11..=14 => (1, 1 << (byte - 11)),
            _ => return Err("an unknown pixel type"),
        };
        Ok(Self { channels, depth, is_index: byte >= 11 })
    }

    pub fn bits(self) -> usize {
        self.channels * self.depth
    }

    pub fn has_color(self) -> bool {
        self.channels >= 3
    }

    pub fn has_alpha(self) -> bool {
        self.channels == 2 || self.channels == 4
    }

    /// Whether it has 8 or 16 bits a sample and no palette.
    pub fn is_whole_samples(self) -> bool {
        self.depth >= 8 && !self.is_index
    }

    pub fn row_bytes(self, width: usize) -> usize {
        (width * self.bits()).div_ceil(8)
    }

    pub fn pixels(self, bytes: &[u8]) -> Vec<Pixel> {
        let pixel = |samples: &[u16]| std::array::from_fn(|lane| samples.get(lane).copied().unwrap_or(0));
        unpack(bytes, self.depth).chunks(self.channels).map(pixel).collect()
    }

    /// Whole rows, padded with zeros.
    pub fn rows_of_pixels(self, pixels: &[Pixel], width: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        for row in pixels.chunks(width) {
            let samples = row.iter().flat_map(|pixel| &pixel[..self.channels]);
            let bits: Vec<_> =
                samples.flat_map(|sample| (0..self.depth).rev().map(move |bit| sample >> bit & 1)).collect();
            bytes.extend(
                bits.chunks(8).map(|bits| bits.iter().zip(0..).map(|(&bit, at)| (bit as u8) << (7 - at)).sum::<u8>()),
            );
        }
        bytes
    }

    /// The pixels of whole rows, without their padding.
    pub fn pixels_of_rows(self, rows: &[u8], width: usize) -> Vec<Pixel> {
        rows.chunks(self.row_bytes(width)).flat_map(|row| self.pixels(row).into_iter().take(width)).collect()
    }
}

#[derive(Clone)]
pub struct Narrowing {
    pub pixel_type: Type,
    pub reduced: Type,
    pub table: Option<Vec<Pixel>>,
    /// By channel.
    levels: Option<Vec<Vec<u16>>>,
    has_differences: bool,
}

fn read_levels(mut data: Reader, reduced: Type) -> Result<Vec<Vec<u16>>> {
    let mut channels = vec![Vec::new(); reduced.channels];
    for levels in &mut channels {
        let mut next = 0;
        for _ in 0..=data.number()? {
            let level = next + u64::from(data.number()?);
            require(level >> reduced.depth == 0, "a level does not fit the depth")?;
            levels.push(level as u16);
            next = level + 1;
        }
    }
    require(data.is_empty(), "the levels have trailing bytes")?;
    Ok(channels)
}

impl Narrowing {
    pub fn new(pixel_type: Type, reduced: Type, chunks: &Chunks) -> Result<Self> {
        let table = chunks.table.as_deref();
        let is_subset = reduced.has_color() <= pixel_type.has_color()
            && reduced.has_alpha() <= pixel_type.has_alpha()
            && reduced.depth <= pixel_type.depth;
        let can_widen = pixel_type.is_whole_samples() && reduced.is_whole_samples() && is_subset;
        require(reduced == pixel_type || can_widen, "the reduced type does not fit the pixel type")?;
        if let Some(table) = table {
            let size = reduced.row_bytes(1);
            require(reduced.depth >= 8, "a colour table of pixels below 8 bits")?;
            require(table.len().is_multiple_of(size), "a colour table has trailing bytes")?;
            require((1..=256).contains(&(table.len() / size)), "a colour table must have 1 to 256 entries")?;
        }
        let has_differences = chunks.has_differences;
        if chunks.levels.is_some() || has_differences {
            require(reduced.is_whole_samples() && table.is_none(), "these pixels can have no levels or differences")?;
        }
        let levels = chunks.levels.as_deref().map(|data| read_levels(Reader(data), reduced)).transpose()?;
        Ok(Self { pixel_type, reduced, table: table.map(|table| reduced.pixels(table)), levels, has_differences })
    }

    pub fn stored_type(&self) -> Type {
        match &self.table {
            None if self.levels.as_ref().is_some_and(|all| all.iter().all(|levels| levels.len() <= 256)) => {
                Type { depth: 8, ..self.reduced }
            }
            None => self.reduced,
            Some(table) => Type { channels: 1, depth: if table.len() <= 2 { 1 } else { 8 }, is_index: true },
        }
    }

    pub fn widen_rows(&self, mut stored: Vec<Pixel>, width: usize) -> Result<Vec<Pixel>> {
        let Type { channels, depth, .. } = self.stored_type();
        if self.has_differences {
            for row in stored.chunks_mut(width) {
                for channel in 0..channels {
                    let mut left = 0;
                    for pixel in row.iter_mut() {
                        left = (left + i32::from(pixel[channel]) - (1 << (depth - 1))).rem_euclid(1 << depth);
                        pixel[channel] = left as u16;
                    }
                }
            }
        }
        stored.into_iter().map(|pixel| self.widen(pixel)).collect()
    }

    fn widen(&self, mut stored: Pixel) -> Result<Pixel> {
        for (sample, levels) in stored.iter_mut().zip(self.levels.iter().flatten()) {
            *sample = *levels.get(usize::from(*sample)).ok_or("a number is past the levels")?;
        }
        let pixel = match &self.table {
            None => stored,
            Some(table) => *table.get(usize::from(stored[0])).ok_or("an index is past the colour table")?,
        };
        let from = self.reduced;
        let to = self.pixel_type;
        let mut wide = pixel.map(|sample| if from.depth < to.depth { sample << 8 | sample } else { sample });
        let alpha = if from.has_alpha() { wide[from.channels - 1] } else { u16::MAX >> (16 - to.depth) };
        if to.has_color() && !from.has_color() {
            wide = [wide[0], wide[0], wide[0], 0];
        }
        if to.has_alpha() {
            wide[to.channels - 1] = alpha;
        }
        Ok(wide)
    }
}
