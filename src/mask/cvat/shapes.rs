//! What the XML and the API have in common.

use crate::{
    Error, Limits, Result,
    mask::{
        LossKind, Mask, Order, Size,
        coco::polygon,
        read::Collector,
        runs::{check_total, foreground, split_lines, total},
        shape::Shape,
    },
};

/// The picture of a video's frame, under the name that CVAT gives it. Each task of a project has its own frames.
pub fn frame(task: Option<&str>, number: Option<&str>, into: &mut Collector) -> usize {
    let Some(number) = number else { return into.unnamed_picture(None) };
    let name = format!("frame_{number:0>6}");
    let picture = into.picture(&format!("{}/{name}", task.unwrap_or_default()));
    into.pictures[picture].name = name.into();
    picture
}

/// Counts inside a box. Where the file gives the size of the picture, whatever lies outside that is cut off.
pub fn boxed_counts(
    [left, top]: [i64; 2],
    [width, height]: [u64; 2],
    counts: &[u64],
    picture: Option<Size>,
    into: &mut Collector,
) -> Result<Shape> {
    check_total(total(counts), Size::stated(width, height)?)?;
    if left.unsigned_abs().max(top.unsigned_abs()) > Limits::MAX_SIDE.into() {
        return Err(Error::invalid(format!("the mask's box starts at {left}, {top}, far outside any picture")));
    }
    let fits = |size: Size| left + width as i64 <= size.width.into() && top + height as i64 <= size.height.into();
    if left >= 0 && top >= 0 && picture.is_none_or(fits) {
        return Shape::boxed_counts([left as u64, top as u64, width, height], counts);
    }
    let size = picture.ok_or_else(|| Error::invalid("the mask's box starts outside the picture"))?;
    let mut mask = Mask::empty(size, Order::Row)?;
    let column = |along: u64| (left + along as i64).clamp(0, size.width.into()) as u64;
    for (row, span) in foreground(counts).flat_map(|run| split_lines(run, width)) {
        let y = top + row as i64;
        if (0..size.height.into()).contains(&y) {
            let origin = y as u64 * u64::from(size.width);
            mask.push(origin + column(span.start)..origin + column(span.end))?;
        }
    }
    into.note("some masks reach past the edge of their picture, and are cut off there");
    let whole_area: u64 = foreground(counts).map(|run| run.end - run.start).sum();
    into.losses.add_if(mask.area() < whole_area, LossKind::ClippedMasks);
    Shape::of_mask(&mask)
}

/// From x, y, x, y and so on. It gets the pixels that it would have in COCO.
pub fn polygon(coordinates: impl Iterator<Item = Result<f64>>) -> Result<Shape> {
    let snapped = coordinates.map(|coordinate| polygon::snap(coordinate?)).collect::<Result<Vec<_>>>()?;
    let (corners, []) = snapped.as_chunks() else {
        return Err(Error::invalid(format!("a polygon has {} coordinates, which is odd", snapped.len())));
    };
    Ok(Shape::polygons(&[corners.to_vec()]))
}
