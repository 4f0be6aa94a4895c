//! The header, and the compressed rows that it describes.

use std::io::{self, Cursor};

use miniz_oxide::DataFormat;
use png::{BitDepth, ColorType, DecodeOptions, DecodingError};

use super::{SIGNATURE, chunks};
use crate::{
    Limits, PixelType,
    formats::{
        Findings, inflate,
        input::{Budget, Canvas, Fault, Input, Parsed},
    },
    sys::memory,
};

const INDEXED: u8 = 3;
/// The colour type for each number of channels from 1.
const COLOR_TYPES: [u8; 4] = [0, 4, 2, 6];
const ZLIB_HEADER: &[u8] = &[0x78, 1];
/// The passes of an interlaced image: the first column and row of each, and its steps across and down.
const ADAM7_PASSES: [[u32; 4]; 7] =
    [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub width: u32,
    pub height: u32,
    pub pixel_type: PixelType,
    pub is_interlaced: bool,
    /// Whether it is Apple's CgBI variant, whose Deflate stream has no zlib wrapper.
    pub is_apple: bool,
}

impl Header {
    pub fn read(data: &[u8], is_apple: bool) -> Parsed<Self> {
        let mut input = Input(data);
        let (width, height) = (input.u32_be()?, input.u32_be()?);
        let [depth, color_type, 0, 0, interlacing @ (0 | 1)] = input.array()? else {
            return Err(Fault::damaged("its header names an unknown method"));
        };
        let pixel_type = match COLOR_TYPES.iter().position(|&known| known == color_type) {
            Some(index) => PixelType::direct(index + 1, depth.into()),
            None if color_type == INDEXED => PixelType::indexed(depth.into()),
            None => None,
        };
        let pixel_type = pixel_type.ok_or_else(|| Fault::damaged("its colour type does not go with its depth"))?;
        Ok(Self { width, height, pixel_type, is_interlaced: interlacing == 1, is_apple })
    }

    pub fn write(self, out: &mut Vec<u8>) {
        let pixel_type = self.pixel_type;
        let color_type = if pixel_type.is_indexed() { INDEXED } else { COLOR_TYPES[pixel_type.channels() - 1] };
        let methods = [pixel_type.depth() as u8, color_type, 0, 0, self.is_interlaced.into()];
        chunks::write(b"IHDR", &[&self.width.to_be_bytes(), &self.height.to_be_bytes(), &methods], out);
    }

    /// The same samples as grey, which needs no palette.
    fn without_palette(self) -> Self {
        let direct = PixelType::direct(self.pixel_type.channels(), self.pixel_type.depth());
        Self { pixel_type: direct.unwrap_or(self.pixel_type), ..self }
    }

    /// The zlib stream of rows of this size.
    pub fn encode(self, rows: &[u8]) -> crate::Result<Vec<u8>> {
        // Room for rows that do not compress, with their filter bytes and all framing.
        let max_len = (rows.len() + self.height as usize) / 64 * 65 + 1024;
        let mut file = memory::with_capacity(max_len)?;
        // The crate holds the compressed rows in a buffer that doubles as it grows.
        memory::check_spare(3 * max_len as u64)?;
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        let color_type = ColorType::from_u8(COLOR_TYPES[self.pixel_type.channels() - 1]);
        encoder.set_color(color_type.expect("PNG has each number of channels"));
        encoder.set_depth(BitDepth::from_u8(self.pixel_type.depth() as u8).expect("PNG has each depth"));
        encoder.write_header().and_then(|mut writer| writer.write_image_data(rows)).map_err(io::Error::other)?;
        let (written, _) = chunks::read(&file, &mut Findings::default()).map_err(|fault| fault.in_format("PNG"))?;
        Ok(written.iter().filter(|chunk| &chunk.kind == b"IDAT").map(|chunk| chunk.data).collect::<Vec<_>>().concat())
    }

    /// Decodes the stream that the `pieces` make up.
    pub fn decode(self, pieces: &[&[u8]], limits: Limits, findings: &mut Findings) -> Parsed<Canvas> {
        let stream_len: usize = pieces.iter().map(|piece| piece.len()).sum();
        let budget = Budget::for_len(limits, stream_len, inflate::EXPANSION);
        let mut canvas = budget.canvas(self.width, self.height, self.pixel_type)?;

        // The `png` crate gets a file of the pixels alone, so that nothing else in the original can make it fail.
        let mut file = memory::with_capacity(stream_len + (pieces.len() + 6) * chunks::FRAMING_BYTES)?;
        file.extend(SIGNATURE);
        self.without_palette().write(&mut file);
        if self.is_apple {
            chunks::write(b"IDAT", &[ZLIB_HEADER], &mut file);
        }
        for piece in pieces {
            chunks::write(b"IDAT", &[piece], &mut file);
        }
        chunks::write(b"IEND", &[], &mut file);

        // The crate keeps a few rows of its own.
        memory::check_spare(8 * canvas.row_bytes() as u64)?;
        if decode_plain(&file, !self.is_apple, &mut canvas).is_ok() {
            return Ok(canvas);
        }
        // The chunks' own checksums hold, so it may be only the stream's that is wrong.
        if decode_plain(&file, false, &mut canvas).is_ok() {
            findings.note("the pixel data has a wrong zlib checksum");
            return Ok(canvas);
        }
        // The crate keeps its kinds of error private, so we tell a short stream from a damaged one ourselves.
        let format = if self.is_apple { DataFormat::Raw } else { DataFormat::ZLibIgnoreChecksum };
        if inflate::is_shorter_than(pieces, format, self.inflated_len()) {
            Err(Fault::Truncated)
        } else {
            Err(Fault::damaged("its compressed pixel data is invalid"))
        }
    }

    /// The bytes of all rows, each with the byte that names its filter.
    fn inflated_len(self) -> u64 {
        let passes: &[[u32; 4]] = if self.is_interlaced { &ADAM7_PASSES } else { &[[0, 0, 1, 1]] };
        let mut len = 0;
        for &[left, top, across, down] in passes {
            let columns = self.width.saturating_sub(left).div_ceil(across);
            let rows = self.height.saturating_sub(top).div_ceil(down);
            if columns > 0 {
                len += u64::from(rows) * (1 + self.pixel_type.row_bytes(columns) as u64);
            }
        }
        len
    }
}

fn decode_plain(file: &[u8], checks_stream: bool, canvas: &mut Canvas) -> Result<(), DecodingError> {
    let mut options = DecodeOptions::default();
    options.set_ignore_crc(true);
    options.set_ignore_adler32(!checks_stream);
    let mut decoder = png::Decoder::new_with_options(Cursor::new(file), options);
    decoder.set_limits(png::Limits { bytes: usize::MAX });
    decoder.read_info()?.next_frame(&mut canvas.data)?;
    Ok(())
}
