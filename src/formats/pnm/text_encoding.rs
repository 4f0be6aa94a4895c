//! Plain PNM files as text editors save them: with a byte-order mark, or as UTF-16.

/// The file as bare UTF-8, if it is a plain PNM file in one of those encodings.
pub(super) fn to_utf8(file: &[u8]) -> Option<Vec<u8>> {
    let narrow = |units: &[u8], order: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&units.as_chunks().0.iter().copied().map(order).collect::<Vec<_>>()).into_bytes()
    };
    let text: Vec<u8> = match file {
        [0xef, 0xbb, 0xbf, rest @ ..] => rest.to_vec(),
        [0xff, 0xfe, units @ ..] | units @ [b'P', 0, ..] => narrow(units, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] | units @ [0, b'P', ..] => narrow(units, u16::from_be_bytes),
        _ => return None,
    };
    (super::has_magic(&text) && matches!(text[1], b'1'..=b'3')).then_some(text)
}
