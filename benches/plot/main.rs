//! Size against speed for every method and its peers, on one thread, on the images as RGB. It prints the figures, and
//! draws them into the SVG file that `RLE_PLOT` names.
//!
//! Rust coders work in memory. The others are commands on PPM files, and are left out if they are not installed.

mod chart;
#[path = "../common/mod.rs"]
mod common;

use std::{env, fs};

use chart::{Group, Point};
use common::{
    Result, best_seconds,
    contender::{Contender, Totals},
    run,
};
use rle_studio::{Bitmap, Choice, Filter, Layout, Method, Recipe};

const RUNS: usize = 3;
/// A name, and the commands that write the file `out` and read it back.
const COMMANDS: [(&str, [&str; 2]); 4] = [
    ("WebP, fast", ["cwebp -lossless -exact -z 0 in.ppm -o out.bin", "dwebp out.bin -ppm -o back.ppm"]),
    ("WebP", ["cwebp -lossless -exact -m 6 -q 90 in.ppm -o out.bin", "dwebp out.bin -ppm -o back.ppm"]),
    ("JPEG XL, fast", ["cjxl -d 0 -e 1 --num_threads=0 in.ppm out.bin", "djxl --num_threads=0 out.bin back.ppm"]),
    ("JPEG XL", ["cjxl -d 0 --num_threads=0 in.ppm out.bin", "djxl --num_threads=0 out.bin back.ppm"]),
];

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let bitmaps = common::images()?.iter().map(|image| common::to_rgb(&image.bitmap)).collect::<Result<Vec<_>>>()?;
    let pixels = bitmaps.iter().map(Bitmap::pixel_count).sum::<u64>() as f64;
    let mut points = Vec::new();
    println!("| Coder | Bits a pixel | Encode, Mpx/s | Decode, Mpx/s |\n| --- | --- | --- | --- |");
    let mut add = |name, group, totals: Totals| {
        let bits = 8.0 * totals.bytes as f64 / pixels;
        let speeds = [totals.encoding, totals.decoding].map(|seconds| pixels / seconds / 1e6);
        println!("| {name} | {bits:.3} | {:.1} | {:.1} |", speeds[0], speeds[1]);
        points.push(Point { name, group, bits, speeds });
    };
    for method in Method::all() {
        let (choice, group): (Choice, _) = match method {
            Method::Classic(variant) => {
                (Recipe::classic(variant, Layout::Scanlines, Filter::None)?.into(), Group::Classic)
            }
            _ => (method.into(), Group::WholeImage),
        };
        add(
            method.name(),
            group,
            in_memory(&Contender::file(choice), &bitmaps, if method.is_slow() { 1 } else { RUNS })?,
        );
    }
    let peers = [
        ("LZ4", Contender::lz4()),
        ("QOI", Contender::qoi()),
        ("PNG, fast", Contender::png(png::Compression::Fastest)),
        ("PNG", Contender::png(png::Compression::Balanced)),
    ];
    for (name, peer) in peers {
        add(name, Group::Peer, in_memory(&peer, &bitmaps, RUNS)?);
    }
    for (name, commands) in COMMANDS {
        match by_commands(commands, &bitmaps) {
            Ok(totals) => add(name, Group::Peer, totals),
            Err(error) => eprintln!("{name} is left out: {error}"),
        }
    }
    if let Some(path) = env::var_os("RLE_PLOT") {
        fs::write(path, chart::draw(&points))?;
    }
    Ok(())
}

fn in_memory(contender: &Contender, bitmaps: &[Bitmap], runs: usize) -> Result<Totals> {
    let mut totals = Totals::default();
    for bitmap in bitmaps {
        contender.measure(bitmap, runs, &mut totals)?;
    }
    Ok(totals)
}

fn by_commands([encode, decode]: [&str; 2], bitmaps: &[Bitmap]) -> Result<Totals> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let mut totals = Totals::default();
    for bitmap in bitmaps {
        fs::write(folder.join("in.ppm"), common::to_ppm(bitmap))?;
        totals.encoding += run(encode, folder)?;
        totals.decoding += best_seconds(RUNS, || run(decode, folder).map(drop))?;
        totals.bytes += fs::read(folder.join("out.bin"))?.len();
        if !fs::read(folder.join("back.ppm"))?.ends_with(bitmap.data()) {
            return Err("it does not round-trip".into());
        }
    }
    Ok(totals)
}
