//! PCX output.

use super::{HEADER_LEN, LONGEST_RUN, PALETTE_MARK, RUN};
use crate::{
    Bitmap, PixelType, Result,
    bitmap::packing,
    formats::{Losses, convert, fit, loss, packets, resolution},
    variant::scan::Scan,
};

const NAME: &str = "PCX";

pub fn write(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    // Many readers take the header's numbers as signed.
    fit::sides(bitmap, NAME, i16::MAX as u16)?;
    fit::opaque(bitmap, NAME)?;
    fit::eight_bits(bitmap, NAME)?;
    let keeps_resolution = bitmap.metadata().resolution.is_some_and(|resolution| resolution.per_metre);
    losses.add_unwritten(bitmap.metadata(), if keeps_resolution { &[loss::RESOLUTION] } else { &[] });

    let own = bitmap.pixel_type();
    if own == PixelType::Gray1 {
        return Ok(bit_planes(bitmap, &convert::gray_scale(1), 1));
    }
    let Some(palette) = convert::color_table(bitmap) else {
        let direct =
            convert::to_direct(bitmap, convert::direct_type(convert::has_color(bitmap), false, false), losses)?;
        return Ok(if own.channels() < 3 { bytes(&direct, &convert::gray_scale(8)) } else { rgb(&direct) });
    };
    let as_bytes = bytes(bitmap, &palette);
    // Most readers show a single plane in black and white, whatever its palette.
    let as_planes = (own.depth() < 8).then(|| bit_planes(bitmap, &palette, own.depth().max(2)));
    Ok(as_planes.filter(|planes| planes.len() <= as_bytes.len()).unwrap_or(as_bytes))
}

fn bit_planes(bitmap: &Bitmap, palette: &[[u8; 4]], planes: usize) -> Vec<u8> {
    let width = bitmap.width() as usize;
    file(bitmap, 1, planes, palette, |row, nth| {
        let bits: Vec<_> = convert::row_indices(bitmap, row).iter().map(|index| index >> nth & 1).collect();
        let mut plane = vec![0; width.div_ceil(8)];
        packing::pack(&bits, 1, &mut plane);
        packets::pad_to_extend_run(&mut plane, width);
        plane
    })
}

fn bytes(bitmap: &Bitmap, palette: &[[u8; 4]]) -> Vec<u8> {
    let mut file = file(bitmap, 8, 1, &[], |row, _| convert::row_indices(bitmap, row));
    file.push(PALETTE_MARK);
    file.extend(padded_palette(palette, 256));
    file
}

fn rgb(bitmap: &Bitmap) -> Vec<u8> {
    file(bitmap, 8, 3, &[], |row, nth| row.as_chunks::<3>().0.iter().map(|pixel| pixel[nth]).collect())
}

fn padded_palette(palette: &[[u8; 4]], len: usize) -> impl Iterator<Item = u8> {
    palette.iter().flat_map(|color| &color[..3]).copied().chain(std::iter::repeat(0)).take(3 * len)
}

/// The header and the lines. `plane` gives one plane of a row.
fn file(
    bitmap: &Bitmap,
    bits: usize,
    planes: usize,
    palette: &[[u8; 4]],
    plane: impl Fn(&[u8], usize) -> Vec<u8> + Sync,
) -> Vec<u8> {
    let (width, height) = (bitmap.width() as u16, bitmap.height() as u16);
    let [across, down] = bitmap.metadata().resolution.and_then(resolution::nearest_dpi).unwrap_or_default();
    let mut file = vec![0x0a, 5, 1, bits as u8];
    file.extend([0, 0, width - 1, height - 1, across, down].map(u16::to_le_bytes).as_flattened());
    file.extend(padded_palette(palette, 16));
    file.extend([0, planes as u8]);
    // Like ImageMagick and Netpbm we do not pad a plane to an even length: readers go by this field.
    let plane_bytes = (usize::from(width) * bits).div_ceil(8) as u16;
    file.extend([plane_bytes, 1].map(u16::to_le_bytes).as_flattened());
    file.resize(HEADER_LEN, 0);

    let lines = packets::code_rows(bitmap, |row| {
        let mut line = Vec::new();
        (0..planes).for_each(|nth| encode(&plane(row, nth), &mut line));
        line
    });
    lines.iter().for_each(|line| file.extend(line));
    file
}

/// There are no literals to weigh against runs, so the longest runs are the cheapest.
fn encode(plane: &[u8], out: &mut Vec<u8>) {
    let mut write = |run: &[u8]| match *run {
        [byte] if byte < RUN => out.push(byte),
        _ => out.extend([RUN + run.len() as u8, run[0]]),
    };
    let mut written = 0;
    for run in Scan::new(plane, 1).runs(2) {
        plane[written..run.start].chunks(1).for_each(&mut write);
        written = run.end;
        plane[run].chunks(LONGEST_RUN).for_each(&mut write);
    }
    plane[written..].chunks(1).for_each(write);
}
