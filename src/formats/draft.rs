//! A file that is being written, or only measured.

use crate::{
    Bitmap, Error, Result,
    sys::{memory, parallel},
};

/// Rows are coded about this many pixels at a time, so that no more than the file itself is ever held.
const BAND_PIXELS: u32 = 1 << 20;
/// Upper bound on the scratch memory for coding a band, as a multiple of its raw size.
const BAND_COPIES: u64 = 4;
/// More rows in a task cost less to hand over, and balance less well.
const GROUPS_PER_TASK: usize = 16;

/// The writers work alike whether the bytes are kept or not, so a measured size is exact.
#[derive(Clone)]
pub(super) struct Draft {
    bytes: Option<Vec<u8>>,
    len: usize,
}

impl Draft {
    pub fn kept() -> Self {
        Self { bytes: Some(Vec::new()), len: 0 }
    }

    pub fn measured() -> Self {
        Self { bytes: None, len: 0 }
    }

    pub fn is_kept(&self) -> bool {
        self.bytes.is_some()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Fails if memory ran out on the way, after which the file was only measured.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.bytes.ok_or(Error::OutOfMemory(self.len as u64))
    }

    pub fn append(&mut self, more: &[u8]) {
        self.len += more.len();
        let Some(bytes) = &mut self.bytes else { return };
        match memory::reserve(bytes, more.len()) {
            Ok(()) => bytes.extend_from_slice(more),
            // From here on the file is only measured, and `into_bytes` reports the lack of memory.
            Err(_) => self.bytes = None,
        }
    }

    /// Overwrites bytes that were appended before their value was known.
    pub fn patch(&mut self, at: usize, value: &[u8]) {
        if let Some(bytes) = &mut self.bytes {
            bytes[at..][..value.len()].copy_from_slice(value);
        }
    }

    /// Appends what `code` makes of each of those rows, on all cores. A row that repeats the last is not coded again.
    pub fn append_rows(
        &mut self,
        bitmap: &Bitmap,
        rows: impl Iterator<Item = u32>,
        code: &(dyn Fn(u32) -> Vec<u8> + Sync),
    ) {
        let rows: Vec<_> = rows.collect();
        for band in rows.chunks(BAND_PIXELS.div_ceil(bitmap.width()) as usize) {
            // `code` would abort for lack of memory. If there is too little, the bytes so far make way for it.
            if self.is_kept() && memory::check_spare(BAND_COPIES * (band.len() * bitmap.row_bytes()) as u64).is_err() {
                self.bytes = None;
            }
            let groups: Vec<_> = band.chunk_by(|&last, &next| bitmap.row(last) == bitmap.row(next)).collect();
            let coded = parallel::map(groups.chunks(GROUPS_PER_TASK), |groups| {
                groups.iter().map(|group| code(group[0])).collect::<Vec<_>>()
            });
            for (group, coded) in groups.iter().zip(coded.into_iter().flatten()) {
                for _ in 0..group.len() {
                    self.append(&coded);
                }
            }
        }
    }
}
