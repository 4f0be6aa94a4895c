//! How busy a frame is, and how much of that is new, measured by its edges.

use crate::Bitmap;

/// The first this many changes of a frame are taken to be scattered, so that the pixels around them are coded too.
const SCATTERED_CHANGES: u64 = 1 << 14;
/// The work that those neighbours add to each such change.
const SCATTERED_WORK: u64 = 7;
/// Copying this many pixels takes as long as coding one that is unlike its neighbours.
const COPIED_PIXELS_PER_WORK: u64 = 128;

/// Counts of the pixels that differ from the one to their left.
#[derive(Default)]
pub(super) struct Edges {
    of_pixels: u64,
    /// In the XOR with the frame before.
    of_changes: u64,
    /// Among the pixels that changed.
    changed: u64,
}

impl Edges {
    /// With no `previous` frame of the same format, every pixel counts as changed.
    pub fn count(frame: &Bitmap, previous: Option<&Bitmap>) -> Self {
        // Bytes stand in for pixels, so that one vector loop serves every pixel type.
        let size = frame.pixel_type().bytes_per_pixel();
        let mut bytes = Self::default();
        for (row, y) in frame.rows().zip(0..) {
            let pairs = || row.iter().zip(&row[size..]);
            let edges = u64::from(pairs().map(|(left, byte)| u32::from(left != byte)).sum::<u32>());
            bytes.of_pixels += edges;
            match previous.map(|previous| previous.row(y)) {
                None => {
                    bytes.of_changes += edges;
                    bytes.changed += edges;
                }
                Some(before) if before == row => {}
                Some(before) => {
                    let both = || pairs().zip(before.iter().zip(&before[size..]));
                    let of_changes =
                        both().map(|((left, byte), (old_left, old))| u32::from(left ^ old_left != byte ^ old));
                    let changed = both().map(|((left, byte), (_, old))| u32::from((left != byte) & (byte != old)));
                    bytes.of_changes += u64::from(of_changes.sum::<u32>());
                    bytes.changed += u64::from(changed.sum::<u32>());
                }
            }
        }
        let pixels = |bytes: u64| bytes * 8 / frame.pixel_type().bits_per_pixel() as u64;
        Self {
            of_pixels: pixels(bytes.of_pixels),
            of_changes: pixels(bytes.of_changes),
            changed: pixels(bytes.changed),
        }
    }

    /// Whether the frame's changes are simpler than the frame itself.
    pub fn resembles_previous(&self) -> bool {
        self.of_changes < self.of_pixels
    }

    /// About how long the frame takes to decode, counted in pixels that are unlike their neighbours.
    pub fn decoding_work(&self, frame: &Bitmap) -> u64 {
        self.changed
            + SCATTERED_WORK * self.changed.min(SCATTERED_CHANGES)
            + frame.pixel_count() / COPIED_PIXELS_PER_WORK
    }
}
