//! A strip's pixels inside a margin of zeros, so that every pixel has all its neighbours.

use fearless_simd::Simd;

use super::pixel::Pixel;
use crate::{
    Error, Result,
    bitmap::{for_pixel_size, packing},
    codec::method::coder::Shape,
    sys::memory,
};

/// Zero pixels before each row, and zero rows before the first.
const MARGIN: usize = 4;
/// Zero pixels after the last row, for vectors that read past it.
const OVERHANG: usize = 64;
/// Earlier frames are kept up to this size in all. More finds older repeats, and takes more memory.
const HISTORY_PIXELS: usize = 1 << 22;
/// The same for small frames.
const MAX_HISTORY_FRAMES: usize = 64;

/// What [`Pixel::equal_bits`] returns if every pair is equal.
const ALL_EIGHT: u32 = 0xff;

/// Masks of [`Window`] bits. The neighbour `right` columns to the right and `up` rows up is bit `8 * up + 4 + right`.
///
/// In the sketch, `?` is the pixel itself, and the dots after it are not coded yet.
///
/// ```text
///       TWO               FOUR              TEN             NINETEEN            ALL
/// . . . . . . . .   . . . . . . . .   . . . . . . . .   . . . x x x . .   x x x x x x x x   bits 24 to 31
/// . . . . . . . .   . . . . . . . .   . . . x x x . .   . . x x x x x .   x x x x x x x x   bits 16 to 23
/// . . . . x . . .   . . . x x x . .   . . x x x x x .   . x x x x x x x   x x x x x x x x   bits 8 to 15
/// . . . x ? . . .   . . . x ? . . .   . . x x ? . . .   x x x x ? . . .   x x x x ? . . .   bits 0 to 7
/// ```
pub(crate) mod near {
    /// W and N.
    pub const TWO: u32 = 0x0000_1008;
    /// W, NW, N and NE.
    pub const FOUR: u32 = 0x0000_3808;
    /// Two to the left, five above, and three above those.
    pub const TEN: u32 = 0x0038_7c0c;
    /// Four to the left, then seven, five and three above.
    pub const NINETEEN: u32 = 0x387c_fe0f;
    /// All 28 that are coded before the pixel.
    pub const ALL: u32 = 0xffff_ff0f;
    /// The pixel's own row.
    pub const OWN_ROW: u32 = 0x0000_00ff;
    /// The pixel's own row and the one above.
    pub const TWO_ROWS: u32 = 0x0000_ffff;
    /// The left half of [`TWO_ROWS`]: of a window to the right, the part that is nearest to the pixel.
    pub const TWO_ROWS_LEFT: u32 = 0x0000_0f0f;
    /// The right half of [`TWO_ROWS`]: of a window to the left, the part that is nearest to the pixel.
    pub const TWO_ROWS_RIGHT: u32 = 0x0000_f0f0;
    /// The bits of W and N in what [`pack_four`] returns.
    pub const PACKED_TWO: u32 = 0b0101;

    /// The bit of W.
    #[inline(always)]
    pub fn west(mask: u32) -> u32 {
        mask >> 3 & 1
    }

    /// The bits of NW, N and NE.
    #[inline(always)]
    pub fn three_above(mask: u32) -> u32 {
        mask >> 11 & 0b111
    }

    /// The bits of [`FOUR`] side by side, in their order.
    #[inline(always)]
    pub fn pack_four(mask: u32) -> u32 {
        mask >> 10 & 0b1110 | mask >> 3 & 1
    }

    /// The same for [`TEN`].
    #[inline(always)]
    pub fn pack_ten(mask: u32) -> u32 {
        mask >> 12 & 0b11_1000_0000 | mask >> 8 & 0b111_1100 | mask >> 2 & 3
    }
}

pub(crate) struct Canvas<P> {
    shape: Shape,
    /// The distance from a position to the one above.
    pub stride: usize,
    /// The frames of a sequence follow each other, each with its margin.
    pub pixels: Vec<P>,
    /// The distance from a position to the same one in the frame before.
    pub frame_len: usize,
    /// Where the latest frame's margin starts.
    pub base: usize,
}

/// Four rows of eight pixels, from a pixel's own row up, with the pixel fifth in its row. In a mask, a row is a byte.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a, P>([&'a [P; 8]; 4]);

impl<P: Pixel> Canvas<P> {
    pub fn new(shape: Shape) -> Result<Self> {
        let stride = MARGIN + shape.width;
        let frame_len = (MARGIN + shape.rows) * stride;
        Ok(Self { shape, stride, pixels: memory::zeroed(frame_len + OVERHANG)?, frame_len, base: 0 })
    }

    /// Appends a copy of the latest frame. Returns how many old frames were dropped to make room.
    pub fn push_frame(&mut self) -> Result<usize> {
        let frames = self.base / self.frame_len + 1;
        // Half of the frames go at once, so that the others are seldom moved.
        let max_frames = (HISTORY_PIXELS / self.frame_len).clamp(2, MAX_HISTORY_FRAMES);
        let dropped = if frames < max_frames { 0 } else { frames - frames / 2 };
        self.pixels.truncate(frames * self.frame_len);
        self.pixels.drain(..dropped * self.frame_len);
        self.base = self.pixels.len();
        self.pixels
            .try_reserve_exact(self.frame_len + OVERHANG)
            .map_err(|_| Error::OutOfMemory((self.frame_len * size_of::<P>()) as u64))?;
        self.pixels.extend_from_within(self.base - self.frame_len..);
        self.pixels.extend([P::default(); OVERHANG]);
        Ok(dropped)
    }

    pub fn width(&self) -> usize {
        self.shape.width
    }

    /// The position of a row's first pixel.
    pub fn row_start(&self, y: usize) -> usize {
        self.base + (MARGIN + y) * self.stride + MARGIN
    }

    #[inline(always)]
    pub fn window(&self, position: usize) -> Window<'_, P> {
        let row = |up: usize| self.pixels[position - up * self.stride - 4..][..8].as_array().expect("eight were taken");
        Window([row(0), row(1), row(2), row(3)])
    }

    /// The position of the oldest frame's first pixel.
    #[inline(always)]
    pub fn first_position(&self) -> usize {
        MARGIN * self.stride + MARGIN
    }

    /// The mask of the pixels that equal `color` in the window `back` before a position; 0 if that is before the first.
    #[inline(always)]
    fn equal_before<S: Simd>(&self, simd: S, position: usize, back: usize, color: P) -> u32 {
        if position < self.first_position() + back { 0 } else { self.window(position - back).equal_to(simd, color) }
    }

    /// How far before a position three more windows lie, which border on its own: above, to the left and to the right.
    /// The one to the right is a row higher, since the rest of the position's own row is not coded yet.
    #[inline(always)]
    pub fn outer_windows(&self) -> [usize; 3] {
        [4 * self.stride, 8, self.stride.saturating_sub(8)]
    }

    /// For each of the [outer windows](Self::outer_windows), the mask of its pixels that equal `color`.
    #[inline(always)]
    pub fn equal_around<S: Simd>(&self, simd: S, position: usize, color: P) -> [u32; 3] {
        let [above, left, right] = self.outer_windows();
        [
            self.equal_before(simd, position, above, color),
            self.equal_before(simd, position, left, color),
            self.equal_before(simd, position, right, color),
        ]
    }

    /// How many pixels from `position` on, up to `max_len`, are `color`.
    #[inline(always)]
    pub fn count_color<S: Simd>(&self, simd: S, position: usize, color: P, max_len: usize) -> usize {
        let groups = self.groups(position, max_len);
        for (index, group) in groups.iter().enumerate() {
            let equal = P::equal_bits(simd, group, &[color; 8]);
            if equal != ALL_EIGHT {
                return max_len.min(8 * index + equal.trailing_ones() as usize);
            }
        }
        max_len
    }

    /// How many pixels from `position` on, up to `max_len`, equal those `distance` before them.
    #[inline(always)]
    pub fn count_repeats<S: Simd>(&self, simd: S, position: usize, distance: usize, max_len: usize) -> usize {
        let pairs = self.groups(position, max_len).iter().zip(self.groups(position - distance, max_len));
        for (index, (here, there)) in pairs.enumerate() {
            let equal = P::equal_bits(simd, here, there);
            if equal != ALL_EIGHT {
                return max_len.min(8 * index + equal.trailing_ones() as usize);
            }
        }
        max_len
    }

    /// Makes `len` pixels equal those `distance` before them.
    #[inline(always)]
    pub fn repeat(&mut self, position: usize, distance: usize, len: usize) {
        let source = position - distance;
        if distance == 1 {
            let color = self.pixels[source];
            return self.pixels[position..position + len].fill(color);
        }
        // A copy that overlaps its source repeats it, so each step can also take what the steps before have written.
        let mut done = 0;
        while done < len {
            let count = (len - done).min(distance + done);
            self.pixels.copy_within(source..source + count, position + done);
            done += count;
        }
    }

    #[inline(always)]
    pub fn load_row(&mut self, y: usize, bytes: &[u8]) {
        let pixel_type = self.shape.pixel_type;
        let start = self.row_start(y);
        let row = &mut self.pixels[start..][..self.shape.width];
        if size_of::<P>() == 1 {
            return packing::unpack(bytes, pixel_type.depth(), bytemuck::cast_slice_mut(row));
        }
        for_pixel_size!(pixel_type.bytes_per_pixel(), SIZE in [2, 3, 4, 6, 8] => {
            for (pixel, source) in row.iter_mut().zip(bytes.as_chunks::<SIZE>().0) {
                let mut padded = [0; 8];
                padded[..SIZE].copy_from_slice(source);
                *pixel = P::truncate(swap_16_bit_samples::<P>(u64::from_le_bytes(padded)));
            }
        });
    }

    #[inline(always)]
    pub fn store_row(&self, y: usize, bytes: &mut [u8]) {
        let pixel_type = self.shape.pixel_type;
        let row = &self.pixels[self.row_start(y)..][..self.shape.width];
        if size_of::<P>() == 1 {
            return packing::pack(bytemuck::cast_slice(row), pixel_type.depth(), bytes);
        }
        for_pixel_size!(pixel_type.bytes_per_pixel(), SIZE in [2, 3, 4, 6, 8] => {
            for (&pixel, target) in row.iter().zip(bytes.as_chunks_mut::<SIZE>().0) {
                target.copy_from_slice(&swap_16_bit_samples::<P>(pixel.into()).to_le_bytes()[..SIZE]);
            }
        });
    }

    /// The pixels from `position` on, in eights. The last eight may reach past `len`, as far as into the overhang.
    #[inline(always)]
    fn groups(&self, position: usize, len: usize) -> &[[P; 8]] {
        self.pixels[position..][..len.next_multiple_of(8)].as_chunks().0
    }
}

/// Samples of 16 bits are big-endian in a bitmap.
#[inline(always)]
fn swap_16_bit_samples<P: Pixel>(bits: u64) -> u64 {
    const LOW_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
    if P::LANE_BITS == 16 { (bits & LOW_BYTES) << 8 | bits >> 8 & LOW_BYTES } else { bits }
}

impl<P: Pixel> Window<'_, P> {
    /// The neighbour at this offset.
    #[inline(always)]
    pub fn at(self, right: isize, up: usize) -> P {
        self.0[up][(4 + right) as usize]
    }

    /// W, N, NW and NE.
    #[inline(always)]
    pub fn nearest(self) -> [P; 4] {
        [self.at(-1, 0), self.at(0, 1), self.at(-1, 1), self.at(1, 1)]
    }

    /// The mask of the neighbours that equal `color`.
    #[inline(always)]
    pub fn equal_to<S: Simd>(self, simd: S, color: P) -> u32 {
        near::ALL & !self.differences(simd, Window([&[color; 8]; 4]))
    }

    /// The mask of the neighbours that differ between the two windows.
    #[inline(always)]
    pub fn differences<S: Simd>(self, simd: S, other: Window<'_, P>) -> u32 {
        let mut equal = 0;
        for up in 0..4 {
            equal |= P::equal_bits(simd, self.0[up], other.0[up]) << (8 * up);
        }
        near::ALL & !equal
    }
}
