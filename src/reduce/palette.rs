//! Chooses a palette: Wu's method makes a start, and k-means refines it.
//!
//! The quantiser knows nothing of alpha, so a colour is a point in four dimensions here: red, green and blue times
//! alpha, and alpha. The distance between two points is then the error that the PSNR measures.

use std::array;

use quantette::{
    PaletteBuf, PaletteSize,
    color_map::{IndexedColorMap, NearestNeighborColorMap},
    deps::palette::{Srgb, Srgba, cast},
    kmeans::{Kmeans, KmeansOptions},
    wu::{BinnerF32x3, WuF32x3},
};

use crate::{Bitmap, sys::parallel};

type Color = [u8; 4];
type Point = Srgba<f32>;
type Finder = NearestNeighborColorMap<Point, f32, 4>;

/// More colours in a task cost less to hand over, and balance less well.
const COLORS_PER_TASK: usize = 4096;
/// The maximum number of pixels that a palette is made from. More catches rarer colours, and takes longer.
const MAX_SAMPLE_SIZE: u64 = 1 << 18;
/// Rounds of exact k-means after the quantiser's random ones. More centre the entries better, and take longer.
const LLOYD_ROUNDS: usize = 4;
/// Bins on each axis of Wu's histogram. More separate closer colours, but memory grows with the cube.
const HISTOGRAM_BINS: usize = 32;
/// 2^64 over the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
const INVISIBLE: Color = [0; 4];

pub(super) struct Palette {
    /// The opaque ones come first, and the invisible one, if there is one, last.
    colors: Vec<Color>,
    any: Finder,
    opaque: Finder,
}

impl Palette {
    /// `max_colors` is 2 to 256.
    pub fn for_image(bitmap: &Bitmap, max_colors: usize) -> Self {
        let [has_invisible, has_opaque] = [0, u8::MAX].map(|alpha| has_alpha(bitmap, alpha));
        let visible = max_colors - usize::from(has_invisible);
        let sample = sample_visible(bitmap);
        let color_counts = color_counts(&sample);

        let mut colors = refine(&sample, seeds(&sample, &color_counts, visible));
        for _ in 0..LLOYD_ROUNDS {
            colors = lloyd_step(&colors, &color_counts, has_invisible);
        }
        // Opaque pixels need an opaque entry, however few they are.
        if has_opaque && let Some(color) = colors.iter_mut().max_by_key(|color| color[3]) {
            color[3] = u8::MAX;
        }
        if has_invisible {
            colors.push(INVISIBLE);
        }
        colors.sort_by_key(|&color| (!color[3], color));
        colors.dedup();
        let opaque_count = colors.partition_point(is_opaque).max(1);
        Self { any: finder(&colors), opaque: finder(&colors[..opaque_count]), colors }
    }

    pub fn colors(&self) -> &[Color] {
        &self.colors
    }

    pub fn index_of(&self, color: Color) -> u8 {
        if is_opaque(&color) { &self.opaque } else { &self.any }.palette_index(&point(color))
    }
}

fn is_opaque(color: &Color) -> bool {
    color[3] == u8::MAX
}

fn has_alpha(bitmap: &Bitmap, alpha: u8) -> bool {
    (0..bitmap.height()).any(|y| bitmap.row_rgba8(y).iter().any(|color| color[3] == alpha))
}

fn point(color: Color) -> Point {
    let [red, green, blue, alpha] = color.map(f32::from);
    let opacity = alpha / 255.0;
    Point::new(red * opacity, green * opacity, blue * opacity, alpha)
}

fn color_at([red, green, blue, alpha]: [f32; 4]) -> Color {
    let opacity = alpha / 255.0;
    [red / opacity, green / opacity, blue / opacity, alpha].map(|sample| sample.round() as u8)
}

fn squared_distance(a: Color, b: Color) -> f32 {
    let [a, b] = [a, b].map(|color| cast::into_array(point(color)));
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

fn points(colors: &[Color]) -> Option<PaletteBuf<Point>> {
    PaletteBuf::new(colors.iter().copied().map(point).collect()).ok()
}

/// Finds the nearest of 1 to 256 colours.
fn finder(colors: &[Color]) -> Finder {
    Finder::new(points(colors).expect("a palette has 1 to 256 colours"))
}

/// The visible pixels, or an even share of them.
fn sample_visible(bitmap: &Bitmap) -> Vec<Color> {
    let visible_in = |y| bitmap.row_rgba8(y).into_iter().filter(|color| color[3] != 0);
    let count: usize =
        parallel::map_bands(bitmap.height(), bitmap.row_bytes(), |rows| rows.flat_map(visible_in).count()).iter().sum();
    let share = (MAX_SAMPLE_SIZE << 32) / count.max(1) as u64;
    // Golden-ratio steps do not alias with patterns in the image, as a fixed stride would.
    let is_taken = |nth: u64| nth.wrapping_mul(GOLDEN) >> 32 < share;
    let numbered = (0..bitmap.height()).flat_map(visible_in).zip(0..);
    numbered.filter_map(|(color, nth)| is_taken(nth).then_some(color)).collect()
}

/// Each colour once, with the number of its pixels.
fn color_counts(sample: &[Color]) -> Vec<(Color, f32)> {
    let mut sorted = sample.to_vec();
    sorted.sort_unstable_by_key(|&color| u32::from_le_bytes(color));
    sorted.chunk_by(PartialEq::eq).map(|same| (same[0], same.len() as f32)).collect()
}

/// Wu's colours for the opaque pixels, and then those that the palette so far serves worst: translucent ones, and
/// those too close together for Wu's histogram to tell apart.
fn seeds(sample: &[Color], color_counts: &[(Color, f32)], max_colors: usize) -> Vec<Color> {
    let opaque = sample.iter().copied().filter(is_opaque);
    let opaque: Vec<Srgb<f32>> = opaque.map(|color| point(color).color).collect();
    let opaque_share =
        color_counts.iter().filter(|(color, _)| is_opaque(color)).count() * max_colors / color_counts.len().max(1);
    let binner = BinnerF32x3::<HISTOGRAM_BINS, HISTOGRAM_BINS, HISTOGRAM_BINS>::new([(0.0, 256.0); 3]);
    let mut seeds = match (WuF32x3::run_slice(&opaque, binner), PaletteSize::try_from_usize(opaque_share)) {
        (Ok(wu), Some(size)) => {
            wu.palette(size).iter().map(|it| color_at([it.red, it.green, it.blue, 255.0])).collect()
        }
        _ => Vec::new(),
    };

    let mut distances = vec![squared_distance(INVISIBLE, [u8::MAX; 4]); color_counts.len()];
    let mut measured = 0;
    while seeds.len() < max_colors {
        parallel::map(
            distances.chunks_mut(COLORS_PER_TASK).zip(color_counts.chunks(COLORS_PER_TASK)),
            |(distances, colors)| {
                for (distance, &(color, _)) in distances.iter_mut().zip(colors) {
                    *distance =
                        seeds[measured..].iter().map(|&seed| squared_distance(seed, color)).fold(*distance, f32::min);
                }
            },
        );
        measured = seeds.len();
        let errors = color_counts.iter().zip(&distances).map(|(&(color, count), distance)| (color, count * distance));
        match errors.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((color, error)) if error > 0.0 => seeds.push(color),
            _ => break,
        }
    }
    seeds
}

fn refine(sample: &[Color], seeds: Vec<Color>) -> Vec<Color> {
    let sample: Vec<_> = sample.iter().copied().map(point).collect();
    let refined = points(&seeds).and_then(|start| Kmeans::run_slice(&sample, start, KmeansOptions::new()).ok());
    refined.map_or(seeds, |kmeans| kmeans.into_palette().iter().map(|&it| color_at(cast::into_array(it))).collect())
}

/// The colours that are nearest to one entry.
#[derive(Clone, Default)]
struct Cluster {
    pixels: f32,
    opaque_pixels: f32,
    sum: [f64; 4],
    most_common: (Color, f32),
}

impl Cluster {
    fn add(&mut self, color: Color, pixels: f32) {
        self.pixels += pixels;
        self.opaque_pixels += if is_opaque(&color) { pixels } else { 0.0 };
        let point = cast::into_array(point(color));
        self.sum = array::from_fn(|axis| self.sum[axis] + f64::from(point[axis] * pixels));
        if pixels > self.most_common.1 {
            self.most_common = (color, pixels);
        }
    }

    /// The mean, but a flat area keeps its exact colour: a white page does not turn slightly grey.
    fn center(&self) -> Color {
        if self.most_common.1 > self.pixels / 2.0 {
            return self.most_common.0;
        }
        let [red, green, blue, alpha] = color_at(self.sum.map(|sum| sum as f32 / self.pixels));
        [red, green, blue, if self.opaque_pixels > self.pixels / 2.0 { u8::MAX } else { alpha }]
    }
}

/// Moves each colour to the centre of those that are nearest to it.
fn lloyd_step(colors: &[Color], color_counts: &[(Color, f32)], has_invisible: bool) -> Vec<Color> {
    let entries: Vec<_> = colors.iter().copied().chain(has_invisible.then_some(INVISIBLE)).collect();
    let finder = finder(&entries);
    let nearest = parallel::map(color_counts.chunks(COLORS_PER_TASK), |colors| {
        colors.iter().map(|&(color, _)| finder.palette_index(&point(color))).collect::<Vec<_>>()
    });
    let mut clusters = vec![Cluster::default(); entries.len()];
    for (&(color, pixels), index) in color_counts.iter().zip(nearest.concat()) {
        clusters[usize::from(index)].add(color, pixels);
    }
    let moved = |(&color, cluster): (_, &Cluster)| if cluster.pixels > 0.0 { cluster.center() } else { color };
    colors.iter().zip(&clusters).map(moved).collect()
}
