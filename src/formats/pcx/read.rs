//! PCX input.

use super::{HEADER_LEN, LONGEST_RUN, PALETTE_MARK, RUN};
use crate::{
    Bitmap, Limits, Metadata, PixelType,
    bitmap::{convert, packing},
    formats::{
        Findings,
        input::{Budget, Fault, Input, Parsed},
        resolution::{self, Unit},
    },
};

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input(file);
    let header: [u8; HEADER_LEN] = input.array()?;
    let word = |at: usize| u32::from(u16::from_le_bytes([header[at], header[at + 1]]));
    let version = header[1];
    let is_coded = header[2] == 1;
    let bits = usize::from(header[3]);
    let planes = usize::from(header[65]);
    // The header has the first column and row, and then the last ones.
    let [width, height] = [4, 6].map(|at| (word(at + 4) + 1).saturating_sub(word(at)));
    let plane_bytes = word(66) as usize;
    let is_gray = word(68) == 2;

    let pixel_type = match (bits, planes) {
        (8, 3 | 4) => convert::direct_type(true, planes == 4, false),
        (_, 1) | (1, 2..=4) => convert::indexed_for(1 << (bits * planes)),
        _ => return Err(Fault::unsupported(format!("PCX with {planes} planes of {bits} bits"))),
    };
    if plane_bytes < (width as usize * bits).div_ceil(8) {
        return Err(Fault::damaged(format!("{plane_bytes} bytes cannot hold a line of {width} pixels")));
    }
    let mut canvas = Budget::new(limits, input.0, LONGEST_RUN as u64).canvas(width, height, pixel_type)?;
    let mut lines = Lines { input, is_coded, unfinished_run: (0, 0) };
    let mut line = vec![0; plane_bytes * planes];
    for row in canvas.rows() {
        lines.fill(&mut line)?;
        merge_planes(line.chunks_exact(plane_bytes), bits, width as usize, pixel_type, row);
    }

    let bitmap = match pixel_type {
        PixelType::Indexed8 => canvas.finish_gray_or_indexed(end_palette(lines.input.0, is_gray)?, findings)?,
        indexed if indexed.is_indexed() => {
            let is_blank = canvas.data.iter().all(|&byte| byte == 0);
            canvas.finish_gray_or_indexed(
                header_palette(&header[16..][..3 << (bits * planes)], version, is_blank),
                findings,
            )?
        }
        _ => canvas.finish()?,
    };
    // Many writers put the size of the image where its resolution belongs.
    let [x, y] = [word(12), word(14)];
    let resolution = if [x, y] == [width, height] { None } else { resolution::per(Unit::Inch, x, y) };
    Ok(bitmap.with_metadata(Metadata { resolution, ..Metadata::default() }))
}

struct Lines<'a> {
    input: Input<'a>,
    is_coded: bool,
    /// Its count and byte. Runs should end with their line, but not all do.
    unfinished_run: (usize, u8),
}

impl Lines<'_> {
    fn fill(&mut self, mut line: &mut [u8]) -> Parsed<()> {
        while !line.is_empty() {
            let (count, byte) = match self.unfinished_run {
                (0, _) => match self.input.u8()? {
                    control @ RUN.. if self.is_coded => (usize::from(control - RUN), self.input.u8()?),
                    byte => (1, byte),
                },
                run => run,
            };
            let (filled, rest) = line.split_at_mut(count.min(line.len()));
            filled.fill(byte);
            (self.unfinished_run, line) = ((count - filled.len(), byte), rest);
        }
        Ok(())
    }
}

fn merge_planes<'a>(
    planes: impl Iterator<Item = &'a [u8]>,
    bits: usize,
    width: usize,
    pixel_type: PixelType,
    row: &mut [u8],
) {
    for (nth, plane) in planes.enumerate() {
        if bits == pixel_type.bits_per_pixel() {
            row.copy_from_slice(&plane[..row.len()]);
        } else if bits == 8 {
            for (pixel, &sample) in row.chunks_exact_mut(pixel_type.channels()).zip(plane) {
                pixel[nth] = sample;
            }
        } else {
            for x in 0..width {
                convert::set_sample(row, pixel_type.depth(), x, packing::sample(plane, 1, x) << nth);
            }
        }
    }
}

/// The palette in what follows the pixels. Only a file that calls itself grey may go without.
fn end_palette(rest: &[u8], is_gray: bool) -> Parsed<Vec<[u8; 4]>> {
    match (rest.last_chunk::<769>(), rest.first_chunk::<769>()) {
        (Some([PALETTE_MARK, colors @ ..]), _) | (_, Some([PALETTE_MARK, colors @ ..])) => {
            Ok(convert::opaque_palette(colors))
        }
        _ if is_gray && rest.is_empty() => Ok(convert::gray_scale(8)),
        (None, _) => Err(Fault::Truncated),
        _ => Err(Fault::damaged("its palette is missing")),
    }
}

fn header_palette(colors: &[u8], version: u8, is_blank: bool) -> Vec<[u8; 4]> {
    let palette = convert::opaque_palette(colors);
    let is_missing =
        matches!(version, 0 | 3) || palette.iter().all(|&color| color == palette[0] && color[..3] == [0; 3]);
    let black_and_white = convert::gray_scale(1);
    match palette[..] {
        // Whichever way round the header has black and white, a set bit is white. But Netpbm writes a white page with
        // white first and no bit set.
        [first, second] if is_missing || (!is_blank && [second, first] == black_and_white[..]) => black_and_white,
        _ if matches!(version, 0 | 3) => (0..palette.len() as u8).map(ega_color).collect(),
        _ => palette,
    }
}

/// The colours of the display that versions without a palette relied on.
fn ega_color(index: u8) -> [u8; 4] {
    const BROWN: u8 = 6;
    // The low three bits switch red, green and blue on. The fourth makes all three brighter.
    let [red, green, blue] = [2, 1, 0].map(|bit| (index >> bit & 1) * 0xaa + (index >> 3) * 0x55);
    [red, if index == BROWN { 0x55 } else { green }, blue, u8::MAX]
}
