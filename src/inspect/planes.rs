//! An image's bit-planes, and what each costs.

use rayon::prelude::*;

use super::stretches::{damaged, part_name};
use crate::{
    Arrangement, Bitmap, Error, Filter, Layout, PixelType, Progress, Result, RleFile, adaptive,
    container::{
        check_whole,
        strip::{Strip, StripCoder, payload_len},
    },
    limits,
    variant::scan::Scan,
};

/// One bit of one channel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plane {
    /// Such as `green bit 7`. Bit 0 is the least significant.
    pub name: String,
    /// White where the bit is set.
    pub picture: Bitmap,
    /// What the file's variant makes of this plane alone, even if that is more than the plane itself.
    pub bytes: u64,
}

/// The planes of the [stored pixels](RleFile::stored_pixel_type), as the bit-planes layout has them under the file's
/// filter: channel by channel, the most significant first. The file itself may have any recipe.
pub fn planes(file: &RleFile<'_>, progress: &Progress) -> Result<Vec<Plane>> {
    let (strips, stored) = (file.strips(), file.stored_pixel_type());
    check_whole(&strips)?;
    progress.expect(u64::from(file.height()) * (1 + stored.bits_per_pixel() as u64));
    let pieces = strips.par_iter().with_max_len(1).map(|strip| pieces(file, strip, progress));
    let mut pieces: Vec<_> = pieces.map(|pieces| pieces.map(Vec::into_iter)).collect::<Result<_>>()?;

    let plane = |index| {
        let (mut data, mut bytes) = (Vec::new(), 0);
        for (rows, len) in pieces.iter_mut().filter_map(Iterator::next) {
            data.extend_from_slice(rows.data());
            bytes += len as u64;
        }
        let picture = Bitmap::new(file.width(), file.height(), PixelType::Gray1, data)?;
        Ok(Plane { name: part_name(stored, Layout::BitPlanes, index), picture, bytes })
    };
    (0..stored.bits_per_pixel()).map(plane).collect()
}

/// A strip's share of each plane, with its compressed size.
fn pieces(file: &RleFile<'_>, strip: &Strip<'_>, progress: &Progress) -> Result<Vec<(Bitmap, usize)>> {
    let (coder, row_count) = (file.strip_coder(), strip.rows.len());
    let filter = coder.recipe.filter().unwrap_or(Filter::None);
    let arrangement = Arrangement::new(coder.pixel_type, coder.width, Layout::BitPlanes, filter)?;
    let rows = stored_rows(coder, strip, progress)?;
    let stream = arrangement.split(&rows)?;
    let pieces = stream.par_chunks(arrangement.part_len(row_count)).map(|part| {
        let data = aligned_rows(part, arrangement.padded_width(), coder.width, row_count);
        let picture = Bitmap::new(coder.width, row_count as u32, PixelType::Gray1, data)?;
        let len = match coder.recipe.variant() {
            Some(variant) => progress.advance(row_count as u64).map(|()| payload_len(variant, &Scan::new(part, 1)))?,
            None => {
                let shape = StripCoder { pixel_type: PixelType::Gray1, ..coder }.shape(row_count as u32);
                adaptive::encode(shape, picture.data(), progress)?.len()
            }
        };
        Ok((picture, len))
    });
    pieces.collect()
}

fn stored_rows(coder: StripCoder, strip: &Strip<'_>, progress: &Progress) -> Result<Vec<u8>> {
    let (payload, len) =
        (strip.payload.unwrap_or_default(), coder.pixel_type.row_bytes(coder.width) * strip.rows.len());
    if strip.is_stored {
        progress.advance(strip.rows.len() as u64)?;
        return if payload.len() == len { Ok(payload.to_vec()) } else { Err(damaged(strip)) };
    }
    let mut rows = limits::zeroed(len)?;
    match coder.decode(payload, &mut rows, progress) {
        Ok(()) => Ok(rows),
        Err(error @ (Error::Cancelled | Error::OutOfMemory(_))) => Err(error),
        Err(_) => Err(damaged(strip)),
    }
}

/// In a part, a row starts every `stride` bits. In a bitmap each starts on a byte.
fn aligned_rows(part: &[u8], stride: usize, width: u32, row_count: usize) -> Vec<u8> {
    let byte_at = |bit: usize| {
        let pair = [part[bit / 8], part.get(bit / 8 + 1).copied().unwrap_or_default()];
        (u16::from_be_bytes(pair) >> (8 - bit % 8)) as u8
    };
    (0..row_count).flat_map(|y| (0..width as usize).step_by(8).map(move |x| byte_at(y * stride + x))).collect()
}
