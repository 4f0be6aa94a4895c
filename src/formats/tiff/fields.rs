//! Directories that are to be written, for TIFF files and for EXIF data. They are big-endian, like our samples.

use super::kind;
use crate::formats::draft::Draft;

/// With room for the offset of the first directory.
pub(super) const HEADER: &[u8] = b"MM\0\x2a\0\0\0\0";
pub(super) const FIRST_OFFSET_AT: usize = 4;

pub(super) struct OwnedField {
    pub tag: u16,
    kind: u16,
    count: usize,
    pub values: Vec<u8>,
    /// For a field that points to a directory.
    children: Option<Vec<OwnedField>>,
    /// Where the values belong: a maker note has offsets into itself that count from the start of the file.
    pub pinned_at: Option<usize>,
}

impl OwnedField {
    pub fn new(tag: u16, kind: u16, count: usize, values: Vec<u8>) -> Self {
        Self { tag, kind, count, values, children: None, pinned_at: None }
    }

    pub fn bytes(tag: u16, kind: u16, values: &[u8]) -> Self {
        Self::new(tag, kind, values.len(), values.to_vec())
    }

    pub fn shorts(tag: u16, values: &[u16]) -> Self {
        Self::new(tag, kind::SHORT, values.len(), values.iter().flat_map(|it| it.to_be_bytes()).collect())
    }

    pub fn longs(tag: u16, values: &[u32]) -> Self {
        Self::new(tag, kind::LONG, values.len(), values.iter().flat_map(|it| it.to_be_bytes()).collect())
    }

    pub fn fractions(tag: u16, numerators: &[u32], divisor: u32) -> Self {
        let values = numerators.iter().flat_map(|&numerator| [numerator, divisor]).flat_map(u32::to_be_bytes).collect();
        Self::new(tag, kind::RATIONAL, numerators.len(), values)
    }

    pub fn directory(tag: u16, children: Vec<Self>) -> Self {
        Self { children: Some(children), ..Self::longs(tag, &[0]) }
    }
}

/// Appends the values that are pinned, if their place still lies ahead. It goes before anything else is appended.
pub(super) fn append_pinned(fields: &mut [OwnedField], file: &mut Draft) {
    for field in fields {
        if let Some(children) = &mut field.children {
            append_pinned(children, file);
        }
        // Up to four bytes stand in the directory itself.
        if field.values.len() > 4
            && let Some(at) = field.pinned_at
            && let Some(gap) = at.checked_sub(file.len())
        {
            file.append(&vec![0; gap]);
            let offset = (file.len() as u32).to_be_bytes().to_vec();
            file.append(&std::mem::replace(&mut field.values, offset));
        }
    }
}

/// Appends a directory and links it from `link_at`. Returns where the link to the next one goes.
pub(super) fn append_directory(fields: Vec<OwnedField>, link_at: usize, file: &mut Draft) -> usize {
    let offset = append_unlinked(fields, file);
    file.patch(link_at, &offset);
    file.len() - 4
}

fn append_unlinked(mut fields: Vec<OwnedField>, file: &mut Draft) -> [u8; 4] {
    fields.sort_unstable_by_key(|field| field.tag);
    let mut directory = (fields.len() as u16).to_be_bytes().to_vec();
    for OwnedField { tag, kind, count, mut values, children, .. } in fields {
        if let Some(children) = children {
            values = append_unlinked(children, file).to_vec();
        } else if values.len() > 4 {
            values = append_on_word(file, &values).to_vec();
        }
        values.resize(4, 0);
        directory
            .extend([&tag.to_be_bytes()[..], &kind.to_be_bytes(), &(count as u32).to_be_bytes(), &values].concat());
    }
    directory.extend([0; 4]);
    append_on_word(file, &directory)
}

/// Returns the offset of what was appended.
fn append_on_word(file: &mut Draft, bytes: &[u8]) -> [u8; 4] {
    if !file.len().is_multiple_of(2) {
        file.append(&[0]);
    }
    let offset = file.len() as u32;
    file.append(bytes);
    offset.to_be_bytes()
}
