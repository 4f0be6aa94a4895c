//! YCbCr outside JPEG, where a block of luma samples shares one Cb and one Cr.

use super::{Directory, compression::Compression, photometric, tag};
use crate::{
    formats::input::{Fault, Parsed},
    sys::memory,
};

/// The size of a block.
#[derive(Clone, Copy)]
pub(super) struct Subsampling {
    across: usize,
    down: usize,
}

impl Subsampling {
    /// `None` if each pixel has all its samples.
    pub fn of(directory: &Directory, compression: &Compression) -> Parsed<Option<Self>> {
        let is_ycbcr = directory.number_or(tag::PHOTOMETRIC, 0)? == photometric::YCBCR;
        if !is_ycbcr || matches!(compression, Compression::Jpeg { .. }) {
            return Ok(None);
        }
        match directory.numbers(tag::YCBCR_SUBSAMPLING)?[..] {
            [] => Ok(Some(Self { across: 2, down: 2 })),
            [1, 1] => Ok(None),
            [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] => {
                Ok(Some(Self { across: across as usize, down: down as usize }))
            }
            _ => Err(Fault::damaged("its chroma subsampling is invalid")),
        }
    }

    /// Fills rows of `width` pixels from the blocks that `read` supplies. Chroma is repeated, as in libtiff.
    pub fn expand(self, width: usize, rows: &mut [u8], read: impl FnOnce(&mut [u8]) -> Parsed<()>) -> Parsed<()> {
        let Self { across, down } = self;
        let block_len = across * down + 2;
        let band_len = width.div_ceil(across) * block_len;
        let mut blocks = memory::zeroed((rows.len() / (3 * width)).div_ceil(down) * band_len)?;
        read(&mut blocks)?;
        for (y, row) in rows.chunks_exact_mut(3 * width).enumerate() {
            for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
                let block = &blocks[y / down * band_len + x / across * block_len..][..block_len];
                *pixel = [block[y % down * across + x % across], block[block_len - 2], block[block_len - 1]];
            }
        }
        Ok(())
    }
}
