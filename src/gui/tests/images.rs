//! Test images, and their files.

use std::{ops::Range, path::Path};

use rle_studio::{
    Animation, Bitmap, Choice, Delay, Encoder, Filter, FrameSource, Layout, Limits, PixelType, Progress, Recipe,
    Sequence,
    files::{self, Opened},
    formats::{self, ImageFormat},
    variant::Variant,
};

pub const RED: [u8; 3] = [200, 30, 40];

/// 64 x 32. Each row is 40 red pixels and then 24 of noise.
pub fn flag() -> Bitmap {
    red_with_noise(40..64)
}

/// 64 x 32, with noise in these columns.
pub fn red_with_noise(columns: Range<usize>) -> Bitmap {
    let mut noise = noise();
    let data = (0..64 * 32 * 3).map(|at| if columns.contains(&(at / 3 % 64)) { noise() } else { RED[at % 3] });
    Bitmap::new(64, 32, PixelType::Rgb8, data.collect()).unwrap()
}

/// 64 x 32, in four grey bars.
pub fn bars() -> Bitmap {
    Bitmap::new(64, 32, PixelType::Gray8, (0..64 * 32).map(|at| (at % 64 / 16 * 70) as u8).collect()).unwrap()
}

/// 8 x 4 in four greys, as 24-bit colour. It is so small that most variants would enlarge it.
pub fn four_greys() -> Bitmap {
    let levels = ["00001111", "00011111", "22223333", "22222333"].concat();
    let data = levels.bytes().flat_map(|digit| [(digit - b'0') * 85; 3]);
    Bitmap::new(8, 4, PixelType::Rgb8, data.collect()).unwrap()
}

/// 1024 x 1024 and grey 200, but for a ramp in the first row. That keeps it at 8 bits, at which a classic variant
/// cuts it in two strips.
pub fn two_strips() -> Bitmap {
    let data = (0..1024 * 1024).map(|at| if at < 256 { at as u8 } else { 200 }).collect();
    Bitmap::new(1024, 1024, PixelType::Gray8, data).unwrap()
}

/// The durations of [`slide`]'s frames.
pub const MILLIS: [u32; 4] = [100, 300, 50, 200];

/// Four frames of 64 x 32 that play for ever. In frame `n`, the square from [16 n, 8] to [16 n + 15, 23] is white,
/// and the rest is red.
pub fn slide() -> Sequence {
    let frame = |index: usize| {
        let color = |at: usize| if at % 64 / 16 == index && (8..24).contains(&(at / 64)) { [255; 3] } else { RED };
        Bitmap::new(64, 32, PixelType::Rgb8, (0..64 * 32).flat_map(color).collect()).unwrap()
    };
    Sequence::new((0..4).map(frame).collect(), Some(Animation::new(MILLIS.map(Delay::from_millis).into(), 0))).unwrap()
}

/// Three pages, which differ in size and pixel type.
pub fn pages() -> Sequence {
    Sequence::new(vec![flag(), grain(8, 8, PixelType::Gray1), bars()], None).unwrap()
}

pub fn file_of(frames: &dyn FrameSource, format: ImageFormat) -> Vec<u8> {
    formats::write_frames(frames, format).unwrap().bytes
}

pub fn open_frames(path: &Path) -> Sequence {
    Sequence::read(files::open_whole(path, Limits::default(), &Progress::new()).unwrap().source()).unwrap()
}

/// A grey JPEG of 64 x 64 with five bits for each block. Every block is the same ripple, so its pixels have no runs.
pub fn jpeg() -> Vec<u8> {
    let segment = |marker: u8, data: &[u8]| [&[0xff, marker, 0, data.len() as u8 + 2], data].concat();
    // The DC code 0 is no change. The AC code 0 is three zeros and a coefficient of one bit, and 10 ends the block.
    let dc_table = [&[0x00, 1][..], &[0; 15], &[0x00]].concat();
    let ac_table = [&[0x10, 1, 1][..], &[0; 14], &[0x31, 0x00]].concat();
    [
        vec![0xff, 0xd8],
        segment(0xdb, &[&[0][..], &[200; 64]].concat()),
        segment(0xc0, &[8, 0, 64, 0, 64, 1, 1, 0x11, 0]),
        segment(0xc4, &[dc_table, ac_table].concat()),
        segment(0xda, &[1, 1, 0, 0, 63, 0]),
        [0b0011_0001, 0b1000_1100, 0b0110_0011, 0b0001_1000, 0b1100_0110].repeat(8),
        vec![0xff, 0xd9],
    ]
    .concat()
}

pub fn grain(width: u32, height: u32, pixel_type: PixelType) -> Bitmap {
    let data = std::iter::repeat_with(noise()).take(pixel_type.row_bytes(width) * height as usize);
    Bitmap::new(width, height, pixel_type, data.collect()).unwrap()
}

fn noise() -> impl FnMut() -> u8 {
    let mut state = 1_u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 56) as u8
    }
}

pub fn png(bitmap: &Bitmap) -> Vec<u8> {
    formats::write(bitmap, ImageFormat::Png).unwrap().bytes
}

pub fn rle(bitmap: &Bitmap, choice: impl Into<Choice>) -> Vec<u8> {
    Encoder::new(bitmap).encode(choice).unwrap().bytes
}

/// In scanlines, with no filter.
pub fn plain(variant: Variant) -> Recipe {
    Recipe::classic(variant, Layout::Scanlines, Filter::None).unwrap()
}

pub fn open(path: &Path) -> Opened {
    files::open(path, Limits::default(), &Progress::new()).unwrap()
}

/// For formats that change the pixel type.
pub fn colors(bitmap: &Bitmap) -> Vec<Vec<[u8; 4]>> {
    (0..bitmap.height()).map(|y| bitmap.row_rgba8(y)).collect()
}

/// `1,200 bytes`.
pub fn exact_size(bytes: &[u8]) -> String {
    crate::wording::bytes(bytes.len() as u64)
}

/// As the window formats it.
pub fn size(bytes: &[u8]) -> String {
    files::human_bytes(bytes.len() as u64)
}
