//! Where an encoder's bytes go: into a buffer, or only into a count. One encoder serves both, so sizes are exact.

pub(crate) trait Output {
    fn bytes<const N: usize>(&mut self, bytes: [u8; N]);

    /// Writes the first `len` bytes of `source`, which is fastest if `source` goes on well past them.
    /// `TYPICAL` is a length that `len` seldom exceeds.
    fn prefix<const TYPICAL: usize>(&mut self, source: &[u8], len: usize);

    /// Writes the symbol that `source` starts with.
    #[inline(always)]
    fn symbol(&mut self, source: &[u8], size: usize) {
        self.prefix::<8>(source, size);
    }

    /// Writes the first `len` bytes of `source`.
    #[inline(always)]
    fn literal(&mut self, source: &[u8], len: usize) {
        self.prefix::<64>(source, len);
    }
}

impl Output for Vec<u8> {
    #[inline(always)]
    fn bytes<const N: usize>(&mut self, bytes: [u8; N]) {
        self.extend_from_slice(&bytes);
    }

    #[inline(always)]
    fn prefix<const TYPICAL: usize>(&mut self, source: &[u8], len: usize) {
        match source.first_chunk::<TYPICAL>() {
            // Copying too much and truncating is one vector move; copying just enough is a call.
            Some(block) if len <= TYPICAL => {
                let end = self.len() + len;
                self.extend_from_slice(block);
                self.truncate(end);
            }
            _ => self.extend_from_slice(&source[..len]),
        }
    }
}

/// The number of bytes written.
pub(crate) struct ByteCounter(pub usize);

impl Output for ByteCounter {
    #[inline(always)]
    fn bytes<const N: usize>(&mut self, _: [u8; N]) {
        self.0 += N;
    }

    #[inline(always)]
    fn prefix<const TYPICAL: usize>(&mut self, _: &[u8], len: usize) {
        self.0 += len;
    }
}
