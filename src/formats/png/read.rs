//! PNG input.

use super::{
    SIGNATURE,
    chunks::{self, Chunk},
    metadata,
    pixels::Header,
};
use crate::{
    Bitmap, Limits, PixelType,
    bitmap::convert,
    formats::{
        Findings, Loss, exif,
        input::{Canvas, Fault, Input, Parsed},
    },
};

/// The chunks of a file, and what its header says.
pub(super) struct Png<'a> {
    pub chunks: Vec<Chunk<'a>>,
    pub header: Header,
    pub has_end_marker: bool,
}

impl<'a> Png<'a> {
    pub fn read(file: &'a [u8], findings: &mut Findings) -> Parsed<Self> {
        let (chunks, has_end_marker) = chunks::read(file, findings)?;
        let header =
            Header::read(find(&chunks, b"IHDR").ok_or(Fault::Truncated)?.data, find(&chunks, b"CgBI").is_some())?;
        Ok(Self { chunks, header, has_end_marker })
    }

    /// A picture of that size, with the file's palette or colour key, from the pieces of its stream.
    pub fn decode(
        &self,
        [width, height]: [u32; 2],
        pieces: &[&[u8]],
        limits: Limits,
        findings: &mut Findings,
    ) -> Parsed<Bitmap> {
        let header = Header { width, height, ..self.header };
        finish(header.decode(pieces, limits, findings)?, header, &self.chunks, findings)
    }

    pub fn has(&self, kind: &[u8; 4]) -> bool {
        find(&self.chunks, kind).is_some()
    }
}

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let png = Png::read(file, findings)?;
    let pieces: Vec<_> = png.chunks.iter().filter(|chunk| &chunk.kind == b"IDAT").map(|chunk| chunk.data).collect();
    let bitmap = png.decode([png.header.width, png.header.height], &pieces, limits, findings)?;
    if png.has(b"fdAT") {
        findings.add(Loss::FurtherImages);
    }
    Ok(exif::apply(bitmap, metadata::read(&png.chunks, png.header.pixel_type, findings))?)
}

/// The width, the height and the bits in a pixel, from the header alone.
pub fn size_and_bits(file: &[u8]) -> Parsed<([u32; 2], usize)> {
    let header = Header::read(Input::at(file, SIGNATURE.len() as u64 + 8)?.0, false)?;
    Ok(([header.width, header.height], header.pixel_type.bits_per_pixel()))
}

fn find<'a>(chunks: &[Chunk<'a>], kind: &[u8; 4]) -> Option<Chunk<'a>> {
    chunks.iter().copied().find(|chunk| &chunk.kind == kind)
}

/// Adds the palette or the colour key.
fn finish(mut canvas: Canvas, header: Header, chunks: &[Chunk], findings: &mut Findings) -> Parsed<Bitmap> {
    let pixel_type = canvas.pixel_type;
    let transparency = if pixel_type.has_alpha() { None } else { find(chunks, b"tRNS") };
    let key_len = if pixel_type.is_indexed() { 0 } else { 2 * pixel_type.channels() };
    let usable = transparency.filter(|chunk| chunk.is_intact && chunk.data.len() >= key_len).map(|chunk| chunk.data);
    if transparency.is_some() && usable.is_none() {
        findings.add(Loss::DamagedTransparency);
    }
    if pixel_type.is_indexed() {
        let colors = find(chunks, b"PLTE").ok_or_else(|| Fault::damaged("its palette is missing"))?;
        let mut palette = convert::opaque_palette(colors.data);
        palette.truncate(1 << pixel_type.depth());
        for (color, &alpha) in palette.iter_mut().zip(usable.unwrap_or_default()) {
            color[3] = alpha;
        }
        return canvas.finish_with(palette, findings);
    }
    if header.is_apple {
        undo_apple_optimization(&mut canvas);
        findings.note("Apple's variant of PNG was converted to RGB order and straight alpha");
    }
    let Some(key) = usable else { return canvas.finish() };
    let sample = |channel: usize| {
        u16::from_be_bytes(key.as_chunks().0[channel % pixel_type.channels()]) & u16::MAX >> (16 - pixel_type.depth())
    };
    Ok(canvas.finish()?.with_color_key([0, 1, 2].map(sample))?)
}

/// Apple stores blue first, and multiplies by alpha. Rounding to nearest makes the division reversible.
fn undo_apple_optimization(canvas: &mut Canvas) {
    if matches!(canvas.pixel_type, PixelType::Rgb8 | PixelType::Rgba8) {
        convert::swap_red_and_blue(&mut canvas.data, canvas.pixel_type.channels());
    }
    if canvas.pixel_type == PixelType::Rgba8 {
        for [color @ .., alpha] in canvas.data.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] != 0) {
            *color = color.map(|sample| convert::rescale(sample.into(), (*alpha).into(), 255).min(255) as u8);
        }
    }
}
