//! The size table for a folder of images: a row for each subfolder, whole files without metadata.
//!
//! If the folder has a `peers.tsv`, with a row for each file and a column of sizes for each other coder, the table
//! names the coder with the smallest total too. The files on which the source or a peer is smaller follow it.

mod common;

use common::{Image, Peers, Result};
use rle_studio::{Choice, Encoder, Limits, Progress, RleFile, WholeImage};

fn main() -> Result<()> {
    let images = common::images()?;
    let peers = Peers::read();
    println!(
        "| Folder | Files | Source files | Best classic | `quick` | `auto` | `dense` | Peer | \
         `auto` / peer | `dense` / peer |"
    );
    println!("|{}", " --- |".repeat(10));
    let mut exceptions = Vec::new();
    for (folder, images) in common::classes(&images) {
        let source: u64 = images.iter().map(|image| image.file_bytes).sum();
        let choices = [Choice::AUTO_SIMPLE, WholeImage::QUICK.into(), Choice::AUTO, WholeImage::DENSE.into()];
        let ours = choices.into_iter().map(|choice| sizes(&images, choice)).collect::<Result<Vec<_>>>()?;
        let [classic, quick, auto, dense] = [0, 1, 2, 3].map(|choice| ours[choice].iter().sum::<u64>());
        print!("| {} | {} | {source} | {classic} | {quick} | {auto} | {dense} ", folder.display(), images.len());
        match best_peer(&peers, &images) {
            Some((name, theirs)) => {
                println!(
                    "| {theirs} ({name}) | {:.3} | {:.3} |",
                    auto as f64 / theirs as f64,
                    dense as f64 / theirs as f64
                )
            }
            None => println!("| | | |"),
        }
        for (image, (&auto, &dense)) in images.iter().zip(ours[2].iter().zip(&ours[3])) {
            let name = image.name.display();
            if auto > image.file_bytes {
                exceptions.push(format!("{name}: `auto` takes {auto} bytes, and the source {}", image.file_bytes));
            }
            if let Some(theirs) = least(&peers, image).filter(|&theirs| theirs <= dense) {
                exceptions.push(format!("{name}: `dense` takes {dense} bytes, and a peer {theirs}"));
            }
        }
    }
    for line in exceptions {
        println!("\n{line}");
    }
    Ok(())
}

/// The size of each image's file, after checking that it round-trips.
fn sizes(images: &[&Image], choice: Choice) -> Result<Vec<u64>> {
    let size = |image: &&Image| {
        let file = Encoder::new(&image.bitmap).with_metadata(false).encode(choice)?.bytes;
        if RleFile::parse(&file, Limits::default())?.decode(&Progress::new())?.data() != image.bitmap.data() {
            return Err(format!("{} does not round-trip", image.name.display()).into());
        }
        Ok(file.len() as u64)
    };
    images.iter().map(size).collect()
}

/// The peer with the smallest total, and that total. For folders of unlike images, `RLE_MIXED` asks for the best peer
/// for each file instead.
fn best_peer<'a>(peers: &'a Peers, images: &[&Image]) -> Option<(&'a str, u64)> {
    let total =
        |name: &'a String| Some((&name[..], images.iter().map(|it| peers.size(&it.name, name)).sum::<Option<u64>>()?));
    if std::env::var_os("RLE_MIXED").is_some() {
        return Some(("the best for each file", images.iter().map(|image| least(peers, image)).sum::<Option<u64>>()?));
    }
    peers.names().iter().filter_map(total).min_by_key(|&(_, total)| total)
}

fn least(peers: &Peers, image: &Image) -> Option<u64> {
    peers.names().iter().filter_map(|name| peers.size(&image.name, name)).min()
}
