//! Polygons to the pixels that pycocotools gives them.
//!
//! Corners are snapped to a finer grid, and edges are drawn on it as digital lines. Wherever an edge steps across the
//! middle of a column of pixels, the column changes from outside to inside or back. Only those steps are computed, so
//! an edge that runs far outside the picture costs nothing.

use std::ops::Range;

use crate::{
    Error, Limits, Result,
    mask::{Mask, Order, Size},
    sys::memory,
};

/// Steps of the fine grid in a pixel.
const SCALE: i64 = 5;
/// The middle of a pixel lies between this step and the next.
const BEFORE_MIDDLE: i64 = 2;
/// Past this, pycocotools' integers overflow.
const MAX_COORDINATE: f64 = 2e8;

/// A coordinate on the fine grid.
pub(in crate::mask) fn snap(coordinate: f64) -> Result<i64> {
    if coordinate.is_nan() {
        return Err(Error::invalid("a coordinate is not a number"));
    }
    if coordinate.abs() > MAX_COORDINATE {
        return Err(Error::invalid(format!("the coordinate {coordinate:e} is too far outside the picture")));
    }
    Ok(round(SCALE as f64 * coordinate))
}

impl Mask {
    /// The pixels that pycocotools gives a polygon with the corners `x, y, x, y, ...`. What lies outside the picture
    /// is cut off, and an odd last coordinate is ignored.
    pub fn from_polygon(size: Size, coordinates: &[f64]) -> Result<Self> {
        let snapped = coordinates.iter().map(|&coordinate| snap(coordinate)).collect::<Result<Vec<_>>>()?;
        rasterize(&[snapped.as_chunks().0], size, Limits::default())
    }

    /// As [`from_polygon`](Self::from_polygon), for a box as COCO has it.
    pub fn from_box(size: Size, [left, top, width, height]: [f64; 4]) -> Result<Self> {
        let (right, bottom) = (left + width, top + height);
        Self::from_polygon(size, &[left, top, left, bottom, right, bottom, right, top])
    }
}

/// The union of polygons, each of which is a list of [snapped](snap) corners.
pub(in crate::mask) fn rasterize(polygons: &[&[[i64; 2]]], size: Size, limits: Limits) -> Result<Mask> {
    let empty = Mask::empty(size, Order::Column)?;
    let mut parts = Vec::new();
    let mut toggle_count = 0;
    for corners in polygons {
        let mut toggles = Vec::new();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let columns = pixels_before(from[0].min(to[0]), size.width)..pixels_before(from[0].max(to[0]), size.width);
            toggle_count += columns.end - columns.start;
            limits.check_bytes(toggle_count * size_of::<u64>() as u64)?;
            memory::reserve(&mut toggles, (columns.end - columns.start) as usize)?;
            let edge = Edge::new(from, to);
            toggles.extend(columns.map(|column| {
                let y = edge.top_of_step(column as i64 * SCALE + BEFORE_MIDDLE);
                column * u64::from(size.height) + pixels_before(y, size.height)
            }));
        }
        parts.push(Mask::from_toggles(size, Order::Column, toggles)?);
    }
    if parts.len() < 2 { Ok(parts.pop().unwrap_or(empty)) } else { Mask::union(&parts) }
}

/// The smallest picture that clips none of the polygons at the right or at the bottom.
pub(in crate::mask) fn reach(polygons: &[&[[i64; 2]]]) -> Size {
    let side = |axis: usize| {
        let furthest = polygons.iter().copied().flatten().map(|corner| corner[axis]).max();
        pixels_before(furthest.unwrap_or(0), Limits::MAX_SIDE) as u32
    };
    Size::new(side(0), side(1))
}

/// How many of a line's `len` pixels have their middle before this step.
fn pixels_before(step: i64, len: u32) -> u64 {
    (step - BEFORE_MIDDLE + SCALE - 1).div_euclid(SCALE).clamp(0, len.into()) as u64
}

/// Rounds as C's cast does after adding a half, which is not to the nearest below zero.
fn round(value: f64) -> i64 {
    (value + 0.5) as i64
}

/// A digital line, which has one point for each step along its major axis.
struct Edge {
    is_steep: bool,
    major: Range<i64>,
    minor_start: f64,
    slope: f64,
}

impl Edge {
    fn new(from: [i64; 2], to: [i64; 2]) -> Self {
        let is_steep = from[0].abs_diff(to[0]) < from[1].abs_diff(to[1]);
        let [from, to] = [from, to].map(|[x, y]| if is_steep { (y, x) } else { (x, y) });
        let (start, end) = (from.min(to), from.max(to));
        let slope = (end.1 - start.1) as f64 / (end.0 - start.0) as f64;
        Self { is_steep, major: start.0..end.0, minor_start: start.1 as f64, slope }
    }

    fn minor_at(&self, major: i64) -> i64 {
        round(self.minor_start + self.slope * (major - self.major.start) as f64)
    }

    /// The lesser y of the two points between which the line steps from `x` to `x + 1`, or back.
    fn top_of_step(&self, x: i64) -> i64 {
        if !self.is_steep {
            return self.minor_at(x).min(self.minor_at(x + 1));
        }
        // Solving for y would round differently from drawing the line, so it is found by bisection.
        let Range { start: mut before, end: mut after } = self.major;
        while after - before > 1 {
            let middle = before.midpoint(after);
            if (self.minor_at(middle) > x) == (self.slope > 0.0) {
                after = middle;
            } else {
                before = middle;
            }
        }
        before
    }
}
