//! Unsigned LEB128: 7 bits in each byte, the lowest first, and the top bit set in every byte but the last.

/// Why a number could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Invalid {
    Truncated,
    TooLong,
}

#[inline(always)]
pub(crate) fn write(mut number: u64, mut push: impl FnMut(u8)) {
    while number >= 0x80 {
        push(number as u8 | 0x80);
        number >>= 7;
    }
    push(number as u8);
}

/// Reads a number of at most `max_bytes`, 9 or fewer, at `at` and moves `at` past it.
#[inline(always)]
pub(crate) fn read(input: &[u8], at: &mut usize, max_bytes: usize) -> Result<u64, Invalid> {
    let mut number = 0;
    for shift in (0..7 * max_bytes).step_by(7) {
        let byte = *input.get(*at).ok_or(Invalid::Truncated)?;
        *at += 1;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(Invalid::TooLong)
}
