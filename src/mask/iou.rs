//! Intersection over union, as COCO's evaluation defines it.

use std::borrow::Cow;

use super::{Mask, Order, Rect, combine::shared_area};
use crate::{Error, Result, sys::memory};

/// What pycocotools gives masks that cannot be compared.
const DIFFERENT_SIZES: f64 = -1.0;

/// The intersection over union of each detection with each ground truth. That of detection `d` and truth `t` is at
/// `t * detections.len() + d`.
///
/// `crowds` has a flag for each truth. A detection may match any part of a crowd, so its own area takes the place of
/// the union. As in pycocotools, masks of different sizes get -1 if their bounds overlap, and otherwise 0.
///
/// ```
/// use rle_studio::mask::{Mask, Size, iou};
///
/// let half = Mask::from_box(Size::new(4, 3), [0.0, 0.0, 2.0, 3.0])?;
/// let whole = Mask::from_box(Size::new(4, 3), [0.0, 0.0, 4.0, 3.0])?;
/// assert_eq!(iou(&[half], &[whole.clone(), whole], &[false, true])?, [0.5, 1.0]);
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub fn iou(detections: &[Mask], truths: &[Mask], crowds: &[bool]) -> Result<Vec<f64>> {
    let mut table = empty_table(detections.len(), truths.len(), crowds)?;
    let order = detections.first().map_or(Order::Column, Mask::order);
    let detections = detections.iter().map(|mask| Measured::new(mask, order)).collect::<Result<Vec<_>>>()?;
    for (truth, &is_crowd) in truths.iter().zip(crowds) {
        let truth = Measured::new(truth, order)?;
        table.extend(detections.iter().map(|detection| detection.iou(&truth, is_crowd)));
    }
    Ok(table)
}

/// As [`iou`], for boxes as COCO has them: left, top, width and height.
pub fn box_iou(detections: &[[f64; 4]], truths: &[[f64; 4]], crowds: &[bool]) -> Result<Vec<f64>> {
    let mut table = empty_table(detections.len(), truths.len(), crowds)?;
    for (&truth, &is_crowd) in truths.iter().zip(crowds) {
        table.extend(detections.iter().map(|&detection| iou_of_boxes(detection, truth, is_crowd)));
    }
    Ok(table)
}

fn empty_table(detections: usize, truths: usize, crowds: &[bool]) -> Result<Vec<f64>> {
    if crowds.len() != truths {
        return Err(Error::invalid(format!("there are {truths} ground truths, but {} crowd flags", crowds.len())));
    }
    memory::with_capacity(detections.saturating_mul(truths))
}

fn iou_of_boxes(detection: [f64; 4], truth: [f64; 4], is_crowd: bool) -> f64 {
    let shared_side = |axis: usize| {
        let end = (detection[axis] + detection[axis + 2]).min(truth[axis] + truth[axis + 2]);
        end - detection[axis].max(truth[axis])
    };
    let (width, height) = (shared_side(0), shared_side(1));
    if width <= 0.0 || height <= 0.0 {
        return 0.0;
    }
    let area = |[_, _, width, height]: [f64; 4]| width * height;
    ratio(width * height, area(detection), area(truth), is_crowd)
}

fn ratio(shared: f64, detection: f64, truth: f64, is_crowd: bool) -> f64 {
    shared / if is_crowd { detection } else { detection + truth - shared }
}

/// A mask, with what every comparison needs of it.
struct Measured<'a> {
    mask: Cow<'a, Mask>,
    area: u64,
    bounds: Rect,
}

impl<'a> Measured<'a> {
    fn new(mask: &'a Mask, order: Order) -> Result<Self> {
        Ok(Self { mask: mask.in_order(order)?, area: mask.area(), bounds: mask.bounds().unwrap_or_default() })
    }

    fn iou(&self, truth: &Self, is_crowd: bool) -> f64 {
        if !overlap(self.bounds, truth.bounds) {
            return 0.0;
        }
        if self.mask.size() != truth.mask.size() {
            return DIFFERENT_SIZES;
        }
        ratio(shared_area(&self.mask, &truth.mask) as f64, self.area as f64, truth.area as f64, is_crowd)
    }
}

fn overlap(one: Rect, other: Rect) -> bool {
    one.left.max(other.left) < (one.left + one.width).min(other.left + other.width)
        && one.top.max(other.top) < (one.top + one.height).min(other.top + other.height)
}
