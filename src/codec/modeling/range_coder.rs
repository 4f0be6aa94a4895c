//! A binary range coder. Both directions have one interface, so that the model is written once.

use std::hint::select_unpredictable as select;

/// Probabilities are fractions of this.
pub(crate) const PROBABILITY_ONE: i32 = 1 << 16;

pub(crate) trait Coder {
    /// Whether the values passed in are the true ones. A decoder ignores them.
    const ENCODES: bool;

    /// Codes and returns one flag. Its `probability` of being set is above 0 and below [`PROBABILITY_ONE`].
    fn code(&mut self, probability: u16, flag: bool) -> bool;

    /// The bits of the payload that have been used.
    fn position(&self) -> f64;
}

pub(crate) struct Encoder {
    low: u64,
    range: u64,
    payload: Vec<u8>,
}

impl Encoder {
    pub fn new() -> Self {
        Self { low: 0, range: u64::MAX, payload: Vec::new() }
    }

    /// Reserves room for `bytes` more, so that a lack of memory is an error and not an abort.
    pub fn reserve(&mut self, bytes: usize) -> crate::Result<()> {
        crate::sys::memory::reserve(&mut self.payload, bytes)
    }

    /// Ends on the number in the range that has the fewest bytes.
    pub fn finish(mut self) -> Vec<u8> {
        // A decoder reads zeros past the end. So round `low` up until it ends in zeros, and leave those out.
        let step_up = |low: u64, bytes: usize| low.wrapping_neg() & u64::MAX >> (8 * bytes);
        let bytes = (0..4).find(|&bytes| step_up(self.low, bytes) < self.range).unwrap_or(4);
        self.add_to_low(step_up(self.low, bytes));
        self.payload.extend_from_slice(&self.low.to_be_bytes()[..bytes]);
        self.payload
    }

    #[inline(always)]
    fn add_to_low(&mut self, step: u64) {
        let carries;
        (self.low, carries) = self.low.overflowing_add(step);
        if carries {
            self.carry();
        }
    }

    /// Adds one to the bytes that are written already, since `low` has overflowed.
    #[cold]
    fn carry(&mut self) {
        for byte in self.payload.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }

    /// Writes the top half of `low` once the range has shrunk to 32 bits. Only a carry can still change those bytes.
    #[cold]
    fn shift_out(&mut self) {
        self.payload.extend_from_slice(&self.low.to_be_bytes()[..4]);
        self.low <<= 32;
        self.range <<= 32;
    }
}

impl Coder for Encoder {
    const ENCODES: bool = true;

    #[inline(always)]
    fn code(&mut self, probability: u16, flag: bool) -> bool {
        let split = (self.range >> 16) * u64::from(probability);
        // A set flag takes the lower part of the range. Flags are hard to predict, so this uses no branch.
        self.add_to_low(select(flag, 0, split));
        self.range = select(flag, split, self.range - split);
        if self.range >> 32 == 0 {
            self.shift_out();
        }
        flag
    }

    fn position(&self) -> f64 {
        (8 * self.payload.len() + 64) as f64 - (self.range as f64).log2()
    }
}

pub(crate) struct Decoder<'a> {
    /// The code value minus the start of the range.
    offset: u64,
    range: u64,
    payload: &'a [u8],
    read: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(payload: &'a [u8]) -> Self {
        let mut decoder = Self { offset: 0, range: 0, payload, read: 0 };
        decoder.shift_in();
        decoder.shift_in();
        Self { range: u64::MAX, ..decoder }
    }

    /// Whether more is missing than the trailing zeros that an encoder omits.
    pub fn is_truncated(&self) -> bool {
        self.read > self.payload.len() + 8
    }

    /// Whether the payload goes on past the point where an encoder would have ended it.
    pub fn has_trailing_bytes(&self) -> bool {
        self.read < self.payload.len() + 4
    }

    #[cold]
    fn shift_in(&mut self) {
        let bytes = std::array::from_fn(|index| self.payload.get(self.read + index).copied().unwrap_or(0));
        self.offset = self.offset << 32 | u64::from(u32::from_be_bytes(bytes));
        self.range <<= 32;
        self.read += 4;
    }
}

impl Coder for Decoder<'_> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn code(&mut self, probability: u16, _: bool) -> bool {
        let split = (self.range >> 16) * u64::from(probability);
        let flag = self.offset < split;
        self.offset -= select(flag, 0, split);
        self.range = select(flag, split, self.range - split);
        if self.range >> 32 == 0 {
            self.shift_in();
        }
        flag
    }

    fn position(&self) -> f64 {
        (8 * self.read) as f64 - (self.range as f64).log2()
    }
}
