//! COCO's compressed counts: differences between numbers two apart, in groups of five bits, one to a character.

use std::ops::Range;

use crate::{
    Error, Result, limits,
    mask::{
        Mask, Order, Size,
        runs::{check_total, total},
    },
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
        match unpack_runs(counts, size.pixel_count())? {
            Some(runs) => Self::from_runs(size, Order::Column, runs),
            // The slower way joins runs that touch, and says what is wrong.
            None => Self::from_counts(size, Order::Column, &unpack_counts(counts)?),
        }
    }

    /// COCO's compressed `counts`, as pycocotools writes them.
    pub fn to_coco(&self) -> Result<String> {
        Ok(pack(bytemuck::cast_slice(&self.in_order(Order::Column)?.counts())))
    }
}

/// Compresses COCO's uncompressed `counts` as they are, with any zeros. They must add up to the number of pixels.
pub fn compress_counts(size: Size, counts: &[u64]) -> Result<String> {
    limits::check_sides(size.width, size.height)?;
    check_total(total(counts), size)?;
    Ok(pack(bytemuck::cast_slice(counts)))
}

/// The numbers must be below 2<sup>58</sup> in magnitude.
pub(in crate::mask) fn pack(numbers: &[i64]) -> String {
    let mut text = Vec::with_capacity(2 * numbers.len());
    for &number in numbers.iter().take(PLAIN_NUMBERS) {
        push_number(&mut text, number);
    }
    for (number, earlier) in numbers.iter().skip(PLAIN_NUMBERS).zip(numbers.iter().skip(PLAIN_NUMBERS - 2)) {
        push_number(&mut text, number - earlier);
    }
    String::from_utf8(text).expect("all codes are ASCII")
}

#[inline(always)]
fn push_number(text: &mut Vec<u8>, mut rest: i64) {
    let last_group = -i64::from(SIGN)..i64::from(SIGN);
    while !last_group.contains(&rest) {
        text.push(FIRST_CODE + MORE + (rest as u8 & GROUP_MASK));
        rest >>= GROUP_BITS;
    }
    text.push(FIRST_CODE + (rest as u8 & GROUP_MASK));
}

/// Why a text is no list of numbers. It is small, so that the loops that pass it on stay fast.
enum Flaw {
    Character(u8),
    TooLarge,
    CutShort,
}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        Self::invalid(match flaw {
            Flaw::Character(character) => format!("compressed counts cannot hold '{}'", character.escape_ascii()),
            Flaw::TooLarge => "a count is too large".to_owned(),
            Flaw::CutShort => "the compressed counts end inside a number".to_owned(),
        })
    }
}

/// Takes one stored number off the start of a text.
#[inline(always)]
fn take_number(text: &mut &[u8]) -> Result<i64, Flaw> {
    let mut value = 0;
    for bits in (0..MAX_BITS).step_by(GROUP_BITS as usize) {
        let &character = text.split_off_first().ok_or(Flaw::CutShort)?;
        let code = character.wrapping_sub(FIRST_CODE);
        if code < MORE {
            let signed_group = i64::from(code ^ SIGN) - i64::from(SIGN);
            return Ok(value | signed_group << bits);
        }
        if code >= 2 * MORE {
            return Err(Flaw::Character(character));
        }
        value |= i64::from(code & GROUP_MASK) << bits;
    }
    Err(Flaw::TooLarge)
}

/// The foreground in one pass, if the counts add up and only the first is 0, as in all that pycocotools encodes.
fn unpack_runs(mut text: &[u8], pixel_count: u64) -> Result<Option<Vec<Range<u64>>>> {
    let mut runs = memory::with_capacity(text.len() / 2)?;
    let Ok(first_gap @ 0..) = take_number(&mut text) else { return Ok(None) };
    let pixel_count = pixel_count.min(1 << MAX_BITS) as i64;
    // The second and the third count are stored as they are, which is their difference from 0.
    let (mut len, mut gap) = (0, 0);
    let mut position = first_gap;
    while !text.is_empty() {
        let Ok(change) = take_number(&mut text) else { return Ok(None) };
        len += change;
        runs.push(position as u64..(position + len) as u64);
        position += len;
        if len <= 0 {
            return Ok(None);
        }
        if text.is_empty() {
            break;
        }
        let Ok(change) = take_number(&mut text) else { return Ok(None) };
        gap += change;
        position += gap;
        if gap <= 0 || position > pixel_count {
            return Ok(None);
        }
    }
    Ok((position == pixel_count).then_some(runs))
}

pub(in crate::mask) fn unpack(mut text: &[u8]) -> Result<Vec<i64>> {
    let mut numbers: Vec<i64> = memory::with_capacity(text.len())?;
    while !text.is_empty() {
        let base = if numbers.len() < PLAIN_NUMBERS { 0 } else { numbers[numbers.len() - 2] };
        numbers.push(base.checked_add(take_number(&mut text)?).ok_or(Flaw::TooLarge)?);
    }
    Ok(numbers)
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
