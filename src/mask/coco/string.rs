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
const FIRST_WITH_MORE: u8 = FIRST_CODE + MORE;
/// The first numbers are stored as they are.
const PLAIN_NUMBERS: usize = 3;
/// More than any picture has pixels, and few enough bits that no step overflows.
const MAX_BITS: u32 = 60;

impl Mask {
    /// From COCO's compressed `counts`, without any escapes of JSON. They must add up to the number of pixels.
    pub fn from_coco(size: Size, counts: &[u8]) -> Result<Self> {
        match unpack_runs(counts, size.pixel_count(), memory::with_capacity(counts.len() / 2)?) {
            Some(runs) => Self::from_runs(size, Order::Column, runs),
            // The slower way joins runs that touch, and says what is wrong.
            None => Self::from_counts(size, Order::Column, &unpack_counts(counts)?),
        }
    }

    /// COCO's compressed `counts`, as pycocotools writes them.
    pub fn to_coco(&self) -> Result<String> {
        Ok(pack_runs(self.in_order(Order::Column)?.runs(), self.size().pixel_count()))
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
    let largest = numbers.iter().map(|number| number.unsigned_abs()).max().unwrap_or(0);
    let mut packer = Packer::new(numbers.len(), 2 * largest);
    for (index, &number) in numbers.iter().enumerate() {
        packer.push(if index < PLAIN_NUMBERS { number } else { number - numbers[index - 2] });
    }
    packer.finish()
}

/// As [`pack`] does for the counts of these runs, without listing those first.
fn pack_runs(runs: &[Range<u64>], pixel_count: u64) -> String {
    let mut packer = Packer::new(2 * runs.len() + 1, pixel_count);
    let Some((first, rest)) = runs.split_first() else {
        packer.push(pixel_count as i64);
        return packer.finish();
    };
    let (mut end, mut len, mut gap) = (first.end, (first.end - first.start) as i64, 0);
    packer.push(first.start as i64);
    packer.push(len);
    for run in rest {
        let (next_gap, next_len) = ((run.start - end) as i64, (run.end - run.start) as i64);
        packer.push(next_gap - gap);
        packer.push(next_len - len);
        (end, len, gap) = (run.end, next_len, next_gap);
    }
    if end < pixel_count {
        packer.push((pixel_count - end) as i64 - gap);
    }
    packer.finish()
}

/// Writes into a buffer that is long enough from the start, which is much faster than one that may have to grow.
struct Packer {
    buffer: Vec<u8>,
    len: usize,
}

impl Packer {
    /// With room for `count` numbers, of which none is larger than `largest` in magnitude.
    #[inline(always)]
    fn new(count: usize, largest: u64) -> Self {
        let bits_with_sign = largest.max(1).ilog2() + 2;
        Self { buffer: vec![0; count * bits_with_sign.div_ceil(GROUP_BITS) as usize], len: 0 }
    }

    #[inline(always)]
    fn push(&mut self, mut rest: i64) {
        let last_group = -i64::from(SIGN)..i64::from(SIGN);
        while !last_group.contains(&rest) {
            self.buffer[self.len] = FIRST_WITH_MORE + (rest as u8 & GROUP_MASK);
            self.len += 1;
            rest >>= GROUP_BITS;
        }
        self.buffer[self.len] = FIRST_CODE + (rest as u8 & GROUP_MASK);
        self.len += 1;
    }

    #[inline(always)]
    fn finish(mut self) -> String {
        self.buffer.truncate(self.len);
        String::from_utf8(self.buffer).expect("all codes are ASCII")
    }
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
            return Ok(value | signed(code) << bits);
        }
        if code >= 2 * MORE {
            return Err(Flaw::Character(character));
        }
        value |= i64::from(code & GROUP_MASK) << bits;
    }
    Err(Flaw::TooLarge)
}

/// The value of a number's last group, whose top bit is the sign.
#[inline(always)]
fn signed(group: u8) -> i64 {
    i64::from(group ^ SIGN) - i64::from(SIGN)
}

/// Fills the empty `runs` in one pass. It gives up unless the counts add up and only the first is 0, as in all that
/// pycocotools encodes.
fn unpack_runs(mut text: &[u8], pixel_count: u64, mut runs: Vec<Range<u64>>) -> Option<Vec<Range<u64>>> {
    let pixel_count = pixel_count.min(1 << MAX_BITS) as i64;
    let mut position = take_number(&mut text).ok().filter(|&first_gap| first_gap >= 0)?;
    // The second and the third count are stored as they are, which is their difference from 0.
    let (mut len, mut gap) = (0, 0);
    while !text.is_empty() {
        // Along a smooth outline, each difference takes one character.
        if let [first @ FIRST_CODE..FIRST_WITH_MORE, second @ FIRST_CODE..FIRST_WITH_MORE, ref rest @ ..] = *text {
            len += signed(first - FIRST_CODE);
            gap += signed(second - FIRST_CODE);
            text = rest;
        } else {
            len += take_number(&mut text).ok()?;
            if text.is_empty() {
                runs.push(position as u64..(position + len) as u64);
                return (len > 0 && position + len == pixel_count).then_some(runs);
            }
            gap += take_number(&mut text).ok()?;
        }
        runs.push(position as u64..(position + len) as u64);
        position += len + gap;
        if len <= 0 || gap <= 0 || position > pixel_count {
            return None;
        }
    }
    (position == pixel_count).then_some(runs)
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
