//! RLE4 and RLE8. A packet starts with a count and the byte to repeat; a count of zero is an escape.

use super::cheapest::{self, Piece, RLE4, RLE8};
use crate::{
    bitmap::{convert, packing},
    formats::{
        Findings,
        input::{Canvas, Fault, Input, Parsed},
        loss,
    },
};

const END_OF_LINE: u8 = 0;
pub(super) const END_OF_BITMAP: u8 = 1;
const DELTA: u8 = 2;

/// A run of 255 pixels takes two bytes.
pub(super) const EXPANSION: u64 = 128;

/// Paints rows in the order of the file. Skipped pixels stay zero, and what passes the width is clipped.
pub(super) fn decode(input: &mut Input, canvas: &mut Canvas, findings: &mut Findings) -> Parsed<()> {
    let width = canvas.width as usize;
    let height = canvas.height as usize;
    let depth = canvas.pixel_type.depth();
    let (mut x, mut y) = (0_usize, 0);
    // Not every writer marks the end of a bitmap whose last line has ended.
    while y < height {
        if input.0.len() < 2 && y + 1 == height && x >= width {
            findings.note(loss::NO_END_MARKER);
            break;
        }
        let (count, source) = match input.array()? {
            [0, END_OF_LINE] => {
                (x, y) = (0, y + 1);
                continue;
            }
            [0, END_OF_BITMAP] => break,
            [0, DELTA] => {
                let [right, up] = input.array()?.map(usize::from);
                (x, y) = (x.saturating_add(right), y + up);
                continue;
            }
            [0, count] => (count, input.take((usize::from(count) * depth).div_ceil(16) * 2)?),
            [count, byte] => (count, &[byte; 255][..]),
        };
        let row = canvas.row(y).ok_or(Fault::Truncated)?;
        let visible = usize::from(count).min(width.saturating_sub(x));
        if depth == 8 {
            row[x.min(width)..][..visible].copy_from_slice(&source[..visible]);
        } else {
            for nth in 0..visible {
                convert::set_sample(row, depth, x + nth, packing::sample(source, depth, nth));
            }
        }
        x = x.saturating_add(count.into());
    }
    Ok(())
}

/// The packets of one row, given as a byte for each pixel, and its end-of-line.
///
/// Deltas and early ends would be shorter still, but many programs show skipped pixels as transparent.
pub(super) fn encode_row(indices: &[u8], depth: usize) -> Vec<u8> {
    let rules = if depth == 4 { &RLE4 } else { &RLE8 };
    let mut out = Vec::new();
    for (start, piece) in cheapest::plan(rules, indices) {
        let pixels = &indices[start..][..piece.count()];
        let (header, pixels): (&[u8], _) = match piece {
            Piece::Run(count) => (&[count], &pixels[..pixels.len().min(rules.period)]),
            Piece::Literal(count) => (&[0, count], pixels),
        };
        out.extend(header);
        let pixels_at = out.len();
        out.resize((pixels_at + (pixels.len() * depth).div_ceil(8)).next_multiple_of(2), 0);
        packing::pack(pixels, depth, &mut out[pixels_at..]);
    }
    out.extend([0, END_OF_LINE]);
    out
}
