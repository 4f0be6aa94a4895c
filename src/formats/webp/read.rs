//! WebP input. `image-webp` decodes each picture. The chunks and the compositing are ours, since it rounds the colours
//! of frames that need no blending.

use std::io::{self, Cursor};

use image_webp::{DecodingError, WebPDecoder};

use super::{DISPOSES, HAS_ALPHA, NO_BLENDING, write_chunk};
use crate::{
    Animation, Bitmap, Delay, Limits, Metadata,
    bitmap::convert,
    formats::{
        Findings, Loss,
        compositor::{Blend, Compositor, Disposal, Rect},
        exif,
        frame_file::FrameDecoder,
        input::{Budget, Fault, Input, Parsed},
        loss, trailer,
    },
    sys::memory,
};

/// A flat lossless image takes next to nothing, so this only keeps tiny files from claiming gigabytes.
const BELIEVABLE_EXPANSION: u64 = 1 << 16;
/// The crate's own buffers, in bytes a pixel at worst.
const DECODER_BYTES: u64 = 7;

/// A picture's own header has 14 bits for each side.
const SIDE_MASK: u32 = (1 << 14) - 1;

type Chunk<'a> = ([u8; 4], &'a [u8]);

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let webp = Webp::read(file, limits, findings)?;
    if find(&webp.chunks, b"ANMF").is_none() {
        return Ok(exif::apply(
            decode(&webp.chunks, webp.size, webp.has_alpha, webp.budget, findings)?,
            webp.metadata,
        )?);
    }
    let mut frames = webp.into_frames()?;
    if frames.count > 1 {
        findings.add(Loss::FurtherImages);
    }
    (frames.next)(0, findings)
}

pub fn open_frames<'a>(file: &'a [u8], limits: Limits, findings: &mut Findings) -> Parsed<Option<FrameDecoder<'a>>> {
    let webp = Webp::read(file, limits, findings)?;
    if find(&webp.chunks, b"ANMF").is_none() {
        return Ok(None);
    }
    Ok(Some(webp.into_frames()?))
}

struct Webp<'a> {
    chunks: Vec<Chunk<'a>>,
    /// Of the canvas, if the file has an extended header.
    size: Option<[u32; 2]>,
    has_alpha: bool,
    metadata: Metadata,
    budget: Budget,
    is_shorter_than_stated: bool,
}

struct Frame<'a> {
    rect: Rect,
    millis: u32,
    flags: u8,
    chunks: Vec<Chunk<'a>>,
}

impl<'a> Webp<'a> {
    fn read(file: &'a [u8], limits: Limits, findings: &mut Findings) -> Parsed<Self> {
        let mut riff = Input::at(file, 4_u8)?;
        let len = riff.u32()?;
        let body = riff.take_at_most(len);
        trailer::report(riff.0, findings);
        // Some writers count the last chunk's padding, and leave it out.
        let is_shorter_than_stated = body.len() + 1 < len as usize;
        if is_shorter_than_stated {
            findings.note("the file is shorter than its header says");
        }
        let chunks = chunks(body.get(4..).unwrap_or_default())?;
        let mut metadata = Metadata::default();
        for &(kind, data) in &chunks {
            match &kind {
                b"VP8 " | b"VP8L" | b"VP8X" | b"ALPH" | b"ANIM" | b"ANMF" => {}
                b"ICCP" => metadata.icc_profile = Some(data.to_vec()),
                b"EXIF" => metadata.exif = Some(exif::block(data)),
                b"XMP " => metadata.xmp = Some(data.to_vec()),
                _ => findings.add_metadata(loss::PRIVATE),
            }
        }
        let header = find(&chunks, b"VP8X").map(|data| Input(data).array::<10>()).transpose()?;
        Ok(Self {
            size: header.map(|header| [4, 7].map(|at| u24(&header[at..]) + 1)),
            has_alpha: header.is_some_and(|header| header[0] & HAS_ALPHA != 0),
            budget: Budget::new(limits, file, BELIEVABLE_EXPANSION).with_skips(),
            chunks,
            metadata,
            is_shorter_than_stated,
        })
    }

    fn into_frames(self) -> Parsed<FrameDecoder<'a>> {
        let Self { chunks, size, has_alpha, metadata, budget, is_shorter_than_stated } = self;
        // Nothing else tells how many frames there should be.
        if is_shorter_than_stated {
            return Err(Fault::Truncated);
        }
        let [width, height] = size.ok_or_else(|| Fault::damaged("its animation has no header"))?;
        let loop_count = find(&chunks, b"ANIM").map_or(Ok(0), |data| Input::at(data, 4_u8)?.u16())?;
        let frames =
            chunks.iter().filter(|(kind, _)| kind == b"ANMF").map(|(_, data)| Frame::read(data, width, height));
        let frames = frames.collect::<Parsed<Vec<_>>>()?;
        let has_alpha = has_alpha
            || frames[0].rect != Rect::whole(width, height)
            || frames.iter().any(|it| it.flags & DISPOSES != 0);
        let mut compositor = None;
        Ok(FrameDecoder {
            count: frames.len(),
            total_pixels: (u64::from(width) * u64::from(height)).saturating_mul(frames.len() as u64),
            animation: Some(Animation::new(
                frames.iter().map(|it| Delay::from_millis(it.millis)).collect(),
                loop_count.into(),
            )),
            next: Box::new(move |index, findings| {
                let compositor = match &mut compositor {
                    Some(compositor) => compositor,
                    none => none.insert(Compositor::new(width, height, false, budget)?),
                };
                let Frame { rect, flags, ref chunks, .. } = frames[index];
                let patch = decode(chunks, Some([rect.width, rect.height]), true, budget, findings)?;
                let blend = if index == 0 || flags & NO_BLENDING != 0 { Blend::Replace } else { Blend::OverAsWebp };
                let disposal = if flags & DISPOSES == 0 { Disposal::Keep } else { Disposal::Clear };
                compositor.draw(&patch, [rect.left, rect.top], blend, disposal)?;
                Ok(exif::apply(compositor.shown(has_alpha)?, metadata.clone())?)
            }),
        })
    }
}

impl<'a> Frame<'a> {
    fn read(data: &'a [u8], canvas_width: u32, canvas_height: u32) -> Parsed<Self> {
        let mut input = Input(data);
        let header: [u8; 16] = input.array()?;
        let [left, top, width, height, millis] = [0, 3, 6, 9, 12].map(|at| u24(&header[at..]));
        let rect = Rect { left: 2 * left, top: 2 * top, width: width + 1, height: height + 1 };
        Ok(Self {
            rect: rect.check_inside(canvas_width, canvas_height)?,
            millis,
            flags: header[15],
            chunks: chunks(input.0)?,
        })
    }
}

/// Decodes the one picture among `chunks`, which must have that size if one is given.
fn decode(
    chunks: &[Chunk],
    size: Option<[u32; 2]>,
    may_have_alpha: bool,
    budget: Budget,
    findings: &mut Findings,
) -> Parsed<Bitmap> {
    let &(kind, data) = chunks.iter().find(|(kind, _)| matches!(kind, b"VP8 " | b"VP8L")).ok_or(Fault::Truncated)?;
    let is_lossy = &kind == b"VP8 ";
    findings.is_lossy_source |= is_lossy;
    let own_size = if is_lossy {
        let mut input = Input::at(data, 6_u8)?;
        [input.u16()?, input.u16()?].map(|side| u32::from(side) & SIDE_MASK)
    } else {
        let bits = Input::at(data, 1_u8)?.u32()?;
        [bits, bits >> 14].map(|side| (side & SIDE_MASK) + 1)
    };
    if let Some(size) = size.filter(|&size| size != own_size) {
        let how = if own_size[0] > size[0] || own_size[1] > size[1] { "larger" } else { "smaller" };
        return Err(Fault::damaged(format!("a frame is {how} than the image")));
    }
    let [width, height] = own_size;
    budget.check_image(width, height, convert::direct_type(true, false, false))?;

    // A file of that picture alone. Without an extended header, a lossless picture says itself whether it has alpha.
    let alpha = if is_lossy { find(chunks, b"ALPH") } else { None };
    let mut body = b"WEBP".to_vec();
    if alpha.is_some() || may_have_alpha && !is_lossy {
        let [across, down] = own_size.map(|side| (side - 1).to_le_bytes());
        write_chunk(b"VP8X", &[&[HAS_ALPHA, 0, 0, 0], &across[..3], &down[..3]].concat(), &mut body);
    }
    if let Some(alpha) = alpha {
        write_chunk(b"ALPH", alpha, &mut body);
    }
    write_chunk(&kind, data, &mut body);
    let mut file = Vec::new();
    write_chunk(b"RIFF", &body, &mut file);

    let mut decoder = WebPDecoder::new(Cursor::new(&file)).map_err(fault)?;
    let mut canvas = budget.canvas(width, height, convert::direct_type(true, decoder.has_alpha(), false))?;
    memory::check_spare(u64::from(width) * u64::from(height) * DECODER_BYTES)?;
    decoder.read_image(&mut canvas.data).map_err(fault)?;
    canvas.finish()
}

fn chunks(list: &[u8]) -> Parsed<Vec<Chunk<'_>>> {
    let mut input = Input(list);
    let mut chunks = Vec::new();
    while input.0.len() >= 8 {
        let kind = input.array()?;
        let len = input.u32()?;
        chunks.push((kind, input.take(len)?));
        input.take_at_most(len % 2);
    }
    Ok(chunks)
}

fn find<'a>(chunks: &[Chunk<'a>], kind: &[u8; 4]) -> Option<&'a [u8]> {
    chunks.iter().find(|(other, _)| other == kind).map(|&(_, data)| data)
}

fn u24(bytes: &[u8]) -> u32 {
    u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0])
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => Fault::Truncated,
        // The crate's messages hold debug output.
        _ => Fault::damaged("its compressed pixel data is invalid"),
    }
}
