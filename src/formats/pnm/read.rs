//! Netpbm input.

use super::{
    header::{Header, Raster, Text},
    text_encoding,
};
use crate::{
    Bitmap, Limits, Metadata,
    bitmap::convert,
    formats::{
        Findings, Loss,
        input::{Budget, Canvas, Fault, Input, Parsed},
        trailer,
    },
    sys::memory,
};

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    if let Some(text) = text_encoding::to_utf8(file) {
        findings.note("the file was saved with a byte-order mark or as UTF-16");
        return read(&text, limits, findings);
    }
    if let Some(binary) = BinaryHeader::at_start_of(file) {
        let raster = memory::copy_of(&file[binary.len..])?;
        return binary.with_raster(raster, limits, findings);
    }
    let mut text = Text { input: Input(file), comments: Vec::new() };
    let canvas = read_samples(&Header::read(&mut text)?, &mut text, limits, findings)?;
    note_the_rest(text.input.0, findings);
    Ok(canvas.finish()?.with_metadata(metadata(&text.comments)))
}

/// The header of a file that holds its rows as a bitmap does. If what follows is read into a buffer of its own, the
/// pixels need be neither copied nor moved.
pub(crate) struct BinaryHeader {
    /// The bytes that it takes.
    pub len: usize,
    header: Header,
    comments: Vec<u8>,
}

impl BinaryHeader {
    pub fn at_start_of(file: &[u8]) -> Option<Self> {
        let mut text = Text { input: Input(file), comments: Vec::new() };
        if !super::has_magic(file) {
            return None;
        }
        let header = Header::read(&mut text).ok()?;
        matches!((header.raster, header.max_sample), (Raster::PackedBits, _) | (Raster::Bytes, 255 | 65_535))
            .then_some(Self { len: file.len() - text.input.0.len(), header, comments: text.comments })
    }

    /// `data` is the rest of the file.
    pub fn with_raster(self, mut data: Vec<u8>, limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
        let Header { raster, width, height, pixel_type, .. } = self.header;
        let len = Budget::new(limits, &data, 1).check_image(width, height, pixel_type)?;
        note_the_rest(&data[len..], findings);
        data.truncate(len);
        if raster == Raster::PackedBits {
            super::invert(&mut data);
        }
        Ok(Canvas { width, height, pixel_type, data }.finish()?.with_metadata(metadata(&self.comments)))
    }
}

fn metadata(comments: &[u8]) -> Metadata {
    Metadata {
        texts: comments.strip_suffix(b"\n").map(crate::Text::comment).into_iter().collect(),
        ..Metadata::default()
    }
}

fn note_the_rest(rest: &[u8], findings: &mut Findings) {
    if super::has_magic(rest.trim_ascii_start()) {
        findings.add(Loss::FurtherImages);
    } else {
        trailer::report(rest.trim_ascii(), findings);
    }
}

/// The slow way, for text and for samples that must be packed or scaled.
fn read_samples(header: &Header, text: &mut Text, limits: Limits, findings: &mut Findings) -> Parsed<Canvas> {
    let &Header { raster, width, height, max_sample, pixel_type } = header;
    let depth = pixel_type.depth();
    let full = (1 << pixel_type.depth()) - 1;
    if full % max_sample != 0 {
        findings.add(Loss::SampleRange(max_sample));
    }
    let mut canvas = Budget::new(limits, text.input.0, 2).canvas(width, height, pixel_type)?;
    for row in canvas.rows() {
        for index in 0..width as usize * pixel_type.channels() {
            let sample = match raster {
                // "1" is black, which is 0, and "0" is white. Any other character gives a sample that is refused below.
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
