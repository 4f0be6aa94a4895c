//! `unbuffered` as it is meant to be used: each side keeps the previous byte and one counter.

use std::io::{self, BufRead, Read, Write};

use super::StreamError;

/// Encodes what is written to it as `unbuffered`, in constant memory.
///
/// It makes many small writes, so give it a [`BufWriter`](io::BufWriter), and call [`finish`](Self::finish).
/// After an error, the stream is unusable.
///
/// ```
/// use std::io::Write;
/// use rle_studio::variant::UnbufferedWriter;
///
/// let mut writer = UnbufferedWriter::new(Vec::new());
/// writer.write_all(b"AAA")?;
/// writer.write_all(b"AAB")?;
/// assert_eq!(writer.finish()?, b"AA\x03B");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "the last count is written by `finish`"]
pub struct UnbufferedWriter<W> {
    inner: W,
    previous: Option<u8>,
    /// The count still to be written, while a run lasts.
    repeats: Option<u8>,
}

impl<W: Write> UnbufferedWriter<W> {
    /// Starts a stream in `inner`.
    pub fn new(inner: W) -> Self {
        Self { inner, previous: None, repeats: None }
    }

    /// Ends the stream, and returns the inner writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.inner.write_all(self.repeats.as_slice())?;
        self.inner.flush()?;
        Ok(self.inner)
    }
}

impl<W: Write> Write for UnbufferedWriter<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        for &byte in data {
            let repeated = self.previous.replace(byte) == Some(byte);
            match &mut self.repeats {
                Some(count) if repeated && *count < u8::MAX => *count += 1,
                pending => {
                    match *pending {
                        Some(count) => self.inner.write_all(&[count, byte])?,
                        None => self.inner.write_all(&[byte])?,
                    }
                    // A repeated byte opens a new count, also straight after a full one.
                    *pending = if repeated { Some(0) } else { None };
                }
            }
        }
        Ok(data.len())
    }

    /// Flushes the inner writer. The count of an open run stays pending, so flushing never changes the stream.
    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Decodes an `unbuffered` stream as it is read, in constant memory.
///
/// A stream that ends before a count causes an [`io::Error`] that holds a [`StreamError`].
///
/// ```
/// use rle_studio::variant::UnbufferedReader;
///
/// assert_eq!(std::io::read_to_string(UnbufferedReader::new(&b"AA\x03B"[..]))?, "AAAAAB");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct UnbufferedReader<R> {
    inner: R,
    previous: Option<u8>,
    /// Copies of `previous` still to output.
    repeats: usize,
    /// While a count is expected, where its packet starts.
    open_packet: Option<usize>,
    /// Where the previous symbol was, if no count has followed it.
    lone_symbol: Option<usize>,
    offset: usize,
}

impl<R: BufRead> UnbufferedReader<R> {
    /// Reads a stream from `inner`.
    pub fn new(inner: R) -> Self {
        Self { inner, previous: None, repeats: 0, open_packet: None, lone_symbol: None, offset: 0 }
    }

    /// Returns the inner reader.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: BufRead> Read for UnbufferedReader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        // Asks for input only while it has nothing to output, so it never blocks on data that it could return.
        while filled == 0 && !out.is_empty() {
            let input = if self.repeats > 0 { &[] } else { self.inner.fill_buf()? };
            if input.is_empty() && self.repeats == 0 {
                return self.open_packet.map_or(Ok(0), |offset| {
                    Err(io::Error::new(io::ErrorKind::UnexpectedEof, StreamError::Truncated { offset }))
                });
            }
            let mut used = 0;
            while filled < out.len() {
                if let (Some(symbol), 1..) = (self.previous, self.repeats) {
                    let count = self.repeats.min(out.len() - filled);
                    out[filled..][..count].fill(symbol);
                    filled += count;
                    self.repeats -= count;
                    continue;
                }
                let Some(&byte) = input.get(used) else { break };
                if self.open_packet.take().is_some() {
                    self.repeats = byte.into();
                } else {
                    if self.previous.replace(byte) == Some(byte) {
                        self.open_packet = self.lone_symbol.take().or(Some(self.offset));
                    } else {
                        self.lone_symbol = Some(self.offset);
                    }
                    out[filled] = byte;
                    filled += 1;
                }
                used += 1;
                self.offset = self.offset.saturating_add(1);
            }
            self.inner.consume(used);
        }
        Ok(filled)
    }
}
