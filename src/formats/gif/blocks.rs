//! Cuts a GIF file into its images and extensions.

use weezl::{BitOrder, decode::Configuration};

use crate::{
    Bitmap, Limits, Metadata, PixelType, Text,
    bitmap::convert,
    formats::{
        Findings,
        compositor::Disposal,
        input::{Budget, Canvas, Fault, Input, OPAQUE_BLACK, Parsed},
        loss, lzw,
        resolution::{self, Unit},
        trailer,
    },
};

pub(super) const IMAGE: u8 = b',';
pub(super) const EXTENSION: u8 = b'!';
pub(super) const TRAILER: u8 = b';';

const PLAIN_TEXT: u8 = 0x01;
pub(super) const CONTROL: u8 = 0xf9;
pub(super) const COMMENT: u8 = 0xfe;
pub(super) const APPLICATION: u8 = 0xff;

pub(super) const LOOPING: &[u8] = b"\x0bNETSCAPE2.0";
pub(super) const PROFILE: &[u8] = b"\x0bICCRGBG1012";
pub(super) const XMP: &[u8] = b"\x0bXMP DataXMP";

pub(super) const HAS_PALETTE: u8 = 0x80;
const INTERLACED: u8 = 0x40;
/// A palette has 2 to the power of one more than these bits in colours.
const PALETTE_SIZE: u8 = 0x07;
// The flags of a graphic control extension.
const HAS_TRANSPARENT_INDEX: u8 = 0x01;
const DISPOSAL: u8 = 0x1c;

pub(super) struct Gif<'a> {
    pub width: u32,
    pub height: u32,
    pub background: u8,
    pub images: Vec<Image<'a>>,
    pub metadata: Metadata,
    /// How often it plays; 0 for ever.
    pub loop_count: u32,
    global_palette: &'a [u8],
    /// For the next image.
    control: Control,
}

/// What a graphic control extension says.
#[derive(Clone, Copy, Default)]
pub(super) struct Control {
    pub transparent: Option<u8>,
    pub centiseconds: u16,
    pub disposal: Disposal,
}

pub(super) struct Image<'a> {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
    pub control: Control,
    palette: &'a [u8],
    is_interlaced: bool,
    min_code_size: u8,
    sub_blocks: &'a [u8],
}

impl<'a> Gif<'a> {
    pub fn read(file: &'a [u8], findings: &mut Findings) -> Parsed<Self> {
        let mut input = Input::at(file, 6_u8)?;
        let (width, height) = (input.u16()?.into(), input.u16()?.into());
        let [flags, background, aspect] = input.array()?;
        // The byte is a pixel's width in 64ths of its height, less 15. Zero means that it is not stated.
        let resolution = if aspect == 0 { None } else { resolution::per(Unit::None, 64, u32::from(aspect) + 15) };
        let mut gif = Self {
            width,
            height,
            background,
            images: Vec::new(),
            loop_count: 1,
            metadata: Metadata { resolution, ..Metadata::default() },
            global_palette: read_palette(flags, &mut input)?,
            control: Control::default(),
        };
        let mut stray_bytes = 0;
        let has_trailer = loop {
            match input.u8() {
                Ok(IMAGE) => gif.read_image(&mut input)?,
                Ok(EXTENSION) => gif.read_extension(&mut input, findings)?,
                Ok(TRAILER) => break true,
                Ok(_) => stray_bytes += 1,
                Err(_) => break false,
            }
        };
        trailer::note_stray_bytes(stray_bytes, "between the blocks", findings);
        trailer::report(input.0, findings);
        if !has_trailer {
            findings.note(loss::NO_END_MARKER);
        }
        match gif.images.first() {
            // Some writers let the first image stick out, or leave the screen's size at zero.
            Some(first) => Ok(Self {
                width: width.max(first.left + first.width),
                height: height.max(first.top + first.height),
                ..gif
            }),
            None if has_trailer => Err(Fault::damaged("it has no frame")),
            None => Err(Fault::Truncated),
        }
    }

    fn read_image(&mut self, input: &mut Input<'a>) -> Parsed<()> {
        let [left, top, width, height] = [input.u16()?, input.u16()?, input.u16()?, input.u16()?].map(u32::from);
        let flags = input.u8()?;
        let local_palette = read_palette(flags, input)?;
        self.images.push(Image {
            left,
            top,
            width,
            height,
            control: std::mem::take(&mut self.control),
            palette: if local_palette.is_empty() { self.global_palette } else { local_palette },
            is_interlaced: flags & INTERLACED != 0,
            min_code_size: input.u8()?,
            sub_blocks: take_sub_blocks(input),
        });
        Ok(())
    }

    fn read_extension(&mut self, input: &mut Input<'a>, findings: &mut Findings) -> Parsed<()> {
        let label = input.u8()?;
        let sub_blocks = take_sub_blocks(input);
        match (label, sub_blocks) {
            // It announces an image.
            (CONTROL, _) if input.0.is_empty() => return Err(Fault::Truncated),
            (CONTROL, &[4..=u8::MAX, flags, low, high, index, ..]) => {
                self.control = Control {
                    transparent: (flags & HAS_TRANSPARENT_INDEX != 0).then_some(index),
                    centiseconds: u16::from_le_bytes([low, high]),
                    disposal: match (flags & DISPOSAL) >> 2 {
                        2 => Disposal::Clear,
                        // An early draft of the format had 4 for this.
                        3 | 4 => Disposal::Restore,
                        _ => Disposal::Keep,
                    },
                };
            }
            (COMMENT, _) => self.metadata.texts.push(Text::comment(&join(sub_blocks))),
            (PLAIN_TEXT, _) => findings.add_metadata(loss::TEXT),
            (APPLICATION, _) => match sub_blocks.split_at_checked(12).unwrap_or_default() {
                (LOOPING | b"\x0bANIMEXTS1.0", &[3, 1, low, high, ..]) => {
                    // The file counts repeats, and 0 is for ever.
                    self.loop_count = match u16::from_le_bytes([low, high]) {
                        0 => 0,
                        repeats => u32::from(repeats) + 1,
                    };
                }
                (PROFILE, profile) => self.metadata.icc_profile = Some(join(profile)),
                // The packet is not cut into sub-blocks: a ramp of bytes after it leads any walk to the end.
                (XMP, packet) if self.metadata.xmp.is_none() => {
                    self.metadata.xmp = Some(packet.iter().copied().take_while(|&byte| byte != 1).collect());
                }
                _ => findings.add_metadata(loss::PRIVATE),
            },
            _ => findings.note(format!("an unknown extension with label {label} was skipped")),
        }
        Ok(())
    }
}

impl Image<'_> {
    /// The indices with their palette.
    pub fn bitmap(&self, limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
        self.indices(limits)?.finish_with(self.palette()?, findings)
    }

    pub fn palette(&self) -> Parsed<Vec<[u8; 4]>> {
        if self.palette.is_empty() {
            return Err(Fault::damaged("its palette is missing"));
        }
        let mut palette = convert::opaque_palette(self.palette);
        if let Some(index) = self.control.transparent.map(usize::from) {
            palette.resize(palette.len().max(index + 1), OPAQUE_BLACK);
            palette[index][3] = 0;
        }
        Ok(palette)
    }

    /// A byte for each pixel.
    pub fn indices(&self, limits: Limits) -> Parsed<Canvas> {
        if !(1..=11).contains(&self.min_code_size) {
            return Err(Fault::damaged(format!("its LZW codes start at {} bits", self.min_code_size)));
        }
        let budget = Budget::new(limits, self.sub_blocks, lzw::EXPANSION);
        let mut stored = budget.canvas(self.width, self.height, PixelType::Indexed8)?;
        let configuration = Configuration::new(BitOrder::Lsb, self.min_code_size);
        if lzw::fill(configuration, &join(self.sub_blocks), &mut stored.data)? < stored.data.len() {
            return Err(Fault::Truncated);
        }
        if !self.is_interlaced {
            return Ok(stored);
        }
        let mut ordered = budget.canvas(self.width, self.height, PixelType::Indexed8)?;
        let (width, height) = (self.width as usize, self.height as usize);
        let passes =
            [(0, 8), (4, 8), (2, 4), (1, 2)].into_iter().flat_map(|(first, step)| (first..height).step_by(step));
        for (y, row) in passes.zip(stored.rows()) {
            ordered.data[y * width..][..width].copy_from_slice(row);
        }
        Ok(ordered)
    }
}

fn read_palette<'a>(flags: u8, input: &mut Input<'a>) -> Parsed<&'a [u8]> {
    let colors = if flags & HAS_PALETTE == 0 { 0 } else { 2 << (flags & PALETTE_SIZE) };
    input.take(3 * colors)
}

/// Takes sub-blocks, with their lengths, up to an empty one or the end of the file.
fn take_sub_blocks<'a>(input: &mut Input<'a>) -> &'a [u8] {
    let start = input.0;
    while let Ok(len @ 1..) = input.u8() {
        input.take_at_most(len);
    }
    &start[..start.len() - input.0.len()]
}

/// The data of sub-blocks, without their lengths.
fn join(sub_blocks: &[u8]) -> Vec<u8> {
    let mut input = Input(sub_blocks);
    let mut data = Vec::with_capacity(sub_blocks.len());
    while let Ok(len) = input.u8() {
        data.extend_from_slice(input.take_at_most(len));
    }
    data
}
