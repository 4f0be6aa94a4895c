//! Tells a file's pages from its thumbnails.

use std::collections::HashSet;

use super::{Directory, photometric, tag};
use crate::formats::{
    Findings, Loss, foreign,
    input::{Fault, Parsed},
    loss,
};

// Bits of the subfile type.
const REDUCED: u64 = 1;
const MASK: u64 = 4;

/// Cameras and pyramids have a handful. The limit bounds the work for each page.
const MAX_SUB_DIRECTORIES: usize = 32;

/// The directory of each page. There is at least one.
pub(super) fn find<'a>(file: &'a [u8], findings: &mut Findings) -> Parsed<Vec<Directory<'a>>> {
    // Canon's raw files are TIFF files with this mark after the header.
    if file.get(8..11) == Some(b"CR\x02") {
        return Err(Fault::unsupported(foreign::RAW));
    }
    let (chain, is_whole) = chain(file)?;
    if chain.last().is_some_and(|last| last.lacks_next) {
        findings.note(loss::NO_END_MARKER);
    }
    let mut pages = Vec::new();
    let mut is_complete = is_whole;
    for directory in &chain {
        let offsets = directory.numbers(tag::SUB_DIRECTORIES).unwrap_or_else(|_| vec![u64::MAX]);
        let children = offsets.iter().take(MAX_SUB_DIRECTORIES).flat_map(|&offset| directory.other_at(offset));
        let family: Vec<_> = [directory.clone()].into_iter().chain(children).collect();
        is_complete &= family.len() > offsets.len();
        if family.iter().any(is_sensor_data) {
            return Err(Fault::unsupported(foreign::RAW));
        }
        let main = family.iter().rev().filter(|it| subfile_type(it) & (REDUCED | MASK) == 0).max_by_key(|it| area(it));
        for other in family.iter().filter(|other| main.is_none_or(|main| main.offset != other.offset)) {
            match subfile_type(other) {
                kind if kind & MASK != 0 => findings.add(Loss::ExtraChannels),
                kind if kind & REDUCED != 0 => findings.add_metadata(loss::THUMBNAIL),
                _ => findings.add(Loss::FurtherImages),
            }
        }
        if let Some(main) = main {
            pages.push(main.clone());
        }
    }
    if pages.is_empty() {
        if !is_complete {
            return Err(Fault::damaged("only a thumbnail of its image can be read"));
        }
        // Every image calls itself a thumbnail or a mask, so the largest stands in for the page.
        pages.push(chain.into_iter().rev().max_by_key(area).expect("a chain has its first directory"));
    } else if !is_complete {
        findings.add(Loss::UnreadablePages);
    }
    Ok(pages)
}

/// The directories that follow each other, and whether the last one could be read.
fn chain(file: &[u8]) -> Parsed<(Vec<Directory<'_>>, bool)> {
    let mut chain = vec![Directory::first(file)?];
    let mut seen = HashSet::from([0, chain[0].offset]);
    // Directories do not overlap, which bounds their memory by the size of the file.
    let mut room = file.len() / 12;
    // The chain ends at an offset of 0, or where it loops back on itself.
    while let Some(last) = chain.last()
        && seen.insert(last.next)
    {
        match last.other_at(last.next) {
            Ok(next) if next.has(tag::WIDTH) && next.tags().count() <= room => {
                room -= next.tags().count();
                chain.push(next);
            }
            _ => return Ok((chain, false)),
        }
    }
    Ok((chain, true))
}

fn is_sensor_data(directory: &Directory) -> bool {
    let model = directory.number_or(tag::PHOTOMETRIC, 0);
    directory.has(tag::DNG_VERSION) || matches!(model, Ok(photometric::COLOR_FILTER_ARRAY | photometric::LINEAR_RAW))
}

fn subfile_type(directory: &Directory) -> u64 {
    directory.number_or(tag::SUBFILE_TYPE, 0).unwrap_or(0)
}

pub(super) fn area(directory: &Directory) -> u64 {
    let [width, height] = [tag::WIDTH, tag::HEIGHT].map(|tag| directory.number_or(tag, 0).unwrap_or(0));
    width.saturating_mul(height)
}
