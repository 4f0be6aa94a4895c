use std::fmt;

use fearless_simd::Level;

use super::{
    Packet, Variant,
    codec::Codec,
    control::{self, ControlScheme},
    output::ByteCounter,
    scan::{SYMBOL_SIZES, Scan},
    textbook,
};
use crate::{Error, Limits, Result, sys::memory};

/// From this input length on, the output is measured first: an extra pass, but a lack of memory is then an error and
/// not an abort.
const MIN_MEASURED_LEN: usize = 1 << 26;

/// An encoder writes up to one vector past its end, and then truncates.
const SLACK: usize = 64;

/// Encodes and decodes bare streams in one variant. [`Variant::coder`] makes one.
///
/// ```
/// use rle_studio::variant::Variant;
///
/// let coder = Variant::PAIRS.coder().with_symbol_size(3)?;
/// assert_eq!(coder.encode(b"rgbrgbrgb")?, b"\x03rgb");
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub struct Coder {
    variant: Variant,
    codec: Box<dyn Codec>,
    size: usize,
    level: Level,
    /// The scheme to write by the textbook rule, in place of the codec's own encoder.
    textbook: Option<ControlScheme>,
}

impl Coder {
    pub(super) fn new(variant: Variant) -> Self {
        Self { variant, codec: variant.codec(), size: 1, level: Level::new(), textbook: None }
    }

    /// Makes a symbol 1, 2, 3, 4, 6 or 8 bytes long. It makes no difference to the bytes of `bit-runs`.
    pub fn with_symbol_size(self, size: usize) -> Result<Self> {
        if !SYMBOL_SIZES.contains(&size) {
            return Err(Error::invalid(format!("a symbol has 1, 2, 3, 4, 6 or 8 bytes, not {size}")));
        }
        Ok(Self { size, ..self })
    }

    /// Sets the number of symbols in a row, which matters only to a variant that [uses rows](Variant::uses_rows). The
    /// last row may be shorter. The default is 1: the symbol above is then the one before.
    ///
    /// ```
    /// use rle_studio::variant::Variant;
    ///
    /// let coder = Variant::KEEP.coder().with_row_len(4)?;
    /// assert_eq!(coder.encode(b"ABCDABCDABCx")?, b"\x04ABCD\xb9x");
    /// # Ok::<(), rle_studio::Error>(())
    /// ```
    pub fn with_row_len(self, symbols: usize) -> Result<Self> {
        if symbols == 0 {
            return Err(Error::invalid("a row cannot be empty"));
        }
        Ok(Self { codec: self.variant.in_rows_of(symbols).codec(), ..self })
    }

    /// Turns the textbook rule on or off: every run of two or more is then a run. Without it, which is the default, a
    /// pair stays inside a literal where that is cheaper.
    ///
    /// It matters only to the variants that [have the rule](Variant::has_textbook_rule), and only to encoding.
    ///
    /// ```
    /// use rle_studio::variant::Variant;
    ///
    /// assert_eq!(Variant::JUMP.coder().encode(b"ABCCDE")?, b"\x06ABCCDE");
    /// assert_eq!(Variant::JUMP.coder().with_textbook_rule(true).encode(b"ABCCDE")?, b"\x02AB\x82C\x02DE");
    /// # Ok::<(), rle_studio::Error>(())
    /// ```
    #[must_use]
    pub fn with_textbook_rule(self, is_on: bool) -> Self {
        let textbook = if is_on { control::textbook_scheme(self.variant) } else { None };
        Self { textbook, ..self }
    }

    /// Encodes `data`. Fails only if that is not a whole number of symbols, or for lack of memory.
    pub fn encode(&self, data: &[u8]) -> Result<Vec<u8>> {
        let mut encoded = Vec::new();
        self.encode_into(data, &mut encoded)?;
        Ok(encoded)
    }

    /// As [`encode`](Self::encode), but appends to a buffer, which can be used again.
    pub fn encode_into(&self, data: &[u8], encoded: &mut Vec<u8>) -> Result<()> {
        if !data.len().is_multiple_of(self.size) {
            return Err(Error::invalid(format!(
                "{} bytes are no whole number of {}-byte symbols",
                data.len(),
                self.size
            )));
        }
        let scan = Scan::with_level(self.level, data, self.size);
        if data.len() >= MIN_MEASURED_LEN {
            let len = self.encoded_len(&scan) + SLACK;
            encoded.try_reserve_exact(len).map_err(|_| Error::OutOfMemory(len as u64))?;
            // The search for the shortest parse takes a byte for each that it writes, in a buffer that doubles.
            memory::check_spare(if self.variant.uses_rows() { 2 * len as u64 } else { 0 })?;
        }
        match self.textbook {
            Some(scheme) => textbook::write(scheme, scan.symbols(), encoded),
            None => self.codec.encode(&scan, encoded),
        }
        Ok(())
    }

    fn encoded_len(&self, scan: &Scan<'_>) -> usize {
        let Some(scheme) = self.textbook else { return self.codec.encoded_len(scan) };
        let mut counter = ByteCounter(0);
        textbook::write(scheme, scan.symbols(), &mut counter);
        counter.0
    }

    /// Decodes a stream of unknown length. The whole stream is checked before any memory is allocated.
    pub fn decode(&self, encoded: &[u8], limits: Limits) -> Result<Vec<u8>> {
        let mut bits = 0;
        self.visit_packets(encoded, |packet| bits = packet.decoded_bits.end)?;
        let mut data = memory::zeroed(limits.check_bytes(bits / 8)?)?;
        self.decode_into(encoded, &mut data)?;
        Ok(data)
    }

    /// Decodes a stream that must fill `data` exactly. After an error, `data` holds unspecified bytes.
    pub fn decode_into(&self, encoded: &[u8], data: &mut [u8]) -> Result<()> {
        Ok(self.codec.decode(self.level, encoded, self.size, data)?)
    }

    /// Lists the packets of a stream, in order.
    pub fn packets(&self, encoded: &[u8]) -> Result<Vec<Packet>> {
        let mut packets = Vec::new();
        self.visit_packets(encoded, |packet| packets.push(packet))?;
        Ok(packets)
    }

    /// Calls `visit` with each packet of a stream, in order, up to the first error.
    pub fn visit_packets(&self, encoded: &[u8], mut visit: impl FnMut(Packet)) -> Result<()> {
        Ok(self.codec.visit_packets(encoded, self.size, &mut visit)?)
    }

    /// Whether one of the packets of `encoded` repeats the row above, and not one symbol.
    pub fn is_kept(&self, encoded: &[u8], packet: &Packet) -> bool {
        self.codec.is_kept(encoded, packet)
    }
}

impl fmt::Debug for Coder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coder").field("variant", &self.variant).field("symbol_size", &self.size).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sys::simd::available_levels;

    #[test]
    fn every_instruction_set_writes_reads_and_counts_the_same_bytes() {
        for (&variant, size) in Variant::ALL.iter().flat_map(|variant| SYMBOL_SIZES.map(|size| (variant, size))) {
            let mut data = Vec::new();
            for step in 0..3000_usize {
                let symbol: Vec<_> = (0..size).map(|byte| (step * 85 + byte) as u8).collect();
                data.extend(symbol.repeat(if step % 200 < 150 { 1 + step % 7 / 6 } else { step * step % 700 }));
            }
            let expected = variant.coder().with_symbol_size(size).unwrap().encode(&data).unwrap();
            for level in available_levels() {
                let coder = Coder { level, size, ..variant.coder() };
                assert!(coder.encode(&data).unwrap() == expected, "{variant} {size} {level:?}");
                assert!(coder.decode(&expected, Limits::default()).unwrap() == data, "{variant} {size} {level:?}");
                assert_eq!(coder.codec.encoded_len(&Scan::with_level(level, &data, size)), expected.len());
            }
        }
    }
}
