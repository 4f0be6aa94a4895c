//! The classic variants, the layouts and `quick` beside a memory copy, QOI, LZ4 and PNG: one thread, buffers used
//! again.

mod common;

use std::{hint::black_box, io::Cursor};

use common::{Result, best_seconds};
use rle_studio::{
    Arrangement, Bitmap, Encoder, Filter, Layout, Limits, Method, PixelType, Progress, RleFile, WholeImage,
    variant::Variant,
};

const RUNS: usize = 9;
const STRIP_PIXELS: usize = 1 << 19;

/// Writes a bitmap into a buffer that may hold anything, and returns how much of it is used.
type Encode = Box<dyn Fn(&Bitmap, &mut Vec<u8>) -> Result<usize>>;
/// Fills the pixels of an image with the bitmap's shape.
type Decode = Box<dyn Fn(&Bitmap, &[u8], &mut [u8]) -> Result<()>>;

struct Contender {
    name: &'static str,
    encode: Encode,
    decode: Decode,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    bytes: usize,
    encoding: f64,
    decoding: f64,
}

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let rgb: Vec<_> = common::images()?.iter().map(|image| common::to_rgb(&image.bitmap)).collect::<Result<_>>()?;
    let green = rgb.iter().map(|rgb| {
        let data = rgb.data().iter().skip(1).step_by(3).copied().collect();
        Ok(Bitmap::new(rgb.width(), rgb.height(), PixelType::Gray8, data)?)
    });
    report("1-byte symbols: the green channel", &green.collect::<Result<Vec<_>>>()?)?;
    report("3-byte symbols: RGB", &rgb)?;
    report("3-byte symbols: noise", &[noise()?])
}

fn noise() -> Result<Bitmap> {
    let states = std::iter::successors(Some(1_u64), |state| Some(state.wrapping_mul(0x5851_f42d_4c95_7f2d) + 2));
    let data = states.map(|state| (state >> 56) as u8).take(3_000_000).collect();
    Ok(Bitmap::new(1000, 1000, PixelType::Rgb8, data)?)
}

fn report(title: &str, bitmaps: &[Bitmap]) -> Result<()> {
    let contenders = contenders(bitmaps[0].pixel_type())?;
    let mut totals = vec![Totals::default(); contenders.len()];
    for bitmap in bitmaps {
        for (contender, totals) in contenders.iter().zip(&mut totals) {
            contender.measure(bitmap, totals)?;
        }
    }
    let copy = totals[0];
    let speed = |seconds: f64, copy_seconds: f64| {
        format!("{:.1} GB/s, {:.2} x copy", copy.bytes as f64 / seconds / 1e9, copy_seconds / seconds)
    };
    println!("\n{title}\n\n| Coder | Size / raw | Encode | Decode |\n| --- | --- | --- | --- |");
    for (Contender { name, .. }, totals) in contenders.iter().zip(totals) {
        let (encode, decode) = (speed(totals.encoding, copy.encoding), speed(totals.decoding, copy.decoding));
        println!("| {name} | {:.4} | {encode} | {decode} |", totals.bytes as f64 / copy.bytes as f64);
    }
    Ok(())
}

/// The copy comes first.
fn contenders(pixel_type: PixelType) -> Result<Vec<Contender>> {
    let mut all = vec![Contender::copy()];
    for &variant in Variant::ALL {
        all.push(Contender::variant(variant, pixel_type.bytes_per_pixel())?);
    }
    all.extend([
        Contender::whole_image(WholeImage::QUICK),
        Contender::layout(Layout::BitPlanes),
        Contender::lz4(),
        Contender::png(),
    ]);
    if pixel_type == PixelType::Rgb8 {
        all.extend([Contender::layout(Layout::Channels), Contender::qoi()]);
    }
    Ok(all)
}

impl Contender {
    fn new(
        name: &'static str,
        encode: impl Fn(&Bitmap, &mut Vec<u8>) -> Result<usize> + 'static,
        decode: impl Fn(&Bitmap, &[u8], &mut [u8]) -> Result<()> + 'static,
    ) -> Self {
        Self { name, encode: Box::new(encode), decode: Box::new(decode) }
    }

    fn measure(&self, bitmap: &Bitmap, totals: &mut Totals) -> Result<()> {
        let mut encoded = Vec::new();
        let mut decoded = vec![0x55; bitmap.data().len()];
        let len = (self.encode)(bitmap, &mut encoded)?;
        (self.decode)(bitmap, &encoded[..len], &mut decoded)?;
        if decoded != bitmap.data() {
            return Err(format!("{} does not round-trip", self.name).into());
        }
        totals.bytes += len;
        totals.encoding += best_seconds(RUNS, || (self.encode)(bitmap, black_box(&mut encoded)).map(drop))?;
        totals.decoding += best_seconds(RUNS, || (self.decode)(bitmap, &encoded[..len], black_box(&mut decoded)))?;
        Ok(())
    }

    fn copy() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            bitmap.data().clone_into(out);
            Ok(out.len())
        };
        Self::new("memory copy", encode, |_, encoded, pixels| {
            pixels.copy_from_slice(encoded);
            Ok(())
        })
    }

    fn variant(variant: Variant, size: usize) -> Result<Self> {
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
    fn whole_image(method: WholeImage) -> Self {
        let encode = move |bitmap: &Bitmap, out: &mut Vec<u8>| {
            *out = Encoder::new(bitmap).encode(method)?.bytes;
            Ok(out.len())
        };
        Self::new(Method::WholeImage(method).name(), encode, |_, encoded, pixels| {
            Ok(RleFile::parse(encoded, Limits::default())?.decode_into(pixels, &Progress::new())?)
        })
    }

    /// Splitting and joining alone, a strip at a time as the container does.
    fn layout(layout: Layout) -> Self {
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

    fn lz4() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.resize(lz4_flex::block::get_maximum_output_size(bitmap.data().len()), 0);
            lz4_flex::compress_into(bitmap.data(), out).map_err(|error| error.to_string().into())
        };
        Self::new("lz4_flex", encode, |_, encoded, pixels| {
            lz4_flex::decompress_into(encoded, pixels).map(drop).map_err(|error| error.to_string().into())
        })
    }

    fn qoi() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.resize(qoi::encode_max_len(bitmap.width(), bitmap.height(), 3), 0);
            Ok(qoi::encode_to_buf(out, bitmap.data(), bitmap.width(), bitmap.height())?)
        };
        Self::new("qoi", encode, |_, encoded, pixels| Ok(qoi::decode_to_buf(pixels, encoded).map(drop)?))
    }

    fn png() -> Self {
        let encode = |bitmap: &Bitmap, out: &mut Vec<u8>| {
            out.clear();
            let mut encoder = png::Encoder::new(&mut *out, bitmap.width(), bitmap.height());
            let is_rgb = bitmap.pixel_type() == PixelType::Rgb8;
            encoder.set_color(if is_rgb { png::ColorType::Rgb } else { png::ColorType::Grayscale });
            encoder.set_compression(png::Compression::Fastest);
            encoder.write_header()?.write_image_data(bitmap.data())?;
            Ok(out.len())
        };
        Self::new("png, fastest", encode, |_, encoded, pixels| {
            Ok(png::Decoder::new(Cursor::new(encoded)).read_info()?.next_frame(pixels).map(drop)?)
        })
    }
}
