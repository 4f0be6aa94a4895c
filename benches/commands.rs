//! Whole `rle` commands beside `cwebp`, `djxl`, `lz4` and `zstd`, on the images saved as PPM. A peer that is not
//! installed is left out. The commands take turns, so that a busy spell of the machine hits them all.

mod common;

use std::fs;

use common::{Image, Result, run};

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

const FOLDER_RACE: [&str; 2] = ["rle compress -q -r icons --variant quick", "zstd -q -3 -r icons"];
const FOLDER_FILES: usize = 10_000;
const MAX_ICON_PIXELS: u64 = 64 * 64;

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut totals = [Some(0.0); COMMANDS.len()];
    let images = common::images()?;
    for image in &images {
        let ppm = common::to_ppm(&common::to_rgb(&image.bitmap)?);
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
    race_on_a_folder(&images)
}

/// Many copies of the small images, on all cores: the time for each file counts here, and not that for its pixels.
fn race_on_a_folder(images: &[Image]) -> Result<()> {
    let small = images.iter().filter(|image| image.bitmap.pixel_count() <= MAX_ICON_PIXELS);
    let files = small.map(|image| Ok(common::to_ppm(&common::to_rgb(&image.bitmap)?))).collect::<Result<Vec<_>>>()?;
    if files.is_empty() {
        return Ok(());
    }
    let mut bests = [f64::INFINITY; 2];
    for (index, command) in FOLDER_RACE.into_iter().enumerate().cycle().take(2 * RUNS) {
        let scratch = tempfile::tempdir()?;
        fs::create_dir(scratch.path().join("icons"))?;
        for (number, file) in files.iter().cycle().take(FOLDER_FILES).enumerate() {
            fs::write(scratch.path().join(format!("icons/{number}.ppm")), file)?;
        }
        bests[index] = bests[index].min(run(command, scratch.path()).unwrap_or(f64::NAN));
    }
    let ([command, peer], [ours, theirs]) = (FOLDER_RACE, bests);
    println!("| `{command}` | {ours:.3} | `{peer}` | {theirs:.3} | {:.2} |", theirs / ours);
    Ok(())
}
