//! The CCITT fax codes. The tables are the `fax` crate's; its own decoders know only two of TIFF's four framings.
//!
//! A line is held as the columns where its colour changes, starting from white.

use fax::{
    BitReader,
    maps::{Mode, black, mode, white},
};

use crate::formats::input::{Fault, Parsed};

#[derive(Clone, Copy)]
pub(super) enum Coding {
    /// Run lengths; each line starts on a byte.
    Huffman,
    /// Each line follows an end-of-line code. In two dimensions a bit then tells how it is coded.
    Group3 { is_2d: bool },
    /// Each line is coded against the one above.
    Group4,
}

/// An end-of-line is at least this many zeros, and then a one.
const END_OF_LINE_ZEROS: u8 = 11;
/// A code that fails within this many bits of the end ran out of data, or into the end marker.
const END_MARGIN: usize = 32;

/// Sets the bits of the black pixels in `out`, and returns how many lines were guessed.
///
/// Group 3 finds its way back at the next end-of-line, and a damaged line repeats the one above. The other codes
/// cannot, so all that follows the damage is white.
pub(super) fn decode(data: &[u8], coding: Coding, width: usize, out: &mut [u8]) -> Parsed<u32> {
    let mut bits = Bits { data, position: 0 };
    let has_line_ends = matches!(coding, Coding::Group3 { .. }) && bits.is_at_end_of_line();
    let mut above = Vec::new();
    let mut changes = Vec::new();
    let mut damaged_lines = 0;
    out.fill(0);
    let rows = out.chunks_exact_mut(width.div_ceil(8));
    for (lines_left, row) in (1..=rows.len() as u32).rev().zip(rows) {
        changes.clear();
        let is_2d = start_line(&mut bits, coding);
        let start = bits.position;
        let line = is_2d.and_then(|is_2d| {
            if is_2d {
                line_against(&above, &mut bits, width, &mut changes)
            } else {
                line_of_runs(&mut bits, width, &mut changes)
            }
        });
        // Wrong codes may add up to the width too soon.
        let has_excess = has_line_ends && lines_left > 1 && !bits.is_at_end_of_line();
        if line.is_none() || has_excess {
            let has_run_out = bits.position + END_MARGIN >= 8 * data.len();
            bits.position = start;
            let is_empty = bits.is_at_end_of_line();
            if has_line_ends && bits.skip_to_end_of_line() && !(is_empty && bits.is_at_end_of_page()) {
                damaged_lines += 1;
                changes.clone_from(&above);
            } else if has_run_out || is_empty {
                return Err(Fault::Truncated);
            } else if start < END_MARGIN {
                return Err(Fault::damaged("its fax data is invalid"));
            } else {
                return Ok(damaged_lines + lines_left);
            }
        }
        for black in changes.chunks(2) {
            let end = black.get(1).copied().unwrap_or(width);
            for x in black[0]..end {
                row[x / 8] |= 0x80 >> (x % 8);
            }
        }
        std::mem::swap(&mut above, &mut changes);
    }
    Ok(damaged_lines)
}

/// Passes what comes before a line, and tells whether the line is coded against the one above.
fn start_line(bits: &mut Bits, coding: Coding) -> Option<bool> {
    match coding {
        Coding::Huffman => {
            bits.consume(bits.bits_to_byte_boundary()).ok()?;
            Some(false)
        }
        Coding::Group3 { is_2d } => {
            if bits.is_at_end_of_line() {
                while !bits.next()? {}
            }
            Some(is_2d && !bits.next()?)
        }
        Coding::Group4 => Some(true),
    }
}

fn line_of_runs(bits: &mut Bits, width: usize, changes: &mut Vec<usize>) -> Option<()> {
    let mut x = 0;
    while x < width {
        x = run(bits, x, width, changes)?;
    }
    Some(())
}

fn line_against(above: &[usize], bits: &mut Bits, width: usize, changes: &mut Vec<usize>) -> Option<()> {
    // The line starts just left of its first pixel.
    let mut position = None;
    while position < Some(width) {
        let x = position.unwrap_or(0);
        // The first change above that is to the right, and to the other colour.
        let right = above.partition_point(|&change| Some(change) <= position);
        let first = right + (right + changes.len()) % 2;
        let change_above = |index: usize| above.get(index).copied().unwrap_or(width);
        position = Some(match mode::decode(bits)? {
            Mode::Pass => change_above(first + 1),
            Mode::Vertical(offset) => {
                let end =
                    change_above(first).checked_add_signed(offset.into()).filter(|end| (x..=width).contains(end))?;
                change_color(changes, end)
            }
            Mode::Horizontal => {
                let middle = run(bits, x, width, changes)?;
                run(bits, middle, width, changes)?
            }
            Mode::Extension | Mode::EOF => return None,
        });
    }
    Some(())
}

/// Reads a run of the current colour from `x` on, and returns its end.
fn run(bits: &mut Bits, mut x: usize, width: usize, changes: &mut Vec<usize>) -> Option<usize> {
    loop {
        let len = if changes.len().is_multiple_of(2) { white::decode(bits) } else { black::decode(bits) }?;
        x += usize::from(len);
        if x > width {
            return None;
        }
        // Longer lengths are make-up codes, which more codes of the same colour follow.
        if len < 64 {
            return Some(change_color(changes, x));
        }
    }
}

/// Two changes in one place are none.
fn change_color(changes: &mut Vec<usize>, x: usize) -> usize {
    if changes.pop_if(|last| *last == x).is_none() {
        changes.push(x);
    }
    x
}

/// Shows zeros past its end, since the tables look further ahead than the last code is long.
struct Bits<'a> {
    data: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn is_at_end_of_line(&self) -> bool {
        self.peek(END_OF_LINE_ZEROS) == Some(0)
    }

    /// Returns whether there is another end-of-line.
    fn skip_to_end_of_line(&mut self) -> bool {
        while !self.is_at_end_of_line() {
            self.position += 1;
        }
        self.position + usize::from(END_OF_LINE_ZEROS) < 8 * self.data.len()
    }

    /// Whether there is room for no more than the six end-of-lines that close a page.
    fn is_at_end_of_page(&self) -> bool {
        self.position + 6 * 16 >= 8 * self.data.len()
    }

    fn next(&mut self) -> Option<bool> {
        let bit = self.peek(1)?;
        self.consume(1).ok().map(|()| bit == 1)
    }
}

impl BitReader for Bits<'_> {
    type Error = ();

    fn peek(&self, bits: u8) -> Option<u16> {
        let bytes = std::array::from_fn(|nth| self.data.get(self.position / 8 + nth).copied().unwrap_or(0));
        Some((u32::from_be_bytes(bytes) << (self.position % 8) >> 16 >> (16 - bits)) as u16)
    }

    fn consume(&mut self, bits: u8) -> Result<(), ()> {
        self.position += usize::from(bits);
        if self.position <= 8 * self.data.len() { Ok(()) } else { Err(()) }
    }

    fn bits_to_byte_boundary(&self) -> u8 {
        (self.position.wrapping_neg() % 8) as u8
    }
}
