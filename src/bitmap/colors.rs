//! Counting an image's colours, for as long as they are few.

use super::{Bitmap, equality::Edges, for_pixel_size};

/// The most colours that a byte can index.
pub(super) const MAX_COLORS: usize = 256;

/// The colours of one or more bitmaps of one pixel type.
#[derive(Clone, Debug, Default)]
pub(crate) struct ColorCensus {
    max_colors: usize,
    /// Pixels end to end, as they were met. It stops at one more than `max_colors`.
    colors: Vec<u8>,
    pixel_size: usize,
    pub pixels: u64,
    /// About how many runs there are.
    pub runs: u64,
}

impl ColorCensus {
    pub fn of(bitmap: &Bitmap) -> Self {
        Self::up_to(MAX_COLORS, bitmap)
    }

    /// `max_colors` is at most twice what a colour table holds.
    pub fn up_to(max_colors: usize, bitmap: &Bitmap) -> Self {
        let mut census = Self { max_colors, colors: Vec::new(), pixel_size: 0, pixels: 0, runs: 0 };
        census.add(bitmap);
        census
    }

    pub fn add(&mut self, bitmap: &Bitmap) {
        self.pixel_size = bitmap.pixel_type().bytes_per_pixel();
        self.pixels += bitmap.pixel_count();
        if bitmap.pixel_type().depth() >= 8 {
            for_pixel_size!(self.pixel_size, SIZE => self.count::<SIZE>(bitmap));
        }
    }

    /// The colours in order, end to end, unless there are more than `max_colors` or pixels are below a byte.
    pub fn sorted_colors(&self, max_colors: usize) -> Option<Vec<u8>> {
        let mut colors: Vec<_> = self.colors.chunks_exact(self.pixel_size).collect();
        colors.sort_unstable();
        (1..=max_colors).contains(&colors.len()).then(|| colors.concat())
    }

    fn count<const SIZE: usize>(&mut self, bitmap: &Bitmap) {
        // Indices of a byte gain nothing on pixels of a byte.
        let max_colors = if SIZE == 1 { 2 } else { self.max_colors };
        let mut set = ColorSet::of(self.colors.chunks_exact(SIZE));
        let mut edges = Edges::new(SIZE, bitmap.width() as usize);
        for y in fresh_row_numbers(bitmap) {
            if self.colors.len() > max_colors * SIZE {
                return;
            }
            let row = bitmap.row(y).as_chunks::<SIZE>().0;
            // A colour first appears at a pixel that is unlike both its neighbours.
            edges.scan(bitmap.row(y), y.checked_sub(1).map_or(&[], |above| bitmap.row(above)));
            edges.visit(false, |x, _| {
                if self.colors.len() <= max_colors * SIZE && set.index_of(&row[x]) * SIZE == self.colors.len() {
                    self.colors.extend(row[x]);
                }
            });
            self.runs +=
                row.len() as u64 - edges.like_left.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
        }
    }
}

/// The rows that differ from the one above, in an order that meets all parts of the image early.
pub(crate) fn fresh_rows(bitmap: &Bitmap) -> impl Iterator<Item = &[u8]> {
    fresh_row_numbers(bitmap).map(|y| bitmap.row(y))
}

fn fresh_row_numbers(bitmap: &Bitmap) -> impl Iterator<Item = u32> {
    let scattered = (0..64).flat_map(|first| (first..bitmap.height()).step_by(64));
    scattered.filter(|&y| y == 0 || bitmap.row(y) != bitmap.row(y - 1))
}

/// Numbers a few hundred colours in the order in which they are met. It is several times as fast as a `HashMap`.
#[derive(Clone)]
pub(crate) struct ColorSet {
    /// One more than an index into the colours; 0 if the slot is empty.
    slots: [u16; Self::SLOTS],
    colors: Vec<u64>,
}

impl ColorSet {
    const SLOTS: usize = 4 * MAX_COLORS;

    pub fn new() -> Self {
        Self { slots: [0; Self::SLOTS], colors: Vec::new() }
    }

    /// Numbers these colours first, in their order.
    pub fn of<'a>(colors: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut set = Self::new();
        for color in colors {
            set.index_of(color);
        }
        set
    }

    /// The number of a colour. One that is new gets the next number.
    #[inline(always)]
    pub fn index_of(&mut self, pixel: &[u8]) -> usize {
        let color = pixel.iter().rfold(0, |color, &byte| color << 8 | u64::from(byte));
        // Fibonacci hashing: the top bits of the product depend on all bits of the colour.
        let mut slot = (color.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::SLOTS.ilog2())) as usize;
        loop {
            match usize::from(self.slots[slot]).checked_sub(1) {
                Some(index) if self.colors[index] == color => return index,
                Some(_) => slot = (slot + 1) % Self::SLOTS,
                None => {
                    self.colors.push(color);
                    self.slots[slot] = self.colors.len() as u16;
                }
            }
        }
    }
}
