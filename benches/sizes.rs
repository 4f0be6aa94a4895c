//! The size table for a folder of images: a row for each subfolder, whole files without metadata.
//!
//! If the folder has a `peers.tsv`, with a row for each file and a column of sizes for each other coder, the table
//! names the coder with the smallest total too.

mod common;

use std::{collections::BTreeMap, path::Path};

use common::{Image, Peers, Result};
use rle_studio::{Choice, Encoder, Limits, Progress, Recipe, RleFile, WholeImage};

fn main() -> Result<()> {
    let images = common::images()?;
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for image in &images {
        classes.entry(image.name.parent().unwrap_or(Path::new(""))).or_default().push(image);
    }
    let peers = Peers::read();
    println!(
        "| Folder | Files | Source files | Best classic | `quick` | `adaptive` | Best peer | `adaptive` / peer | \
         Files where a peer is smaller |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for (class, images) in classes {
        let source: u64 = images.iter().map(|image| image.file_bytes).sum();
        let classic: u64 = sizes(&images, Choice::AUTO_SIMPLE)?.iter().sum();
        let quick: u64 = sizes(&images, WholeImage::QUICK.into())?.iter().sum();
        let ours = sizes(&images, Recipe::ADAPTIVE.into())?;
        let total: u64 = ours.iter().sum();
        print!(
            "| {} | {} | {source} | {classic} | {quick} | {total} ",
            Path::new(".").join(class).display(),
            images.len()
        );
        match best_peer(&peers, &images) {
            Some((name, theirs)) => {
                let peer_wins = ours.iter().zip(&theirs).filter(|(ours, theirs)| ours > theirs).count();
                let theirs: u64 = theirs.iter().sum();
                println!("| {theirs} ({name}) | {:.3} | {peer_wins} |", total as f64 / theirs as f64);
            }
            None => println!("| | | |"),
        }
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

/// Among the columns that have a size for every image, the one with the smallest total.
fn best_peer<'a>(peers: &'a Peers, images: &[&Image]) -> Option<(&'a String, Vec<u64>)> {
    let columns = peers.names().iter().filter_map(|name| {
        Some((name, images.iter().map(|image| peers.size(&image.name, name)).collect::<Option<Vec<u64>>>()?))
    });
    columns.min_by_key(|(_, sizes)| sizes.iter().sum::<u64>())
}
