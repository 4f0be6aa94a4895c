//! Netpbm input.

use std::{borrow::Cow, ops::Range};

use super::header::{Header, Raster, Text};
use crate::{
    Bitmap, Error, Limits,
    formats::{
        Loss, Losses, convert,
        input::{Budget, Canvas, Fault, Input, Parsed},
        loss,
    },
};

pub fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    read_from(Cow::Borrowed(file), limits, losses)
}

pub fn read_owned(file: Vec<u8>, limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    read_from(Cow::Owned(file), limits, losses)
}

fn read_from(file: Cow<[u8]>, limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let mut text = Text { input: Input(&file), has_comments: false };
    let header = Header::read(&mut text)?;
    let Header { raster, width, height, max_sample, pixel_type } = header;
    let is_as_stored = raster == Raster::PackedBits || (raster == Raster::Bytes && matches!(max_sample, 255 | 65_535));
    if !is_as_stored {
        let canvas = read_samples(&header, &mut text, limits, losses)?;
        note_the_rest(&text, losses);
        return canvas.finish();
    }

    let len = Budget::new(limits, text.input.0, 1).check_image(width, height, pixel_type)?;
    let start = file.len() - text.input.0.len();
    text.input.take(len)?;
    note_the_rest(&text, losses);
    let mut data = keep_only(file, start..start + len)?;
    if raster == Raster::PackedBits {
        super::invert(&mut data);
    }
    Canvas { width, height, pixel_type, data }.finish()
}

fn note_the_rest(text: &Text, losses: &mut Losses) {
    if text.has_comments {
        losses.add_metadata(loss::TEXT);
    }
    if super::matches(text.input.0.trim_ascii_start()) {
        losses.add(Loss::FurtherImages);
    }
}

fn keep_only(file: Cow<[u8]>, range: Range<usize>) -> Parsed<Vec<u8>> {
    match file {
        Cow::Owned(mut file) => {
            file.truncate(range.end);
            file.drain(..range.start);
            Ok(file)
        }
        Cow::Borrowed(file) => {
            let mut data = Vec::new();
            data.try_reserve_exact(range.len()).map_err(|_| Error::OutOfMemory(range.len() as u64))?;
            data.extend_from_slice(&file[range]);
            Ok(data)
        }
    }
}

/// The slow way, for text and for samples that must be packed or scaled.
fn read_samples(header: &Header, text: &mut Text, limits: Limits, losses: &mut Losses) -> Parsed<Canvas> {
    let &Header { raster, width, height, max_sample, pixel_type } = header;
    let (depth, full) = (pixel_type.depth(), (1 << pixel_type.depth()) - 1);
    if full % max_sample != 0 {
        losses.add(Loss::SampleRange(max_sample));
    }
    let mut canvas = Budget::new(limits, text.input.0, 2).canvas(width, height, pixel_type)?;
    for row in canvas.rows() {
        for index in 0..width as usize * pixel_type.channels() {
            let sample = match raster {
                Raster::TextBits => u32::from(text.character()? ^ b'1'),
                Raster::TextNumbers => text.number()?,
                _ if depth == 16 => text.input.u16_be()?.into(),
                _ => text.input.u8()?.into(),
            };
            if sample > max_sample {
                return Err(Fault::damaged(format!("a sample is not within 0 to {max_sample}")));
            }
            match (convert::rescale(sample, max_sample, full), depth) {
                (sample, 16) => row[2 * index..][..2].copy_from_slice(&(sample as u16).to_be_bytes()),
                (sample, _) => convert::set_sample(row, depth, index, sample as u8),
            }
        }
    }
    Ok(canvas)
}
