//! What the delta frames so far have changed, and the runs of unchanged pixels that this suggests.

use fearless_simd::Simd;

use super::{canvas::Canvas, context::bit_len, pixel::Pixel, runs::RunCandidate};
use crate::{Result, sys::memory};

pub(crate) struct Changes<P> {
    /// For each position of a frame, the colour that it had before it last changed.
    older_colors: Vec<P>,
    /// And the frame in which it did; 0 if it never has.
    changed_in: Vec<u16>,
    /// The delta frames so far, this one included.
    pub frame: u16,
}

impl<P: Pixel> Changes<P> {
    pub fn new(canvas: &Canvas<P>) -> Result<Self> {
        Ok(Self {
            older_colors: memory::zeroed(canvas.frame_len)?,
            changed_in: memory::zeroed(canvas.frame_len)?,
            frame: 0,
        })
    }

    /// The colour before a position last changed, and the bit length of the frames since then, up to 7. That is 0 if
    /// it never changed.
    #[inline(always)]
    pub fn last_change(&self, canvas: &Canvas<P>, position: usize) -> (P, u32) {
        let age = match self.changed_in[position - canvas.base] {
            0 => 0,
            frame => bit_len((self.frame - frame).into()).min(7),
        };
        (self.older_colors[position - canvas.base], age)
    }

    /// The first of `len` positions that changed in the delta frame before this one.
    pub fn find_recent(&self, canvas: &Canvas<P>, position: usize, len: usize) -> Option<usize> {
        let frames = &self.changed_in[position - canvas.base..][..len];
        // Mostly there is none, and `contains` finds that out faster than `position` does.
        if self.frame <= 1 || !frames.contains(&(self.frame - 1)) {
            return None;
        }
        frames.iter().position(|&frame| frame == self.frame - 1)
    }

    /// A run of unchanged pixels from column `x` on, if the pixel's neighbours are unchanged.
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        canvas: &Canvas<P>,
        position: usize,
        x: usize,
        row_hint: u32,
    ) -> Option<RunCandidate> {
        if canvas.window(position).differences(simd, canvas.window(position - canvas.frame_len)) != 0 {
            return None;
        }
        let find_recent = |len| self.find_recent(canvas, position, len);
        RunCandidate::unchanged(simd, canvas, position, x..canvas.width(), row_hint, find_recent)
    }

    /// Notes which pixels of a row that has just been coded differ from the frame before.
    pub fn record_row(&mut self, canvas: &Canvas<P>, row_start: usize) {
        let new = &canvas.pixels[row_start..][..canvas.width()];
        let old = &canvas.pixels[row_start - canvas.frame_len..][..canvas.width()];
        for (at, (&new, &old)) in (row_start - canvas.base..).zip(new.iter().zip(old)) {
            if new != old {
                self.older_colors[at] = old;
                self.changed_in[at] = self.frame;
            }
        }
    }
}
