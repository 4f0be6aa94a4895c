//! The ZIP files that CVAT exports. Only the annotations are unpacked, and only as a stream.

use std::io::{Read, Seek};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder};

use crate::{Error, Result};

pub const SIGNATURE: &[u8] = b"PK\x03\x04";
/// CVAT's name for its XML, which comes first in its exports.
const ANNOTATIONS: &str = "annotations.xml";

pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

struct Member {
    name: String,
    method: CompressionMethod,
    is_encrypted: bool,
    place: ZipArchiveEntryWayfinder,
}

/// Whether the start of a file is that of CVAT's export.
pub fn is_export(start: &[u8]) -> bool {
    start.starts_with(SIGNATURE) && start.windows(ANNOTATIONS.len()).any(|bytes| bytes == ANNOTATIONS.as_bytes())
}

/// Hands the file of annotations to `read`, with the length that the archive states for it.
pub fn read_annotations<T>(zip: &mut dyn Seekable, read: impl FnOnce(&mut dyn Read, u64) -> Result<T>) -> Result<T> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(zip, &mut buffer).map_err(damaged)?;
    let mut members = Vec::new();
    let mut entries = archive.entries(&mut buffer);
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let name = String::from_utf8_lossy(entry.file_path().as_bytes()).into_owned();
        // macOS adds a sidecar with the same extension for each file.
        if (name.ends_with(".xml") || name.ends_with(".json")) && !name.starts_with("__MACOSX/") {
            let (method, is_encrypted) = (entry.compression_method(), entry.flags().is_encrypted());
            members.push(Member { name, method, is_encrypted, place: entry.wayfinder() });
        }
    }
    let member = choose(members)?;
    let entry = archive.get_entry(member.place).map_err(damaged)?;
    let unpacked: Box<dyn Read> = match member.method {
        _ if member.is_encrypted => return Err(Error::Unsupported("a ZIP file with a password".to_owned())),
        CompressionMethod::STORE => Box::new(entry.reader()),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.reader())),
        other => return Err(Error::Unsupported(format!("the ZIP method {other}"))),
    };
    read(&mut entry.verifying_reader(unpacked), member.place.uncompressed_size_hint()).map_err(|error| match error {
        Error::Io(cause) => damaged(cause),
        other => other,
    })
}

fn choose(mut members: Vec<Member>) -> Result<Member> {
    let has_usual_name = |member: &Member| member.name.rsplit('/').next() == Some(ANNOTATIONS);
    if members.iter().any(has_usual_name) {
        members.retain(has_usual_name);
    }
    match &members[..] {
        [] => Err(Error::invalid("the ZIP file holds no XML or JSON file")),
        [_] => Ok(members.remove(0)),
        [first, second, ..] => Err(Error::invalid(format!(
            "the ZIP file holds {} files that may have annotations, such as {} and {}; unpack it and name one",
            members.len(),
            first.name,
            second.name
        ))),
    }
}

fn damaged(reason: impl ToString) -> Error {
    Error::malformed("ZIP", reason)
}
