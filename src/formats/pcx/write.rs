//! PCX output.

use super::{HEADER_LEN, LONGEST_RUN, PALETTE_MARK, RUN};
use crate::{
    Bitmap, PixelType, Result,
    bitmap::{convert, packing},
    formats::{Findings, draft::Draft, fit, loss, packets, resolution},
    variant::scan::Scan,
};

const NAME: &str = "PCX";

pub fn write(bitmap: &Bitmap, file: Draft, findings: &mut Findings) -> Result<Draft> {
    // Many readers take the header's numbers as signed.
    fit::sides(bitmap, NAME, i16::MAX as u16)?;
    fit::opaque(bitmap, NAME)?;
    fit::eight_bits(bitmap, NAME)?;
    let keeps_resolution = bitmap.metadata().resolution.is_some_and(|resolution| resolution.per_metre);
    findings.add_unwritten(bitmap.metadata(), if keeps_resolution { &[loss::RESOLUTION] } else { &[] });

    let own = bitmap.pixel_type();
    if own == PixelType::Gray1 {
        return Ok(bit_planes(bitmap, &convert::gray_scale(1), 1, file));
    }
    let Some(palette) = convert::color_table(bitmap) else {
        if convert::has_color(bitmap) {
            return Ok(rgb(bitmap, file));
        }
        return Ok(bytes(bitmap, &convert::gray_scale(8), file, |y| convert::direct_row(bitmap, y, PixelType::Gray8)));
    };
    let as_bytes = |file| bytes(bitmap, &palette, file, |y| convert::row_indices(bitmap, bitmap.row(y)));
    if own.depth() == 8 {
        return Ok(as_bytes(file));
    }
    // Most readers show a single plane in black and white, whatever its palette.
    let as_planes = bit_planes(bitmap, &palette, own.depth().max(2), file.clone());
    let measured = as_bytes(Draft::measured());
    if as_planes.len() <= measured.len() {
        Ok(as_planes)
    } else if file.is_kept() {
        Ok(as_bytes(file))
    } else {
        Ok(measured)
    }
}

fn bit_planes(bitmap: &Bitmap, palette: &[[u8; 4]], planes: usize, mut file: Draft) -> Draft {
    let width = bitmap.width() as usize;
    file.append(&header(bitmap, 1, planes, palette));
    file.append_rows(bitmap, 0..bitmap.height(), &|y| {
        let indices = convert::row_indices(bitmap, bitmap.row(y));
        let mut line = Vec::new();
        for nth in 0..planes {
            let bits: Vec<_> = indices.iter().map(|index| index >> nth & 1).collect();
            let mut plane = vec![0; width.div_ceil(8)];
            packing::pack(&bits, 1, &mut plane);
            packets::pad_to_extend_run(&mut plane, width);
            encode(&plane, &mut line);
        }
        line
    });
    file
}

fn bytes(bitmap: &Bitmap, palette: &[[u8; 4]], mut file: Draft, indices: impl Fn(u32) -> Vec<u8> + Sync) -> Draft {
    file.append(&header(bitmap, 8, 1, &[]));
    file.append_rows(bitmap, 0..bitmap.height(), &|y| {
        let mut line = Vec::new();
        encode(&indices(y), &mut line);
        line
    });
    file.append(&[PALETTE_MARK]);
    file.append(&padded_palette(palette, 256));
    file
}

fn rgb(bitmap: &Bitmap, mut file: Draft) -> Draft {
    file.append(&header(bitmap, 8, 3, &[]));
    file.append_rows(bitmap, 0..bitmap.height(), &|y| {
        let row = convert::direct_row(bitmap, y, PixelType::Rgb8);
        let mut line = Vec::new();
        for nth in 0..3 {
            encode(&row.as_chunks::<3>().0.iter().map(|pixel| pixel[nth]).collect::<Vec<_>>(), &mut line);
        }
        line
    });
    file
}

fn padded_palette(palette: &[[u8; 4]], len: usize) -> Vec<u8> {
    palette.iter().flat_map(|color| &color[..3]).copied().chain(std::iter::repeat(0)).take(3 * len).collect()
}

fn header(bitmap: &Bitmap, bits: usize, planes: usize, palette: &[[u8; 4]]) -> Vec<u8> {
    let (width, height) = (bitmap.width() as u16, bitmap.height() as u16);
    let [across, down] = bitmap.metadata().resolution.and_then(resolution::nearest_dpi).unwrap_or_default();
    let mut header = vec![0x0a, 5, 1, bits as u8];
    header.extend([0, 0, width - 1, height - 1, across, down].map(u16::to_le_bytes).as_flattened());
    header.extend(padded_palette(palette, 16));
    header.extend([0, planes as u8]);
    // Like ImageMagick and Netpbm we do not pad a plane to an even length: readers go by this field.
    let plane_bytes = (usize::from(width) * bits).div_ceil(8) as u16;
    header.extend([plane_bytes, 1].map(u16::to_le_bytes).as_flattened());
    header.resize(HEADER_LEN, 0);
    header
}

/// There are no literals to weigh against runs, so the longest runs are the cheapest.
fn encode(plane: &[u8], out: &mut Vec<u8>) {
    let mut write = |run: &[u8]| match *run {
        [byte] if byte < RUN => out.push(byte),
        _ => out.extend([RUN + run.len() as u8, run[0]]),
    };
    let mut written = 0;
    for run in Scan::new(plane, 1).runs(2) {
        for single in plane[written..run.start].chunks(1) {
            write(single);
        }
        written = run.end;
        for piece in plane[run].chunks(LONGEST_RUN) {
            write(piece);
        }
    }
    for single in plane[written..].chunks(1) {
        write(single);
    }
}
