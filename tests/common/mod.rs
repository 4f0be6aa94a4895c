//! What the test crates share.

#![allow(dead_code, reason = "each test crate uses a part of it")]

use std::{
    env,
    path::{Path, PathBuf},
};

use rle_studio::{Animation, Bitmap, Delay, Error, PixelType, Sequence};

/// The folder of reference images that `RLE_SHARED` names.
pub fn shared() -> PathBuf {
    env::var_os("RLE_SHARED").expect("RLE_SHARED should name the folder with corpus/ and conformance/").into()
}

/// The files in a folder and its subfolders that have this extension, sorted. There is at least one.
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    let found: Vec<_> = paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect();
    assert!(!found.is_empty(), "no .{extension} files under {}", folder.display());
    found
}

/// Checks that a call was refused for a wrong argument, with a message that has this `cause`.
#[track_caller]
pub fn assert_invalid<T>(result: rle_studio::Result<T>, cause: &str) {
    match result {
        Err(Error::InvalidArgument(message)) => assert!(message.contains(cause), "{cause:?} is not in {message:?}"),
        Err(other) => panic!("{other:?} is another kind of error"),
        Ok(_) => panic!("it was accepted, although {cause}"),
    }
}

/// Numbers that look random, and are the same for the same seed.
pub struct Random(pub u64);

impl Random {
    /// A number from 0 to `bound - 1`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    pub fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.below(256) as u8).collect()
    }
}

/// A bitmap of runs, noise and copies of the row above. An indexed one has a full, opaque palette.
pub fn sample_bitmap(pixel_type: PixelType, width: u32, height: u32, seed: u64) -> Bitmap {
    let mut random = Random(seed);
    let size = pixel_type.bytes_per_pixel();
    let row_bytes = pixel_type.row_bytes(width);
    let len = row_bytes * height as usize;
    let mut data = Vec::new();
    while data.len() < len {
        let count = 1 + random.below(12);
        match random.below(4) {
            0 => data.extend(random.bytes(count * size)),
            1 if data.len() >= row_bytes => {
                for _ in 0..2 * count * size {
                    data.push(data[data.len() - row_bytes]);
                }
            }
            _ => data.extend(random.bytes(size).repeat(count * count / 3 + 1)),
        }
    }
    data.truncate(len);
    let colors = if pixel_type.is_indexed() { 1 << pixel_type.depth() } else { 0 };
    let palette = (0..colors).map(|index| [index as u8, random.below(256) as u8, random.below(256) as u8, 255]);
    Bitmap::with_palette(width, height, pixel_type, data, palette.collect()).unwrap()
}

/// An animation that plays three times. From frame to frame it changes a patch, scrolls, stands still, or turns to
/// noise.
pub fn sample_animation(pixel_type: PixelType, width: u32, height: u32, frame_count: u32) -> Sequence {
    let first = sample_bitmap(pixel_type, width, height, 1);
    let mut random = Random(2);
    let mut data = first.data().to_vec();
    let mut frames = vec![first.clone()];
    for index in 1..frame_count {
        let start = random.below(data.len());
        match index % 7 {
            2 => data.rotate_left(first.row_bytes()),
            3 => {}
            6 => data = random.bytes(data.len()),
            _ => {
                let end = data.len().min(start + first.row_bytes() * 3 / 2);
                data[start..end].fill(index as u8);
            }
        }
        frames.push(Bitmap::with_palette(width, height, pixel_type, data.clone(), first.palette().to_vec()).unwrap());
    }
    let delays = (1..=frame_count).map(|index| Delay::new(index, 100).unwrap()).collect();
    Sequence::new(frames, Some(Animation::new(delays, 3))).unwrap()
}
