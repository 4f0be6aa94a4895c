//! An image's bit-planes, and what each costs.

use super::spans::part_name;
use crate::{
    Arrangement, Bitmap, Filter, Layout, PixelType, Progress, Result, RleFile,
    codec::method::{
        classic::payload_len,
        coder::{Shape, Strip},
    },
    container::{StripData, undecodable},
    sys::parallel,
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
    let strips = file.selected().whole_strips(&(0..file.height()))?;
    let stored = file.stored_pixel_type();
    progress.expect(u64::from(file.height()) * stored.bits_per_pixel() as u64);
    let mut pieces = parallel::try_map(strips, |strip| pieces(file, strip, progress).map(Vec::into_iter))?;

    let plane = |index| {
        let mut data = Vec::new();
        let mut bytes = 0;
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
fn pieces(file: &RleFile<'_>, data: StripData<'_>, progress: &Progress) -> Result<Vec<(Bitmap, usize)>> {
    let recipe = file.recipe();
    let shape = data.strip.picture.shape(&data.rows());
    let arrangement =
        Arrangement::new(shape.pixel_type, file.width(), Layout::BitPlanes, recipe.filter().unwrap_or(Filter::None))?;
    let mut lane = file.selected().lane_before(data.number, progress)?;
    lane.decode(data.strip, data.payload(), &progress.child())
        .map_err(|error| undecodable(data.rows())(error).without_cause())?;
    let stream = arrangement.split(&lane.rows)?;
    parallel::try_map(stream.chunks(arrangement.part_len(shape.rows)), |part| {
        let rows = aligned_rows(part, arrangement.padded_width(), file.width(), shape.rows);
        let picture = Bitmap::new(file.width(), shape.rows as u32, PixelType::Gray1, rows)?;
        let plane = Strip::still(Shape { pixel_type: PixelType::Gray1, ..shape });
        let len = match recipe.variant() {
            Some(variant) => progress
                .advance(shape.rows as u64)
                .map(|()| payload_len(variant.in_rows_of(arrangement.row_len()), &Scan::new(part, 1)))?,
            None => recipe.new_coder(PixelType::Gray1, false).encode(plane, picture.data(), progress)?.len(),
        };
        Ok((picture, len))
    })
}

/// In a part, a row starts every `stride` bits. In a bitmap each starts on a byte.
fn aligned_rows(part: &[u8], stride: usize, width: u32, row_count: usize) -> Vec<u8> {
    let byte_at = |bit: usize| {
        let pair = [part[bit / 8], part.get(bit / 8 + 1).copied().unwrap_or_default()];
        (u16::from_be_bytes(pair) >> (8 - bit % 8)) as u8
    };
    (0..row_count).flat_map(|y| (0..width as usize).step_by(8).map(move |x| byte_at(y * stride + x))).collect()
}
