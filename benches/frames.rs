//! Animations and pages with the default settings, on one thread: a row for each subfolder.
//!
//! Sizes stand beside the `webp` and `jbig` columns of the folder's `peers.tsv`. Encoding GIF files is timed beside
//! `gif2webp`, and decoding beside the time that they take to play.

mod common;

use std::{collections::BTreeMap, fs, path::Path};

use common::{Result, best_seconds, run};
use rle_studio::{FrameSource, Limits, Progress, RleFile, files};

const RUNS: usize = 3;
const COMPRESS: &str = "rle compress in.image -o out.rle --threads 1";
const GIF2WEBP: &str = "gif2webp -m 6 -min_size in.image -o out.webp";
const PEERS: [&str; 2] = ["webp", "jbig"];

#[derive(Default)]
struct Totals {
    bytes: u64,
    peer_bytes: u64,
    encoding: f64,
    peer_encoding: f64,
    /// Playing time over decoding time, for the animation where that is lowest. Some state no durations.
    min_playback_ratio: Option<f64>,
}

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let peers = common::Peers::read();
    let mut classes = BTreeMap::<_, Totals>::new();
    for image in common::images()? {
        let totals = classes.entry(image.name.parent().unwrap_or(Path::new("")).to_owned()).or_default();
        totals.peer_bytes += PEERS.iter().find_map(|peer| peers.size(&image.name, peer)).unwrap_or(0);
        measure(&common::folder().join(&image.name), totals)?;
    }
    println!("| Folder | Bytes | Peer | Ours / peer | Encoding, times `gif2webp`'s speed | Decoding, times playback |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let figure = |ratio: f64, digits| if ratio.is_normal() { format!("{ratio:.digits$}") } else { String::new() };
    for (class, totals) in classes {
        println!(
            "| {} | {} | {} | {} | {} | {} |",
            Path::new(".").join(class).display(),
            totals.bytes,
            totals.peer_bytes,
            figure(totals.bytes as f64 / totals.peer_bytes as f64, 3),
            figure(totals.peer_encoding / totals.encoding, 1),
            figure(totals.min_playback_ratio.unwrap_or(0.0), 1),
        );
    }
    Ok(())
}

fn measure(path: &Path, totals: &mut Totals) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    fs::copy(path, scratch.path().join("in.image"))?;
    let best = |command| best_seconds(RUNS, || run(command, scratch.path()).map(drop));
    let encoding = best(COMPRESS)?;
    if let Ok(peer_encoding) = best(GIF2WEBP) {
        totals.encoding += encoding;
        totals.peer_encoding += peer_encoding;
    }

    let bytes = fs::read(scratch.path().join("out.rle"))?;
    let file = RleFile::parse(&bytes, Limits::default())?;
    let opened = files::open_whole(path, Limits::default(), &Progress::new())?;
    if !file.frames_from(0).map(|frame| frame.ok()).eq(opened.source().frames_from(0).map(|frame| frame.ok())) {
        return Err(format!("{} does not round-trip", path.display()).into());
    }
    totals.bytes += bytes.len() as u64;
    let millis: f64 = file.animation().iter().flat_map(|it| &it.delays).map(|delay| delay.as_millis()).sum();
    if millis > 0.0 {
        let decoding = best_seconds(RUNS, || {
            for frame in file.frames_from(0) {
                frame?;
            }
            Ok(())
        })?;
        let ratio = millis / 1000.0 / decoding;
        totals.min_playback_ratio = Some(totals.min_playback_ratio.map_or(ratio, |min| min.min(ratio)));
    }
    Ok(())
}
