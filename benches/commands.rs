//! Whole `rle` commands beside `cwebp`, `djxl` and `lz4`, on the images saved as PPM. A peer that is not installed is
//! left out. The commands take turns, so that a busy spell of the machine hits them all.

mod common;

use std::fs;

use common::{Result, run};
use rle_studio::Bitmap;

const RUNS: usize = 5;
const CWEBP: &str = "cwebp -lossless -exact -m 6 -q 90 in.ppm -o out.webp";
const CJXL: &str = "cjxl -d 0 in.ppm out.jxl";
const DJXL: &str = "djxl --num_threads=1 out.jxl back.ppm";
const LZ4: &str = "lz4 in.ppm out.lz4";
const ADAPTIVE: &str = "rle compress in.ppm -o out.rle --threads 1 --variant adaptive";
const DECODE: &str = "rle decode out.rle -o back.ppm --threads 1";
const AUTO: &str = "rle compress in.ppm -o out.rle --threads 1";
const VARINT: &str = "rle compress in.ppm -o out.rle --threads 1 --variant varint --layout scanlines --filter none";
const COMPARE: &str = "rle compare in.ppm --threads 1";

/// In the order in which they run.
const COMMANDS: [&str; 8] = [ADAPTIVE, DECODE, AUTO, VARINT, COMPARE, CWEBP, DJXL, LZ4];
const RACES: [(&str, &str); 5] = [(ADAPTIVE, CWEBP), (DECODE, DJXL), (AUTO, ADAPTIVE), (VARINT, LZ4), (COMPARE, CWEBP)];

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut totals = [Some(0.0); COMMANDS.len()];
    for image in common::images()? {
        let ppm = to_ppm(&common::to_rgb(&image.bitmap)?);
        fs::write(scratch.path().join("in.ppm"), &ppm)?;
        for ours in [ADAPTIVE, VARINT] {
            run(ours, scratch.path())?;
            run(DECODE, scratch.path())?;
            if fs::read(scratch.path().join("back.ppm"))? != ppm {
                return Err(format!("{} does not come back", image.name.display()).into());
            }
        }
        // If this fails, so does `djxl`, which is then left out.
        _ = run(CJXL, scratch.path());
        let mut bests = [Some(f64::INFINITY); COMMANDS.len()];
        for (index, command) in COMMANDS.into_iter().enumerate().cycle().take(RUNS * COMMANDS.len()) {
            bests[index] = bests[index].zip(run(command, scratch.path()).ok()).map(|(best, seconds)| best.min(seconds));
        }
        for (total, best) in totals.iter_mut().zip(bests) {
            *total = total.zip(best).map(|(total, best)| total + best);
        }
    }
    let total = |command| totals[COMMANDS.iter().position(|&other| other == command)?];
    println!("| Command | Seconds | Peer | Seconds | Times as fast |\n| --- | --- | --- | --- | --- |");
    for (command, peer) in RACES {
        match total(command).zip(total(peer)) {
            Some((ours, theirs)) => {
                println!("| `{command}` | {ours:.3} | `{peer}` | {theirs:.3} | {:.2} |", theirs / ours)
            }
            None => println!("| `{command}` | | `{peer}` | did not run | |"),
        }
    }
    Ok(())
}

fn to_ppm(rgb: &Bitmap) -> Vec<u8> {
    [format!("P6\n{} {}\n255\n", rgb.width(), rgb.height()).as_bytes(), rgb.data()].concat()
}
