//! Whether a scene gains from levels or differences, judged by a sample of the rows of one frame.

use std::{borrow::Cow, collections::HashSet, iter, ops::Range};

use crate::{
    Bitmap, FrameSource, LentFrames, Progress, Recipe, Result,
    bitmap::{
        colors::{ColorCensus, fresh_rows},
        differences, frames,
        levels::{self, LevelCensus, Levels},
        narrowing::Narrowing,
    },
    codec::{
        adaptive::max_palette_colors,
        method::coder::{Shape, Strip},
    },
};

/// The rows of the image for each row of the sample. Fewer judge better, and take longer.
const SPARSENESS: u32 = 32;
/// The fewest pixels in a sample.
const MIN_SAMPLED_PIXELS: u32 = 1 << 10;
/// The sample is spread over at most this many bands of rows.
const MAX_BANDS: u32 = 4;
/// The fewest rows in a band. Its first row has no true row above it, and must not count for much.
const MIN_BAND_ROWS: u32 = 8;
/// The fewest rows in a trial. On fewer, the cost of learning hides the gain.
const MIN_TRIAL_ROWS: u32 = 24;
/// With fewer colours in the sample, the models pick from a palette, and the values of samples matter little.
const MIN_COLORS: usize = 40;
/// Levels must save this percentage of the bits of the steps between pixels. Lower takes them for ever smaller gains.
const MIN_LEVEL_SAVING: u64 = 15;
/// Each level must also save this many bits, which is more than listing it takes.
const MIN_BITS_PER_LEVEL: u64 = 8;
/// Differences are tried if they are regular at this percentage of the pixels that are unlike their neighbours. Lower
/// finds more gains, and wastes more trials.
const MIN_REGULAR_SHARE: usize = 85;

/// The frames of a scene. The last is at hand, and is the one that is sampled.
pub(super) struct SceneFrames<'a> {
    pub last: &'a Bitmap,
    pub source: &'a dyn FrameSource,
    /// The indices of the others. They are read only once the last has shown a gain.
    pub earlier: Range<usize>,
    pub progress: &'a Progress,
}

impl<'a> SceneFrames<'a> {
    fn read_earlier(&self) -> LentFrames<'a> {
        if self.earlier.is_empty() {
            return Box::new(iter::empty());
        }
        let progress = self.progress;
        let frames = frames::frames_at(self.source, self.earlier.clone());
        Box::new(frames.map(move |frame| progress.advance(0).and(frame)))
    }
}

/// Adds levels to a narrowing that has no table, if the samples leave gaps that cost bits.
pub(super) fn with_levels(frames: &SceneFrames<'_>, narrowing: Narrowing) -> Result<Narrowing> {
    let bitmap = frames.last;
    let pixel_type = narrowing.reduced;
    if !pixel_type.has_whole_samples() {
        return Ok(narrowing);
    }
    let sample = Sample::of(bitmap, &narrowing);
    if !sample.has_colors(MIN_COLORS) {
        return Ok(narrowing);
    }
    // The sample has no more levels than the whole, so if its own save too little, then so do all.
    let mut census = LevelCensus::new(pixel_type);
    census.add(&sample.pixels);
    if sample.level_saving(&census.levels()).is_none() || pixel_type.channels() > 1 && fits_palette(bitmap) {
        return Ok(narrowing);
    }
    let mut frame = Cow::Borrowed(bitmap);
    let mut earlier_frames = frames.read_earlier();
    loop {
        for row in fresh_rows(&frame) {
            census.add(&narrowing.narrow(frame.width(), row));
        }
        let levels = census.levels();
        let count: usize = levels.channels.iter().map(Vec::len).sum();
        let saving = sample.level_saving(&levels).unwrap_or(0) * u64::from(bitmap.height()) / sample.shape.rows as u64;
        // Further frames can only add levels, so they need not be read.
        if saving <= MIN_BITS_PER_LEVEL * count as u64 {
            return Ok(narrowing);
        }
        match earlier_frames.next() {
            Some(earlier) => frame = earlier?,
            None => return Ok(Narrowing { levels: Some(levels), ..narrowing }),
        }
    }
}

/// Adds differences to a narrowing that has no table, if the recipe codes a sample smaller with them.
pub(super) fn with_differences(frames: &SceneFrames<'_>, narrowing: Narrowing, recipe: Recipe) -> Result<Narrowing> {
    let bitmap = frames.last;
    if !narrowing.reduced.has_whole_samples() {
        return Ok(narrowing);
    }
    let sample = Sample::of(bitmap, &narrowing);
    if !sample.has_regular_differences() {
        return Ok(narrowing);
    }
    let trial = Sample::with_rows(bitmap, &narrowing, MIN_TRIAL_ROWS.max(sample.shape.rows as u32));
    let shape = trial.shape;
    // On a sample of an image that fits a palette, differences only seem to gain: they have fewer colours to learn.
    if shape.rows < bitmap.height() as usize && shape.pixel_type.channels() > 1 && fits_palette(bitmap) {
        return Ok(narrowing);
    }
    let coded_len = |rows: &[u8]| -> Result<usize> {
        let mut coder = recipe.new_coder(shape.pixel_type, false);
        Ok(coder.encode(Strip::still(shape), rows, &frames.progress.child())?.len())
    };
    // They must save a fifth. The margin pays for their chunk, and for a sample that is not typical.
    if 5 * coded_len(&trial.differences())? >= 4 * coded_len(&trial.pixels)? {
        return Ok(narrowing);
    }
    // Differences harm text and flat art, so one smooth frame must not decide for a whole recording.
    for frame in frames.read_earlier() {
        if !Sample::of(&*frame?, &narrowing).has_regular_differences() {
            return Ok(narrowing);
        }
    }
    Ok(Narrowing { has_differences: true, ..narrowing })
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
    fn of(bitmap: &Bitmap, narrowing: &Narrowing) -> Self {
        Self::with_rows(bitmap, narrowing, MIN_SAMPLED_PIXELS.div_ceil(bitmap.width()))
    }

    fn with_rows(bitmap: &Bitmap, narrowing: &Narrowing, min_rows: u32) -> Self {
        let bands: Vec<Cow<'_, [u8]>> = bands(bitmap.height(), min_rows)
            .map(|rows| narrowing.narrow(bitmap.width(), bitmap.row_range(&rows)))
            .collect();
        let pixels = bands.concat();
        let pixel_type = narrowing.stored();
        let rows = pixels.len() / pixel_type.row_bytes(bitmap.width());
        Self { shape: Shape { pixel_type, width: bitmap.width() as usize, rows }, pixels }
    }

    fn has_regular_differences(&self) -> bool {
        are_regular(self.shape, &self.pixels, &self.differences())
    }

    fn differences(&self) -> Vec<u8> {
        let mut steps = self.pixels.clone();
        differences::apply(self.shape.pixel_type, self.shape.width as u32, &mut steps);
        steps
    }

    fn has_colors(&self, enough: usize) -> bool {
        let mut colors = HashSet::new();
        let mut last: &[u8] = &[];
        for color in self.pixels.chunks_exact(self.shape.pixel_type.bytes_per_pixel()) {
            // Most pixels repeat the last, and comparing is faster than hashing.
            if color != last && colors.insert(color) && colors.len() >= enough {
                return true;
            }
            last = color;
        }
        false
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

/// Whether many pixels are unlike their neighbours to the left and above, while nearly all of their differences equal
/// the one to the left or are close to the one above.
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
