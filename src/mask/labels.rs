//! Which pixels of an image are foreground, and which label each has.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use super::{Mask, Order, Size};
use crate::{Bitmap, Error, Result, bitmap::packing};

/// As many as a 16-bit label image can tell apart.
const MAX_LABELS: usize = u16::MAX as usize;
/// An image with more labels, or with shorter runs on average, is taken for a picture. Looser bounds would pass more
/// noisy masks, and more drawings.
const MAX_PLAUSIBLE_LABELS: usize = 255;
const MIN_PLAUSIBLE_RUN: u64 = 4;
/// Up to this number, runs say nothing of what an image is.
const FEW_RUNS: u64 = 1024;

/// What the pixels of one mask have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    /// They are not zero.
    Foreground,
    /// A grey or a palette index.
    Value(u16),
    Color([u16; 4]),
}

impl Label {
    /// The name of its class, such as `7` or `#804080`.
    pub fn name(self) -> String {
        let color = match self {
            Self::Foreground => return "mask".to_owned(),
            Self::Value(value) => return value.to_string(),
            Self::Color(color) => color,
        };
        let samples = &color[..if color[3] == u16::MAX { 3 } else { 4 }];
        let is_8_bit = samples.iter().all(|sample| sample % 257 == 0);
        let hex = |sample: &u16| if is_8_bit { format!("{:02x}", sample / 257) } else { format!("{sample:04x}") };
        format!("#{}", samples.iter().map(hex).collect::<String>())
    }
}

/// How many values or colours an image has besides its background, if it looks like a mask or a label image.
///
/// An image with one is a mask. One with up to 255 is a label image unless its runs are very short, as a photo's are.
pub fn label_count(bitmap: &Bitmap) -> Option<usize> {
    let max_runs = FEW_RUNS.max(bitmap.pixel_count() / MIN_PLAUSIBLE_RUN);
    let mut labels = BTreeSet::new();
    let mut runs = 0;
    for (_, label) in labelled_runs(bitmap) {
        labels.insert(label);
        runs += 1;
        if labels.len() > MAX_PLAUSIBLE_LABELS || (labels.len() > 1 && runs > max_runs) {
            return None;
        }
    }
    Some(labels.len())
}

impl Mask {
    /// The pixels of an image that are neither zero, black nor transparent.
    ///
    /// Where there is only black on a transparent ground, the black is the mask. Palette indices count as values,
    /// unless the palette has its black or transparent colour elsewhere than at 0.
    pub fn from_bitmap(bitmap: &Bitmap) -> Result<Self> {
        let mut mask = Self::empty(size_of_image(bitmap), Order::Row)?;
        for (run, _) in labelled_runs(bitmap) {
            mask.push(run)?;
        }
        Ok(mask)
    }
}

pub(super) fn size_of_image(bitmap: &Bitmap) -> Size {
    Size::new(bitmap.width(), bitmap.height())
}

/// A mask for each label of the foreground.
pub(super) fn split(bitmap: &Bitmap) -> Result<BTreeMap<Label, Mask>> {
    let empty = Mask::empty(size_of_image(bitmap), Order::Row)?;
    let mut masks = BTreeMap::new();
    for (run, label) in labelled_runs(bitmap) {
        masks.entry(label).or_insert_with(|| empty.clone()).push(run)?;
        if masks.len() > MAX_LABELS {
            return Err(Error::invalid(format!("it has more than {MAX_LABELS} colours, so it is no label image")));
        }
    }
    Ok(masks)
}

/// The foreground, row by row.
fn labelled_runs(bitmap: &Bitmap) -> impl Iterator<Item = (Range<u64>, Label)> {
    let pixel_type = bitmap.pixel_type();
    let colors = || equal_runs(bitmap).map(|run| bitmap.rgba16(run.x, run.y));
    let may_be_transparent = pixel_type.has_alpha() || pixel_type.is_indexed() || bitmap.color_key().is_some();
    let is_stencil = may_be_transparent && colors().all(is_blank) && colors().any(|color| color[3] == 0);
    let has_indices =
        pixel_type.is_indexed() && (is_blank(bitmap.palette()[0].map(u16::from)) || !colors().any(is_blank));
    let has_greys = !pixel_type.is_indexed() && pixel_type.channels() <= 2;

    equal_runs(bitmap).filter_map(move |EqualRun { x, y, len }| {
        let color = bitmap.rgba16(x, y);
        let [value, ..] = bitmap.samples(x, y);
        let label = match color {
            [.., 0] => None,
            _ if has_indices => (value != 0).then_some(Label::Value(value)),
            _ if is_stencil => Some(Label::Foreground),
            _ if is_blank(color) => None,
            _ if has_greys => Some(Label::Value(value)),
            _ => Some(Label::Color(color)),
        };
        let start = u64::from(y) * u64::from(bitmap.width()) + u64::from(x);
        label.map(|label| (start..start + u64::from(len), label))
    })
}

fn is_blank(color: [u16; 4]) -> bool {
    matches!(color, [0, 0, 0, _] | [.., 0])
}

/// Equal pixels in one row.
struct EqualRun {
    x: u32,
    y: u32,
    len: u32,
}

fn equal_runs(bitmap: &Bitmap) -> impl Iterator<Item = EqualRun> {
    let pixel_type = bitmap.pixel_type();
    let size = pixel_type.bytes_per_pixel();
    let mut pixels = vec![0; bitmap.width() as usize * size];
    bitmap.rows().zip(0..).flat_map(move |(row, y)| {
        packing::unpack(row, pixel_type.depth(), &mut pixels);
        let mut runs = Vec::new();
        let mut x = 0;
        while x < bitmap.width() {
            let rest = &pixels[x as usize * size..];
            let repeated_bytes = rest.iter().zip(&rest[size..]).take_while(|(here, next)| here == next).count();
            let len = (repeated_bytes / size + 1) as u32;
            runs.push(EqualRun { x, y, len });
            x += len;
        }
        runs
    })
}
