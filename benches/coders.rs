//! The classic variants and the layouts beside a memory copy, QOI, LZ4 and PNG: one thread, buffers used again.

mod common;

use common::{
    Result,
    contender::{Contender, Totals},
};
use rle_studio::{Bitmap, Layout, PixelType, variant::Variant};

const RUNS: usize = 9;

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
            contender.measure(bitmap, RUNS, totals)?;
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
    all.extend([Contender::layout(Layout::BitPlanes), Contender::lz4(), Contender::png(png::Compression::Fastest)]);
    if pixel_type == PixelType::Rgb8 {
        all.extend([Contender::layout(Layout::Channels), Contender::qoi()]);
    }
    Ok(all)
}
