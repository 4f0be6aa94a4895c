//! COCO's compressed counts: differences between numbers two apart, in groups of five bits, one to a character.

use crate::{
    Error, Result,
    mask::{Mask, Order, Size},
    sys::memory,
};

const FIRST_CODE: u8 = b'0';
const GROUP_BITS: u32 = 5;
const GROUP_MASK: u8 = 0x1f;
const SIGN: u8 = 0x10;
const MORE: u8 = 0x20;
/// The first numbers are stored as they are.
const PLAIN_NUMBERS: usize = 3;
/// More than any picture has pixels, and few enough bits that no step overflows.
const MAX_BITS: u32 = 60;

impl Mask {
    /// From COCO's compressed `counts`, without any escapes of JSON. They must add up to the number of pixels.
    pub fn from_coco(size: Size, counts: &[u8]) -> Result<Self> {
        Self::from_counts(size, Order::Column, &unpack_counts(counts)?)
    }

    /// COCO's compressed `counts`, as pycocotools writes them.
    pub fn to_coco(&self) -> Result<String> {
        Ok(pack(bytemuck::cast_slice(&self.in_order(Order::Column)?.counts())))
    }
}

/// The numbers must be below 2<sup>58</sup> in magnitude.
pub(in crate::mask) fn pack(numbers: &[i64]) -> String {
    let mut text = String::with_capacity(2 * numbers.len());
    for (index, &number) in numbers.iter().enumerate() {
        let mut rest = if index < PLAIN_NUMBERS { number } else { number - numbers[index - 2] };
        loop {
            let group = rest as u8 & GROUP_MASK;
            rest >>= GROUP_BITS;
            let is_last = rest == if group & SIGN == 0 { 0 } else { -1 };
            text.push(char::from(FIRST_CODE + group + if is_last { 0 } else { MORE }));
            if is_last {
                break;
            }
        }
    }
    text
}

pub(in crate::mask) fn unpack(text: &[u8]) -> Result<Vec<i64>> {
    let too_large = || Error::invalid("a count is too large");
    let mut numbers: Vec<i64> = memory::with_capacity(text.len())?;
    let mut value = 0;
    let mut bits = 0;
    for &character in text {
        let code = character.wrapping_sub(FIRST_CODE);
        if code >= 2 * MORE {
            return Err(Error::invalid(format!("compressed counts cannot hold '{}'", character.escape_ascii())));
        }
        if bits == MAX_BITS {
            return Err(too_large());
        }
        value |= i64::from(code & GROUP_MASK) << bits;
        bits += GROUP_BITS;
        if code & MORE == 0 {
            let difference = value << (i64::BITS - bits) >> (i64::BITS - bits);
            let base = if numbers.len() < PLAIN_NUMBERS { 0 } else { numbers[numbers.len() - 2] };
            numbers.push(base.checked_add(difference).ok_or_else(too_large)?);
            value = 0;
            bits = 0;
        }
    }
    if bits == 0 { Ok(numbers) } else { Err(Error::invalid("the compressed counts end inside a number")) }
}

/// As [`unpack`], for numbers that cannot be negative.
pub(in crate::mask) fn unpack_counts(text: &[u8]) -> Result<Vec<u64>> {
    let numbers = unpack(text)?;
    match numbers.iter().position(|&number| number < 0) {
        Some(index) => Err(Error::invalid(format!("count {} is negative", index + 1))),
        None => Ok(bytemuck::cast_vec(numbers)),
    }
}

/// Whether a text is compressed counts. One that is not `whole` may end inside a number.
pub(in crate::mask) fn is_counts(text: &str, whole: bool) -> bool {
    let text = if whole { text } else { text.trim_end_matches(|it| ('P'..='o').contains(&it)) };
    !text.is_empty() && unpack_counts(text.as_bytes()).is_ok()
}
