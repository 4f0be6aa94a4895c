//! Coders that work in memory, behind one interface.

use std::{hint::black_box, io::Cursor};

use rle_studio::{
    Arrangement, Bitmap, Choice, Encoder, Filter, Layout, Limits, PixelType, Progress, RleFile, variant::Variant,
};

use super::{Result, best_seconds};

const STRIP_PIXELS: usize = 1 << 19;

/// Writes a bitmap into a buffer that may hold anything, and returns how much of it is used.
type Encode = Box<dyn Fn(&Bitmap, &mut Vec<u8>) -> Result<usize> + Sync>;
/// Fills the pixels of an image with the bitmap's shape.
type Decode = Box<dyn Fn(&Bitmap, &[u8], &mut [u8]) -> Result<()> + Sync>;

pub struct Contender {
    pub name: &'static str,
    encode: Encode,
    decode: Decode,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub bytes: usize,
    pub encoding: f64,
    pub decoding: f64,
}

impl Contender {
    pub fn new(
        name: &'static str,
        encode: impl Fn(&Bitmap, &mut Vec<u8>) -> Result<usize> + Sync + 'static,
        decode: impl Fn(&Bitmap, &[u8], &mut [u8]) -> Result<()> + Sync + 'static,
    ) -> Self {
        Self { name, encode: Box::new(encode), decode: Box::new(decode) }
    }

    pub fn measure(&self, bitmap: &Bitmap, runs: usize, totals: &mut Totals) -> Result<()> {
        let mut encoded = Vec::new();
        let mut decoded = vec![0x55; bitmap.data().len()];
        let mut len = 0;
        totals.encoding += best_seconds(runs, || (self.encode)(bitmap, black_box(&mut encoded)).map(|it| len = it))?;
        totals.decoding += best_seconds(runs, || (self.decode)(bitmap, &encoded[..len], black_box(&mut decoded)))?;
        if decoded != bitmap.data() {
            return Err(format!("{} does not round-trip", self.name).into());
        }
        totals.bytes += len;
        Ok(())
    }

    pub fn copy() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            bitmap.data().clone_into(out);
            Ok(out.len())
        };
        Self::new("memory copy", encode, |_, encoded, pixels| {
            pixels.copy_from_slice(encoded);
            Ok(())
        })
    }

    pub fn variant(variant: Variant, size: usize) -> Result<Self> {
        let encoder = variant.coder().with_symbol_size(size)?;
        let decoder = variant.coder().with_symbol_size(size)?;
        let encode = move |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.clear();
            encoder.encode_into(bitmap.data(), out)?;
            Ok(out.len())
        };
        Ok(Self::new(variant.name(), encode, move |_, encoded, pixels| Ok(decoder.decode_into(encoded, pixels)?)))
    }

    /// Whole files, with their header and checksums.
    pub fn file(choice: Choice) -> Self {
        let encode = move |bitmap: &Bitmap, out: &mut Vec<u8>| {
            *out = Encoder::new(bitmap).encode(choice)?.bytes;
            Ok(out.len())
        };
        Self::new(choice.name(), encode, |_, encoded, pixels| {
            Ok(RleFile::parse(encoded, Limits::default())?.decode_into(pixels, &Progress::new())?)
        })
    }

    /// Splitting and joining alone, a strip at a time as the container does.
    pub fn layout(layout: Layout) -> Self {
        let arrange =
            move |bitmap: &Bitmap| Arrangement::new(bitmap.pixel_type(), bitmap.width(), layout, Filter::None);
        // With a multiple of 8 rows, a strip's stream is as long as its pixels. Only the last can be longer.
        let strip_bytes =
            |bitmap: &Bitmap| (STRIP_PIXELS / bitmap.width() as usize).max(1).next_multiple_of(8) * bitmap.row_bytes();
        let encode = move |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.clear();
            for rows in bitmap.data().chunks(strip_bytes(bitmap)) {
                out.extend_from_slice(&arrange(bitmap)?.split(rows)?);
            }
            Ok(out.len())
        };
        Self::new(layout.name(), encode, move |bitmap, mut stream, pixels| {
            let mut strips = pixels.chunks_mut(strip_bytes(bitmap)).peekable();
            while let Some(rows) = strips.next() {
                let len = if strips.peek().is_some() { rows.len() } else { stream.len() };
                arrange(bitmap)?.join(stream.split_off(..len).unwrap_or_default(), rows)?;
            }
            Ok(())
        })
    }

    pub fn lz4() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.resize(lz4_flex::block::get_maximum_output_size(bitmap.data().len()), 0);
            lz4_flex::compress_into(bitmap.data(), out).map_err(|error| error.to_string().into())
        };
        Self::new("lz4_flex", encode, |_, encoded, pixels| {
            lz4_flex::decompress_into(encoded, pixels).map(drop).map_err(|error| error.to_string().into())
        })
    }

    pub fn qoi() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.resize(qoi::encode_max_len(bitmap.width(), bitmap.height(), bitmap.pixel_type().channels() as u8), 0);
            Ok(qoi::encode_to_buf(out, bitmap.data(), bitmap.width(), bitmap.height())?)
        };
        Self::new("qoi", encode, |_, encoded, pixels| Ok(qoi::decode_to_buf(pixels, encoded).map(drop)?))
    }

    pub fn png(compression: png::Compression) -> Self {
        let encode = move |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.clear();
            let mut encoder = png::Encoder::new(&mut *out, bitmap.width(), bitmap.height());
            let is_rgb = bitmap.pixel_type() == PixelType::Rgb8;
            encoder.set_color(if is_rgb { png::ColorType::Rgb } else { png::ColorType::Grayscale });
            encoder.set_compression(compression);
            encoder.write_header()?.write_image_data(bitmap.data())?;
            Ok(out.len())
        };
        Self::new("png", encode, |_, encoded, pixels| {
            Ok(png::Decoder::new(Cursor::new(encoded)).read_info()?.next_frame(pixels).map(drop)?)
        })
    }
}
