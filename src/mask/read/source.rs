//! The input as a stream of UTF-8, whatever it was saved as, with its progress and its limit.

use std::{
    borrow::Cow,
    io::{self, Read},
    ops::Range,
};

use crate::{Error, Limits, Progress, Result};

/// The input is read in blocks of this size, and its format is told from the first.
pub const BLOCK_BYTES: usize = 256 << 10;
/// The characters of Windows-1252 from 0x80 on, as far as it differs from Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
/// The units of UTF-16 that start a pair.
const HIGH_SURROGATES: Range<u16> = 0xd800..0xdc00;

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

pub struct Source<'a> {
    input: &'a mut dyn Read,
    encoding: Encoding,
    limits: Limits,
    progress: &'a Progress,
    bytes_read: u64,
    block: io::Cursor<Vec<u8>>,
    /// The first half of a surrogate pair, where a block ended with that.
    high_surrogate: Option<u16>,
    /// Why reading stopped. The parsers would each wrap it in an error of their own.
    pub failure: Option<Error>,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a mut dyn Read, limits: Limits, progress: &'a Progress) -> Result<Self> {
        let mut source = Self {
            input,
            encoding: Encoding::Bytes,
            limits,
            progress,
            bytes_read: 0,
            block: io::Cursor::default(),
            high_surrogate: None,
            failure: None,
        };
        let mut first = source.read_block()?;
        let (encoding, mark_len) = match first[..] {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Bytes, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
            [1..=0x7f, 0, _, 0, ..] => (Encoding::Utf16(u16::from_le_bytes), 0),
            [0, 1..=0x7f, 0, _, ..] => (Encoding::Utf16(u16::from_be_bytes), 0),
            _ => (Encoding::Bytes, 0),
        };
        first.drain(..mark_len);
        source.encoding = encoding;
        source.set_block(first)?;
        Ok(source)
    }

    /// The start of the text, and whether that is all of it. It goes before any reading.
    pub fn start(&self) -> (&[u8], bool) {
        (self.block.get_ref(), self.bytes_read < BLOCK_BYTES as u64)
    }

    fn read_block(&mut self) -> Result<Vec<u8>> {
        let mut block = Vec::with_capacity(BLOCK_BYTES);
        let len = self.input.take(BLOCK_BYTES as u64).read_to_end(&mut block)? as u64;
        self.bytes_read += len;
        self.limits.check_bytes(self.bytes_read)?;
        self.progress.advance(len)?;
        Ok(block)
    }

    fn set_block(&mut self, mut block: Vec<u8>) -> Result<()> {
        if let Encoding::Utf16(to_unit) = self.encoding {
            let (pairs, []) = block.as_chunks() else { return Err(Error::Truncated { format: "UTF-16" }) };
            let mut units: Vec<_> = self.high_surrogate.into_iter().chain(pairs.iter().copied().map(to_unit)).collect();
            self.high_surrogate = units.pop_if(|unit| HIGH_SURROGATES.contains(unit) && pairs.len() > 1);
            block = String::from_utf16(&units).map_err(|error| Error::malformed("UTF-16", error))?.into_bytes();
        }
        self.block = io::Cursor::new(block);
        Ok(())
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64
            && let Err(error) = self.read_block().and_then(|block| self.set_block(block))
        {
            self.failure = Some(error);
            return Err(io::ErrorKind::Other.into());
        }
        self.block.read(buffer)
    }
}

/// Bytes as UTF-8, or else as the encoding in which western Windows saves CSV.
pub fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    let decode = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()),
        _ => byte.into(),
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(decode).collect(), Cow::Borrowed)
}
