//! One mask as runs, and what can be done without its pixels.

use std::{borrow::Cow, mem, ops::Range};

use super::{Order, Rect, Size};
use crate::{Error, Result, limits, sys::memory};

/// The pixels of a picture that belong to one object or class.
///
/// Masks are equal if they have the same size, [order](Self::in_order) and pixels.
///
/// ```
/// use rle_studio::mask::{Mask, Order, Size};
///
/// let mask = Mask::from_pixels(Size::new(4, 3), Order::Row, &[0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 1, 1])?;
/// assert_eq!(mask.area(), 6);
/// assert_eq!(mask.in_order(Order::Column)?.counts(), [3, 4, 1, 1, 2, 1]);
/// assert_eq!(mask.to_coco()?, "341M10");
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mask {
    size: Size,
    order: Order,
    /// The foreground. The runs ascend, none is empty and no two touch.
    runs: Vec<Range<u64>>,
}

impl Mask {
    /// A mask with no foreground. Fails if a side is past [`Limits::MAX_SIDE`](crate::Limits::MAX_SIDE).
    pub fn empty(size: Size, order: Order) -> Result<Self> {
        limits::check_sides(size.width, size.height)?;
        Ok(Self { size, order, runs: Vec::new() })
    }

    /// From the lengths of runs that alternate, background first. They must add up to the number of pixels.
    pub fn from_counts(size: Size, order: Order, counts: &[u64]) -> Result<Self> {
        check_total(total(counts), size)?;
        let mut mask = Self::empty(size, order)?;
        for run in foreground(counts) {
            mask.push(run)?;
        }
        Ok(mask)
    }

    /// From runs that lie in the picture and ascend, of which none is empty and no two touch.
    pub(super) fn from_runs(size: Size, order: Order, runs: Vec<Range<u64>>) -> Result<Self> {
        Ok(Self { runs, ..Self::empty(size, order)? })
    }

    /// From the places where the value changes, in any order. Two changes at one place cancel out.
    pub(super) fn from_toggles(size: Size, order: Order, mut toggles: Vec<u64>) -> Result<Self> {
        toggles.sort_unstable();
        let mut mask = Self::empty(size, order)?;
        for &[start, end] in toggles.as_chunks().0 {
            mask.push(start..end)?;
        }
        Ok(mask)
    }

    /// Adds a run that lies in the picture, and starts no earlier than the last.
    pub(super) fn push(&mut self, run: Range<u64>) -> Result<()> {
        match self.runs.last_mut() {
            _ if run.is_empty() => {}
            Some(last) if run.start <= last.end => last.end = last.end.max(run.end),
            _ => {
                memory::reserve(&mut self.runs, 1)?;
                self.runs.push(run);
            }
        }
        Ok(())
    }

    /// The size of the picture.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The order in which [`runs`](Self::runs) and [`counts`](Self::counts) take the pixels.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The foreground, as ascending ranges of pixels that are counted from 0.
    pub fn runs(&self) -> &[Range<u64>] {
        &self.runs
    }

    /// The lengths of all runs. They alternate, background first, and only the first can be 0.
    pub fn counts(&self) -> Vec<u64> {
        let mut pairs = Vec::with_capacity(self.runs.len() + 1);
        let mut end = 0;
        pairs.extend(self.runs.iter().map(|run| [run.start - mem::replace(&mut end, run.end), run.end - run.start]));
        let mut counts = pairs.into_flattened();
        if end < self.size.pixel_count() || counts.is_empty() {
            counts.push(self.size.pixel_count() - end);
        }
        counts
    }

    /// The number of foreground pixels.
    pub fn area(&self) -> u64 {
        self.runs.iter().map(|run| run.end - run.start).sum()
    }

    /// The smallest box around the foreground, if there is any.
    pub fn bounds(&self) -> Option<Rect> {
        let (line_len, _) = self.size.lines(self.order);
        let lines = self.runs.first()?.start / line_len..self.runs.last()?.end.div_ceil(line_len);
        let (mut first, mut end) = (line_len, 0);
        let mut origin = 0;
        for run in &self.runs {
            // Most runs are in the line of the one before or in the next, which spares a slow division.
            if run.start - origin >= 2 * line_len {
                origin = run.start - run.start % line_len;
            } else if run.start - origin >= line_len {
                origin += line_len;
            }
            first = first.min(run.start - origin);
            end = end.max(run.end - origin);
        }
        // A run that goes on in the next line touches both ends of a line.
        let span = if end > line_len { 0..line_len } else { first..end };
        let (columns, rows) = if self.order == Order::Column { (lines, span) } else { (span, lines) };
        Some(Rect {
            left: columns.start as u32,
            top: rows.start as u32,
            width: (columns.end - columns.start) as u32,
            height: (rows.end - rows.start) as u32,
        })
    }

    /// The same pixels, counted in that order. The work grows with the outline, not with the area.
    pub fn in_order(&self, order: Order) -> Result<Cow<'_, Self>> {
        if order == self.order {
            return Ok(Cow::Borrowed(self));
        }
        // A run across the lines starts or ends wherever a line differs from the one before it. Those are the pixels
        // in which the mask differs from itself moved on by one line.
        let (line_len, line_count) = self.size.lines(self.order);
        let edges = self.runs.iter().flat_map(|run| [run.start, run.end]);
        let mut both = memory::with_capacity(4 * self.runs.len())?;
        both.extend(edges.clone().chain(edges.map(|edge| edge + line_len)));
        // The stable sort merges two sorted halves in one pass.
        both.sort();
        let mut toggles = Vec::new();
        for &[start, end] in both.as_chunks().0.iter().filter(|[start, end]| start < end) {
            memory::reserve(&mut toggles, (end - start) as usize)?;
            for (line, span) in split_lines(start..end, line_len) {
                toggles.extend(span.map(|along| along * line_count + line));
            }
        }
        Self::from_toggles(self.size, order, toggles).map(Cow::Owned)
    }
}

/// The pieces of a run in each line that it touches: the line's number, and the places along it.
pub(super) fn split_lines(run: Range<u64>, line_len: u64) -> impl Iterator<Item = (u64, Range<u64>)> {
    (run.start / line_len..run.end.div_ceil(line_len)).map(move |line| {
        let origin = line * line_len;
        (line, run.start.saturating_sub(origin)..line_len.min(run.end - origin))
    })
}

/// The foreground runs of alternating counts whose [`total`] has been checked.
pub(super) fn foreground(counts: &[u64]) -> impl Iterator<Item = Range<u64>> {
    counts.as_chunks().0.iter().scan(0, |end, &[gap, len]| {
        *end += gap + len;
        Some(*end - len..*end)
    })
}

pub(super) fn total(counts: &[u64]) -> u64 {
    counts.iter().fold(0, |sum, &count| sum.saturating_add(count))
}

pub(super) fn check_total(total: u64, size: Size) -> Result<()> {
    match size.pixel_count() {
        pixels if pixels == total => Ok(()),
        pixels => Err(Error::invalid(format!("the counts add up to {total}, but {size} has {pixels} pixels"))),
    }
}
