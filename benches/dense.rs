//! `dense` on one thread, beside the slowest settings of `cjxl` and `cwebp`: a row for each subfolder of PNG files.
//!
//! Each command runs once. A peer that is not installed is left out.

mod common;

use std::fs;

use common::{Result, best_seconds, run};

const COMPRESS: &str = "rle compress in.png -o out.rle --threads 1 --variant dense";
const PEERS: [&str; 2] =
    ["cjxl -d 0 -e 9 --num_threads=0 in.png out.jxl", "cwebp -lossless -exact -m 6 -q 100 in.png -o out.webp"];

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let scratch = tempfile::tempdir()?;
    println!(
        "| Folder | Encode, µs a pixel | Times `cjxl`'s speed | Decode, the same | Encode, times `cwebp`'s speed |"
    );
    println!("|{}", " --- |".repeat(5));
    for (folder, images) in common::classes(&common::images()?) {
        let mut totals = [0.0; 4];
        for image in &images {
            fs::copy(common::folder().join(&image.name), scratch.path().join("in.png"))?;
            totals[0] += run(COMPRESS, scratch.path())?;
            totals[1] += best_seconds(1, || match rle_studio::decode(&fs::read(scratch.path().join("out.rle"))?)? {
                decoded if decoded.data() == image.bitmap.data() => Ok(()),
                _ => Err(format!("{} does not round-trip", image.name.display()).into()),
            })?;
            for (total, command) in totals[2..].iter_mut().zip(PEERS) {
                *total += run(command, scratch.path()).unwrap_or(f64::NAN);
            }
        }
        let [encoding, decoding, cjxl, cwebp] = totals;
        let pixels: u64 = images.iter().map(|image| image.bitmap.pixel_count()).sum();
        let ratios = [cjxl / encoding, cjxl / decoding, cwebp / encoding];
        let ratios = ratios.map(|ratio| if ratio.is_nan() { String::new() } else { format!("{ratio:.1}") });
        println!("| {} | {:.1} | {} |", folder.display(), encoding * 1e6 / pixels as f64, ratios.join(" | "));
    }
    Ok(())
}
