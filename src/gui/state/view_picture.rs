//! A view of the right side as a picture to save.

use std::sync::Arc;

use rle_studio::{Bitmap, Error, PixelType, Progress, Result};

use super::{Document, View};

/// A smaller picture is enlarged by a whole factor to about this size, so that it stays sharp on a slide.
const MIN_SIDE: u32 = 1024;
/// A sheet of planes has this number of them in a row, which is one channel of 8 bits.
const PLANES_ACROSS: usize = 8;
/// Between the planes of a sheet, in pixels of the saved picture.
const GAP: u32 = 8;
/// Black and white for the bits, and a colour for the gaps that is neither.
const PLANE_COLORS: [[u8; 4]; 3] = [[0, 0, 0, 255], [255; 4], [0x56, 0xb4, 0xe9, 255]];
const GAP_INDEX: u8 = 2;

#[derive(Clone)]
pub struct ViewPicture {
    pub view: View,
    /// The view's picture, or the bit-planes. All have one size, and one sample for a pixel.
    tiles: Vec<Arc<Bitmap>>,
}

impl ViewPicture {
    /// `None` until the view is drawn, and for the decoded picture, which is saved as an image.
    pub fn of(document: &Document) -> Option<Self> {
        let analysis = &document.analysis;
        let tiles = match (analysis.view, analysis.plane) {
            (View::Decoded, _) => return None,
            (View::Planes, Some(index)) => vec![analysis.planes.done()?.get(index)?.bitmap.clone()],
            (View::Planes, None) => analysis.planes.done()?.iter().map(|plane| plane.bitmap.clone()).collect(),
            _ => vec![analysis.layer.done()?.clone()],
        };
        Some(Self { view: analysis.view, tiles })
    }

    pub(super) fn draw(&self, progress: &Progress) -> Result<Bitmap> {
        let first = &self.tiles[0];
        let (pixel_type, palette) = match self.view {
            View::Planes => (PixelType::Indexed2, PLANE_COLORS.to_vec()),
            _ => (first.pixel_type(), first.palette().to_vec()),
        };
        let across = self.tiles.len().min(PLANES_ACROSS);
        let down = self.tiles.len().div_ceil(across) as u32;
        let scale = (MIN_SIDE / (across as u32 * first.width()).max(down * first.height())).max(1);
        let width = across as u32 * (first.width() * scale + GAP) - GAP;
        let height = down * (first.height() * scale + GAP) - GAP;

        let gap_row = pack(&vec![GAP_INDEX; width as usize], pixel_type.depth());
        let mut data = Vec::new();
        for (number, tiles) in self.tiles.chunks(across).enumerate() {
            if number > 0 {
                data.extend(gap_row.repeat(GAP as usize));
            }
            for y in 0..first.height() {
                if progress.is_cancelled() {
                    return Err(Error::Cancelled);
                }
                data.extend(pack(&row_across(tiles, y, scale, width), pixel_type.depth()).repeat(scale as usize));
            }
        }
        Bitmap::with_palette(width, height, pixel_type, data, palette)
    }
}

/// The palette indices of one row of some tiles that stand side by side.
fn row_across(tiles: &[Arc<Bitmap>], y: u32, scale: u32, width: u32) -> Vec<u8> {
    let mut indices = Vec::with_capacity((width + GAP) as usize);
    for tile in tiles {
        for x in 0..tile.width() {
            indices.extend(std::iter::repeat_n(tile.samples(x, y)[0] as u8, scale as usize));
        }
        indices.extend([GAP_INDEX; GAP as usize]);
    }
    // This drops the gap after the last tile, or fills the places of missing ones.
    indices.resize(width as usize, GAP_INDEX);
    indices
}

/// Packs indices of `depth` bits into bytes, the leftmost in the top bits.
fn pack(indices: &[u8], depth: usize) -> Vec<u8> {
    let mut row = vec![0; (indices.len() * depth).div_ceil(8)];
    for (x, index) in indices.iter().enumerate() {
        row[x * depth / 8] |= index << (8 - depth - x * depth % 8);
    }
    row
}
