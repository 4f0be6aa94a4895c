//! What follows the end of an image in its file.

use super::{Findings, Loss};

/// Unknown data up to this size passes for stray bytes. More may be something that its owner would miss.
const MAX_STRAY_BYTES: usize = 4096;

/// Phones put a directory of their own before a video, so these are looked for at any offset.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"ftyp", "a video"),
    (b"AVI LIST", "a video"),
    (b"\x1a\x45\xdf\xa3", "a video"),
    (b"WAVEfmt ", "a sound"),
    (b"PK\x03\x04", "an archive"),
    (b"Rar!\x1a\x07", "an archive"),
    (b"7z\xbc\xaf\x27\x1c", "an archive"),
    (b"%PDF-", "a document"),
    (b"\xff\xd8\xff\xe0", "another image"),
    (b"\xff\xd8\xff\xe1", "another image"),
    (b"\xff\xd8\xff\xe2", "another image"),
    (b"\xff\xd8\xff\xdb", "another image"),
    (b"\x89PNG\r\n", "another image"),
    (b"GIF89a", "another image"),
];

/// Reports `rest`: padding and stray bytes as a note, and anything else as a loss.
pub(super) fn report(rest: &[u8], findings: &mut Findings) {
    let is_padding = rest.iter().all(|&byte| matches!(byte, 0 | 0x1a | 0xff) || byte.is_ascii_whitespace());
    let contains = |signature: &[u8]| rest.windows(signature.len()).any(|window| window == signature);
    let known = SIGNATURES.iter().find(|(signature, _)| contains(signature)).map(|&(_, kind)| kind);
    let bytes = rest.len() as u64;
    match known {
        Some(kind) => findings.add(Loss::Appended { kind, bytes }),
        None if rest.len() > MAX_STRAY_BYTES && !is_padding => {
            findings.add(Loss::Appended { kind: "unknown data", bytes })
        }
        None => note_stray_bytes(rest.len(), "after the image", findings),
    }
}

pub(super) fn note_stray_bytes(count: usize, place: &str, findings: &mut Findings) {
    match count {
        0 => {}
        1 => findings.note(format!("a stray byte {place} was skipped")),
        _ => findings.note(format!("{count} stray bytes {place} were skipped")),
    }
}
