//! A mask as a file gave it, until the size of its picture is known.

use super::{
    Mask, Order, Rect, Size,
    coco::{polygon, string},
    runs::{check_total, foreground, split_lines, total},
};
use crate::{Error, Limits, Result};

const MAX_PIXELS: u64 = (Limits::MAX_SIDE as u64).pow(2);

/// Whatever the format, the numbers are kept in COCO's compressed form. That is why a file takes less memory than disk.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    kind: Kind,
    numbers: Box<str>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Counts that cover the picture.
    Counts(Order),
    /// Counts without the last background, in the order that the user gives.
    OpenCounts,
    /// Left, top, width and height of a box, and then counts that cover its rows.
    BoxedCounts,
    /// For each polygon its number of corners, and then their x and y.
    Polygons,
}

/// What a shape says of the size of its picture.
pub(super) enum Extent {
    Exactly(u64),
    AtLeast(u64),
    Covers(Size),
}

impl Shape {
    pub fn compressed(counts: &str) -> Result<Self> {
        Self::counts(Order::Column, &string::unpack_counts(counts.as_bytes())?)
    }

    pub fn counts(order: Order, counts: &[u64]) -> Result<Self> {
        Self::of_counts(Kind::Counts(order), counts)
    }

    pub fn open_counts(counts: &[u64]) -> Result<Self> {
        Self::of_counts(Kind::OpenCounts, counts)
    }

    pub fn boxed_counts([left, top, width, height]: [u64; 4], counts: &[u64]) -> Result<Self> {
        check_total(total(counts), Size::stated(width, height)?)?;
        Size::stated(left.saturating_add(width), top.saturating_add(height))?;
        Self::of_counts(Kind::BoxedCounts, &[&[left, top, width, height], counts].concat())
    }

    pub fn of_mask(mask: &Mask) -> Result<Self> {
        Self::counts(mask.order(), &mask.counts())
    }

    /// From the [snapped](polygon::snap) corners of each polygon.
    pub fn polygons(polygons: &[Vec<[i64; 2]>]) -> Self {
        let mut numbers = Vec::new();
        for corners in polygons {
            numbers.push(corners.len() as i64);
            numbers.extend(corners.as_flattened());
        }
        Self::of(Kind::Polygons, &numbers)
    }

    pub fn is_polygons(&self) -> bool {
        matches!(self.kind, Kind::Polygons)
    }

    fn of_counts(kind: Kind, counts: &[u64]) -> Result<Self> {
        if total(counts) > MAX_PIXELS {
            return Err(Error::invalid("the runs are longer than any picture"));
        }
        Ok(Self::of(kind, bytemuck::cast_slice(counts)))
    }

    fn of(kind: Kind, numbers: &[i64]) -> Self {
        // A copy, since shrinking in place would leave a hole behind each of millions of shapes.
        Self { kind, numbers: string::pack(numbers).as_str().into() }
    }

    pub fn extent(&self) -> Result<Extent> {
        Ok(match self.kind {
            Kind::Counts(_) => Extent::Exactly(total(&self.unpacked()?)),
            Kind::OpenCounts => Extent::AtLeast(total(&self.unpacked()?)),
            Kind::BoxedCounts => {
                let Rect { left, top, width, height } = split_box(&self.unpacked()?).0;
                Extent::Covers(Size::new(left + width, top + height))
            }
            Kind::Polygons => {
                let numbers = string::unpack(self.numbers.as_bytes())?;
                Extent::Covers(polygon::reach(&split_polygons(&numbers)))
            }
        })
    }

    /// Fails unless it suits a picture of that size. Polygons are clipped, so they suit any.
    pub fn check(&self, size: Size) -> Result<()> {
        if self.is_polygons() {
            return Ok(());
        }
        match self.extent()? {
            Extent::Exactly(pixels) => check_total(pixels, size),
            Extent::AtLeast(end) if end > size.pixel_count() => {
                Err(Error::invalid(format!("a run ends at pixel {end}, but {size} has {}", size.pixel_count())))
            }
            Extent::Covers(reach) if reach.width > size.width || reach.height > size.height => {
                Err(Error::invalid(format!("the mask's box needs {reach}, but the picture has {size}")))
            }
            _ => Ok(()),
        }
    }

    /// `order` is for a shape that has none of its own.
    pub fn to_mask(&self, size: Size, order: Order, limits: Limits) -> Result<Mask> {
        match self.kind {
            Kind::Counts(order) => Mask::from_counts(size, order, &self.unpacked()?),
            Kind::OpenCounts => {
                self.check(size)?;
                let mut mask = Mask::empty(size, order)?;
                for run in foreground(&self.unpacked()?) {
                    mask.push(run)?;
                }
                Ok(mask)
            }
            Kind::BoxedCounts => {
                self.check(size)?;
                let numbers = self.unpacked()?;
                let (rect, counts) = split_box(&numbers);
                let mut mask = Mask::empty(size, Order::Row)?;
                for (row, span) in foreground(counts).flat_map(|run| split_lines(run, rect.width.into())) {
                    let origin = (u64::from(rect.top) + row) * u64::from(size.width) + u64::from(rect.left);
                    mask.push(origin + span.start..origin + span.end)?;
                }
                Ok(mask)
            }
            Kind::Polygons => {
                let numbers = string::unpack(self.numbers.as_bytes())?;
                polygon::rasterize(&split_polygons(&numbers), size, limits)
            }
        }
    }

    fn unpacked(&self) -> Result<Vec<u64>> {
        string::unpack_counts(self.numbers.as_bytes())
    }
}

fn split_box(numbers: &[u64]) -> (Rect, &[u64]) {
    let [left, top, width, height] = std::array::from_fn(|index| numbers[index] as u32);
    (Rect { left, top, width, height }, &numbers[4..])
}

fn split_polygons(mut numbers: &[i64]) -> Vec<&[[i64; 2]]> {
    let mut polygons = Vec::new();
    while let [corner_count, rest @ ..] = numbers {
        let (coordinates, after) = rest.split_at(2 * *corner_count as usize);
        polygons.push(coordinates.as_chunks().0);
        numbers = after;
    }
    polygons
}
