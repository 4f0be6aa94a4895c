//! Where an encoder's bytes go: into a buffer, or only into a count. One encoder serves both, so sizes are exact.

pub(crate) trait Output {
    fn bytes<const N: usize>(&mut self, bytes: [u8; N]);

    /// Writes the first `len` bytes of `source`, which is fastest if `source` goes on well past them.
    /// `USUAL` is a length that `len` seldom exceeds.
    fn prefix<const USUAL: usize>(&mut self, source: &[u8], len: usize);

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
    fn prefix<const USUAL: usize>(&mut self, source: &[u8], len: usize) {
        self.extend_from_slice(&source[..len]);
    }
}

/// Appends to a vector faster than the vector itself does: it keeps room ahead, and its place in a register.
pub(super) struct Appender {
    buffer: Vec<u8>,
    filled: usize,
}

impl Appender {
    /// The room that is made at a time.
    pub const ROOM: usize = 4096;

    #[inline(always)]
    pub fn new(buffer: Vec<u8>) -> Self {
        Self { filled: buffer.len(), buffer }
    }

    #[inline(always)]
    pub fn finish(mut self) -> Vec<u8> {
        self.buffer.truncate(self.filled);
        self.buffer
    }

    /// Writes all of `block`, and keeps `len` bytes of it.
    #[inline(always)]
    fn put(&mut self, block: &[u8], len: usize) {
        match self.buffer.get_mut(self.filled..self.filled + block.len()) {
            Some(room) => room.copy_from_slice(block),
            None => self.buffer = Self::grow(std::mem::take(&mut self.buffer), self.filled, block),
        }
        self.filled += len;
    }

    #[cold]
    fn grow(mut buffer: Vec<u8>, filled: usize, block: &[u8]) -> Vec<u8> {
        buffer.truncate(filled);
        buffer.extend_from_slice(block);
        buffer.resize(buffer.len() + Self::ROOM, 0);
        buffer
    }
}

impl Output for Appender {
    #[inline(always)]
    fn bytes<const N: usize>(&mut self, bytes: [u8; N]) {
        self.put(&bytes, N);
    }

    #[inline(always)]
    fn prefix<const USUAL: usize>(&mut self, source: &[u8], len: usize) {
        match source.first_chunk::<USUAL>() {
            // Copying too much is one vector move; copying just enough is a call.
            Some(block) if len <= USUAL => self.put(block, len),
            _ => self.put(&source[..len], len),
        }
    }
}

/// The number of bytes written.
pub(crate) struct Tally(pub usize);

impl Output for Tally {
    #[inline(always)]
    fn bytes<const N: usize>(&mut self, _: [u8; N]) {
        self.0 += N;
    }

    #[inline(always)]
    fn prefix<const USUAL: usize>(&mut self, _: &[u8], len: usize) {
        self.0 += len;
    }
}
