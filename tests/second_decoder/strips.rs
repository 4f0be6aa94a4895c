//! format.md: how a payload becomes the pixels of a strip, from "Container" and "Frames".

use std::ops::Range;

use crate::{
    adaptive::{self, StripCoder},
    dense,
    fields::{Payload, Recipe},
    frames::{Frame, Kind},
    pixels::{Pixel, Type},
    quick,
    reading::{Reader, Result, require},
};

/// Strips from this number on get a new coder for each payload.
const MAX_CODERS: usize = 64;
const MAX_DENSE_CODERS: usize = 4;

/// What each strip number keeps from one frame to the next.
#[derive(Default)]
pub struct Strips(Vec<StripState>);

#[derive(Default)]
struct StripState {
    /// Of the stored type.
    pixels: Vec<Pixel>,
    /// That of the last payload.
    stored: Option<Type>,
    adaptive: Option<StripCoder>,
    dense: Option<dense::StripCoder>,
}

impl Strips {
    /// Reads the payloads of the next frame, and returns all its pixels in the stored type.
    pub fn read_frame(&mut self, file: &mut Reader, frame: &Frame) -> Result<Vec<Pixel>> {
        if frame.kind == Kind::Key {
            self.0.clear();
        }
        self.0.resize_with(frame.fields.strips.len(), StripState::default);
        for (number, (state, strip)) in self.0.iter_mut().zip(&frame.fields.strips).enumerate() {
            let Some(payload) = &strip.payload else { continue };
            let bytes = file.bytes(payload.length)?;
            file.checksum_of(bytes)?;
            let stored = frame.fields.narrowing.stored_type();
            if state.stored.replace(stored) != Some(stored) || payload.is_stored || number >= MAX_CODERS {
                state.adaptive = None;
                state.dense = None;
            }
            state.dense.take_if(|_| number >= MAX_DENSE_CODERS);
            state.apply(bytes, payload, frame)?;
        }
        Ok(self.0.iter().flat_map(|state| &state.pixels).copied().collect())
    }
}

impl StripState {
    fn apply(&mut self, bytes: &[u8], payload: &Payload, frame: &Frame) -> Result<()> {
        let pixels = self.decode(bytes, payload, frame)?;
        if frame.kind == Kind::Delta {
            self.rows(&payload.rows, frame.fields.width).copy_from_slice(&pixels);
        } else {
            self.pixels = pixels;
        }
        Ok(())
    }

    /// The new pixels of the rows that the payload holds.
    fn decode(&mut self, bytes: &[u8], payload: &Payload, Frame { kind, fields, .. }: &Frame) -> Result<Vec<Pixel>> {
        let stored = fields.narrowing.stored_type();
        let width = fields.width;
        let rows = payload.rows.len();
        if payload.is_stored {
            require(bytes.len() == rows * stored.row_bytes(width), "a stored strip has the wrong length")?;
            return Ok(stored.pixels_of_rows(bytes, width));
        }
        match (fields.recipe, kind) {
            (Recipe::Adaptive, Kind::Still) => adaptive::decode_still(bytes, stored, width, rows),
            (Recipe::Adaptive, Kind::Key | Kind::Continued) => {
                let coder = self.adaptive.get_or_insert_with(|| StripCoder::new(stored, width, rows));
                coder.decode_picture(bytes, width, rows)
            }
            (Recipe::Adaptive, Kind::Delta) => {
                let coder = self.adaptive.get_or_insert_with(|| StripCoder::with_pixels(stored, width, &self.pixels));
                coder.decode_delta(bytes, payload.rows.clone())
            }
            (Recipe::Dense, _) => {
                let palette = if fields.narrowing.table.is_none() { &fields.chunks.palette[..] } else { &[] };
                let before = (*kind == Kind::Delta).then_some(&self.pixels[..]);
                let strip = dense::Strip { stored, palette, width, rows: payload.rows.clone(), before };
                self.dense.get_or_insert_with(|| dense::StripCoder::new(*kind != Kind::Still)).decode(bytes, &strip)
            }
            (Recipe::Quick, _) => {
                let before = (*kind == Kind::Delta).then(|| stored.rows_of_pixels(&self.pixels, width));
                let previous = before.as_deref().map(|before| (before, payload.rows.start));
                let rows = quick::decode(bytes, width, rows, stored.channels, stored.depth, previous)?;
                Ok(stored.pixels_of_rows(&rows, width))
            }
            (Recipe::Classic(arrangement, variant), _) => {
                let length = arrangement.stream_length(stored, width, rows);
                let row_length = arrangement.row_length(stored, width);
                let stream = variant.decode(bytes, arrangement.symbol_size(stored), row_length, length)?;
                let pixels = arrangement.pixels(&stream, stored, width, rows);
                Ok(if *kind == Kind::Delta { xor(&pixels, self.rows(&payload.rows, width)) } else { pixels })
            }
        }
    }

    fn rows(&mut self, rows: &Range<usize>, width: usize) -> &mut [Pixel] {
        &mut self.pixels[rows.start * width..rows.end * width]
    }
}

fn xor(changes: &[Pixel], old: &[Pixel]) -> Vec<Pixel> {
    changes.iter().zip(old).map(|(change, old)| std::array::from_fn(|lane| change[lane] ^ old[lane])).collect()
}
