//! Measuring the runs and copies that could start at a pixel. Nothing here is part of the format.

use fearless_simd::{prelude::*, u8x64};

use super::{
    Reference,
    pixel::{Color, Format},
    scan::{WINDOW, common_len, differences},
    token::MAX_LEN,
};

/// The bytes that [`Search::glance`] reads: a window, and the pixel after it.
pub(super) const AHEAD: usize = WINDOW + size_of::<Color>();

/// The pixels that each token would cover that needs no new distance.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    /// Of the first pixel's colour.
    pub run: usize,
    pub above: usize,
    pub column: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a, const SIZE: usize> {
    pub format: Format<SIZE>,
    pub pixels: &'a [u8],
    pub reference: Reference<'a>,
}

impl<'a, const SIZE: usize> Search<'a, SIZE> {
    /// The lengths as far as one window shows them. All sources must be in the strip, and `ahead` starts at `at`.
    #[inline(always)]
    pub fn glance<S: Simd>(self, simd: S, ahead: &[u8; AHEAD], at: usize, column: usize) -> Lengths {
        let size = self.format.size();
        let here = u8x64::from_slice(simd, &ahead[..WINDOW]);
        Lengths {
            run: 1 + self.matching(simd, here, &ahead[size..][..WINDOW]),
            above: self.matching(simd, here, self.window_before(at, self.format.width)),
            column: self.matching(simd, here, self.window_before(at, column)),
        }
    }

    /// The same for a copy at a distance in pixels.
    #[inline(always)]
    pub fn glance_at_copy<S: Simd>(self, simd: S, ahead: &[u8; AHEAD], at: usize, distance: usize) -> usize {
        self.matching(simd, u8x64::from_slice(simd, &ahead[..WINDOW]), self.window_before(at, distance))
    }

    #[inline(always)]
    fn window_before(self, at: usize, distance: usize) -> &'a [u8] {
        let start = at.checked_sub(distance * self.format.size()).expect("the source is in the strip");
        &self.pixels[start..start + WINDOW]
    }

    #[inline(always)]
    fn matching<S: Simd>(self, simd: S, here: u8x64<S>, source: &[u8]) -> usize {
        let source = u8x64::from_slice(simd, source);
        self.format.pixels_in(differences(here, source).trailing_zeros() as usize)
    }

    /// The whole lengths. This is slower than a glance, but works anywhere.
    #[inline(always)]
    pub fn measure<S: Simd>(self, simd: S, at: usize, column: usize) -> Lengths {
        let rest = &self.pixels[at + self.format.size()..self.limit(at)];
        Lengths {
            run: 1 + self.format.pixels_in(common_len(simd, rest, &self.pixels[at..])),
            above: if at >= self.format.stride() { self.copy_len(simd, at, self.format.width) } else { 0 },
            column: self.copy_len(simd, at, column),
        }
    }

    #[inline(always)]
    pub fn copy_len<S: Simd>(self, simd: S, at: usize, distance: usize) -> usize {
        let before = self.reference.pixels;
        let back = distance * self.format.size();
        let source = match at.checked_sub(back) {
            Some(start) => &self.pixels[start..],
            None => before.len().checked_sub(back - at).map_or(&[][..], |start| &before[start..]),
        };
        self.len_from(simd, at, source)
    }

    #[inline(always)]
    pub fn unchanged_len<S: Simd>(self, simd: S, at: usize) -> usize {
        match self.reference.replaced().get(at..) {
            Some(source) => self.len_from(simd, at, source),
            None => 0,
        }
    }

    #[inline(always)]
    fn len_from<S: Simd>(self, simd: S, at: usize, source: &[u8]) -> usize {
        self.format.pixels_in(common_len(simd, &self.pixels[at..self.limit(at)], source))
    }

    /// The byte at which a token that starts at `at` must end at the latest.
    #[inline(always)]
    pub fn limit(self, at: usize) -> usize {
        self.pixels.len().min(at + MAX_LEN * self.format.size())
    }
}
