//! Unions and intersections, worked out on the runs.

use std::{borrow::Cow, mem, ops::Range};

use super::Mask;
use crate::{Error, Result, sys::memory};

type Run = Range<u64>;
/// Fills and returns its last argument, which has room for as many runs as the other two have together.
type Operation = fn(&[Run], &[Run], Vec<Run>) -> Vec<Run>;

impl Mask {
    /// The pixels that are in any of the masks, in the order of the first. Fails unless there are some, of one size.
    ///
    /// ```
    /// use rle_studio::mask::{Mask, Size};
    ///
    /// let size = Size::new(4, 3);
    /// let masks = [Mask::from_box(size, [0.0, 0.0, 2.0, 2.0])?, Mask::from_box(size, [1.0, 1.0, 3.0, 2.0])?];
    /// assert_eq!((Mask::union(&masks)?.area(), Mask::intersection(&masks)?.area()), (9, 1));
    /// # Ok::<(), rle_studio::Error>(())
    /// ```
    pub fn union(masks: &[Self]) -> Result<Self> {
        combine(masks, unite).map(Cow::into_owned)
    }

    /// As [`union`](Self::union), for the pixels that are in all of the masks.
    pub fn intersection(masks: &[Self]) -> Result<Self> {
        combine(masks, intersect).map(Cow::into_owned)
    }
}

/// Combines each half first, so that a run is copied once for each halving and not once for each mask.
fn combine(masks: &[Mask], operation: Operation) -> Result<Cow<'_, Mask>> {
    let (first, second) = match masks {
        [] => return Err(Error::invalid("there are no masks")),
        [mask] => return Ok(Cow::Borrowed(mask)),
        _ => masks.split_at(masks.len() / 2),
    };
    let (first, second) = (combine(first, operation)?, combine(second, operation)?);
    if first.size() != second.size() {
        return Err(Error::invalid(format!(
            "the masks must have one size, not {} and {}",
            first.size(),
            second.size()
        )));
    }
    let second = second.in_order(first.order())?;
    let room = memory::with_capacity(first.runs().len() + second.runs().len())?;
    let runs = operation(first.runs(), second.runs(), room);
    Mask::from_runs(first.size(), first.order(), runs).map(Cow::Owned)
}

fn unite<'a>(mut one: &'a [Run], mut other: &'a [Run], mut union: Vec<Run>) -> Vec<Run> {
    let Some(start) = one.first().into_iter().chain(other.first()).map(|run| run.start).min() else { return union };
    // The last run so far, which the next may still lengthen.
    let mut open = start..start;
    while let ([run, rest @ ..], [other_run, other_rest @ ..]) = (one, other) {
        if run.start <= other_run.start {
            append(run, &mut open, &mut union);
            one = rest;
        } else {
            append(other_run, &mut open, &mut union);
            other = other_rest;
        }
    }
    let rest = if one.is_empty() { other } else { one };
    let (touching, apart) = rest.split_at(rest.partition_point(|run| run.start <= open.end));
    union.push(open.start..touching.last().map_or(open.end, |run| run.end.max(open.end)));
    union.extend_from_slice(apart);
    union
}

#[inline(always)]
fn append(run: &Run, open: &mut Run, union: &mut Vec<Run>) {
    if run.start <= open.end {
        open.end = open.end.max(run.end);
    } else {
        union.push(mem::replace(open, run.clone()));
    }
}

fn intersect(one: &[Run], other: &[Run], mut intersection: Vec<Run>) -> Vec<Run> {
    visit_shared(one, other, |run| intersection.push(run));
    intersection
}

/// The number of pixels that two masks of one size and order share.
pub(super) fn shared_area(one: &Mask, other: &Mask) -> u64 {
    let mut area = 0;
    visit_shared(one.runs(), other.runs(), |run| area += run.end - run.start);
    area
}

#[inline(always)]
fn visit_shared(one: &[Run], other: &[Run], mut visit: impl FnMut(Run)) {
    let (Some(first), Some(other_first)) = (one.first(), other.first()) else { return };
    let mut one = &one[one.partition_point(|run| run.end <= other_first.start)..];
    let mut other = &other[other.partition_point(|run| run.end <= first.start)..];
    while let ([run, rest @ ..], [other_run, other_rest @ ..]) = (one, other) {
        if run.end <= other_run.end {
            if other_run.start < run.end {
                visit(run.start.max(other_run.start)..run.end);
            }
            one = rest;
        } else {
            if run.start < other_run.end {
                visit(run.start.max(other_run.start)..other_run.end);
            }
            other = other_rest;
        }
    }
}
