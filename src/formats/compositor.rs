//! Draws the patches of an animation over each other, as GIF, APNG and WebP do.

use super::input::{Budget, Canvas, Fault, Parsed};
use crate::{Bitmap, PixelType, bitmap::convert, sys::memory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rect {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

impl Rect {
    pub fn whole(width: u32, height: u32) -> Self {
        Self { left: 0, top: 0, width, height }
    }

    pub fn columns(self) -> std::ops::Range<usize> {
        self.left as usize..self.left as usize + self.width as usize
    }

    pub fn rows(self) -> std::ops::Range<u32> {
        self.top..self.top + self.height
    }

    pub fn check_inside(self, width: u32, height: u32) -> Parsed<Self> {
        let fits = |start: u32, len: u32, side| len > 0 && start.checked_add(len).is_some_and(|end| end <= side);
        if fits(self.left, self.width, width) && fits(self.top, self.height, height) {
            Ok(self)
        } else {
            Err(Fault::damaged("a frame is larger than the image"))
        }
    }

    /// The smallest that holds both.
    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        let right = (self.left + self.width).max(other.left + other.width);
        Self { left, top, width: right - left, height: self.rows().end.max(other.rows().end) - top }
    }

    /// The smallest that holds every place where `differ` holds, in two pictures with rows of `width` items.
    pub fn around<T: PartialEq>(one: &[T], other: &[T], width: usize, differ: impl Fn(&T, &T) -> bool) -> Option<Self> {
        let rows =
            one.chunks_exact(width).zip(other.chunks_exact(width)).zip(0..).filter(|((one, other), _)| one != other);
        let spans = rows.filter_map(|((one, other), top)| {
            let pairs = || one.iter().zip(other);
            let left = pairs().position(|(one, other)| differ(one, other))? as u32;
            let last = pairs().rposition(|(one, other)| differ(one, other))? as u32;
            Some(Self { left, top, width: last + 1 - left, height: 1 })
        });
        spans.reduce(Self::union)
    }
}

/// What becomes of a patch's rectangle once its frame has been shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Disposal {
    #[default]
    Keep,
    /// It turns transparent, as in web browsers, whatever the file's background colour.
    Clear,
    Restore,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blend {
    Replace,
    Over,
    /// With the rounding of libwebp.
    OverAsWebp,
}

pub(super) struct Compositor {
    /// RGBA, at 8 or 16 bits.
    canvas: Canvas,
    /// The pixel that stands for nothing drawn.
    blank: Vec<u8>,
    /// The rows to put back before the next patch.
    disposed: Option<(Rect, Vec<u8>)>,
}

impl Compositor {
    pub fn new(width: u32, height: u32, is_deep: bool, budget: Budget) -> Parsed<Self> {
        let canvas = budget.canvas(width, height, convert::direct_type(true, true, is_deep))?;
        Ok(Self { blank: vec![0; canvas.pixel_type.bytes_per_pixel()], canvas, disposed: None })
    }

    /// Makes this the colour of transparent pixels, at 8 bits.
    pub fn with_blank(mut self, color: [u8; 4]) -> Self {
        self.canvas.data.as_chunks_mut().0.fill(color);
        Self { blank: color.to_vec(), ..self }
    }

    /// Disposes of the last patch, and draws this one with its top left corner there. What sticks out is cut off.
    pub fn draw(&mut self, patch: &Bitmap, [left, top]: [u32; 2], blend: Blend, disposal: Disposal) -> Parsed<()> {
        let size = self.blank.len();
        if let Some((rect, rows)) = self.disposed.take() {
            // `Disposal::Clear` saved a single blank row, which `cycle` repeats.
            for (row, old) in self.rows_in(rect).zip(rows.chunks(rect.width as usize * size).cycle()) {
                row.copy_from_slice(old);
            }
        }
        let width = patch.width().min(self.canvas.width.saturating_sub(left));
        let height = patch.height().min(self.canvas.height.saturating_sub(top));
        if width == 0 || height == 0 {
            return Ok(());
        }
        let rect = Rect { left, top, width, height };
        self.disposed = match disposal {
            Disposal::Keep => None,
            Disposal::Clear => Some((rect, self.blank.repeat(width as usize))),
            Disposal::Restore => {
                let mut saved = memory::with_capacity(width as usize * height as usize * size)?;
                for row in self.rows_in(rect) {
                    saved.extend_from_slice(row);
                }
                Some((rect, saved))
            }
        };
        let pixel_type = self.canvas.pixel_type;
        for (row, y) in self.rows_in(rect).zip(0..) {
            let source = convert::direct_row(patch, y, pixel_type);
            if blend == Blend::Replace {
                row.copy_from_slice(&source[..row.len()]);
            } else {
                for (below, above) in row.chunks_exact_mut(size).zip(source.chunks_exact(size)) {
                    over(above, below, blend);
                }
            }
        }
        Ok(())
    }

    /// The picture as it is shown now.
    pub fn shown(&self, has_alpha: bool) -> Parsed<Bitmap> {
        let Canvas { width, height, pixel_type, ref data } = self.canvas;
        if has_alpha || pixel_type != PixelType::Rgba8 {
            return Canvas { width, height, pixel_type, data: memory::copy_of(data)? }.finish();
        }
        let mut rgb = memory::zeroed(data.len() / 4 * 3)?;
        for (pixel, &[red, green, blue, _]) in rgb.as_chunks_mut().0.iter_mut().zip(data.as_chunks().0) {
            *pixel = [red, green, blue];
        }
        Canvas { width, height, pixel_type: PixelType::Rgb8, data: rgb }.finish()
    }

    fn rows_in(&mut self, rect: Rect) -> impl Iterator<Item = &mut [u8]> {
        let size = self.blank.len();
        let rows = self.canvas.rows().skip(rect.top as usize).take(rect.height as usize);
        rows.map(move |row| &mut row[rect.left as usize * size..][..rect.width as usize * size])
    }
}

/// Puts one RGBA pixel of 4 or 8 bytes over another.
#[inline]
fn over(above: &[u8], below: &mut [u8], blend: Blend) {
    let size = above.len() / 4;
    let max = (1 << (8 * size)) - 1;
    let sample = |pixel: &[u8], channel: usize| {
        pixel[channel * size..][..size].iter().fold(0, |sum, &it| sum << 8 | u64::from(it))
    };
    let alpha = sample(above, 3);
    let alpha_below = sample(below, 3);
    if alpha == 0 {
        return;
    }
    if alpha == max || alpha_below == 0 {
        below.copy_from_slice(above);
        return;
    }
    let [weight, weight_below] = match blend {
        Blend::OverAsWebp => [alpha, (alpha_below * (256 - alpha)) >> 8],
        _ => [alpha * max, alpha_below * (max - alpha)],
    };
    let total = weight + weight_below;
    for channel in 0..4 {
        let sum = sample(above, channel) * weight + sample(below, channel) * weight_below;
        let value = match (blend, channel) {
            (Blend::OverAsWebp, 3) => total,
            (Blend::OverAsWebp, _) => (sum * ((1 << 24) / total)) >> 24,
            (_, 3) => (total + max / 2) / max,
            _ => (sum + total / 2) / total,
        };
        below[channel * size..][..size].copy_from_slice(&value.to_be_bytes()[8 - size..]);
    }
}
