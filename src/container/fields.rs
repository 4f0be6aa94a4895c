//! The bytes and numbers that a header is made of.

use super::malformed;
use crate::{Result, sys::leb128};

pub(super) const MAX_NUMBER_BYTES: usize = 5;
const ENDS_INSIDE_FIELD: &str = "the header ends inside a field";

pub(super) fn write_number(number: impl Into<u64>, out: &mut Vec<u8>) {
    leb128::write(number.into(), |byte| out.push(byte));
}

pub(super) fn numbers<const N: usize>(numbers: [impl Into<u64>; N]) -> Vec<u8> {
    let mut out = Vec::new();
    for number in numbers {
        write_number(number, &mut out);
    }
    out
}

/// Writes the length of `bytes`, and then them.
pub(super) fn write_sized(bytes: &[u8], out: &mut Vec<u8>) {
    write_number(bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}

/// What is left to read.
pub(super) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.split_off(..len).ok_or_else(|| malformed(ENDS_INSIDE_FIELD))
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    /// A number of at most five bytes that fits the type.
    pub fn number<T: TryFrom<u64>>(&mut self) -> Result<T> {
        let mut len = 0;
        let number = leb128::read(self.0, &mut len, MAX_NUMBER_BYTES);
        if number == Err(leb128::Invalid::Truncated) {
            return Err(malformed(ENDS_INSIDE_FIELD));
        }
        self.take(len)?;
        number
            .ok()
            .and_then(|number| number.try_into().ok())
            .ok_or_else(|| malformed("a number in the header is too large"))
    }

    /// A number, and then that many bytes.
    pub fn sized(&mut self) -> Result<&'a [u8]> {
        let len = self.number()?;
        self.take(len)
    }

    pub fn numbers<T: TryFrom<u64> + Copy + Default, const N: usize>(&mut self) -> Result<[T; N]> {
        let mut numbers = [T::default(); N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    pub fn rest(&mut self) -> &'a [u8] {
        std::mem::take(&mut self.0)
    }
}
