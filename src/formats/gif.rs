//! GIF input, through the `gif` crate.

use gif::{ColorOutput, DecodeOptions, DecodingError};

use super::{
    Loss, Losses, convert,
    input::{Budget, Fault, Input, Parsed},
    loss,
    resolution::{self, Unit},
};
use crate::{Bitmap, Limits, Metadata};

/// An LZW code of 12 bits stands for at most 4,096 bytes.
pub(super) const LZW_EXPANSION: u64 = 4096 * 8 / 12 + 1;

const ASPECT_OFFSET: usize = 12;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"GIF87a") || file.starts_with(b"GIF89a")
}

pub(super) fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    walk_blocks(file, losses)?;
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::Indexed);
    let mut decoder = options.read_info(file).map_err(fault)?;
    let frame = decoder.next_frame_info().map_err(fault)?.ok_or_else(|| Fault::damaged("it has no frame"))?.clone();

    let mut palette = convert::opaque_palette(decoder.palette().map_err(fault)?);
    if let Some(index) = frame.transparent.map(usize::from) {
        palette.resize(palette.len().max(index + 1), [0, 0, 0, u8::MAX]);
        palette[index][3] = 0;
    }
    let background = decoder.bg_color().filter(|&index| index < palette.len()).map(|index| index as u8);
    let surround = frame.transparent.or(background).unwrap_or(0);

    // The first frame need not fill the screen, and some writers let it stick out.
    let [left, top, frame_width, frame_height] = [frame.left, frame.top, frame.width, frame.height].map(u32::from);
    let width = u32::from(decoder.width()).max(left + frame_width);
    let height = u32::from(decoder.height()).max(top + frame_height);
    let budget = Budget::new(limits, file, LZW_EXPANSION);
    let pixel_type = convert::indexed_for(palette.len());
    let mut canvas = budget.with_skips().canvas(width, height, pixel_type)?;
    let mut indices = budget.canvas(frame_width, frame_height, crate::PixelType::Indexed8)?;
    decoder.read_into_buffer(&mut indices.data).map_err(fault)?;
    if indices.data.iter().any(|&index| usize::from(index) >= palette.len()) {
        return Err(Fault::damaged("a pixel's index is past the palette"));
    }

    let mut line = vec![surround; width as usize];
    for (row, y) in canvas.rows().zip(0_u32..) {
        let inside = &mut line[left as usize..][..frame_width as usize];
        match y.checked_sub(top).and_then(|y| indices.row(y as usize)) {
            Some(indices) => inside.copy_from_slice(indices),
            None => inside.fill(surround),
        }
        crate::bitmap::packing::pack(&line, pixel_type.depth(), row);
    }
    // A pixel is this many 64ths as wide as it is high.
    let aspect = Some(file[ASPECT_OFFSET]).filter(|&aspect| aspect != 0).map(|aspect| u32::from(aspect) + 15);
    let metadata = Metadata {
        icc_profile: decoder.icc_profile().map(<[u8]>::to_vec),
        resolution: aspect.and_then(|aspect| resolution::per(Unit::None, 64, aspect)),
        ..Metadata::default()
    };
    Ok(canvas.finish_with(palette)?.with_metadata(metadata))
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::UnexpectedEof => Fault::CutShort,
        other => Fault::damaged(other),
    }
}

/// Walks to the trailer without decoding, to see that the file is whole and what else is in it.
fn walk_blocks(file: &[u8], losses: &mut Losses) -> Parsed<()> {
    let palette_bytes = |flags: u8| if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) };
    let mut input = Input(file);
    let [.., flags, _background, _aspect] = input.array::<13>()?;
    input.take(palette_bytes(flags))?;
    let mut has_frame = false;
    loop {
        match input.u8()? {
            b';' => return Ok(()),
            b',' => {
                if std::mem::replace(&mut has_frame, true) {
                    losses.add(Loss::FurtherImages);
                }
                let [.., flags] = input.array::<9>()?;
                input.take(palette_bytes(flags) + 1)?;
            }
            b'!' => match input.u8()? {
                0x01 | 0xfe => losses.add_metadata(loss::TEXT),
                0xff if input.0.starts_with(b"\x0bXMP Data") => losses.add_metadata(loss::XMP),
                0xff if input.0.starts_with(b"\x0bNETSCAPE") || input.0.starts_with(b"\x0bICCRGBG1") => {}
                0xff => losses.add_metadata(loss::PRIVATE),
                _ => {}
            },
            other => return Err(Fault::damaged(format!("no block starts with {other:#04x}"))),
        }
        while let len @ 1.. = input.u8()? {
            input.take(len)?;
        }
    }
}
