//! Brings every plane to the image's size, with the filters and the rounding of libjpeg-turbo.

use super::{frame::Frame, planes::Plane};
use crate::{
    formats::input::Parsed,
    sys::{memory, parallel},
};

/// Whole pixels, with a sample from each plane.
pub(super) fn interleave(frame: &Frame, planes: &[Plane]) -> Parsed<Vec<u8>> {
    let row_bytes = frame.width as usize * planes.len();
    let mut pixels = memory::zeroed(row_bytes * frame.height as usize)?;
    parallel::for_each_row(&mut pixels, row_bytes, &|y, row| {
        for (channel, (plane, component)) in planes.iter().zip(&frame.components).enumerate() {
            upsample_row(frame, component.sampling, plane, y, row[channel..].iter_mut().step_by(planes.len()));
        }
    });
    Ok(pixels)
}

fn upsample_row<'a>(frame: &Frame, sampling: [u32; 2], plane: &Plane, y: usize, out: impl Iterator<Item = &'a mut u8>) {
    let [width, height] = frame.plane_size(sampling).map(|side| side as usize);
    let [own, max] = [sampling, frame.max_sampling()].map(|factors| factors.map(|factor| factor as usize));
    let ratios = [0, 1].map(|axis| max[axis].is_multiple_of(own[axis]).then_some(max[axis] / own[axis]));
    let row = |y: usize| &plane.samples[y * plane.stride..][..width];
    let (near, far) = (row(y * own[1] / max[1]), row(second_nearest(y, height)));

    // A doubled axis takes three parts of the nearest sample and one of the next. The rounding alternates.
    let blend = |near: u8, far: u8| 3 * usize::from(near) + usize::from(far);
    let column = |x: usize| blend(near[x], far[x]);
    match ratios {
        [Some(1), Some(1)] => fill(out, |x| near[x]),
        [Some(1), Some(2)] => fill(out, |x| ((column(x) + 1 + y % 2) >> 2) as u8),
        [Some(2), Some(1)] if width > 2 => {
            fill(out, |x| ((blend(near[x / 2], near[second_nearest(x, width)]) + 1 + x % 2) >> 2) as u8)
        }
        [Some(2), Some(2)] if width > 2 => {
            fill(out, |x| ((3 * column(x / 2) + column(second_nearest(x, width)) + 8 - x % 2) >> 4) as u8)
        }
        // Any other ratio repeats samples.
        _ => fill(out, |x| near[x * own[0] / max[0]]),
    }
}

fn fill<'a>(row: impl Iterator<Item = &'a mut u8>, sample_at: impl Fn(usize) -> u8) {
    for (x, sample) in row.enumerate() {
        *sample = sample_at(x);
    }
}

/// Of `len` samples, the one that is second nearest to `position` on an axis of twice their resolution.
fn second_nearest(position: usize, len: usize) -> usize {
    (position / 2 + 2 * (position % 2)).saturating_sub(1).min(len - 1)
}
