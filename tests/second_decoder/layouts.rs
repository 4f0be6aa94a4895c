//! format.md: "Layouts and filters".

use crate::{
    pixels::{Pixel, Type},
    reading::{Result, pack, require, unpack},
};

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Scanlines,
    Channels,
    BitPlanes,
}

#[derive(Clone, Copy, PartialEq)]
enum Filter {
    None,
    Left,
    Up,
    GrayCode,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Arrangement {
    layout: Layout,
    filter: Filter,
}

fn units_per_row(stored: Type, width: usize) -> usize {
    stored.row_bytes(width) * 8 / stored.bits()
}

impl Arrangement {
    pub fn from_byte(byte: u8) -> Result<Self> {
        let layouts = [Layout::Scanlines, Layout::Channels, Layout::BitPlanes];
        let filters = [Filter::None, Filter::Left, Filter::Up, Filter::GrayCode];
        let layout = *layouts.get(usize::from(byte / 16)).ok_or("an unknown layout")?;
        let filter = *filters.get(usize::from(byte % 16)).ok_or("an unknown filter")?;
        require(filter != Filter::GrayCode || layout == Layout::BitPlanes, "gray-code needs bit-planes")?;
        Ok(Self { layout, filter })
    }

    /// In bytes.
    pub fn symbol_size(&self, stored: Type) -> usize {
        if self.layout == Layout::Scanlines { stored.row_bytes(1) } else { 1 }
    }

    /// In bytes.
    pub fn stream_length(&self, stored: Type, width: usize, rows: usize) -> usize {
        match self.layout {
            Layout::BitPlanes => stored.bits() * (units_per_row(stored, width) * rows).div_ceil(8),
            _ => stored.row_bytes(width) * rows,
        }
    }

    /// In symbols, as keep.md has it.
    pub fn row_length(&self, stored: Type, width: usize) -> usize {
        let units = units_per_row(stored, width);
        match self.layout {
            Layout::BitPlanes => (1..=8).map(|rows| rows * units).find(|bits| bits % 8 == 0).unwrap() / 8,
            _ => width.min(stored.row_bytes(width)),
        }
    }

    pub fn pixels(&self, stream: &[u8], stored: Type, width: usize, rows: usize) -> Vec<Pixel> {
        let per_row = units_per_row(stored, width);
        let filtered_rows = match self.layout {
            Layout::Scanlines => stream.to_vec(),
            Layout::Channels => interleave(stream, stored.row_bytes(1)),
            Layout::BitPlanes => {
                let bits = interleave(&unpack(stream, 1), stored.bits());
                pack(&bits[..per_row * rows * stored.bits()], 1)
            }
        };
        let mut units = stored.pixels(&filtered_rows);
        self.unfilter(&mut units, stored, per_row);
        units.chunks(per_row).flat_map(|row| &row[..width]).copied().collect()
    }

    fn unfilter(&self, units: &mut [Pixel], stored: Type, per_row: usize) {
        let is_xor = self.layout == Layout::BitPlanes || stored.is_index || stored.bits() < 8;
        for at in 0..units.len() {
            let neighbor = match self.filter {
                Filter::Left if at % per_row > 0 => units[at - 1],
                Filter::Up if at >= per_row => units[at - per_row],
                _ => [0; 4],
            };
            for (sample, other) in units[at].iter_mut().zip(neighbor) {
                *sample = match self.filter {
                    Filter::GrayCode => (0..16).fold(0, |plain, shift| plain ^ (*sample >> shift)),
                    _ if is_xor => *sample ^ other,
                    _ => add_each_byte(*sample, other),
                };
            }
        }
    }
}

/// The first value of each of `parts` equal parts, then the second, and so on.
fn interleave<T: Copy>(values: &[T], parts: usize) -> Vec<T> {
    let part_length = values.len() / parts;
    (0..values.len()).map(|at| values[at % parts * part_length + at / parts]).collect()
}

fn add_each_byte(a: u16, b: u16) -> u16 {
    let [a, b] = [a, b].map(u16::to_be_bytes);
    u16::from_be_bytes([a[0].wrapping_add(b[0]), a[1].wrapping_add(b[1])])
}
