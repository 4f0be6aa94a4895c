//! The smallest image that turns what the screen shows into the next frame.

use weezl::{BitOrder, encode::Encoder};

use super::blocks::HAS_PALETTE;
use crate::{bitmap::colors::ColorSet, formats::compositor::Rect};

/// Opaque red, green and blue, or the one transparent colour.
pub(super) type Color = [u8; 4];

pub(super) const MAX_COLORS: usize = 256;

pub(super) fn is_transparent(color: &Color) -> bool {
    color[3] == 0
}

/// How pixels that stay as they are get written. Which suits LZW best depends on the picture.
#[derive(Clone, Copy)]
enum Unchanged {
    Opaque,
    Transparent,
    /// Transparent from where their colour stops repeating the pixel before.
    ContinuingRuns,
    /// Transparent where at least this many lie in a row, and are not all one colour.
    LongStretches(usize),
}

const STRATEGIES: [Unchanged; 5] = [
    Unchanged::Opaque,
    Unchanged::Transparent,
    Unchanged::ContinuingRuns,
    Unchanged::LongStretches(2),
    Unchanged::LongStretches(8),
];

/// An image block, and the index that its control block must name.
pub(super) struct Patch {
    pub bytes: Vec<u8>,
    pub transparent: Option<u8>,
}

pub(super) struct PatchCoder {
    pub width: usize,
    pub global_palette: Vec<Color>,
    pub transparent: Color,
    /// Whether any frame has a transparent pixel. Some readers then want every image to name an index for them.
    pub shows_transparency: bool,
}

impl PatchCoder {
    /// Returns `None` if the changes have too many colours.
    pub fn encode(&self, screen: &[Color], frame: &[Color], rect: Rect) -> Option<Patch> {
        let crop = |all: &[Color]| {
            rect.rows().map(|y| &all[y as usize * self.width..][rect.columns()]).collect::<Vec<_>>().concat()
        };
        let (before, after) = (crop(screen), crop(frame));
        let mut tried: Vec<Vec<Color>> = Vec::new();
        for pixels in STRATEGIES.map(|strategy| self.choose_pixels(&before, &after, strategy)) {
            if !tried.contains(&pixels) {
                tried.push(pixels);
            }
        }
        let patches = crate::sys::parallel::map(&tried, |pixels| self.encode_pixels(pixels, rect));
        patches.into_iter().flatten().min_by_key(|patch| patch.bytes.len())
    }

    fn choose_pixels(&self, before: &[Color], after: &[Color], strategy: Unchanged) -> Vec<Color> {
        let mut pixels = after.to_vec();
        let mut start = 0;
        while start < pixels.len() {
            let len = (start..pixels.len()).take_while(|&at| before[at] == after[at]).count();
            let stretch = &after[start..start + len];
            let kept = match strategy {
                Unchanged::Opaque => len,
                Unchanged::Transparent => 0,
                Unchanged::ContinuingRuns => {
                    stretch.iter().take_while(|&it| start > 0 && *it == after[start - 1]).count()
                }
                Unchanged::LongStretches(min_len) if len < min_len || stretch.iter().all(|it| *it == stretch[0]) => len,
                Unchanged::LongStretches(_) => 0,
            };
            pixels[start + kept..start + len].fill(self.transparent);
            start += len + 1;
        }
        pixels
    }

    /// With the global palette or one of its own, whichever is smaller.
    fn encode_pixels(&self, pixels: &[Color], rect: Rect) -> Option<Patch> {
        let mut colors = Vec::new();
        let mut set = ColorSet::new();
        let mut indices = Vec::with_capacity(pixels.len());
        for run in pixels.chunk_by(PartialEq::eq) {
            let index = set.index_of(&run[0]);
            if index == colors.len() {
                colors.push(run[0]);
            }
            indices.resize(indices.len() + run.len(), u8::try_from(index).ok()?);
        }
        if self.shows_transparency && colors.len() < MAX_COLORS && !colors.contains(&self.transparent) {
            colors.push(self.transparent);
        }
        let transparent = colors.iter().position(is_transparent);
        let local = Patch { bytes: image_block(rect, &colors, &indices), transparent: transparent.map(|it| it as u8) };
        let Some(global) = self.global_indices(&colors) else { return Some(local) };
        for index in &mut indices {
            *index = global[usize::from(*index)];
        }
        let bytes = image_block(rect, &[], &indices);
        Some(if bytes.len() <= local.bytes.len() {
            Patch { bytes, transparent: transparent.map(|it| global[it]) }
        } else {
            local
        })
    }

    /// Where the global palette has each colour. Any entry that is not needed will do for the transparent one.
    fn global_indices(&self, colors: &[Color]) -> Option<Vec<u8>> {
        let find = |color: &Color| {
            let spare =
                || self.global_palette.iter().position(|entry| is_transparent(color) && !colors.contains(entry));
            Some(self.global_palette.iter().position(|entry| entry == color).or_else(spare)? as u8)
        };
        colors.iter().map(find).collect()
    }
}

/// From the rectangle on. With no `palette` of its own, the image uses the global one.
pub(super) fn image_block(rect: Rect, palette: &[Color], indices: &[u8]) -> Vec<u8> {
    let mut out: Vec<_> =
        [rect.left, rect.top, rect.width, rect.height].into_iter().flat_map(|it| (it as u16).to_le_bytes()).collect();
    out.push(palette_flags(palette));
    write_palette(palette, &mut out);
    let min_code_size = index_bits(usize::from(indices.iter().copied().max().unwrap_or(0)) + 1).max(2);
    out.push(min_code_size);
    let stream = Encoder::new(BitOrder::Lsb, min_code_size).encode(indices).expect("the code size fits the indices");
    write_sub_blocks(&stream, &mut out);
    out
}

pub(super) fn palette_flags(palette: &[Color]) -> u8 {
    if palette.is_empty() { 0 } else { HAS_PALETTE | (index_bits(palette.len()) - 1) }
}

pub(super) fn write_palette(palette: &[Color], out: &mut Vec<u8>) {
    let end = out.len() + if palette.is_empty() { 0 } else { 3 << index_bits(palette.len()) };
    out.extend(palette.iter().flat_map(|color| &color[..3]));
    out.resize(end, 0);
}

pub(super) fn write_sub_blocks(data: &[u8], out: &mut Vec<u8>) {
    for block in data.chunks(255) {
        out.push(block.len() as u8);
        out.extend_from_slice(block);
    }
    out.push(0);
}

fn index_bits(colors: usize) -> u8 {
    colors.next_power_of_two().ilog2().max(1) as u8
}
