//! TGA input.

use super::{ATTRIBUTE_BITS, FROM_RIGHT, FROM_TOP, GRAY, MAPPED, RLE, SCHEME, TRUE_COLOR};
use crate::{
    Bitmap, Limits, Metadata, PixelType,
    bitmap::convert,
    formats::{
        Findings, Loss, direct,
        input::{Budget, Canvas, Fault, Input, OPAQUE_BLACK, Parsed},
        loss, orientation, packets,
        resolution::{self, Unit},
    },
};

const SIGNATURE: &[u8] = b"TRUEVISION-XFILE.\0";
/// Some writers state one byte less.
const EXTENSION_LEN: usize = 495;

/// The descriptor's top bits, for an order of rows that version 2 of the format dropped.
const INTERLEAVING: u8 = 0xc0;

// Attribute types. Below these the attribute bits mean nothing, and between them they are straight alpha.
const RETAINED_DATA: u8 = 2;
const PREMULTIPLIED_ALPHA: u8 = 4;

struct Header {
    id_len: u8,
    kind: u8,
    is_rle: bool,
    map_start: usize,
    map_len: usize,
    map_bits: u8,
    width: u32,
    height: u32,
    bits: u8,
    descriptor: u8,
}

impl Header {
    /// With no magic number to go by, every field has to make sense.
    fn read(input: &mut Input) -> Option<Self> {
        let bytes: [u8; 18] = input.array().ok()?;
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        let [id_len, has_map, kind, _, _, _, _, map_bits, .., bits, descriptor] = bytes;
        let header = Self {
            id_len,
            kind: kind & !RLE,
            is_rle: kind & RLE != 0,
            map_start: word(3).into(),
            map_len: if has_map == 1 { word(5).into() } else { 0 },
            map_bits,
            width: word(12).into(),
            height: word(14).into(),
            bits,
            descriptor,
        };
        let map_fits = has_map == 0 || (has_map == 1 && matches!(map_bits, 15 | 16 | 24 | 32));
        let pixels_fit = match header.kind {
            MAPPED => header.map_len != 0 && matches!(bits, 8 | 16),
            TRUE_COLOR => matches!(bits, 15 | 16 | 24 | 32),
            GRAY => matches!(bits, 1 | 8 | 16),
            _ => false,
        };
        let rest_fits = header.width != 0
            && header.height != 0
            && descriptor & INTERLEAVING == 0
            && descriptor & ATTRIBUTE_BITS <= 8;
        (map_fits && pixels_fit && rest_fits).then_some(header)
    }
}

pub fn matches(file: &[u8]) -> bool {
    Header::read(&mut Input(file)).is_some()
}

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input(file);
    let header = Header::read(&mut input).ok_or(Fault::Truncated)?;
    if input.take(header.id_len)?.iter().any(|&byte| byte != 0) {
        findings.add_metadata(loss::TEXT);
    }
    let map = input.take(header.map_len * usize::from(header.map_bits.div_ceil(8)))?;
    let (mut stored, rest) = read_stored(&header, input.0, limits)?;
    let extension = match input.0.strip_suffix(SIGNATURE).and_then(<[u8]>::last_chunk::<8>) {
        // Pixels that end with the file only look like a footer.
        _ if rest.is_empty() => Extension::default(),
        // The signature must not stand in for missing pixels. In some files the last one overlaps the offsets before
        // it.
        Some(_) if rest.len() < SIGNATURE.len() => return Err(Fault::Truncated),
        Some(offsets) => Extension::read(file, offsets, findings)?,
        None => Extension::default(),
    };
    if header.descriptor & FROM_TOP == 0 {
        stored.flip();
    }

    let alpha = Alpha { has_bits: header.descriptor & ATTRIBUTE_BITS != 0, attribute_type: extension.attribute_type };
    let mut bitmap = match (header.kind, stored.pixel_type) {
        (MAPPED, _) => mapped(stored, &header, map, alpha, limits, findings)?,
        (TRUE_COLOR, PixelType::GrayAlpha8) => {
            let has_alpha = alpha.is_declared() && header.bits == 16;
            expand(&stored, convert::direct_type(true, has_alpha, false), limits, |pixel| color(pixel, has_alpha))?
        }
        _ => direct(stored, alpha, limits, findings)?,
    };
    if alpha.attribute_type == Some(PREMULTIPLIED_ALPHA) && bitmap.pixel_type().has_alpha() {
        bitmap = direct::unpremultiply(&bitmap, findings)?;
    }
    let orientation = if header.descriptor & FROM_RIGHT == 0 { orientation::UPRIGHT } else { orientation::MIRRORED };
    Ok(orientation::upright(bitmap.with_metadata(extension.metadata), orientation)?)
}

/// The pixels as the file has them, under a pixel type of the right size, and what follows them.
fn read_stored<'a>(header: &Header, data: &'a [u8], limits: Limits) -> Parsed<(Canvas, &'a [u8])> {
    // The format does not say what a packet of such pixels holds, and Pillow cannot read its own.
    if header.bits == 1 && header.is_rle {
        return Err(Fault::unsupported("run-length TGA of 1 bit a pixel"));
    }
    let size = usize::from(header.bits.div_ceil(8));
    let pixel_type =
        if header.bits == 1 { PixelType::Gray1 } else { convert::direct_type(size > 2, size % 2 == 0, false) };
    let expansion = if header.is_rle { packets::EXPANSION } else { 1 };
    let mut canvas = Budget::new(limits, data, expansion).canvas(header.width, header.height, pixel_type)?;
    let mut len = canvas.data.len();
    if header.is_rle {
        len = packets::expand(SCHEME, data, size, &mut canvas.data)?;
    } else {
        canvas.data.copy_from_slice(Input(data).take(len)?);
    }
    Ok((canvas, &data[len..]))
}

/// What a file says of its attribute bits.
#[derive(Clone, Copy)]
struct Alpha {
    has_bits: bool,
    attribute_type: Option<u8>,
}

impl Alpha {
    /// The extension area decides before the header.
    fn is_declared(self) -> bool {
        self.attribute_type.map_or(self.has_bits, |kind| kind > RETAINED_DATA)
    }

    /// For colours of four bytes. Netpbm declares no alpha, so a fourth byte that is in use counts too.
    fn is_in(self, colors: &[u8]) -> bool {
        self.is_declared() || self.attribute_type.is_none() && colors.as_chunks::<4>().0.iter().any(|it| it[3] != 0)
    }
}

fn direct(mut stored: Canvas, alpha: Alpha, limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let size = stored.pixel_type.bytes_per_pixel();
    if size >= 3 {
        convert::swap_red_and_blue(&mut stored.data, size);
    }
    match size {
        2 if !alpha.is_declared() && !alpha.has_bits => {
            // Two bytes of grey with no attribute are one sample.
            for sample in stored.data.as_chunks_mut::<2>().0 {
                sample.reverse();
            }
            return Canvas { pixel_type: PixelType::Gray16, ..stored }.finish();
        }
        2 if !alpha.is_declared() => {}
        4 if !alpha.is_in(&stored.data) => {}
        _ => return stored.finish(),
    }
    // The last byte of each pixel is not alpha, so it is dropped. That matters only if it varies.
    if stored.data.chunks_exact(size).any(|pixel| pixel[size - 1] != stored.data[size - 1]) {
        match alpha.attribute_type {
            Some(RETAINED_DATA) => findings.add(Loss::ExtraChannels),
            _ => findings.note("the file says that its attribute bytes mean nothing, so they were ignored"),
        }
    }
    let opaque = convert::direct_type(size == 4, false, false);
    expand(&stored, opaque, limits, |pixel| std::array::from_fn(|channel| pixel[channel % size]))
}

fn mapped(
    mut stored: Canvas,
    header: &Header,
    map: &[u8],
    alpha: Alpha,
    limits: Limits,
    findings: &mut Findings,
) -> Parsed<Bitmap> {
    let entries = map.chunks_exact(header.map_bits.div_ceil(8).into());
    let has_alpha = match header.map_bits {
        16 => alpha.is_declared(),
        32 => alpha.is_in(map),
        _ => false,
    };
    let mut palette = vec![OPAQUE_BLACK; header.map_start];
    palette.extend(entries.map(|entry| color(entry, has_alpha)));
    if header.bits == 8 {
        palette.truncate(256);
        stored.pixel_type = PixelType::Indexed8;
        return stored.finish_with(palette, findings);
    }
    findings.add(Loss::Palette);
    expand(&stored, convert::direct_type(true, has_alpha, false), limits, |index| {
        let entry = palette.get(usize::from(u16::from_le_bytes([index[0], index[1]])));
        entry.copied().unwrap_or_else(|| {
            findings.add(Loss::IndexPastPalette);
            OPAQUE_BLACK
        })
    })
}

fn expand(
    stored: &Canvas,
    pixel_type: PixelType,
    limits: Limits,
    mut color: impl FnMut(&[u8]) -> [u8; 4],
) -> Parsed<Bitmap> {
    let mut canvas = Budget::new(limits, &stored.data, 2).canvas(stored.width, stored.height, pixel_type)?;
    let sources = stored.data.chunks_exact(stored.pixel_type.bytes_per_pixel());
    for (pixel, source) in canvas.data.chunks_exact_mut(pixel_type.channels()).zip(sources) {
        pixel.copy_from_slice(&color(source)[..pixel.len()]);
    }
    canvas.finish()
}

/// A colour of 2, 3 or 4 bytes.
fn color(stored: &[u8], has_alpha: bool) -> [u8; 4] {
    let [blue, green, red, alpha] = match *stored {
        [low, high] => {
            let word = u32::from(u16::from_le_bytes([low, high]));
            [(0, 31), (5, 31), (10, 31), (15, 1)]
                .map(|(shift, max)| convert::rescale(word >> shift & max, max, 255) as u8)
        }
        _ => std::array::from_fn(|index| stored.get(index).copied().unwrap_or(u8::MAX)),
    };
    [red, green, blue, if has_alpha { alpha } else { u8::MAX }]
}

/// What the extension area of a version 2 file adds.
#[derive(Default)]
struct Extension {
    metadata: Metadata,
    attribute_type: Option<u8>,
}

impl Extension {
    fn read(file: &[u8], footer: &[u8], findings: &mut Findings) -> Parsed<Self> {
        let mut footer = Input(footer);
        let offset = footer.u32()?;
        let developer_offset = footer.u32()?;
        if developer_offset != 0 {
            findings.add_metadata(loss::PRIVATE);
        }
        if offset == 0 {
            return Ok(Self::default());
        }
        // Editors change the pixels and leave the offset as it was.
        let area = Input::at(file, offset).and_then(|mut area| area.array::<EXTENSION_LEN>());
        let Some(area) =
            area.ok().filter(|area| usize::from(u16::from_le_bytes([area[0], area[1]])) >= EXTENSION_LEN - 1)
        else {
            findings.note("the footer points to no extension area");
            return Ok(Self::default());
        };
        // The author, comments, date, job and software.
        if area[2..470].iter().any(u8::is_ascii_graphic) {
            findings.add_metadata(loss::TEXT);
        }
        let [pixel_width, pixel_height, gamma_over, gamma_under] =
            [474, 476, 478, 480].map(|at| u32::from(u16::from_le_bytes([area[at], area[at + 1]])));
        let metadata = Metadata {
            resolution: resolution::per(Unit::None, pixel_height, pixel_width),
            gamma: (gamma_over != 0 && gamma_under != 0).then(|| convert::rescale(gamma_under, gamma_over, 100_000)),
            ..Metadata::default()
        };
        Ok(Self { metadata, attribute_type: Some(area[494]).filter(|&kind| kind <= PREMULTIPLIED_ALPHA) })
    }
}
