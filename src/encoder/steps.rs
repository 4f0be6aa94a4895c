//! Whether an image gains from levels or differences, judged by a sample of its rows.

use std::{borrow::Cow, collections::HashSet, ops::Range};

use crate::{
    Bitmap, Progress, Recipe,
    bitmap::{
        colors::{ColorCensus, fresh_rows},
        differences,
        levels::{self, Levels},
        narrowing::Narrowing,
    },
    codec::{
        adaptive::max_palette_colors,
        method::coder::{Shape, Strip},
    },
};

/// One row in so many is sampled. More rows judge better, and take longer.
const SPARSENESS: u32 = 32;
/// But at least so many pixels are.
const MIN_SAMPLED_PIXELS: u32 = 1 << 10;
/// The sample is spread over at most this many bands of rows.
const MAX_BANDS: u32 = 4;
/// A band's first row has no true row above it, so a band has at least so many.
const MIN_BAND_ROWS: u32 = 8;
/// A trial takes at least so many rows. On fewer, the cost of learning hides the gain.
const MIN_TRIAL_ROWS: u32 = 24;
/// With fewer colours in the sample, the models pick from a palette, and the values of samples matter little.
const MIN_COLORS: usize = 40;
/// Levels must save this percentage of the bits of the steps between pixels. Lower takes them for ever smaller gains.
const MIN_LEVEL_SAVING: u64 = 15;
/// And so many bits for each level, which is more than listing it takes.
const MIN_BITS_PER_LEVEL: u64 = 8;
/// Differences are tried if they are regular at this percentage of the pixels that are unlike their neighbours. Lower
/// finds more gains, and wastes more trials.
const MIN_REGULAR_SHARE: usize = 85;

/// Adds levels to a narrowing that has no table, if the samples leave gaps that cost bits.
pub(super) fn with_levels(bitmap: &Bitmap, narrowing: Narrowing) -> Narrowing {
    let pixel_type = narrowing.reduced;
    if !pixel_type.has_whole_samples() {
        return narrowing;
    }
    let sample = Sample::of(bitmap, &narrowing, MIN_SAMPLED_PIXELS.div_ceil(bitmap.width()));
    if !sample.has_colors(MIN_COLORS) || sample.level_saving(&Levels::of(pixel_type, sample.rows())).is_none() {
        return narrowing;
    }
    if pixel_type.channels() > 1 && fits_palette(bitmap) {
        return narrowing;
    }
    let levels = Levels::of(pixel_type, fresh_rows(bitmap).map(|row| narrowing.narrow(bitmap.width(), row)));
    let count: usize = levels.channels.iter().map(Vec::len).sum();
    let saving = sample.level_saving(&levels).unwrap_or(0) * u64::from(bitmap.height()) / sample.rows().count() as u64;
    Narrowing { levels: (saving > MIN_BITS_PER_LEVEL * count as u64).then_some(levels), ..narrowing }
}

/// Adds differences to a narrowing that has no table, if the recipe codes a sample smaller with them.
pub(super) fn with_differences(bitmap: &Bitmap, narrowing: Narrowing, recipe: Recipe) -> Narrowing {
    if !narrowing.reduced.has_whole_samples() {
        return narrowing;
    }
    let sample = Sample::of(bitmap, &narrowing, MIN_SAMPLED_PIXELS.div_ceil(bitmap.width()));
    if !are_regular(sample.shape, &sample.pixels, &sample.differences()) {
        return narrowing;
    }
    let trial = &Sample::of(bitmap, &narrowing, MIN_TRIAL_ROWS.max(sample.shape.rows as u32));
    let Sample { shape, pixels } = trial;
    let steps = trial.differences();
    // On a sample of an image that fits a palette, differences only seem to gain: they have fewer colours to learn.
    if shape.rows < bitmap.height() as usize && shape.pixel_type.channels() > 1 && fits_palette(bitmap) {
        return narrowing;
    }
    let strip = Strip { shape: *shape, palette: &[], previous: None };
    // A trial fails only for lack of memory, which the real encoding then reports.
    let len =
        |rows| recipe.new_coder(shape.pixel_type, false).encode(strip, rows, &Progress::new()).map_or(0, |it| it.len());
    // The margin pays for their chunk, and for a sample that is not typical.
    Narrowing { has_differences: 5 * len(&steps) < 4 * len(pixels), ..narrowing }
}

fn fits_palette(bitmap: &Bitmap) -> bool {
    let max_colors = max_palette_colors(bitmap.pixel_count().try_into().unwrap_or(usize::MAX));
    ColorCensus::up_to(max_colors, bitmap).sorted_colors(max_colors).is_some()
}

/// Some rows, as they are stored.
struct Sample {
    shape: Shape,
    pixels: Vec<u8>,
}

impl Sample {
    fn of(bitmap: &Bitmap, narrowing: &Narrowing, min_rows: u32) -> Self {
        let bands: Vec<Cow<'_, [u8]>> = bands(bitmap.height(), min_rows)
            .map(|rows| narrowing.narrow(bitmap.width(), bitmap.row_range(&rows)))
            .collect();
        let pixels = bands.concat();
        let pixel_type = narrowing.stored();
        let rows = pixels.len() / pixel_type.row_bytes(bitmap.width());
        Self { shape: Shape { pixel_type, width: bitmap.width() as usize, rows }, pixels }
    }

    fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.pixels.chunks_exact(self.shape.row_bytes())
    }

    fn differences(&self) -> Vec<u8> {
        let mut steps = self.pixels.clone();
        differences::apply(self.shape.pixel_type, self.shape.width as u32, &mut steps);
        steps
    }

    fn has_colors(&self, enough: usize) -> bool {
        let mut colors = HashSet::new();
        let mut last: &[u8] = &[];
        let mut changes = self
            .pixels
            .chunks_exact(self.shape.pixel_type.bytes_per_pixel())
            .filter(|&it| it != std::mem::replace(&mut last, it));
        changes.any(|color| colors.insert(color) && colors.len() >= enough)
    }

    /// About how many bits the levels save on the sample, unless that is too small a share.
    fn level_saving(&self, levels: &Levels) -> Option<u64> {
        let before = step_bits(self.shape.pixel_type, &self.pixels);
        let saving = before - step_bits(levels.numbered_type(), &levels.number(&self.pixels));
        (100 * saving > MIN_LEVEL_SAVING * before).then_some(saving)
    }
}

fn bands(height: u32, min_rows: u32) -> impl Iterator<Item = Range<u32>> {
    let rows = (height / SPARSENESS).max(min_rows).min(height);
    let count = if rows == height { 1 } else { (rows / MIN_BAND_ROWS).clamp(1, MAX_BANDS) };
    (0..count)
        .map(move |band| (2 * band + 1) * (height - rows / count) / (2 * count))
        .map(move |top| top..top + rows / count)
}

/// The bit lengths of the steps from each sample to the next of its channel.
fn step_bits(pixel_type: crate::PixelType, pixels: &[u8]) -> u64 {
    let of_channel = |channel| {
        let mut left = levels::samples(pixel_type, pixels, channel).next().unwrap_or(0);
        let steps =
            levels::samples(pixel_type, pixels, channel).map(|it| it.abs_diff(std::mem::replace(&mut left, it)));
        steps.map(|step| u64::from(u16::BITS - step.leading_zeros())).sum::<u64>()
    };
    (0..pixel_type.channels()).map(of_channel).sum()
}

/// Whether many pixels are unlike W and N, while nearly all of their differences equal W's or are close to N's.
fn are_regular(shape: Shape, pixels: &[u8], differences: &[u8]) -> bool {
    let size = shape.pixel_type.bytes_per_pixel();
    let stride = shape.row_bytes();
    let is_new = |bytes: &[u8], at: usize| {
        let differs = |back: usize| (0..size).any(|byte| bytes[at + byte] != bytes[at + byte - back]);
        differs(size) && differs(stride)
    };
    // Rounding makes the steps of an even gradient differ by one level of 8 bits.
    let tolerance = if shape.pixel_type.depth() == 16 { 257 } else { 1 };
    let is_near_north = |at: usize| {
        let samples = |at: usize, channel| levels::samples(shape.pixel_type, &differences[at..at + size], channel);
        let mut pairs = (0..shape.pixel_type.channels()).flat_map(|it| samples(at, it).zip(samples(at - stride, it)));
        pairs.all(|(own, north)| own.abs_diff(north) <= tolerance)
    };
    let mut new = 0;
    let mut regular = 0;
    for at in (stride..pixels.len()).step_by(size).filter(|&at| is_new(pixels, at)) {
        new += 1;
        regular += usize::from(!is_new(differences, at) || is_near_north(at));
        if 100 * (new - regular) > (100 - MIN_REGULAR_SHARE) * shape.width * shape.rows {
            return false;
        }
    }
    new > shape.width * shape.rows / 8 && 100 * regular >= MIN_REGULAR_SHARE * new
}
