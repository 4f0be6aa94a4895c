//! QOI. The `qoi` crate writes it, but misreads a file that starts with a run, so the reader is ours.

use std::iter;

use qoi::ColorSpace;

use super::{
    Findings, direct,
    input::{Budget, Fault, Input, OPAQUE_BLACK, Parsed},
    loss, trailer,
};
use crate::{Bitmap, Error, Limits, Metadata, Result, bitmap::convert, sys::memory};

/// A run of 62 RGBA pixels takes one byte.
const EXPANSION: u64 = 62 * 4;
const LINEAR_GAMMA: u32 = 100_000;
const END_MARKER: &[u8] = &[0, 0, 0, 0, 0, 0, 0, 1];

// The first byte of each kind of operation. Those for an index into the colours seen start at 0.
const DIFFERENCE: u8 = 0x40;
const LUMA: u8 = 0x80;
const RUN: u8 = 0xc0;
const RGB: u8 = 0xfe;
const RGBA: u8 = 0xff;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"qoif")
}

pub(super) fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input::at(file, 4_u8)?;
    let (width, height) = (input.u32_be()?, input.u32_be()?);
    let [channels @ (3 | 4), color_space @ (0 | 1)] = input.array()? else {
        return Err(Fault::damaged("its header names unknown channels or an unknown colour space"));
    };
    let pixel_type = convert::direct_type(true, channels == 4, false);
    let mut canvas = Budget::new(limits, file, EXPANSION).canvas(width, height, pixel_type)?;
    match channels {
        3 => decode::<3>(&mut input, &mut canvas.data)?,
        _ => decode::<4>(&mut input, &mut canvas.data)?,
    }
    match input.0.strip_prefix(END_MARKER) {
        Some(rest) => trailer::report(rest, findings),
        // The marker's bytes have stood in for missing pixels.
        None if file.ends_with(END_MARKER) && input.0.len() < END_MARKER.len() => return Err(Fault::Truncated),
        None => findings.note(loss::NO_END_MARKER),
    }
    let gamma = (color_space == 1).then_some(LINEAR_GAMMA);
    Ok(canvas.finish()?.with_metadata(Metadata { gamma, ..Metadata::default() }))
}

fn decode<const CHANNELS: usize>(input: &mut Input, pixels: &mut [u8]) -> Parsed<()> {
    let mut pixels = pixels.as_chunks_mut::<CHANNELS>().0;
    let mut seen = [[0; 4]; 64];
    let mut color = OPAQUE_BLACK;
    while !pixels.is_empty() {
        let mut count = 1;
        let mut add = |differences: [u8; 3]| {
            for (sample, difference) in iter::zip(&mut color, differences) {
                *sample = sample.wrapping_add(difference);
            }
        };
        match input.u8()? {
            index @ ..DIFFERENCE => color = seen[usize::from(index)],
            // Two bits for each channel, with a bias of 2.
            small @ DIFFERENCE..LUMA => add([4, 2, 0].map(|shift| ((small >> shift) % 4).wrapping_sub(2))),
            // Green's difference has a bias of 32. Red and blue add four bits of their own to it, with a bias of 8.
            luma @ LUMA..RUN => {
                let chroma = input.u8()?;
                add([chroma / 16, 8, chroma % 16].map(|offset| (luma - LUMA + offset).wrapping_sub(32 + 8)));
            }
            run @ RUN..RGB => count = pixels.len().min(usize::from(run - RUN) + 1),
            RGB => color[..3].copy_from_slice(input.take(3)?),
            RGBA => color = input.array()?,
        }
        let hash: usize = iter::zip(color, [3, 5, 7, 11]).map(|(sample, factor)| usize::from(sample) * factor).sum();
        seen[hash % 64] = color;
        let (run, rest) = pixels.split_at_mut(count);
        run.fill(std::array::from_fn(|channel| color[channel]));
        pixels = rest;
    }
    Ok(())
}

pub(super) fn write(bitmap: &Bitmap, findings: &mut Findings) -> Result<Vec<u8>> {
    let unfit = |reason: &str| Error::unfit("QOI", reason, "use PNG");
    if bitmap.pixel_count() > 400_000_000 {
        return Err(unfit("it has more than 400 megapixels"));
    }
    let is_linear = bitmap.metadata().gamma == Some(LINEAR_GAMMA);
    findings.add_unwritten(bitmap.metadata(), if is_linear { &[loss::GAMMA] } else { &[] });
    let pixel_type = convert::direct_type(true, convert::can_be_transparent(bitmap), false);
    let direct = direct::to_direct(bitmap, pixel_type, findings)?;
    let colorspace = if is_linear { ColorSpace::Linear } else { ColorSpace::Srgb };
    memory::check_spare(5 * bitmap.pixel_count())?;
    qoi::Encoder::new(direct.data(), direct.width(), direct.height())
        .and_then(|encoder| encoder.with_colorspace(colorspace).encode_to_vec())
        .map_err(|error| unfit(&error.to_string()))
}
