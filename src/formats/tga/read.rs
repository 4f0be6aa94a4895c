//! TGA input.

use super::{ATTRIBUTE_BITS, FROM_RIGHT, FROM_TOP, GRAY, MAPPED, RLE, SCHEME, TRUE_COLOR};
use crate::{
    Bitmap, Limits, Metadata, PixelType,
    formats::{
        Loss, Losses, convert,
        input::{Budget, Canvas, Fault, Input, Parsed},
        loss, orientation, packets,
        resolution::{self, Unit},
    },
};

const SIGNATURE: &[u8] = b"TRUEVISION-XFILE.\0";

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
        let rest_fits =
            header.width != 0 && header.height != 0 && descriptor < 0x40 && descriptor & ATTRIBUTE_BITS <= 8;
        (map_fits && pixels_fit && rest_fits).then_some(header)
    }
}

pub fn matches(file: &[u8]) -> bool {
    Header::read(&mut Input(file)).is_some()
}

pub fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let mut input = Input(file);
    let header = Header::read(&mut input).ok_or(Fault::CutShort)?;
    if input.take(header.id_len)?.iter().any(|&byte| byte != 0) {
        losses.add_metadata(loss::TEXT);
    }
    let map = input.take(header.map_len * usize::from(header.map_bits.div_ceil(8)))?;
    let (mut stored, rest) = read_stored(&header, input.0, limits)?;
    let extension = match input.0.strip_suffix(SIGNATURE).and_then(<[u8]>::last_chunk::<8>) {
        // Pixels that end with the file only look like a footer.
        _ if rest.is_empty() => Extension::default(),
        // The signature must not stand in for missing pixels. In some files the last one overlaps the offsets before it.
        Some(_) if rest.len() < SIGNATURE.len() => return Err(Fault::CutShort),
        Some(offsets) => Extension::read(file, offsets, losses)?,
        None => Extension::default(),
    };
    if header.descriptor & FROM_TOP == 0 {
        stored.flip();
    }

    let has_attribute = header.descriptor & ATTRIBUTE_BITS != 0;
    let has_alpha_bit = has_attribute && !extension.disowns_alpha;
    let mut bitmap = match (header.kind, stored.pixel_type) {
        (MAPPED, _) => mapped(stored, &header, map, has_alpha_bit, limits, losses)?,
        (TRUE_COLOR, PixelType::GrayAlpha8) => {
            let has_alpha = has_alpha_bit && header.bits == 16;
            let pixel_type = convert::direct_type(true, has_alpha, false);
            expand(&stored, pixel_type, limits, |pixel| Ok(color(pixel, has_alpha)))?
        }
        (_, pixel_type) => direct(stored, pixel_type.has_alpha() && !has_attribute, limits, losses)?,
    };
    if extension.is_premultiplied && bitmap.pixel_type().has_alpha() {
        bitmap = convert::unpremultiply(&bitmap, losses)?;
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

fn direct(mut stored: Canvas, last_byte_is_unused: bool, limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let size = stored.pixel_type.bytes_per_pixel();
    if size >= 3 {
        convert::swap_red_and_blue(&mut stored.data, size);
    }
    if !last_byte_is_unused {
        return stored.finish();
    }
    if size == 2 {
        // Two bytes of grey with no attribute are one sample.
        stored.data.as_chunks_mut::<2>().0.iter_mut().for_each(|sample| sample.reverse());
        return Canvas { pixel_type: PixelType::Gray16, ..stored }.finish();
    }
    if stored.data.chunks_exact(size).any(|pixel| pixel[3] != stored.data[3]) {
        losses.add(Loss::ExtraChannels);
    }
    expand(&stored, PixelType::Rgb8, limits, |pixel| Ok([pixel[0], pixel[1], pixel[2], u8::MAX]))
}

fn mapped(
    mut stored: Canvas,
    header: &Header,
    map: &[u8],
    has_alpha_bit: bool,
    limits: Limits,
    losses: &mut Losses,
) -> Parsed<Bitmap> {
    let entries = map.chunks_exact(header.map_bits.div_ceil(8).into());
    // Writers disagree on whether attribute bits count those of the map, so a fourth byte in use is alpha.
    let has_alpha = match header.map_bits {
        16 => has_alpha_bit,
        32 => has_alpha_bit || entries.clone().any(|entry| entry[3] != 0),
        _ => false,
    };
    let mut palette = vec![[0, 0, 0, u8::MAX]; header.map_start];
    palette.extend(entries.map(|entry| color(entry, has_alpha)));
    if header.bits == 8 {
        palette.truncate(256);
        stored.pixel_type = PixelType::Indexed8;
        return stored.finish_with(palette);
    }
    losses.add(Loss::Palette);
    expand(&stored, convert::direct_type(true, has_alpha, false), limits, |index| {
        let entry = palette.get(usize::from(u16::from_le_bytes([index[0], index[1]])));
        entry.copied().ok_or_else(|| Fault::damaged("a pixel's index is past the palette"))
    })
}

fn expand(
    stored: &Canvas,
    pixel_type: PixelType,
    limits: Limits,
    color: impl Fn(&[u8]) -> Parsed<[u8; 4]>,
) -> Parsed<Bitmap> {
    let mut canvas = Budget::new(limits, &stored.data, 2).canvas(stored.width, stored.height, pixel_type)?;
    let sources = stored.data.chunks_exact(stored.pixel_type.bytes_per_pixel());
    for (pixel, source) in canvas.data.chunks_exact_mut(pixel_type.channels()).zip(sources) {
        pixel.copy_from_slice(&color(source)?[..pixel.len()]);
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
    /// A lone attribute bit is often something else than alpha, and this is where a file says so.
    disowns_alpha: bool,
    is_premultiplied: bool,
}

impl Extension {
    fn read(file: &[u8], footer: &[u8], losses: &mut Losses) -> Parsed<Self> {
        let mut footer = Input(footer);
        let (offset, developer_offset) = (footer.u32()?, footer.u32()?);
        if developer_offset != 0 {
            losses.add_metadata(loss::PRIVATE);
        }
        if offset == 0 {
            return Ok(Self::default());
        }
        let area: [u8; 495] = Input::at(file, offset)?.array()?;
        if area[2..470].iter().any(u8::is_ascii_graphic) {
            losses.add_metadata(loss::TEXT);
        }
        let [pixel_width, pixel_height, gamma_over, gamma_under] =
            [474, 476, 478, 480].map(|at| u32::from(u16::from_le_bytes([area[at], area[at + 1]])));
        let metadata = Metadata {
            resolution: resolution::per(Unit::None, pixel_height, pixel_width),
            gamma: (gamma_over != 0 && gamma_under != 0).then(|| convert::rescale(gamma_under, gamma_over, 100_000)),
            ..Metadata::default()
        };
        let attribute_type = area[494];
        Ok(Self { metadata, disowns_alpha: attribute_type < 3, is_premultiplied: attribute_type == 4 })
    }
}
