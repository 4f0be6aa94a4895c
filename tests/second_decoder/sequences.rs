//! Generated animations and pages, for the tests.

use rle_studio::{Animation, Bitmap, Delay, Metadata, PixelType, PngChunk, Sequence, Text};

use crate::common::{Random, sample_bitmap};

/// How a frame is made from the one before.
#[derive(Clone, Copy)]
pub enum Edit {
    Nothing,
    /// A rectangle is copied to another place, which adds no colours.
    Copy,
    /// A rectangle gets new colours.
    Paint,
    /// All rows move up, and the top ones come in at the bottom.
    Scroll,
    /// The first byte of every row is inverted.
    Stripe,
    /// A row becomes noise, which is stored.
    Noise,
    /// Back to the frame before the last edit.
    Undo,
}

/// An animation with a frame for each edit after `first`.
pub fn animation(first: Bitmap, edits: &[Edit]) -> Sequence {
    let mut random = Random(first.pixel_count());
    let mut frames = vec![first];
    for &edit in edits {
        frames.push(next_frame(&frames, edit, &mut random));
    }
    animation_of(frames)
}

pub fn animation_of(frames: Vec<Bitmap>) -> Sequence {
    let delays = (0..frames.len() as u32).map(|index| Delay::new(50 * index, 1000 + index).unwrap()).collect();
    let loop_count = frames.len() as u32 % 3;
    Sequence::new(frames, Some(Animation::new(delays, loop_count))).unwrap()
}

pub fn pages(pages: Vec<Bitmap>) -> Sequence {
    Sequence::new(pages, None).unwrap()
}

fn next_frame(frames: &[Bitmap], edit: Edit, random: &mut Random) -> Bitmap {
    let last = &frames[frames.len() - 1];
    let row_bytes = last.row_bytes();
    let mut data = last.data().to_vec();
    match edit {
        Edit::Nothing => {}
        Edit::Copy => paste(&mut data, last, random),
        Edit::Paint => {
            let seed = random.below(1000) as u64;
            paste(&mut data, &sample_bitmap(last.pixel_type(), last.width(), last.height(), seed), random);
        }
        Edit::Scroll => data.rotate_left(3 * row_bytes),
        Edit::Stripe => {
            for row in data.chunks_mut(row_bytes) {
                row[0] = !row[0];
            }
        }
        Edit::Noise => {
            let start = random.below(last.height() as usize) * row_bytes;
            data[start..][..row_bytes].copy_from_slice(&random.bytes(row_bytes));
        }
        Edit::Undo => return frames[frames.len() - 2].clone(),
    }
    let frame = Bitmap::with_palette(last.width(), last.height(), last.pixel_type(), data, last.palette().to_vec());
    frame.unwrap().with_metadata(last.metadata().clone())
}

/// Copies a rectangle, of up to half the width and height, from anywhere in `source` to anywhere in `data`.
fn paste(data: &mut [u8], source: &Bitmap, random: &mut Random) {
    let row_bytes = source.row_bytes();
    let pixel_bytes = source.pixel_type().bytes_per_pixel();
    let [width, height] = [row_bytes / pixel_bytes, source.height() as usize];
    let [columns, rows] = [width, height].map(|side| side.div_ceil(4) + random.below(side / 4));
    let mut corner = || random.below(height - rows + 1) * row_bytes + random.below(width - columns + 1) * pixel_bytes;
    let from = corner();
    let to = corner();
    for start in (0..rows).map(|row| row * row_bytes) {
        let length = columns * pixel_bytes;
        data[to + start..][..length].copy_from_slice(&source.data()[from + start..][..length]);
    }
}

/// Glyphs of 8 x 10 pixels and blank cells, from an alphabet of 11, with a flaw here and there.
pub fn text(pixel_type: PixelType, width: u32, height: u32, seed: u64) -> Bitmap {
    const GLYPH_ROWS: usize = 10;
    let mut random = Random(seed);
    let row_bytes = pixel_type.row_bytes(width);
    let glyph_row_bytes = pixel_type.row_bytes(8);
    let alphabet = sample_bitmap(pixel_type, 8 * 11, GLYPH_ROWS as u32, 0);
    let mut data = vec![0; row_bytes * height as usize];
    for line in data.chunks_mut(row_bytes * (GLYPH_ROWS + 6)) {
        let glyph_count = random.below(row_bytes / glyph_row_bytes + 1);
        for cell in 0..glyph_count {
            let Some(glyph) = random.below(14).checked_sub(3) else { continue };
            for (row, glyphs) in line.chunks_mut(row_bytes).zip(alphabet.rows()) {
                let pixels = &mut row[cell * glyph_row_bytes..][..glyph_row_bytes];
                pixels.copy_from_slice(&glyphs[glyph * glyph_row_bytes..][..glyph_row_bytes]);
                pixels[0] ^= u8::from(random.below(40) == 0);
            }
        }
    }
    Bitmap::with_palette(width, height, pixel_type, data, alphabet.palette().to_vec()).unwrap()
}

/// Adds rows of zeros at the bottom.
pub fn with_height(bitmap: &Bitmap, height: u32) -> Bitmap {
    let mut data = bitmap.data().to_vec();
    data.resize(bitmap.row_bytes() * height as usize, 0);
    Bitmap::new(bitmap.width(), height, bitmap.pixel_type(), data).unwrap()
}

/// RGB pixels that are drawn at random from `color_count` colours. They come in pairs, or they would be stored.
pub fn speckles(width: u32, height: u32, color_count: usize, seed: u64) -> Bitmap {
    let colors = Random(0).bytes(3 * color_count);
    let mut random = Random(seed);
    let data = (0..width * height / 2).flat_map(|_| colors[3 * random.below(color_count)..][..3].repeat(2)).collect();
    Bitmap::new(width, height, PixelType::Rgb8, data).unwrap()
}

/// Metadata with the chunks from `06` to `0b`.
pub fn metadata(title: &str) -> Metadata {
    let mut translated = Text::new("Title", format!("{title} für alle"));
    translated.language = "de".into();
    translated.translated_keyword = "Überschrift".into();

    let mut metadata = Metadata::default();
    metadata.exif = Some(b"II*\0\x08\0\0\0\0\0\0\0\0\0".to_vec());
    metadata.xmp = Some(title.repeat(100).into());
    metadata.iptc = Some(vec![0x1c, 2, 0, 0, 2, 0, 4]);
    metadata.photoshop = Some(b"8BIM\x04\x0a\0\0\0\0\0\x01\x01\0".to_vec());
    metadata.texts = vec![translated, Text::new(Text::COMMENT, b"caf\xe9")];
    metadata.png_chunks = vec![PngChunk { kind: *b"cICP", data: vec![1, 13, 0, 1] }];
    metadata
}
